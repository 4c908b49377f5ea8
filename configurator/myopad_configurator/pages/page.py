"""What every page has: a title, room to scroll, and news from the daemon while it shows."""

from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from myopad.service.control import messages as m
from myopad_configurator.link import Link
from myopad_configurator.widgets.basics import label
from myopad_configurator.widgets.sheet import Sheet


class Page(Sheet):
    views = False  # whether it wants `on_view`
    samples = False

    def __init__(self, title: str, link: Link) -> None:
        super().__init__(title)
        self.link = link
        self.heading = label(title, "title")
        self.add(self.heading)
        link.connected.connect(lambda: self.refresh() if self.isVisible() else None)
        link.player_changed.connect(self.on_player)
        link.status_came.connect(lambda s: self.on_status(s) if s and self.isVisible() else None)
        link.view_came.connect(lambda view: self.on_view(view) if self.isVisible() else None)

    def add(self, *parts: QWidget) -> None:
        self.body.add(*parts)

    def refresh(self) -> None:
        """The page has come into sight, or the daemon has come back."""

    def on_player(self) -> None:
        """Someone else is playing, so nothing of the last player's may be kept at hand."""
        if self.isVisible():
            self.refresh()

    def on_status(self, status: m.Status) -> None:
        pass

    def on_view(self, view: m.View) -> None:
        pass

    def showEvent(self, event: QShowEvent) -> None:
        self.link.want_views(self, self.views, self.samples)
        if self.link.status:
            self.refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        self.link.want_views(self, False)

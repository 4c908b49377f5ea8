"""Trying movements on their meters, while they press nothing and pick nothing."""

import math
from time import monotonic

from myopad_configurator.holding import Hold
from myopad_configurator.link import Link
from myopad_configurator.widgets.basics import Card, Row, button, label

SECONDS = 20


class Trying(Card):
    """Someone who works the window by muscle cannot stop a try, so theirs is short, and asked for.

    For anyone else it lasts while the window is in front, if it is `lasting`.
    """

    def __init__(self, link: Link, lasting: bool) -> None:
        self._link, self._lasting, self._until = link, lasting, 0.0
        self._words = label(style="heading")
        self._start = Row(button(f"Try them for {SECONDS} s", self.begin, icon="activity"))
        super().__init__("", self._words, self._start)
        self._hold = Hold(link, self)
        link.status_came.connect(lambda _: self._follow())
        self._follow()

    @property
    def by_hand(self) -> bool:
        points = self._link.status is not None and "mouse" in self._link.status.devices
        return not (self._link.scanning or points)

    def begin(self) -> None:
        self._until = monotonic() + SECONDS
        self._follow()

    def _follow(self) -> None:
        if not self.isVisible():
            self._until = 0.0
        left = math.ceil(self._until - monotonic())
        lasts = self._lasting and self.by_hand and self.isVisible() and self.isActiveWindow()
        self._hold.keep(live := lasts or left > 0)
        self._start.setVisible(not live)
        words = "Try each one. Only its own bar should fill."
        if not lasts:
            words = f"{words} {left} s left." if live else "The player's own movements"
        self._words.setText(words)

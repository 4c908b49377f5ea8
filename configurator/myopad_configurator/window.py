"""The window: a list of pages on the left, and one of them on the right."""

from collections.abc import Callable, Sequence
from functools import partial

from msgspec.structs import replace
from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QSizePolicy, QStackedWidget, QWidget

from myopad.errors import Code, Problem
from myopad.service.control import messages as m
from myopad_configurator.access.trial import TrialBanner
from myopad_configurator.icons import icon, look_of
from myopad_configurator.link import Link
from myopad_configurator.movements import sensed
from myopad_configurator.pages.calibration import CalibrationPage
from myopad_configurator.pages.controllers import ControllersPage
from myopad_configurator.pages.cues import CuePage
from myopad_configurator.pages.live import LivePage
from myopad_configurator.pages.page import Page
from myopad_configurator.pages.play import PlayPage, playing
from myopad_configurator.pages.players import PlayersPage
from myopad_configurator.pages.practice import PracticePage
from myopad_configurator.pages.remap import RemapPage
from myopad_configurator.pages.settings import SettingsPage
from myopad_configurator.pages.setup import SetupPage
from myopad_configurator.pages.why import WhyPage
from myopad_configurator.preferences import Preferences
from myopad_configurator.problem_words import for_carer
from myopad_configurator.refreshing import DoubtQuestion, RefreshOffer
from myopad_configurator.theme import em
from myopad_configurator.widgets.basics import Card, Column, Row, button, label, restyle
from myopad_configurator.words import follow_keyboard, state_of

ICONS = {
    "Games": "gamepad-2",
    "Remap": "keyboard",
    "Controllers": "joystick",
    "Calibration": "gauge",
    "Live view": "activity",
    "Why?": "history",
    "Practice": "target",
    "Players": "users",
    "Set up": "plug",
    "Settings": "settings",
}
TITLE_BAR = 40
ROOMY_EMS = 31  # a window any lower is set out tightly
TIGHT_BUTTONS = "QPushButton { padding-top: 1px; padding-bottom: 1px; }"
LARGE_LETTERS = 6  # a longer name is written smaller
STATE_STYLES = {"playing": "good", "paused": "fair", "trouble": "poor"}


def _asks_for_a_sensor(problem: str) -> bool:
    """The daemon does not, for a player who has a controller."""
    return Problem.of(problem).code == Code.NO_SENSOR


class Frame(QWidget):
    """Also the therapist's window, with fewer pages."""

    def __init__(self, link: Link, title: str) -> None:
        super().__init__()
        self.link = link
        self.pages: dict[str, Page] = {}
        self.stack, self.nav = QStackedWidget(), Card()
        self._tabs: dict[Page, QPushButton] = {}
        self._state, self._message = label(), label(style="poor")
        self._banner = Card(
            "",
            self._message,
            Row(button("OK", lambda: self._banner.hide(), name="Dismiss the message")),
        )
        self._banner.hide()
        self._away = False
        self.nav.setObjectName("nav")
        self.nav.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Ignored)
        self._name = label("myopad", "title")
        self._name.setAccessibleName("Who is playing")
        self._name.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        for line in (self._name, self._state):
            line.setIndent(6)
            line.setWordWrap(False)  # or the buttons below would move as the state changes
            self.nav.add(line)
        self.nav.box.addSpacing(4)
        self._right = right = Column(self._banner)
        right.box.setSpacing(0)
        right.box.addWidget(self.stack, 1)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.nav)
        layout.addWidget(right, 1)
        self.setWindowTitle(title)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)  # so that only Tab focuses a button
        self.setFocus()
        room = self.screen().availableSize() - QSize(0, TITLE_BAR)
        self.resize(room.boundedTo(QSize(79, 50) * em()))
        link.said.connect(self.say)
        link.status_came.connect(self._show_state)
        link.player_changed.connect(self._show_player)

    def add_page(self, name: str, page: Page) -> None:
        self.pages[name] = page
        self._tabs[page] = tab = button(name, partial(self.go, page), icon=ICONS[name])
        tab.setCheckable(True)
        tab.setChecked(len(self._tabs) == 1)
        self.nav.add(tab)
        self.stack.addWidget(page)

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.FontChange):
            roomy = self.height() > ROOMY_EMS * em()
            self._show_player()
            if self.nav.styleSheet() != (style := "" if roomy else TIGHT_BUTTONS):
                self.nav.setStyleSheet(style)
            self.nav.box.setSpacing(roomy * em() // 3)
            self.nav.box.setContentsMargins(10, 12 if roomy else 4, 10, 0)
        return super().event(event)

    def go(self, page: Page) -> None:
        self.stack.setCurrentWidget(page)
        self._banner.hide()
        for each, tab in self._tabs.items():
            tab.setChecked(each is page)

    def say(self, sentence: str) -> None:
        self._message.setText(for_carer(sentence))
        self._banner.show()

    def bring_up(self) -> None:
        self.setWindowState(self.windowState() & ~Qt.WindowState.WindowMinimized)
        self.show()
        self.raise_()
        self.activateWindow()

    def _show_player(self) -> None:
        names, room = playing(self.link) or "myopad", self._name.width() - em() // 2
        large = self.height() > ROOMY_EMS * em() and len(names) <= LARGE_LETTERS
        restyle(self._name, "title" if large else "strong")
        self._name.setText(
            self._name.fontMetrics().elidedText(names, Qt.TextElideMode.ElideRight, room)
        )

    def _show_state(self, status: m.Status | None) -> None:
        self._show_player()
        self._state.setText(state_of(status).replace(" (", "\n("))
        restyle(self._state, STATE_STYLES[look_of(status)])
        self.setWindowIcon(icon(look_of(status)))
        if self._away != (status is None):
            self._away = status is None
            self._message.setText(self.link.problem or "")
            self._banner.setVisible(self._away and self.link.read_only)


class Window(Frame):
    def __init__(self, link: Link, preferences: Preferences) -> None:
        super().__init__(link, "myopad")
        follow_keyboard()
        self._preferences = preferences
        self._cues = CuePage(link, preferences)
        self._asker: QWidget | None = None  # the page that started a calibration
        self._then: Callable[[m.Outcome], None] | None = None
        self._greeted = False
        self._outcome: m.Outcome | None = None  # of the calibration before it
        self._setup = SetupPage(
            link, preferences, self.calibrate, lambda page: self.go(self.pages[page])
        )
        self._calibration = CalibrationPage(link, preferences, self.calibrate)
        self.add_page("Games", PlayPage(link, self.calibrate))
        self.add_page("Remap", RemapPage(link, self.calibrate))
        self.add_page("Controllers", ControllersPage(link))
        self.add_page("Calibration", self._calibration)
        self.add_page("Live view", LivePage(link))
        self.add_page("Why?", WhyPage(link))
        self.add_page("Practice", PracticePage(link))
        self.add_page("Players", PlayersPage(link, self.add_a_player))
        self.add_page("Set up", self._setup)
        self.add_page("Settings", SettingsPage(link, preferences))
        self.nav.add(button("Close", self.close, name="Close the window", icon="x"))
        self.stack.addWidget(self._cues)
        self._right.box.insertWidget(0, RefreshOffer(link, self.calibrate))
        self._right.box.insertWidget(0, DoubtQuestion(link, self._settled))
        self._right.box.insertWidget(0, TrialBanner(link))
        preferences.failed.connect(self.say)
        link.status_came.connect(self._follow)

    def offer_start(self, start: Callable[[], None]) -> None:
        """A daemon that was stopped on purpose stays stopped until someone asks."""
        again = button("Start myopad", start, main=True, icon="play")
        stopped = Card("", label("myopad is not running, so nothing is played."), Row(again))
        stopped.hide()
        self._right.box.insertWidget(0, stopped)
        self.link.status_came.connect(lambda status: stopped.setVisible(status is None))

    def add_a_player(self) -> None:
        if not self._asker:
            self._setup.begin()
            self.go(self._setup)
        self.bring_up()

    def calibrate(
        self,
        request: m.Calibrate,
        wording: Sequence[str] = (),
        then: Callable[[m.Outcome], None] | None = None,
    ) -> None:
        def started(_: object) -> None:
            self._asker, self._then = self.stack.currentWidget(), then
            in_use = {name: each.options for name, each in sensed(self.link.status).items()}
            self._cues.begin(request.inputs or in_use, wording)
            self.go(self._cues)
            self.nav.setEnabled(False)

        self.bring_up()
        self._outcome = self.link.status.outcome if self.link.status else None
        self.link.ask(replace(request, pace=self._preferences.pace_of(self.link.player)), started)

    def closeEvent(self, event: QCloseEvent) -> None:
        """Nobody could follow cues that they cannot see."""
        if self._asker:
            self.link.ask(m.CancelCalibration())

    def _settled(self, outcome: m.Outcome) -> None:
        self._calibration.calibrated(outcome)
        if self._setup.isVisible():
            self._setup.calibrated(outcome)

    def _follow(self, status: m.Status | None) -> None:
        if status and not self._greeted:
            self._greeted = True
            if not status.sensors and any(map(_asks_for_a_sensor, status.problems)):
                self.go(self._setup)
                self.bring_up()
            if self._preferences.problem:
                self.say(self._preferences.problem)
        if self._asker and (status is None or status.outcome != self._outcome):
            page = self._setup if self._asker is self._setup else self._calibration
            self._asker = None
            self.nav.setEnabled(True)
            self.go(page)
            if status and status.outcome:
                (self._then or page.calibrated)(status.outcome)
                if status.outcome.problem:
                    self.say(status.outcome.problem)

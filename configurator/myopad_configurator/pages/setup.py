"""Setting a player up: their name, sensor, electrodes, calibration, controllers and game."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from myopad.api.tray.computer import missing_driver
from myopad.errors import Problem
from myopad.service.control import messages as m
from myopad_configurator.controllers.listing import is_keyboard
from myopad_configurator.controllers.panel import ControllerPanel
from myopad_configurator.controllers.pressing import players_own
from myopad_configurator.games.chooser import GameChooser
from myopad_configurator.games.guide import Guide
from myopad_configurator.link import Link
from myopad_configurator.movements import Calibrate
from myopad_configurator.own.panel import OwnPanel
from myopad_configurator.own.words import SHOW_ME
from myopad_configurator.pages.page import Page
from myopad_configurator.preferences import Preferences
from myopad_configurator.setup.naming import NamingStep
from myopad_configurator.setup.placing import PlacingStep
from myopad_configurator.setup.sensor import SensorStep
from myopad_configurator.widgets.basics import Card, Column, Row, button, label, tick
from myopad_configurator.widgets.problems import Problems
from myopad_configurator.widgets.verdict import verdict_card

NOTHING_TO_PLAY_WITH = "First tick the player's controller, and have them press what they can."
NOT_THOSE_FIVE = (
    "The player need not make those five movements. myopad can learn whichever ones they do have, "
    "with the band left where it is."
)


class SetupPage(Page):
    views = samples = True

    def __init__(
        self,
        link: Link,
        preferences: Preferences,
        calibrate: Calibrate,
        finish: Callable[[str], None],
    ) -> None:
        """`finish` is given the name of the page to go on to."""
        super().__init__("Set up", link)
        self._preferences, self._calibrate, self._finish = preferences, calibrate, finish
        self._naming, self._player = NamingStep(link, self._named), ""
        self._sensor = SensorStep(link, self._place, self._do_without)
        self._placing = PlacingStep(self._offer_start)
        self._verdicts, self._guide, self._problems = Column(), Guide(link), Problems(link)
        self._own = OwnPanel(link, calibrate, lasting=True)
        self._own.changed.connect(self._offer_ways_on)
        self._own.spoke.connect(self.to_top)
        self._measured: QWidget = self._verdicts  # or the own movements, in their place
        self._besides: list[str] = []  # the usual movements that are kept beside own ones
        self._offered: bool | None = None  # whether there was an own movement, when last offered
        self._games = GameChooser(link, self._try, self.to_top)
        self._controllers = ControllerPanel(link, self.scroll_to, ends=False)
        self._muscles, self._others = True, False  # whether their steps are taken
        self._ending = Card()
        self._trial = Column(self._guide, self._ending)
        self._steps: dict[QWidget, str] = {
            self._naming: "Say who will play",
            self._sensor: "Choose the sensor",
            self._placing: "Put the electrodes on",
            self._verdicts: "See how it went",
            self._own: "Show each movement",
            self._controllers: "Tick the controllers",
            self._games: "Choose a game",
            self._trial: "Try it",
        }
        self._driver: Problem | None = None
        self.add(self._problems, *self._steps)
        self._show(self._naming)

    def refresh(self) -> None:
        if self._step is self._naming:
            self._naming.look()
        elif self._step is self._sensor:
            self._choose_sensor()
        elif self._step is self._own:
            self._own.load()

    def on_player(self) -> None:
        """The steps so far were someone else's."""
        if (self.link.player, self.link.second) != (self._player, ""):
            self.begin()

    def begin(self) -> None:
        self._player, self._muscles, self._others = "", True, False
        self._show(self._naming)
        self._naming.look()

    def on_status(self, status: m.Status) -> None:
        if self._step is self._placing:
            self._placing.suit(sensors := status.sensors.values())
            self._problems.show_problems(each.problem or each.advice for each in sensors)
        elif self._step is self._controllers and self._controllers.pressing.chosen:
            self._problems.show_problems([])
        elif self._step is self._trial:
            self._guide.on_status(status)
            self._driver = self._driver and missing_driver()  # until it has been installed
            meanwhile = self._driver and self._driver.amid(after=" Until then, myopad sends keys.")
            self._problems.show_problems(status.problems or [meanwhile])

    def on_view(self, view: m.View) -> None:
        if self._step is self._placing:
            self._placing.on_view(view)
        elif self._step is self._trial:
            self._guide.on_view(view)

    def calibrated(self, outcome: m.Outcome) -> None:
        if self._step is self._own:
            self._own.calibrated(outcome)
        if self._step is not self._placing or not (outcome.qualities or outcome.refusals):
            return  # it was a refresh, or was cancelled
        self._verdicts.fill(
            *(
                verdict_card(name, table, outcome.qualities.get(name), outcome.refusals.get(name))
                for name, table in self._placing.inputs.items()
            )
        )
        self._games.movements = list(outcome.qualities)
        wrist = outcome.qualities.get("wrist")
        stuck = "wrist" in self._placing.inputs and (not wrist or wrist.verdict == "poor")
        if stuck:
            besides = [name for name in outcome.qualities if name != "wrist"]
            instead = button(SHOW_ME, partial(self._begin_own, besides), True, icon="sparkles")
            self._verdicts.box.insertWidget(0, Card("", label(NOT_THOSE_FIVE), Row(instead)))
        again = button("Try again", self._place, main=not (outcome.qualities or stuck))
        if outcome.qualities:
            onward = button("Next", self._after_calibrating, main=not stuck)
            also = button("Add a controller or switches", self._tick_controllers, icon="joystick")
            self._show(self._verdicts, onward, again, also)
        else:
            self._show(self._verdicts, again)

    def _show(self, step: QWidget, *buttons: QWidget) -> None:
        self._step = step
        self._problems.show_problems([])
        for each in self._steps:
            each.setVisible(each is step)
        if step in (self._verdicts, self._own):
            self._measured = step
        skipped: list[QWidget] = [self._verdicts if self._measured is self._own else self._own]
        skipped += [] if self._muscles else [self._placing, self._measured]
        skipped += [] if self._others else [self._controllers]
        taken = [each for each in self._steps if each is step or each not in skipped]
        whose = f" for {self._player}" if self._player else ""
        self.heading.setText(
            f"Step {taken.index(step) + 1} of {len(taken)}{whose}: {self._steps[step]}"
        )
        self.offer(*buttons)
        self.to_top()

    def _named(self, player: str) -> None:
        self._player = player
        self._sensor.forget()
        self._placing.forget()
        self._choose_sensor()
        self.link.ask(m.GetControllers(), self._note_controllers)

    def _note_controllers(self, now: m.Controllers) -> None:
        """Every computer has a keyboard, so one of those is no reason to ask."""
        self._others = any(each.use or not is_keyboard(each) for each in now.entries)

    def _choose_sensor(self) -> None:
        self._muscles = True
        again = button("Look again", self._sensor.look, icon="refresh-cw")
        self._show(self._sensor, again, button("Back", self.begin))
        self._sensor.look()

    def _place(self) -> None:
        self._placing.plot.restart()
        self._show(self._placing)
        self._offer_start()

    def _offer_start(self) -> None:
        start = button("Start calibrating", self._start, main=True, icon="play")
        start.setEnabled(bool(self._placing.inputs) or self._placing.shows_own)
        self.offer(start, button("Back", self._choose_sensor))

    def _start(self) -> None:
        if self._placing.shows_own:
            self._begin_own([])
        else:
            self._calibrate(m.Calibrate(self._placing.inputs))

    def _begin_own(self, besides: list[str]) -> None:
        """Someone who is set up again first sees the movements that they have."""
        self._besides = besides
        self._own.forget()
        self._show_own()
        self._own.load(lambda: None if self._own.playable else self._own.add_one())

    def _show_own(self) -> None:
        self._show(self._own)
        self._offered = None
        self._offer_ways_on()

    def _offer_ways_on(self) -> None:
        """The buttons stay as they are if they can, since a click may be under way on one."""
        if self._step is not self._own:
            return
        self._games.movements = [*self._besides, *self._own.playable]
        if self._offered != (some := bool(self._own.playable)):
            self._offered = some
            done = button("Done", self._after_calibrating, icon="check")
            back = button("Back", self._place)
            self.offer(*self._own.ways_on(main=True), *[done] * some, back)

    def _back_to_the_muscles(self) -> None:
        self._show_own() if self._measured is self._own else self._place()

    def _after_calibrating(self) -> None:
        def go_on(now: m.Controllers) -> None:
            self._note_controllers(now)
            if self._step is self._measured:
                self._tick_controllers() if self._others else self._choose_game()

        self.link.ask(m.GetControllers(), go_on)

    def _do_without(self) -> None:
        self._muscles, self._games.movements = False, []
        self._tick_controllers()

    def _tick_controllers(self) -> None:
        self._others = True
        self._show(
            self._controllers,
            button("Next", self._after_ticking, main=True),
            button("Back", self._back_to_the_muscles if self._muscles else self._choose_sensor),
        )

    def _after_ticking(self) -> None:
        def go_on(now: m.Controllers) -> None:
            if self._muscles:
                self._choose_game()
            elif players_own(now) and now.can:
                self.link.ask(m.ChangeSettings({"sensors": {}}), lambda _: self._choose_game())
            else:
                self._problems.show_problems([NOTHING_TO_PLAY_WITH])
                self.to_top()
                if players_own(now):
                    self._controllers.pressing.begin()

        self._controllers.pressing.keep()
        self.link.ask(m.GetControllers(), go_on)

    def _choose_game(self) -> None:
        back = self._tick_controllers if self._others else self._back_to_the_muscles
        self._show(self._games, button("Back", back))
        self._games.look()

    def _try(self) -> None:
        def finish(page: str) -> None:
            self.begin()
            self._finish(page)

        alone = tick(
            "Let the player work this window by scanning",
            self._preferences.now.scanning,
            lambda on: self._preferences.change(scanning=on),
        )
        self._ending.fill(
            label("When it answers, start the game. This window can be closed."), alone
        )
        self.link.ask(
            m.GetSettings(), lambda now: setattr(self, "_driver", missing_driver(now.output))
        )
        self._show(
            self._trial,
            button("Finish", partial(finish, "Games"), main=True, icon="check"),
            button("Practise first", partial(finish, "Practice"), icon="target"),
            button("Back", self._choose_game),
        )
        self._guide.refresh()

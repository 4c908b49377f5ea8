"""The engine. Its time is the sample clock, so live play and replay give the same events."""

from collections import deque
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence

from myopad.bindings.mapper import Mapper
from myopad.bindings.notices import Notice
from myopad.bindings.pause import PauseGesture
from myopad.calibration.needs import Calibrations
from myopad.calibration.stored import InputFit
from myopad.conditioning.frames import Frame
from myopad.engine.inputs import Input
from myopad.engine.lane import Lane
from myopad.errors import Code, Problem, UserError
from myopad.menu.game_keys import GameKeys
from myopad.menu.highlight import Command
from myopad.menu.machine import QuickMenu
from myopad.outputs.controls import Event
from myopad.outputs.ledger import Ledger
from myopad.profiles.schema import Profile
from myopad.samples import Block, Layout

MAX_LAG_MS = 300  # of one sensor's clock behind another's: more than any link's bunching


class Engine:
    """Every method that may change a control returns the events for it."""

    def __init__(
        self,
        profile: Profile,
        calibrations: Calibrations,
        sensors: Collection[str],
        find_profile: Callable[[str], Profile],
    ) -> None:
        self.now = 0.0
        self.paused = False
        self.held_back = False
        self.ledger = Ledger()
        self.notices: list[Notice] = []  # the caller drains these
        self.menu = QuickMenu(profile)
        self.errands: deque[Command] = deque(maxlen=20)  # what the menu asks of the daemon
        self.offers_refresh = False  # only a daemon can make one
        self.lanes: dict[str, Lane] = {}
        self.inputs: list[Input] = []
        self._gathered: list[Event] = []
        self.calibrations = calibrations
        self._sensors = list(sensors)
        self._find_profile = find_profile
        self._game_keys = GameKeys()
        self.mapper = Mapper(profile)
        self._build(profile)

    @property
    def idle(self) -> bool:
        """No input of the profile is calibrated, so there are no controls to lose."""
        return all(name in self._uncalibrated for name in self.profile.inputs)

    def feed(self, sensor: str, layout: Layout, block: Block) -> list[Event]:
        events = self._gathered = []
        lane = self.lanes.get(sensor)
        if lane is None or (lane.layout is not layout and lane.layout != layout):
            events += self.lose(sensor)
            lane = self._open_lane(sensor, layout)
        for frame in lane.frames(block):
            self._step(lane, frame, events)
        return events

    def can_wait(self, sensor: str) -> bool:
        """Whether the sensor's next frame will give no event, short of a fault."""
        lane = self.lanes.get(sensor)
        return (
            lane is not None
            and all(each.decoder and each.decoder.gathering() for each in lane.inputs)
            and min(self.mapper.due, self._gesture.due) > self.now + lane.longest_step
            and self.ledger.still
            and self.menu.can_wait
            and not self._game_keys.busy
        )

    def lose(self, sensor: str) -> list[Event]:
        """The sensor fell silent or went away."""
        lane = self.lanes.get(sensor)
        if lane is None:
            return []
        lane.restart()
        return self._let_go(lane.inputs)

    def set_paused(self, paused: bool) -> list[Event]:
        """Closes the menu either way, so that this pause ends only by a whole gesture."""
        keep_layer = self.menu.is_open
        self.menu.close()
        return self._pause(paused, keep_layer)

    def lend(self, lent: bool) -> list[Event]:
        """While the efforts work the window, they work nothing else."""
        if lent == self.menu.lent:
            return []
        self.menu.lent = lent
        return self._let_go(self.inputs)

    def work_menu(self, action: Callable[[QuickMenu], None]) -> list[Event]:
        action(self.menu)
        return list(self._obey_menu())

    def hold_back(self, held_back: bool) -> list[Event]:
        """While output is held back, every calibrated input is decoded, for practice."""
        if held_back == self.held_back:
            return []
        self.held_back = self.menu.practising = held_back
        return self.load(self.profile)

    def load(self, profile: Profile) -> list[Event]:
        self.calibrations, self.mapper = self.adapted(), Mapper(profile)
        self._build(profile)
        return self.release()

    def recalibrate(self, calibrations: Calibrations, sensors: Collection[str]) -> list[Event]:
        self.calibrations, self._sensors = calibrations, list(sensors)
        before, self.lanes = self.lanes, {}
        self._build(self.profile)
        for sensor in before.keys() & self._sensors:
            self._open_lane(sensor, before[sensor].layout)
        return self._let_go(self.inputs)

    def recover(self) -> list[Event]:
        """Start afresh after `feed` raised. The events that it had gathered come first."""
        self.mapper = Mapper(self.profile)
        return self._gathered + self.recalibrate(self.adapted(), self._sensors)

    def release(self, keep_layer: bool = False) -> list[Event]:
        return self._let_go(self.inputs, keep_layer)

    def adapted(self) -> Calibrations:
        """The calibrations with what the decoders have learned since."""
        calibrations = self.calibrations
        for each in self.inputs:
            calibrations = calibrations.with_fit(each.name, each.scheme, each.adapted())
        return calibrations

    def problems(self) -> dict[str, Problem]:
        """Why an input of the profile is not working, by its name."""
        troubled = {each.name: each.problem for each in self.inputs if each.problem}
        return {
            n: Problem.of(p, Code.INPUT_FAILED, n)
            for n, p in (self._uncalibrated | troubled).items()
            if n in self.profile.inputs
        }

    def wanting_refresh(self) -> list[str]:
        return [each.name for each in self.inputs if each.decoder and each.decoder.wants_refresh]

    def _build(self, profile: Profile) -> None:
        schemes = (self.calibrations.schemes() if self.held_back else {}) | profile.inputs
        fits, self._uncalibrated = self.calibrations.match(schemes)
        self.profile, self._gesture = profile, PauseGesture(profile)
        self.menu.use(profile)
        self.ledger.pace(profile.min_hold_ms, profile.min_gap_ms)
        self.inputs = [Input(name, schemes[name], fit) for name, fit in fits.items()]
        self.intents = {i: 0.0 for name, scheme in schemes.items() for i in scheme.intents(name)}
        for each in self.inputs:
            if self._sensor_of(each.fit) is None and self._sensors:
                each.detach(f'"{each.name}" needs the sensor "{each.fit.sensor}"; add it again.')
        for sensor, lane in self.lanes.items():
            lane.serve(self._inputs_on(sensor))

    def _open_lane(self, sensor: str, layout: Layout) -> Lane:
        fits = [pair for pair in self.calibrations.fits() if self._sensor_of(pair[1]) == sensor]
        lane = self.lanes[sensor] = Lane(layout, fits, self.now)
        lane.serve(self._inputs_on(sensor))
        return lane

    def _sensor_of(self, fit: InputFit) -> str | None:
        if len(self._sensors) == 1:
            return self._sensors[0]
        return fit.sensor if fit.sensor in self._sensors else None

    def _inputs_on(self, sensor: str) -> list[Input]:
        return [each for each in self.inputs if self._sensor_of(each.fit) == sensor]

    def _step(self, lane: Lane, frame: Frame, events: list[Event]) -> None:
        if frame.dt > lane.longest_step:
            lane.restart_decoders()
            events += self._let_go(lane.inputs)
        self._advance(lane, frame)
        for each in lane.inputs:
            was_fine = each.problem is None
            self.intents.update(zip(each.intents, each.step(frame), strict=True))
            if was_fine and each.problem:
                self.notices.append(Notice("trouble", each.problem))
                events += self._let_go([each])
        intents = self._hear_menu()
        if self.menu.commands or self.menu.notices:
            events += self._obey_menu()
        if self.held_back:
            return
        if self._gesture.step(self.now, self.intents):
            events += self.set_paused(not self.paused)
        elif self.menu.lent:
            return
        elif self._game_keys.busy:
            events += self.ledger.settle(self.now, self._game_keys.wanted(self.now))
        elif not self.paused:
            events += self.ledger.update(self.now, self.mapper.step(self.now, intents))
            if self.mapper.notices:
                events += self._obey_notices()

    def _hear_menu(self) -> Mapping[str, float]:
        faint = [
            each.name
            for each in (self.inputs if self.offers_refresh else ())
            if (decoder := each.decoder) and decoder.wants_refresh and decoder.faint
        ]
        failing = self.problems().keys() - self.wanting_refresh() if self.menu.is_open else ()
        return self.menu.step(self.now, self.intents, failing, faint)

    def _obey_menu(self) -> Iterator[Event]:
        commands, self.menu.commands = self.menu.commands, []
        for command in commands:
            self.errands.append(command)
            self.notices.append(Notice("errand"))
            if command.verb in ("press", "tap"):
                self._game_keys.pick(self.profile, command)
            if command.verb == "opened":
                yield from self._pause(True, keep_layer=True)
                if not self.menu.lent:
                    self._game_keys.pause(self.profile)
            elif command.verb in ("resume", "keep", "press"):
                yield from self.set_paused(False)
            elif command.verb == "break":
                self.menu.close()
        self.notices += self.menu.notices
        self.menu.notices.clear()

    def _pause(self, paused: bool, keep_layer: bool) -> list[Event]:
        if paused == self.paused:
            return []
        self.paused = paused
        self.notices.append(Notice("pause" if paused else "resume"))
        if not paused:
            self._game_keys.resume()
        return self._let_go(self.inputs, keep_layer)

    def _advance(self, lane: Lane, frame: Frame) -> None:
        """Follow the sensor that is furthest on, and keep the others from falling far behind."""
        lane.offset = max(lane.offset, self.now - frame.t - MAX_LAG_MS / 1000)
        self.now = max(self.now, frame.t + lane.offset)

    def _let_go(self, inputs: Sequence[Input], keep_layer: bool = True) -> list[Event]:
        for each in inputs:
            each.wait_for_rest()
            self.intents.update(zip(each.intents, each.neutral, strict=True))
        self._gesture.reset()
        self.menu.interrupt(self.now)
        self._game_keys.interrupt()
        if len(inputs) == len(self.inputs) or all(each.problem for each in self.inputs):
            self.mapper.release(None, keep_layer)
            return self.ledger.clear(self.now)
        self.mapper.release([each.name for each in inputs], keep_layer)
        if self.paused or self.held_back or self.menu.lent:
            return self.ledger.clear(self.now)
        return self.ledger.settle(self.now, self.mapper.step(self.now, self.intents))

    def _obey_notices(self) -> Iterator[Event]:
        notices, self.mapper.notices = self.mapper.notices, []
        for notice in notices:
            if notice.kind == "recentre":
                for each in self.inputs:
                    if each.name == notice.detail and each.decoder:
                        each.decoder.recentre()
            elif notice.kind == "profile":
                try:
                    profile = self._find_profile(notice.detail)
                    self.calibrations.require(profile.inputs)
                except UserError as error:
                    self.notices.append(Notice("trouble", error.problem))
                    continue
                yield from self.load(profile)
            self.notices.append(notice)

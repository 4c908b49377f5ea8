"""The engine. Its time is the sample clock, so live play and replay give the same events."""

from collections import deque
from collections.abc import Callable, Collection, Mapping, Set

from myopad.bindings.mapper import Mapper
from myopad.bindings.notices import Chime, Recentre, SwitchProfile
from myopad.bindings.pad_as_keys import pad_as_keys
from myopad.bindings.patterns.gestures import Gesture
from myopad.bindings.patterns.listener import Listener
from myopad.bindings.patterns.recogniser import LET_GO
from myopad.bindings.scanner import Speeds
from myopad.bindings.schedule import NEVER, after
from myopad.calibration.electrodes import bands_of
from myopad.calibration.needs import Calibrations
from myopad.controllers.taken import PLUGGED, Taken
from myopad.decoders.base import LEVEL
from myopad.decoders.control import Way
from myopad.engine import commands as c
from myopad.engine.decoding import Decoding
from myopad.engine.others import Others
from myopad.engine.owners import GESTURES, GIVES_WAY, HOLDING_BACK, PAUSING, PICKING, Owner
from myopad.engine.stream import Stream
from myopad.errors import Problem, UserError
from myopad.menu import commands as picks
from myopad.menu.game_keys import GameKeys
from myopad.menu.machine import QuickMenu
from myopad.outputs.controls import CONTROLS, Event, Motion
from myopad.outputs.ledger import NOTHING, Ledger
from myopad.outputs.merging import STICK_OF, Side, merged
from myopad.outputs.shortcuts import in_the_way
from myopad.profiles.impossible import impossible
from myopad.profiles.schema import Profile
from myopad.samples import Block, Layout

TICK = 0.01
SAME_TIME = 1e-6  # to which a file rounds its times


class Engine:
    """Only `feed`, `take`, `tick` and `obey` change it. All else is there to be read."""

    def __init__(
        self,
        profile: Profile,
        calibrations: Calibrations,
        sensors: Collection[str],
        find_profile: Callable[[str], Profile],
    ) -> None:
        self.profile = profile
        self.now = self._stirred = 0.0
        self.owner, self.owners = Owner.GAME, frozenset({Owner.GAME})
        self.decoding, self.others = Decoding(calibrations, sensors), Others()
        self.ledger, self.speeds = Ledger(), tuple[Speeds, ...]([Speeds()])
        self.menu = QuickMenu(profile, self.scan_speed)
        self._find_profile, self._result = find_profile, c.Result([], [])
        self._game_keys, self._advice = GameKeys(), ""
        self._given: set[str] = set()  # inputs whose intents came ready-made
        self.impossible: list[str] = []  # why this player can never work some bindings
        self._load(profile)

    @property
    def paused(self) -> bool:
        return bool(self.owners & PAUSING)

    @property
    def due(self) -> float:
        """When time alone may next change anything."""
        if self.owner is Owner.MENU or self.listener.withheld.steps or not self.ledger.still:
            return self.now
        return min(self.mapper.due, self.listener.due, self._game_keys.due, self._gives_way_at())

    def scan_speed(self) -> Speeds:
        """Of two players, the slower one's."""
        slowest = max(self.speeds, key=lambda each: each.scan_seconds)
        return Speeds(slowest.scan_seconds * self.pace, slowest.late_seconds * self.pace)

    def can_wait(self, sensor: str) -> bool:
        """Whether the sensor's next frame will give no event, short of a fault."""
        stream = self.decoding.streams.get(sensor)
        gathering = all(e.decoder and e.decoder.gathering() for e in self.decoding.on(stream))
        return stream is not None and gathering and self.due > self.now + stream.longest_step

    def feed(
        self, sensor: str, layout: Layout, block: Block, coming: deque[Taken] | None = None
    ) -> c.Result:
        """What is `coming` from other controllers is taken between the frames, as it falls due.

        If this raises, the next result begins with what it had gathered.
        """
        stream = before = self.decoding.streams.get(sensor)
        if stream is None or (stream.layout is not layout and stream.layout != layout):
            stream = self.decoding.open(sensor, layout, self.now)
            if before:
                self._restart(stream)
        for frame in stream.frames(block):
            if frame.dt > stream.longest_step:
                self._restart(stream)
            t = stream.time_of(frame, self.now)
            while coming and coming[0].t < t - SAME_TIME:
                self._take_next(coming)
            self.now = t
            for each in self.decoding.on(stream):
                was_fine = each.problem is None
                self.intents.update(zip(self._heard[each.name], each.step(frame), strict=False))
                if was_fine and each.problem:
                    self._do(Chime.TROUBLE, Problem.of(each.problem))
                    self._fail([each.name])
            self._step()
        return self.obey()

    def take(self, *events: Taken) -> c.Result:
        """From other controllers, in the order of their times."""
        coming = deque(events)
        while coming:
            self._take_next(coming)
        return self.obey()

    def tick(self, t: float) -> c.Result:
        """Time passes with no sensor to tell of it."""
        self.now = max(self.now, t)
        self._step()
        return self.obey()

    def obey(self, *commands: c.Command) -> c.Result:
        self._do(*commands)
        result, self._result = self._result, c.Result([], [])
        return result

    def _take_next(self, coming: deque[Taken]) -> None:
        """Those of one time are one step, unless they change a control twice."""
        t, changed = coming[0].t, set[str]()
        while (due := max(self.due, self.now + TICK)) < t - SAME_TIME:
            self.now = due
            self._step()
        self.now = max(self.now, t)
        while coming and coming[0].t == t and coming[0].control not in changed:
            changed.add(coming[0].control)
            self._take(coming.popleft())
        self.intents.update(self.others.intents(self.now))
        self._step()

    def _take(self, event: Taken) -> None:
        name, value = event.control, event.value
        if name == PLUGGED and value:
            self.others.plug(event)
        elif name == PLUGGED:
            self._release(self.others.unplug(event.controller), keep_layer=False)
        elif name not in CONTROLS:  # an intent, which counts as a movement
            self.intents.update({name: value} if name in self.intents else {})
            self._given.add(name.partition(".")[0])
        elif CONTROLS[name] is Motion.RELATIVE:
            self._result.events.append(Event(self.now, name, value))
        else:
            self.others.take(self.now, event, self._in_use())

    def _step(self) -> None:
        t, efforts = self.now, self.listener.efforts
        faint = {name: each.faint for name, each in self.decoding.inputs.items()}
        if changed := [e for e in efforts if e.changes(t, faint if e.faint else self.intents)]:
            self._stirred = t
        if self.owner is Owner.MENU:
            failing = (self.decoding.problems().keys() | self.others.missing()) - self._given
            working = [each for each in efforts if each.faint or each.input not in failing]
            self._do(*self.menu.hear(t, working, changed))
        elif changed or t >= self.listener.due:
            self._hear_gestures()
        elif t >= self._gives_way_at():
            self._do(GIVES_WAY[self.owner][1])
        if t >= self._game_keys.due:
            self._game_keys.wake(t)
        self._result.events.extend(self.ledger.update(t, *self._with_others(self._bound())))
        while self.mapper.notices:
            self._do(self.mapper.notices.pop(0))

    def _hear_gestures(self) -> None:
        answers, listener = GESTURES.get(self.owner, {}), self.listener
        for gesture, effort in listener.hear(self.now, self.decoding.wanting_refresh()).items():
            self.menu.picker = effort
            self._do(answers[gesture])
            if gesture is Gesture.MENU and not effort.faint:  # which shows that the muscle works
                self._do(picks.Settle(keep=True))
        before, self._advice = self._advice, listener.progress(self.now)[1]
        if before != self._advice == LET_GO:
            self._do(Chime.LET_GO)

    def _gives_way_at(self) -> float:
        waiting = self.owner in GIVES_WAY and self.paused
        return after(self._stirred, GIVES_WAY[self.owner][0] * self.pace) if waiting else NEVER

    def _bound(self) -> Mapping[str, float]:
        if self.owner is not Owner.GAME:
            return self.mapper.step(self.now, {})
        return self.mapper.step(self.now, self.listener.withheld.passed(self.now, self.intents))

    def _with_others(self, wanted: Mapping[str, float]) -> tuple[Mapping[str, float], Side]:
        """What the bindings and the menu want, and what passes through from other controllers."""
        if keys := self._game_keys.held:
            aside = in_the_way(wanted, keys)
            own = {control: value for control, value in wanted.items() if control not in aside}
            wanted = merged([Side(own), Side(keys)]).held
        passed = self.others.passed(self.now, self._in_use()) if self.others.plugged else NOTHING
        if passed.held and self.profile.pad_as_keys:
            pushed = {c: v for c, v in passed.held.items() if STICK_OF.get(c) not in passed.adrift}
            return merged([Side(wanted), Side(pad_as_keys(pushed, self.ledger.held))]).held, NOTHING
        return wanted, passed

    def _in_use(self) -> Set[Way]:
        bound = self.mapper.in_use
        return bound | self.others.own_ways if self.owner in PICKING else bound

    def _do(self, *commands: c.Command) -> None:
        for command in commands:
            self._carry_out(command)

    def _carry_out(self, command: c.Command) -> None:
        t, menu, owners, decoding = self.now, self.menu, self.owners, self.decoding
        match command:
            case c.Claim(owner, present):
                self._hand_over(owners | {owner} if present else owners - {owner})
                if self.owners != owners and self.owner is Owner.AWAITING_WINDOW:
                    self._do(picks.OpenMenu())  # the window that it called has gone
            case picks.Lock(asleep):
                self._hand_over((owners if asleep else owners - PAUSING) | {Owner.LOCKED})
                self._release(self.profile.inputs, keep_layer=bool(owners & PAUSING))
            case picks.Resume():
                self._hand_over(owners - PAUSING)
                self._game_keys.resume(t)
            case picks.CallWindow():
                self._hand_over(owners - PAUSING | {Owner.AWAITING_WINDOW})
            case picks.OpenMenu() | c.WorkMenu() if self.owner is Owner.CALIBRATION:
                raise UserError("A calibration is under way; wait for it, or cancel it.")
            case picks.OpenMenu():
                self._hand_over(owners - PAUSING | {Owner.MENU})
                if Owner.WINDOW not in owners:
                    self._game_keys.pause(t, self.profile)
                self._do(menu.show(t))
            case c.WorkMenu() if Owner.MENU not in owners:
                raise UserError("The menu is closed; open it first.")
            case c.WorkMenu(by, label):
                item = menu.scanner.item if label is None else menu.named(label)
                self._hand_over(owners - {Owner.LOCKED})
                self._do(*([menu.move(t, by)] if by else menu.pick(t, item)))
            case c.ShowPage(page) if self.owner is Owner.MENU:
                self._do(menu.show(t, page(menu.pages)) if page else menu.show(t))
            case c.OfferProfiles(titles):
                menu.pages.other_profiles = titles
            case c.UseLegends(legends):
                menu.pages.legends = legends
            case picks.Press(action):
                self._game_keys.pick(t, self.profile, action)
            case c.Load(profile):
                self._load(profile)
            case SwitchProfile(name):
                self._switch_profile(name)
            case c.Recalibrate(calibrations, sensors):
                self.decoding = Decoding(calibrations, sensors)
                for sensor in decoding.streams.keys() & sensors:
                    self.decoding.open(sensor, decoding.streams[sensor].layout, t)
                self._rebuild()
            case c.UseSpeeds(speeds):
                self.speeds = speeds
                self._rebuild()
            case c.Lose(sensor) if stream := decoding.streams.get(sensor):
                stream.restart()
                self._restart(stream)
            case c.Release():
                self.others.let_go()
                self._release(decoding.schemes, keep_layer=False)
            case Recentre(name) if (each := decoding.inputs.get(name)) and each.decoder:
                each.decoder.recentre()
        if isinstance(command, Chime | Problem | picks.Picked):
            self._result.notices.append(command)

    def _hand_over(self, owners: Set[Owner]) -> None:
        """Every change of the highest owner releases what the muscles held."""
        before, was_paused = self.owners, self.paused
        self.owner, self.owners = max(owners), frozenset(owners)
        if self.paused != was_paused:
            self._do(Chime.PAUSE if self.paused else Chime.RESUME)
        if bool(before & HOLDING_BACK) != bool(owners & HOLDING_BACK):
            self._rebuild()
        if self.owner is not max(before):
            self._stirred = self.now
            self._release(self.decoding.schemes)

    def _switch_profile(self, name: str) -> None:
        try:
            profile = self._find_profile(name)
            self.decoding.calibrations.require(profile.inputs)
            self._load(profile)
            self._result.notices.extend([Chime.PROFILE, SwitchProfile(name)])
        except UserError as error:
            self._do(Chime.TROUBLE, error.problem)

    def _load(self, profile: Profile) -> None:
        self.mapper, self.profile = Mapper(profile, self.scan_speed), profile
        self.ledger.pace(profile.min_hold_ms / 1000, profile.min_gap_ms / 1000)
        self._rebuild()
        self.menu.use(self.now, profile)

    def _rebuild(self) -> None:
        """Make the inputs and the gestures for this profile, calibration and pace."""
        decoding, inputs, graded = self.decoding, self.profile.inputs, self.profile.graded
        decoding.use(inputs, bool(self.owners & HOLDING_BACK), graded)
        self._heard = {  # a level changes with every frame, so it is left off unless it is bound
            name: [i for i in scheme.intents(name) if name in graded or i != f"{name}.{LEVEL}"]
            for name, scheme in decoding.schemes.items()
        }
        self.others.use(inputs)
        measured = {name: each.fit.pace for name, each in decoding.inputs.items()}
        chosen = {name: self.speeds[: each.player][-1].pace for name, each in inputs.items()}
        paces = {name: chosen[name] or measured.get(name, 1.0) for name in inputs}
        self.pace = max(paces.values(), default=1.0)
        bands = bands_of({name: each.fit for name, each in decoding.inputs.items()})
        self.listener, self.intents = Listener(self.profile, paces, bands), dict[str, float]()
        before, self.impossible = self.impossible, impossible(self.profile, bands)
        self._do(*(Problem.of(each) for each in self.impossible if each not in before))
        self._release(decoding.schemes)

    def _restart(self, stream: Stream) -> None:
        """After a gap in its samples."""
        for decoder in filter(None, (each.decoder for each in self.decoding.on(stream))):
            decoder.reset()
        self._fail([each.name for each in self.decoding.on(stream)])

    def _fail(self, names: Collection[str]) -> None:
        """A muscle that may not come back must not leave a thumb's controls shifted."""
        self._release(names, keep_layer=not self.others.inputs)

    def _release(self, names: Collection[str], keep_layer: bool = True) -> None:
        """Nothing of these inputs counts again until a fresh effort."""
        for name in names:
            self.intents.update(dict.fromkeys(self._heard[name], 0.0))
            if each := self.decoding.inputs.get(name):
                each.wait_for_rest()
        self.others.wait_for_rest(self.now, names)
        self.listener.listen(self.now, GESTURES.get(self.owner, ()))
        if self._game_keys.held:  # a press that has begun is over, and those still owed follow
            self._game_keys.wake(self.now)
        self.mapper.release(names, keep_layer)
        still_held = self._bound() if self.profile.inputs.keys() - names else {}
        self._result.events.extend(self.ledger.settle(self.now, *self._with_others(still_held)))

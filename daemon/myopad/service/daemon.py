"""The daemon's state, and each change to it: build the new set-up, and swap only if that worked."""

import contextlib
import logging
import threading
from collections.abc import Callable, Mapping
from dataclasses import replace
from time import monotonic

import msgspec

from myopad.bindings.notices import Chime, SwitchProfile
from myopad.calibration.assignments import assigned
from myopad.calibration.fitting import Results
from myopad.calibration.needs import Calibrations
from myopad.calibration.plans import Plan, doubted
from myopad.calibration.store import CalibrationFile
from myopad.calibration.stored import InputFit
from myopad.decoders.base import Scheme
from myopad.decoders.control import NOTHING_TO_CALIBRATE, calibrated
from myopad.engine.commands import Claim, Load, Notice, Recalibrate
from myopad.engine.core import Engine
from myopad.engine.owners import Owner
from myopad.errors import Code, Problem, UserError, suggest
from myopad.outputs.checks import missing_driver
from myopad.outputs.controls import PADS
from myopad.outputs.output import Output
from myopad.profiles.schema import Profile
from myopad.sensors.base import NO_SENSOR, Source
from myopad.service.calibrating import Calibrating, Doubts
from myopad.service.control.messages import Outcome
from myopad.service.control.parts import Quality
from myopad.service.control.wire import to_wire
from myopad.service.movements import follow_renames
from myopad.service.play import Play
from myopad.service.setup import Overrides, gather, read_profile, startup_profile
from myopad.storage import store, unsaved
from myopad.storage.settings import Settings, save_settings, stored_settings

log = logging.getLogger(__name__)

PLUG_WAIT = 5.0  # a game misses events sent before its device exists


class Daemon:
    """Callers take `lock`, and are `retrying`, around any change. Play never waits for either."""

    def __init__(self, overrides: Overrides, settings: Settings) -> None:
        self.lock = threading.RLock()
        self.overrides = overrides
        self.setup = gather(settings, overrides)
        self.chosen_profile = overrides.profile or settings.profile  # by hand, not by a game
        self.choices = 0  # how many times one has been chosen by hand
        self.fresh_starts = 0  # and how many times a player's last one has been taken up
        self.profile_name = self.chosen_profile
        self.problems: dict[str, str | None] = {}  # by topic
        self._no_driver = missing_driver(self.setup.output)
        self.problems["settings"] = stored_settings().problem
        profile, self.problems["profile"] = startup_profile(
            self.setup.library, self.profile_name, self._as_keys, overrides.profile is not None
        )
        self.calibrating: Calibrating | None = None
        self.outcome: Outcome | None = None
        self.doubts: Doubts | None = None
        self.calibrated_for: object = None  # the client that asked for that calibration
        self.listeners: list[Callable[[Notice | Outcome], None]] = []  # called on a sensor's thread
        self._holds: dict[object, float] = {}  # each client that holds output back, and until when
        self._gestured: str | None = None
        profile = self._for_player(self.setup.library.key(self.profile_name), profile)
        engine = Engine(profile, self.setup.calibrations, self.setup.sources, self._read_profile)
        self.play = Play(engine, Output(self.setup.output), self._on_notice)

    def start(self) -> None:
        self._guard_desktop()
        self.play.output.wait(PLUG_WAIT)
        self.use_controllers()
        self.connect(self.setup.sources)

    def close(self) -> None:
        self.play.close()
        with self.lock, unsaved.retrying(quietly=True):
            self.save_learned()
            store.retry()

    def connect(self, sources: Mapping[str, Source]) -> None:
        inputs, calibrations = self.play.engine.profile.inputs, self.setup.calibrations
        self.play.connect(sources, {name: calibrations.rate_of(name, inputs) for name in sources})

    def use_controllers(self) -> None:
        self.play.hub.use(self.setup.controllers)
        self.play.plug_in()

    def use_profile(self, name: str) -> None:
        profile = self._read_profile(name)
        if not self.play.engine.decoding.idle:
            self.play.engine.decoding.calibrations.require(profile.inputs)
        self.play.obey(Load(profile))
        self.profile_name, self.problems["profile"] = name, None
        log.info("The profile is now %s.", name)

    def choose_profile(self, name: str) -> None:
        self.use_profile(name)
        self._remember_choice(name)

    def use_settings(
        self, settings: Settings, overrides: Overrides | None = None, with_profile: bool = False
    ) -> None:
        """Also reads the calibrations again. Another player always brings their own profile."""
        overrides = overrides or self.overrides
        with_profile |= settings.player != self.setup.settings.player
        output = None
        if settings.output != self.setup.settings.output:
            output = Output(settings.output)  # refuses a wrong name even while it is overridden
        self.save_learned()
        setup = gather(settings, overrides)
        if not overrides.calibration:
            follow_renames(self.setup, setup)
        played_before = self._as_keys, self.setup.console
        self.stop_calibrating("The set-up changed during the calibration; start it again.")
        self.setup, self.overrides, self.doubts = setup, overrides, None
        self._no_driver = missing_driver(setup.output)
        self.connect({n: s for n, s in setup.sources.items() if self.play.reads(n, s)})
        self.problems["settings"] = stored_settings().problem
        profile = [self._last_profile()] if with_profile else []
        self.play.obey(Recalibrate(setup.calibrations, setup.sources), *map(Load, profile))
        if output and not overrides.output:
            self.play.use_output(output)
        self._guard_desktop()
        self.use_controllers()
        self.connect(setup.sources)
        if (self._as_keys, setup.console) != played_before:
            with contextlib.suppress(UserError):
                self.use_profile(self.profile_name)
        self.reassign()

    def reassign(self) -> None:
        """Another movement may fill one of the profile's inputs now."""
        with contextlib.suppress(UserError):
            profile, playing = self._read_profile(self.profile_name), self.play.engine.profile
            if _kinds(profile) == _kinds(playing):
                return
            match = self.setup.calibrations.match
            if 0 < len(match(profile.inputs)[1]) < len(match(playing.inputs)[1]):
                self.play.obey(Load(profile))  # not whole yet, but with more of its controls
            else:
                self.use_profile(self.profile_name)

    def save_settings(self, **changes: object) -> None:
        """Store settings that are already in force."""
        settings = msgspec.structs.replace(self.setup.settings, **changes)
        self.setup = replace(self.setup, settings=settings)
        save_settings(settings, changes)
        self._look_at_the_files()

    def save_learned(self) -> None:
        """A file named on the command line is not a player's own, so play leaves it as it is."""
        if self.overrides.calibration:
            return
        with self.play.lock:
            adapted = self.play.engine.decoding.adapted()
        saved = self.setup.calibrations
        for file, now, before in zip(self.setup.files, adapted.each, saved.each, strict=True):
            with unsaved.retrying(quietly=True):
                file.adapt(before, now)
        self.setup = replace(self.setup, calibrations=adapted)

    def store(self, inputs: Mapping[str, Scheme], fits: Mapping[str, InputFit]) -> None:
        """Save new measurements, and play with them."""
        self._change_fits(inputs, fits, CalibrationFile.add)

    def tune(self, name: str, thresholds: dict[str, float] | None) -> None:
        """With None, the thresholds are the measured ones again."""
        with self.play.lock:
            running = self.play.engine.decoding.inputs
            if name not in running:
                raise UserError(f'No input "{name}" is in use; {suggest(name, running)}')
            scheme, fit = running[name].scheme, running[name].adapted()
        calibrations = self.setup.calibrations
        file = self.setup.files[calibrations.owner(scheme)]
        fit = file.apart(calibrations.movement(name, scheme), fit)
        fit = (
            msgspec.structs.replace(fit, chosen={}) if thresholds is None else fit.tuned(thresholds)
        )
        self._change_fits({name: scheme}, {name: fit}, CalibrationFile.put)

    def _change_fits(
        self,
        inputs: Mapping[str, Scheme],
        fits: Mapping[str, InputFit],
        save: Callable[[CalibrationFile, Mapping[str, InputFit]], None],
    ) -> None:
        self.save_learned()
        calibrations, each = self.setup.calibrations, []
        owned = zip(
            self.setup.files, calibrations.each, calibrations.by_owner(inputs, fits), strict=True
        )
        for file, before, own in owned:
            save(file, own)
            saved = file.load().value.fits if own else {}
            each.append(before.merged({name: saved[name] for name in own}))
        calibrations = replace(calibrations, each=tuple(each))
        self.play.obey(Recalibrate(calibrations, self.setup.sources))
        self.setup = replace(self.setup, calibrations=calibrations)
        self.reassign()
        self._look_at_the_files()

    def calibrate(
        self,
        inputs: Mapping[str, Scheme],
        refresh: bool,
        pace: float,
        client: object,
        start: Calibrations | None = None,
    ) -> Calibrating:
        if self.calibrating:
            raise UserError("A calibration is already under way; wait for it, or cancel it.")
        if not (inputs := calibrated(inputs)):
            raise UserError(NOTHING_TO_CALIBRATE)
        stored = self.setup.calibrations
        plan = Plan.refresh(inputs, stored, start) if refresh else Plan.in_full(inputs, stored)
        if not self.play.sensors:
            raise UserError(NO_SENSOR)
        calibrating = Calibrating(
            plan, pace, stored.may_use, self.play.perform, self._finish, client
        )
        self.doubts = None
        self.calibrating, self.play.tap = calibrating, calibrating.tap
        self.play.obey(Claim(Owner.CALIBRATION, True))
        return calibrating

    def stop_calibrating(self, problem: str | None, results: Results | None = None) -> None:
        if not self.calibrating:
            return
        results = results or Results()
        number = self.outcome.number + 1 if self.outcome else 1
        with self.play.lock:
            self.outcome = Outcome(number, _qualities(results.fits), results.refusals, problem)
            self.calibrated_for = self.calibrating.client
            self.calibrating = self.play.tap = None
            self.play.obey(Claim(Owner.CALIBRATION, False))
        self.play.perform(None)
        self._on_notice(self.outcome)

    def settle_doubts(self, keep: bool) -> None:
        doubts, self.doubts = self.doubts, None
        if not keep:
            return
        if not (doubts and (outcome := self.outcome)):
            raise UserError("No refresh is waiting to be kept; refresh the calibration again.")
        self.store(doubts.inputs, doubts.fits)
        refusals = {name: why for name, why in outcome.refusals.items() if name not in doubts.fits}
        self.outcome = Outcome(
            outcome.number, outcome.qualities | _qualities(doubts.fits), refusals
        )

    def hold_back(self, client: object, seconds: float) -> None:
        self._holds[client] = monotonic() + seconds
        self._apply_holds()

    def depends_on(self, client: object) -> bool:
        calibrating = self.calibrating  # read once, as no lock is held
        return client in self._holds or (calibrating is not None and calibrating.client is client)

    def client_left(self, client: object) -> None:
        if self.calibrating and self.calibrating.client is client:
            self.stop_calibrating("The calibration's window closed; the old calibration is kept.")
        self.hold_back(client, 0)

    def tidy(self) -> None:
        """The slow chores, kept off the sensors' threads."""
        self._apply_holds()
        if self.calibrating and self.calibrating.starved:
            self.stop_calibrating("The sensor sent nothing; check it, and calibrate again.")
        if self._gestured:
            name, self._gestured = self._gestured, None
            self._remember_choice(name)
        self._remember_identities()
        store.retry()
        self._await_driver()

    @property
    def _as_keys(self) -> bool:
        return self._keys_chosen or bool(self._no_driver)

    @property
    def _keys_chosen(self) -> bool:
        return self.overrides.on_keys or self.setup.settings.on_keys

    def _await_driver(self) -> None:
        """A pad profile plays on keys until the pad's driver is installed."""
        problem, profile = None, self.play.engine.profile
        waiting = self._no_driver and not self._keys_chosen
        if waiting and msgspec.structs.replace(profile, pad_as_keys=False).devices & set(PADS):
            self._no_driver = missing_driver(self.setup.output)
            if self._no_driver:
                problem = self._no_driver.amid(after=" Until then, myopad sends keys.")
            else:
                with contextlib.suppress(UserError):
                    self.use_profile(self.profile_name)
        self.problems["driver"] = problem

    def _read_profile(self, name: str) -> Profile:
        library = self.setup.library
        return self._for_player(library.key(name), read_profile(library, name, self._as_keys))

    def _last_profile(self) -> Profile:
        """Taken up even if the player is not yet calibrated for it."""
        self.chosen_profile = self.profile_name = name = self.setup.settings.profile
        self._gestured, self.fresh_starts = None, self.fresh_starts + 1
        profile, self.problems["profile"] = startup_profile(self.setup.library, name, self._as_keys)
        return self._for_player(self.setup.library.key(name), profile)

    def _look_at_the_files(self) -> None:
        """Saving may have replaced one that could not be read."""
        if self.setup.problems or self.problems["settings"]:
            self.problems["settings"] = stored_settings().problem
            found = gather(self.setup.settings, self.overrides).problems
            self.setup = replace(self.setup, problems=found)

    def _for_player(self, key: str, profile: Profile) -> Profile:
        assignments, calibrations = self.setup.assignments, self.setup.calibrations
        if self.setup.console:  # it takes no keys, whatever the settings or the profile say
            profile = msgspec.structs.replace(profile, pad_as_keys=False)
        if not self.overrides.calibration:
            assignments.note_use(key, profile, calibrations)
        return assigned(profile, calibrations, assignments.of(key))

    def _guard_desktop(self) -> None:
        """The simulator types and clicks only through an output that was asked for by name."""
        self.play.pads_only = self.setup.simulated and self.overrides.output in (None, "auto")
        self.play.plug_in()

    def _apply_holds(self) -> None:
        self._holds = {client: end for client, end in self._holds.items() if end > monotonic()}
        self.play.obey(Claim(Owner.PRACTICE, bool(self._holds)))

    def _finish(self, calibrating: Calibrating, results: Results) -> None:
        with self.lock:
            if calibrating is not self.calibrating:
                return
            problem = None
            if why := doubted(results):
                self.doubts = Doubts(calibrating.inputs, {n: results.fits.pop(n) for n in why}, why)
                for name, doubt in why.items():
                    results.refusals[name] = Problem.of(doubt, Code.NOT_CALIBRATED, name)
            try:
                with unsaved.retrying():
                    self.store(calibrating.inputs, results.fits)
            except UserError as error:
                problem = str(error)
            finally:
                self.stop_calibrating(problem, results)

    def _remember_choice(self, name: str) -> None:
        self.chosen_profile, self.choices = name, self.choices + 1
        self.save_settings(profile=name)

    def _remember_identities(self) -> None:
        """So that a restart, too, finds the same device on another port."""
        saved = self.setup.settings.sensors
        found = {
            name: msgspec.structs.replace(saved[name], identity=sensor.status.identity)
            for name, sensor in self.play.sensors.items()
            if not self.overrides.sensors and name in saved  # and not the second player's
            if sensor.status.identity and not saved[name].identity
        }
        if found:
            self.save_settings(sensors=saved | found)

    def _on_notice(self, notice: Notice | Outcome) -> None:
        for listener in self.listeners:
            listener(notice)
        if isinstance(notice, SwitchProfile):
            self.profile_name = self._gestured = notice.name
            self.problems["profile"] = None
            self.play.plug_in()
        elif notice in (Chime.PAUSE, Chime.RESUME):
            log.info("Paused." if notice is Chime.PAUSE else "Resumed.")
        elif isinstance(notice, Problem):
            log.warning("%s", notice)


def _qualities(fits: Mapping[str, InputFit]) -> dict[str, Quality]:
    return {name: to_wire(fit.quality, Quality) for name, fit in fits.items()}


def _kinds(profile: Profile) -> list[tuple[str, str]]:
    return [(name, scheme.tag()) for name, scheme in profile.inputs.items()]

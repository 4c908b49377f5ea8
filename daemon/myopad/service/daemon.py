"""The daemon's state, and each change to it: build the new set-up, and swap only if that worked."""

import contextlib
import logging
import threading
from collections.abc import Callable, Mapping
from dataclasses import replace
from time import monotonic

import msgspec

from myopad.bindings.notices import Chime, SwitchProfile
from myopad.calibration.fitting import Results
from myopad.calibration.stored import InputFit
from myopad.decoders.base import Scheme
from myopad.engine.commands import Claim, Load, Notice, Recalibrate
from myopad.engine.core import Engine
from myopad.engine.owners import Owner
from myopad.errors import Problem, UserError, suggest
from myopad.outputs.checks import missing_driver
from myopad.outputs.controls import PADS
from myopad.outputs.output import Output
from myopad.profiles.schema import Profile
from myopad.sensors.base import NO_SENSOR, Source
from myopad.service.calibrating import Calibrating
from myopad.service.control.messages import Outcome
from myopad.service.control.parts import Quality
from myopad.service.control.wire import to_wire
from myopad.service.play import Play
from myopad.service.setup import Overrides, gather, read_profile, startup_profile
from myopad.storage.settings import Settings, save_settings

log = logging.getLogger(__name__)

PLUG_WAIT = 5.0  # a game misses events sent before its device exists


class Daemon:
    """Callers take `lock` around any change. Play itself never waits for it."""

    def __init__(self, overrides: Overrides, settings: Settings) -> None:
        self.lock = threading.RLock()
        self.overrides = overrides
        self.setup = gather(settings, overrides)
        self.chosen_profile = overrides.profile or settings.profile  # by hand, not by a game
        self.choices = 0  # how many times one has been chosen by hand
        self.profile_name = self.chosen_profile
        self.problems: dict[str, str | None] = {}  # by topic
        self._no_driver = missing_driver(overrides.output or settings.output)
        profile, self.problems["profile"] = startup_profile(
            self.profile_name, self._as_keys, insist=overrides.profile is not None
        )
        self.calibrating: Calibrating | None = None
        self.outcome: Outcome | None = None
        self.calibrated_for: object = None  # the client that asked for that calibration
        self.listeners: list[Callable[[Notice | Outcome], None]] = []  # called on a sensor's thread
        self._holds: dict[object, float] = {}  # each client that holds output back, and until when
        self._gestured: str | None = None
        profile = self._for_player(self.profile_name, profile)
        engine = Engine(profile, self.setup.calibrations, self.setup.sources, self._read_profile)
        self.play = Play(engine, Output(overrides.output or settings.output), self._on_notice)

    def start(self) -> None:
        self._guard_desktop()
        self.play.output.wait(PLUG_WAIT)
        self.connect(self.setup.sources)

    def close(self) -> None:
        self.play.close()
        with self.lock:
            self.save_learned()

    def connect(self, sources: Mapping[str, Source]) -> None:
        inputs, calibrations = self.play.engine.profile.inputs, self.setup.calibrations
        self.play.connect(sources, {name: calibrations.rate_of(name, inputs) for name in sources})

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

    def use_settings(self, settings: Settings, overrides: Overrides | None = None) -> None:
        """Also reads the calibrations again."""
        overrides = overrides or self.overrides
        output = None
        if settings.output != self.setup.settings.output:
            output = Output(settings.output)  # refuses a wrong name even while it is overridden
        self.save_learned()
        setup = gather(settings, overrides)
        keys_before = self._as_keys
        self.stop_calibrating("The set-up changed during the calibration; start it again.")
        self.setup, self.overrides = setup, overrides
        self._no_driver = missing_driver(overrides.output or settings.output)
        self.connect({n: s for n, s in setup.sources.items() if self.play.reads(n, s)})
        self.play.obey(Recalibrate(setup.calibrations, setup.sources))
        if output and not overrides.output:
            self.play.use_output(output)
        self._guard_desktop()
        self.connect(setup.sources)
        if self._as_keys != keys_before:
            with contextlib.suppress(UserError):
                self.use_profile(self.profile_name)
        self.reassign()

    def reassign(self) -> None:
        """Another movement may fill one of the profile's inputs now."""
        with contextlib.suppress(UserError):
            inputs = self._read_profile(self.profile_name).inputs
            if list(inputs) != list(self.play.engine.profile.inputs):
                self.use_profile(self.profile_name)

    def save_settings(self, **changes: object) -> None:
        """Store settings that are already in force. Play goes on if the disk is full."""
        settings = msgspec.structs.replace(self.setup.settings, **changes)
        self.setup = replace(self.setup, settings=settings)
        self._attempt("settings", lambda: save_settings(settings))

    def save_learned(self) -> None:
        """A file named on the command line is not a player's own, so play leaves it as it is."""
        if self.overrides.calibration:
            return
        with self.play.lock:
            adapted = self.play.engine.decoding.adapted()
        saved = self.setup.calibrations
        for file, now, before in zip(self.setup.files, adapted.each, saved.each, strict=True):
            changed = {name: fit for name, fit in now.inputs.items() if fit != before.inputs[name]}
            if changed:
                self._attempt("learned", lambda: file.adapt(changed))  # noqa: B023
        self.setup = replace(self.setup, calibrations=adapted)

    def store(self, inputs: Mapping[str, Scheme], fits: Mapping[str, InputFit]) -> None:
        """Save new fits, then play with them. They are played with even if saving fails."""
        self.save_learned()
        calibrations = self.play.engine.decoding.calibrations
        for name, fit in fits.items():
            calibrations = calibrations.with_fit(name, inputs[name], fit)
        self.play.obey(Recalibrate(calibrations, self.setup.sources))
        self.setup = replace(self.setup, calibrations=calibrations)
        self.reassign()
        for file, own in zip(self.setup.files, calibrations.by_owner(inputs, fits), strict=True):
            file.add(own)
        self.setup = replace(
            self.setup, problems=gather(self.setup.settings, self.overrides).problems
        )

    def tune(self, name: str, thresholds: dict[str, float]) -> None:
        with self.play.lock:
            running = self.play.engine.decoding.inputs
            if name not in running:
                raise UserError(f'No input "{name}" is in use; {suggest(name, running)}')
            scheme, fit = running[name].scheme, running[name].adapted()
        tuned = fit.with_numbers(scheme.tuned(fit.numbers(), thresholds))
        self.store({name: scheme}, {name: tuned})

    def calibrate(
        self,
        inputs: Mapping[str, Scheme],
        earlier: Mapping[str, InputFit] | None,
        pace: float,
        client: object,
    ) -> Calibrating:
        if self.calibrating:
            raise UserError("A calibration is already under way; wait for it, or cancel it.")
        if not self.play.sensors:
            raise UserError(NO_SENSOR)
        calibrating = Calibrating(inputs, earlier, pace, self.play.perform, self._finish, client)
        self.calibrating, self.play.tap = calibrating, calibrating.tap
        self.play.obey(Claim(Owner.CALIBRATION, True))
        return calibrating

    def stop_calibrating(self, problem: str | None, results: Results | None = None) -> None:
        if not self.calibrating:
            return
        results = results or Results()
        qualities = {name: to_wire(fit.quality, Quality) for name, fit in results.fits.items()}
        number = self.outcome.number + 1 if self.outcome else 1
        with self.play.lock:
            self.outcome = Outcome(number, qualities, results.refusals, problem)
            self.calibrated_for = self.calibrating.client
            self.calibrating = self.play.tap = None
            self.play.obey(Claim(Owner.CALIBRATION, False))
        self.play.perform(None)
        self._on_notice(self.outcome)

    def hold_back(self, client: object, seconds: float) -> None:
        self._holds[client] = monotonic() + seconds
        self._apply_holds()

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
            self._no_driver = missing_driver(self.overrides.output or self.setup.settings.output)
            if self._no_driver:
                problem = self._no_driver.amid(after=" Until then, myopad sends keys.")
            else:
                with contextlib.suppress(UserError):
                    self.use_profile(self.profile_name)
        self.problems["driver"] = problem

    def _read_profile(self, name: str) -> Profile:
        return self._for_player(name, read_profile(name, self._as_keys))

    def _for_player(self, name: str, profile: Profile) -> Profile:
        if not self.overrides.calibration:
            self.setup.assignments.note_use(name, profile, self.setup.calibrations)
        return self.setup.for_player(name, profile)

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
            try:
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
            if not self.overrides.sensors and sensor.status.identity and not saved[name].identity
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

    def _attempt(self, topic: str, save: Callable[[], None]) -> None:
        try:
            save()
            self.problems[topic] = None
        except UserError as error:
            self.problems[topic] = str(error)

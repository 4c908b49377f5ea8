"""What the daemon does for each request."""

import secrets
from dataclasses import replace
from typing import Any, TypeVar

import msgspec

from myopad.calibration.needs import Calibrations
from myopad.calibration.prompter import Progress
from myopad.calibration.store import CalibrationFile, players
from myopad.calibration.stored import Calibration, plain, scheme_from
from myopad.decoders.base import Scheme
from myopad.engine import commands
from myopad.errors import UserError
from myopad.games.installed import installed_games
from myopad.menu.commands import Lock, OpenMenu, Resume
from myopad.profiles.card import card_of
from myopad.profiles.library import delete_profile, read_profile_text, save_profile
from myopad.sensors.base import Source
from myopad.sensors.families import family_of
from myopad.sensors.search import search
from myopad.service import reports
from myopad.service.access.assistant import Assistant
from myopad.service.access.glance import glance
from myopad.service.access.requests import on_trial
from myopad.service.breaks import Breaks
from myopad.service.control import messages as m
from myopad.service.control.wire import to_wire
from myopad.service.daemon import Daemon
from myopad.service.games import fitting
from myopad.storage.settings import Settings, read_settings, settings_from, settings_path

R = TypeVar("R")


class Requests:
    def __init__(self, daemon: Daemon) -> None:
        self._daemon = daemon
        self.assistant, self.breaks = Assistant(daemon), Breaks(daemon)

    def ask(self, request: m.Request[R]) -> R:
        """For a command that runs a daemon of its own, in its own process."""
        return to_wire(self.handle(request, self), m.reply_type(request))

    def client_left(self, client: object) -> None:
        self.assistant.attendance.note(client, None)
        with self._daemon.lock:
            self._daemon.client_left(client)

    def handle(self, request: m.Request[Any], client: object) -> object:
        """These never wait for a change of set-up, however long that takes."""
        daemon = self._daemon
        match request:
            case m.GetStatus():
                return msgspec.structs.replace(
                    reports.status(daemon), trial=self.assistant.trial.view
                )
            case m.Look():
                return reports.view(daemon.play, request.since, request.samples)
            case m.GetGlance():
                return glance(daemon, self.assistant)
            case m.Attend():
                self.assistant.attendance.note(client, request)
                return glance(daemon, self.assistant)
            case m.WorkMenu():
                self._work_menu(request)
                return glance(daemon, self.assistant)
            case m.GetSettings():
                return daemon.setup.settings
            case m.ListProfiles():
                return reports.profile_entries(daemon.setup)
            case m.ListGames():
                return installed_games()
            case m.ListLayouts():
                return fitting.layout_entries()
            case m.GetCard(profile=str(name)):
                return fitting.card(daemon.setup, name)
            case m.GetCard():
                return card_of(daemon.play.engine.profile)
            case m.GetAssignments():
                return fitting.assignments(daemon.setup, request.profile)
            case m.ReadProfile():
                return read_profile_text(request.name)
            case m.ListPlayers():
                return sorted({daemon.setup.settings.player, *players()})
            case m.ListSensors():
                return search().candidates
            case m.FindSensors():
                return search()
            case m.Pause() | m.Resume():
                daemon.play.obey(Lock() if isinstance(request, m.Pause) else Resume())
                self.breaks.store()
            case m.Perform():
                daemon.play.perform(request.cue, request.effort)
            case m.Stop():
                daemon.play.ended.set()
            case _:
                with (
                    daemon.lock,
                    on_trial(self.assistant.trial, request, not daemon.setup.simulated),
                ):
                    reply = self._change(request, client) or m.Done()
                self.assistant.attendance.apply()
                return reply
        return m.Done()

    def _work_menu(self, request: m.WorkMenu) -> None:
        play = self._daemon.play
        if request.do == "open":
            self.assistant.list_profiles()  # a program is quicker than the menu's own request
            play.obey(OpenMenu())
        elif request.do == "pick":
            play.obey(commands.WorkMenu(item=request.item))
        else:
            play.obey(commands.WorkMenu(1 if request.do == "next" else -1))
        self.breaks.store()

    def _change(self, request: m.Request[Any], client: object) -> object:
        daemon = self._daemon
        match request:
            case m.HoldBack():
                daemon.hold_back(client, request.seconds)
            case m.UseProfile():
                daemon.choose_profile(request.name)
            case m.SaveProfile():
                save_profile(request.name, request.text)
                return self._apply_edit(request.name)
            case m.BuildProfile():
                inputs = self._inputs(request.inputs) if request.inputs else {}
                heard = {
                    n: each.layout for n, each in dict(daemon.play.engine.decoding.streams).items()
                }
                built = fitting.build(daemon.setup, request, inputs, heard)
                if request.save:
                    self._apply_edit(built.name)
                return built
            case m.Assign():
                fitting.choose_movements(daemon.setup, request.profile, request.movements)
                daemon.reassign()
                return fitting.assignments(daemon.setup, request.profile)
            case m.DeleteProfile():
                self._delete_profile(request.name)
            case m.ChangeSettings():
                return self._change_settings(request.changes)
            case m.Reload():
                daemon.use_settings(read_settings(settings_path()))
                daemon.problems["settings"] = None
                daemon.use_profile(daemon.profile_name)
            case m.DetectSensor():
                return self._detect(request.source)
            case m.Calibrate():
                return self._calibrate(request, client)
            case m.CancelCalibration():
                daemon.stop_calibrating("The calibration was cancelled; the old one is kept.")
            case m.GetFits():
                file = self._file(request.player)
                history = [m.Past(key, _fits(past)) for key, past in file.history()]
                return m.Fits(_fits(file.load()[0]), history)
            case m.RestoreFits():
                daemon.save_learned()
                self._file(request.player).restore(request.key)
                daemon.use_settings(daemon.setup.settings)
            case m.Tune():
                daemon.tune(request.input, request.thresholds)
            case m.ChangeMenuOptions():
                self.assistant.remember()  # the player may have changed since its last round
                self.assistant.memory.change(request.changes)
                self.assistant.remember()
                return self.assistant.memory.options
            case m.GetSpeeds():
                self.assistant.remember()
                own, pace = daemon.play.engine.speeds, daemon.play.engine.pace
                return m.PlayerSpeeds(own.scan_seconds, own.late_seconds, pace, bool(own.pace))
            case m.SettleTrial():
                self.assistant.trial.keep() if request.keep else self.assistant.undo()
        return None

    def _apply_edit(self, name: str) -> m.Done:
        try:
            if name == self._daemon.profile_name:
                self._daemon.use_profile(name)
        except UserError as error:
            return m.Done(error.problem.amid("The change is saved, but not in use. "))
        return m.Done()

    def _delete_profile(self, name: str) -> None:
        if name in (self._daemon.profile_name, self._daemon.chosen_profile):
            raise UserError(f'The profile "{name}" is in use; change to another one first.')
        delete_profile(name)

    def _change_settings(self, changes: dict[str, Any]) -> Settings:
        daemon = self._daemon
        settings = settings_from(plain(daemon.setup.settings) | changes, "The change")
        if settings.monitor.enabled and not settings.monitor.token:
            monitor = msgspec.structs.replace(settings.monitor, token=secrets.token_urlsafe(18))
            settings = msgspec.structs.replace(settings, monitor=monitor)
        overrides = daemon.overrides
        if "sensors" in changes:
            for source in settings.sensors.values():
                family_of(source)
            overrides = replace(overrides, sensors=None)
        if "profile" in changes:
            daemon.choose_profile(settings.profile)
        daemon.use_settings(settings, overrides)
        daemon.save_settings()
        return settings

    def _detect(self, source: Source) -> m.Detected:
        """A port that the daemon itself is reading is let go meanwhile."""
        from myopad.sensors.detect import detect

        daemon, sources = self._daemon, self._daemon.setup.sources
        daemon.connect({name: s for name, s in sources.items() if _place(s) != _place(source)})
        try:
            found = detect(source)
        finally:
            daemon.connect(sources)
        return m.Detected(found.source, found.label, found.layout, found.advice)

    def _calibrate(self, request: m.Calibrate, client: object) -> Progress:
        inputs, start = self._inputs(request.inputs), self._daemon.setup.calibrations
        if request.start:
            fits = {name: fit.inside() for name, fit in request.start.items()}
            start = Calibrations((Calibration(inputs=fits),))
        earlier = start.require(inputs) if request.refresh else None
        return self._daemon.calibrate(inputs, earlier, request.pace, client).prompter.progress()

    def _inputs(self, tables: dict[str, dict[str, Any]] | None) -> dict[str, Scheme]:
        try:
            inputs = {name: scheme_from(table) for name, table in (tables or {}).items()}
        except msgspec.ValidationError as error:
            raise UserError(f"An input is wrong ({error}); write it as in a profile.") from None
        return inputs or dict(self._daemon.play.engine.profile.inputs)

    def _file(self, player: int) -> CalibrationFile:
        files = self._daemon.setup.files
        return files[min(player, len(files)) - 1]


def _fits(calibration: Calibration) -> dict[str, m.InputFit]:
    return to_wire(calibration.inputs, dict[str, m.InputFit])


def _place(source: Source) -> str:
    return (source.address or source.source).partition("@")[0]

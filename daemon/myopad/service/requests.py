"""What the daemon does for each request."""

from typing import Any, TypeVar

import msgspec

from myopad.calibration.needs import Calibrations
from myopad.calibration.prompter import Progress
from myopad.calibration.store import CalibrationFile
from myopad.calibration.stored import Calibration, plain, scheme_from
from myopad.decoders.base import Scheme
from myopad.engine import commands
from myopad.errors import UserError
from myopad.games.installed import installed_games
from myopad.menu.commands import Lock, OpenMenu, Resume
from myopad.players import roster
from myopad.profiles.card import card_of
from myopad.sensors.base import Source
from myopad.sensors.search import search
from myopad.service import console, controllers, movements, players, reports
from myopad.service.access.assistant import Assistant
from myopad.service.access.glance import glance
from myopad.service.access.requests import on_trial
from myopad.service.breaks import Breaks
from myopad.service.control import messages as m
from myopad.service.control.wire import to_wire
from myopad.service.daemon import Daemon
from myopad.service.games import fitting
from myopad.service.settings import SettingsRequests
from myopad.storage import unsaved

R = TypeVar("R")


class Requests:
    def __init__(self, daemon: Daemon) -> None:
        self._daemon = daemon
        self.assistant, self.breaks = Assistant(daemon), Breaks(daemon)
        self._settings = SettingsRequests(daemon, self.assistant)

    def ask(self, request: m.Request[R]) -> R:
        """For a command that runs a daemon of its own, in its own process."""
        return to_wire(self.handle(request, self), m.reply_type(request))

    def client_left(self, client: object) -> None:
        self.assistant.attendance.note(client, None)
        self._settings.players.client_left(client)
        with self._daemon.lock:
            self._daemon.client_left(client)

    def depends_on(self, client: object) -> bool:
        parts = self._daemon, self.assistant.attendance, self._settings.players
        return any(part.depends_on(client) for part in parts)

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
            case m.LookAtControllers():
                return reports.taken(daemon.play, request.since, request.until)
            case m.GetControllers():
                return controllers.view(daemon.setup.settings.player, daemon.play)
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
                return installed_games(daemon.setup.library)
            case m.ListLayouts():
                return fitting.layout_entries()
            case m.GetCard(profile=str(name)):
                return fitting.card(daemon.setup, name)
            case m.GetCard():
                return card_of(daemon.play.engine.profile, daemon.setup.legends)
            case m.GetAssignments():
                return fitting.assignments(daemon.setup, request.profile)
            case m.ReadProfile():
                return daemon.setup.library.text(request.name)
            case m.GetEarlier():
                return daemon.setup.library.earlier(request.name)
            case m.GetPlayers():
                return self._settings.players.ask(request)
            case m.ListPlayers():
                return sorted({daemon.setup.settings.player, *roster.names()})
            case m.ListSensors():
                return console.without_console(search(), daemon.setup.output).candidates
            case m.FindSensors():
                return console.without_console(search(), daemon.setup.output)
            case m.GetOutput():
                return daemon.setup.output
            case m.ListFreePorts():
                return console.free_ports(daemon.setup.sources.values())
            case m.Pause() | m.Resume():
                daemon.play.obey(Lock() if isinstance(request, m.Pause) else Resume())
                self.breaks.store()
            case m.Perform():
                daemon.play.perform(request.cue, request.effort)
            case m.Stop():
                daemon.play.ended.set()
            case _:
                with daemon.lock, unsaved.retrying():
                    if self._settings.concern_the_player(request):
                        self.assistant.undo()  # what was on trial is the last player's
                    with on_trial(self.assistant.trial, request, not daemon.setup.simulated):
                        reply = self._change(request, client)
                    self.assistant.attendance.apply()
                return m.Done() if reply is None else reply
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
                daemon.setup.library.save(request.name, request.text)
                return self._apply_edit(request.name)
            case m.BuildProfile():
                inputs = self._inputs(request.inputs) if request.inputs else {}
                built = fitting.build(daemon.setup, request, inputs, daemon.play.layouts())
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
                return self._settings.change(request.changes)
            case m.Reload():
                self._settings.reload()
            case m.BackUpPlayer():
                daemon.save_learned()
                return self._settings.players.ask(request)
            case _ if isinstance(request, players.CHANGES):
                return self._settings.change_players(request, client)
            case m.UseController() | m.ChooseControls():
                return self._change_controllers(request)
            case m.DetectSensor():
                return self._detect(request.source)
            case m.Calibrate():
                return self._calibrate(request, client)
            case m.CancelCalibration():
                daemon.stop_calibrating("The calibration was cancelled; the old one is kept.")
            case m.GetFits():
                file = self._file(request.player)
                history = [m.Past(key, _fits(past)) for key, past in file.history()]
                return m.Fits(_fits(file.load().value), history)
            case m.RestoreFits():
                daemon.save_learned()
                self._file(request.player).restore(request.key)
                daemon.use_settings(daemon.setup.settings)
            case m.GetOwnMovements():
                return movements.listed(self._file(request.player).load().value)
            case m.RenameMovement() | m.DropMovement():
                return self._change_movement(request)
            case m.GetDoubts():
                return daemon.doubts.why if daemon.doubts else {}
            case m.SettleDoubts():
                daemon.settle_doubts(request.keep)
            case m.Tune():
                daemon.tune(request.input, request.thresholds)
            case m.GetSteadying():
                return reports.steadying(daemon)
            case m.Untune():
                daemon.tune(request.input, None)
            case m.ChangeMenuOptions():
                self.assistant.remember()  # the player may have changed since its last round
                self.assistant.memory.change(request.changes)
                self.assistant.remember()
                return self.assistant.memory.options
            case m.GetSpeeds():
                self.assistant.remember()
                own, pace = daemon.play.engine.speeds[0], daemon.play.engine.pace
                return m.PlayerSpeeds(own.scan_seconds, own.late_seconds, pace, bool(own.pace))
            case m.SettleTrial():
                self.assistant.trial.keep() if request.keep else self.assistant.undo()
        return None

    def _change_controllers(self, request: controllers.Change) -> m.Controllers:
        daemon, trial = self._daemon, self.assistant.trial
        player, own = daemon.setup.settings.player, daemon.play.engine.others.inputs.keys()
        giving_up = isinstance(request, m.UseController) and request.use != "player"
        if giving_up and trial.by_scanning and own and trial.reach() <= own:
            raise UserError("That could leave the player with no controls; ask someone to do it.")
        controllers.change(player, request, daemon.play)
        if isinstance(request, m.UseController) or request.can is not None:
            daemon.use_settings(daemon.setup.settings)
        return controllers.view(player, daemon.play)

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
        self._daemon.setup.library.delete(name)

    def _detect(self, source: Source) -> m.Detected:
        """A port that the daemon itself is reading is let go meanwhile."""
        from myopad.sensors.detect import detect

        daemon, sources = self._daemon, self._daemon.setup.sources
        console.keep_apart(daemon.setup.output, [source])
        daemon.connect({name: s for name, s in sources.items() if s.place != source.place})
        try:
            found = detect(source)
        finally:
            daemon.connect(sources)
        return m.Detected(found.source, found.label, found.layout, found.advice)

    def _calibrate(self, request: m.Calibrate, client: object) -> Progress:
        fits = {name: fit.inside() for name, fit in (request.start or {}).items()}
        start = Calibrations((Calibration.of(fits),)) if fits else None
        calibrating = self._daemon.calibrate(
            self._inputs(request.inputs), request.refresh, request.pace, client, start
        )
        return calibrating.prompter.progress()

    def _change_movement(self, request: m.RenameMovement | m.DropMovement) -> m.Done:
        daemon, file = self._daemon, self._file(request.player)
        troubled = daemon.play.engine.decoding.problems()
        daemon.save_learned()
        if isinstance(request, m.RenameMovement):
            file.rename(request.name, request.to)
        else:
            file.drop(request.name)
        daemon.use_settings(daemon.setup.settings)
        problems = daemon.play.engine.decoding.problems()
        return m.Done(next((why for name, why in problems.items() if name not in troubled), None))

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
    """Protocol 1 has only the numbers that are in use."""
    inputs = calibration.inputs.items()
    fits = {n: msgspec.structs.replace(f, fit=f.fit | plain(f.in_use())) for n, f in inputs}
    return to_wire(fits, dict[str, m.InputFit])

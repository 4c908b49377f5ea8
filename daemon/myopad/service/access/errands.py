"""Carries out what is picked in the menu, on its own thread, as most of it touches the disk."""

import importlib.util
import logging
import os
import sys
import threading
from collections.abc import Callable
from typing import Any, cast

from myopad.bindings.notices import Notice
from myopad.decoders.base import HIGHEST_THRESHOLD, LOWEST_THRESHOLD, clamp
from myopad.errors import UserError
from myopad.menu.highlight import Command
from myopad.menu.machine import QuickMenu
from myopad.profiles.document import Document
from myopad.profiles.library import (
    delete_profile,
    is_saved,
    name_of,
    profile_path,
    read_profile_text,
    save_profile,
)
from myopad.service import reports
from myopad.service.access.announcer import Announcer
from myopad.service.access.attendance import Attendance
from myopad.service.access.options import Memory, MenuOptions
from myopad.service.access.trial import Trial
from myopad.service.control import messages as m
from myopad.service.daemon import Daemon
from myopad.system.launch import start_apart, windowless

log = logging.getLogger(__name__)

TICK, CUE_TICK = 1.0, 0.05
LIGHTER = 0.8


class Errands:
    def __init__(self, daemon: Daemon) -> None:
        self.trial, self.attendance = Trial(daemon), Attendance()
        self.memory = Memory()
        self.announcer = Announcer(self.memory, self.attendance)
        self._daemon, self._play = daemon, daemon.play
        self._wake = threading.Event()
        self._outcome = daemon.outcome
        self.refreshing = False
        self._was_playing = False  # until then, a fault is only a set-up that is not finished
        daemon.listeners.append(self._on_notice)

    def start(self) -> None:
        self.trial.undo_leftover()
        self._play.engine.offers_refresh = True
        self._look_round()
        threading.Thread(target=self._run, name="errands", daemon=True).start()

    def close(self) -> None:
        self._wake.set()
        self.announcer.close()

    def change_options(self, changes: dict[str, Any]) -> MenuOptions:
        self.memory.change_options(changes)
        self._keep_memory()
        return self.memory.options

    def apply_attendance(self) -> None:
        """A window in front gets no keys, and one that scans gets the efforts themselves."""
        with self._play.lock:
            present = self.attendance.present
            self._play.shield_window(any(each.focused for each in present))
            engine = self._play.engine
            engine.menu.deaf = bool(self._daemon.calibrating) or self.trial.impostor
            lent = any(each.scanning for each in present) and not self._daemon.setup.simulated
            if lent != engine.menu.lent:
                self._play.change(lambda engine: engine.lend(lent))

    def undo(self) -> None:
        if before := self.trial.before:
            self.trial.undo()
            self.announcer.tell(f"Undid {before.what}.")

    def _run(self) -> None:
        while not self._play.ended.is_set():
            self._wake.wait(CUE_TICK if self.refreshing else TICK)
            self._wake.clear()
            try:
                self.apply_attendance()
                with self._daemon.lock:
                    if not self._play.ended.is_set():
                        self._look_round()
            except Exception:
                log.exception("An errand of the menu failed")

    def _look_round(self) -> None:
        self._follow_calibration()
        while self._play.engine.errands:
            try:
                self._obey(self._play.engine.errands.popleft())
            except UserError as error:
                self.announcer.tell(error.problem)
                self._work(lambda menu: menu.open(self._play.engine.now))
        if (trial := self.trial.view) and not trial.seconds_left:
            self.undo()
            if self._play.engine.menu.is_open:
                self._work(lambda menu: menu.open(self._play.engine.now))
        self._keep_memory()
        self._announce()

    def _obey(self, command: Command) -> None:
        daemon, trial = self._daemon, self.trial
        match command.verb, command.words:
            case "opened", _:
                self.list_profiles()
            case (("keep" | "gestured"), _):
                trial.confirm_by_muscle()
            case "held", _ if not trial.recalibrated:
                trial.confirm_by_muscle()
            case "undo", _:
                self.undo()
            case "profile", (name,):
                with trial.of("the change of profile", ["profile"], only_if_cut_off=True):
                    daemon.choose_profile(name)
                self._work(lambda menu: menu.commands.append(Command("resume")))
            case ("lighter" | "firmer") as way, (name,):
                self._tune(name, LIGHTER if way == "lighter" else 1 / LIGHTER)
            case "remap", (number, word):
                self._remap(int(number), word)
            case "refresh", _:
                self._refresh()
            case "window", _ if not any(each.role == "window" for each in self.attendance.present):
                _start_the_window()

    def _on_notice(self, notice: Notice) -> None:
        """On a sensor's thread, so nothing here may wait."""
        if notice.kind == "say":
            self.announcer.say(notice.detail)
        elif notice.kind == "window":
            self.attendance.order(cast(m.WindowOrder, notice.detail))
        elif notice.kind in ("errand", "trouble"):
            self._wake.set()

    def _work(self, action: Callable[[QuickMenu], None]) -> None:
        self._play.change(lambda engine: engine.work_menu(action))

    def list_profiles(self) -> None:
        daemon, recent = self._daemon, self.memory.recent
        entries = reports.profile_entries(daemon.setup)
        entries.sort(key=lambda e: recent.index(e.name) if e.name in recent else len(recent))
        self._play.engine.menu.pages.other_profiles = {
            entry.name: entry.title
            for entry in entries
            if not (entry.missing or entry.problem or entry.name == daemon.profile_name)
        }

    def _tune(self, name: str, factor: float) -> None:
        with self._play.lock:
            decoders = {each.name: each.decoder for each in self._play.engine.inputs}
            meter = decoder.meter() if (decoder := decoders.get(name)) else None
        if not (meter and "press" in meter.thresholds):
            raise UserError("That movement is not working now; refresh the calibration.")
        press = clamp(meter.thresholds["press"] * factor, LOWEST_THRESHOLD, HIGHEST_THRESHOLD)
        with self.trial.of("the change of sensitivity", fits=True):
            self._daemon.tune(name, {"press": press})
        self.announcer.show(f"It now presses at {press:.0%} of your effort.")

    def _remap(self, number: int, word: str) -> None:
        """A profile that was given by its path is left as it is, and a copy is saved."""
        daemon = self._daemon
        name = name_of(profile_path(daemon.profile_name))
        document = Document(read_profile_text(daemon.profile_name))
        document.set(("bind", number, "to"), word)
        document.remove(("bind", number, "label"))
        renamed = name != daemon.profile_name
        with self.trial.of("the remapping", ["profile"] * renamed, profile=name):
            if renamed and is_saved(name):
                delete_profile(name)  # which only sets it aside
            save_profile(name, document.text)
            (daemon.choose_profile if renamed else daemon.use_profile)(name)

    def _refresh(self) -> None:
        daemon, engine = self._daemon, self._play.engine
        inputs = dict(engine.profile.inputs)
        earlier = daemon.setup.calibrations.require(inputs)
        with self.trial.of("the refresh", fits=True):
            daemon.calibrate(inputs, earlier, engine.menu.pace, self)
        self.refreshing = engine.menu.deaf = True

    def _follow_calibration(self) -> None:
        """A real calibration shows that the muscle works. The menu's own must still be kept."""
        daemon, outcome = self._daemon, self._daemon.outcome
        if daemon.calibrating:
            self.trial.extend()
        if outcome is self._outcome or outcome is None:
            return
        self._outcome, refreshed, self.refreshing = outcome, self.refreshing, False
        self.apply_attendance()  # the menu was deaf, and must hear again before it scans
        engine = self._play.engine
        if refreshed and outcome.qualities:
            self._work(lambda menu: menu.open(engine.now, menu.pages.keep()))
        elif refreshed:
            self.trial.undo()
            self._work(lambda menu: menu.open(engine.now, menu.pages.refresh()))
            self.announcer.tell(outcome.problem or next(iter(outcome.refusals.values())))
        elif outcome.qualities and not self.trial.by_scanning:
            self.trial.confirm_by_muscle()

    def _keep_memory(self) -> None:
        daemon = self._daemon
        self.memory.follow(
            daemon.setup.settings.player, daemon.profile_name, self._play.engine.menu
        )
        daemon.problems["menu"] = self.memory.problem

    def _announce(self) -> None:
        daemon, prompt = self._daemon, None
        with self._play.lock:
            faults = reports.play_problems(daemon) if self._was_playing else []
            self._was_playing |= reports.activity(daemon) == "playing"
        if daemon.calibrating:
            prompt = daemon.calibrating.prompter.progress().step.prompt if self.refreshing else None
        elif (trial := self.trial.view) and not self._play.engine.menu.is_open:
            prompt = trial.advice
        self.announcer.follow(next(iter(faults), None), prompt)


def _start_the_window() -> None:
    if sys.platform == "linux" and not any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY"))):
        raise UserError("The window cannot be opened from here; someone must start myopad's icon.")
    if not importlib.util.find_spec("PySide6"):
        raise UserError("The window is not installed; `myopad tray` says how to add it.")
    start_apart(windowless("myopad", "tray", "--hidden"))

"""Carries out the menu's requests, as chores, since most of them touch the disk."""

import queue

from myopad.bindings.notices import Chime
from myopad.engine import commands as c
from myopad.engine.owners import Owner
from myopad.errors import UserError
from myopad.menu import commands as picks
from myopad.menu.pages import Pages
from myopad.service import reports
from myopad.service.access import changes
from myopad.service.access.announcer import Announcer
from myopad.service.access.attendance import Attendance
from myopad.service.access.options import Memory
from myopad.service.access.trial import Trial
from myopad.service.control.messages import Outcome
from myopad.service.daemon import Daemon


class Assistant:
    def __init__(self, daemon: Daemon) -> None:
        self.trial, self.attendance, self.memory = Trial(daemon), Attendance(daemon), Memory()
        self.announcer = Announcer(self.memory, self.attendance)
        self._daemon, self._play = daemon, daemon.play
        self.news = queue.SimpleQueue[c.Notice | Outcome]()
        self._was_playing = False  # until then, a fault is only a set-up that is not finished

    @property
    def refreshing(self) -> bool:
        return bool((calibrating := self._daemon.calibrating) and calibrating.client is self)

    def start(self) -> None:
        self._daemon.listeners.append(self._hear)
        self.trial.undo_leftover()
        self.remember()

    def undo(self) -> None:
        if before := self.trial.before:
            self.trial.undo()
            self.announcer.tell(f"Undid {before.what}.")

    def list_profiles(self) -> None:
        daemon, recent = self._daemon, self.memory.value.recent
        entries = reports.profile_entries(daemon.setup)
        entries.sort(key=lambda e: recent.index(e.name) if e.name in recent else len(recent))
        titles = {each.name: each.title for each in entries if not (each.missing or each.problem)}
        titles.pop(daemon.profile_name, None)
        self._play.obey(c.OfferProfiles(titles))

    def remember(self) -> None:
        """Keeps what was played, and gives the engine its player's speeds."""
        daemon = self._daemon
        self.memory.follow(daemon.setup.settings.player, daemon.profile_name)
        if self.memory.speeds != self._play.engine.speeds:
            self._play.obey(self.memory.speeds)
        daemon.problems["menu"] = self.memory.problem

    def _hear(self, notice: c.Notice | Outcome) -> None:
        """On a sensor's thread, so nothing here may wait."""
        if isinstance(notice, picks.Say):
            self.announcer.say(notice.words)
        elif isinstance(notice, picks.TellWindow):
            self.attendance.order(notice)
        elif notice not in (Chime.SCAN, Chime.LAYER, Chime.LET_GO):
            self.news.put(notice)

    def look_round(self, news: c.Notice | Outcome | None) -> None:
        """Under the daemon's lock, after each piece of news, and at every tick."""
        try:
            self._carry_out(news)
        except UserError as error:
            self.announcer.tell(error.problem)
            self._play.obey(c.ShowPage())
        if self._daemon.calibrating:
            self.trial.extend()
        if (trial := self.trial.view) and not trial.seconds_left:
            self.undo()
            self._play.obey(c.ShowPage())
        self.remember()
        self._announce()

    def _carry_out(self, news: c.Notice | Outcome | None) -> None:
        daemon, trial = self._daemon, self.trial
        match news:
            case picks.OpenMenu():
                self.list_profiles()
            case picks.Settle(keep):
                trial.keep_by_muscle() if keep else self.undo()
            case picks.ChooseProfile(name):
                with trial.of("the change of profile", ["profile"], only_if_cut_off=True):
                    daemon.choose_profile(name)
                self._play.obey(picks.Resume())
            case picks.Tune():
                self.announcer.show(changes.tune(daemon, trial, news))
            case picks.Remap():
                changes.remap(daemon, trial, news)
            case picks.Refresh():
                changes.refresh(daemon, trial, self)
            case picks.CallWindow() if all(e.role != "window" for e in self.attendance.present):
                changes.start_window()
            case Outcome() if daemon.calibrated_for is self and news.qualities:
                self._play.obey(c.ShowPage(Pages.keep))
            case Outcome() if daemon.calibrated_for is self:
                trial.undo()
                self._play.obey(c.ShowPage(Pages.refresh))
                self.announcer.tell(news.problem or next(iter(news.refusals.values())))
            case Outcome() if news.qualities and not trial.by_scanning:
                trial.keep_by_muscle()  # a carer's calibration shows that the muscle works

    def _announce(self) -> None:
        daemon, prompt = self._daemon, None
        with self._play.lock:
            faults = reports.play_problems(daemon) if self._was_playing else []
            self._was_playing |= reports.activity(daemon) == "playing"
        if daemon.calibrating:
            prompt = daemon.calibrating.prompter.progress().step.prompt if self.refreshing else None
        elif (trial := self.trial.view) and self._play.engine.owner is not Owner.MENU:
            prompt = trial.advice
        self.announcer.follow(next(iter(faults), None), prompt)

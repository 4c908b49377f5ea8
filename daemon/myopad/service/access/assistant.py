"""Carries out the menu's requests, as chores, since most of them touch the disk."""

import queue

from myopad.calibration.plans import cause_of
from myopad.engine import commands as c
from myopad.errors import UserError
from myopad.menu import commands as picks
from myopad.menu.pages import PLAY, Pages
from myopad.players.menu_options import Memory
from myopad.service import reports
from myopad.service.access import changes
from myopad.service.access.announcer import Announcer
from myopad.service.access.attendance import Attendance
from myopad.service.access.trial import Trial
from myopad.service.control.messages import Outcome
from myopad.service.daemon import Daemon
from myopad.storage import unsaved
from myopad.system.launch import start_tray


class Assistant:
    def __init__(self, daemon: Daemon) -> None:
        self.trial, self.attendance = Trial(daemon), Attendance(daemon)
        self.memory = Memory(daemon.setup.settings.player, daemon.setup.settings.second_player)
        self.announcer = Announcer(daemon, self.memory, self.attendance)
        self._daemon, self._play = daemon, daemon.play
        self.news = queue.SimpleQueue[c.Notice | Outcome]()

    @property
    def refreshing(self) -> bool:
        return bool((calibrating := self._daemon.calibrating) and calibrating.client is self)

    def start(self) -> None:
        self._daemon.listeners.append(self._hear)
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
        """Keeps what was played, and gives the engine its player's speeds and console's names."""
        daemon = self._daemon
        players = daemon.setup.settings.player, daemon.setup.settings.second_player
        if players != (self.memory.player, self.memory.second):
            self.memory.load(*players)
        with unsaved.retrying(quietly=True):
            self.memory.follow(daemon.profile_name)
        if self.memory.speeds != self._play.engine.speeds:
            self._play.obey(c.UseSpeeds(self.memory.speeds))
        if daemon.setup.legends != self._play.engine.menu.pages.legends:
            self._play.obey(c.UseLegends(daemon.setup.legends))
        daemon.problems["menu"] = self.memory.problem

    def _hear(self, notice: c.Notice | Outcome) -> None:
        """On a sensor's thread, so nothing here may wait."""
        if isinstance(notice, picks.Say):
            self.announcer.say(notice.words)
        elif isinstance(notice, picks.TellWindow):
            self.attendance.order(notice)
        else:
            self.news.put(notice)

    def look_round(self, news: c.Notice | Outcome | None) -> None:
        """Under the daemon's lock, after each piece of news, and at every tick."""
        try:
            with unsaved.retrying(quietly=True):  # the overlay shows what is not saved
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
        self.announcer.mention(list(reports.console_limits(self._daemon).by_device.values()))

    def _carry_out(self, news: c.Notice | Outcome | None) -> None:
        daemon, trial = self._daemon, self.trial
        match news:
            case picks.OpenMenu():
                self.list_profiles()
            case picks.Settle(keep):
                trial.keep(by_muscle=True) if keep else self.undo()
            case picks.ChooseProfile(name):
                with trial.of("the change of profile", "profile", if_cut_off=True):
                    daemon.choose_profile(name)
                self._play.obey(*PLAY)
            case picks.Tune():
                self.announcer.tell(changes.tune(daemon, trial, news), aloud=False)
            case picks.Remap():
                changes.remap(daemon, trial, news)
            case picks.Refresh():
                changes.refresh(daemon, trial, self)
            case picks.CallWindow() if all(e.role != "window" for e in self.attendance.present):
                start_tray()
            case Outcome() if daemon.calibrated_for is self and (doubts := daemon.doubts):
                with trial.of("the refresh", fits=True):  # only the new fit can hear the answer
                    daemon.settle_doubts(keep=True)
                self._play.obey(c.ShowPage(Pages.keep))
                cause = cause_of(next(iter(doubts.why.values())))
                self.announcer.tell(f"{cause}; keep the refresh only if that is expected.")
            case Outcome() if daemon.calibrated_for is self and news.qualities:
                self._play.obey(c.ShowPage(Pages.keep))
            case Outcome() if daemon.calibrated_for is self:
                trial.undo()
                self._play.obey(c.ShowPage(Pages.refresh))
                self.announcer.tell(news.problem or next(iter(news.refusals.values())))
            case Outcome() if news.qualities and not trial.by_scanning:
                trial.keep(by_muscle=True)  # a carer's calibration shows that the muscle works

"""Above every page: the offer of a refresh, and its question about a very different arm."""

from collections.abc import Callable
from functools import partial

from myopad.errors import Problem
from myopad.service.control import messages as m
from myopad_configurator.link import Link
from myopad_configurator.movements import Calibrate
from myopad_configurator.problem_words import named, wants_a_refresh
from myopad_configurator.widgets.basics import Card, Row, button, label


class RefreshOffer(Card):
    def __init__(self, link: Link, calibrate: Calibrate) -> None:
        self._words = label(style="fair")
        refresh = partial(calibrate, m.Calibrate(refresh=True))
        offer = button("Refresh now (15 s)", refresh, main=True, icon="refresh-cw")
        super().__init__("", self._words, Row(offer))
        self.hide()
        link.status_came.connect(self._show_status)

    def _show_status(self, status: m.Status | None) -> None:
        problems = status.problems if status and not status.calibrating else []
        if found := next(filter(wants_a_refresh, problems), None):
            problem = Problem.of(found)
            cause = named(problem.cause, [problem.subject])
            self._words.setText(f"{cause}. The electrodes may have moved.")
        self.setVisible(found is not None)


class DoubtQuestion(Card):
    def __init__(self, link: Link, settled: Callable[[m.Outcome], object]) -> None:
        super().__init__()
        self._link, self._settled = link, settled
        self._asked_at: object = None
        self.hide()
        link.status_came.connect(self._show_status)

    def _show_status(self, status: m.Status | None) -> None:
        """The refresh may have been started from the quick menu, or before the window opened."""
        now = status and (status.pid, status.player, status.outcome, bool(status.calibrating))
        if now != self._asked_at:
            self._asked_at = now
            self.hide()
            if status and status.outcome and status.outcome.refusals and not status.calibrating:
                self._link.ask(m.GetDoubts(), self._ask, refused=str)

    def _ask(self, doubts: dict[str, str]) -> None:
        causes = (named(Problem.of(why).cause, doubts) for why in doubts.values())
        whose = f"If the right person, {self._link.player}, wears it as they will play, keep it."
        self.fill(
            label("Keep this refresh?", "heading"),
            label(f"{next(causes, '').rstrip('.')}.", "fair"),
            label(f"{whose} If not, put that right, and refresh again."),
            Row(
                button("Keep the refresh", partial(self._settle, True), main=True),
                button("Keep the old calibration", partial(self._settle, False)),
            ),
        )
        self.setVisible(bool(doubts))

    def _settle(self, keep: bool) -> None:
        def tell(status: m.Status) -> None:
            if status.outcome:
                self._settled(status.outcome if keep else m.Outcome(status.outcome.number))

        self.hide()
        self._link.ask(m.SettleDoubts(keep))
        self._link.ask(m.GetStatus(), tell)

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
        idle = status and not status.calibrating
        problems = map(Problem.of, filter(wants_a_refresh, status.problems if status else ()))
        found = next((each for each in problems if status and each.subject in status.inputs), None)
        if found:
            self._words.setText(f"{named(found.cause, [found.subject])}.")
        self.setVisible(bool(idle and found))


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
        cause = named(next(iter(doubts.values()), "").partition("; ")[0], doubts)
        check = f"Check that it is {self._link.player} who wears the sensor, and that it sits well."
        self.fill(
            label("Keep this refresh?", "heading"),
            label(f"{cause.rstrip('.')}.", "fair"),
            label(f"{check} If so, keep the refresh."),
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

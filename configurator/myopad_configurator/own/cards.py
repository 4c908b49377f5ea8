"""One of the player's own movements: how well it is told apart, and its live meter."""

from collections.abc import Callable, Mapping
from functools import partial

from myopad.service.control import messages as m
from myopad_configurator.own.words import title_of, worded
from myopad_configurator.widgets.basics import Card, Row, button, label
from myopad_configurator.widgets.meter import FULL, Bar
from myopad_configurator.widgets.verdict import VERDICTS, WORTH_SAYING


class MovementCard(Card):
    def __init__(
        self,
        name: str,
        known: Mapping[str, m.OwnMovement],
        problem: str | None,
        actions: Mapping[str, Callable[[str], object]],
    ) -> None:
        title, quality = title_of(name), known[name].quality
        super().__init__(title)
        self.box.setSpacing(5)
        self._name, self.bar = name, Bar(title, None)
        self.add(label("It presses nothing.", "faint") if known[name].ignored else self.bar)
        verdict = VERDICTS[quality.verdict]
        if quality.verdict != "good":
            verdict += f". {worded(quality.summary, known)}"
        self.add(label(verdict, quality.verdict))
        for other, each in known.items():
            taken = each.quality.confusion.get(other, {}).get(name, 0)
            if other != name and taken >= WORTH_SAYING:
                self.add(label(f"{title_of(other)} is sometimes taken for it.", "faint"))
        if problem:
            self.add(label(worded(problem, known), "poor"))
        buttons = (button(v, partial(do, name), name=f"{v} {title}") for v, do in actions.items())
        self.add(Row(*buttons))

    def show_view(self, view: m.View) -> None:
        level = view.meters[self._name].level if self._name in view.meters else 0
        self.bar.show_meter(m.Meter(FULL * level), bool(view.intents.get(self._name)))

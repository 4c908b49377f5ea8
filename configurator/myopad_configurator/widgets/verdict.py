"""How well one input was calibrated, and what to do about it."""

from typing import Any

from PySide6.QtCore import QRectF
from PySide6.QtWidgets import QWidget

from myopad.profiles.words import movement_name
from myopad.service.control.messages import Quality
from myopad_configurator.movements import MOVEMENTS, site_of
from myopad_configurator.pictures.body import illustrated
from myopad_configurator.problem_words import for_carer, named
from myopad_configurator.theme import colours
from myopad_configurator.widgets.basics import Card, Column, Fold, label
from myopad_configurator.widgets.drawing import Drawing, Pen

VERDICTS = {"good": "✓ Good", "fair": "△ Fair", "poor": "! Poor"}
WORTH_SAYING = 0.05


class SynergyBars(Drawing):
    def __init__(self, synergies: dict[str, list[float]]) -> None:
        super().__init__(
            "How much each electrode counts in each movement", 50 * len(synergies), 42, 6
        )
        self._synergies = synergies

    def draw(self, pen: Pen) -> None:
        for n, (cue, weights) in enumerate(self._synergies.items()):
            width = 42 / len(weights)
            for channel, weight in enumerate(weights):
                height = max(0.6, 30 * weight)
                area = QRectF(50 * n + 4 + channel * width, 32 - height, 0.8 * width, height)
                pen.box(area, colours.accent, radius=0.5)
            pen.text(50 * n + 25, 37.5, _said(cue), colours.text, 6)


def _said(cue: str) -> str:
    return cue.replace("_", " ").replace("+", " with a ")


def verdict_card(
    name: str,
    table: dict[str, Any] | None,
    quality: Quality | None,
    problem: str | None,
    *more: QWidget,
) -> Card:
    """`table` is the movement's, as an input of a profile."""
    card = Column(label(movement_name(name), "heading"))
    if problem or not quality:
        card.add(
            label(for_carer(problem or "") or "Not calibrated yet.", "poor" if problem else "faint")
        )
    if quality:
        card.add(
            label(
                f"{VERDICTS[quality.verdict]}. {named(quality.summary, MOVEMENTS)}", quality.verdict
            )
        )
        confused = [
            f"{_said(asked).capitalize()} is taken for {_said(heard)} {share:.0%} of the time."
            for asked, shares in quality.confusion.items()
            for heard, share in shares.items()
            if heard != asked and share >= WORTH_SAYING
        ]
        repeats = (
            [f"The tries differed by {quality.spread:.0%}."] if quality.spread is not None else []
        )
        read = [f"Read from: {', '.join(quality.channels)}."] if quality.channels else []
        card.add(*(label(named(line, MOVEMENTS)) for line in quality.advice))
        card.add(*(label(line, "faint") for line in confused + repeats + read))
        if quality.synergies:
            card.add(Fold("Which electrodes count", SynergyBars(quality.synergies)))
    card.add(*more)
    return Card("", illustrated(site_of(name, table) if table else "", card))

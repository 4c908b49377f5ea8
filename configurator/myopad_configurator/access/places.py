"""How a control is known again once its page has been rebuilt."""

from collections.abc import Iterable
from itertools import chain
from typing import NamedTuple

from PySide6.QtWidgets import QWidget


class Place(NamedTuple):
    window: QWidget
    name: str
    rank: int
    namesakes: int  # when one "Remove" of three has gone, neither of the others stands in for it


def places_of(cards: Iterable[list[QWidget]]) -> dict[Place, QWidget]:
    named: dict[str, list[QWidget]] = {}
    for control in chain.from_iterable(cards):
        named.setdefault(control.accessibleName(), []).append(control)
    return {
        Place(control.window(), name, rank, len(namesakes)): control
        for name, namesakes in named.items()
        for rank, control in enumerate(namesakes)
    }

"""What is asked about a movement. One click answers each, so that nobody has to type."""

from collections.abc import Callable, Collection
from functools import partial

from PySide6.QtWidgets import QWidget

from myopad_configurator.own.words import NAMES, TO_IGNORE
from myopad_configurator.widgets.basics import Row, button, field, label, text_field
from myopad_configurator.widgets.tiles import Grid, Tile

Answer = Callable[[str], object]


def name_question(taken: Collection[str], ignored: bool, named: Answer) -> list[QWidget]:
    """`taken` are the titles of the player's movements."""
    free = (each for each in (TO_IGNORE if ignored else NAMES) if each not in taken)
    typed = text_field("Name of the movement", "", lambda text: text.strip() and named(text))
    typed.setPlaceholderText("Or type a name")
    chips = (button(each, partial(named, each), name=f"Call it {each}") for each in free)
    return [field("What would you like to call it?", Row(*chips, typed))]


def ignore_question(chosen: Answer) -> list[QWidget]:
    kinds = TO_IGNORE | {"Something else": "ellipsis"}
    return [
        label("What should press nothing?", "heading"),
        label("The player acts it out twice. After that, myopad lets it pass.", "faint"),
        Grid(*(Tile(kind, "", icon, partial(chosen, kind)) for kind, icon in kinds.items())),
    ]

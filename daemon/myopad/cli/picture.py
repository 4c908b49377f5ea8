"""A pad and the signals behind it, drawn in text."""

import math
from collections.abc import Mapping, Sequence

from rich.console import Group, RenderableType
from rich.panel import Panel
from rich.table import Table
from rich.text import Text

STICK_COLUMNS, STICK_ROWS = 8, 3  # each side of the centre
BAR_WIDTH = 14


def pad_picture(held: Mapping[str, float], levels: Sequence[float], caption: str) -> RenderableType:
    """`levels` run from 0 to 1, one for each channel."""
    x, y = held.get("pad.left_x", 0.0), held.get("pad.left_y", 0.0)
    row = Table.grid(padding=(0, 2))
    row.add_row(
        Panel(_bars(levels), title="muscles"),
        Panel(_stick(x, y), title="left stick"),
        Panel(_buttons(held), title="buttons"),
    )
    return Group(Text(caption, "bold"), row)


def _bars(levels: Sequence[float]) -> Text:
    filled = [min(BAR_WIDTH, math.ceil(level * BAR_WIDTH)) for level in levels]
    return Text("\n").join(
        Text.assemble(f"{number} ", ("#" * size, "cyan"), " " * (BAR_WIDTH - size))
        for number, size in enumerate(filled, 1)
    )


def _stick(x: float, y: float) -> Text:
    tip = (round(x * STICK_COLUMNS), round(y * STICK_ROWS))
    picture = Text()
    for row in range(STICK_ROWS, -STICK_ROWS - 1, -1):
        for column in range(-STICK_COLUMNS, STICK_COLUMNS + 1):
            if (column, row) == tip:
                picture.append("O", "bold green")
            else:
                picture.append("." if row == 0 or column == 0 else " ", "dim")
        picture.append("\n")
    return picture.append(f"x {x:+.2f}   y {y:+.2f}")


def _buttons(held: Mapping[str, float]) -> Text:
    def button(name: str) -> tuple[str, str]:
        if held.get(f"pad.{name}"):
            return f"[{name.upper()}]", "bold black on green"
        return f" {name} ", "dim"

    return Text.assemble(
        "\n    ",
        button("y"),
        "\n\n",
        button("x"),
        "     ",
        button("b"),
        "\n\n    ",
        button("a"),
        "\n\n",
    )

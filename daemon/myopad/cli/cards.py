"""Printing tables, and a profile's card."""

import re
from collections.abc import Iterable

from rich.console import Console
from rich.table import Table
from rich.text import Text

from myopad.cli.in_force import output_in_force
from myopad.outputs.consoles import legends_of
from myopad.profiles.words import control_name
from myopad.service.control.parts import Card


def print_table(heads: Iterable[str], rows: Iterable[Iterable[str | Text]]) -> None:
    table = Table(*heads, box=None, pad_edge=False)
    table.columns[0].no_wrap = True
    for row in rows:
        table.add_row(*(Text(_harmless(cell)) if isinstance(cell, str) else cell for cell in row))
    console = Console()
    console.width = console.width if console.is_terminal else 240  # a line each, for scripts
    console.print(table)


def print_card(card: Card) -> None:
    legends = legends_of(output_in_force())
    rows = [
        (
            f"{row.do} (in {row.layer})" if row.layer else row.do,
            row.get,
            ", ".join(control_name(word, legends) for word in row.to),
        )
        for row in card.rows
    ]
    print_table(("Do this", "Get that", "Through"), rows)
    if card.shortfall:
        print(_harmless(card.shortfall))


def _harmless(text: str) -> str:
    """A shared file's words must not be able to command the terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text)

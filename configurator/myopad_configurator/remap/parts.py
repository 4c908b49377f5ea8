"""The editors for the rest of a profile: its name, its timing, its movements, and its text."""

from collections.abc import Callable
from functools import partial

from msgspec import to_builtins
from PySide6.QtGui import QTextCursor
from PySide6.QtWidgets import QPlainTextEdit, QWidget

from myopad.api.tray.profiles import SCHEMES, STICKS, Control, Place, Target, plain_key
from myopad.profiles.schema import PLAYERS, Pause, Profile, Timing
from myopad.profiles.words import movement_name
from myopad.service.control import messages as m
from myopad_configurator.controllers.pressing import OF_A_PAD
from myopad_configurator.movements import MOVEMENTS, OWN, is_own
from myopad_configurator.remap.draft import Draft
from myopad_configurator.remap.forms import form
from myopad_configurator.theme import em
from myopad_configurator.widgets.basics import Choice, Row, button, field, text_field
from myopad_configurator.words import own_label

MENU: Place = ("menu",)
TEXT: Place = ("text",)
NEW_INPUT: Place = ("new input",)


def outline(draft: Draft) -> dict[Place, str]:
    """Every part but the bindings, with its title."""
    if not draft.is_toml:
        return {TEXT: "The file's text"}
    inputs = tables if isinstance(tables := draft.get(("inputs",)), dict) else {}
    return {
        (): "Name, games and sounds",
        ("timing",): "Timing",
        ("pause",): "Hands-free pause",
        MENU: "Quick menu",
        **{("inputs", name): f"{draft.effort([name])}: options" for name in map(plain_key, inputs)},
        NEW_INPUT: "A new movement",
        TEXT: "The file's text",
    }


def part_rows(
    draft: Draft, place: Place, calibrate: Callable[[m.Calibrate], None]
) -> list[QWidget]:
    match place:
        case ("inputs", str(name)):
            return _input(draft, name, calibrate)
        case ("timing",) | ("pause",):
            return [*form(draft, place, Timing if place == ("timing",) else Pause).values()]
        case ("new input",):
            return _new_input(draft)
        case ("text",):
            return _text(draft)
    return [
        *form(
            draft,
            (),
            Profile,
            {"format", "timing", "pause", "menu", "inputs", "bind", "layout", "unreached"},
        ).values()
    ]


def _input(draft: Draft, name: str, calibrate: Callable[[m.Calibrate], None]) -> list[QWidget]:
    place = ("inputs", name)
    tag = str(draft.get((*place, "decoder"))).lower()
    kinds = {
        key: (kind.__doc__ or key).partition("\n")[0].rstrip(".") for key, kind in SCHEMES.items()
    }
    players = {n: f"Player {n}" for n in range(1, PLAYERS + 1)}
    whose = (*place, "player")
    rows: list[QWidget] = [
        field(
            "What it is",
            Choice("What it is", lambda key: draft.set(place, {"decoder": key}, True), kinds, tag),
        ),
        field(
            "Whose it is",
            Choice("Whose it is", partial(draft.set, whose), players, draft.get(whose, 1)),
        ),
    ]
    remove = button("Remove this movement", partial(draft.remove, place))
    if tag == Control.tag():
        return [*rows, *_control(draft, place), Row(remove)]
    if tag in SCHEMES:
        rows += form(draft, place, SCHEMES[tag], {"decoder", "player"}).values()

    def calibrate_it() -> None:
        if scheme := draft.inputs().get(name):
            movement = draft.as_made(name)
            own = is_own(draft.calibrated.get(movement, {}))  # it may be serving as a muscle
            calibrate(m.Calibrate({movement: OWN if own else to_builtins(scheme)}))

    return [*rows, Row(button("Calibrate it", calibrate_it), remove)]


def _control(draft: Draft, place: Place) -> list[QWidget]:
    here = (*place, "control")
    word = str(draft.get(here, Control().control))
    words = [word, *(each.control for each in draft.controls.values()), *OF_A_PAD]
    which = Choice(
        "Which control",
        partial(draft.set, here, rebuild=True),
        {each: own_label(each) for each in words},
        word,
    )
    needless = set() if word in STICKS or Target(word).graded else {"dead_zone"}
    elsewhere = {"decoder", "player", "channels", "control"}
    return [
        field("Which control", which),
        *form(draft, place, Control, elsewhere, "", needless).values(),
    ]


def _new_input(draft: Draft) -> list[QWidget]:
    def add(name: str) -> None:
        if name and draft.get(("inputs", name)) is None:
            draft.set(("inputs", name), MOVEMENTS.get(name, MOVEMENTS["arm"]).table, True)

    usual = Row(*(button(movement_name(name), partial(add, name)) for name in MOVEMENTS))
    other = text_field(
        "Name of the movement", "", lambda text: add(plain_key(text).replace(" ", "_"))
    )
    rows: list[QWidget] = [usual, field("Or a name of your own", other)]
    if spare := {n: movement_name(n) for n in draft.controls if draft.get(("inputs", n)) is None}:
        title = "Or a control of the player's controller"
        control = Choice(title, lambda n: draft.edit(lambda d: draft.bring_in(d, [n])), spare)
        rows.append(field(title, control))
    return rows


def _text(draft: Draft) -> list[QWidget]:
    text = QPlainTextEdit(draft.document.text)
    text.setAccessibleName("The profile's text")
    text.setTabChangesFocus(True)
    text.setMinimumHeight(14 * em())
    actions = [button("Apply the text", lambda: draft.rewrite(text.toPlainText()), main=True)]
    if draft.mistake and not draft.is_toml:
        line = draft.mistake.line
        text.setTextCursor(QTextCursor(text.document().findBlockByNumber(line - 1)))
        actions.append(
            button(f"Set line {line} aside", partial(draft.edit, lambda d: d.comment_out(line)))
        )
    return [text, Row(*actions)]

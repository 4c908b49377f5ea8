"""Finding and reading layouts. A saved one hides a shipped one of the same name."""

from pathlib import Path

from msgspec.structs import asdict, replace

from myopad.errors import UserError, suggest
from myopad.layouts.schema import FORMAT, MAX_ACTIONS, SIDES, Action, GameLayout
from myopad.outputs.controls import CONTROLS
from myopad.profiles.conform import conform, type_of
from myopad.profiles.mistakes import Mistake, Place, quoted
from myopad.profiles.parse import parse_toml, toml_files
from myopad.profiles.schema import MAX_BYTES
from myopad.profiles.targets import AXES
from myopad.storage.formats import check_format
from myopad.storage.text import read_text
from myopad.system import paths

# A layout can only press and push: it can neither change profile nor open a layer.
BUTTONS = [name for name in CONTROLS if name not in AXES]
PRESSABLE = [*BUTTONS, *(axis + sign for axis in AXES for sign in "+-")]
SHAPES = ({"left", "right"}, {"up", "down"}, set(SIDES))
TOP = ("layout",)


def layout_paths() -> dict[str, Path]:
    return shipped_layouts() | _layouts_in(paths.home() / "layouts")


def shipped_layouts() -> dict[str, Path]:
    return _layouts_in(paths.shipped("layouts"))


def _layouts_in(folder: Path) -> dict[str, Path]:
    return {path.stem.casefold(): path for path in toml_files(folder.rglob("[!.]*"))}


def load_layout(name_or_path: str) -> GameLayout:
    known = layout_paths()
    path = known.get(name_or_path.casefold(), Path(name_or_path))
    if path.name == name_or_path and path.suffix.lower() != ".toml":
        remedy = suggest(name_or_path, known)
        raise UserError(f"There is no layout {quoted(name_or_path)}; {remedy}")
    return parse_layout(read_text(path, 4 * MAX_BYTES), str(path))


def parse_layout(text: str, where: str) -> GameLayout:
    return parse_toml(text, where, lambda table: _layout(table, where), TOP)


def _layout(table: dict[str, object], where: str) -> GameLayout:
    check_format(table.get("format", FORMAT), FORMAT, where)
    layout: GameLayout = conform(table, type_of(GameLayout), TOP)
    for number, action in enumerate(layout.action):
        others = [other.name for other in layout.action if other is not action]
        _check(action, others, place := (*TOP, "action", number))
        if action.second:
            _check(replace(action, **asdict(action.second)), others, (*place, "second"))
    if sum(len(action.ways) or 1 for action in layout.action) > MAX_ACTIONS:
        sentence = f"There are over {MAX_ACTIONS} actions and directions; leave the rarest out."
        raise Mistake((*TOP, "action"), sentence)
    if layout.pause:
        _check_control(layout.pause, (*TOP, "pause"))
    return layout


def _check(action: Action, others: list[str], place: Place) -> None:
    name, sided = quoted(action.name), any(getattr(action, side) for side in SIDES)
    if action.name in others:
        raise Mistake(place, f"Two actions are called {name}; give each a name of its own.")
    if bool(action.to) == sided or (sided and set(action.ways) not in SHAPES):
        raise Mistake(
            place, f'{name} needs either "to", or "left" and "right", "up" and "down", or all four.'
        )
    if action.automatic and action.ways:
        raise Mistake((*place, "automatic"), f"{name} has directions, so it cannot be automatic.")
    for key, word in action.ways.items() or (("to", word) for word in action.to):
        _check_control(word, (*place, key))
    for key in ("together", "stops"):
        for other in getattr(action, key):
            if other not in others:
                remedy = suggest(other, others)
                raise Mistake((*place, key), f"There is no other action {quoted(other)}; {remedy}")


def _check_control(word: str, place: Place) -> None:
    if word not in PRESSABLE:
        raise Mistake(place, f"There is no control {quoted(word)}; {suggest(word, PRESSABLE)}")

"""A profile's file: what it is called, and how it is kept."""

import contextlib
from collections.abc import Iterable
from pathlib import Path

from msgspec import Struct, field

from myopad.errors import UserError
from myopad.profiles.parse import parse_profile, plain_text, toml_files
from myopad.profiles.schema import MAX_BYTES
from myopad.storage import unsaved
from myopad.storage.formats import Format, json_format
from myopad.storage.names import composed, file_name, name_from
from myopad.storage.store import Stored
from myopad.storage.text import read_text

SUFFIX = ".toml"
NAME_LINE = "# name: "  # opens a profile whose name is too long for its file to bear


def _checked(text: str, where: str) -> str:
    parse_profile(text, where)
    return text


# The limit is on the text, however it is encoded.
PROFILE = Format(_checked, lambda text, _: text, str, 4 * MAX_BYTES)


class Marks(Struct, frozen=True):
    """Some of the shared profiles. One that is saved anew is no longer among them."""

    format: int = 1
    files: dict[str, int] = field(default_factory=dict)  # when each was saved

    def has(self, path: Path) -> bool:
        return path.name in self.files and self.files[path.name] == _age(path)

    def with_files(self, paths: Iterable[Path]) -> "Marks":
        return Marks(files=self.files | {path.name: _age(path) for path in paths})


def marks_file(folder: Path, name: str = "hidden.json") -> Stored[Marks]:
    return Stored(folder / name, json_format(Marks, 1, 10_000_000))


def profile_file(path: Path) -> Stored[str]:
    return Stored(path, PROFILE)


def read_profile_file(path: Path) -> str:
    """Its text, valid or not."""
    change = unsaved.waiting().get(path)
    return str(change.value) if change else read_text(path, PROFILE.max_bytes)


def profiles_in(folder: Path) -> dict[str, Path]:
    waiting = [p for p in unsaved.waiting() if (p.parent, p.suffix) == (folder, SUFFIX)]
    return {key_of(name_of(path)): path for path in toml_files(folder.glob("[!.]*")) + waiting}


def name_of(path: Path) -> str:
    if "~" in path.stem:
        with contextlib.suppress(UserError):
            stated = plain_text(read_profile_file(path)).partition("\n")[0].removeprefix(NAME_LINE)
            if file_name(stated) == path.stem:
                return stated
    return name_from(path.stem)


def named(text: str, name: str, path: Path) -> str:
    stated = name_from(path.stem) == name or text.startswith(f"{NAME_LINE}{name}\n")
    return text if stated else f"{NAME_LINE}{name}\n{text}"


def key_of(name: str) -> str:
    return composed(composed(name).casefold())


def _age(path: Path) -> int:
    try:
        return path.stat().st_mtime_ns
    except OSError:
        return 0

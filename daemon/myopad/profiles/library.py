"""Finding, saving and deleting profiles. A saved profile hides a shipped one of the same name."""

import contextlib
from itertools import takewhile
from pathlib import Path

from myopad.errors import UserError, suggest
from myopad.layouts.building import written_out
from myopad.profiles.mistakes import quoted
from myopad.profiles.parse import parse_profile, plain_text, toml_files
from myopad.profiles.schema import MAX_BYTES, Profile
from myopad.profiles.wiring import PROFILE_NAME
from myopad.profiles.writing import profile_text
from myopad.storage.files import save
from myopad.storage.names import composed, file_name, name_from
from myopad.storage.text import read_text
from myopad.system import paths

SUFFIX = ".toml"
NAME_LINE = "# name: "  # opens a profile whose name is too long for its file to bear


def profile_names() -> list[str]:
    return [name_of(path) for _, path in sorted(library().items())]


def is_saved(name: str) -> bool:
    return _key(name) in _profiles_in(paths.saved_profiles())


def is_shipped(name: str) -> bool:
    return _key(name) in _profiles_in(paths.shipped("profiles"))


def profile_path(name_or_path: str) -> Path:
    known = library()
    if path := known.get(_key(name_or_path)):
        return path
    try:
        path = Path(name_or_path).expanduser()
        if path.is_file():
            return path
    except (OSError, RuntimeError):
        path = Path(name_or_path)
    if path.name != name_or_path:
        raise UserError(f"There is no profile at {name_or_path}; check the path.")
    if found := known.get(_key(name_or_path).removesuffix(SUFFIX)):
        return found
    remedy = suggest(name_or_path, profile_names())
    raise UserError(f"There is no profile {quoted(name_or_path)}; {remedy}")


def read_profile_text(name_or_path: str) -> str:
    """One that names only its inputs and a layout is written out in full, ready to be edited."""
    text = _read(profile_path(name_or_path))
    with contextlib.suppress(UserError):  # a broken one is given as it is, to be mended
        if _is_brief(profile := parse_profile(text, name_or_path)):
            comments = takewhile(lambda line: line.startswith("#"), text.splitlines(keepends=True))
            return "".join(comments) + profile_text(written_out(profile))
    return text


def load_profile(name_or_path: str) -> Profile:
    path = profile_path(name_or_path)
    profile = parse_profile(_read(path), str(path))
    return written_out(profile) if _is_brief(profile) else profile


def save_profile(name: str, text: str) -> None:
    """Nothing is written unless the text is a whole, valid profile."""
    path = _profiles_in(paths.saved_profiles()).get(_key(name))
    if path is None and not PROFILE_NAME.fullmatch(composed(name)):
        raise UserError(
            f"A profile cannot be called {quoted(name)}; "
            "use 1 to 80 characters, with no slash, and no space at either end."
        )
    parse_profile(text, name)
    name = name_of(path) if path else composed(name)
    path, text = path or paths.saved_profiles() / f"{file_name(name)}{SUFFIX}", plain_text(text)
    if name_from(path.stem) != name and not text.startswith(f"{NAME_LINE}{name}\n"):
        text = f"{NAME_LINE}{name}\n{text}"
    save(path, text.encode())


def delete_profile(name: str) -> None:
    """The file is set aside as NAME.toml.deleted, so that a slip can be undone."""
    path = _profiles_in(paths.saved_profiles()).get(_key(name))
    if path is None:
        raise UserError(f"There is no saved profile {quoted(name)}; only those can be deleted.")
    try:
        path.replace(path.with_name(f"{path.name}.deleted"))
    except OSError as error:
        raise UserError(
            f"Could not delete {path} ({error.strerror}); check that its folder is writable."
        ) from error


def name_of(path: Path) -> str:
    if "~" in path.stem:
        with contextlib.suppress(UserError):
            stated = plain_text(_read(path)).partition("\n")[0].removeprefix(NAME_LINE)
            if file_name(stated) == path.stem:
                return stated
    return name_from(path.stem)


def _is_brief(profile: Profile) -> bool:
    return bool(profile.layout) and not profile.bind


def _key(name: str) -> str:
    return composed(composed(name).casefold())


def _read(path: Path) -> str:
    return read_text(path, 4 * MAX_BYTES)  # the limit is on the text, however it is encoded


def library() -> dict[str, Path]:
    return _profiles_in(paths.shipped("profiles")) | _profiles_in(paths.saved_profiles())


def newest_first() -> dict[str, Path]:
    ages = {}
    for name, path in library().items():
        with contextlib.suppress(OSError):
            ages[name, path] = path.stat().st_mtime_ns
    return dict(sorted(ages, key=lambda each: -ages[each]))


def _profiles_in(folder: Path) -> dict[str, Path]:
    return {_key(name_of(path)): path for path in toml_files(folder.glob("[!.]*"))}

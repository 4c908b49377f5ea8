"""One player's profiles. Their own hide the shared ones of the same name, and those the shipped."""

import contextlib
from functools import cached_property
from itertools import takewhile
from pathlib import Path

from myopad.errors import UserError, suggest
from myopad.layouts.building import written_out
from myopad.profiles.files import (
    SUFFIX,
    Marks,
    key_of,
    marks_file,
    name_of,
    named,
    profile_file,
    profiles_in,
    read_profile_file,
)
from myopad.profiles.mistakes import quoted
from myopad.profiles.parse import parse_profile, plain_text
from myopad.profiles.schema import Profile
from myopad.profiles.wiring import PROFILE_NAME
from myopad.profiles.writing import profile_text
from myopad.storage.names import composed, file_name
from myopad.storage.players import player_folder
from myopad.storage.settings import current_player
from myopad.storage.store import Loaded
from myopad.system import paths


class Library:
    """It lists the folders once, so make a new one to see what others have saved since."""

    def __init__(self, player: str | None = None, folder: Path | None = None) -> None:
        """Of the current player, unless another or a `folder` to save in is given."""
        self.folder = folder or player_folder(player or current_player()) / "profiles"

    @cached_property
    def paths(self) -> dict[str, Path]:
        """Every one, by the key of its name."""
        return self._shipped | self._shared | self._own

    def names(self) -> list[str]:
        return [name_of(path) for _, path in sorted(self.paths.items())]

    def newest_first(self) -> dict[Path, int]:
        """With the time at which each was saved."""
        ages = dict.fromkeys(self.paths.values(), 0)
        for path in ages:
            with contextlib.suppress(OSError):
                ages[path] = path.stat().st_mtime_ns
        return dict(sorted(ages.items(), key=lambda each: -each[1]))

    def has(self, name: str) -> bool:
        return key_of(name) in self.paths

    def is_saved(self, name: str) -> bool:
        return key_of(name) in self._own or key_of(name) in self._shared

    def key(self, name_or_path: str) -> str:
        """The same however a profile is asked for, and for a saved copy of a shipped one."""
        if self.has(name_or_path):
            return key_of(name_or_path)
        try:
            path = self.path(name_or_path).resolve()
        except UserError:
            return name_or_path
        shelves = (self.folder, paths.shared_profiles(), paths.shipped("profiles"))
        listed = any(path.parent == folder.resolve() for folder in shelves)
        return key_of(name_of(path)) if listed else str(path)

    def path(self, name_or_path: str) -> Path:
        if path := self.paths.get(key_of(name_or_path)):
            return path
        try:
            path = Path(name_or_path).expanduser()
            if path.is_file():
                return path
        except (OSError, RuntimeError):
            path = Path(name_or_path)
        if path.name != name_or_path:
            raise UserError(f"There is no profile at {name_or_path}; check the path.")
        if found := self.paths.get(key_of(name_or_path).removesuffix(SUFFIX)):
            return found
        remedy = suggest(name_or_path, self.names())
        raise UserError(f"There is no profile {quoted(name_or_path)}; {remedy}")

    def text(self, name_or_path: str) -> str:
        """One that names only its inputs and a layout is written out in full, ready to edit."""
        return _in_full(read_profile_file(self.path(name_or_path)))

    def load(self, name_or_path: str) -> Profile:
        path = self.path(name_or_path)
        return _whole(read_profile_file(path), path)

    def load_to_play(self, name_or_path: str) -> Loaded[Profile]:
        """It gets a last good copy, which stands in if it cannot be read."""
        path = self.path(name_or_path)
        if path.parent == paths.shipped("profiles"):
            return Loaded(self.load(name_or_path))
        text, problem, _ = profile_file(path).load()
        return Loaded(_whole(text, path), problem) if text else Loaded(self.load(name_or_path))

    def save(self, name: str, text: str) -> None:
        """Nothing is written unless the text is a whole, valid profile. It can be undone."""
        path = self.place(name)
        parse_profile(text, name)
        name = name_of(path) if key_of(name) in self._own else self._spelling(name)
        profile_file(path).save(named(plain_text(text), name, path), undoable=True)
        self._own[key_of(name)] = self.paths[key_of(name)] = path

    def delete(self, name: str) -> None:
        """It stays among the earlier versions. A shared one is only hidden from this player."""
        if not self.is_saved(name):
            raise UserError(f"There is no saved profile {quoted(name)}; only those can be deleted.")
        if shared := self._shared.get(key_of(name)):
            profile_file(self.place(name)).add_to_history(read_profile_file(shared))
            marks_file(self.folder).change(lambda hidden: hidden.with_files([shared]))
            del self._shared[key_of(name)]
        self.take_back(name)

    def own_text(self, name: str) -> str | None:
        return read_profile_file(self._own[key_of(name)]) if key_of(name) in self._own else None

    def take_back(self, name: str) -> None:
        """Remove the player's own copy, so that any shared or shipped one shows again."""
        if path := self._own.get(key_of(name)):
            profile_file(path).remove(undoable=True)
            del self._own[key_of(name)]
        vars(self).pop("paths", None)

    def earlier(self, name: str) -> list[str]:
        """The texts that it had before, the newest first, even if it has been deleted."""
        texts = [text for _, text in profile_file(self.place(name)).history()]
        beneath = self._shipped | self._shared
        with contextlib.suppress(UserError, KeyError):
            texts.append(profile_file(beneath[key_of(name)]).read())
        now = ""
        with contextlib.suppress(UserError):
            now = self.text(name)
        texts = list(map(_in_full, texts))
        return [text for text, newer in zip(texts, [now, *texts], strict=False) if text != newer]

    def place(self, name: str) -> Path:
        """Where the player's own of this name is, or would be."""
        if path := self._own.get(key_of(name)):
            return path
        if not (self.has(name) or PROFILE_NAME.fullmatch(composed(name))):
            raise UserError(
                f"A profile cannot be called {quoted(name)}; "
                "use 1 to 80 characters, with no slash, and no space at either end."
            )
        return self.folder / f"{file_name(self._spelling(name))}{SUFFIX}"

    def _spelling(self, name: str) -> str:
        return name_of(path) if (path := self._shared.get(key_of(name))) else composed(name)

    @cached_property
    def _own(self) -> dict[str, Path]:
        return profiles_in(self.folder)

    @cached_property
    def _shared(self) -> dict[str, Path]:
        found = profiles_in(paths.shared_profiles())
        hidden = marks_file(self.folder).load().value if found else Marks()
        return {key: path for key, path in found.items() if not hidden.has(path)}

    @cached_property
    def _shipped(self) -> dict[str, Path]:
        return profiles_in(paths.shipped("profiles"))


def load_profile(name_or_path: str) -> Profile:
    """One of the current player's."""
    return Library().load(name_or_path)


def _whole(text: str, path: Path) -> Profile:
    profile = parse_profile(text, str(path))
    return written_out(profile) if _is_brief(profile) else profile


def _in_full(text: str) -> str:
    with contextlib.suppress(UserError):  # a broken one is given as it is, to be mended
        if _is_brief(profile := parse_profile(text, "")):
            comments = takewhile(lambda line: line.startswith("#"), text.splitlines(keepends=True))
            return "".join(comments) + profile_text(written_out(profile))
    return text


def _is_brief(profile: Profile) -> bool:
    return bool(profile.layout) and not profile.bind

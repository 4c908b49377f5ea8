"""Which of a player's movements fills each input of a profile, and keeping the player's choice."""

import contextlib
from collections.abc import Mapping

from msgspec import Struct, field
from msgspec.structs import replace

from myopad.calibration.needs import Calibrations
from myopad.calibration.store import player_folder
from myopad.errors import UserError, suggest
from myopad.profiles.library import library, profile_path
from myopad.profiles.schema import Bind, Profile
from myopad.profiles.targets import RECENTRE
from myopad.storage.stored import Stored

FORMAT = 1
MAX_BYTES = 1_000_000


class Assignment(Struct, frozen=True):
    movement: str | None  # None while there is no candidate, or several and no choice
    candidates: list[str]


class Kept(Struct, frozen=True, omit_defaults=True):
    """A movement for each input of one profile."""

    chosen: dict[str, str] = field(default_factory=dict)  # by the player
    used: dict[str, str] = field(default_factory=dict)  # it was once the only candidate


def assign(
    profile: Profile, calibrations: Calibrations, kept: Kept | None = None
) -> dict[str, Assignment]:
    """The player's choice, else the input's namesake, else what it had, else the only one left."""
    inputs, kept = profile.inputs, kept or Kept()
    able = {name: list(calibrations.candidates(name, scheme)) for name, scheme in inputs.items()}
    filled: dict[str, str] = {}
    for preferred in (kept.chosen, {name: name for name in inputs}, kept.used):
        for name, movement in preferred.items():
            if movement in able.get(name, ()) and movement not in filled.values():
                filled.setdefault(name, movement)
    left = {n: [m for m in able[n] if m not in filled.values()] for n in inputs if n not in filled}
    wanted = [movement for movements in left.values() for movement in movements]
    filled |= {n: ms[0] for n, ms in left.items() if len(ms) == 1 and wanted.count(ms[0]) == 1}
    return {name: Assignment(filled.get(name), able[name]) for name in inputs}


def assigned(profile: Profile, calibrations: Calibrations, kept: Kept | None = None) -> Profile:
    """The profile as it would have been written for this player: each input is a movement's name.

    So the engine, the calibration and all that is shown know a movement by its own name alone.
    """
    filled = {n: a.movement for n, a in assign(profile, calibrations, kept).items() if a.movement}
    if all(name == movement for name, movement in filled.items()):
        return profile
    names, inputs = dict(filled), {}
    for name, scheme in profile.inputs.items():
        if name in filled:
            scheme = calibrations.candidates(name, scheme)[filled[name]]
        else:
            spare = (name, *(f"{name}_{n}" for n in range(2, 99)))  # its own may have been taken
            taken = {*names.values(), *profile.inputs.keys() - {name}}
            names[name] = next(each for each in spare if each not in taken)
        inputs[names[name]] = scheme
    return replace(
        profile,
        inputs=inputs,
        bind=tuple(_renamed(bind, names) for bind in profile.bind),
        pause=replace(profile.pause, inputs=tuple(names[name] for name in profile.pause.inputs)),
    )


def _renamed(bind: Bind, names: Mapping[str, str]) -> Bind:
    recentres = {RECENTRE + old: RECENTRE + new for old, new in names.items()}

    def targets(words: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(recentres.get(word, word) for word in words)

    parted = (word.partition(".") for word in bind.when)
    return replace(
        bind,
        when=tuple(names.get(name, name) + dot + rest for name, dot, rest in parted),
        to=targets(bind.to),
        steps=tuple(replace(step, to=targets(step.to)) for step in bind.steps),
    )


def choosing(
    profile: Profile, calibrations: Calibrations, kept: Kept, choices: Mapping[str, str]
) -> Kept:
    """What to keep after a player's choices. An input that loses its movement gets the other."""
    before = assign(profile, calibrations, kept)
    chosen = {name: each.movement for name, each in before.items() if each.movement}
    for name, movement in choices.items():
        if name not in before:
            raise UserError(f'The profile has no input "{name}"; {suggest(name, before)}')
        if movement not in (able := before[name].candidates):
            remedy = suggest(movement, able) if able else "calibrate one first."
            raise UserError(f'"{movement}" is not a calibrated movement for "{name}"; {remedy}')
        if list(choices.values()).count(movement) > 1:
            raise UserError(f'"{movement}" is given twice; give each input a movement of its own.')
        spare = chosen.pop(name, "")
        chosen = {n: spare if m == movement else m for n, m in chosen.items()} | {name: movement}
    return Kept({name: movement for name, movement in chosen.items() if movement})


class _Stored(Struct, frozen=True):
    format: int = FORMAT
    profiles: dict[str, Kept] = field(default_factory=dict)


class Assignments:
    """One player's, for every profile, beside their calibration."""

    def __init__(self, player: str, simulated: bool = False) -> None:
        name = "simulated-assignments.json" if simulated else "assignments.json"
        self._path = player_folder(player) / name
        self._use(self._open())

    def of(self, profile: str) -> Kept:
        return self._kept.get(_key(profile), Kept()) if self._kept else Kept()

    def keep(self, profile: str, kept: Kept) -> None:
        """The file is read afresh, since a command may have changed it."""
        file = self._open()
        file.save(_Stored(profiles=file.value.profiles | {_key(profile): kept}))
        if file.problem:
            raise UserError(file.problem)
        self._use(file)

    def note_use(self, name: str, profile: Profile, calibrations: Calibrations) -> None:
        """So that calibrating a second candidate never takes the first one's controls away."""
        kept = self.of(name)
        used = {
            each: found.movement
            for each, found in assign(profile, calibrations, kept).items()
            if found.movement and found.movement not in (each, kept.chosen.get(each))
        }
        if not used.items() <= kept.used.items():
            with contextlib.suppress(UserError):
                self.keep(name, Kept(kept.chosen, kept.used | used))

    def _open(self) -> Stored[_Stored]:
        return Stored(self._path, _Stored, FORMAT, MAX_BYTES)

    def _use(self, file: Stored[_Stored]) -> None:
        self._kept, self.problem = file.value.profiles, file.problem


def _key(profile: str) -> str:
    """The same however the profile was asked for, and for a saved copy of a shipped one."""
    try:
        path = profile_path(profile).resolve()
    except UserError:
        return profile
    listed = (
        key for key, each in library().items() if each.name == path.name and each.samefile(path)
    )
    return next(listed, str(path))

"""Which of a player's movements fills each input of a profile, and keeping the player's choice."""

import contextlib
from collections.abc import Mapping
from itertools import chain

from msgspec import Struct, field
from msgspec.structs import replace

from myopad.calibration.needs import SECOND, Calibrations
from myopad.decoders.base import LEVEL, Scheme
from myopad.decoders.control import calibrated
from myopad.decoders.own import Own
from myopad.errors import UserError, suggest
from myopad.profiles.schema import MAX_INPUTS, Bind, Profile
from myopad.profiles.targets import RECENTRE
from myopad.storage.formats import json_format
from myopad.storage.players import player_folder
from myopad.storage.store import Stored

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
    """The player's choice, else the input's namesake, else what it had, else the only one left.

    Another controller's control has a job already, so it takes a muscle's only by choice.
    """
    inputs, kept = profile.inputs, kept or Kept()
    able = {name: calibrations.candidates(name, scheme) for name, scheme in inputs.items()}
    namesakes = {name: calibrations.movement(name, scheme) for name, scheme in inputs.items()}
    filled: dict[str, str] = {}
    for owner in range(len(calibrations.each)):
        theirs = {n: able[n] for n, scheme in inputs.items() if calibrations.owner(scheme) == owner}
        filled |= _shared_out(theirs, kept.chosen, namesakes, kept.used)
    return {name: Assignment(filled.get(name), list(able[name])) for name in inputs}


def _shared_out(
    able: Mapping[str, Mapping[str, Scheme]], *wishes: Mapping[str, str]
) -> dict[str, str]:
    """One player's movements, among their inputs."""
    filled: dict[str, str] = {}
    for preferred in wishes:
        for name, movement in preferred.items():
            if movement in able.get(name, ()) and movement not in filled.values():
                filled.setdefault(name, movement)
    left = {
        n: [m for m in calibrated(able[n]) if m not in filled.values()]
        for n in able
        if n not in filled
    }
    wanted = [movement for movements in left.values() for movement in movements]
    return filled | {n: ms[0] for n, ms in left.items() if len(ms) == 1 == wanted.count(ms[0])}


def assigned(profile: Profile, calibrations: Calibrations, kept: Kept | None = None) -> Profile:
    """The profile as it would have been written for this player: each input is a movement's name.

    So the engine, the calibration and all that is shown know a movement by its own name alone.
    A second player's has "_2" added where that name is taken.
    """
    filled = {n: a.movement for n, a in assign(profile, calibrations, kept).items() if a.movement}
    schemes = {n: calibrations.candidates(n, profile.inputs[n])[each] for n, each in filled.items()}
    namesakes = all(calibrations.movement(n, profile.inputs[n]) == filled[n] for n in filled)
    if namesakes and not any(isinstance(each, Own) for each in schemes.values()):
        return profile
    names: dict[str, str] = {}
    for name in sorted(filled, key=lambda name: calibrations.owner(profile.inputs[name])):
        scheme, movement = profile.inputs[name], filled[name]
        others = profile.inputs.keys() - filled.keys() if calibrations.owner(scheme) else ()
        names[name] = next(
            each
            for each in chain([name], (movement + SECOND * n for n in range(MAX_INPUTS * 2)))
            if each not in (*names.values(), *others)
            and calibrations.movement(each, scheme) == movement
        )
    inputs = {}
    for name, scheme in profile.inputs.items():
        if name not in filled:
            spare = (name, *(f"{name}_{n}" for n in range(2, 99)))  # its own may have been taken
            taken = {*names.values(), *profile.inputs.keys() - {name}}
            names[name] = next(each for each in spare if each not in taken)
        inputs[names[name]] = schemes.get(name, scheme)
    return replace(
        profile,
        inputs=inputs,
        bind=tuple(_with_plain_switches(renamed(bind, names), inputs) for bind in profile.bind),
        pause=replace(profile.pause, inputs=tuple(names[name] for name in profile.pause.inputs)),
    )


def _with_plain_switches(bind: Bind, inputs: Mapping[str, Scheme]) -> Bind:
    """Where a movement has no level, its switch stands in for that."""
    words = []
    for name, *parts in (word.split(".") for word in bind.when):
        lacking = parts[:1] == [LEVEL] and LEVEL not in inputs[name].parts()
        words.append(".".join([name, *parts[lacking:]]))
    return replace(bind, when=tuple(dict.fromkeys(words)))


def renamed(bind: Bind, names: Mapping[str, str]) -> Bind:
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
            alone = profile.inputs[name].player > len(calibrations.each)
            none = "choose a second player with `myopad players together`."
            remedy = suggest(movement, able) if able else none if alone else "calibrate one first."
            raise UserError(f'"{movement}" is not a calibrated movement for "{name}"; {remedy}')
        owner = calibrations.owner(profile.inputs[name])
        rivals = [n for n, scheme in profile.inputs.items() if calibrations.owner(scheme) == owner]
        if [choices.get(each) for each in rivals].count(movement) > 1:
            raise UserError(f'"{movement}" is given twice; give each input a movement of its own.')
        spare = chosen.pop(name, "")
        chosen |= {n: spare for n in rivals if chosen.get(n) == movement} | {name: movement}
    return Kept({name: movement for name, movement in chosen.items() if movement})


class _Stored(Struct, frozen=True):
    format: int = FORMAT
    profiles: dict[str, Kept] = field(default_factory=dict)


ASSIGNMENTS = json_format(_Stored, FORMAT, MAX_BYTES)


class Assignments:
    """One player's, beside their calibration. A profile goes by its key in their library."""

    def __init__(self, player: str, simulated: bool = False) -> None:
        name = "simulated-assignments.json" if simulated else "assignments.json"
        self._file = Stored(player_folder(player) / name, ASSIGNMENTS)
        self._stored, self.problem, _ = self._file.load()

    @property
    def profiles(self) -> list[str]:
        return list(self._stored.profiles)

    def of(self, key: str) -> Kept:
        return self._stored.profiles.get(key, Kept())

    def keep(self, key: str, kept: Kept) -> None:
        self._stored = self._file.change(lambda now: _Stored(profiles=now.profiles | {key: kept}))

    def note_use(self, key: str, profile: Profile, calibrations: Calibrations) -> None:
        """So that calibrating a second candidate never takes the first one's controls away."""
        kept = self.of(key)
        used = {
            name: found.movement
            for name, found in assign(profile, calibrations, kept).items()
            if found.movement
            and found.movement != calibrations.movement(name, profile.inputs[name])
            and found.movement != kept.chosen.get(name)
        }
        if not used.items() <= kept.used.items():
            with contextlib.suppress(UserError):
                self.keep(key, Kept(kept.chosen, kept.used | used))

"""A player's own movements: listing them, and keeping every profile's controls through a rename."""

import contextlib
from collections.abc import Mapping

from myopad.calibration.assignments import Kept, assign
from myopad.calibration.needs import Calibrations
from myopad.calibration.stored import Calibration
from myopad.errors import UserError
from myopad.service.control import messages as m
from myopad.service.control.wire import to_wire
from myopad.service.setup import Overrides, Setup, gather
from myopad.storage.settings import stored_settings


def listed(calibration: Calibration) -> dict[str, m.OwnMovement]:
    return {
        name: m.OwnMovement(
            to_wire(fit.quality, m.Quality), fit.made, name in calibration.ignored, fit.cue(name)
        )
        for name, fit in calibration.own.items()
    }


def follow_renames(before: Setup, after: Setup) -> None:
    """Between two readings of the same players' files, so it also follows an undo."""
    if [file.path for file in before.files] != [file.path for file in after.files]:
        return
    pairs = zip(before.calibrations.each, after.calibrations.each, strict=True)
    if not any(renames := [_renames(old, new) for old, new in pairs]):
        return
    _carry(after, before.calibrations, after.calibrations, renames)
    if any(renames[1:]):
        alone = stored_settings(after.settings.second_player).value
        old, new = (Calibrations(each.calibrations.each[1:]) for each in (before, after))
        _carry(gather(alone, Overrides()), old, new, renames[1:])


def _renames(old: Calibration, new: Calibration) -> dict[str, str]:
    """A movement keeps its cue, whatever it is called."""
    now = {fit.cue(name): name for name, fit in new.own.items()}
    names = {name: now.get(fit.cue(name), name) for name, fit in old.own.items()}
    return {name: to for name, to in names.items() if to != name}


def _carry(
    setup: Setup, old: Calibrations, new: Calibrations, renames: list[dict[str, str]]
) -> None:
    library, assignments = setup.library, setup.assignments
    for key in {*library.paths, *assignments.profiles, library.key(setup.settings.profile)}:
        with contextlib.suppress(UserError):  # a broken profile has no controls to keep
            profile, kept = library.load(key), assignments.of(key)
            owners = {name: renames[old.owner(each)] for name, each in profile.inputs.items()}
            had = {n: e.movement for n, e in assign(profile, old, kept).items() if e.movement}
            wanted = _renamed(had, owners)
            namesakes = {
                name: wanted[name]
                for name in had
                if wanted[name] != had[name] == old.movement(name, profile.inputs[name])
            }
            now = Kept(_renamed(kept.chosen, owners), _renamed(kept.used, owners) | namesakes)
            gets = assign(profile, new, now)
            if any(gets[name].movement != movement for name, movement in wanted.items()):
                now = Kept(now.chosen | wanted, now.used)
            if now != kept:
                assignments.keep(key, now)


def _renamed(filled: Mapping[str, str], renames: Mapping[str, Mapping[str, str]]) -> dict[str, str]:
    return {name: renames.get(name, {}).get(each, each) for name, each in filled.items()}

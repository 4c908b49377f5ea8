"""Everything that the daemon reads from disk, gathered before any of it is used."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from msgspec.structs import replace

from myopad.calibration.assignments import Assignments, Kept, assigned
from myopad.calibration.needs import Calibrations
from myopad.calibration.store import CalibrationFile
from myopad.controllers.ticks import Tick, ticked_file
from myopad.errors import UserError
from myopad.outputs.consoles import Console, console_of, legends_of
from myopad.outputs.controls import PADS
from myopad.profiles.library import Library
from myopad.profiles.schema import Profile
from myopad.sensors.base import Source
from myopad.sensors.families import family_of, is_simulated
from myopad.storage.players import player_folder
from myopad.storage.settings import Settings, preferences_file, stored_settings
from myopad.system import paths


@dataclass(frozen=True)
class Overrides:
    """What the command line chose in place of the settings."""

    sensors: dict[str, Source] | None = None
    profile: str | None = None
    calibration: Path | None = None
    output: str | None = None
    on_keys: bool = False


@dataclass(frozen=True)
class Setup:
    settings: Settings
    sources: dict[str, Source]  # both players'
    simulated: bool
    files: list[CalibrationFile]
    calibrations: Calibrations
    assignments: Assignments
    problems: list[str]
    controllers: dict[Tick, str]  # both players', and the pad that each passes through to
    output: str  # the one in force

    @property
    def wants_a_sensor(self) -> bool:
        """A player who has a controller of their own may do without one."""
        return bool(self.sources) or all(tick.helper for tick in self.controllers)

    @property
    def console(self) -> Console | None:
        return console_of(self.output)

    @property
    def legends(self) -> Mapping[str, str]:
        return legends_of(self.output)

    @property
    def library(self) -> Library:
        """As it is on the disk now."""
        return Library(self.settings.player)

    def kept(self, name: str) -> Kept:
        return self.assignments.of(self.library.key(name))

    def for_player(self, name: str, profile: Profile) -> Profile:
        """The profile with the player's own movements as its inputs."""
        return assigned(profile, self.calibrations, self.kept(name))


def gather(settings: Settings, overrides: Overrides, recording: bool = False) -> Setup:
    """A sensor or a calibration that is wrong is left out and named; the rest still works.

    For a `recording`, the players' sensors play no part.
    """
    problems: list[str] = []
    players, second = [settings.player], settings.second_player
    given = {} if recording else overrides.sensors or None
    own = [_usable(settings.sensors, problems) if given is None else _usable(given, None)]
    sources, names = own[0], tuple[Mapping[str, str], ...](({}, {}))
    if second and player_folder(second) != player_folder(players[0]) and not overrides.calibration:
        problems += filter(None, [preferences_file(second).load().problem])
        theirs = stored_settings(second).value.sensors if given is None else {}
        if (usable := _usable(theirs, problems)) or not theirs:  # with none, they share the first's
            players, own = [*players, second], [*own, usable or own[0]]
            sources, names = _joined(*own)
    simulated = [any(map(is_simulated, each.values())) for each in own]
    files = list(map(CalibrationFile.of, players, simulated))
    if overrides.calibration:
        files = [CalibrationFile(overrides.calibration)]
    loaded = [file.load() for file in files]
    ticked = [ticked_file(player).load() for player in players]
    controllers: dict[Tick, str] = {}
    for pad, (own_ticks, _, _) in zip(PADS, ticked, strict=False):
        controllers = dict.fromkeys(own_ticks.controllers, pad) | controllers
    has_one = any(not tick.helper for tick in ticked[0].value.controllers)
    can = ticked[0].value.controls if has_one else ()
    calibrations = Calibrations(tuple(each.value for each in loaded), names, can)
    assignments = Assignments(settings.player, simulated[0])
    problems += filter(
        None, [*(e.problem for e in loaded), *(e.problem for e in ticked), assignments.problem]
    )
    return Setup(
        settings,
        sources,
        any(simulated),
        files,
        calibrations,
        assignments,
        problems,
        controllers,
        overrides.output or settings.output,
    )


def _usable(sensors: Mapping[str, Source], problems: list[str] | None) -> dict[str, Source]:
    usable = {}
    for name, source in sensors.items():
        try:
            family_of(source)
            usable[name] = source if problems is None else source.saved()
        except UserError as error:
            if problems is None:
                raise
            problems.append(error.problem)
    return usable


def _joined(
    first: Mapping[str, Source], second: Mapping[str, Source]
) -> tuple[dict[str, Source], tuple[Mapping[str, str], ...]]:
    """A device that both players use is opened once, with the channels of both."""
    sources, names = dict(first), {}
    for own, source in second.items():
        if name := next((n for n, each in first.items() if each.is_device(source)), None):
            same = first[name].channels == source.channels
            sources[name] = replace(first[name], channels=source.channels if same else ())
        else:
            name = next(n for n in (f"{own} {i}" for i in count(2)) if n not in sources)
            sources[name] = source
        names[own] = name
    return sources, ({name: name for name in first}, names)


def read_profile(library: Library, name: str, as_keys: bool) -> Profile:
    profile, problem, _ = library.load_to_play(name)
    return _on_keys(library.load(name) if problem else profile, as_keys)


def startup_profile(
    library: Library, name: str, as_keys: bool, insist: bool = False
) -> tuple[Profile, str | None]:
    """Unless the user insists on it, even a profile that was never good leaves some controls."""
    try:
        profile, problem, _ = library.load_to_play(name)
    except UserError as error:
        if insist:
            raise
        shipped = {path.stem: path for path in paths.shipped("profiles").glob("*.toml")}
        profile = library.load(str(shipped.get(name) or shipped[Settings().profile]))
        problem = f"{error} A shipped profile is used until then."
    return _on_keys(profile, as_keys), problem


def _on_keys(profile: Profile, as_keys: bool) -> Profile:
    return replace(profile, pad_as_keys=True) if as_keys else profile

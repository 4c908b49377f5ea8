"""Everything that the daemon reads from disk, gathered before any of it is used."""

from dataclasses import dataclass
from pathlib import Path

from msgspec.structs import replace

from myopad.calibration.assignments import Assignments, assigned
from myopad.calibration.needs import Calibrations
from myopad.calibration.store import CalibrationFile, files_for
from myopad.errors import UserError
from myopad.profiles.library import load_profile, profile_path
from myopad.profiles.schema import Profile
from myopad.sensors.base import Source
from myopad.sensors.families import family_of, is_simulated
from myopad.storage import backups
from myopad.storage.settings import Settings, read_settings, settings_path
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
    sources: dict[str, Source]
    simulated: bool
    files: list[CalibrationFile]
    calibrations: Calibrations
    assignments: Assignments
    problems: list[str]

    def for_player(self, name: str, profile: Profile) -> Profile:
        """The profile with the player's own movements as its inputs."""
        return assigned(profile, self.calibrations, self.assignments.of(name))


def startup_settings() -> tuple[Settings, str | None]:
    try:
        return backups.read_or_last_good(settings_path(), read_settings)
    except UserError as error:
        return Settings(), f"{error} The default settings are used until then."


def gather(settings: Settings, overrides: Overrides) -> Setup:
    """A sensor or a calibration that is wrong is left out and named; the rest still works."""
    sources = {}
    problems: list[str] = []
    for name, source in (overrides.sensors or settings.sensors).items():
        try:
            family_of(source)
            sources[name] = source
        except UserError as error:
            if overrides.sensors:
                raise
            problems.append(error.problem)
    simulated = any(map(is_simulated, sources.values()))
    files = files_for(settings, simulated, overrides.calibration)
    loaded = [file.load() for file in files]
    problems += [problem for _, problem in loaded if problem]
    calibrations = Calibrations(tuple(calibration for calibration, _ in loaded))
    assignments = Assignments(settings.player, simulated)
    problems += filter(None, [assignments.problem])
    return Setup(settings, sources, simulated, files, calibrations, assignments, problems)


def read_profile(name: str, as_keys: bool) -> Profile:
    profile = load_profile(name)
    backups.remember(profile_path(name))
    return replace(profile, pad_as_keys=True) if as_keys else profile


def startup_profile(name: str, as_keys: bool, insist: bool) -> tuple[Profile, str | None]:
    """Unless the user insists on it, even a profile that was never good leaves some controls."""
    problem: str | None
    try:
        path = profile_path(name)
        profile, problem = backups.read_or_last_good(path, lambda at: load_profile(str(at)))
    except UserError as error:
        if insist:
            raise
        profile, problem = _shipped_stand_in(name), f"{error} A shipped profile is used until then."
    return (replace(profile, pad_as_keys=True) if as_keys else profile), problem


def _shipped_stand_in(name: str) -> Profile:
    shipped = {path.stem: path for path in paths.shipped("profiles").glob("*.toml")}
    return load_profile(str(shipped.get(name) or shipped[Settings().profile]))

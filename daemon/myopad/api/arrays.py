"""Calibrating and playing from Python, on arrays. It touches no device and no settings."""

import os
import warnings
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from myopad.calibration.assignments import assigned
from myopad.calibration.fitting import Take
from myopad.calibration.needs import Calibrations
from myopad.calibration.own.cued import (
    all_movements,
    left_out,
    movements_in,
    other_names,
    require_one,
)
from myopad.calibration.plans import Plan, cause_of, doubted
from myopad.calibration.recorded import MAX_SECONDS, MAX_VALUES
from myopad.calibration.stored import Calibration
from myopad.decoders.control import calibrated
from myopad.engine.commands import Release
from myopad.engine.core import Engine
from myopad.errors import UserError
from myopad.menu.commands import Resume
from myopad.outputs.controls import Event
from myopad.profiles.library import load_profile
from myopad.profiles.schema import Profile
from myopad.recordings.names import sense_of
from myopad.samples import REST, Block, Channel, Floats, Layout
from myopad.storage.settings import MAIN_SENSOR

__all__ = ["Calibration", "Controller", "Event", "UserError", "calibrate"]

ProfileLike = str | os.PathLike[str] | Profile


def calibrate(
    profile: ProfileLike | None,
    samples: ArrayLike,
    rate: float,
    cues: Iterable[str] | None = None,
    *,
    channels: Sequence[str] | None = None,
    refresh: Calibration | None = None,
    add_to: Calibration | None = None,
    accept: bool = False,
) -> Calibration:
    """Fit a profile's inputs to rows of samples, with the name of a cue for each row.

    With no profile, each cue but rest becomes one of the player's own movements, and each that is
    left out gives a warning. `channels` names the columns. The result also holds all of `add_to`.
    With `refresh`, that calibration is fitted to today instead, and with `accept`, even to a very
    different arm.
    """
    if refresh and add_to:
        raise UserError("A refresh adds nothing; give refresh and add_to in separate calls.")
    stored = refresh or add_to or Calibration()
    earlier, take = Calibrations((stored,)), _take(_rows(samples), rate, cues, channels)
    if profile is not None:
        inputs = calibrated(assigned(_profile(profile), earlier).inputs)
    elif refresh:
        inputs = all_movements(stored)
    else:
        inputs = movements_in(take, stored)
    if cues is None and len(inputs) > 1:
        raise UserError("Only cues can tell this profile's inputs apart; give one for each row.")
    plan = Plan.refresh(inputs, earlier) if refresh else Plan.in_full(inputs, earlier)
    results = plan.fit({MAIN_SENSOR: take})
    if profile is None and not refresh:
        require_one(results, stored)
        for sentence in (*other_names(inputs), *left_out(results, stored)):
            warnings.warn(sentence, stacklevel=2)
    elif results.refusals:
        raise UserError(next(iter(results.refusals.values())))
    if not accept and (doubt := next(iter(doubted(results).values()), None)):
        raise UserError(f"{cause_of(doubt)}; calibrate again, or pass accept=True to keep it.")
    return stored.merged(results.fits)


class Controller:
    """Turns samples into events, as `myopad replay` does. Its clock is the count of samples."""

    def __init__(
        self,
        profile: ProfileLike,
        calibration: Calibration | str | os.PathLike[str],
        rate: float,
        *,
        channels: Sequence[str] | None = None,
    ) -> None:
        if not isinstance(calibration, Calibration):
            calibration = Calibration.load(calibration)
        calibrations = Calibrations((calibration,))
        profile = assigned(_profile(profile), calibrations)
        self._fits = calibrations.require(profile.inputs)
        self._rate, self._names = rate, channels
        self._layout: Layout | None = None
        self._engine = Engine(
            profile,
            calibrations,
            [MAIN_SENSOR],
            lambda name: assigned(load_profile(name), calibrations),
        )
        widest = max((c.position for f in self._fits.values() for c in f.channels), default=0)
        self._checked(len(channels) if channels else widest + 1)

    @property
    def held(self) -> dict[str, float]:
        """The value of each control that is not neutral."""
        return dict(self._engine.ledger.held)

    @property
    def paused(self) -> bool:
        """The player made the pause gesture or the menu's, so efforts no longer reach the game."""
        return self._engine.paused

    @property
    def problems(self) -> dict[str, str]:
        """Why an input is being held neutral, by its name."""
        return {name: str(each) for name, each in self._engine.decoding.problems().items()}

    @property
    def calibration(self) -> Calibration:
        """With what the decoders have learned during play."""
        return self._engine.decoding.adapted().each[0]

    def feed(self, samples: ArrayLike) -> list[Event]:
        """The events that these rows give. How the rows are chunked changes none of them."""
        rows = _rows(samples)
        if not len(rows):
            return []
        layout = self._layout = self._layout or self._checked(rows.shape[1])
        if rows.shape[1] != len(layout.channels):
            raise UserError(
                f"These rows have {rows.shape[1]} channels, not {len(layout.channels)}; "
                "give a row for each sample and a column for each channel."
            )
        return self._engine.feed(MAIN_SENSOR, layout, Block(rows)).events

    def release(self) -> list[Event]:
        """Let go of everything. Nothing presses again until a fresh effort."""
        return self._engine.obey(Release()).events

    def resume(self) -> list[Event]:
        """End a pause. Nothing presses until a fresh effort."""
        return self._engine.obey(Resume()).events

    def _checked(self, width: int) -> Layout:
        layout = _layout(width, self._rate, self._names)
        for name, fit in self._fits.items():
            fit.columns(name, layout)
        return layout


def _profile(profile: ProfileLike) -> Profile:
    return profile if isinstance(profile, Profile) else load_profile(os.fspath(profile))


def _take(
    rows: Floats, rate: float, cues: Iterable[str] | None, channels: Sequence[str] | None
) -> Take:
    layout = _layout(rows.shape[1], rate, channels)
    if len(rows) > (most := int(min(MAX_SECONDS * rate, MAX_VALUES / rows.shape[1]))):
        raise UserError(f"That is too long to calibrate from; give at most {most} rows.")
    names = None if cues is None else [str(cue or "").strip().lower() or REST for cue in cues]
    if names is not None and len(names) != len(rows):
        raise UserError(
            f"There are {len(names)} cues for {len(rows)} rows of samples; give one for each row."
        )
    return Take(layout, [Block(rows, cues=names)])


def _rows(samples: ArrayLike) -> Floats:
    try:
        rows = np.asarray(samples, dtype=np.float64)
    except (TypeError, ValueError):
        rows = np.empty(())
    if rows.ndim not in (1, 2):
        raise UserError(
            "The samples are not a table of numbers; "
            "give a row for each sample and a column for each channel."
        )
    return rows if rows.ndim == 2 else rows[:, None]


def _layout(width: int, rate: float, names: Sequence[str] | None) -> Layout:
    names = names or [f"ch{number + 1}" for number in range(width)]
    if len(names) != width:
        raise UserError(f"There are {len(names)} names for {width} channels; give one for each.")
    return Layout(tuple(Channel(name, sense_of(name)) for name in names), float(rate))

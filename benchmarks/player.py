"""Calibrating and playing on arrays, through the same engine as `calibrate` and `replay`."""

import numpy as np

from myopad.calibration.fitting import Take, fit_inputs, refresh_inputs
from myopad.calibration.needs import Calibrations
from myopad.calibration.stored import Calibration
from myopad.engine.core import Engine
from myopad.errors import UserError
from myopad.profiles.library import load_profile
from myopad.profiles.parse import parse_profile
from myopad.samples import Block, Channel, Layout


def layout_of(channels, rate):
    return Layout(tuple(Channel(f"ch{n + 1}") for n in range(channels)), rate)


def profile_of(inputs, *binds):
    """A profile from the TOML of its inputs, and (when, to) pairs."""
    tables = "".join(f'[[bind]]\nwhen = "{when}"\nto = "{to}"\n' for when, to in binds)
    return parse_profile(f"format = 1\n{inputs}\n{tables}", "a trial profile")


class Player:
    def __init__(self, profile, layout, *blocks):
        self.profile = load_profile(profile) if isinstance(profile, str) else profile
        self.layout = layout
        self._keep(fit_inputs(self.profile.inputs, {"main": Take(layout, list(blocks))}))

    def refresh(self, *blocks):
        takes = {"main": Take(self.layout, list(blocks))}
        self._keep(refresh_inputs(self.profile.inputs, self.fits, takes))

    def engine(self):
        calibrations = Calibrations((Calibration(inputs=self.fits),))
        return Engine(self.profile, calibrations, ["main"], load_profile)

    def events(self, *parts):
        engine = self.engine()
        blocks = (part if isinstance(part, Block) else Block(_table(part)) for part in parts)
        return [e for block in blocks for e in engine.feed("main", self.layout, block).events]

    def presses(self, *parts, control="key.space"):
        """The start and end of each press; one that is never released ends at infinity."""
        times = [event.t for event in self.events(*parts) if event.control == control]
        return list(zip(times[::2], [*times[1::2], np.inf], strict=False))

    def outputs(self, samples, controls):
        """What a game would see of each control, at each sample."""
        seen = np.full((len(samples) + 1, len(controls)), np.nan)
        seen[0] = 0
        for t, control, value in self.events(samples):
            if control in controls:
                seen[round(t * self.layout.rate) + 1, controls.index(control)] = value
        latest = np.maximum.accumulate(~np.isnan(seen) * np.arange(len(seen))[:, None])
        return np.take_along_axis(seen, latest, axis=0)[1:]

    def _keep(self, results):
        if results.refusals:
            raise UserError(next(iter(results.refusals.values())))
        self.fits = results.fits


def _table(samples):
    return np.asarray(samples, dtype=float).reshape(len(samples), -1)

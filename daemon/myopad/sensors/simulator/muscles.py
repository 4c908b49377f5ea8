"""Surface EMG in microvolts: motor units firing, under all that a real electrode adds."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from myopad.conditioning.frames import samples_in
from myopad.samples import Channel, Floats, Layout, Sense
from myopad.sensors.simulator.placement import pattern
from myopad.sensors.simulator.waves import Filter, sway

Efforts = Mapping[str, Floats]  # for each cue, how hard it is performed at each sample

SPIKE_S = 0.0016  # the width of a motor unit's potential, which puts most power near 100 Hz
FIRINGS = (300, 4000)  # a second, from all the units under an electrode: at rest, at full effort
ENVELOPE_S = 0.08
HEART_HZ = 1.15


@dataclass
class Muscles:
    """It keeps state between calls, so each simulator needs its own."""

    channels: int = 8
    rate: float = 1000.0
    envelope: bool = False  # rectified and smoothed, as a MyoWare gives it
    strength: float = 300.0  # RMS at full effort
    noise: float = 5.0  # RMS of the amplifier's own noise
    tone: float = 0.01  # the effort that is left at rest
    tremor: float = 0.1  # how far an effort wavers, as a share of it
    offset: float = 500.0
    drift: float = 100.0
    hum: float = 20.0
    mains: float = 50.0
    heartbeat: float = 15.0
    crosstalk: float = 0.05  # the share of each muscle that its two neighbours pick up
    creep: float = 0.0  # the noise grows by this share of itself each minute
    fatigue: float = 0.0  # the share of strength lost in each minute of full effort

    _worked: float = field(default=0.0, init=False)  # minutes of full effort so far
    _spikes: Filter = field(default_factory=Filter, init=False)
    _smoothing: Filter = field(default_factory=Filter, init=False)

    @property
    def layout(self) -> Layout:
        channels = tuple(Channel(f"ch{n + 1}", Sense.MUSCLE) for n in range(self.channels))
        return Layout(channels, self.rate)

    def render(self, t: Floats, efforts: Efforts, random: np.random.Generator) -> Floats:
        drive = np.zeros((len(t), self.channels))
        for cue, levels in efforts.items():
            drive += np.outer(levels, pattern(cue, self.channels))
        self._worked += float(drive.max(axis=1).sum()) / self.rate / 60
        vigour = (1 - self.fatigue) ** self._worked
        waver = 1 + self.tremor * sway(t, self.channels, 0.4, 1.3, 9.0)
        drive = self.tone + drive * waver * vigour
        noise = self.noise * (1 + self.creep * t[:, None] / 60)
        if self.envelope:
            return self._envelope(drive, noise, random).round(2)
        muscle = self.strength * self._motor_units(drive, vigour, random)
        muscle += self.crosstalk * self._neighbours(muscle)
        hiss = noise * random.standard_normal(drive.shape)
        return np.asarray(muscle + hiss + self._interference(t)).round(2)

    def _motor_units(self, drive: Floats, vigour: float, random: np.random.Generator) -> Floats:
        """Single spikes at rest, merging into noise with effort; the RMS equals the drive."""
        expected = (FIRINGS[0] + FIRINGS[1] * drive) / self.rate
        sizes = np.sqrt(random.poisson(expected) / expected) * random.standard_normal(drive.shape)
        width = max(SPIKE_S * self.rate, 0.6)
        reach = round(5 * width)
        x = np.arange(-reach, reach + 1) / (width * (1.5 - vigour / 2))  # tired fibres are slower
        spike = (x + 0.3 * (1 - x**2)) * np.exp(-(x**2) / 2)
        spike -= spike.mean()
        return self._spikes(sizes * drive, spike / np.linalg.norm(spike))

    def _envelope(self, drive: Floats, noise: Floats, random: np.random.Generator) -> Floats:
        power = (self.strength * drive) ** 2
        level = np.sqrt(power + self.crosstalk**2 * self._neighbours(power) + noise**2)
        length = samples_in(ENVELOPE_S, self.rate)
        ripple = 0.08 * np.sqrt(length) * random.standard_normal(drive.shape)
        smooth = self._smoothing(level * (1 + ripple) - noise, np.full(length, 1 / length))
        return np.maximum(smooth + noise + self.offset / 20, 0)

    def _neighbours(self, signal: Floats) -> Floats:
        if self.channels == 1:
            return np.zeros_like(signal)
        return np.roll(signal, 1, axis=1) + np.roll(signal, -1, axis=1)

    def _interference(self, t: Floats) -> Floats:
        contact = 1 + 0.4 * np.sin(2.4 * np.arange(self.channels))  # no two electrodes are alike
        phase = 2 * np.pi * (self.mains + 0.02) * t
        hum = self.hum * (np.sin(phase) + 0.15 * np.sin(3 * phase) * (6 * self.mains < self.rate))
        beat = ((t * HEART_HZ + 0.05 * np.sin(1.5 * t)) % 1 - 0.5) / HEART_HZ / 0.012
        heart = self.heartbeat * (1 - beat**2) * np.exp(-(beat**2) / 2)
        wander = self.drift * sway(t, self.channels, 0.05, 0.23)
        return np.asarray(np.outer(self.offset + hum + heart, contact) + wander)

"""A sound card's input, through miniaudio."""

import sys
import zlib
from collections.abc import Generator
from typing import Any, NamedTuple

import miniaudio
import numpy as np

from myopad.errors import UserError
from myopad.samples import Block, Channel, Floats, Layout
from myopad.sensors.base import Absent, Connection, at_set_up
from myopad.sensors.links.inbox import Inbox

PERIOD_S = 0.01
USUAL_RATE = 48_000  # asked for where the device will take any
MAX_CHANNELS = 8
MUTED_S = 0.25
DENIED_PATIENCE_S = 5.0  # a permission applies only once the input is opened again
LOOPBACK = "Monitor of "  # PulseAudio's copy of what is playing: the game would play itself

# Named, since otherwise miniaudio falls back on a silent stand-in.
BACKENDS = {"win32": ("WASAPI", "DSOUND"), "darwin": ("COREAUDIO",)}.get(
    sys.platform, ("PULSEAUDIO", "ALSA")
)


class Input(NamedTuple):
    name: str
    mark: str  # tells it from another of the same name
    default: bool
    rate: int
    channels: int
    handle: Any

    def identity(self, among: list["Input"]) -> str:
        """The name alone where that will do, since it survives a move to another socket."""
        twins = sum(other.name == self.name for other in among) > 1
        return f"audio:{self.name}#{self.mark}" if twins else f"audio:{self.name}"


def inputs() -> list[Input]:
    """The inputs of the first sound system that runs. Nothing is recorded."""
    ffi, lib = miniaudio.ffi, miniaudio.lib
    # miniaudio.Devices leaves out which is the default, and fails whole if one device does.
    context, infos, count = (
        ffi.new("ma_context*"),
        ffi.new("ma_device_info**"),
        ffi.new("unsigned*"),
    )
    backends = [miniaudio.Backend[name].value for name in BACKENDS]
    if lib.ma_context_init(backends, len(backends), ffi.NULL, context) != lib.MA_SUCCESS:
        return []
    try:
        lib.ma_context_get_devices(context, ffi.NULL, ffi.NULL, infos, count)
        found = [_describe(context, infos[0][number]) for number in range(count[0])]
    finally:
        lib.ma_context_uninit(context)
    return [device for device in found if device]


def _describe(context: Any, info: Any) -> Input | None:
    ffi, lib = miniaudio.ffi, miniaudio.lib
    name, default = ffi.string(info.name).decode(errors="replace").strip(), bool(info.isDefault)
    handle = ffi.new("ma_device_id*", info.id)
    result = lib.ma_context_get_device_info(
        context, lib.ma_device_type_capture, handle, ffi.addressof(info)
    )
    if result == lib.MA_DOES_NOT_EXIST or name.startswith("Discard all samples"):  # ALSA's null
        return None
    formats = [info.nativeDataFormats[number] for number in range(info.nativeDataFormatCount)]
    rate, channels = min(
        ((form.sampleRate or USUAL_RATE, form.channels or 2) for form in formats),
        key=lambda form: (abs(form[0] - USUAL_RATE), abs(form[1] - 2)),
        default=(USUAL_RATE, 2),
    )
    mark = f"{zlib.crc32(ffi.buffer(handle)):08x}"
    return Input(name, mark, default, rate, min(channels, MAX_CHANNELS), handle)


def choose(present: list[Input], name: str, identity: str | None) -> Input:
    """By identity, else by its name or a part of it, else the system's default."""
    if identity:
        found = [d for d in present if identity in (f"audio:{d.name}", f"audio:{d.name}#{d.mark}")]
        name = name or identity.removeprefix("audio:")
    elif name:
        found = [d for d in present if d.name.casefold() == name.casefold()] or [
            d for d in microphones(present) if name.casefold() in d.name.casefold()
        ]
    else:
        found = [d for d in microphones(present) if d.default][:1] or microphones(present)
    if not found:
        missing = f'The sound input "{name}" is not' if name else "No microphone or line-in is"
        raise Absent(at_set_up(f"{missing} connected", "plug it in, or choose another"))
    if len(found) > 1:
        names = ", ".join(f'"{device.name}"' for device in found)
        cause = f"There are {len(found)} sound inputs to choose from ({names})"
        raise UserError(at_set_up(cause, "write mic:NAME, or choose one"))
    return found[0]


def microphones(present: list[Input]) -> list[Input]:
    return [device for device in present if not device.name.startswith(LOOPBACK)]


class Capture(Connection):
    """Samples run from -1 to 1, at the device's own rate."""

    patience = 1.0  # a sound card is never quiet, only gone

    def __init__(self, name: str, identity: str | None) -> None:
        present = inputs()
        self._input = chosen = choose(present, name, identity)
        self.identity = identity or chosen.identity(present)
        channels = (Channel(f"ch{n + 1}", limits=(-1.0, 1.0)) for n in range(chosen.channels))
        self.layout = Layout(tuple(channels), float(chosen.rate))
        self._inbox: Inbox[Any] = Inbox()
        self._zeros: int | None = 0  # samples since opening, until one is not exactly zero
        receiver = _deliver(self._inbox)
        next(receiver)
        try:
            # Always by id: an unnamed stream is moved to another microphone when this one goes.
            self._device = miniaudio.CaptureDevice(
                miniaudio.SampleFormat.FLOAT32,
                chosen.channels,
                chosen.rate,
                round(1000 * PERIOD_S),
                chosen.handle,
                backends=[miniaudio.Backend[name] for name in BACKENDS],
                app_name="myopad",
            )
            self._device.start(receiver)
        except miniaudio.MiniaudioError as error:
            raise refusal(chosen.name, error.args[-1]) from error

    def read(self, timeout: float) -> Block | None:
        period, skipped_s = self._inbox.get(timeout)
        if period is None:
            return None
        samples = np.asarray(period, np.float64).reshape(-1, self._input.channels)
        if self._zeros is not None and not self._hears(samples):
            return None
        return Block(samples, lost=round(skipped_s * self._input.rate))

    def _hears(self, samples: Floats) -> bool:
        """macOS opens a microphone that it has denied, and gives zeros in place of an error."""
        if samples.any():
            self._zeros = self.problem = self.advice = None
            return True
        self._zeros = (self._zeros or 0) + len(samples)
        silence = f'The sound input "{self._input.name}" gives only digital silence'
        if sys.platform == "darwin":
            self.patience = DENIED_PATIENCE_S
            self.problem = (
                f"{silence}, as it does when macOS denies it; allow myopad, or the terminal that "
                "runs it, in System Settings, Privacy & Security, Microphone."
            )
        elif self._zeros > MUTED_S * self._input.rate:
            self.advice = f"{silence}; unmute it, and allow it in the system's privacy settings."
        return self.problem is None

    def cancel(self) -> None:
        self._inbox.cancel()

    def close(self) -> None:
        self._device.close()


def _deliver(inbox: Inbox[Any]) -> Generator[None, Any, None]:
    while True:
        if period := (yield):
            inbox.put(period)


def refusal(name: str, code: object) -> UserError:
    lib = miniaudio.lib
    if code == lib.MA_ACCESS_DENIED:
        remedy = (
            "run `sudo usermod -aG audio $USER`, then log out and in again"
            if sys.platform == "linux"
            else "allow the microphone in the system's privacy settings"
        )
        return UserError(f'myopad does not have permission to record from "{name}"; {remedy}.')
    if code in (lib.MA_BUSY, lib.MA_ALREADY_IN_USE, lib.MA_SHARE_MODE_NOT_SUPPORTED):
        return UserError(f'The sound input "{name}" is busy; close the program that is using it.')
    return UserError(
        f'The sound input "{name}" would not open; close any program that is recording, '
        "and check that it works in the system's sound settings."
    )

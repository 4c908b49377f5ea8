"""Checks everything between a muscle and a game. It opens only the sensors in the settings."""

import contextlib
import os
import queue
import sys
import time
from collections.abc import Iterator
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

import numpy as np
import psutil
from msgspec.structs import replace

from myopad.conditioning.survey import survey
from myopad.errors import UserError
from myopad.install.here import installed_plan
from myopad.install.plan import succeeds
from myopad.install.quoting import command_line
from myopad.outputs.checks import checks
from myopad.outputs.consoles import console_of
from myopad.outputs.controls import DEVICE_NAMES
from myopad.outputs.output import route_of
from myopad.outputs.speech import find_voice
from myopad.profiles.library import Library
from myopad.profiles.schema import Profile
from myopad.samples import Block, Layout
from myopad.sensors.base import NO_SENSOR, SensorStatus, Source
from myopad.sensors.sensor import Sensor
from myopad.service.console import limits
from myopad.service.control import messages as m
from myopad.service.control.client import Client, output_of, running_daemon
from myopad.service.control.wire import to_wire
from myopad.service.setup import Overrides, gather, startup_profile
from myopad.storage.settings import stored_settings

LISTEN_SECONDS, PATIENCE = 2.0, 12.0
# macOS aborts a program that touches Bluetooth from an app with no usage text, so a child tries.
TRY_BLUETOOTH = "from myopad.sensors.links.ble import radio; radio.run(radio.try_adapter())"
NO_BLUETOOTH_HERE = (
    "Bluetooth is off, or not allowed to the app that runs this check; for a Bluetooth sensor, "
    "turn it on, and allow myopad in System Settings, Privacy & Security, Bluetooth."
)
NO_VOICE = "A console shows no menu, and no voice was found to speak it; install espeak-ng."
PORT_GRABBERS = {
    "brltty": "brltty may claim an Arduino's port; if nobody here needs braille, "
    "run `sudo systemctl mask --now brltty-udev.service`.",
    "ModemManager": "ModemManager probes new ports for some seconds; "
    "`myopad service install` keeps it off known sensors.",
}


class Level(StrEnum):
    OK = "ok"
    NOTE = "note"  # it does not stop this set-up from playing
    FIX = "fix"


class Finding(NamedTuple):
    level: Level
    topic: str
    sentence: str


def examine() -> Iterator[Finding]:
    with contextlib.ExitStack() as stack:
        daemon = running_daemon()
        status = stack.enter_context(daemon).ask(m.GetStatus()) if daemon else None
        live = daemon and daemon.ask(m.GetSettings()).inside()
        settings, problem, _ = (live, None, None) if live else stored_settings()
        profile, trouble = startup_profile(
            Library(settings.player), (status or settings).profile, settings.on_keys
        )
        for sentence in filter(None, (problem, trouble)):
            yield Finding(Level.FIX, "files", sentence)
        yield from _service(status)
        output = output_of(daemon) or settings.output
        if console_of(output):
            yield from _console(output, replace(profile, pad_as_keys=False), status)
        else:
            yield from _outputs(settings.output, profile.devices, status)
        if sys.platform == "linux":
            yield from _ports(settings.sensors, status)
        yield _bluetooth()
        if daemon and status:
            yield from _through_daemon(daemon, status)
            return
        setup = gather(settings, Overrides())
        yield from (Finding(Level.FIX, "files", sentence) for sentence in setup.problems)
        profile = setup.for_player(settings.profile, profile)
        fits, missing = setup.calibrations.match(profile.inputs)
        rated = {name: to_wire(fit.quality, m.Quality) for name, fit in fits.items()}
        inputs = {n: m.InputStatus("", missing.get(n), rated.get(n)) for n in (*fits, *missing)}
        yield from _calibration(inputs if setup.wants_a_sensor else {})
        if setup.wants_a_sensor and not setup.sources:
            yield Finding(Level.FIX, "sensor", NO_SENSOR)
        for source in setup.sources.values():
            yield from _listen(source)


def _service(status: m.Status | None) -> Iterator[Finding]:
    plan = installed_plan()
    if plan and succeeds(plan.probe):
        yield Finding(Level.OK, "service", "myopad starts by itself.")
    else:
        yield Finding(
            Level.NOTE, "service", "myopad will not start by itself; run `myopad service install`."
        )
    if status:
        yield Finding(Level.OK, "service", f"The daemon is running ({status.state}).")
    else:
        start = command_line(plan.start) if plan else "myopad run"
        yield Finding(
            Level.FIX if plan else Level.NOTE,
            "service",
            f"The daemon is not running; run `{start}`.",
        )


def _console(output: str, profile: Profile, status: m.Status | None) -> Iterator[Finding]:
    yield from _outputs(output, {"pad"}, status, ("pad",))
    found = limits(profile, output)
    for limit in found.by_device.values():
        if not (status and limit in status.problems):
            yield Finding(Level.FIX if limit in found.costly else Level.NOTE, "output", limit)
    if not find_voice():
        yield Finding(Level.NOTE, "output", NO_VOICE)


def _outputs(
    output: str,
    needed: set[str],
    status: m.Status | None,
    devices: tuple[str, ...] = ("pad", "key", "mouse"),
) -> Iterator[Finding]:
    try:
        route_of(output)
    except UserError as error:
        yield Finding(Level.FIX, "output", str(error))
        return
    for device, check in zip(devices, checks(output, devices), strict=True):
        if status and device in status.devices:
            yield Finding(
                Level.OK,
                "output",
                f"The {DEVICE_NAMES[device]} is plugged in ({status.devices[device]}).",
            )
        else:
            level = Level.OK if check.ok else Level.FIX if device in needed else Level.NOTE
            yield Finding(level, "output", check.sentence)


def _ports(sensors: dict[str, Source], status: m.Status | None) -> Iterator[Finding]:
    ports = {os.path.realpath(s.address.partition("@")[0]) for s in sensors.values() if s.address}
    found = []
    for process in psutil.process_iter(["name"]):
        name = str(process.info["name"])
        if name in PORT_GRABBERS:
            found.append(Finding(Level.NOTE, "ports", PORT_GRABBERS[name]))
        elif ports and process.pid != (status and status.pid):
            found += [
                Finding(
                    Level.FIX, "ports", f"{name} (process {process.pid}) has {port} open; close it."
                )
                for port in ports & _open_files(process.pid)
            ]
    yield from dict.fromkeys(found) or [Finding(Level.OK, "ports", "No other program claims one.")]


def _open_files(pid: int) -> set[str]:
    files = set()
    with contextlib.suppress(OSError):
        for link in Path(f"/proc/{pid}/fd").iterdir():
            with contextlib.suppress(OSError):
                files.add(str(link.readlink()))
    return files


def _bluetooth() -> Finding:
    """A sensor that needs it reports the same fault as one to fix."""
    from myopad.sensors.links.ble import radio

    if sys.platform == "darwin" and not succeeds([sys.executable, "-P", "-c", TRY_BLUETOOTH]):
        return Finding(Level.NOTE, "bluetooth", NO_BLUETOOTH_HERE)
    try:
        radio.run(radio.try_adapter())
    except UserError as error:
        return Finding(Level.NOTE, "bluetooth", f"Only Bluetooth sensors need this: {error}")
    return Finding(Level.OK, "bluetooth", "Bluetooth LE works.")


def _calibration(inputs: dict[str, m.InputStatus]) -> Iterator[Finding]:
    for name, each in inputs.items():
        if each.problem or not each.quality:
            yield Finding(Level.FIX, "calibration", each.problem or f'Calibrate "{name}".')
        else:
            level = Level.OK if each.quality.verdict == "good" else Level.NOTE
            yield Finding(
                level,
                "calibration",
                " ".join([f"{name}:", each.quality.summary, *each.quality.advice]),
            )


def _through_daemon(daemon: Client, status: m.Status) -> Iterator[Finding]:
    yield from _calibration(status.inputs)
    said = {each.problem for each in status.inputs.values()}
    yield from (Finding(Level.FIX, "daemon", p) for p in status.problems if p not in said)
    chunks = daemon.ask(m.Look(0)).chunks
    for name, sensor in status.sensors.items():
        latest = next((chunk for chunk in reversed(chunks) if chunk.sensor == name), None)
        if latest and not sensor.problem:
            yield from _signal(sensor.source, latest.layout, [latest.block()])


def _listen(source: Source) -> Iterator[Finding]:
    news: queue.SimpleQueue[tuple[Layout, Block] | SensorStatus] = queue.SimpleQueue()
    sensor = Sensor(source, lambda *arrived: news.put(arrived), news.put)
    blocks, heard, deadline = [], 0.0, time.monotonic() + PATIENCE
    problem = f"{source.source} sends nothing; check its power and its leads."
    sensor.start()
    with contextlib.suppress(queue.Empty):
        while heard < LISTEN_SECONDS:
            item = news.get(timeout=max(0, deadline - time.monotonic()))
            if not isinstance(item, SensorStatus):
                layout, block = item
                blocks.append(block)
                heard += len(block.samples) / layout.rate
            elif item.problem:
                problem, deadline = item.problem, min(deadline, time.monotonic() + 2)
    sensor.stop()
    if blocks:
        yield from _signal(source.source, layout, blocks)
    else:
        yield Finding(Level.FIX, "sensor", problem)


def _signal(source: str, layout: Layout, blocks: list[Block]) -> Iterator[Finding]:
    yield Finding(
        Level.OK, "sensor", f"{source} gives {len(layout.channels)} channels at {layout.rate:g} Hz."
    )
    samples = np.vstack([block.samples for block in blocks])[-round(5 * layout.rate) :]
    contacts = survey(layout, samples)
    unsound = Level.NOTE if any(contact.fault is None for contact in contacts) else Level.FIX
    for contact in contacts:
        yield Finding(
            Level.OK if contact.ok else unsound, "signal", f"{contact.name}: {contact.sentence}"
        )

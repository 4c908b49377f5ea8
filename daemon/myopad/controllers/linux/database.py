"""SDL's database of pads, asked in a process that ends, so that SDL takes no memory in ours."""

import functools
import struct
import subprocess

from myopad.controllers.linux.listing import Listed
from myopad.errors import UserError
from myopad.system.launch import windowless

PATIENCE_S = 60


def known_mapping(listed: Listed) -> str:
    """The body of SDL's mapping, which is empty if it has none."""
    try:
        return _ask(guid(listed))
    except (OSError, subprocess.SubprocessError) as error:
        raise UserError(
            f"SDL2 did not say where the controls of {listed.found.name} are ({error}); "
            "plug it in again, or install myopad again."
        ) from None


def guid(listed: Listed) -> str:
    """What SDL calls the model."""
    name = listed.found.name.encode()
    model = struct.pack("<H2xH2xH2x", listed.vendor, listed.product, listed.version)
    return struct.pack(
        "<HH12s", listed.bus, _crc16(name), model if listed.vendor else name[:11]
    ).hex()


@functools.cache
def _ask(guid: str) -> str:
    done = subprocess.run(
        windowless("myopad.controllers.linux.lookup", guid),
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        timeout=PATIENCE_S,
    )
    if done.returncode and done.stdout:
        raise UserError(done.stdout.strip())
    if done.returncode:
        raise subprocess.SubprocessError(f"it ended with status {done.returncode}")
    return done.stdout.strip()


def _crc16(data: bytes) -> int:
    crc = 0
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ (0xA001 if crc & 1 else 0)
    return crc

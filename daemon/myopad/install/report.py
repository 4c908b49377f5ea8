"""One file to attach to a bug: versions, checks, settings, the log and, by consent, the signal."""

import contextlib
import io
import os
import platform
import re
import subprocess
import sys
import tempfile
import traceback
import zipfile
from collections.abc import Callable, Iterator
from datetime import datetime
from importlib import metadata
from pathlib import Path
from typing import cast

import msgspec
from msgspec.structs import replace

from myopad.errors import UserError
from myopad.install import macos
from myopad.install.doctor import examine
from myopad.recordings.writer import RecordingWriter
from myopad.service.control import messages as m
from myopad.service.control.client import Client
from myopad.service.supervisor import log_path
from myopad.storage.files import save
from myopad.storage.names import file_name
from myopad.storage.players import players
from myopad.storage.settings import Settings, stored_settings

FORMAT = 1
LOG_BYTES, LOG_LINES = 200_000, 1000
CONSENT = (
    "Include the last 30 seconds of signal. It shows the player's muscle activity, "
    "and from a microphone it holds the sound of the room."
)
DESKTOP_VARIABLES = ("XDG_CURRENT_DESKTOP", "XDG_SESSION_TYPE", "QT_QPA_PLATFORM")


def report_name() -> str:
    return f"myopad-report-{datetime.now():%Y-%m-%d-%H%M%S}.zip"


def save_report(path: Path, with_signal: bool = False) -> str:
    """Returns what to tell the user. A part that fails holds its error, which is news too."""
    if path.suffix.lower() != ".zip":
        raise UserError(f'A report is a zip file; end the name "{path.name}" in .zip.')
    signal = _signal() if with_signal else {}  # first, as the checks take seconds
    stored, live = stored_settings().value, _live_settings()
    parts: dict[str, Callable[[], Iterator[str]]] = {
        "versions.txt": _versions,
        "checks.txt": lambda: (f"{f.level:<5}{f.topic:<12}{f.sentence}" for f in examine()),
        "settings.json": lambda: _settings(live or stored),
        "status.json": _status,
        "log.txt": _log,
    }
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, lines in parts.items():
            text = _anonymous(_text_of(lines), [stored, live or stored])
            archive.writestr(name, text.encode(errors="replace"))
        for name, content in signal.items():
            archive.writestr(name, content)
    save(path, packed.getvalue(), private=True)
    held = "the last 30 seconds of signal" if signal else "no signal"
    if with_signal and not signal:
        held += ", as myopad is not reading a sensor"
    return f"Saved {path}, with {held}. Nothing was sent; look it over, then attach it to the bug."


def _text_of(lines: Callable[[], Iterator[str]]) -> str:
    gathered = []
    try:
        for line in lines():
            gathered.append(line)
    except UserError as error:
        gathered.append(str(error))
    except Exception:
        gathered.append(traceback.format_exc())
    return "\n".join(gathered) + "\n"


def _anonymous(text: str, settings: list[Settings]) -> str:
    """Without tokens, players' names, the home folder, or the private half of a radio address."""
    for token in filter(None, {each.monitor.token for each in settings}):
        text = text.replace(token, "[token]")
    home = str(Path.home())
    if len(home) > 1:
        for spelling in (home, home.replace("\\", "\\\\")):
            text = re.sub(rf"{re.escape(spelling)}\b", "~", text)
    names = {name for each in settings for name in (each.player, each.second_player) if name}
    names |= set(players())
    for name in sorted(names - {Settings().player}, key=len, reverse=True):
        for spelling in (name, file_name(name)):
            text = re.sub(rf"(?<!\w){re.escape(spelling)}(?!\w)", "[player]", text)
    return re.sub(r"(?i)\b((?:[0-9a-f]{2}:){3})(?:[0-9a-f]{2}:){2}[0-9a-f]{2}\b", r"\1…", text)


def _versions() -> Iterator[str]:
    yield f"myopad report, format {FORMAT}, of {datetime.now().astimezone():%Y-%m-%d %H:%M %z}"
    yield f"myopad {metadata.version('myopad')}"
    yield f"Python {sys.version}, at {sys.executable}"
    yield platform.platform()
    with contextlib.suppress(OSError):
        yield platform.freedesktop_os_release()["PRETTY_NAME"]
    yield from (f"{name}={os.environ[name]}" for name in DESKTOP_VARIABLES if name in os.environ)
    yield from sorted({f"{each.name} {each.version}" for each in metadata.distributions()})


def _live_settings() -> Settings | None:
    with contextlib.suppress(UserError), Client.local() as daemon:
        return cast(Settings, daemon.ask(m.GetSettings()).inside())
    return None


def _settings(settings: Settings) -> Iterator[str]:
    yield _json(replace(settings, monitor=replace(settings.monitor, token="")))


def _status() -> Iterator[str]:
    with Client.local() as daemon:
        yield _json(replace(daemon.ask(m.GetStatus()), held={}))  # it may be part of a password


def _json(value: object) -> str:
    return msgspec.json.format(msgspec.json.encode(value)).decode()


def _log() -> Iterator[str]:
    for path in (log_path(), *map(macos.log_path, macos.AGENTS)):
        with contextlib.suppress(OSError), path.open("rb") as file:
            start = file.seek(max(0, path.stat().st_size - LOG_BYTES))
            yield f"== {path}"
            # A line that is cut may hold half of a secret, which would not be recognised.
            yield from file.read().decode(errors="replace").splitlines()[bool(start) :]
    if sys.platform == "linux":
        for unit in ("--user-unit=myopad.service", "--unit=myopad.service"):
            command = ["journalctl", unit, f"--lines={LOG_LINES}", "--no-hostname", "--quiet"]
            with contextlib.suppress(OSError, subprocess.SubprocessError):
                if said := subprocess.run(command, capture_output=True, timeout=30).stdout:
                    yield f"== journalctl {unit}\n{said.decode(errors='replace')}"


def _signal() -> dict[str, bytes]:
    """A recording of each sensor, which `myopad replay` reads."""
    chunks = []
    with contextlib.suppress(UserError), Client.local() as daemon:
        chunks = daemon.ask(m.Look(0)).chunks
    files = {}
    with tempfile.TemporaryDirectory() as folder:
        for number, (sensor, latest) in enumerate({c.sensor: c for c in chunks}.items(), 1):
            path = Path(folder, f"signal-{number}.csv")
            with RecordingWriter(path, latest.layout) as writer:
                for chunk in chunks:
                    if chunk.sensor == sensor and chunk.layout.names == latest.layout.names:
                        writer.write(chunk.block())
            files[path.name] = path.read_bytes()
    return files

"""What other controllers gave, as a file of the same JSON lines as our output."""

import json
import math
from collections import deque
from pathlib import Path

import msgspec

from myopad.controllers.taken import PLUGGED, Taken
from myopad.errors import UserError, suggest
from myopad.outputs.controls import CONTROLS, Event, Motion
from myopad.outputs.lines import event_line
from myopad.profiles.mistakes import quoted
from myopad.storage.formats import check_format
from myopad.storage.text import read_text

FORMAT = 1
HEADER = f'{{"format": {FORMAT}}}\n'
SUFFIX = ".jsonl"
MAX_BYTES = 100_000 * 1024
LATEST = 86_400  # seconds
EXAMPLE = event_line(Event(1.5, "pad.a", 1))
RANGES = {
    Motion.BUTTON: (0, 1, "1 or 0"),
    Motion.TRIGGER: (0, 1, "from 0 to 1"),
    Motion.STICK: (-1, 1, "from -1 to 1"),
    Motion.RELATIVE: (-100_000, 100_000, "a number of pixels"),
}


class _Header(msgspec.Struct, forbid_unknown_fields=True):
    format: int


def beside(recording: Path) -> Path:
    """Where a recording keeps its other controllers."""
    return recording.parent / (recording.name.removesuffix(".gz") + SUFFIX)


def taken_line(taken: Taken) -> str:
    line = event_line(Event(taken.t, taken.control, taken.value)).removesuffix("}")
    line += f', "controller": {json.dumps(taken.controller)}' * bool(taken.controller)
    return line + ', "helper": true' * taken.helper + "}\n"


def read_events(path: Path) -> deque[Taken]:
    events = deque[Taken]()
    decoder = msgspec.json.Decoder(Taken, strict=False)
    for number, line in enumerate(read_text(path, MAX_BYTES).split("\n"), 1):
        if not (line := line.strip()):
            continue
        try:
            event = decoder.decode(line)
        except (msgspec.DecodeError, RecursionError) as error:
            _expect_header(line, f"Line {number} of {path}", error)
            continue
        event = msgspec.structs.replace(event, control=event.control.strip().lower())
        if mistake := _mistake(event, events[-1].t if events else 0):
            raise UserError(f"Line {number} of {path} {mistake}")
        events.append(event)
    return events


def _expect_header(line: str, where: str, error: Exception) -> None:
    try:
        check_format(msgspec.json.decode(line, type=_Header).format, FORMAT, where)
    except (msgspec.DecodeError, RecursionError):
        why = "is not JSON" if type(error) is not msgspec.ValidationError else f"is wrong ({error})"
        raise UserError(f"{where} {why}; write each line like {EXAMPLE}.") from None


def _mistake(event: Taken, before: float) -> str | None:
    t, control, value = event.t, event.control, event.value
    if not 0 <= t <= LATEST:
        return f"has the time {t:g}; give seconds from the recording's start, up to {LATEST}."
    if t < before:
        return f"goes back in time, from {before:g} to {t:g}; put the lines in order."
    if control not in CONTROLS and control != PLUGGED:
        return f"has no known control ({quoted(control)}); {suggest(control[:60], CONTROLS)}"
    motion = CONTROLS.get(control, Motion.BUTTON)
    least, most, wanted = RANGES[motion]
    if not least <= value <= most or (motion is Motion.BUTTON and value != math.floor(value)):
        return f"gives {control} the value {value:g}; it must be {wanted}."
    return None

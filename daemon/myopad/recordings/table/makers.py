"""What the notes of particular programs say about the rate and the columns."""

import json
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from myopad.errors import UserError
from myopad.recordings import native
from myopad.recordings.names import Role, role_of, sense_of
from myopad.recordings.table import cells
from myopad.recordings.table.columns import Column, find_columns, values
from myopad.recordings.table.shape import Shape
from myopad.samples import Sense
from myopad.storage.formats import check_format

_RATE = re.compile(
    r"(?:sampl(?:e|ing)[ _-]?(?:rate|freq\w*)|^\W*(?:rate|fs|srate))(?![a-z])([^\d\n]{0,12}?)"
    r"(-?\d+(?:,\d{3}\b|[.,]\d+)?(?:e[-+]?\d+)?) *(khz)?",
    re.IGNORECASE | re.MULTILINE,
)
_BRAINFLOW_CHANNELS = {15: 4, 24: 8, 32: 16}  # by the columns of a Ganglion, a Cyton, a Daisy


@dataclass
class Table:
    path: Path
    shape: Shape
    columns: list[Column]
    rate: float | None  # as stated in the notes
    own: bool = False  # written by myopad, so its times and cues need no interpreting

    @property
    def notes(self) -> str:
        return "\n".join(self.shape.notes)

    def find(self, role: Role) -> list[int]:
        return [index for index, column in enumerate(self.columns) if column.role is role]


def describe(path: Path, shape: Shape) -> Table:
    table = Table(path, shape, find_columns(shape), _stated_rate("\n".join(shape.notes)))
    for mark, refine in _MAKERS.items():
        if re.search(mark, table.notes, re.IGNORECASE):
            refine(table)
            break
    else:
        _unmarked(table)
    for number, index in enumerate(table.find(Role.SIGNAL), 1):
        table.columns[index].name = table.columns[index].name or f"ch{number}"
    return table


def _stated_rate(notes: str) -> float | None:
    if not (found := _RATE.search(notes)):
        return None
    rate = float(re.sub(r",(?=\d{3}$)", "", found[2]).replace(",", "."))
    return rate * 1000 if found[3] or "khz" in found[1].lower() else rate


def _noted(table: Table, key: str) -> str:
    """The rest of a note's line, without what a spreadsheet adds to it."""
    found = re.search(rf"{key}[ :=]*(.*)", table.notes, re.IGNORECASE)
    return found[1].strip('",;\t ') if found else ""


def _myopad(table: Table) -> None:
    version = _noted(table, "myopad recording format")[:9]
    check_format(int(version) if version.isdecimal() else None, native.FORMAT, table.path)
    table.own = True
    roles = {"time": Role.TIME, "lost": Role.LOST, "cue": Role.CUE}
    table.columns = [
        Column(native.unescape(name), roles.get(name.lower(), Role.SIGNAL))
        if found.role is Role.SIGNAL or _is_numeric(table.shape, index) or name.lower() in roles
        else found
        for index, (name, found) in enumerate(zip(table.shape.names, table.columns, strict=True))
    ]
    signals = [table.columns[index] for index in table.find(Role.SIGNAL)]
    senses, limits = _noted(table, "# senses").split(), _noted(table, "# limits").split()
    try:
        for column, sense, limit in zip(signals, senses, limits, strict=True):
            column.sense, column.limits = Sense(sense.lower()), native.read_limits(limit)
    except ValueError as error:
        raise UserError(
            f'The "# senses" and "# limits" lines of {table.path} do not match its channels; '
            "mend them, or delete its first line to read it as a plain table."
        ) from error


def _is_numeric(shape: Shape, index: int) -> bool:
    cell = shape.sample[0][index]
    return bool(cell.strip()) and cells.is_value(cell)


def _openbci(table: Table) -> None:
    """Every version: a counter, then the channels. Its times are those of arrival."""
    shape = table.shape
    named = sum(name.upper().startswith("EXG") for name in shape.names)
    stated = re.match(r"\d{1,3}", _noted(table, "Number of channels"))
    spare = shape.filled - 1  # the oldest have 3 accelerometer columns and perhaps a time
    count = named or (int(stated[0]) if stated else max(n for n in (0, 4, 8, 16) if n <= spare))
    if not named:
        _lead_with_counter(table, count)
    for column in table.columns:
        if column.role is not Role.COUNTER and not column.name.upper().startswith("EXG"):
            column.role = Role.OTHER
    if not any(shape.names) and not shape.dialect.numbers(shape.sample[0])[0].any():
        table.shape = replace(shape, start=shape.start + 1)  # zeros in place of the names


def _lead_with_counter(table: Table, count: int) -> None:
    for index, column in enumerate(table.columns):
        if 1 <= index <= count:
            table.columns[index] = Column(f"EXG Channel {index - 1}", Role.SIGNAL, Sense.MUSCLE)
        elif column.role is not Role.TIME or not index:
            column.role = Role.OTHER if index else Role.COUNTER


def _opensignals(table: Table) -> None:
    """A line of JSON describes each device; their columns stand side by side."""
    try:
        line = next(note for note in table.shape.notes if "{" in note)
        text = line[line.index("{") : line.rindex("}") + 1]
        devices = list(json.loads(text.replace('""', '"') if line[0] == '"' else text).values())
        devices.sort(key=lambda device: device.get("position", 0))
        columns = [column for device in devices for column in _device_columns(device)]
        table.rate = float(devices[0]["sampling rate"])
    except (StopIteration, ValueError, LookupError, TypeError, AttributeError, RecursionError):
        columns = []
    if len(columns) != len(table.columns):
        raise UserError(
            f"The OpenSignals header of {table.path} does not describe its columns; "
            "export the file again from OpenSignals."
        )
    table.columns = columns


def _device_columns(device: dict[str, list[str]]) -> list[Column]:
    """The analogue channels come last, so the lists that describe them line up from the end."""
    columns = [
        Column(str(n), Role.COUNTER if n == "nSeq" else Role.OTHER) for n in device["column"]
    ]
    for back, sensor in enumerate(reversed(device["sensor"]), 1):
        column = columns[-back]
        moves = sensor == "XYZ" or role_of(sensor) is Role.OTHER
        column.role, column.sense = Role.OTHER if moves else Role.SIGNAL, sense_of(sensor)
        if not device.get("convertedValues") and back <= len(device.get("resolution", ())):
            column.limits = (0.0, 2.0 ** min(int(device["resolution"][-back]), 32) - 1)
    return columns


def _biosppy(table: Table) -> None:
    names = _noted(table, "Labels").split()
    for name, column in zip(names, table.columns, strict=False):
        column.name, column.sense = name, sense_of(name)


def _unmarked(table: Table) -> None:
    """Programs that leave no note are known by their columns or their files' names."""
    width, signals = len(table.columns), table.find(Role.SIGNAL)
    if [name.lower() for name in table.shape.names] == ["timestamp", "x", "y", "z"]:
        for index in signals:  # Myo Data Capture
            if table.path.name.startswith("gyro"):
                table.columns[index].sense = Sense.MOTION
            elif table.path.name.startswith("accelerometer"):
                table.columns[index].role = Role.OTHER
    if any(table.shape.names):
        _own_clocks(table)
        return
    if width in _BRAINFLOW_CHANNELS and table.columns[-2].role is Role.TIME:
        _lead_with_counter(table, _BRAINFLOW_CHANNELS[width])
    elif width == len(signals) == 9:  # a Myo's eight signed bytes, then the gesture's number
        first = np.column_stack([values(table.shape, index) for index in signals])
        signed_bytes = np.isin(first, np.arange(-128, 128)).all() and (first[:, :8] < 0).any()
        if signed_bytes and first[:, 8].min() >= 0 and np.count_nonzero(np.diff(first[:, 8])) < 3:
            table.columns[8].role = Role.OTHER


def _own_clocks(table: Table) -> None:
    """Delsys puts a time column before each channel. Those on another clock cannot share rows."""
    roles = [column.role for column in table.columns]
    signals = table.find(Role.SIGNAL)
    if len(table.find(Role.TIME)) < 2 or not signals:
        return
    if not all(index and roles[index - 1] is Role.TIME for index in signals):
        return
    main = next((n for n in signals if table.columns[n].sense is Sense.MUSCLE), signals[0])
    clock = values(table.shape, main - 1)
    for index in table.find(Role.TIME):
        if not np.allclose(values(table.shape, index), clock, rtol=1e-3, equal_nan=True):
            for column in table.columns[index : index + 2]:
                column.role = Role.OTHER
    if len(_RATE.findall(table.notes)) > 1:
        table.rate = None


_MAKERS: dict[str, Callable[[Table], None]] = {
    r"# myopad recording format": _myopad,
    r"%OpenBCI Raw": _openbci,
    r"# OpenSignals Text": _opensignals,
    r"# Labels:=": _biosppy,
}

"""Reading one line of text, and finding the pattern that successive lines follow."""

import re
from collections.abc import Callable, Sequence
from functools import cache
from math import nan
from typing import Annotated, Any, NamedTuple, TypeVar

import msgspec

from myopad.samples import Channel
from myopad.sensors.protocols.parser import Parsed

LOCK_LINES = 5  # a banner may hold numbers, but not this many lines of one shape
LOCK_ROUNDS = 3  # the same, for a sample spread over several labelled lines
MAX_CYCLE = 16
MAX_LINE = 4096  # bytes
MAX_VALUE = 1e15

LABEL = rb"\w{1,64}|[^-+.\d,;\t:=][^,;\t:=]{0,63}?"
NUMBER = rb"[-+]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?|nan|inf|ovf)"
UNIT = rb"(?:[mu]|\xc2?\xb5|\xce\xbc|milli|micro)?V(?:olts?)?|%|ms|counts?"
FIELD = re.compile(
    rb"(?:(%s) *[:=][ \t]*)?(%s)(?: *(?:%s))?(?:[,;|\t ]+|$)" % (LABEL, NUMBER, UNIT), re.IGNORECASE
)
WRAPPED = re.compile(rb"[{[(<] *(.*?) *[])>}]")

# A name is a few words. A board's boot text has addresses, dates, colons or whole sentences.
NAME = re.compile(r"[^\W\d][\w./%-]*(?: ?(?:\([\w/%]+\)|\[[\w/%]+]| [^\W\d][\w/%-]*| \d\d?)){0,3}")
CHATTER = re.compile(
    r"\.$|\b(?:ready|(?:start|boot|connect|init|calibrat)\w*|set ?up|done|ok)\b", re.I
)

# Separators become spaces, and whatever cannot be in a plain number becomes a letter.
PLAIN = bytes(b if b in b"0123456789.-\n" else 32 if b in b",;\t " else 120 for b in range(256))

Item = TypeVar("Item")
PlainReader = Callable[[list[bytes]], Parsed | None]
Shape = tuple[bytes, ...]  # a line's labels, each empty for a bare number


class Line(NamedTuple):
    shape: Shape
    values: list[float]
    opens: bool = False  # a blank line or a remark came just before it


def split_line(text: bytes) -> Line | None:
    """None unless the whole line is fields of `value` or `label:value`."""
    labels, values, at = [], [], 0
    if (wrapped := WRAPPED.fullmatch(text)) and wrapped[1]:
        text = wrapped[1]
    while at < len(text):
        field = FIELD.match(text, at)
        if field is None:
            return None
        value = nan if field[2].lower().endswith(b"ovf") else float(field[2])
        labels.append(field[1] or b"")
        values.append(value if abs(value) < MAX_VALUE else nan)
        at = field.end()
    return Line(tuple(labels), values)


@cache
def plain_reader(width: int) -> PlainReader:
    """A quick way through lines of just this many bare numbers; it gives None for any others."""
    value: Any = Annotated[float, msgspec.Meta(gt=-MAX_VALUE, lt=MAX_VALUE)]
    row: Any = Annotated[list[value], msgspec.Meta(min_length=width, max_length=width)]
    decode: Callable[[bytes], Parsed] = msgspec.json.Decoder(list[row]).decode

    def read(lines: list[bytes]) -> Parsed | None:
        text = b"\n".join(filter(None, lines)).translate(PLAIN)
        if not text:
            return []
        if len(text) > MAX_LINE and max(map(len, lines)) > MAX_LINE:
            return None
        while text.find(b"  ") >= 0:
            text = text.replace(b"  ", b" ")
        text = text.replace(b" \n", b"\n").replace(b"\n ", b"\n").strip(b" ")
        try:
            return decode(b"[[" + text.replace(b" ", b",").replace(b"\n", b"],[") + b"]]")
        except msgspec.DecodeError:
            return None

    return read


def find_cycle(lines: Sequence[Line], as_printed: bool) -> tuple[Shape, ...]:
    """The shapes that the latest lines keep repeating, if any: together they are one sample."""
    cycle = repeating([line.shape for line in lines])
    if not cycle:
        return ()
    openers = [line.shape for line in lines[-len(cycle) :] if line.opens and as_printed]
    first = cycle.index(min(openers or cycle))  # the same order wherever we happened to join
    return (*cycle[first:], *cycle[:first])


def repeating(items: list[Item]) -> list[Item]:
    for period in range(1, min(MAX_CYCLE, len(items) // LOCK_ROUNDS) + 1):
        cycle, rounds = items[-period:], LOCK_LINES if period == 1 else LOCK_ROUNDS
        if items[-period * rounds :] == cycle * rounds and len(set(cycle)) == period:
            return cycle
    return []


def name_channels(cycle: Sequence[Shape], header: bytes) -> tuple[Channel, ...]:
    """From the labels, else from a header with as many words, else ch1, ch2 and so on."""
    labels = [label for shape in cycle for label in shape]
    for separator in (rb"[,;\t]+", rb"[,;\t ]+"):
        words = re.split(separator, header.strip(b",;\t #"))
        if not any(labels) and len(words) == len(labels) and all(map(_is_name, words)):
            labels = words
    names = [_printable(label) for label in labels]
    folded = [name.casefold() for name in names]
    return tuple(
        Channel(name if name and folded.count(name.casefold()) == 1 else f"ch{number}")
        for number, name in enumerate(names, 1)
    )


def _is_name(word: bytes) -> bool:
    name = _printable(word)
    return bool(NAME.fullmatch(name)) and not CHATTER.search(name)


def _printable(label: bytes) -> str:
    return "".join(filter(str.isprintable, label.decode(errors="ignore"))).strip(' :"')[:64]


class BarGraph:
    """MyoWare's BarGraph sketch prints 10000 + channel, the value and 10010, a line each."""

    FIRST, END, MAX_READING = 10_001, 10_010, 4095

    def __init__(self) -> None:
        self._label: bytes | None = None

    @classmethod
    def wrote(cls, lines: Sequence[Line]) -> bool:
        values = [line.values[0] for line in lines if line.shape == (b"",)]
        return any(
            end == cls.END and cls.FIRST <= mark < cls.END and value <= cls.MAX_READING
            for end, mark, value in zip(values, values[1:], values[2:], strict=False)
        )

    def label(self, line: Line) -> Line | None:
        """The line as `channel:value`; nothing for the marks around it."""
        value = line.values[0]
        label, self._label = self._label, None
        if self.FIRST <= value < self.END:
            self._label = b"ch%d" % (value - self.FIRST + 1)
        return Line((label,), [value]) if label and value <= self.MAX_READING else None

"""Event files: reading them, keeping them beside a recording, and replaying them."""

import json
import random
from collections import deque

import pytest

from myopad.calibration.store import CalibrationFile
from myopad.cli.main import main
from myopad.controllers.taken import Taken
from myopad.errors import UserError
from myopad.recordings.events import read_events, taken_line
from myopad.recordings.writer import RecordingWriter
from tests.support import players

LINE = '{"t": 1, "control": "pad.a", "value": 1}\n'


@pytest.mark.parametrize(
    ("line", "sentence"),
    [
        ('{"t": 2, "control": "pad.a", "val', "is not JSON"),
        ('{"t": 2, "control": "pad.a"}', "missing required field `value`"),
        ('{"t": 2, "control": "pad.a", "value": NaN}', "is not JSON"),
        ('{"t": "nan", "control": "pad.a", "value": 1}', "has the time nan"),
        ('{"t": 1.7e9, "control": "pad.a", "value": 1}', "from the recording's start"),
        ('{"t": 0.5, "control": "pad.a", "value": 1}', "goes back in time"),
        ('{"t": 2, "control": "pad.left_z", "value": 1}', 'did you mean "pad.left_'),
        ('{"t": 2, "control": "arm", "value": 1}', "no known control"),
        ('{"t": 2, "control": "pad.a", "value": 0.5}', "must be 1 or 0"),
        ('{"t": 2, "control": "pad.left_x", "value": 32767}', "from -1 to 1"),
        ('{"format": 2}', "newer myopad"),
        ("[" * 100_000, "is wrong"),
    ],
    ids=lambda text: text[:40],
)
def test_a_bad_line_gets_a_sentence_with_its_number(tmp_path, line, sentence):
    (path := tmp_path / "pad.jsonl").write_text(f"{LINE}\n{line}\n{LINE}")
    with pytest.raises(UserError, match=f"^Line 3 of .*{sentence}"):
        read_events(path)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_what_is_written_reads_back_however_it_was_saved(tmp_path, encoding):
    events = [Taken(0, "plugged", 1, 'Päd "1"\n', True), Taken(0.5, "pad.left_x", -0.25)]
    (path := tmp_path / "pad.jsonl").write_text(
        "".join(map(taken_line, events)), encoding, None, "\r\n"
    )
    assert list(read_events(path)) == events


def test_a_recording_holds_the_pad_which_plays_on_after_the_signal(tmp_path, capsys):
    body, path = players.simulator(1), tmp_path / "play.csv"
    CalibrationFile(fit := tmp_path / "fit.json").add(players.calibration("one-switch", 1).inputs)
    with RecordingWriter(path, body.layout) as writer:
        writer.write(body.play([("rest", 1), ("squeeze", 1)]))
        writer.take([Taken(98.5032, "pad.left_x", 1), Taken(101, "pad.a", 1)], at=99.998)

    def replay(*arguments):
        main(["replay", *map(str, arguments), "--profile", "one-switch", "--calibration", str(fit)])
        return [tuple(json.loads(line).values()) for line in capsys.readouterr().out.splitlines()]

    stick, press, release, button, *rest = events = replay(path)
    assert (stick, button) == ((0.5032, "pad.left_x", 1), (3, "pad.a", 1))
    assert (press[1:], release) == (("key.space", 1), (1.998, "key.space", 0))
    assert sorted(rest) == [(3, "pad.a", 0), (3, "pad.left_x", 0)]
    moved = (tmp_path / "play.csv.jsonl").rename(tmp_path / "pad.jsonl")
    assert replay(path, "--with", moved) == events
    assert replay(path) == [press, release]
    assert replay(moved) == [stick, button, *rest]


def test_chunking_changes_no_event_and_the_muscle_is_decoded_as_if_alone():
    dice, body = random.Random(1), players.simulator(1)
    block = body.play([("rest", 1), ("squeeze", 0.5)] * 3)
    times = sorted(dice.uniform(0, 4.4) for _ in range(200))
    pad = [Taken(t, "pad.left_x", (n + 1) / 1000) for n, t in enumerate(times)]

    def played(size, coming):
        engine, rows = players.engine("one-switch", 1), block.samples
        parts = (type(block)(rows[at : at + size]) for at in range(0, len(rows), size))
        return [e for part in parts for e in engine.feed("main", body.layout, part, coming).events]

    whole = played(10_000, deque(pad))
    assert whole == played(7, deque(pad))
    assert [event.t for event in whole if event.control == "pad.left_x"] == times
    assert [event for event in whole if event.control == "key.space"] == played(100, None) != []

"""Files as devices write them, and as people really save them."""

import gzip
import wave

import edfio
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from myopad.errors import UserError
from myopad.recordings.reader import open_recording
from myopad.recordings.writer import RecordingWriter
from myopad.samples import Block, Channel, Layout, Sense
from tests.support.shared import shared

VALUES = np.random.default_rng(0).normal(0, 50, (300, 2)).round(2)
CUES = ["rest"] * 150 + ["squeeze"] * 150
ROWS = [f"{a:.2f},{b:.2f},{cue}" for (a, b), cue in zip(VALUES, CUES, strict=True)]
CLEAN = "\n".join(["bíceps,jaw,cue", *ROWS, ""])
SAVED = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-le"),
    "code page": CLEAN.encode("cp1252"),
    "CRLF": CLEAN.replace("\n", "\r\n").encode(),
    "CR": CLEAN.replace("\n", "\r").encode(),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ",").encode(),
    "title": f"Tuesday's session, left arm\n\n{CLEAN}".encode(),
    "blank rows": CLEAN.replace("rest\n", "rest\n\n,,\n", 9).encode(),
    "capitals": CLEAN.upper().encode(),
    "quotes": ('"' + CLEAN.strip().replace(",", '","').replace("\n", '"\n"') + '"\n').encode(),
    "torn last line": f"{CLEAN}12.".encode(),
    "gzip": gzip.compress(CLEAN.encode()),
}


def read(path, rate=None):
    recording = open_recording(path, rate)
    blocks = list(recording.blocks())
    return (
        recording.layout,
        np.vstack([b.samples for b in blocks]),
        [c for b in blocks for c in b.cues or ()],
    )


@pytest.fixture
def path(tmp_path):
    return tmp_path / "signal.csv"


@pytest.mark.parametrize("how", SAVED)
def test_a_table_reads_the_same_however_it_was_saved(how, path):
    path.write_bytes(SAVED[how])
    layout, samples, cues = read(path, 500)
    assert [name.lower() for name in layout.names] == ["bíceps", "jaw"]
    assert samples.tolist() == VALUES.tolist() and cues == CUES


@pytest.mark.parametrize(
    ("early", "late", "value"),
    [
        ("1,512.5", '1,"1,012.5"', 1012.5),
        ("1,512", '1,"1,012"', 1012),
        ("1;512,5", "1;1.012,5", 1012.5),
        ("1\t512", "1\t12,5", 12.5),
    ],
)
def test_a_spelling_that_first_appears_late_is_read(early, late, value, path):
    path.write_text("\n".join([early] * 400 + [late] * 3) + "\n")
    assert read(path, 100)[1][400:, 1].tolist() == [value] * 3


def test_a_damaged_first_row_is_not_the_header(path):
    path.write_text("left,right\nabout 3,4\n" + "12,34\n" * 20)
    assert read(path, 100)[0].names == ["left", "right"]


def test_rows_that_cannot_be_read_are_lost_and_named(path, caplog):
    path.write_text("left,right\n" + "12,34\n" * 20 + "1?2,34\n12,34\n")
    assert sum(block.lost for block in open_recording(path, 100).blocks()) == 1
    assert "'1?2,34'" in caplog.text


@pytest.mark.parametrize(
    ("file", "given", "channels", "rate", "count"),
    [
        ("openbci-jaw/OpenBCI_GUI-v6-blinks-jawClench-alpha.txt", None, 8, 250, 22_490),
        ("openbci-jaw/OpenBCI_GUI-v5-blinks-jawClench-alpha.first20s.txt", None, 8, 250, 5000),
        (
            "openbci-jaw/OpenBCI-sampleData-1-blinks-jawClench-alpha.first20s.txt",
            None,
            8,
            250,
            5000,
        ),
        ("plux-fatigue/emg_1000_hz_16_bits_solo.txt", None, 1, 1000, 87_600),
        ("chords-emg/emg_sample.csv", 500, 6, 500, 12_248),
        ("emggo/sample_data.csv", 250, 1, 250, 137_420),
        ("myo-wrist/10000-1/1.txt.gz", 200, 8, 200, None),
        ("myoware-grasps/20_02_Protocol_light_tool_1.csv", None, 2, 20, None),
        ("biosppy-emg/emg.txt", None, 1, 1000, 100_000),
        ("speech/0_george_0.wav", None, 1, 8000, None),
        ("mouth-sounds/mp3/pop.mp3", None, 1, 44_100, None),
    ],
)
def test_real_files_give_their_muscles_and_nothing_else(file, given, channels, rate, count):
    layout, samples, _ = read(shared(f"recordings/{file}"), given)
    assert (len(layout.channels), layout.rate) == (channels, rate)
    assert len(samples) == (count or len(samples)) > 1000


@pytest.mark.parametrize(
    ("header", "line"),
    [
        ("", "{clock} -> {a},{b}"),
        ("Starting up\n", "{clock} -> env:{a},raw:{b}"),
        ("Counter,time_ms,Accel X,left,right\n", "{counter},{ms},0.98,{a},{b}"),
        ("timestamp,emg1,emg2\n", "{us},{a},{b}"),
    ],
)
def test_logs_and_tables_with_clocks_and_counters(header, line, path):
    fields = (
        {
            "clock": f"12:00:{n / 100:06.3f}",
            "counter": n % 256,
            "ms": 10 * n,
            "us": 1_450_000_000_000_000 + 10_000 * n,
            "a": a,
            "b": b,
        }
        for n, (a, b) in enumerate(VALUES)
    )
    path.write_text(header + "".join(line.format(**each) + "\n" for each in fields))
    layout, samples, _ = read(path)
    assert layout.rate == pytest.approx(100, rel=0.01)
    assert samples.tolist() == VALUES.tolist()


@pytest.mark.parametrize(
    ("header", "line"),
    [
        ("%OpenBCI Raw EEG Data\n%\n%Sample Rate = 250.0 Hz\n", "{n}, {exg}, 0.1, 0.0, 0.98"),
        (
            "%OpenBCI Raw EEG Data\n%Number of channels = 8\n%Sample Rate = 250.0 Hz\n",
            "{n}, {exg}, 0.1, 0.0, 0.98, 12:00:{s:06.3f}, {ms}",
        ),
        ("", "{n}\t{tabbed}\t0.1\t0.0\t0.98" + "\t0.0" * 10 + "\t{epoch:.6f}\t0.0"),
    ],
    ids=["OpenBCI GUI 3", "OpenBCI GUI 4", "BrainFlow"],
)
def test_boards_whose_files_name_no_column(header, line, path):
    values = np.hstack([VALUES, -VALUES, VALUES[::-1], 2 * VALUES])
    lines = (
        line.format(
            n=n % 256,
            exg=", ".join(map(str, row)),
            tabbed="\t".join(map(str, row)),
            s=n / 250,
            ms=1_550_000_000_000 + 4 * n,
            epoch=1_550_000_000 + n / 250,
        )
        for n, row in enumerate(values)
    )
    path.write_text(header + "\n".join(lines) + "\n")
    layout, samples, _ = read(path)
    assert layout.rate == pytest.approx(250, rel=0.01)
    assert samples.tolist() == values.tolist()


def test_spike_recorders_notes_after_the_sound_are_not_samples(path):
    with wave.open(str(path), "wb") as file:
        file.setparams((1, 2, 10_000, 0, "NONE", ""))
        file.writeframes(VALUES[:, 0].astype("<i2").tobytes())
    plain = read(path)[1]
    body = path.read_bytes()[8:] + b"LIST\x10\0\0\0INFOINAM\x04\0\0\0arm\0"
    path.write_bytes(b"RIFF" + len(body).to_bytes(4, "little") + body)
    assert read(path)[1].tolist() == plain.tolist() and len(plain) == len(VALUES)


@pytest.mark.parametrize("kind", ["Edf", "Bdf"])
def test_edf_and_bdf(kind, path):
    signal = getattr(edfio, f"{kind}Signal")
    signals = [signal(values, 100, label=f"EMG {n}") for n, values in enumerate(VALUES.T)]
    getattr(edfio, kind)(signals, annotations=[edfio.EdfAnnotation(1, None, "note")]).write(path)
    layout, samples, _ = read(path)
    assert (layout.names, layout.rate) == (["EMG 0", "EMG 1"], 100)
    assert samples == pytest.approx(VALUES, abs=0.01)


@pytest.mark.parametrize("width", [1, 2, 3, 4])
def test_wav_of_any_depth_even_when_cut_short(width, path):
    counts = [-100, 0, 27] * 100
    with wave.open(str(path), "wb") as file:
        file.setparams((1, width, 10_000, 0, "NONE", ""))
        file.writeframes(
            b"".join(
                (n + 128 * (width == 1)).to_bytes(width, "little", signed=width > 1) for n in counts
            )
        )
    path.write_bytes(path.read_bytes()[:-1])
    layout, samples, _ = read(path)
    assert layout.rate == 10_000
    assert samples[:, 0] / samples[2, 0] == pytest.approx(np.array(counts[:-1]) / 27)


@pytest.mark.parametrize(
    ("content", "rate", "words"),
    [
        (b"", 100, "no "),
        (CLEAN.encode(), None, "--rate"),
        (CLEAN.encode(), 1e9, "out of range"),
        (b"1" * 10_000_000, 100, "line"),
        (b"PK\x03\x04", 100, "CSV"),
        (b"# myopad recording format 2\n1\n2\n", 100, "upgrade"),
        (
            b"\n".join(
                b",".join(b"%d" % (n * c * 7919 % 1009) for c in range(1, 99)) for n in range(50)
            ),
            100,
            "64",
        ),
    ],
    ids=range(7),
)
def test_what_cannot_be_read_gets_one_sentence(content, rate, words, path):
    path.write_bytes(content)
    with pytest.raises(UserError, match=words):
        read(path, rate)


@given(st.lists(st.tuples(st.integers(0, len(CLEAN)), st.binary(max_size=6)), max_size=5))
def test_damage_gives_samples_or_a_sentence(tmp_path_factory, damage):
    content, path = bytearray(CLEAN.encode()), tmp_path_factory.getbasetemp() / "damaged.csv"
    for at, junk in damage:
        content[at : at + 3] = junk
    path.write_bytes(content)
    try:
        assert len(read(path, 100)[1]) > 250
    except UserError as error:
        assert "\n" not in str(error)


def test_our_own_format_keeps_everything_and_survives_a_crash(path):
    layout = Layout(
        (Channel("=1+1, or", Sense.MUSCLE, (0, 1023)), Channel("time", Sense.CONTACT)), 333.3
    )
    with RecordingWriter(path, layout) as writer:
        writer.write(Block(VALUES[:150], cues=CUES[:150]))
        writer.write(Block(VALUES[150:], lost=7, cues=CUES[150:]))
        unclosed = path.read_bytes()
    assert path.read_bytes() == unclosed and b"\n=" not in unclosed
    found, samples, cues = read(path)
    assert (found, samples.tolist(), cues) == (layout, VALUES.tolist(), CUES)
    assert sum(block.lost for block in open_recording(path).blocks()) == 7
    with pytest.raises(UserError, match="already exists"):
        RecordingWriter(path, layout)

"""What each library would lose by itself, and so why our own code stands beside it.

If a library stops failing here, the code that covers for it can go.
"""

import io
import subprocess
import tracemalloc

import charset_normalizer
import edfio
import numpy as np
import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st

from myopad.errors import UserError
from myopad.recordings.reader import open_recording
from myopad.storage.text import read_text
from tests.support.shared import script

NOISE = np.random.default_rng(0).uniform(-0.5, 0.5, (40_000, 2))
NOTES = b"LIST\x10\0\0\0INFOINAM\x04\0\0\0arm\0"
EDF_HEADER = 4 * 256  # the file's, two muscles' and the annotations'
KINDS = pytest.mark.parametrize("kind", ["Edf", "Bdf"])


def sound(kind, samples=NOISE, **how):
    soundfile.write(file := io.BytesIO(), samples, 44_100, format=kind, **how)
    return file.getvalue()


def edf(kind, samples=NOISE[:1000]):
    """A record a second. The second muscle has half the rate of the first."""
    signal, limits = getattr(edfio, f"{kind}Signal"), (-0.5, 0.5)
    signals = [
        signal(samples[:, 0], 100, label="left", physical_range=limits),
        signal(samples[::2, 1], 50, label="right", physical_range=limits),
    ]
    return getattr(edfio, kind)(signals, annotations=[]).to_bytes()


def put(content, at, field):
    return content[:at] + field + content[at + len(field) :]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "recording"


def read(path, content):
    path.write_bytes(content)
    return np.vstack([block.samples for block in open_recording(path).blocks()])


def test_charset_normalizer_misreads_short_names(path):
    pages = {"µV": "cp1252", "Fuß": "cp1252", "Бицепс": "cp1251", "左臂": "gbk", "首": "cp932"}
    misread = []
    for name, page in pages.items():
        text = f"time,{name}\n" + "0.01,12\n" * 50
        path.write_bytes(content := text.encode(page))
        assert read_text(path, 1000) == text
        guesses = charset_normalizer.from_bytes(content, cp_isolation=list(pages.values()))
        misread += [name] * (str(guesses.best()) != text)
    assert misread


@pytest.mark.parametrize("after", [b"", NOTES], ids=["nothing after", "notes after"])
@pytest.mark.parametrize("stated", [0, 4000], ids=["never updated", "stale"])
def test_soundfile_believes_the_length_that_a_crashed_recorder_left(path, stated, after):
    whole = sound("WAV")
    crashed = put(whole, 40, stated.to_bytes(4, "little")) + after
    assert np.array_equal(read(path, crashed), soundfile.read(io.BytesIO(whole))[0])
    assert len(soundfile.read(io.BytesIO(crashed))[0]) == stated // 4


def test_soundfile_stops_early_in_an_mp3_file_with_no_index(path):
    indexed = sound("MP3", np.vstack([NOISE, 0 * NOISE]), bitrate_mode="VARIABLE")
    bare = indexed[indexed.index(indexed[:2], 200) :]  # the index is the first frame
    assert len(read(path, bare)) >= 2 * len(NOISE)
    assert len(soundfile.read(io.BytesIO(bare))[0]) < 1.5 * len(NOISE)


def test_soundfile_fails_on_a_flac_file_that_was_cut_short(path):
    cut = sound("FLAC")[:-20_000]
    assert read(path, cut)[:30_000] == pytest.approx(NOISE[:30_000], abs=1e-4)
    with pytest.raises(soundfile.SoundFileError):
        soundfile.read(io.BytesIO(cut))


@KINDS
def test_edfio_does_not_scale_by_a_range_with_a_decimal_comma(path, kind):
    commas = put(whole := edf(kind), 256, whole[256:EDF_HEADER].replace(b".", b","))
    assert read(path, commas)[:, 0] == pytest.approx(NOISE[:1000, 0], abs=1e-4)
    assert getattr(edfio, f"read_{kind.lower()}")(commas).signals[0].data.max() > 1000


@KINDS
def test_edfio_closes_up_a_gap(path, kind):
    whole = put(edf(kind), 195, b"+D")
    record = (len(whole) - EDF_HEADER) // 10
    path.write_bytes(whole[: EDF_HEADER + 2 * record] + whole[EDF_HEADER + 5 * record :])
    assert [block.lost for block in open_recording(path).blocks()] == [0, 0, 300, 0, 0, 0, 0]
    with pytest.warns(UserWarning):
        assert getattr(edfio, f"read_{kind.lower()}")(path).duration == 7


def peak_bytes(action):
    tracemalloc.start()
    try:
        action()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.filterwarnings("ignore:.*header indicates")
def test_edfio_holds_a_whole_bdf_file_in_memory(path):
    whole = edf("Bdf")
    size = path.write_bytes(whole + whole[EDF_HEADER:] * 2000)
    assert peak_bytes(lambda: all(open_recording(path).blocks())) < size / 2
    assert peak_bytes(lambda: edfio.read_bdf(path)) > size


@pytest.mark.parametrize("kind", ["WAV", "FLAC"])
def test_a_big_sound_file_is_not_held_in_memory(path, kind):
    read(path, sound(kind))  # which loads its reader
    size = path.write_bytes(sound(kind, np.tile(NOISE, (50, 1)), subtype="PCM_24"))
    assert peak_bytes(lambda: all(open_recording(path).blocks())) < size / 2


@KINDS
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("at", "field"),
    [(236, b"-1      "), (236, b" " * 8), (184, b"256     "), (244, b"1,0\0\0\0\0\0")],
    ids=["crashed", "no count", "wrong header length", "padded with zeros"],
)
def test_an_edf_file_with_a_careless_header_and_a_torn_end(path, kind, at, field):
    samples = read(path, put(edf(kind), at, field)[:-7])
    assert samples[:, 0] == pytest.approx(NOISE[:900, 0], abs=1e-4)
    assert samples[:, 1] == pytest.approx(NOISE[:900:2, 1].repeat(2), abs=1e-4)


@pytest.mark.parametrize("kind", ["WAV", "WAVEX", "RF64"])
@pytest.mark.parametrize("subtype", ["PCM_U8", "PCM_24", "FLOAT"])
def test_every_form_of_wav(path, kind, subtype):
    samples = read(path, sound(kind, NOISE[:999, 0], subtype=subtype))
    assert samples[:, 0] == pytest.approx(NOISE[:999, 0], abs=0.01)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("content", "header"),
    [(sound("WAV", NOISE[:500]), 44), (edf("Edf"), EDF_HEADER), (edf("Bdf"), EDF_HEADER)],
    ids=["WAV", "EDF", "BDF"],
)
@given(data=st.data())
def test_a_damaged_header_gives_samples_or_a_sentence(tmp_path_factory, content, header, data):
    junk = st.binary(max_size=4) | st.sampled_from([b"0 ", b"-1", b"1e99", b"\xff" * 4])
    for at, field in data.draw(st.lists(st.tuples(st.integers(12, header), junk), max_size=6)):
        content = put(content, at, field)
    path = tmp_path_factory.getbasetemp() / "damaged"
    path.write_bytes(content[: data.draw(st.none() | st.integers(12, header))])
    try:
        list(open_recording(path).blocks())
    except UserError as error:
        assert "\n" not in str(error)


def test_a_table_loads_none_of_them(path):
    path.write_text("time,bíceps\n0,1\n0.01,2\n0.02,1\n", encoding="utf-8")
    loaded = subprocess.check_output([*script("read_recording"), path], text=True).split()
    assert "numpy" in loaded and not {"edfio", "miniaudio", "soundfile"} & set(loaded)

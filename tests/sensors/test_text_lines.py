import math
import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

from myopad.sensors.devices.packets import SuccessiveSamples
from myopad.sensors.protocols.fields import MAX_LINE, plain_reader, split_line
from myopad.sensors.protocols.lines import LineParser
from myopad.sensors.protocols.parser import Gap


def read(data, parser=None):
    parser = parser or LineParser()
    return parser.feed(data), [channel.name for channel in parser.channels]


@pytest.mark.parametrize(
    ("line", "row", "names"),
    [
        (b"1.23\r\n", [1.23], ["ch1"]),
        (b"512\n", [512], ["ch1"]),
        (b"0042\n", [42], ["ch1"]),
        (b"512\r", [512], ["ch1"]),
        (b"-3.50\r\n", [-3.5], ["ch1"]),
        (b"41,512,7\r\n", [41, 512, 7], ["ch1", "ch2", "ch3"]),
        (b"1\t2\t\r\n", [1, 2], ["ch1", "ch2"]),
        (b" 1 ,  2,\r\n", [1, 2], ["ch1", "ch2"]),
        (b"0.0\t733.00,\r\n", [0, 733], ["ch1", "ch2"]),
        (b"1.5e-3 +2\n", [0.0015, 2], ["ch1", "ch2"]),
        (b"env:41,raw:-7.50\r\n", [41, -7.5], ["env", "raw"]),
        (b"Squared Data: 144\r\n", [144], ["Squared Data"]),
        (b"left arm: 1 right arm: 2\n", [1, 2], ["left arm", "right arm"]),
        (b"7 limit:900\n", [7, 900], ["ch1", "limit"]),
        (b"sensor = 1.20 V\n", [1.2], ["sensor"]),
        ("EMG (µV): 12\n".encode(), [12], ["EMG (µV)"]),
        (b"a:1,a:2\n", [1, 2], ["ch1", "ch2"]),
        (b"Sensor 1: 5\r\nSensor 2: 6\r\n", [5, 6], ["Sensor 1", "Sensor 2"]),
    ],
)
def test_stock_forms(line, row, names):
    parser = LineParser()
    assert read(b"23\r\n" + line * 8, parser) == ([row] * 8, names)
    assert parser.feed(line * 2) == [row] * 2


@given(st.lists(st.text("12.-,; \t", max_size=9), max_size=6))
def test_the_quick_way_through_bare_numbers_agrees_with_the_slow_one(texts):
    lines = [text.encode() for text in texts]
    if (rows := plain_reader(2)(lines)) is not None:
        assert rows == [split_line(line.strip(b",; \t")).values for line in lines if line]


@pytest.mark.parametrize("line", [b"1,2", b"1, 2", b"   1    2 ", b"1\t2\t", b"1;2;"])
def test_the_quick_way_takes_every_usual_separator(line):
    assert plain_reader(2)([line, b"", line, line]) == [[1, 2]] * 3


def test_bar_graph_sketch_gives_six_channels_wherever_it_is_joined():
    lines = [
        line
        for turn in range(8)
        for channel in range(1, 7)
        for line in (10000 + channel, 100 * channel + turn, 10010)
    ]
    for start in range(18):
        rows, names = read(b"".join(b"%d\r\n" % line for line in lines[start:]))
        assert names == [f"ch{channel}" for channel in range(1, 7)]
        assert rows == [[100 * channel + turn for channel in range(1, 7)] for turn in range(1, 8)]


def test_readings_near_ten_thousand_are_not_a_bar_graph():
    values = [10010, 10001, 10004, 10010, 10002, 9998]
    assert read(b"\n" + b"".join(b"%d\n" % value for value in values))[0] == [[v] for v in values]


@pytest.mark.parametrize("word", [b"nan", b"inf", b"-inf", b"ovf", b"NAN", b"9" * 200])
def test_a_value_that_could_not_be_printed_is_missing(word):
    rows, _ = read(b"\n" + b"1,2\n" * 5 + b"1," + word + b"\n")
    assert rows[5][0] == 1 and math.isnan(rows[5][1])


@pytest.mark.parametrize(
    ("header", "names"),
    [
        (b"left,right\r\n", ["left", "right"]),
        (b"v2\r\nleft arm\tright arm\t\r\n\r\n", ["left arm", "right arm"]),
        (b"left: right:\n", ["left", "right"]),
        (b"Welcome to version 2\n", ["ch1", "ch2"]),
    ],
)
def test_header(header, names):
    assert read(header + b"1,2\n" * 5) == ([[1, 2]] * 5, names)


def test_locks_on_the_fifth_line_and_keeps_the_four_before():
    parser = LineParser()
    assert parser.feed(b"23\n1\n2\n3\n4\n") == []
    assert parser.feed(b"5\n") == [[1], [2], [3], [4], [5]]


def test_numbers_in_a_banner_are_not_samples():
    rows, _ = read(b"\nStarting in\n3\n2\n1\nGo\nGain: 200\n" + b"512\n" * 5)
    assert rows == [[512]] * 5


def test_a_damaged_line_is_counted_and_a_remark_is_not():
    rows, _ = read(b"\n" + b"1,2\n" * 5 + b"1\n3,4\nbattery low\n5,6\n1,21,2\n7,8\n")
    assert rows[5:] == [Gap(1), [3, 4], [5, 6], Gap(1), [7, 8]]


def test_the_half_line_after_garbage_is_not_a_sample():
    rows, _ = read(b"\n" + b"1023\n" * 5 + b"10\xfe\x00\n23\n1023\n")
    assert rows[5:] == [Gap(2), [1023]]


def test_a_line_torn_by_silence_is_not_a_sample():
    parser = LineParser()
    parser.feed(b"\n" + b"512\n" * 5 + b"51")
    channels = parser.channels
    parser.interrupt()
    assert parser.feed(b"13\n" + b"512\n" * 5) == [[512]] * 5
    assert parser.channels is channels


def test_a_new_sketch_gives_new_channels():
    parser = LineParser()
    parser.feed(b"\n" + b"1\n" * 5)
    assert read(b"1\n" + b"2,3\n" * 6, parser) == ([[2, 3]] * 6, ["ch1", "ch2"])


@pytest.mark.parametrize(("width", "accepted"), [(64, True), (65, False)])
def test_channel_limit(width, accepted):
    parser = LineParser()
    assert bool(parser.feed(b"\n" + (b"1," * width + b"\n") * 5)) == accepted
    assert accepted or "at most 64" in parser.problem


@pytest.mark.parametrize(("length", "last"), [(MAX_LINE, [[7], [1]]), (MAX_LINE + 1, [Gap(2)])])
def test_line_limit(length, last):
    parser = LineParser()
    parser.feed(b"\n" + b"1\n" * 5)
    assert parser.feed(b"7".rjust(length) + b"\n1\n1\n")[:-1] == last


def test_numbers_with_no_line_end_are_explained_and_not_hoarded():
    parser = LineParser()
    for _ in range(500):
        assert parser.feed(b"1234" * 1000) == []
    assert len(pickle.dumps(parser)) < 6000 and "println" in parser.problem


@pytest.mark.parametrize("form", [b"%s\r\n", b"<%s>", b"[%s]\n", b"S%sE\r\n", b"#%s;\n"])
@pytest.mark.parametrize("separator", [b",", b" ", b";", b"|", b"\t"])
def test_packets_of_successive_samples(form, separator):
    values = list(range(1490, 1590))
    packets = [separator.join(b"%d" % v for v in values[at : at + 10]) for at in range(0, 100, 10)]
    rows, names = read(b"90\n" + b"".join(form % packet for packet in packets), SuccessiveSamples())
    assert (rows, names) == ([(value,) for value in values], ["ch1"])


def test_a_short_packet_is_ten_lost_samples():
    packet = b"1,2,3,4,5,6,7,8,9,10\n"
    rows, _ = read(b"\n" + packet * 5 + packet[6:] + packet, SuccessiveSamples())
    assert rows[50] == Gap(10) and len(rows) == 61


@given(st.lists(st.sampled_from([b"1", b"23", b",", b"\n", b"\r\n", b"a:", b"\xff", b"-", b"."])))
def test_recovers_from_any_muddle(pieces):
    parser = LineParser()
    parser.feed(b"\n" + b"1,2\n" * 5 + b"".join(pieces))
    assert parser.feed(b"1,2\n" * 8)[-5:] == [[1, 2]] * 5


@pytest.mark.parametrize(
    ("sample", "row", "names"),
    [
        (b"Reading: 41\r\nLevel: \r\n200.49 mV\r\n\r\n", [41, 200.49], ["Reading", "Level"]),
        (b"Sensor 2 =\n7\nSensor 1 =\n9 %\n-----\n", [7, 9], ["Sensor 2", "Sensor 1"]),
        (b"Right arm\r\n7\r\nLeft arm\r\n9\r\n\r\n", [7, 9], ["Right arm", "Left arm"]),
        (b"EMG:\r\n512\r\n", [512], ["EMG"]),
        (b"512\r\nrelaxed\r\n", [512], ["ch1"]),
        (b"=== sensor 1 ===\nraw: 3\nvoltage: 1.5 Volts\n", [3, 1.5], ["raw", "voltage"]),
        ("a: 1 µV | b: 2 µV\n".encode(), [1, 2], ["a", "b"]),
        (b'{"emg": 512, "env": 3}\n', [512, 3], ["emg", "env"]),
    ],
)
def test_readings_among_words_wherever_they_are_joined_and_however_cut(sample, row, names):
    for start in range(len(sample)):
        data, parser = (sample * 12)[start:], LineParser()
        rows, found = read(data)
        assert found == names and rows[-5:] == [row] * 5
        assert [r for byte in data for r in parser.feed(bytes([byte]))][-5:] == rows[-5:]
        assert [channel.name for channel in parser.channels] == names


def test_a_state_that_is_printed_after_each_reading_is_no_channel():
    data = (b"40\nrelaxed\n" * 7 + b"900\nflexed\n" * 7) * 3
    rows, names = read(data)
    assert names == ["ch1"] and rows[-28:] == ([[40]] * 7 + [[900]] * 7) * 2


BOOT_TEXT = [
    b"ets Jun  8 2016 00:22:57",
    b"rst:0x1 (POWERON_RESET),boot:0x13 (SPI_FAST_FLASH_BOOT)",
    b"configsip: 0, SPIWP:0xee",
    b"mode:DIO, clock div:1",
    b"load:0x40080400,len:3600",
    b"ho 0 tail 12 room 4",
    b"entry 0x400805f0",
    b"ESP-ROM:esp32s3-20210327",
    b"I (312) main_task: Calling app_main()",
    b"[    12][I][esp32-hal-psram.c:96] psramInit(): PSRAM enabled",
    b"~ld",
    b"Sensor 2.0 ready",
    b"Setup complete",
    b"Starting...",
]


@pytest.mark.parametrize("width", [1, 2, 3, 4])
def test_boot_text_names_no_channel(width):
    for last in range(1, len(BOOT_TEXT) + 1):
        data = b"\r\n".join([*BOOT_TEXT[:last], *[b",".join([b"7"] * width)] * 6, b""])
        assert read(data)[1] == [f"ch{n + 1}" for n in range(width)]


@pytest.mark.parametrize("name", ["MyoWareSensor1", "Left arm", "EMG (mV)", "A0", "Бицепс", "CH 1"])
def test_a_header_after_boot_text_does(name):
    data = b"\r\n".join([*BOOT_TEXT, name.encode(), *[b"7"] * 6, b""])
    assert read(data)[1] == [name]

"""The Thalmic Myo armband: eight muscle channels and a gyroscope."""

import struct
from dataclasses import replace
from math import nan

from myopad.samples import Channel, Sense
from myopad.sensors.base import Connection, Source
from myopad.sensors.connections.ble import NotificationParser, ble_family, dongle_family
from myopad.sensors.families import is_port
from myopad.sensors.links.ble.gatt import Gatt, Notification
from myopad.sensors.protocols.parser import Gap, Parsed
from myopad.sensors.protocols.turns import Turns

UUID = "d506{}-a904-deb9-4748-2c7f4a124842".format
EMG_CHARACTERISTICS = ("0105", "0205", "0305", "0405")  # packets go round these in turn
IMU = len(EMG_CHARACTERISTICS)

NEVER_SLEEP, SLEEP_WHEN_STILL = b"\x09\x01\x01", b"\x09\x01\x00"
STAY_UNLOCKED = b"\x0a\x01\x02"
SEND_EMG_AND_IMU, SEND_NOTHING = b"\x01\x03\x02\x01\x00", b"\x01\x03\x00\x00\x00"

RATE = 200.0
SAMPLE = struct.Struct("8b")
SAMPLES_A_PACKET = 2
GYRO = struct.Struct("<14x3h")  # after the orientation and the acceleration
COUNTS_A_DEGREE = 16
GYRO_HELD_S = 0.15  # it comes every 20 ms; an older reading would keep a pointer moving
NO_GYRO = (nan, nan, nan)

GATT = Gatt(
    "Myo armband",
    service=UUID("0001"),
    notify=tuple(map(UUID, (*EMG_CHARACTERISTICS, "0402"))),
    commands=UUID("0401"),
    start=(NEVER_SLEEP, STAY_UNLOCKED, SEND_EMG_AND_IMU),
    stop=(SEND_NOTHING, SLEEP_WHEN_STILL),
)
HANDLES = dict(
    zip((*GATT.notify, GATT.commands), (0x2B, 0x2E, 0x31, 0x34, 0x1C, 0x19), strict=True)
)


class Myo(NotificationParser):
    """The slower gyroscope is repeated beside each muscle sample."""

    rate = RATE
    channels = (
        *(Channel(f"emg{n}", Sense.MUSCLE, (-128, 127)) for n in range(1, 9)),
        *(Channel(f"gyro_{axis}", Sense.MOTION) for axis in "xyz"),
    )

    def __init__(self) -> None:
        self._turns = Turns(len(EMG_CHARACTERISTICS))
        self._gyro: tuple[float, ...] = NO_GYRO
        self._gyro_lasts = 0  # samples

    def notified(self, note: Notification) -> Parsed:
        if note.characteristic == IMU:
            if len(note.data) == GYRO.size:
                self._gyro = tuple(count / COUNTS_A_DEGREE for count in GYRO.unpack(note.data))
                self._gyro_lasts = round(RATE * GYRO_HELD_S)
            return []
        if len(note.data) != SAMPLES_A_PACKET * SAMPLE.size:
            return []
        parsed: Parsed = []
        for packet in self._turns.add(note.characteristic, note.data):
            self._gyro_lasts -= SAMPLES_A_PACKET
            gyro = self._gyro if self._gyro_lasts >= 0 else NO_GYRO
            if packet:
                parsed += [sample + gyro for sample in SAMPLE.iter_unpack(packet)]
            else:
                parsed.append(Gap(SAMPLES_A_PACKET))
        return parsed

    def interrupt(self) -> None:
        self._turns.forget()
        self._gyro_lasts = 0


DIRECT = ble_family("myo", "Myo armband", GATT, Myo)
DONGLE = dongle_family("myo-dongle", "Myo armband through its blue dongle", GATT, HANDLES, Myo)


def connect(source: Source) -> Connection:
    """`myo:PORT` can only mean the dongle."""
    return (DONGLE if is_port(Source(source.address.partition(",")[0])) else DIRECT).connect(source)


FAMILIES = (replace(DIRECT, connect=connect), DONGLE)

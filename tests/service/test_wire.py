"""What grows inside the daemon does not reach a client."""

from enum import StrEnum

import msgspec
import pytest
from msgspec.structs import replace

import myopad
from myopad.errors import UserError
from myopad.profiles.card import Card, Row
from myopad.samples import Channel, Layout
from myopad.sensors.base import Candidate, SensorStatus, Source
from myopad.sensors.simulator import Muscles, Simulator
from myopad.service.control import messages as m
from myopad.service.control import parts
from myopad.service.control.wire import to_wire
from myopad.storage.settings import Monitor, Settings
from tests.support.answering import Answering
from tests.support.shared import modules_loaded_by

Later = StrEnum("Later", "SOMETHING_NEW")


def grown(value):
    """The same, as it would be if its class had one more field."""
    kind = msgspec.defstruct("Grown", [("novelty", int, 0)], bases=(type(value),), kw_only=True)
    return kind(**msgspec.structs.asdict(value), novelty=7)


def test_a_new_field_is_not_sent_at_any_depth():
    source, monitor = Source("text:COM3", 250.0), Monitor(port=5)
    before = Settings("Zoë", sensors={"main": source}, monitor=monitor)
    after = grown(replace(before, sensors={"main": grown(source)}, monitor=grown(monitor)))
    assert msgspec.json.encode(after).count(b"novelty") == 3
    with Answering(after) as daemon:
        line = daemon.line(m.GetSettings())
    assert b"novelty" not in line
    assert msgspec.json.decode(line, type=m.Reply[Settings]).result == before


def test_a_new_value_is_sent_as_one_that_clients_know():
    row = Row("Jaw", "Jump", ("jaw",), ("pad.a",), Later.SOMETHING_NEW)
    with Answering(Card("Game", [row], [])) as daemon:
        assert daemon.ask(m.GetCard()).rows[0].mode == "hold"
    layout = Layout((Channel("eye", Later.SOMETHING_NEW),), 100)
    sensor = to_wire(SensorStatus("sim", Later.SOMETHING_NEW, layout=layout), parts.SensorStatus)
    assert (sensor.state, sensor.layout.channels[0].sense) == ("connecting", "unknown")
    assert to_wire("locked", parts.Activity) == "held_back"


def test_a_value_beyond_the_released_bounds_is_brought_within_them():
    with Answering(parts.MenuOptions("centre", size=400, scan_seconds=0.1)) as daemon:
        assert daemon.ask(m.ChangeMenuOptions()) == parts.MenuOptions(size=300, scan_seconds=0.4)
    with Answering(Settings("A" * 60, sensors={str(n): Source("sim") for n in range(9)})) as daemon:
        settings = daemon.ask(m.GetSettings())
    assert (len(settings.player), len(settings.sensors)) == (40, 8)


def test_replies_hold_the_public_classes_themselves():
    with Answering([grown(Candidate("sim", "Simulator"))]) as daemon:
        assert daemon.ask(m.ListSensors()) == [Candidate("sim", "Simulator")]


def test_the_parts_of_a_reply_have_the_methods_that_releases_gave_them():
    body = Simulator(Muscles(channels=1, rate=500))
    block = body.play([("rest", 6), *[("squeeze", 2), ("rest", 2)] * 3])
    own = myopad.calibrate("one-switch", block.samples, 500, cues=block.cues)
    with Answering(m.Fits(own.inputs, [])) as daemon:
        fits = daemon.ask(m.GetFits()).current
    sent, kept = fits["arm"], own.inputs["arm"]
    assert type(sent) is parts.InputFit and sent.inside() == kept
    assert (sent.scheme, sent.traits, sent.numbers()) == (kept.scheme, kept.traits, kept.numbers())
    assert sent.quality.advised("Rest.", fault=True) == kept.quality.advised("Rest.", fault=True)
    played = [
        myopad.Controller("one-switch", each, 500).feed(block.samples)
        for each in (own, myopad.Calibration(inputs=fits))
    ]
    assert played[0] and played[0] == played[1]
    assert parts.MenuOptions().changed({"size": 150}).size == 150
    with pytest.raises(UserError):
        parts.MenuOptions().changed({"size": 1})
    assert not hasattr(sent, "novelty")


def test_a_client_loads_none_of_the_engine():
    loaded = modules_loaded_by("myopad.service.control.client")
    assert not {f"myopad.{part}" for part in ("decoders", "profiles", "menu", "engine")} & loaded

"""Lab Streaming Layer, through real outlets. Discovery never leaves this computer."""

import configparser
import importlib.util
import os
import time
from functools import partial

import numpy as np
import pytest

from myopad.errors import UserError
from myopad.samples import Sense
from myopad.sensors.base import State
from myopad.sensors.devices.lsl import candidates
from myopad.sensors.families import families
from myopad.sensors.links import lsl
from myopad.sensors.links.lsl_config import configuration, users_file
from tests.support import faults
from tests.support.daemon import myopad
from tests.support.emulators import wait_until
from tests.support.shared import modules_loaded_by, require
from tests.support.watched_sensor import WatchedSensor

CONFINED = "[multicast]\nResolveScope = machine\n[ports]\nIPv6 = disable\n"


@pytest.fixture
def outlet(tmp_path, monkeypatch):
    require(importlib.util.find_spec("pylsl"), "needs the Python package pylsl")
    # A second fence, which liblsl would read by itself if myopad failed to configure it.
    (tmp_path / "lsl_api.cfg").write_text(CONFINED)
    monkeypatch.setenv("LSLAPICFG", str(tmp_path / "lsl_api.cfg"))
    pylsl = lsl.library()

    def make(name, device, kind="EMG", rate=500, form="float32", labels=()):
        info = pylsl.StreamInfo(name, kind, 2, rate, form, device)
        if labels:
            info.set_channel_labels(list(labels))
        return pylsl.StreamOutlet(info)

    return make


@pytest.fixture
def name(request):
    return f"{request.node.name[-20:]} {os.getpid()}"  # other tests may be sending too


def send_until_heard(outlet, watched, value):
    def heard():
        outlet.push_sample([value, value])
        return watched.blocks and watched.blocks[-1][2].samples[-1, 0] == value

    wait_until(heard)
    time.sleep(0.1)  # liblsl can crash if an outlet is destroyed while it is still sending


def test_samples_arrive_unchanged_with_their_labels(outlet, name):
    sender = outlet(name, "unit-1", form="int16", labels=("biceps", "jaw"))
    sent = np.random.default_rng(0).integers(-500, 500, (200, 2))
    with WatchedSensor(f"lsl:{name}") as watched:
        assert sender.wait_for_consumers(30)
        sender.push_chunk(sent.tolist())
        wait_until(lambda: watched.count() >= len(sent))
    layout = watched.blocks[0][1]
    assert (layout.names, layout.rate) == (["biceps", "jaw"], 500)
    assert layout.channels[0].sense is Sense.MUSCLE
    assert np.array_equal(watched.samples(), sent)


def test_a_jump_in_the_stamps_counts_as_lost_samples(outlet, name):
    sender = outlet(name, "unit-1")
    with WatchedSensor(f"lsl:{name}") as watched:
        assert sender.wait_for_consumers(30)
        sender.push_chunk([[1, 1]] * 10, [100 + n / 500 for n in (*range(5), *range(255, 260))])
        wait_until(lambda: watched.count() == 10)
    assert watched.sensor.status.lost_samples == 250


def test_a_stream_with_no_stated_rate_takes_the_one_given(outlet, name):
    sender = outlet(name, "unit-1", rate=0)
    with WatchedSensor(f"lsl:{name}", rate=50) as watched:
        send_until_heard(sender, watched, 1)
    assert watched.blocks[0][1].rate == 50


@pytest.mark.parametrize(
    ("first", "again"), [("unit-1", "unit-1"), ("-8070450532247928832", "4035225266123964416")]
)
def test_a_restarted_sender_is_found_again_and_a_namesake_is_not(outlet, name, first, again):
    sender = outlet(name, first)
    with WatchedSensor(f"lsl:{name}") as watched:
        send_until_heard(sender, watched, 1)
        namesake = outlet(name, "unit-2")
        del sender
        watched.reach(State.LOST, "is not being sent")
        send_until_heard(outlet(name, again), watched, 2)
        assert not namesake.have_consumers()


def test_listing_opens_nothing_and_leaves_out_text_streams(outlet, name):
    senders = [outlet(f"{name} {n}", "unit") for n in "ab"]
    senders.append(outlet(f"{name} markers", "unit", "Markers", 0, "string"))
    wanted = [f"lsl:{name} a", f"lsl:{name} b"]
    wait_until(lambda: [c.source for c in candidates() if name in c.source] == wanted)
    assert not any(sender.have_consumers() for sender in senders)
    with WatchedSensor("lsl") as watched:
        watched.reach(State.LOST, "LSL streams to choose from")


def settings(path):
    parsed = configparser.ConfigParser()
    parsed.read_string(configuration(path))
    return parsed


def test_discovery_stays_on_this_computer_by_default():
    assert "ResolveScope = machine" in configuration(None)
    assert "IPv6 = disable" in configuration(None)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_only_what_the_users_file_sets_is_widened(tmp_path, monkeypatch, encoding):
    """These settings are only read here, and never handed to liblsl."""
    path = tmp_path / "mine.cfg"
    monkeypatch.setenv("LSLAPICFG", str(path))
    path.write_text("[lab]\r\n  SessionID = clinic ; ours\r\n  KnownPeers =\r\n", encoding)
    assert dict(settings(users_file())["lab"]) == {
        "sessionid": "clinic",
        "knownpeers": "{127.0.0.1}",
    }
    assert settings(path)["multicast"]["ResolveScope"] == "machine"
    path.write_text("[multicast]\nResolveScope = link\n", encoding)
    assert settings(path)["multicast"]["ResolveScope"] == "link"


@pytest.mark.parametrize(
    "text", ["ResolveScope = machine", "[multicast]\nResolveScope = Machine", "[ports]\nIPv6 = no"]
)
def test_a_mistake_that_would_make_liblsl_multicast_is_refused(tmp_path, text):
    (tmp_path / "mine.cfg").write_text(text)
    with pytest.raises(UserError, match=r"The LSL configuration .*mine\.cfg"):
        configuration(tmp_path / "mine.cfg")


@pytest.mark.parametrize(
    ("package", "source", "extra"),
    [("pylsl", "lsl", "lsl"), ("brainflow", "brainflow:cyton", "brainflow")],
)
def test_a_missing_extra_says_what_to_install(package, source, extra):
    missing = partial(faults.missing_package, package)
    assert f'"myopad[{extra}]"' in myopad("sensors", source, status=1, inject=[missing]).stderr


def test_no_library_is_loaded_until_its_sensor_is_used():
    assert {"lsl", "brainflow", "mic", "myo"} <= families().keys()
    loaded = modules_loaded_by("myopad.sensors.families:families")
    assert not {"pylsl", "brainflow", "bleak", "miniaudio"} & loaded

"""From muscle to game: a real recording, a serial port, `myopad run`, uinput and SDL2."""

import math
import signal
from pathlib import Path

import pytest

from myopad.service.control import messages as m
from tests.kernel import seat
from tests.outputs.contract import eventually, sees
from tests.outputs.wrist_player import prepare_wrist
from tests.support.shared import module

module("evdev")
from tests.kernel.sitting import playing  # noqa: E402
from tests.kernel.watchers import nodes  # noqa: E402

pytestmark = pytest.mark.timeout(900)  # the first daemon reads all its files from the host
prepare = prepare_wrist

DESK = """format = 1
name = "Keys and mouse"
inputs.wrist.decoder = "stick"
bind = [
    { when = "wrist.x", to = "mouse.x" },
    { when = "wrist.fist", to = ["key.space", "mouse.left"] },
]
"""
EVERYTHING = DESK.replace('"key.space"', '"pad.a", "key.space"')


def status(play):
    return play.player.daemon.ask(m.GetStatus())


def hold(play, cue):
    """What a game sees. An effort soon after a change is not a fresh one, so rest comes first."""
    play.player.relax()
    assert pressed(play) == {}
    play.player.hold(cue)
    return pressed(play)


def make_a_fist(play, presses):
    hold(play, "fist")
    eventually(lambda: pressed(play), presses)


def pressed(play):
    return {c: value for c, value in play.watcher.state().items() if c != "mouse.x"}


def use(play, profile, devices):
    play.player.daemon.ask(m.UseProfile(str(profile)))
    eventually(lambda: set(devices) <= set(nodes()))
    play.watcher.open([d for d in devices if d not in play.watcher.pads | play.watcher.nodes])


class TestOneSitting:
    """These share a daemon, as one takes long to start here. The first and last must stay so."""

    @pytest.fixture(scope="class")
    @classmethod
    def play(cls, exchange):
        with playing(Path("/run/scratch/sitting"), exchange, DESK) as play:
            seat.install_rule()
            play.watcher.open(["key", "mouse"])
            yield play

    def test_a_keyboard_profile_makes_no_pad(self, play):
        eventually(lambda: status(play).devices, {"key": "uinput", "mouse": "uinput"})
        assert set(nodes()) == {"key", "mouse"}
        assert "X-Box" not in Path("/proc/bus/input/devices").read_text()

    def test_keys_and_mouse_are_read_back_from_their_event_nodes(self, play):
        make_a_fist(play, {"key.space": 1, "mouse.left": 1})
        before = play.watcher.state().get("mouse.x", 0)
        assert hold(play, "left") == {}
        assert play.watcher.state()["mouse.x"] < before - 20

    def test_sdl_opens_an_xbox_360_controller(self, play):
        use(play, "wrist", ["pad"])
        sdl, pad = play.watcher.sdl, play.watcher.pads["pad"]
        assert sdl.SDL_GameControllerGetType(pad) == sdl.SDL_CONTROLLER_TYPE_XBOX360

    @pytest.mark.parametrize(
        ("cue", "degrees"), [("right", 0), ("up", 90), ("left", 180), ("down", 270)]
    )
    def test_sdl_reads_each_direction(self, play, cue, degrees):
        use(play, "wrist", ["pad"])
        seen = hold(play, cue)
        x, y = seen.pop("pad.left_x", 0), seen.pop("pad.left_y", 0)
        assert math.hypot(x, y) > 0.25
        assert abs((math.degrees(math.atan2(y, x)) - degrees + 180) % 360 - 180) < 22.5
        assert seen == {}

    def test_sdl_reads_a_fist_as_a_and_a_change_of_profile_lets_go(self, play):
        use(play, "wrist", ["pad"])
        before = identities()
        make_a_fist(play, {"pad.a": 1})
        use(play, play.folder / "first.toml", ["key", "mouse"])
        eventually(lambda: pressed(play), {})
        assert identities() == before

    def test_losing_the_sensor_lets_go_and_keeps_the_devices(self, play):
        use(play, "wrist", ["pad"])
        before = identities()
        make_a_fist(play, {"pad.a": 1})
        play.player.unplug()
        eventually(lambda: pressed(play), {})
        play.player.plug()
        make_a_fist(play, {"pad.a": 1})
        assert identities() == before
        assert set(before) == {"pad", "key", "mouse"}

    def test_after_sigterm_nothing_is_held(self, play):
        (play.folder / "everything.toml").write_text(EVERYTHING)
        use(play, play.folder / "everything.toml", ["pad", "key", "mouse"])
        assert ends_with_nothing_held(play, signal.SIGTERM) == 0


def identities():
    """The kernel never reuses these numbers, so they show whether a device was made again."""
    sysfs = Path("/sys/class/input")
    return {d: (sysfs / Path(node).name / "device").resolve().name for d, node in nodes().items()}


def ends_with_nothing_held(play, how):
    make_a_fist(play, {"pad.a": 1, "key.space": 1, "mouse.left": 1})
    play.process.send_signal(how)
    code = play.process.wait(120)
    sees(play.watcher, {})
    assert nodes() == {}
    return code


class TestForbiddenAtFirst:
    @pytest.fixture(scope="class")
    @classmethod
    def play(cls, exchange):
        with playing(Path("/run/scratch/forbidden"), exchange, EVERYTHING) as play:
            yield play

    def test_the_devices_appear_unaided_once_uinput_is_allowed(self, play):
        eventually(lambda: any("service install" in each for each in status(play).problems))
        play.player.hold("fist")
        assert nodes() == {}
        seat.install_rule()
        eventually(lambda: set(status(play).devices), {"pad", "key", "mouse"})
        assert not any("uinput" in each for each in status(play).problems)
        assert (play.folder / "log").read_text().count("may not use /dev/uinput") == 1

    def test_after_sigkill_nothing_is_held(self, play):
        seat.install_rule()
        use(play, play.folder / "first.toml", ["pad", "key", "mouse"])
        assert ends_with_nothing_held(play, signal.SIGKILL) == -signal.SIGKILL

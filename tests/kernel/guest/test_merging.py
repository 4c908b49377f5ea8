"""One pad from two: a thumb on a real pad, and one recorded muscle, through `myopad run`."""

import contextlib
import shutil
from pathlib import Path

import pytest

from myopad.install.devices import allow_controller
from myopad.service.control import messages as m
from tests.kernel import seat
from tests.outputs import wrist_player
from tests.outputs.contract import eventually, sees
from tests.support.shared import module, program

module("evdev")
from evdev import ecodes as e  # noqa: E402

from tests.kernel.doom import PATIENCE, doom  # noqa: E402
from tests.kernel.gadgets import DUALSENSE, KEY_BOX, Gadget, plugged  # noqa: E402
from tests.kernel.sitting import playing  # noqa: E402
from tests.kernel.watchers import nodes  # noqa: E402

pytestmark = pytest.mark.timeout(900)

PROFILE = """format = 1
name = "One muscle"
inputs.arm.decoder = "switch"
bind = [{ when = "arm", to = "pad.a" }]
"""


def prepare(exchange):
    program("chocolate-doom")
    (exchange / "one").mkdir()
    wrist_player.prepare_one_muscle(exchange / "one")


@pytest.fixture(scope="module")
def play(exchange):
    """The tests share a daemon, as one takes long to start here. The last must stay so."""
    with playing(Path("/run/scratch/merging"), exchange / "one", PROFILE, speed=0.5) as play:
        seat.install_rule()
        eventually(lambda: "pad" in play.player.daemon.ask(m.GetStatus()).devices)
        play.watcher.open(["pad"])
        play.pad = Gadget(**DUALSENSE)
        try:
            yield play
        finally:
            play.pad.close()


@pytest.fixture(autouse=True)
def at_rest(play):
    play.pad.set(ABS_X=128, ABS_Y=128, BTN_EAST=0)
    sees(play.watcher, {})


def entries(play):
    return {each.name: each for each in play.player.daemon.ask(m.GetControllers()).entries}


def tick(play, name="DualSense", use="player", consent=False):
    play.player.daemon.ask(m.UseController(entries(play)[name].id, use, consent))
    eventually(lambda: entries(play)[name].hidden, bool(use), PATIENCE)


@contextlib.contextmanager
def tensing(play):
    play.player.hold("fist")
    try:
        yield
    finally:
        play.player.loop(play.player.moves["rest"])


def rumble(play, strong, weak):
    sdl = play.watcher.sdl
    assert sdl.SDL_GameControllerRumble(play.watcher.pads["pad"], strong, weak, 0) == 0
    eventually(lambda: play.pad.motors, (strong, weak))


def test_sdl_reads_one_merged_pad_and_the_real_one_is_silent(play):
    assert set(entries(play)) == {"DualSense"} and "pad" in nodes()
    tick(play)
    play.pad.seen_by_others()
    play.pad.set(ABS_Y=0, BTN_EAST=1)
    thumb = {"pad.left_y": 1, "pad.b": 1}
    sees(play.watcher, thumb)
    with tensing(play):
        sees(play.watcher, thumb | {"pad.a": 1})
    sees(play.watcher, thumb)
    assert play.pad.seen_by_others() == {}
    assert "SDL2" not in Path(f"/proc/{play.process.pid}/maps").read_text()


def test_a_games_rumble_reaches_the_real_pad(play):
    tick(play)
    for levels in ((0xC000, 0x1000), (0, 0xFFFF), (0, 0)):
        rumble(play, *levels)


def test_unplugging_releases_only_what_it_held_and_it_plays_again_when_back(play):
    tick(play)
    play.pad.set(ABS_X=255, BTN_EAST=1)
    with tensing(play):
        sees(play.watcher, {"pad.left_x": 1, "pad.b": 1, "pad.a": 1})
        play.pad.close()
        sees(play.watcher, {"pad.a": 1})
    play.pad = Gadget(**DUALSENSE, phys="usb-2/input0")
    eventually(lambda: entries(play)["DualSense"].hidden)
    play.pad.set(ABS_X=0)
    sees(play.watcher, {"pad.left_x": -1})
    assert play.pad.seen_by_others() == {}


def test_a_keyboard_box_plays_once_it_is_allowed(play):
    with plugged(KEY_BOX) as box:
        play.player.daemon.ask(m.UseController(entries(play)[box.name].id, "player", consent=True))
        eventually(lambda: "service allow 1209:7002" in (entries(play)[box.name].problem or ""))
        allow_controller("1209:7002")
        eventually(lambda: entries(play)[box.name].hidden)
        play.watcher.open(["key"])
        box.set(KEY_SPACE=1)
        sees(play.watcher, {"key.space": 1})
        assert box.seen_by_others() == {}
    sees(play.watcher, {})


def test_freedoom_is_walked_by_the_thumb_and_fired_by_the_muscle(play, tmp_path):
    """In the control run the pad is not ticked and the muscle rests, for as many pictures."""

    def run(name, effort, enough):
        with doom(tmp_path / name) as game:
            start, first = game.several(), game.shown
            play.pad.set(ABS_Y=0)
            with effort:
                eventually(lambda: enough(game, start, first), timeout=PATIENCE)
            play.pad.set(ABS_Y=128)
            lasted = game.shown - first
            view, ammo = game.changed_since(start)
        shutil.rmtree(tmp_path / name)
        print(f"{name}: {view:.0%} of the view and {ammo:.0%} of the count, in {lasted} pictures")
        return view, ammo, lasted

    def has_played(game, start, _):
        """On a starved machine an effort may be spoiled, so the player makes another."""
        (view, ammo), held = game.changed_since(start), play.watcher.state()
        status = play.player.daemon.ask(m.GetStatus())
        print(f"{view:.2f} {ammo:.2f} {held}", status.state, status.sensors["main"].lost_samples)
        if ammo <= 0.05 and "pad.a" not in held:
            play.player.relax()
            play.player.hold("fist")
        return view > 0.5 and ammo > 0.05

    def has_lasted(game, _, first):
        game.next()
        return game.shown - first >= lasted

    tick(play)
    walked, fired, lasted = run("played", tensing(play), has_played)
    tick(play, use=None)
    moved, spent, _ = run("control", contextlib.nullcontext(), has_lasted)
    assert walked > 0.3 and fired > 0.05
    assert moved < 0.15 and spent == 0


def test_after_sigkill_nothing_is_held_and_the_real_pad_is_usable(play):
    tick(play)
    rumble(play, 0xFFFF, 0)
    play.pad.set(ABS_X=255, BTN_EAST=1)
    play.player.hold("fist")
    sees(play.watcher, {"pad.left_x": 1, "pad.b": 1, "pad.a": 1})
    play.pad.seen_by_others()
    play.process.kill()
    play.process.wait(120)
    sees(play.watcher, {})
    eventually(lambda: play.pad.motors, (0, 0))
    play.pad.set(BTN_EAST=0, BTN_SOUTH=1)
    assert nodes() == {} and play.pad.seen_by_others() == {e.BTN_EAST: 0, e.BTN_SOUTH: 1}

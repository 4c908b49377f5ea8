"""Any calibrated movement fills any input of its kind."""

import json

import pytest
from msgspec.structs import replace

from benchmarks.player import profile_of
from myopad.calibration.assignments import Assignments, Kept, assign, assigned, choosing
from myopad.calibration.needs import Calibrations
from myopad.calibration.store import CalibrationFile
from myopad.calibration.stored import Calibration
from myopad.decoders.control import Control
from myopad.decoders.own import Own
from myopad.errors import UserError
from myopad.profiles.library import Library, load_profile
from myopad.profiles.wiring import wires_of
from myopad.service.control import messages as m
from myopad.storage.players import player_folder
from myopad.storage.settings import Settings
from tests.support import players
from tests.support.daemon import RunningDaemon, myopad, refusal
from tests.support.live import LivePlayer
from tests.support.own import learned
from tests.support.rig import Rig


def body(*switches):
    fit = players.calibration("one-switch", 1).inputs["arm"]
    return Calibrations((Calibration(inputs=dict.fromkeys(switches, fit)),))


def filled(profile, calibrations, kept=None):
    return {
        n: each.movement for n, each in assign(load_profile(profile), calibrations, kept).items()
    }


@pytest.mark.parametrize(
    ("switches", "kept", "movement"),
    [
        (["jaw"], Kept(), "jaw"),
        (["jaw", "arm"], Kept(), "arm"),
        (["jaw", "left_leg"], Kept(), None),
        (["jaw", "left_leg"], Kept(used={"arm": "jaw"}), "jaw"),
        (["jaw", "arm"], Kept(used={"arm": "jaw"}), "arm"),
        (["jaw", "arm"], Kept(chosen={"arm": "jaw"}), "jaw"),
        (["left_leg"], Kept(chosen={"arm": "jaw"}), "left_leg"),
    ],
)
def test_what_fills_one_switch(switches, kept, movement):
    assert filled("one-switch", body(*switches), kept) == {"arm": movement}


def test_a_movement_fills_one_input_of_its_own_kind_and_player():
    assert filled("one-switch", body("Left Arm", "a.b")) == {"arm": None}
    assert filled("wrist", body("jaw")) == {"wrist": None}
    assert filled("voice-runner", body("jaw")) == {"voice": None}
    assert filled("first-person", body("brow")) == dict.fromkeys(("wrist", "arm", "jaw"))
    assert filled("first-person", body("brow", "jaw"))["arm"] == "brow"
    assert filled("two-players", body("arm", "jaw")) == {"arm": "arm", "arm_2": None}


def test_choosing_a_taken_movement_swaps_the_two():
    profile, calibrations = load_profile("first-person"), body("arm", "jaw")
    kept = choosing(profile, calibrations, Kept(), {"arm": "jaw"})
    swapped = assigned(profile, calibrations, kept)
    assert [bind.when[0] for bind in swapped.bind[2:]] == [
        "jaw.light",
        "jaw.strong",
        "arm",
        "arm.long",
    ]
    assert swapped.inputs["jaw"].levels and not swapped.inputs["arm"].levels
    with pytest.raises(UserError, match="a movement of its own"):
        choosing(profile, calibrations, kept, {"arm": "jaw", "jaw": "jaw"})


@pytest.mark.parametrize("switches", [["brow"], ["jaw"], ["arm_2", "left_leg"]])
def test_every_shipped_profile_stays_valid_whatever_fills_it(switches):
    for profile in map(load_profile, Library().names()):
        profile = replace(profile, pause=replace(profile.pause, inputs=tuple(profile.inputs)))
        for name in profile.inputs:
            renamed = assigned(profile, body(*switches), Kept({name: switches[0]}))
            assert len(renamed.inputs) == len(profile.inputs)
            assert len(wires_of(renamed)) == len(wires_of(profile))


@pytest.mark.parametrize("name", ["left", "arm"])
@pytest.mark.parametrize(
    ("table", "when", "scheme"),
    [
        ('"switch"', ".level", Own()),
        ('"switch", levels = ["light"]', ".strong", Own(levels=("light",))),
        ('"button"', "", Own()),
        ('"effort"', "", Own(as_level=True)),
    ],
)
def test_an_own_movement_serves_as_a_namesake_or_the_only_candidate(name, table, when, scheme):
    left = learned("left").inputs["left"]
    calibrations = Calibrations((Calibration.of({"left": left, "ignore_cup": left}),))
    profile = profile_of(f"inputs.{name} = {{ decoder = {table} }}", (name + when, "key.x"))
    played = assigned(profile, calibrations)
    assert played.inputs == {
        "left": replace(scheme, cue=left.scheme.cue, prompt=left.scheme.prompt)
    }
    assert played.bind[0].when == (f"left{when}",)
    assert calibrations.require(played.inputs) == {"left": left}


def test_both_players_may_have_an_own_movement_of_the_same_name():
    each = learned("left")
    calibrations = Calibrations((each, each))
    played = assigned(load_profile("two-players"), calibrations)
    assert list(calibrations.require(played.inputs)) == ["left", "left_2"]


def test_a_plain_switch_stands_in_for_a_level():
    profile = profile_of('inputs.arm.decoder = "switch"', ("arm.level", "pad.right_trigger"))
    calibrations = Calibrations(can=(Control(control="pad.b"),))
    rig = Rig(profile=assigned(profile, calibrations, Kept({"arm": "b_button"})))
    rig.run("500 pad.b=1 100")
    assert rig.held == {"pad.right_trigger": 1}


def test_a_choice_is_kept_for_each_player_and_profile_however_that_is_named():
    Assignments("A").keep(Library().key("ONE-switch"), Kept({"arm": "jaw"}))
    assert Assignments("A").of(Library().key(str(Library().path("one-switch")))) == Kept(
        {"arm": "jaw"}
    )
    assert Assignments("A").of("pad-scanning") == Assignments("B").of("one-switch") == Kept()
    (player_folder("A") / "assignments.json").write_text("{")
    damaged = Assignments("A")
    assert damaged.of("one-switch") == Kept({"arm": "jaw"}) and "last good copy" in damaged.problem


def test_the_commands_ask_once(tmp_path):
    layout, block = players.cued("one-switch", 1)
    recording = tmp_path / "squeezes.csv"
    recording.write_text("emg\n" + "".join(f"{row[0]:.2f}\n" for row in block.samples[:7500]))
    replay = ["replay", recording, "--profile", "one-switch", "--rate", layout.rate]
    CalibrationFile.of(Settings().player).add(body("jaw", "left_leg").each[0].inputs)
    assert "--assign arm=jaw" in refusal(*replay)
    assert "Left leg" in myopad("profiles", "one-switch", "--assign", "arm=left_leg").stdout
    assert json.loads(myopad(*replay).stdout.splitlines()[0])["control"] == "key.space"


def test_the_daemon_keeps_its_only_candidate_when_another_is_calibrated(tmp_path):
    with LivePlayer(tmp_path, speed=2) as player:
        player.file.path.unlink()
        player.file.add(body("jaw").each[0].inputs)
        with RunningDaemon() as daemon:
            assert player.plays(daemon)
            assert [(row.do, row.get) for row in daemon.ask(m.GetCard()).rows if row.when] == [
                ("Jaw", "Space")
            ]
            player.file.add(body("brow").each[0].inputs | players.calibration("wrist", 8).inputs)
            daemon.ask(m.Reload())
            built = daemon.ask(m.BuildProfile("racing", save=False))
            assert "wrist" not in built.text  # this sensor has one channel
            assert list(daemon.status.inputs) == ["jaw"]
            assert daemon.ask(m.GetAssignments("pad-scanning"))["arm"].movement is None
            daemon.ask(m.Assign("one-switch", {"arm": "brow"}))
            assert list(daemon.status.inputs) == ["brow"]
            assert player.plays(daemon)

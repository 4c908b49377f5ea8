"""What the builder chooses, reading layouts, and building through the daemon and the command."""

import pytest
from msgspec.structs import replace

from myopad.calibration.store import CalibrationFile
from myopad.calibration.stored import scheme_from
from myopad.decoders.base import Answer, Quality, Verdict
from myopad.errors import UserError
from myopad.layouts.building import build_profile
from myopad.layouts.efforts import Movement, movements_of
from myopad.layouts.library import layout_paths, load_layout, parse_layout
from myopad.profiles.card import card_of
from myopad.profiles.library import Library, load_profile
from myopad.profiles.parse import parse_profile
from myopad.profiles.wiring import wires_of
from myopad.storage.settings import Settings
from tests.support import players
from tests.support.daemon import myopad, refusal

SWITCH = scheme_from({"decoder": "switch"})
TEXT = layout_paths()["supertux"].read_text().replace("A platformer", "Un jeu animé")


def card(layout, **movements):
    built = card_of(build_profile(load_layout(layout), movements))
    return {row.get: row.do for row in built.rows if row.when}, built.unreached


def switch(sure=1.0, delay_ms=30, cue="bite"):
    return Movement(SWITCH, Quality(Verdict.GOOD, "", answers={cue: Answer(sure, delay_ms)}))


def test_a_one_muscle_racer_accelerates_by_itself_and_is_told_what_it_lacks():
    assert card("racing", jaw=switch()) == (
        {
            "Steer: right, left, in turn": "Jaw",
            "Accelerate, by itself, until you rest": "Any movement",
        },
        ["Brake"],
    )


@pytest.mark.parametrize(
    ("jaw", "jumper"), [(switch(), "Jaw"), (switch(delay_ms=200), "Arm"), (switch(sure=0.8), "Arm")]
)
def test_the_urgent_action_gets_the_quickest_and_surest_movement(jaw, jumper):
    neck, arm = Movement(scheme_from({"decoder": "steering"})), switch(0.98, 60, "squeeze")
    assert card("supertux", neck=neck, jaw=jaw, arm=arm)[0]["Jump"] == jumper


def test_the_left_leg_goes_left():
    rows, _ = card("lbreakouthd", right_leg=Movement(SWITCH), left_leg=Movement(SWITCH))
    assert (rows["Paddle left"], rows["Paddle right"]) == ("Left leg", "Right leg")


def test_an_armband_jumps_with_its_fist_only_if_that_was_calibrated_with_a_bend():
    for together, jumper in ((True, "Wrist fist"), (False, "Wrist up")):
        wrist = Movement(scheme_from({"decoder": "stick", "together": together}))
        assert card("supertux", wrist=wrist)[0]["Jump"] == jumper


def test_what_can_wait_goes_to_a_layer_when_the_movements_run_out():
    waiting = "".join(f'[[action]]\nname = "Spell {n}"\nto = "key.{n}"\n' for n in range(1, 6))
    walk = '[[action]]\nname = "Walk"\nto = "key.wasd"\nurgency = "urgent"\n'
    layout = parse_layout(f'name = "Spells"\n{walk}{waiting}', "")
    profile = build_profile(layout, {"wrist": Movement(scheme_from({"decoder": "stick"}))})
    assert profile.layers == ["more"] and not profile.menu.actions and not profile.unreached


def test_one_electrode_calibrated_under_two_names_is_one_movement():
    arm = players.calibration("one-switch", 1).inputs["arm"]
    assert list(movements_of({"jaw": replace(arm, made="9999"), "arm": arm})) == ["jaw"]


@pytest.mark.parametrize(
    ("name", "wired"),
    [
        ("voice-runner", {("voice", 1): "key.space"}),
        (
            "platformer",
            {
                ("wrist.x", -1): "key.left",
                ("wrist.x", 1): "key.right",
                ("wrist.y", -1): "key.down",
                ("wrist.y", 1): "key.up",
                ("wrist.fist", 1): "key.left_ctrl",
                ("jaw", 1): "key.space",
            },
        ),
    ],
)
def test_a_shipped_profile_that_names_a_layout_is_wired_as_it_was_released(name, wired):
    profile = load_profile(name)
    wires = wires_of(profile)
    assert {(w.sources[0][1:3]): w.targets[0].name for w in wires} == wired
    assert len(wires) == len(wired)
    assert {(w.gesture, w.bind.mode, w.bind.layer, w.bind.threshold) for w in wires} == {
        (None, "hold", "", 0.4)
    }
    assert parse_profile(Library().text(name), name) == profile


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_layout_reads_the_same_however_it_was_saved(encoding, home):
    (home / "layouts").mkdir(parents=True)
    (home / "layouts/Mine.TOML").write_bytes(TEXT.replace("\n", "\r\n").encode(encoding))
    assert load_layout("mine") == parse_layout(TEXT, "")


@pytest.mark.parametrize(
    ("right", "wrong", "words"),
    [
        ('"key.space"', '"key.spcae"', 'line 16: .*did you mean "key.space"'),
        ('"key.space"', '"profile.desktop"', "no control"),
        ('["Run"]', '["Rnu"]', 'no other action "Rnu"'),
        ('right = "key.right"', "", '"Run" needs either'),
        ('"Duck"', '"Jump"', "Two actions"),
        ("latch", "run", 'no key "run"'),
        ("format = 1", "format = 2", "newer"),
    ],
)
def test_a_mistake_in_a_layout_is_named(right, wrong, words):
    with pytest.raises(UserError, match=words):
        parse_layout(TEXT.replace(right, wrong), "mine.toml")


def test_picking_a_game_and_its_genre_saves_a_profile_and_loses_no_edits():
    pick = ["games", "Dirt: 100% [red]", "--layout", "racing"]
    assert "No movement is calibrated" in refusal(*pick)
    CalibrationFile.of(Settings().player).add(players.calibration("one-switch", 1).inputs)
    assert "Out of reach with these movements: Brake." in myopad(*pick).stdout
    built = load_profile(pick[1])
    assert built.games == (pick[1],) and built.round_sticks
    Library().save(pick[1], Library().text(pick[1]).replace("pad.right_trigger", "pad.rb"))
    assert f'"{pick[1]} 2"' in myopad(*pick).stdout
    assert "pad.rb" in load_profile(pick[1]).controls

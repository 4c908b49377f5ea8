"""Own movements from a recording and from Python, and how they are stored."""

import json

import numpy as np
import pytest
from msgspec.structs import replace

import myopad
from myopad.calibration.needs import Calibrations
from myopad.calibration.own.names import check_name, name_for
from myopad.calibration.plans import Plan
from myopad.calibration.script import script_for
from myopad.calibration.store import CalibrationFile
from myopad.calibration.stored import encode
from myopad.cli.main import main
from myopad.decoders.own import Own
from myopad.errors import UserError
from myopad.players import backup
from myopad.sensors.simulator import Muscles, Simulator
from myopad.sensors.simulator.placement import pattern
from tests.support import players
from tests.support.own import CHANNELS, DOUBT, RATE, doubt_every_refresh, learned, shown

SET = ("left", "right", "ignore_drink")


@pytest.fixture
def calibrate(tmp_path, capsys):
    """Runs `calibrate --own` on a block, with some cues relabelled. Gives standard error."""

    def run(block, *more, labels=None, status=0):
        cues = [(labels or {}).get(cue, cue) for cue in block.cues]
        header = ",".join(f"ch{n + 1}" for n in range(CHANNELS))
        rows = np.c_[block.samples.astype(int).astype(str), cues]
        np.savetxt(table, rows, "%s", ",", header=f"{header},cue", comments="", encoding="utf-8")
        try:
            main(["calibrate", "--own", "--source", str(table), *options, *more])
            assert status == 0
        except SystemExit as ended:
            assert ended.code == status, capsys.readouterr().err
        return capsys.readouterr().err

    table, run.file = tmp_path / "shown.csv", CalibrationFile(tmp_path / "fit.json")
    options = ["--rate", str(RATE), "--out", str(run.file.path)]
    return run


def test_each_cue_becomes_a_movement_with_a_usable_name_beside_what_was_there(calibrate):
    arm = players.calibration("one-switch", 1).inputs["arm"]
    calibrate.file.add({"arm": arm})
    labels = {"left": "Thumb up", "right": "thumb_up", "bite": "arm", "grip": "Ignore: чай"}
    said = calibrate(shown(*labels), labels=labels)
    stored = calibrate.file.read()
    assert {name: fit.cue(name) for name, fit in stored.own.items()} == {
        "thumb_up_2": "thumb up",
        "thumb_up": "thumb_up",
        "arm_2": "arm",
        "ignore_чай": "ignore: чай",
    }
    assert stored.inputs["arm"] == arm and list(stored.ignored) == ["ignore_чай"]
    assert 'The cue "thumb up" is the movement "thumb_up_2".' in said and said.count("\n") == 3


def test_a_twin_of_a_stored_movement_is_left_out_and_the_rest_are_kept(calibrate):
    calibrate.file.save(before := learned(*SET))
    said = calibrate(shown("left", "bite"), labels={"left": "again"})
    assert '"again" cannot be told from "left"' in said
    after = calibrate.file.read()
    assert after.without("bite") == before
    assert "cannot be told" in calibrate(shown("left"), labels={"left": "again"}, status=1)
    assert calibrate.file.read() == after


@pytest.mark.parametrize(
    ("labels", "words"),
    [
        ({"rest": "", "left": ""}, "no cue column"),
        ({"rest": "0", "left": "1"}, 'include no "rest"'),
        ({"left": "rest"}, 'Every cue is "rest"'),
        ({"left": "ignore this"}, "no movement to play with"),
        ({"left": "long" * 20}, "too long"),
    ],
)
def test_cues_that_show_no_movement_are_refused_in_a_sentence(calibrate, labels, words):
    [sentence] = calibrate(shown("left", tries=1), labels=labels, status=1).splitlines()
    assert words in sentence and not calibrate.file.exists()


def test_a_column_of_readings_is_not_taken_for_hundreds_of_movements():
    samples = shown("left", tries=1).samples
    with pytest.raises(UserError, match="different cues"):
        myopad.calibrate(None, samples, RATE, ["rest", *map(str, samples[1:, 0])])


def test_a_movement_from_a_sensor_of_another_rate_cannot_join_the_stored_ones():
    block = players.simulator(CHANNELS).play([("rest", 5), *[("bite", 2), ("rest", 2)] * 2])
    with pytest.raises(UserError, match='so "bite" cannot join it'):
        myopad.calibrate(None, block.samples, players.RATE, block.cues, add_to=learned(*SET))


@pytest.mark.parametrize("envelope", [False, True])
def test_a_channel_that_one_movement_leaves_idle_is_of_the_same_kind_as_the_busy_ones(envelope):
    body = Simulator(Muscles(channels=CHANNELS, rate=RATE, envelope=envelope))
    block = body.play([("rest", 6), *[("left", 3), ("rest", 2)] * 2])
    fit = myopad.calibrate(None, block.samples, RATE, block.cues).inputs["left"]
    assert [each.kind for each in fit.traits] == ["envelope" if envelope else "raw"] * CHANNELS


def test_python_adds_warns_and_drops():
    block, before = shown("left", "bite"), learned(*SET)
    cues = ["again" if cue == "left" else cue for cue in block.cues]
    with pytest.warns(UserWarning, match='"again" cannot be told from "left"'):
        after = myopad.calibrate(None, block.samples, RATE, cues, add_to=before)
    assert after.without("bite") == before


def test_a_doubted_refresh_needs_a_yes(calibrate, monkeypatch):
    doubt_every_refresh(monkeypatch.setattr)
    before, block = learned(*SET).renamed("left", "thumb"), shown("left", "right")
    with pytest.raises(UserError, match=f"{DOUBT}; .* accept=True"):
        myopad.calibrate(None, block.samples, RATE, block.cues, refresh=before)
    after = myopad.calibrate(None, block.samples, RATE, block.cues, refresh=before, accept=True)
    assert after.fits.keys() == before.fits.keys() and after != before
    calibrate.file.save(before)
    assert "--yes" in calibrate(block, "--refresh", status=1)
    monkeypatch.setattr("sys.stdin.isatty", lambda: True)
    monkeypatch.setattr("builtins.input", lambda _: "")
    calibrate(block, "--refresh", status=1)
    assert calibrate.file.read() == before
    calibrate(block, "--refresh", "--yes", "--input", "right", labels={"left": "Thumb"})
    assert calibrate.file.read().inputs["thumb"].made > before.inputs["thumb"].made


def test_the_second_players_movements_are_planned_apart_from_the_firsts():
    both = Calibrations((learned(*SET), learned(*SET)))
    plan = Plan.refresh({"left_2": Own(player=2)}, both)
    assert {each.player for each in plan.inputs.values()} == {2}
    assert both.by_owner(plan.inputs, plan.earlier) == [{}, learned(*SET).fits]
    known = Plan.in_full({"bite": Own(player=2)}, both).known
    assert [fit.scheme.player for fit in known.values()] == [2] * len(SET)


def test_only_a_calibration_with_own_movements_is_beyond_earlier_releases():
    plain = players.calibration("one-switch", 1)
    both = plain.merged(learned(*SET).fits)
    assert list(json.loads(encode(plain)).items())[:-1] == [("format", 1)]
    assert json.loads(encode(both))["format"] == 2
    for name in SET:
        both = both.without(name)
    assert encode(both) == encode(plain)


def test_a_backup_and_what_play_learns_keep_the_ignored_movements():
    (file := CalibrationFile.of("Jo")).add((whole := learned(*SET)).fits)
    drink = whole.ignored["ignore_drink"]
    floor = [2 * each for each in drink.fit["floor"]]
    adapted = whole.merged({"ignore_drink": replace(drink, fit=drink.fit | {"floor": floor})})
    file.adapt(whole, adapted)
    backup.restore(backup.unpack(backup.pack("Jo")[0]), "Al", replace=False)
    assert CalibrationFile.of("Al").read() == adapted


@pytest.mark.parametrize(
    "words", ["Thumb up", "left+fist", "", "rest", "REST!", "???", "İğne", "अंगूठा", "x" * 99, "-a"]
)
def test_any_words_give_a_free_and_valid_name(words):
    taken = []
    for ignored in (False, False, True, True):
        check_name(name := name_for(words, taken, ignored))
        assert name not in taken and name.startswith("ignore") == ignored
        taken.append(name)


@pytest.mark.parametrize("to", ["Thumb up", "", "rest", "right", "ignore_it", "a.b"])
def test_a_bad_new_name_is_refused(to):
    with pytest.raises(UserError, match=r"; (choose|use) "):
        learned(*SET).renamed("left", to)


def test_one_movement_is_quick_and_an_ignored_one_is_shown_for_longer():
    seconds = [sum(step.seconds for step in script_for({n: Own()})) for n in ("a", "ignore_a")]
    assert seconds[0] <= 21 and seconds[1] >= seconds[0] + 10


def test_the_simulator_makes_each_unknown_cue_in_its_own_way():
    numbered = np.array([pattern(f"movement_{n}", 8) for n in range(1, 9)])
    assert len(set(numbered.argmax(axis=1))) == 8
    words = ["thumb", "shrug", "wink", "curl", "lift", "wave", "tilt", "pinch", "point", "flick"]
    assert len({tuple(pattern(word, 8)) for word in words}) == len(words)

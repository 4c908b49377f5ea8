"""Later days, on a real person whom the weights never saw: a turned band, a poor fit, a refresh."""

from functools import cache

import msgspec
import numpy as np
import pytest

import myopad
from benchmarks import days, wrist
from benchmarks.armbands import scripted
from benchmarks.data import tool
from myopad.calibration.stored import Calibration
from myopad.decoders.learned.following import Follower
from myopad.decoders.learned.likeness import points, unlikeness
from myopad.decoders.learned.patterns import Patterns, unpacked
from myopad.decoders.learned.placement import HOME, Placement, is_ring
from tests.support.shared import shared

pytestmark = pytest.mark.xdist_group("days")

ALL = [*range(8)]
RIGHT, UP, LEFT, DOWN, FIST = range(5)


@cache
def sitting(name="19999-1"):
    return shared("tools") and days.load(shared("recordings/myo-wrist") / name)


@cache
def stick():
    return wrist.calibrated(scripted(sitting()))


@cache
def own():
    """Two movements, and a third to ignore."""
    rows = days.only(scripted(sitting()), (1, 2, 7))
    cues = [cue.replace("fist", "ignore_grip") for cue in days.cues_of(rows)]
    return myopad.calibrate(None, rows[:, :8], days.RATE, cues)


def brief(name="19999-1"):
    return scripted(sitting(name), refresh=True, attempt=1)


def tries(*gestures):
    return days.openings([tool("score_wrist").trials(sitting()[g])[2] for g in gestures])


@pytest.fixture(autouse=True)
def stranger():
    with wrist.as_stranger(shared("recordings/myo-wrist") / "19999-1"):
        yield


def learned(calibration=None):
    """The stick's patterns, and its floor."""
    fit = (calibration or stick()).inputs["wrist"].numbers()
    return fit.learned(), np.array(fit.floor)


def apart(these, those):
    floor = learned()[1]
    return unlikeness(points(these, floor), points(those, floor)).diagonal()


class Following:
    """A follower that is shown covariances, with no network."""

    def __init__(self, patterns):
        self.rest = patterns.rests[0]
        self.follower = Follower(patterns, learned()[1], ALL, HOME)

    def shown(self, holds, heard=True):
        for hold in holds:
            for scatter, answered in [(hold, heard)] * 80 + [(self.rest, False)] * 20:
                self.follower.step(scatter.astype(np.float32), answered)
        return self.follower


def leaning(holds):
    """As if made in another way."""
    gains = np.exp(0.4 * np.array([1, -1, 1, -1, -1, 1, -1, 1]))
    return holds * np.outer(gains, gains)


def buttons(*movements):
    return Patterns.joined([learned()[0].only(each) for each in movements])


@pytest.mark.parametrize("turn", [0.5, -1, 1.25])
def test_a_small_turn_is_found_within_two_gestures(turn):
    patterns, _ = learned()
    follower = Following(patterns).shown(Placement(1, turn).of(patterns.holds)[[LEFT, UP]])
    assert follower.placement.shift == pytest.approx(turn, abs=0.25) and not follower.fits_poorly


def test_what_was_learned_is_dropped_when_the_band_turns_or_the_calibration_fits_better():
    patterns, _ = learned()
    today, turn = leaning(patterns.holds), Placement(1, 2)
    for later, to in ((turn.of(patterns.holds), turn), (patterns.holds, HOME)):
        following = Following(patterns)
        adapted = following.shown([*today] * 2).patterns().holds
        assert (apart(adapted, today) < apart(patterns.holds, today) / 2).all()
        follower = following.shown(later)
        assert follower.placement == to
        assert apart(follower.patterns().holds, later).max() < 0.01


def test_a_diagonal_teaches_neither_of_its_directions():
    patterns, _ = learned()
    follower = Following(patterns).shown([*patterns.blends()[:2]] * 3)
    assert apart(follower.patterns().holds, patterns.holds).max() < 0.01


def test_a_poor_fit_is_noticed_and_clears_when_the_fit_is_good_again():
    decoder = days.decoder_of(stick())
    good = tries(*days.GESTURES)
    assert days.play(stick(), good[:, [3, 6, 1, 4, 7, 2, 5, 0, 8]], decoder).offered[-1]
    assert not days.play(stick(), good, decoder).offered[-1]
    assert not days.play(stick(), good).offered.any()


@pytest.mark.parametrize("heard", [False, True])
def test_an_unshown_movement_that_looks_like_a_turned_band_changes_nothing(heard):
    patterns = buttons(LEFT, FIST)
    follower = Following(patterns).shown([Placement(1, 3).of(patterns.holds)[0]] * 5, heard)
    assert follower.placement == HOME and not follower.fits_poorly
    assert apart(follower.patterns().holds, patterns.holds).max() < 0.01


def test_two_own_movements_on_a_band_that_is_far_round_ask_for_a_refresh():
    patterns = buttons(LEFT, RIGHT)
    following = Following(patterns)
    assert following.shown(Placement(1, 3).of(patterns.holds), heard=False).fits_poorly
    assert not following.shown([*patterns.holds] * 2).fits_poorly


def test_envelopes_and_separate_electrodes_are_no_ring():
    patterns = buttons(LEFT, RIGHT)
    assert is_ring(patterns) and not is_ring(Patterns.unstacked(patterns.stacked() * np.eye(8)))
    assert not is_ring(patterns.within([0, 3, 6, 1, 4, 7, 2, 5]))


def test_own_movements_are_refreshed_together_and_an_ignored_one_turns_with_them():
    results = days.refresh(own(), days.turned(days.only(brief(), (1, 2)), 3))
    assert results.fits.keys() == own().fits.keys() and not results.doubts
    assert results.fits["left"].quality.confusion["left"]["left"] > 0.9
    before, after = (fits["ignore_grip"].numbers().learned() for fits in (own().fits, results.fits))
    assert apart(Placement(1, 3).of(before.holds), after.holds) < 0.1
    played = days.play(own().merged(results.fits), days.turned(tries(1, 2, 7), 3))
    assert played.pressed(own()) > 90 and not played.during(7).any()


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (lambda: days.swapped(brief(), 1, 3), '"(left|up)" looked like "(up|left)"'),
        (lambda: brief()[:, [3, 6, 1, 4, 7, 2, 5, 0, 8]], "another arm"),
    ],
)
def test_a_refresh_doubts_wrong_movements_and_another_arm(rows, cause):
    with pytest.raises(myopad.UserError, match=cause):
        wrist.calibrated(rows(), stick())


def test_a_refresh_doubts_a_movement_that_was_not_made():
    rows = brief()
    start = np.flatnonzero(rows[:, 8] == 7)[0]
    rows[start:, :8] = sitting()[0][: len(rows) - start, :8]
    results = days.refresh(stick(), rows)
    assert '"fist" looked like rest' in results.doubts["wrist"]
    assert results.fits["wrist"].numbers().usual is None


def without(column, rows):
    return rows * (np.arange(9) != column)


def test_a_refresh_takes_a_mended_electrode_back_unless_it_is_on_another_muscle():
    lame = wrist.calibrated(without(2, scripted(sitting())))
    assert len(lame.inputs["wrist"].channels) == 7
    mended = wrist.calibrated(days.turned(brief(), 2), lame)
    assert [channel.position for channel in mended.inputs["wrist"].channels] == ALL
    assert days.play(mended, days.turned(tries(*days.GESTURES), 2)).held > 90

    elsewhere = brief()
    elsewhere[:, 2] = sitting()[0][: len(elsewhere), 2]
    assert len(wrist.calibrated(elsewhere, lame).inputs["wrist"].channels) == 7


def test_own_movements_lose_an_electrode_in_one_refresh_and_regain_it_in_the_next():
    rows = days.only(brief(), (1, 2))
    lame = own().merged(days.refresh(own(), without(5, rows)).fits)
    assert {len(fit.channels) for fit in lame.fits.values()} == {7}
    mended = lame.merged(days.refresh(lame, rows).fits)
    assert {len(fit.channels) for fit in mended.fits.values()} == {8}
    assert days.play(mended, tries(1, 2)).pressed(own()) > 90


def test_refreshes_are_averaged_where_the_band_first_sat(tmp_path):
    patterns, _ = learned()
    gains = [*np.exp(0.4 * np.array([1, -1, 1, -1, -1, 1, -1, 1])), 1]
    once = wrist.calibrated(days.upside_down(days.turned(brief() * gains, 2)), stick())
    once.save(tmp_path / "fit.json")
    twice = wrist.calibrated(
        days.turned(brief() * gains, 3), Calibration.load(tmp_path / "fit.json")
    )
    usual = twice.inputs["wrist"].numbers().usual
    assert (usual.sittings, usual.way) == (3, 1) and usual.shift == pytest.approx(3, abs=0.5)
    holds, today = unpacked(usual.patterns, ALL, 55).holds, leaning(patterns.holds)
    assert apart(holds, today).mean() < apart(holds, patterns.holds).mean()
    assert apart(holds, patterns.holds).mean() < apart(today, patterns.holds).mean()


def test_a_fit_from_before_refreshes_were_kept_opens_and_a_broken_one_is_refused(tmp_path):
    table = msgspec.to_builtins(stick())
    fit, path = table["inputs"]["wrist"]["fit"], tmp_path / "fit.json"
    del fit["usual"]
    path.write_bytes(msgspec.json.encode(table))
    assert Calibration.load(path).inputs["wrist"].numbers().usual is None
    fit["usual"] = {"patterns": [1.0], "sittings": 2, "way": 1, "shift": 0}
    path.write_bytes(msgspec.json.encode(table))
    with pytest.raises(myopad.UserError, match="not a whole calibration"):
        Calibration.load(path)

"""A program written against a release keeps working."""

import pytest

from tests.released.releases import RELEASES, SECOND, assert_same_play, moves, travel
from tests.support.daemon import RunningDaemon

pytestmark = pytest.mark.xdist_group("released")


@pytest.fixture(scope="module")
def now(current):
    return current("surface")


@pytest.mark.parametrize("release", RELEASES)
def test_every_public_name_and_flag_is_still_there(released, release, now):
    then = released(release)("surface")
    assert set(then["commands"]) <= set(now["commands"])
    for name, before in then["names"].items():
        if not name.endswith("is abstract"):
            after = now["names"][name]
            in_order = [[word for word, placed, _ in each if placed] for each in (before, after)]
            needed = [{word for word, _, needed in each if needed} for each in (before, after)]
            assert in_order[1][: len(in_order[0])] == in_order[0], name
            assert {word for word, *_ in before} <= {word for word, *_ in after}, name
            assert needed[1] <= needed[0], name
    assert {name for name in now["names"] if name.endswith("is abstract")} <= set(then["names"])


@pytest.mark.heavy
def test_calibrate_and_controller_give_what_they_gave(released, current, tmp_path):
    before = released(SECOND)("arrays", tmp_path / "then", tmp_path / "then")
    after = current("arrays", tmp_path / "now", tmp_path / "then")
    assert all(pixels > 100 for pixels in travel(before["desktop, own"]["events"]).values())
    assert moves(before["one-switch, own"]["events"]) and before["one-switch, own"]["held"]
    for case in before:
        assert_same_play(after[case].pop("events"), before[case].pop("events"))
    assert after == before


@pytest.mark.heavy
@pytest.mark.parametrize("release", [*RELEASES, None], ids=[*RELEASES, "on today's client"])
def test_the_released_client_can_ask_everything(released, current, release):
    with RunningDaemon("--source", "sim") as daemon:
        seen = (released(release) if release else current)("client")
        assert daemon.wait() == 0
    assert not (release and seen["unasked"])
    assert seen["calibrated"] == ["arm"] and seen["held"]["key.space"] == 1
    assert seen["states"] == ["paused", "playing", "held_back", "playing"]
    assert seen["profile"] == "Mine" and "Mine" not in seen["profiles"]
    assert seen["settings"]["on_keys"] and seen["players"] == ["Player"]
    assert seen["samples"] and seen["sensors"] and seen["detected"]

"""The command that makes the weights, and what the shipped ones say about how they were made."""

import subprocess
import sys

import numpy as np
import pytest

from myopad.decoders.learned import features, network
from tests.support.shared import ROOT, module, shared
from training.folds import FOLDS, people, weights_without

SETS = [network.WEIGHTS, *map(weights_without, range(FOLDS))]


@pytest.mark.parametrize("path", SETS, ids=lambda path: path.stem)
def test_the_weights_were_trained_by_the_whole_command_on_todays_features(path):
    with np.load(path) as stored:
        assert stored["features"] == features.VERSION
        assert stored["command"] == "python -m training RECORDINGS --seed 0"


def test_the_weights_name_their_data_and_each_fold_leaves_its_people_out():
    from training.weights import digest_of

    recordings = shared("recordings")
    everyone = people(recordings)
    for path, left_out in zip(SETS, [[], everyone[0::2], everyone[1::2]], strict=True):
        with np.load(path) as stored:
            seen = stored["people"].tolist()
            assert seen == [person for person in everyone if person not in left_out]
            assert digest_of(seen, recordings) in str(stored["data"])


@pytest.mark.heavy
def test_a_tiny_training_runs_from_end_to_end_and_learns(tmp_path):
    module("torch")
    made = tmp_path / "tiny.npz"
    command = [sys.executable, "-m", "training", shared("recordings"), "--tiny", made]
    said = subprocess.check_output(command, cwd=ROOT, text=True).splitlines()
    first, *_, last = (float(line.rpartition(" ")[2]) for line in said)
    assert last < 0.8 * first
    with np.load(made) as tiny, np.load(network.WEIGHTS) as shipped:
        assert {name: tiny[name].shape for name in tiny if "." in name} == {
            name: shipped[name].shape for name in shipped if "." in name
        }
        assert "--tiny" in str(tiny["command"])


@pytest.mark.heavy
@pytest.mark.parametrize(("movements", "directions"), [(5, 4), (1, 0), (7, 0)])
def test_the_network_in_play_is_the_one_that_is_trained(
    movements, directions, tmp_path, monkeypatch
):
    torch = module("torch")
    from training.model import Model

    torch.manual_seed(0)
    model, seen = Model(20), 3 * torch.randn(30, 1, movements, 20)
    np.savez(tmp_path / "weights.npz", **model.weights())
    monkeypatch.setattr(network, "WEIGHTS", tmp_path / "weights.npz")
    twin = network.Network(movements, directions)
    played = [twin.step(step[0]) for step in seen.numpy()]
    efforts, odds, _ = model(seen, directions, (None, None))
    assert np.allclose([each.efforts for each in played], efforts.detach()[:, 0], atol=1e-5)
    assert np.allclose([[p.moving, *p.pressed] for p in played], odds.detach()[:, 0], atol=1e-5)

"""What each everyday task costs a player with one muscle, through the real daemon."""

import contextlib
import math
import os
import random
import statistics
import tempfile
from pathlib import Path
from unittest import mock

import numpy as np

import myopad
from benchmarks.data import print_table
from benchmarks.one_muscle import RATE, Muscle, Player, cut_recording
from benchmarks.player import layout_of, profile_of
from myopad.calibration.needs import Calibrations
from myopad.engine.core import Engine
from myopad.profiles.library import Library, load_profile
from myopad.samples import Block
from myopad.service.control import messages as m
from myopad.service.control.client import Client
from tests.support.daemon import RunningDaemon

SPEED = 1  # of the samples against the clock; all times are the samples'
NO_SCREEN = {"DISPLAY": "", "WAYLAND_DISPLAY": ""}  # so that a slip starts no window
ROUNDS = {0.0: 5, 0.1: 7}  # by the share of efforts that slip


def playing(seen):
    return seen.state == "playing" and not seen.trial


def pause(player):
    player.choose([], lambda seen: seen.menu)


def resume(player):
    player.choose(["Resume"], playing)


def change_profile(player):
    def path(seen):
        return (
            ["Resume"] if seen.profile == "pad-scanning" else ["Profile", "Full pad, by scanning"]
        )

    player.choose(path, lambda seen: playing(seen) and seen.profile == "pad-scanning")


def make_lighter(player):
    def lighter(seen):
        return seen.meters["arm"].thresholds["press"] < usual

    def path(seen):
        return ["Resume", "Keep and play"] if lighter(seen) else ["Sensitivity", "Lighter"]

    usual = player.look().meters["arm"].thresholds["press"]
    player.choose(path, lambda seen: playing(seen) and lighter(seen))


def start_refresh(player):
    player.choose(["Refresh", "Start"], lambda seen: seen.cue)


def remap(player):
    def remapped():
        return Library().is_saved("one-switch") and "mouse.left" in Library().text("one-switch")

    def path(_):
        return ["Resume", "Keep and play"] if remapped() else ["Remap", "Mouse", "Left click"]

    player.choose(path, lambda seen: playing(seen) and remapped())


TASKS = {
    "Pause": pause,
    "Resume": resume,
    "Change to a recent profile": change_profile,
    "Make the switch lighter": make_lighter,
    "Start a refresh": start_refresh,
    "Remap one movement": remap,
}


@contextlib.contextmanager
def seated(folder, speed=SPEED, inject=()):
    """The muscle, the daemon and a client, in the home that the environment names."""
    with (
        Muscle(folder / "port", speed) as muscle,
        RunningDaemon(inject=inject, env=NO_SCREEN) as daemon,
    ):
        daemon.ask(m.ChangeMenuOptions({"speak": "never"}))
        daemon.reach("playing")
        with Client.local() as client:
            yield muscle, daemon, client


def one_round(player, daemon):
    """Each task's efforts, seconds and presses that reached the game, from the same start."""
    usual, costs = player.look().meters["arm"].thresholds["press"], {}
    for name, task in TASKS.items():
        if task is resume:
            player.watch(60, lambda seen: seen.menu.asleep)
        before = player.efforts, player.muscle.now, _presses(daemon)
        task(player)
        after = player.efforts, player.muscle.now, _presses(daemon)
        costs[name] = [b - a for a, b in zip(before, after, strict=True)]
        if task is not pause:
            daemon.ask(m.CancelCalibration())
            player.watch(30, lambda seen: not seen.trial)
            if Library().is_saved("one-switch"):
                Library().delete("one-switch")
            for request in (
                m.UseProfile("one-switch"),
                m.Tune("arm", {"press": usual}),
                m.Resume(),
            ):
                daemon.ask(request)
            player.watch(1)
    return costs


def _presses(daemon):
    return sum(event["value"] == 1 for event in daemon.events)


def with_two_muscles(seed):
    """Seconds from the start of the rest to the pause, with both gestures timed by eye alone.

    Two channels are cut from the one recording, so this runs on the engine and not on a port.
    """
    dice, (effort, rest) = random.Random(seed), cut_recording()[1:]

    def signal(*steps):
        rows = [
            [next(rest) + on * next(effort) for on in tense]
            for *tense, seconds in steps
            for _ in range(round(seconds * RATE))
        ]
        return np.array(rows)

    cued = [(0, 0, 5), *[(1, 0, 2), (0, 0, 2), (0, 1, 2), (0, 0, 2)] * 3]
    names = {(0, 0): "rest", (1, 0): "squeeze", (0, 1): "bite"}
    cues = [names[a, b] for a, b, seconds in cued for _ in range(seconds * RATE)]
    inputs = 'inputs.arm.decoder = "switch"\ninputs.jaw.decoder = "switch"'
    profile = profile_of(inputs, ("arm", "key.a"), ("jaw", "key.b"))
    calibration = myopad.calibrate(profile, signal(*cued), RATE, cues)
    engine = Engine(profile, Calibrations((calibration,)), ["main"], load_profile)
    steps = [(0, 0, 0.6), (1, 1, 0.2), (0, 0, 0.25), (1, 1, 0.75)]
    steps = [(a, b, seconds * dice.uniform(0.95, 1.1)) for a, b, seconds in steps]
    engine.feed("main", layout_of(2, RATE), Block(signal((0, 0, 1), (1, 0, 0.3))))
    began = engine.now
    for rows in np.array_split(signal(*steps, (0, 0, 1)), 300):
        engine.feed("main", layout_of(2, RATE), Block(rows))
        if engine.paused:
            return engine.now - began
    return math.inf


def main(_):
    seconds = [with_two_muscles(seed) for seed in range(10)]
    figures = {"opened, of 10": sum(map(math.isfinite, seconds)), "seconds": np.median(seconds)}
    print_table("Two muscles", {"Pause": figures})
    for slips, rounds in ROUNDS.items():
        with (
            tempfile.TemporaryDirectory() as folder,
            mock.patch.dict(os.environ, MYOPAD_HOME=folder, XDG_RUNTIME_DIR=folder),
            seated(Path(folder)) as (muscle, daemon, client),
        ):
            player = Player(muscle, client.ask, slips)
            player.retries = 30
            costs = [one_round(player, daemon) for _ in range(rounds)]
        print_table(
            f"{slips:.0%} of efforts slip, {rounds} rounds",
            {name: _figures([each[name] for each in costs]) for name in TASKS},
        )


def _figures(costs):
    efforts, seconds, presses = zip(*costs, strict=True)
    return {
        "efforts, median": statistics.median(efforts),
        "mean": statistics.mean(efforts),
        "most": max(efforts),
        "seconds, median": round(statistics.median(seconds), 1),
        "mean ": round(statistics.mean(seconds), 1),
        "longest": round(max(seconds), 1),
        "presses, mean": statistics.mean(presses),
    }

"""The practice games' rules, with players who are perfect, idle or wrong."""

import random

import pytest

from myopad_configurator.practice.balloon import Balloon
from myopad_configurator.practice.catching import Catching
from myopad_configurator.practice.controls import Controls
from myopad_configurator.practice.maze import MAZES, Maze
from myopad_configurator.practice.results import Result, suggested_press
from myopad_configurator.practice.tracking import Tracking

STICK = ["wrist.x", "wrist.y"]


def played(game, intents, player):
    controls = Controls(intents)
    while not game.over:
        game.t += 0.02
        controls.read(game.t, dict(zip(intents, player(game), strict=True)))
        game.play(0.02, controls)
    return game


@pytest.mark.parametrize(
    ("own", "made", "pushed"),
    [
        (["a", "b"], "a", (-0.5, 0)),
        (["a", "left"], "a", (0.5, 0)),
        (["a", "b", "c", "d"], "c", (0, 0.5)),
        (["down", "b", "c", "d", "e"], "down", (0, -0.5)),
    ],
)
def test_own_movements_steer_by_how_hard_they_are_made(own, made, pushed):
    controls = Controls(own, own)
    controls.read(0, {made: 1, f"{made}.level": 0.5})
    assert controls.steers and (controls.x, controls.y) == pushed


@pytest.mark.parametrize(("share", "score"), [(1, 100), (0.5, 75), (0, 0)])
def test_tracking_scores_r_squared(share, score):
    game = played(Tracking(), STICK, lambda g: (share * g.target.real, share * g.target.imag))
    assert game.score == pytest.approx(score, abs=0.5)


def test_apples_can_all_be_caught_even_with_one_switch():
    def chase(game):
        return [game.tries < len(game.apples) and game.apples[game.tries] > game.basket]

    assert played(Catching(random.Random(1)), ["arm"], chase).score == 100
    assert played(Catching(random.Random(1)), ["arm"], lambda _: [0]).score < 25


@pytest.mark.parametrize("number", range(1, MAZES + 1))
def test_every_maze_can_be_solved_and_its_walls_hold(number):
    def route(maze, cell, before=None):
        if cell == min(maze.targets):
            return [cell]
        beyond = (other for door in maze.doors if cell in door for other in door - {cell, before})
        return next(([cell, *way] for other in beyond if (way := route(maze, other, cell))), None)

    def solve(maze):
        x, y = route(maze, (round(maze.x), round(maze.y)))[:2][-1]
        return x - round(maze.x), round(maze.y) - y

    assert played(Maze(number=number), STICK, solve).score == 100
    dice = random.Random(number)
    maze = played(
        Maze(number=number),
        STICK,
        lambda g: (random.Random(int(g.t)).uniform(-1, 1), dice.uniform(-1, 1)),
    )
    cells = [(round(x), round(y)) for x, y in maze.path]
    assert all(0 <= x < maze.columns and 0 <= y < maze.rows for x, y in cells)


def test_the_mazes_differ():
    assert len({frozenset(Maze(number=n + 1).doors) for n in range(MAZES)}) == MAZES


@pytest.mark.parametrize("mode", ["easy", "hard", "random"])
def test_the_balloon_counts_misses_and_false_presses(mode):
    def obey(game):
        return [any(p.tense and p.start < game.t - 0.3 < p.end for p in game.phases)]

    def fidget(game):
        return [obey(game)[0] or game.t % 0.9 < 0.1]

    perfect, fidgety = (played(Balloon(mode=mode), ["arm"], player) for player in (obey, fidget))
    assert (perfect.score, perfect.misses, perfect.false_presses) == (100, 0, 0)
    assert suggested_press(Result.of("", perfect, False), 0.3) is None
    assert suggested_press(Result.of("", fidgety, False), 0.3) > 0.3


def test_a_double_bite_flips_the_vertical():
    controls, heights = Controls(["neck.x", "jaw"]), []
    for step, bite in enumerate([1] * 10 + [0] * 10 + [1, 1, 0, 0, 1, 1] + [0] * 10 + [1] * 10):
        controls.read(step / 10, {"jaw": bite})
        heights.append(controls.y)
    assert (heights[9], heights[-1]) == (1, -1)

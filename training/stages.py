"""The lessons: first to be sure under rough conditions, and then to be fine."""

from typing import NamedTuple


class Stage(NamedTuple):
    updates: int
    rate: float
    kept: float  # the share of its change to the weights that is kept
    wobble: float  # how far a channel's gain may differ from one try to the next, as a logarithm
    glides: float  # the share of moves that steer
    dwell: float  # the longest that steering stays at one effort
    steering: float  # how much more a step of steering counts
    blunder: float  # a false start or a dropped hold is as bad as this many steps of wrong output
    own_blunder: float  # the same for own movements
    haste: float  # how much more a step counts just after a stick should start or stop
    reversal: float  # how much more a step counts just after the stick is thrown the other way
    untaught: float  # the share of real bends that a fist joins, when calibration had none
    combined: int  # how many times over the sittings with combined movements are drawn


STAGES = [
    Stage(
        updates=3800,
        rate=0.01,
        kept=1,
        wobble=0.25,
        glides=0.33,
        dwell=1.2,
        steering=0,
        blunder=50,
        own_blunder=60,
        haste=1.2,
        reversal=1,
        untaught=0.15,
        combined=1,
    ),
    Stage(
        updates=1600,
        rate=0.005,
        kept=0.6,
        wobble=0.05,
        glides=0.42,
        dwell=4.0,
        steering=1,
        blunder=45,
        own_blunder=60,
        haste=1.2,
        reversal=1,
        untaught=0.25,
        combined=2,
    ),
]
TINY = [STAGES[0]._replace(updates=32), STAGES[1]._replace(updates=16)]

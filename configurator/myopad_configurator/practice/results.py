"""Each player's practice results, and the sensitivity that they suggest."""

from datetime import UTC, datetime
from pathlib import Path

import msgspec
from msgspec import Struct, field

from myopad.api.tray.files import Stored, escape, json_format, player_folder, retrying, save
from myopad_configurator.arithmetic import clamp
from myopad_configurator.practice.game import Game

FORMAT = 1
MAX_BYTES = 50_000_000
STEP = 0.3  # the most that one game moves a threshold, as a share of it


class Result(Struct, frozen=True):
    when: datetime
    game: str
    simulated: bool
    score: float
    seconds: float
    tries: int
    misses: int
    false_presses: int
    path: list[tuple[float, float]] = field(default_factory=list)

    @classmethod
    def of(cls, name: str, game: Game, simulated: bool) -> "Result":
        when = datetime.now(UTC).replace(microsecond=0)
        counts = game.tries, game.misses, game.false_presses
        return cls(
            when, name, simulated, round(game.score, 1), round(game.t, 1), *counts, game.path
        )


class Results(Struct, frozen=True):
    format: int = FORMAT
    results: list[Result] = field(default_factory=list)


def load_results(player: str) -> tuple[list[Result], str | None]:
    """With a sentence, if a copy had to stand in for them."""
    stored, problem, _ = _file(player).load()
    return stored.results, problem


def add_result(player: str, result: Result) -> None:
    with retrying():
        _file(player).change(lambda stored: Results(FORMAT, [*stored.results, result]))


def export_results(player: str, path: Path) -> None:
    rows = [",".join(Result.__struct_fields__)]
    for result in load_results(player)[0]:
        when, game, *numbers, way = msgspec.structs.astuple(result)
        steps = " ".join(f"({x:g} {y:g})" for x, y in way)
        rows.append(",".join([when.isoformat(), escape(game), *map(str, numbers), steps]))
    save(path, "\r\n".join([*rows, ""]).encode("utf-8-sig"))


def suggested_press(result: Result, press: float) -> float | None:
    """Lower after misses, and higher after false presses; None when they balance."""
    balance = clamp((result.false_presses - result.misses) / max(result.tries, 1), -1, 1)
    suggested = round(clamp(press * (1 + STEP * balance), 0.08, 0.9), 2)
    return suggested if suggested != round(press, 2) else None


def _file(player: str) -> Stored[Results]:
    kind = json_format(Results, FORMAT, MAX_BYTES, compact=True)
    return Stored(player_folder(player) / "practice.json", kind)

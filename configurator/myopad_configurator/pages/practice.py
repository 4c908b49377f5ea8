"""Choosing and playing a practice game, and looking back over the results."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import pyqtgraph as pg
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QWidget

from myopad.errors import UserError
from myopad.profiles.words import movement_name
from myopad.service.control import messages as m
from myopad_configurator.holding import Hold
from myopad_configurator.link import Link
from myopad_configurator.movements import is_a_control
from myopad_configurator.pages.page import Page
from myopad_configurator.practice.balloon import Balloon
from myopad_configurator.practice.catching import Catching
from myopad_configurator.practice.controls import Controls
from myopad_configurator.practice.game import Game
from myopad_configurator.practice.maze import MAZES, Maze
from myopad_configurator.practice.results import (
    Result,
    add_result,
    export_results,
    load_results,
    suggested_press,
)
from myopad_configurator.practice.stage import Stage
from myopad_configurator.practice.tracking import Tracking
from myopad_configurator.theme import colours
from myopad_configurator.widgets.basics import Card, Column, Row, button, choose_file, label
from myopad_configurator.widgets.layouts import Beside
from myopad_configurator.widgets.signals import Plot

# Each kind: what to do, whether it needs steering, and its variants.
GAMES: dict[str, tuple[str, bool, dict[str, Callable[[], Game]]]] = {
    "Balloon": (
        "Tense to rise over the low clouds, and relax to sink under the high ones.",
        False,
        {mode: partial(Balloon, mode=mode) for mode in ("easy", "hard", "random")},
    ),
    "Catch": (
        "Steer under the apples. With one muscle, tense for right and relax for left.",
        False,
        {"play": Catching},
    ),
    "Track": ("Keep the dot inside the moving ring.", True, {"play": Tracking}),
    "Maze": (
        "Collect the stars. With neck steering, bite to move up, and twice to flip.",
        True,
        {str(n): partial(Maze, number=n) for n in range(1, MAZES + 1)},
    ),
}


def _playable(view: m.View, status: m.Status) -> list[str]:
    """The intents of the muscles, if any is calibrated, and of the player's own controls."""
    names = {
        name
        for name, each in status.inputs.items()
        if (not each.options.get("helper") if is_a_control(each.options) else view.meters)
    }
    return [intent for intent in view.intents if intent.partition(".")[0] in names]


def _directions(kind: str, controls: Controls) -> str:
    rises = kind == "Maze" or (kind == "Track" and controls.aims)
    ways = dict(list(controls.ways.items())[: 4 if rises else 2])
    said = ", ".join(f"{movement_name(name)} goes {way}" for way, name in ways.items())
    flips = "up" in ways and "down" not in ways
    return f"{said}." + " Make that one twice, and it goes down." * flips


class PracticePage(Page):
    views = True

    def __init__(self, link: Link) -> None:
        super().__init__("Practice", link)
        self.stage, self._hold = Stage(), Hold(link, self)
        self._name, self._own = "", list[str]()
        self._view: m.View | None = None
        self._help, self._verdict, self._key = label(), Card(), Row()
        self._plot = Plot("Scores over time", 11)
        self._plot.plot.setAxisItems({"bottom": pg.DateAxisItem()})
        self._playing = Card("", self._help, self.stage)
        cards = [
            Card(
                kind,
                label(words, "faint"),
                Row(
                    *(
                        button(v.capitalize(), partial(self.start, kind, v), name=f"{kind} {v}")
                        for v in variants
                    )
                ),
            )
            for kind, (words, _, variants) in GAMES.items()
        ]
        export = button(
            "Export as CSV…",
            lambda: choose_file(self, "Export the results", self.export_to, "practice.csv"),
        )
        self._menu = Column(
            self._verdict,
            Beside(cards[0], cards[1]),
            Beside(cards[2], cards[3]),
            Card("Scores over time", self._plot, self._key, Row(export)),
        )
        self.add(self._menu, self._playing)
        self._playing.hide()
        self._verdict.hide()
        self.stage.ended.connect(self._finish)

    def start(self, kind: str, variant: str) -> None:
        words, steered, variants = GAMES[kind]
        intents = _playable(self._view, self.link.status) if self._view and self.link.status else []
        steers_by_own = kind != "Balloon" and not set(intents).isdisjoint(self._own)
        controls = Controls(intents, self._own if steers_by_own else ())
        if kind == "Maze" and controls.ways and "up" not in controls.ways:
            self.link.said.emit("A maze needs three movements; show another under Calibration.")
            return
        if not intents or (steered and not controls.steers):
            need = (
                "steering, such as the wrist or a stick" if steered else "a movement that is set up"
            )
            self.link.said.emit(f"This game needs {need}; choose a profile that has it.")
            return
        self._name = kind if len(variants) == 1 else f"{kind} {variant}"
        if controls.ways:
            words = f"{words.partition('. ')[0].rstrip('.')}. {_directions(kind, controls)}"
        elif controls.effort_intent in self._own:
            words += f" Use {movement_name(controls.effort_intent)}."
        self._help.setText(words)
        self.stage.begin(variants[variant](), controls)
        self._hold.keep(True)
        self._menu.hide()
        self.heading.hide()
        self._playing.show()
        self.offer(button("Stop", self._stop, icon="square"))

    def export_to(self, path: Path) -> None:
        self._with_results(lambda player: export_results(player, path))

    def refresh(self) -> None:
        def know(own: dict[str, m.OwnMovement]) -> None:
            self._own = [name for name, each in own.items() if not each.ignored]

        self.link.ask(m.GetOwnMovements(), know, refused=str)
        results, problem = load_results(self.link.player)
        self._draw(results)
        if problem:
            self.link.said.emit(problem)

    def on_player(self) -> None:
        self._stop()
        self._verdict.hide()
        super().on_player()

    def on_view(self, view: m.View) -> None:
        self._view = view
        self.stage.take(view)

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        self._stop()

    def _stop(self) -> None:
        self.stage.game = None
        self._hold.keep(False)
        self._playing.hide()
        self.offer()
        self.heading.show()
        self._menu.show()

    def _finish(self) -> None:
        assert self.stage.game
        result = Result.of(
            self._name, self.stage.game, bool(self.link.status and self.link.status.simulated)
        )
        self._stop()
        self._with_results(lambda player: add_result(player, result))
        said = f"{result.game}: {result.score:.0f}% in {result.seconds:.0f} s" + (
            " (simulated)" if result.simulated else ""
        )
        self._verdict.fill(label(said, "title"), *self._suggestion(result))
        self._verdict.show()
        self.refresh()

    def _suggestion(self, result: Result) -> list[QWidget]:
        """Only the balloon knows when the player meant to be tense."""
        name = (self.stage.controls.effort_intent or "").partition(".")[0]
        meter = self._view.meters.get(name) if self._view else None
        if not (result.game.startswith("Balloon") and meter and "press" in meter.thresholds):
            return []
        counts = f"Efforts missed: {result.misses}. Presses during rest: {result.false_presses}."
        now, press = meter.thresholds["press"], suggested_press(result, meter.thresholds["press"])
        if press is None:
            return [label(f"{counts} The sensitivity seems right.")]
        change = f"Make it {'more' if press < now else 'less'} sensitive"
        apply = button(
            change,
            lambda: self.link.ask(m.Tune(name, {"press": press}), lambda _: self._verdict.hide()),
            main=True,
        )
        return [
            label(f"{counts} Try pressing at {press:.0%} effort in place of {now:.0%}."),
            Row(apply),
        ]

    def _with_results(self, use: Callable[[str], None]) -> None:
        try:
            if self.link.status:
                use(self.link.status.player)
        except UserError as error:
            self.link.said.emit(str(error))

    def _draw(self, results: list[Result]) -> None:
        self._plot.begin()
        self._plot.plot.setYRange(0, 100)
        marks = zip(
            GAMES,
            (colours.accent, colours.good, colours.fair, colours.poor),
            "osdt",
            "●■◆▼",
            strict=True,
        )
        keys = []
        for kind, colour, symbol, glyph in marks:
            if mine := [result for result in results if result.game.startswith(kind)]:
                times = [result.when.timestamp() for result in mine]
                self._plot.plot.plot(
                    times,
                    [r.score for r in mine],
                    pen=colour,
                    symbol=symbol,
                    symbolBrush=colour,
                    symbolPen=None,
                )
                keys.append(label(f"{glyph} {kind}", "faint"))
        self._plot.setVisible(bool(keys))
        self._key.fill(*(keys or [label("Nothing has been played yet.", "faint")]))

"""A live calibration in the terminal: its cues, and its report."""

import sys
import time
from collections.abc import Mapping

from rich.console import Console, Group
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.text import Text

from myopad.samples import REST
from myopad.service.control import messages as m
from myopad.service.control.client import Asker

REDRAW = 0.05
VERDICT_STYLES = {"good": "bold green", "fair": "bold yellow", "poor": "bold red"}


def follow_calibration(daemon: Asker, request: m.Calibrate) -> m.Outcome:
    daemon.ask(request)
    with CueDisplay() as display:
        while (status := daemon.ask(m.GetStatus())).calibrating:
            problems = [sensor.problem for sensor in status.sensors.values() if sensor.problem]
            display.show(status.calibrating, problems[0] if problems else None)
            time.sleep(REDRAW)
    assert status.outcome
    return status.outcome


def at_a_terminal() -> bool:
    return bool(sys.stdin and sys.stdin.isatty())


def answer(question: str) -> str | None:
    """None when the input has ended."""
    try:
        return input(f"{question} ").strip()
    except EOFError:
        print()
        return None


def agrees(question: str, usually: bool) -> bool:
    while (said := answer(f"{question} [{'Y/n' if usually else 'y/N'}]")) is not None:
        if (word := said.lower()) in ("", "y", "yes", "n", "no"):
            return word.startswith("y") if word else usually
    return False


class CueDisplay(Live):
    """Redraws in place on a terminal; elsewhere it prints a line for each cue."""

    def __init__(self) -> None:
        super().__init__(console=Console(), auto_refresh=False, transient=True)
        self._said = ""

    def show(self, progress: m.Progress, problem: str | None) -> None:
        step, upcoming = progress.step, progress.upcoming
        if not self.console.is_terminal:
            line = problem or f"{step.prompt} ({step.cue}) for {step.seconds:.1f} s"
            if progress.elapsed > 0 or problem:
                self._say(line)
            return
        now = Text.assemble(
            (f" {step.prompt} ", "bold" if step.cue == REST else "bold black on green"),
            f"  {progress.step_left:.0f} s",
        )
        after = f"Next: {upcoming.prompt}" if upcoming and step.cue == REST else ""
        if progress.elapsed == 0:
            now, after = Text("Waiting for the sensor"), ""
        bar = ProgressBar(progress.total, progress.elapsed, width=50)
        self.update(Group(now, Text(problem or after, "dim"), bar), refresh=True)

    def _say(self, line: str) -> None:
        if line != self._said:
            self._said = line
            print(line, flush=True)


def print_qualities(qualities: Mapping[str, m.Quality]) -> None:
    console = Console(soft_wrap=True)
    for name, quality in qualities.items():
        verdict = (quality.verdict, VERDICT_STYLES[quality.verdict])
        console.print(Text.assemble(f"{name}: ", verdict, f". {quality.summary}"))
        for line in [*_figures(quality), *quality.advice]:
            console.print(Text(f"  {line}"))


def _figures(quality: m.Quality) -> list[str]:
    lines = [f"Read from: {', '.join(quality.channels)}."] if quality.channels else []
    if quality.separation is not None:
        lines.append(f"Separation: effort is {quality.separation:.1f} times rest.")
    if quality.spread is not None:
        lines.append(f"Repeatability: tries differ by {quality.spread:.0%}.")
    lines += [
        f'Cross-talk: "{cue}" shows at {share:.0%} of this effort.'
        for cue, share in quality.crosstalk.items()
        if share >= 0.05
    ]
    lines += [
        f'Confusion: "{asked}" reads as "{decoded}" {share:.0%} of the time.'
        for asked, shares in quality.confusion.items()
        for decoded, share in shares.items()
        if decoded != asked and share >= 0.05
    ]
    return lines

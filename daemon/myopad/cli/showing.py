"""`myopad calibrate --own` with a live player, who shows one movement after another."""

import argparse
import sys
from datetime import UTC, datetime, timedelta

from myopad.calibration.own.names import name_for
from myopad.cli.fitting import live
from myopad.cli.prompts import agrees, answer, follow_calibration, print_qualities
from myopad.decoders.own import IGNORE
from myopad.errors import UserError
from myopad.service.control import messages as m
from myopad.service.control.client import Asker

ONE_SITTING = timedelta(hours=2)
MOVEMENT = (
    "Do any movement that you can repeat comfortably. You will be asked for it twice: "
    "hold it while the prompt is green, and relax in between."
)
TO_IGNORE = (
    "Do something that should press nothing, such as driving a wheelchair or drinking. "
    "You will be asked for it twice: keep at it while the prompt is green."
)


class Showing:
    def __init__(self, args: argparse.Namespace, daemon: Asker) -> None:
        self._args, self._daemon = args, daemon

    def run(self) -> None:
        self._offer_a_refresh()
        self._several(False, "Show a movement?", "Show another movement?")
        if not (names := self._playable()):
            raise UserError("No movement was learned; check the electrodes, and try again.")
        self._several(True, "Show something to ignore?", "Show something else to ignore?")
        print(f"Your movements are {', '.join(names)}.")

    def _playable(self) -> dict[str, m.OwnMovement]:
        own = self._daemon.ask(m.GetOwnMovements())
        return {name: each for name, each in own.items() if not each.ignored}

    def _offer_a_refresh(self) -> None:
        own = self._playable()
        if not any(_is_old(each.made) for each in own.values()):
            return
        print(f"The electrodes may sit differently from when you showed {', '.join(own)}.")
        request = m.Calibrate({name: {"decoder": "own"} for name in own}, True, self._args.pace)
        while self._agrees("Refresh them first?", usually=True):
            try:
                live(self._args, self._daemon, request)
                break
            except UserError as error:
                print(error, file=sys.stderr)

    def _several(self, ignored: bool, question: str, another: str) -> None:
        print(TO_IGNORE if ignored else MOVEMENT)
        while self._agrees(question, usually=not ignored):
            question = another if self._one(ignored) else "Try again?"

    def _one(self, ignored: bool) -> bool:
        """It is stored under a number at once, so that an unanswered question loses nothing."""
        taken = {*self._daemon.ask(m.GetOwnMovements()), *self._daemon.ask(m.GetFits()).current}
        name = name_for("", taken, ignored)
        prompt = "Keep doing it" if ignored else "Do the movement"
        request = m.Calibrate({name: {"decoder": "own", "prompt": prompt}}, pace=self._args.pace)
        outcome = follow_calibration(self._daemon, request)
        if outcome.problem:
            raise UserError(outcome.problem)
        if name in outcome.refusals:
            print(outcome.refusals[name], file=sys.stderr)
            return False
        print_qualities(outcome.qualities)
        to = name
        try:
            to = self._new_name(name, taken, ignored)
        finally:
            self._daemon.ask(m.RenameMovement(name, to))  # which also gives it its usual prompt
        print(f"Saved {to}.")
        return True

    def _new_name(self, name: str, taken: set[str], ignored: bool) -> str:
        while True:
            self._keep_keys_back()
            if not (typed := answer(f"What is it called? [{name}]")):
                return name
            to = name_for(typed, taken, ignored)
            if to.startswith(IGNORE) == ignored:
                return to
            print(f'A name that begins with "{IGNORE}" presses nothing; choose another.')

    def _agrees(self, question: str, usually: bool) -> bool:
        self._keep_keys_back()
        return agrees(question, usually)

    def _keep_keys_back(self) -> None:
        """A running daemon would type the player's movements into the answer."""
        self._daemon.ask(m.HoldBack(30))


def _is_old(made: str) -> bool:
    try:
        return datetime.now(UTC) - datetime.fromisoformat(made).astimezone() > ONE_SITTING
    except ValueError:
        return True

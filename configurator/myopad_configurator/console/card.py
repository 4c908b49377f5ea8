"""The card of the settings page that leads to a console, and back from it."""

from collections.abc import Callable
from functools import partial

from myopad.api.tray.computer import console_of
from myopad.service.control import messages as m
from myopad_configurator.console.dialog import TITLE, ConsoleDialog
from myopad_configurator.link import Link
from myopad_configurator.widgets.basics import Card, Row, button, label
from myopad_configurator.widgets.problems import Problems

OVERRIDDEN = "myopad was started with --output, which counts until it is started without."
OFFER = "A Raspberry Pi Pico can be the pad of a Nintendo Switch, or of an Xbox."


class ConsoleCard(Card):
    def __init__(self, link: Link, changed: Callable[[], None]) -> None:
        self._link, self._changed, self._output = link, changed, ""
        self._said, self._problems, self._buttons = label(), Problems(link, "fair"), Row()
        super().__init__("Consoles", self._said, self._problems, self._buttons)

    def show_output(self, saved: str) -> None:
        self._link.ask(m.GetOutput(), partial(self._show, saved), refused=str)

    def _show(self, saved: str, output: str) -> None:
        self._output, console = output, console_of(output)
        said = f"The controls go to the {console.title}." if console else OFFER
        overridden = saved != output and (console or console_of(saved))
        self._said.setText(f"{said} {OVERRIDDEN}" if overridden else said)
        back = [button("Play on this computer", self._leave)] if console_of(saved) else []
        self._buttons.fill(button(TITLE, self._open), *back)

    def on_status(self, status: m.Status) -> None:
        in_use = console_of(self._output)
        self._problems.show_problems(status.undelivered.values() if in_use else ())

    def _open(self) -> None:
        ConsoleDialog(self, self._link, self._output, self._changed).open()

    def _leave(self) -> None:
        self._link.ask(m.ChangeSettings({"output": "auto"}), lambda _: self._changed())

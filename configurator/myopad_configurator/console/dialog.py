"""Choosing the console and its port, above what to buy and how to wire it."""

import webbrowser
from collections.abc import Callable, Iterable

from PySide6.QtWidgets import QWidget
from shiboken6 import isValid

from myopad.api.tray.computer import CONSOLES, port_of
from myopad.service.control import messages as m
from myopad_configurator.console.advice import ADVICE, CAVEATS, FIRMWARE, SHOPPING, STEPS
from myopad_configurator.link import Link
from myopad_configurator.pictures.wiring import WiringPicture
from myopad_configurator.problem_words import for_carer
from myopad_configurator.widgets.basics import Card, Choice, Column, Row, button, field, label
from myopad_configurator.widgets.layouts import Beside
from myopad_configurator.widgets.sheet import Dialog

TITLE, PORT = "Play on a console", "The adapter's port"
NO_PORT = "No USB-serial adapter was found; plug it in, and look again."


class ConsoleDialog(Dialog):
    def __init__(self, parent: QWidget, link: Link, output: str, done: Callable[[], None]) -> None:
        super().__init__(parent, TITLE)
        self._link, self._done, self._port = link, done, port_of(output)
        self._in_use, self._kind = self._port, output.partition(":")[0] if self._port else "switch"
        titles = {kind: console.title for kind, console in CONSOLES.items()}
        consoles = Choice("Console", self._advise, titles, self._kind)
        self._ports = Choice(PORT, lambda port: setattr(self, "_port", port))
        self._trouble, self._picture, self._advice = label(style="poor"), WiringPicture(), Column()
        self._use = button("Play on it", self._choose, main=True)
        self._use.setEnabled(False)
        choices = Beside(field("Console", consoles), field(PORT, self._ports))
        self.sheet.body.add(Card("", choices, self._trouble), self._picture, self._advice)
        self.sheet.offer(self._use, button("Look again", self._look), button("Close", self.reject))
        self._advise(self._kind)
        self._tell("")
        self._look()

    def _advise(self, kind: str) -> None:
        self._kind, own = kind, ADVICE[kind]
        self._picture.socket = own.socket
        self._picture.update()
        steps = (f"{number}. {step}" for number, step in enumerate((*STEPS, *own.steps), 1))
        firmware = button("Get HID Forwarder", lambda: webbrowser.open(FIRMWARE))
        self._advice.fill(
            Card("Shopping list", _lines(f"• {each}" for each in (*SHOPPING, *own.shopping))),
            Card("Setting it up", _lines(steps), Row(firmware)),
            Card("Good to know", _lines(f"• {each}" for each in (*CAVEATS, *own.caveats))),
        )

    def _look(self) -> None:
        self._link.ask(m.ListFreePorts(), self._offer, self._tell)

    def _offer(self, ports: dict[str, str]) -> None:
        if not isValid(self):
            return
        if self._in_use:
            ports.setdefault(self._in_use, self._in_use)
        self._port = self._port if self._port in ports else next(iter(ports), "")
        self._ports.offer(ports, self._port)
        self._use.setEnabled(bool(ports))
        self._tell("" if ports else NO_PORT)

    def _choose(self) -> None:
        change = m.ChangeSettings({"output": f"{self._kind}:{self._port}"})
        self._link.ask(change, self._chosen, self._tell)

    def _chosen(self, _: object) -> None:
        self._done()
        if isValid(self):
            self.accept()

    def _tell(self, trouble: str) -> None:
        if isValid(self):
            self._trouble.setText(for_carer(trouble))
            self._trouble.setVisible(bool(trouble))


def _lines(lines: Iterable[str]) -> Column:
    made = Column(*map(label, lines))
    made.box.setSpacing(4)
    return made

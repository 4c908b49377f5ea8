"""A console's pad, through a Pico that runs HID Forwarder at the far end of a serial port.

Forwarder never answers and has no time-out. It drops a report while its queue of eight is full,
and reboots at the first packet of another type. So the state is sent again and again, and neutral
many times over at each end of a connection.
"""

import contextlib
import threading
import time
import zlib
from collections.abc import Callable, Sequence

import serial

from myopad.errors import Code, Problem, UserError
from myopad.outputs.backends.base import Streaming
from myopad.outputs.backlog import Backlog
from myopad.outputs.consoles import CONSOLES, Console, State, port_of
from myopad.outputs.controls import Event, name_of
from myopad.outputs.rescue import Guard, note_console

BAUD, VERSION, REPORT_ID = 921_600, 1, 0
END, ESC, ESCAPED_END, ESCAPED_ESC = b"\xc0", b"\xdb", b"\xdb\xdc", b"\xdb\xdd"  # SLIP
GAP = 0.01  # seconds between changes: slower than a console's 8 ms poll, so no queue builds
RESEND_AFTER = 0.05
NEUTRALS, NEUTRAL_GAP = 10, 0.015
STALLED_AFTER = 0.5
CLOSE_WAIT = 0.9


def frame(console: Console, state: State) -> bytes:
    report = console.report(state)
    packet = bytes([VERSION, console.device_type, len(report), REPORT_ID]) + report
    packet += zlib.crc32(packet).to_bytes(4, "little")
    return END + packet.replace(ESC, ESCAPED_ESC).replace(END, ESCAPED_END) + END


class Forwarder:
    """The back end for one output, such as "switch:COM3"."""

    def __init__(self, output: str) -> None:
        self.output, self.port = output, port_of(output)
        self.console = CONSOLES[output.partition(":")[0]]

    def check(self, device: str) -> None:
        """Opening the port sends nothing."""
        self._open().close()

    def plug(self, device: str) -> "Pad":
        return Pad(self, self._open())

    def trouble(self, error: Exception) -> UserError:
        stalled = isinstance(error, serial.SerialTimeoutException)
        what = "takes no data" if stalled else "was disconnected"
        return UserError(
            Problem(
                f"The console's adapter on {self.port} {what}",
                "plug it in again, or unplug the Pico to let go of any button.",
            )
        )

    def _open(self) -> serial.Serial:
        try:
            # Exclusive, so that no search for a sensor can open it meanwhile.
            return serial.Serial(self.port, BAUD, exclusive=True, write_timeout=STALLED_AFTER)
        except Exception as error:
            raise self._refusal(error) from error

    def _refusal(self, error: Exception) -> UserError:
        from myopad.sensors.base import Absent  # here, as a rescue must start quickly
        from myopad.sensors.links.serial_port import is_busy, refusal

        usual = refusal(self.port, error)
        if is_busy(error) or usual.problem.code == Code.PORT_FORBIDDEN:
            return usual
        cause = f"{self.port} is not a serial port that runs at {BAUD} baud"
        if isinstance(usual, Absent):
            cause = f"There is no serial port {self.port}"
        remedy = "plug in the console's USB-serial adapter, or choose its port"
        return UserError(Problem(cause, f"{remedy} with `--output`.", f"{remedy} in Settings."))


class Pad(Streaming):
    """Only its own thread writes to the port, so a stalled one never holds up play."""

    def __init__(self, forwarder: Forwarder, port: serial.Serial) -> None:
        self._forwarder, self._port = forwarder, port
        self._backlog, self._changed = Backlog(), threading.Condition()
        self._closing, self._ended = False, threading.Event()
        self._error: UserError | None = None
        self._on_lost: Callable[[Exception], None] | None = None
        with contextlib.ExitStack() as stack:
            stack.callback(port.close)
            stack.callback(Guard(forwarder.output, "pad").dismiss)
            note_console(forwarder.output)
            stack.callback(note_console, None)  # while the port is still ours
            try:
                self._send_neutral()
            except Exception as error:
                raise self._give_up(error) from error
            held = stack.pop_all()
        threading.Thread(target=self._run, args=[held], name="console", daemon=True).start()

    def watch(self, on_lost: Callable[[Exception], None]) -> None:
        with self._changed:
            self._on_lost, error = on_lost, self._error
        if error:
            on_lost(error)

    def write(self, events: Sequence[Event]) -> None:
        with self._changed:
            for _, control, value in events:
                self._backlog.add(time.monotonic(), name_of(control), value)
            self._changed.notify()

    def close(self) -> None:
        with self._changed:
            self._closing = True
            self._changed.notify()
        self._ended.wait(CLOSE_WAIT)

    def _run(self, held: contextlib.ExitStack) -> None:
        lost = None
        with contextlib.suppress(Exception), held:
            try:
                self._stream()
                self._send_neutral()
            except Exception as error:
                lost = self._give_up(error)
        self._ended.set()
        with self._changed:
            self._error, on_lost = lost, self._on_lost
        if lost and on_lost:
            on_lost(lost)

    def _stream(self) -> None:
        while True:
            with self._changed:
                news = self._changed.wait_for(self._has_news, RESEND_AFTER)
                if self._closing:
                    return
                self._backlog.advance(time.monotonic())
                data = frame(self._forwarder.console, self._backlog.state)
            self._port.write(data)
            if news:
                time.sleep(GAP)

    def _has_news(self) -> bool:
        return self._closing or bool(self._backlog.waiting)

    def _send_neutral(self) -> None:
        for _ in range(NEUTRALS):
            self._port.write(frame(self._forwarder.console, {}))
            time.sleep(NEUTRAL_GAP)

    def _give_up(self, error: Exception) -> UserError:
        with contextlib.suppress(Exception):
            self._port.reset_output_buffer()  # or closing would wait for it, and old presses follow
        return self._forwarder.trouble(error)

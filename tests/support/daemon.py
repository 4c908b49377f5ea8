"""The real `myopad` command, run as a user would run it."""

import json
import os
import subprocess
import threading

from myopad.service.control import messages as m
from myopad.service.control.client import Client, running_daemon
from tests.support import faults
from tests.support.emulators import wait_until
from tests.support.injector import myopad_with


def myopad(*arguments, status=0, inject=(), **options):
    done = subprocess.run(
        [*myopad_with(inject), *map(str, arguments)],
        capture_output=True,
        encoding="utf-8",
        timeout=200,
        **options,
    )
    assert done.returncode == status, done.stderr
    assert "Traceback" not in done.stderr
    return done


def refusal(*arguments, status=1, inject=()):
    """The one sentence with which the command fails."""
    [sentence] = myopad(*arguments, status=status, inject=inject).stderr.splitlines()
    return sentence


def held_after(events):
    last = {event["control"]: event["value"] for event in events}
    return {control: value for control, value in last.items() if value}


class RunningDaemon:
    """`myopad run --output print`, with the faults that `inject` lists.

    While `patient`, it takes two seconds without samples to make a silence.
    """

    def __init__(self, *arguments, inject=(), env=None, patient=True):
        command = myopad_with([*[faults.patient_with_stalls] * patient, *inject])
        self.process = subprocess.Popen(
            [*command, "run", "--output", "print", *map(str, arguments)],
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            env={**os.environ, **(env or {})},
        )
        self.events, self.log = [], []
        self._readers = [
            threading.Thread(
                target=self.events.extend, args=[map(json.loads, self.process.stdout)]
            ),
            threading.Thread(target=self.log.extend, args=[self.process.stderr]),
        ]
        for reader in self._readers:
            reader.start()

    def __enter__(self):
        wait_until(self._answers)
        return self

    def __exit__(self, *_):
        self.process.terminate()
        try:
            self.wait()
        finally:
            self.process.kill()
            print("".join(self.log))

    def _answers(self):
        assert self.process.poll() is None, "".join(self.log)
        if client := running_daemon():
            with client:
                return client.ask(m.GetStatus()).sensors or client.ask(m.HoldBack(0))
        return False

    def wait(self):
        status = self.process.wait(60)
        for reader in self._readers:
            reader.join()
        self.process.stdout.close()
        self.process.stderr.close()
        return status

    def ask(self, request):
        with Client.local() as client:
            return client.ask(request)

    @property
    def status(self):
        return self.ask(m.GetStatus())

    @property
    def held(self):
        return held_after(list(self.events))

    def presses(self, control="key.space"):
        return sum(event["control"] == control and event["value"] == 1 for event in self.events)

    def reach(self, state):
        wait_until(lambda: self.status.state == state)

    def pass_seconds(self, seconds):
        """Wait for this much signal to be decoded, however busy the machine is."""
        start = self.ask(m.Look()).t
        wait_until(lambda: self.ask(m.Look()).t >= start + seconds)

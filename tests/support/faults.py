"""Faults, and changed limits, for the process of a real `myopad` command.

A test names them, with any arguments bound: `RunningDaemon(inject=[partial(faults.fail, ...)])`.
Each imports what it changes, so that the process loads no more than it would have.
"""

import gc
import os
import signal
import sys
import time


def replace(owner, name, value):
    """Returns what was there, so a name that has gone is an error, and not a fault left out."""
    usual = getattr(owner, name)
    setattr(owner, name, value)
    return usual


def _first_while(flag, kind, method, action):
    def faulty(*arguments, **named):
        if flag.exists():
            action()
        return usual(*arguments, **named)

    usual = replace(kind, method, faulty)


def fail(kind, method, while_exists):
    def action():
        raise ValueError("injected")

    _first_while(while_exists, kind, method, action)


def hang(kind, method, while_exists):
    _first_while(while_exists, kind, method, lambda: time.sleep(999))


def suspend_for_an_hour(once_exists):
    from myopad.service import watchdog

    replace(watchdog, "seconds_since_boot", lambda: time.monotonic() + 3600 * once_exists.exists())


def full_disk():
    import resource

    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (10, resource.RLIM_INFINITY))


def missing_package(name):
    sys.modules[name] = None


def no_pad():
    from myopad.outputs.backends import base

    base.ROUTES["print"] = base.Route(("macos",), ("print",))  # macOS has no pad


def busy_pad(times):
    from myopad.outputs.backends import print as printing

    def plug(device):
        if failures:
            raise failures.pop()
        return usual(device)

    failures = [OSError("busy")] * times
    print_as_a_device()
    usual = replace(printing, "plug", plug)


def print_as_a_device():
    from myopad.outputs.backends import base

    base.ROUTES["print"] = base.Route(("print",), ("print",))


def print_by_default():
    from myopad.outputs.backends import base

    base.ROUTES["auto"] = base.ROUTES["print"]


def no_sensors():
    from myopad.sensors import base, search

    replace(search, "search", lambda: base.Found([], []))


def arduino_ports(folder):
    """Each `port*` in the folder is the same board."""
    from myopad.sensors.links import ports

    def listed():
        return [ports.Port(str(path), identity="usb:2341:0043:1") for path in folder.glob("port*")]

    replace(ports, "list_ports", listed)


def unknown_port(path):
    from serial.tools import list_ports, list_ports_common

    port = list_ports_common.ListPortInfo(str(path), skip_link_detection=True)
    replace(list_ports, "comports", lambda: [port])


def fast_simulator(speed):
    from myopad.sensors.devices.sim import Simulated

    def hurried(self, simulator, _):
        usual(self, simulator, speed)

    usual = replace(Simulated, "__init__", hurried)


def simulator_can_only(while_exists):
    """It answers every cue with the movement named in that file, and never plays by itself."""
    from myopad.sensors.devices.sim import Simulated

    def perform(self, cue, effort=1.0):
        able = cue not in (None, "rest") and while_exists.exists()
        usual(self, while_exists.read_text() if able else cue or "rest", effort)

    usual = replace(Simulated, "perform", perform)


def another_arm(while_exists):
    """Nothing fits its calibration, until a refresh has been made, and that is doubted."""
    from myopad.calibration.plans import Plan
    from myopad.engine.decoding import Decoding

    def fit(*arguments):
        results = usual_fit(*arguments)
        if while_exists.exists():
            while_exists.unlink()
            results.doubts = {n: f'"{n}" looks very different; ask.' for n in results.fits}
        return results

    def wanting(self):
        return list(self.inputs) if while_exists.exists() else usual(self)

    usual_fit, usual = replace(Plan, "fit", fit), replace(Decoding, "wanting_refresh", wanting)


def short_trial():
    from myopad.service.access import trial

    replace(trial, "SECONDS", 1)


def awake_for(seconds):
    from myopad.service.desktop import keeper

    replace(keeper, "TICK", 0.05)
    replace(keeper, "RENEW_EVERY", 0.05)
    replace(keeper, "AWAKE_FOR", seconds)


def patient_with_stalls(seconds=2.0):
    """A busy machine stalls an emulated sensor, and a silence would rightly spoil an effort."""
    from myopad import samples

    replace(samples, "SILENCE_S", seconds)


def patient_with_arithmetic():
    """A guest's is a hundred times slower, so setting up a decoder would count as a hang."""
    from myopad.service import loop

    replace(loop, "HUNG_AFTER", 100 * loop.HUNG_AFTER)


def count_blocks_on_sigusr1():
    def count(*_):
        gc.collect()
        os.write(2, f"blocks {sys.getallocatedblocks()}\n".encode())

    signal.signal(signal.SIGUSR1, count)


def note_process_information(note):
    """What the process asks of Windows about its own throttling."""
    import ctypes

    def spy(process, kind, state, size):
        with note.open("a") as file:
            print(kind, list(state._obj), size, file=file)
        return usual(process, kind, state, size)

    usual = replace(ctypes.windll.kernel32, "SetProcessInformation", spy)


def forbid_serial_ports():
    import errno

    from myopad.sensors.links import serial_port

    def refuse(*_, **__):
        raise OSError(errno.EACCES, "Permission denied")

    replace(serial_port, "_Serial", refuse)


def guard_as_on_windows():
    from myopad.outputs import rescue

    replace(rescue, "WAITER", rescue.IN_PYTHON)


def serial_adapter(path):
    from myopad.sensors.links.ports import Port
    from myopad.service import console

    replace(console, "list_ports", lambda: [Port(str(path), "UART", "10c4:ea60")] * path.exists())

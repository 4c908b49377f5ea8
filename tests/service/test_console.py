"""The real daemon, with a player at one pseudo-terminal and HID Forwarder at another."""

import contextlib
import os
import shlex
import subprocess
import sys
from functools import partial

import psutil
import pytest
from msgspec.structs import replace

from myopad.errors import UserError
from myopad.install import linux
from myopad.install.plan import myopad_command
from myopad.layouts.library import load_layout, shipped_layouts
from myopad.layouts.on_console import on_console
from myopad.outputs.checks import checks
from myopad.outputs.consoles import CONSOLES
from myopad.profiles.library import Library
from myopad.profiles.parse import parse_profile
from myopad.sensors.base import Candidate, Found, Source
from myopad.sensors.links.ports import Port
from myopad.service import console
from myopad.service.control import messages as m
from myopad.service.control.client import Client, running_daemon
from myopad.storage.settings import load_settings, save_settings
from tests.support import faults
from tests.support.daemon import RunningDaemon, myopad, refusal
from tests.support.emulators import wait_until
from tests.support.emulators.forwarder import Forwarder
from tests.support.live import LivePlayer

PROFILE = """format = 1
inputs.arm.decoder = "switch"
bind = [{{ when = "arm", to = {} }}]
"""


@pytest.fixture
def player(tmp_path):
    with LivePlayer(tmp_path, speed=2) as live:
        Library().save("button", PROFILE.format('"pad.a"'))
        yield live


@pytest.fixture
def pico(tmp_path):
    with Forwarder(tmp_path / "pico") as pico:
        yield pico
    assert not pico.faults


def status():
    with contextlib.suppress(UserError), running_daemon() or contextlib.nullcontext() as daemon:
        return daemon and daemon.ask(m.GetStatus())
    return None


def hold(player, pico):
    wait_until(lambda: getattr(status(), "state", "") == "playing")
    player.play(player.rest[:800])
    player.tense()
    pico.shows({"B": 1})
    return psutil.Process(status().pid)


def kill_with_its_guard(daemon):
    [guard] = [each for each in daemon.children() if "myopad-guard" in each.cmdline()]
    guard.kill()
    daemon.kill()


def on_the(pico, *arguments, **how):
    return RunningDaemon("--output", f"switch:{pico.path}", *arguments, **how)


@pytest.mark.heavy
@pytest.mark.parametrize("inject", [(), [faults.guard_as_on_windows]], ids=["shell", "python"])
def test_its_guard_lets_go_after_kill_9(player, pico, inject):
    with on_the(pico, "--profile", "button", inject=inject):
        hold(player, pico).kill()
        pico.shows({})
        _wait_for_the_port(pico)


@pytest.mark.heavy
def test_the_units_own_command_lets_go_when_the_guard_is_killed_too(player, pico):
    unit = linux.user_unit(myopad_command())
    [line] = [each for each in unit.splitlines() if each.startswith("ExecStopPost=-")]
    clear_up = partial(subprocess.run, shlex.split(line.partition("=-")[2]), check=True)
    with on_the(pico, "--profile", "button") as daemon:
        kill_with_its_guard(hold(player, pico))
        daemon.wait()
        assert pico.held == {"B": 1}
        clear_up()
        pico.shows({})
        _wait_for_the_port(pico)
        sent = len(pico.packets)
        clear_up()
        assert len(pico.packets) == sent


@pytest.mark.heavy
def test_the_supervisor_lets_go_even_if_the_daemon_cannot_come_back(player, pico):
    Library().save("gone", Library().text("button"))
    arguments = ["--output", f"switch:{pico.path}", "--profile", "gone"]
    supervisor = psutil.Popen([sys.executable, "-m", "myopad.service.supervisor", *arguments])
    try:
        daemon = hold(player, pico)
        Library().delete("gone")
        kill_with_its_guard(daemon)
        pico.shows({})
    finally:
        children = supervisor.children(recursive=True)
        for process in (supervisor, *children):
            with contextlib.suppress(psutil.Error):
                process.kill()
        supervisor.wait()


def _wait_for_the_port(pico):
    wait_until(lambda: checks(f"switch:{pico.path}", ["pad"])[0].ok)


def test_a_player_of_keys_is_told_and_then_plays_a_genre_on_it(player, pico, tmp_path):
    (voice := tmp_path / "bin/espeak-ng").parent.mkdir()
    (said := tmp_path / "said").touch()
    voice.write_text(f'#!/bin/sh\nexec cat >> "{said}"\n')
    voice.chmod(0o755)
    pico.held = {"A": 1}
    with on_the(pico, "--on-keys", env={"PATH": f"{voice.parent}:{os.environ['PATH']}"}) as daemon:
        pico.shows({})
        [problem] = wait_until(lambda: daemon.status.undelivered).values()
        assert "Nintendo Switch cannot carry keyboard controls (Space" in problem
        assert daemon.status.state == "trouble" and problem in daemon.status.problems
        with pytest.raises(UserError, match="both a sensor and the console"):
            daemon.ask(m.DetectSensor(Source(pico.terminal)))

        daemon.ask(m.UseProfile(daemon.ask(m.BuildProfile("one-button")).name))
        hold(player, pico)
        assert not (daemon.status.problems or daemon.status.undelivered)
        daemon.ask(m.UseProfile("button"))
        assert daemon.ask(m.GetCard()).rows[0].get == "B button"

        daemon.ask(m.ChangeMenuOptions({"scan_seconds": 5}))
        with Client.local() as overlay:
            overlay.ask(m.Attend("overlay", above_games=True))
            overlay.ask(m.WorkMenu("open"))
            menu = overlay.ask(m.WorkMenu("pick", "Game keys")).menu
            assert menu.items[:2] == ["Plus button", "B button"]
            wait_until(lambda: "Game keys: Plus button" in said.read_text())
    assert "".join(daemon.log).count("cannot carry") == 1


@pytest.mark.heavy
def test_the_commands_keep_to_the_console_in_the_settings(player, pico):
    assert "names no port" in refusal("run", "--output", "xac")
    assert "both a sensor" in refusal("run", "--output", f"xac:{player.path}")
    save_settings(replace(load_settings(), output=f"switch:{pico.path}"))
    assert "both a sensor" in refusal("sensors", pico.path)
    assert "B button" in myopad("games", "--layout", "one-button", "--dry-run").stdout
    found = " ".join(myopad("doctor", status=1).stdout.split())
    assert "gamepad is available through switch:" in found and "cannot carry keyboard" in found
    assert not pico.received


@pytest.mark.parametrize(
    ("output", "to", "words", "costly", "total"),
    [
        ("switch:p", '["pad.guide", "pad.right_trigger"]', [], False, False),
        ("xac:p", '"pad.right_trigger"', ["X1 and X2"], False, False),
        ("xac:p", '["pad.guide", "pad.left_trigger"]', ["Xbox button", "X1 and X2"], True, False),
        ("switch:p", '["pad.a", "pad.2.a"]', ["second gamepad"], True, False),
        ("switch:p", '["key.w", "mouse.left"]', ["(W key)", "(Left click)"], True, True),
        ("auto", '"key.w"', [], False, False),
    ],
)
def test_only_a_movement_that_does_nothing_is_a_problem(output, to, words, costly, total):
    limits = console.limits(parse_profile(PROFILE.format(to), ""), output)
    said = " ".join(limits.by_device.values())
    assert bool(said) == bool(words) and all(each in said for each in words)
    assert (bool(limits.costly), limits.total) == (costly, total)


def test_a_key_that_only_the_menu_presses_is_no_problem():
    profile = parse_profile(PROFILE.format('"pad.a"') + 'menu.pause = "key.esc"', "")
    limits = console.limits(profile, "switch:p")
    assert "(Esc)" in limits.by_device["key"] and not limits.costly


@pytest.mark.parametrize(("kind", "confirm"), [("switch", "pad.b"), ("xac", "pad.a")])
def test_every_layout_fits_on_the_pad_and_confirms_as_the_console_does(kind, confirm):
    for name in shipped_layouts():
        layout = on_console(load_layout(name), CONSOLES[kind])
        words = {each.name: [*(each.ways.values() or each.to)] for each in layout.action}
        assert all(CONSOLES[kind].carries(w.rstrip("+-")) for each in words.values() for w in each)
        assert [confirm] in map(words.get, ("Choose", "Confirm", "Click")), name


def test_sensors_and_the_console_are_not_offered_each_others_ports(tmp_path, monkeypatch):
    numbered, plain, sensor = (str(tmp_path / f"ttyUSB{n}") for n in range(3))
    for folder, port in (("by-id", numbered), ("by-id", plain), ("by-path", plain)):
        (tmp_path / folder).mkdir(exist_ok=True)
        (tmp_path / folder / port[-1]).symlink_to(port)
    identities = {numbered: "usb:1:2:A", plain: "usb:1:2@1-4", sensor: "usb:1:2:B"}
    ports = [Port(path, "UART", "1:2", identity) for path, identity in identities.items()]
    monkeypatch.setattr(console, "list_ports", lambda: [*ports, Port("COM1")])
    monkeypatch.setattr(console, "LINKS", tmp_path)
    free = list(console.free_ports([Source(f"text:{sensor}@9600")]))
    assert free == [str(tmp_path / "by-id/0"), str(tmp_path / "by-path/1")]
    found = Found([Candidate(each, "") for each in (numbered, f"chords:{numbered}", sensor)], [])
    assert console.without_console(found, f"xac:{free[0]}").candidates == [Candidate(sensor, "")]

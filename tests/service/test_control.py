"""The control channel and the monitor, with clients that misbehave."""

import contextlib
import json
import os
import socket
import stat
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from myopad.errors import UserError
from myopad.service.control import messages as m
from myopad.service.control.client import Client, Unreachable
from myopad.service.control.local import connect_local
from myopad.service.control.server import MAX_CLIENTS
from myopad.service.control.unix import SOCKET
from myopad.storage.settings import settings_path
from myopad.system.paths import runtime_folder
from tests.support.answering import Answering
from tests.support.daemon import RunningDaemon, refusal
from tests.support.emulators import wait_until
from tests.support.shared import ROOT, require, script

NOBODY = 65534


def exchange(line):
    with connect_local(30) as stream, stream.makefile("rb") as replies:
        stream.sendall(line + b"\n")
        return json.loads(replies.readline())


def test_a_second_daemon_is_refused_and_disturbs_nothing(player, daemon):
    assert "already running" in refusal("run", "--output", "print", status=3)
    assert player.plays(daemon)


def test_a_stale_socket_is_replaced(player, daemon):
    daemon.process.kill()
    daemon.wait()
    assert (runtime_folder() / SOCKET).exists()
    with RunningDaemon() as again:
        assert player.plays(again)


def test_a_deep_runtime_folder_works(player, tmp_path, monkeypatch):
    deep = tmp_path / ("deep" * 40)
    deep.mkdir()
    monkeypatch.setenv("XDG_RUNTIME_DIR", str(deep))
    with RunningDaemon() as daemon:
        assert daemon.status.profile == "one-switch"


def test_bad_clients_get_a_sentence_and_play_goes_on(player, daemon):
    assert exchange(b'{"ask": "status", "version": 1}')["result"]["profile"] == "one-switch"
    for line, words in {
        b"hello": "not a request",
        b"[1]": "not a request",
        b'{"ask": "\xff"}': "not a request",
        b'{"a":' * 100_000: "not a request",
        b'{"ask": "puase"}': '"pause"',
        b'{"ask": "hold_back", "seconds": 1e9}': "seconds",
        b'{"ask": "status", "version": 2}': "newer",
        b'{"ask": "save_profile", "name": "../x", "text": ""}': "",
        b'{"ask": "calibrate", "inputs": {"arm": {"decoder": "x"}}}': "input is wrong",
    }.items():
        assert words in exchange(line)["error"]
    with connect_local(30) as oversized, pytest.raises(ConnectionError):
        for _ in range(100):
            oversized.sendall(b"x" * m.MAX_REQUEST_BYTES)

    with Client.local() as tray:
        tray.ask(m.GetStatus())
        idlers = [connect_local(30) for _ in range(2 * MAX_CLIENTS) if tray.ask(m.GetStatus())]
        idlers[-1].sendall(b'{"ask": "look", "since": 0}\n' * 500)  # and never reads
        idlers[-2].sendall(b'{"ask": "sta')
        assert player.plays(daemon)
        assert tray.ask(m.GetStatus()).profile == "one-switch"
    for idler in idlers:
        idler.close()
    assert not any("Traceback" in line for line in daemon.log)


@contextlib.contextmanager
def crowd(request, meanwhile=lambda: None):
    """Too many clients, which each ask once."""
    with contextlib.ExitStack() as stack:
        idlers = []
        for _ in range(2 * MAX_CLIENTS):
            idlers.append(stack.enter_context(Client.local()))
            idlers[-1].ask(request)
            meanwhile()
        yield idlers


def test_a_crowd_pushes_out_the_idlest_and_not_one_that_asks_or_has_just_come():
    ask = m.Pause()
    with Answering(m.Done()), Client.local() as busy, crowd(ask, lambda: busy.ask(ask)) as idlers:
        with Client.local() as first, Client.local() as second:
            assert second.ask(ask) and first.ask(ask)
        assert idlers[-MAX_CLIENTS // 2].ask(ask)
        with pytest.raises(Unreachable):
            idlers[0].ask(ask)


def test_a_crowd_spares_a_client_that_waits_for_its_answer():
    asked, answer = threading.Event(), threading.Event()

    class Slow(Answering):
        def handle(self, request, client):
            if isinstance(request, m.Reload):
                asked.set()
                answer.wait(30)
            return m.Done()

    with Slow(None), Client.local() as patient, ThreadPoolExecutor() as pool:
        reply = pool.submit(patient.ask, m.Reload())
        assert asked.wait(30)
        with crowd(m.Pause()):
            answer.set()
            assert reply.result()


def test_a_crowd_spares_silent_clients_that_calibrate_or_hold_back(player, daemon):
    with Client.local() as calibrating, Client.local() as practising:
        practising.ask(m.HoldBack(30))
        calibrating.ask(m.Calibrate())
        with crowd(m.GetStatus()):
            assert calibrating.ask(m.GetStatus()).calibrating
            assert practising.ask(m.GetStatus())


def test_another_user_is_turned_away(player, daemon):
    require(os.getuid() == 0, "needs root, to become another user")
    folder = runtime_folder()
    assert stat.S_IMODE(folder.stat().st_mode) == 0o700
    for path in (folder.parent, folder, folder / SOCKET):
        path.chmod(0o777)  # even then, the daemon checks who is asking
    intruder = [*script("other_user"), folder / SOCKET, str(NOBODY)]
    assert subprocess.check_output(intruder, text=True) == "b''\n"
    assert not daemon.status.paused


def test_the_monitor_is_off_until_asked_for_then_needs_its_token_and_only_reads(player, daemon):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    assert not daemon.ask(m.GetSettings()).monitor.enabled
    monitor = daemon.ask(m.ChangeSettings({"monitor": {"enabled": True, "port": port}})).monitor
    assert monitor.address == "127.0.0.1"
    assert stat.S_IMODE(settings_path().stat().st_mode) == 0o600

    def connected(token):
        try:
            return Client.monitor("127.0.0.1", port, token)
        except Unreachable:
            return None

    with wait_until(lambda: connected(monitor.token)) as therapist:
        assert wait_until(lambda: therapist.ask(m.Look(0)).chunks)[0].block().samples.size
        for request in (m.Pause(), m.GetSettings(), m.ReadProfile("one-switch"), m.Stop()):
            with pytest.raises(UserError, match="only watch"):
                therapist.ask(request)
        for token in ("", "wrong", "é"):
            with connected(token) as stranger, pytest.raises(UserError, match="token"):
                stranger.ask(m.Look(0))
        daemon.ask(m.ChangeSettings({"monitor": {}}))
        with pytest.raises(Unreachable):
            wait_until(lambda: not therapist.ask(m.GetStatus()))


def test_every_request_is_documented():
    page = (ROOT / "docs/control.md").read_text()
    assert [name for name in m.REQUESTS if f"`{name}`" not in page] == []

"""The calls that only Windows answers."""

import ctypes
import json
import os
import subprocess
import sys
import threading
from functools import partial
from xml.etree import ElementTree

import psutil
import pytest

from myopad.install.quoting import command_line
from myopad.profiles.library import Library
from myopad.service.control import messages as m
from myopad.service.desktop import awake
from myopad.storage.files import save
from myopad.system.launch import start_apart, windowless
from myopad.win32 import elevation, processes
from tests.support import faults
from tests.support.daemon import RunningDaemon, myopad
from tests.support.emulators import wait_until
from tests.support.shared import script

WORDS = ["plain", "two words", "", "a&b|c", "<(^)>", "%PATH%", "100%", "C:\\a b\\", "it's", "é"]
WORDS += ['"C:\\a b\\pythonw.exe" -m myopad', 'say "a & b"']


def test_a_printed_command_means_the_same_to_cmd(tmp_path):
    echo = tmp_path / "an echo & more.py"
    echo.write_text("import json, sys; print(json.dumps(sys.argv[1:]))")
    line = command_line([sys.executable, str(echo), *WORDS])
    assert json.loads(subprocess.run(line, shell=True, capture_output=True).stdout) == WORDS


def test_a_dry_run_is_quoted_for_cmd():
    said = myopad("service", "install", "--dry-run").stdout
    assert r'Run /v "myopad tray" /d ' in said


def test_what_is_started_apart_has_no_console_window(tmp_path):
    note = tmp_path / "console"
    start_apart([*map(str, script("console_window")), str(note)])
    assert wait_until(lambda: note.exists() and note.read_text(), 60) == "0"
    assert windowless("myopad")[0].endswith("pythonw.exe")


def test_the_daemon_asks_not_to_be_throttled(tmp_path):
    note = tmp_path / "asked"
    spy = partial(faults.note_process_information, note)
    with RunningDaemon("--source", "sim", inject=[spy]) as daemon:
        assert psutil.Process(daemon.status.pid).nice() == psutil.ABOVE_NORMAL_PRIORITY_CLASS
        daemon.ask(m.Stop())
        assert daemon.wait() == 0
    assert note.read_text().splitlines() == ["4 [1, 1, 0] 12", "4 [1, 5, 0] 12"]


def test_a_process_is_named_and_its_rights_are_known():
    assert processes.program_of(os.getpid()).name == "python.exe"
    assert processes.is_elevated(os.getpid()) == bool(ctypes.windll.shell32.IsUserAnAdmin())
    assert processes.program_of(99_999_996) is None and not processes.is_elevated(99_999_996)


@pytest.mark.parametrize("folder", ["plain", "a & <b>"])
def test_the_task_that_elevates_at_login_keeps_the_path(monkeypatch, folder):
    commands = []
    monkeypatch.setattr(elevation, "succeeds", lambda command: commands.append(command) or True)
    monkeypatch.setattr(sys, "executable", rf"C:\{folder}\python.exe")
    elevation.remember()
    task = ElementTree.parse(commands[0][-1])
    assert task.findtext(".//{*}Command") == rf'"C:\{folder}\pythonw.exe"'
    assert task.findtext(".//{*}RunLevel") == "HighestAvailable"
    elevation.resume()
    elevation.forget()
    elevation.resume()
    assert [command[1] for command in commands] == ["/Create", "/Run", "/Delete"]


def test_a_save_waits_for_a_reader_to_close_the_file(tmp_path):
    save(path := tmp_path / "settings.toml", b"old")
    threading.Timer(0.2, path.open("rb").close).start()
    save(path, b"new")
    assert path.read_bytes() == b"new"


def test_any_name_can_be_printed_to_a_pipe():
    Library().save("ゲーム", Library().text("one-switch"))
    assert "ゲーム" in myopad("profiles").stdout


def test_the_screen_is_held_awake_and_let_go():
    def state():
        ask = ctypes.windll.kernel32.SetThreadExecutionState
        return ask(0) & (awake.ES_DISPLAY_REQUIRED | awake.ES_SYSTEM_REQUIRED)

    hold = awake.screen_hold()
    hold.renew()
    assert state() == 3
    hold.release()
    assert state() == 0

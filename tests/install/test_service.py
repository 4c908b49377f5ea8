"""The service's files, checked by systemd's own tools, and installing against stand-in commands."""

import configparser
import ctypes
import os
import subprocess
import sys

import pytest

from myopad.cli.main import main
from myopad.errors import UserError
from myopad.install import devices, linux
from myopad.install.plan import Run, Write, carry_out
from myopad.profiles.library import Library
from myopad.system.paths import shipped
from tests.support.daemon import myopad
from tests.support.shared import program, require

AWKWARD = ["plain", "with space", "it's", 'say "hi"', "100%h", "$HOME", "back\\slash;é"]
COMMANDS = ("systemctl", "udevadm", "groupadd", "useradd", "modprobe")


def written(plan, suffix):
    return [step for step in plan.install if isinstance(step, Write) and step.path.suffix == suffix]


@pytest.fixture(params=AWKWARD)
def python(request, tmp_path, monkeypatch):
    """A stand-in for Python, in an awkward folder, that notes how it was called."""
    path = tmp_path / request.param / "python"
    path.parent.mkdir()
    path.write_text(f'#!/bin/sh\nprintf "%s\\n" "$MYOPAD_HOME" "$@" > {tmp_path}/called\n')
    path.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(path))
    monkeypatch.setenv("MYOPAD_HOME", str(path.parent))
    return path


@pytest.mark.parametrize("system", [False, True])
def test_units_pass_systemd_analyze(python, system, tmp_path):
    [unit] = written(linux.system_plan("nobody") if system else linux.user_plan(), ".service")
    (tmp_path / "myopad.service").write_text(unit.text)
    command = [
        program("systemd-analyze"),
        "verify",
        "--man=no",
        *["--user"] * (not system),
        tmp_path / "myopad.service",
    ]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    dump = subprocess.check_output(
        command,
        text=True,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"SYSTEMD_LOG_LEVEL": "debug"},
    )
    assert "Type: notify" in dump
    assert (
        "User: myopad" in dump if system else f"Environment: MYOPAD_HOME={python.parent}\n" in dump
    )


def test_glib_reads_the_desktop_entries_back_as_they_were_meant(python):
    glib = ctypes.CDLL("libglib-2.0.so.0")
    for entry in written(linux.user_plan(), ".desktop"):
        parser = configparser.RawConfigParser()
        parser.read_string(entry.text)
        line = parser["Desktop Entry"]["Exec"].replace("\\\\", "\\").replace("%%", "%")
        count, words = ctypes.c_int(), ctypes.POINTER(ctypes.c_char_p)()
        assert glib.g_shell_parse_argv(
            line.encode(), ctypes.byref(count), ctypes.byref(words), None
        )
        subprocess.run(words[: count.value], check=True, env={"PATH": os.defpath})
        assert (python.parents[1] / "called").read_text().splitlines()[:5] == [
            str(python.parent),
            "-P",
            "-m",
            "myopad",
            "tray",
        ]


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """A home and an /etc of its own, and system commands that only take notes."""
    require(os.getuid() == 0, "needs root, or it would ask sudo")
    (tmp_path / "bin").mkdir()
    for name in COMMANDS:
        (tmp_path / "bin" / name).write_text(f'#!/bin/sh\necho {name} "$@" >> {tmp_path}/notes\n')
        (tmp_path / "bin" / name).chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}/bin:{os.defpath}")
    monkeypatch.setenv("HOME", str(tmp_path / "root/home"))
    for name in ("XDG_CONFIG_HOME", "XDG_DATA_HOME", "SUDO_USER"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(devices, "ETC", tmp_path / "root/etc")
    return lambda: {path: path.read_text() for path in tmp_path.glob("root/**/*") if path.is_file()}


def test_installing_twice_is_harmless_and_uninstalling_keeps_the_data(machine, tmp_path, capsys):
    Library().save("mine", Library().text("wrist"))
    main(["service", "install", "--dry-run"])
    foretold = capsys.readouterr().out
    assert not machine() and not (tmp_path / "notes").exists()

    main(["service", "install"])
    files, commands = machine(), (tmp_path / "notes").read_text().splitlines()
    assert len(files) == 5 and "systemctl --user enable myopad.service" in commands
    assert all(str(path) in foretold and text in foretold for path, text in files.items())
    assert all(command in foretold for command in commands)
    main(["service", "install"])
    assert machine() == files
    main(["service", "status"])
    assert "starts by itself" in capsys.readouterr().out

    for _ in range(2):
        main(["service", "uninstall"])
        assert not machine()
    assert Library().text("mine") == Library().text("wrist")


def test_a_step_that_fails_is_named_and_the_rest_are_done(machine, tmp_path, capsys):
    (tmp_path / "bin/groupadd").write_text("#!/bin/sh\necho read-only file system >&2; exit 1")
    with pytest.raises(SystemExit):
        main(["service", "install"])
    [sentence] = capsys.readouterr().err.splitlines()
    assert "groupadd" in sentence and "read-only" in sentence
    assert len(machine()) == 5


def test_on_steamos_every_file_in_etc_is_listed_to_survive_an_update(machine, tmp_path):
    keep = tmp_path / "root/etc/atomic-update.conf.d/myopad.conf"
    keep.parent.mkdir(parents=True)
    main(["service", "install"])
    in_etc = {str(path) for path in machine() if path.is_relative_to(devices.ETC)}
    assert set(keep.read_text().splitlines()) >= in_etc and len(in_etc) == 3
    main(["service", "uninstall"])
    assert not machine()


@pytest.fixture
def prompts(machine, tmp_path, monkeypatch):
    """An ordinary user on a desktop, with no terminal. Gives the lines that pkexec was asked."""
    pkexec = tmp_path / "bin/pkexec"
    pkexec.write_text(f'#!/bin/sh\necho "$@" >> {tmp_path}/prompts\nshift 2\nexec "$@"\n')
    pkexec.chmod(0o755)
    monkeypatch.setenv("LOGNAME", "player")
    monkeypatch.setenv("DISPLAY", ":99")
    monkeypatch.setattr(devices, "NODE", os.devnull)
    return lambda: (tmp_path / "prompts").read_text().splitlines()


def test_the_desktop_asks_once_and_not_again_for_an_upgrade(machine, prompts):
    for _ in range(2):
        main(["service", "install"])
        assert prompts() == ["--user root /bin/sh -s myopad"]
    rule = devices.ETC / "udev/rules.d/70-myopad.rules"
    assert machine()[rule] == (shipped("udev") / rule.name).read_text()
    main(["service", "uninstall"])
    assert len(prompts()) == 2 and not machine()


def test_a_dismissed_prompt_is_named_and_the_users_own_part_is_done(
    machine, prompts, tmp_path, capsys
):
    (tmp_path / "bin/pkexec").write_text("#!/bin/sh\necho Request dismissed >&2; exit 126")
    with pytest.raises(SystemExit):
        main(["service", "install"])
    [sentence] = capsys.readouterr().err.splitlines()
    assert "Request dismissed" in sentence and len(machine()) == 3


@pytest.mark.parametrize("name", AWKWARD)
def test_another_users_steps_keep_their_text_as_text(prompts, tmp_path, name):
    path, text = tmp_path / name / name, f"{name}\n`false` $(false) %s \\n\n"
    with pytest.raises(UserError, match=r"Run.*false.*exit status 1"):
        carry_out([Run(["false"], "root"), Write(path, text, "root")])
    assert path.read_text() == text


def test_the_system_unit_serves_the_named_player():
    assert (
        '"--shared-with" "nobody"'
        in myopad("service", "install", "--system", "--player", "nobody", "--dry-run").stdout
    )
    assert (
        "no user"
        in myopad(
            "service", "install", "--system", "--player", "no such", "--dry-run", status=1
        ).stderr
    )

"""The packages on a booted system: systemd, logind, udev, polkit and a login at the screen.

They tell one story, in order, as each step takes long here.
"""

import contextlib
import os
import signal
import subprocess
import tempfile
import time
from pathlib import Path

import psutil
import pytest

from myopad.service.control import messages as m
from tests.kernel.login import (
    DATA,
    HOME,
    PLAYER,
    PORT,
    RATE,
    Player,
    patiently,
    prepare_player,
    run,
)
from tests.support import linux_packages
from tests.support.emulators.forwarder import Forwarder
from tests.support.shared import module, program, script
from tests.support.xvfb import xvfb

pytestmark = pytest.mark.timeout(1500)
DOWNLOAD = HOME / "Downloads/myopad"
COMPILED = (
    *("myopad.cli.main", "myopad.cli.run", "myopad.cli.service", "myopad.cli.ctl"),
    *("myopad.cli.doctor", "myopad.cli.tray", "myopad.install.archive", "jeepney.io.blocking"),
    *("Xlib.display", "serial.tools.list_ports", "evdev", "bleak.backends.bluezdbus.scanner"),
    *("myopad.cli.release", "myopad.outputs.backends.forwarder"),
)
# It stands in for the person who types the password.
POLKIT_RULE = """polkit.addRule(function (action, subject) {
    if (action.id == "org.freedesktop.policykit.exec") return polkit.Result.YES;
});"""


def prepare(exchange):
    """The guest is slow to decompress, to compile, and to read the host's files one by one."""
    for name in ("pkexec", "agetty", "Xvfb"):
        program(name)
    prepare_player(exchange)
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        run("dpkg-deb", "--raw-extract", linux_packages.deb(), work / "deb")
        run("dpkg-deb", "--root-owner-group", "-Znone", "-b", work / "deb", exchange / "myopad.deb")
        bundle = linux_packages.unpack_archive(work / "archive").with_name("myopad")
        run("tar", "-cf", exchange / "archive.tar", "-C", bundle.parent, ".")
        [python] = bundle.glob("bin/python*[0-9]")
        run(*script("loaded_modules", python), *COMPILED, env={"XDG_CACHE_HOME": name})
        compiled = work / "myopad/bytecode" / bundle.relative_to("/")
        run("tar", "-cf", exchange / "compiled.tar", "-C", compiled, ".")


def unpack(tar, folder):
    folder.mkdir(parents=True)
    run("tar", "-xf", tar, "--blocking-factor=1000", "-C", folder)


@pytest.fixture(scope="module")
def player(exchange):
    cache = HOME / ".cache/myopad/bytecode"
    unpack(exchange / "compiled.tar", cache / "usr/lib/myopad")
    for copy in (HOME / ".local/share/myopad", DOWNLOAD / "myopad"):
        link = cache / copy.relative_to("/")
        link.parent.mkdir(parents=True)
        link.symlink_to(cache / "usr/lib/myopad")
    with Player(exchange) as sensor:
        yield sensor


@pytest.fixture(scope="module", autouse=True)
def _short_package_database():
    """dpkg would spend minutes reading which files the host's thousand packages own."""
    database = Path("/var/lib/dpkg")
    status = (database / "status").read_bytes()
    run("mount", "-t", "tmpfs", "database", database)
    for folder in ("info", "updates"):
        (database / folder).mkdir()
    (database / "info/format").write_text("1\n")
    (database / "status").write_bytes(status)


def dpkg(*arguments):
    run("dpkg", "--force-unsafe-io", *arguments)


def stored():
    """But for what play itself writes: a calibration adapts, and has its copy."""
    files = (path for path in DATA.rglob("*") if path.is_file() and "last-good" not in path.parts)
    return {path: path.suffix == ".toml" and path.read_bytes() for path in files}


def running_from(folder):
    return [p for p in psutil.process_iter(["exe"]) if (p.info["exe"] or "").startswith(folder)]


def test_after_the_deb_and_a_login_it_makes_its_pad_without_root(player, exchange):
    dpkg("--install", exchange / "myopad.deb")
    player.log_in()
    daemon = psutil.Process(player.holds_a())
    assert daemon.pid == int(player.unit("MainPID"))
    assert set(daemon.uids()) == {PLAYER} and daemon.exe().startswith("/usr/lib/myopad/")


def test_logind_is_told_that_the_player_is_not_idle(player):
    patiently(lambda: "Someone is playing" in run("systemd-inhibit", "--list"))


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGSTOP], ids=["kill", "hang"])
def test_it_lets_go_and_comes_back(player, how):
    before = player.holds_a()
    os.kill(before, how)
    patiently(lambda: not player.pressed())
    assert player.holds_a() != before


def test_a_console_is_let_go_when_the_whole_unit_is_killed(player):
    """The guard dies too, and the next daemon is told of no console, so only the unit can do it."""
    settings = DATA / "settings.toml"
    before = settings.read_bytes()
    with Forwarder(PORT.with_name("pico")) as console:
        os.chown(console.terminal, PLAYER, PLAYER)
        player.loop(player.rest)
        player.ask(m.ChangeSettings({"output": f"switch:{console.path}"}))
        settings.write_bytes(before)

        def holds():
            player.play(player.rest[: 2 * RATE])
            player.loop(player.effort)
            time.sleep(4)
            return console.held

        patiently(holds, 120)
        player.systemctl("kill", "--signal=KILL", "myopad")
        patiently(lambda: not console.held, 120)
    assert player.holds_a()


def test_it_follows_the_focus_of_a_desktop_that_starts_after_it(player):
    x = module("Xlib.display")
    with contextlib.ExitStack() as stack:
        name = stack.enter_context(xvfb())
        display, games = stack.enter_context(contextlib.closing(x.Display(name))), {}
        for game in ("first", "second"):
            how = {"executable": "/bin/sh", "stdin": subprocess.PIPE, **player.account()}
            games[game] = stack.enter_context(subprocess.Popen([f"{game}game"], **how))
        root, number = display.screen().root, display.get_atom("CARDINAL")
        window = root.create_window(0, 0, 9, 9, 0, 0)
        window.change_property(display.get_atom("_NET_WM_PID"), number, 32, [games["first"].pid])
        root.change_property(display.get_atom("_NET_ACTIVE_WINDOW"), number, 32, [window.id])
        display.sync()
        patiently(lambda: getattr(player.status(), "profile", "") == "second")  # the newest
        player.systemctl("set-environment", f"DISPLAY={name}")
        stack.callback(player.systemctl, "unset-environment", "DISPLAY")
        patiently(lambda: getattr(player.status(), "profile", "") == "first")


def test_beside_another_daemon_it_waits_without_restarting_and_then_takes_over(player):
    player.systemctl("stop", "myopad")
    with subprocess.Popen(["myopad", "run"], **player.account()) as by_hand:
        try:
            patiently(player.status)
            player.systemctl("start", "myopad")
            waiting = player.unit("MainPID")
            assert "Another myopad" in player.unit("StatusText")
            for _ in range(6):  # for longer than the watchdog allows a silence
                assert player.holds_a() == by_hand.pid
            assert (player.unit("MainPID"), player.unit("NRestarts")) == (waiting, "0")
        finally:
            by_hand.terminate()
    assert player.holds_a() == int(player.unit("MainPID"))


def test_an_upgrade_lets_go_keeps_every_file_and_plays_again(player, exchange):
    before, files = player.holds_a(), stored()
    dpkg("--install", exchange / "myopad.deb")
    assert not player.pressed() and not psutil.pid_exists(before)
    assert player.holds_a() == int(player.unit("MainPID"))
    assert files.items() <= stored().items()


def test_the_report_holds_the_units_journal(player):
    run("myopad", "doctor", "--report", "report.zip", **player.account())
    assert "gamepad is ready" in run("busybox", "unzip", "-p", HOME / "report.zip", "log.txt")


def test_removal_leaves_nothing_running_and_keeps_the_data(player):
    player.holds_a()
    files = stored()
    dpkg("--purge", "myopad")
    assert player.pressed() is None and not running_from("/usr/lib/myopad")
    assert not Path("/usr/lib/myopad").exists()
    assert not list(Path("/etc/systemd/user").rglob("myopad*"))
    assert files.items() <= stored().items()


def test_the_archive_installs_through_polkit_where_usr_is_read_only(player, exchange):
    Path("/etc/polkit-1/rules.d/10-test.rules").write_text(POLKIT_RULE)
    run("udevadm", "control", "--reload")
    node = Path("/dev/uinput")
    device = node.stat().st_rdev
    node.unlink()  # with the access that the .deb's rule gave
    os.mknod(node, 0o20600, device)
    run("mount", "--bind", "--read-only", "/usr", "/usr")
    unpack(exchange / "archive.tar", DOWNLOAD)
    run(DOWNLOAD / "install-myopad.sh", "install", **player.account(WAYLAND_DISPLAY="none"))
    assert psutil.Process(player.holds_a()).exe().startswith(str(HOME))
    assert run("journalctl", "--identifier=pkexec").count("Executing command") == 1

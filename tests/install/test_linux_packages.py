"""The built packages, as far as they can be tried without booting a system."""

import contextlib
import os
import subprocess
from pathlib import Path

import psutil
import pytest

from myopad.service.control import messages as m
from myopad.service.control.client import running_daemon
from tests.support import linux_packages
from tests.support.emulators import wait_until
from tests.support.shared import ROOT, module, program, script
from tests.support.weston import weston
from tests.support.xvfb import xvfb

pytestmark = [pytest.mark.heavy, pytest.mark.xdist_group("packages"), pytest.mark.timeout(1200)]
CAPTURED = {"capture_output": True, "text": True}


def output(*command, **how):
    return subprocess.check_output(command, text=True, **how)


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    folder = tmp_path_factory.mktemp("deb")
    output("dpkg-deb", "--extract", linux_packages.deb(), folder)
    return folder


@pytest.fixture(scope="module")
def installer(tmp_path_factory):
    return linux_packages.unpack_archive(tmp_path_factory.mktemp("archive") / "Jo's downloads")


def test_lintian_finds_no_error():
    command = [program("lintian"), "--allow-root", "--fail-on=error", linux_packages.deb()]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_the_deb_depends_on_every_library_that_it_loads_and_on_no_python(root):
    needs = module("packages.qt").needs
    binaries = [*root.rglob("*.so*"), *root.glob("usr/lib/myopad/bin/*")]
    wanted = {name for path in binaries for name in needs(path)} - {p.name for p in binaries}
    fields = output("dpkg-deb", "--field", linux_packages.deb(), "Depends", "Recommends")
    named = set(fields.replace(",", " ").split())
    installed = subprocess.run(["dpkg", "--listfiles", *filter(is_library, named)], **CAPTURED)
    supplied = {Path(line).name for line in installed.stdout.splitlines()}
    assert wanted - supplied <= {"libbluetooth.so.3", "libusb-1.0.so.0"}  # recommended, if absent
    assert "python" not in fields


def is_library(word):
    return word.startswith(("lib", "zlib"))


def test_every_sensor_library_loads_whatever_python_the_user_has_set_up(root, tmp_path):
    (tmp_path / "numpy.py").write_text("raise SystemExit('the wrong numpy')")
    env = {"HOME": str(tmp_path), "PYTHONPATH": str(tmp_path), "PYTHONHOME": "/nowhere"}
    [python] = root.glob("usr/lib/myopad/bin/python*[0-9]")
    assert output(*script("sensor_libraries", python), env=env, cwd=tmp_path) == "True 250\n"
    demo = output(root / "usr/bin/myopad", "demo", "--seconds", "3", env=env, cwd=tmp_path)
    assert "Simulated player: right" in demo


def test_both_packages_read_edf_and_sound_files(root, installer):
    for bundle in (root / "usr/lib/myopad", installer.parent / "myopad"):
        [python] = bundle.glob("bin/python*[0-9]")
        assert output(python, ROOT / "tests/support/bundled_readers.py") == ".edf.flac.wav"


def test_each_bundled_library_has_its_licence(installer):
    bundle = installer.parent / "myopad"
    text = (bundle / "LICENCES.txt").read_text().lower().replace("_", "-")
    libraries = [path.name.split("-")[0] for path in bundle.rglob("*.dist-info")]
    for name in (*libraries, "python", "libffi", "xcb-util-cursor"):
        assert f"=\n{name.lower().replace('_', '-')} " in text
    assert "lesser general public license" in text and "the myopad authors" in text
    assert "libmpg123" in text and "version 2.1, february 1999" in text  # for libsndfile
    assert "sam lantinga" in text and "zlib license" in text
    assert [path.name for path in bundle.glob("**/sdl2dll/dll/*")] == ["libSDL2-2.0.so"]


def test_the_bundled_tray_app_opens_on_wayland(installer, tmp_path):
    with weston() as desktop:
        env = desktop.environment(XDG_CACHE_HOME=str(tmp_path))
        app = subprocess.Popen([installer.parent / "myopad/bin/myopad", "tray"], env=env)
        try:
            wait_until(lambda: "xdg_toplevel" in desktop.scene(), 120)
            wait_until(running_daemon, 120).close()
        finally:
            end_all(installer.parent)
            app.wait()


def running_from(folder):
    processes = psutil.process_iter(["exe", "cmdline"])
    return [each for each in processes if (each.info["exe"] or "").startswith(str(folder))]


def end_all(folder):
    while running := running_from(folder):
        for process in running:
            with contextlib.suppress(psutil.NoSuchProcess):
                process.kill()
        psutil.wait_procs(running, 1)


@pytest.fixture
def desk(tmp_path):
    """An ordinary user's desktop, with no systemd, on which nobody gives the password."""
    home, stand_ins = tmp_path / "Jo's home", tmp_path / "bin"
    home.mkdir()
    stand_ins.mkdir()
    for name, body in (("pkexec", "echo Not authorized >&2; exit 127"), ("systemctl", "exit 1")):
        (stand_ins / name).write_text(f"#!/bin/sh\n{body}\n")
        (stand_ins / name).chmod(0o755)
    with xvfb() as display:
        kept = {name: os.environ[name] for name in ("XDG_RUNTIME_DIR", "MYOPAD_HOME")}
        own = {"HOME": str(home), "LOGNAME": "jo", "PATH": f"{stand_ins}:{os.defpath}"}
        yield kept | own | {"DISPLAY": display, "LANG": "C.UTF-8"}
        end_all(home)


def daemon_pid():
    with wait_until(running_daemon, 120) as daemon:
        return daemon.ask(m.GetStatus()).pid


def answer(desk, process, keys):
    """Waits for the installer's message box, and presses keys in it."""
    xdotool = program("xdotool")
    search = [xdotool, "search", "--all", "--onlyvisible", "--pid", str(process.pid), "--name", "."]

    def box():
        return subprocess.run(search, env=desk, **CAPTURED).stdout.split()

    [window] = wait_until(box, 120)
    output(xdotool, "windowfocus", "--sync", window, "sleep", "0.5", "key", keys, env=desk)


def test_the_archive_installs_by_double_click_upgrades_and_uninstalls(installer, desk, home):
    user = Path(desk["HOME"])
    home.mkdir()
    (home / "settings.toml").write_text('format = 1\nplayer = "Jo"\n')
    with subprocess.Popen([installer], env=desk) as dialog:
        try:
            answer(desk, dialog, "alt+i")
            first = daemon_pid()
        finally:
            dialog.terminate()
    assert output(user / ".local/bin/myopad", "--version", env=desk).startswith("myopad ")
    assert "myopad.png" in (user / ".config/autostart/myopad.desktop").read_text()

    stale = user / ".local/share/myopad/from-the-old-version"
    stale.touch()
    upgrade = subprocess.run([installer, "install"], env=desk, stdin=subprocess.DEVNULL, **CAPTURED)
    assert "is installed, but" in upgrade.stderr and "Not authorized" in upgrade.stderr
    assert daemon_pid() != first and not stale.exists()

    output(installer, "uninstall", env=desk, stdin=subprocess.DEVNULL)
    assert not running_from(user)
    assert not [path for path in (user / ".local").rglob("*") if not path.is_dir()]
    assert "Jo" in (home / "settings.toml").read_text()

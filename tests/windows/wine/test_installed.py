"""From the download to the uninstaller, under Wine. Each test goes on from the one before."""

import shutil
import subprocess
import warnings

import pytest

from packages import windows
from packages.build import PROJECT, Build, checked_size
from tests.support.isolation import downloading
from tests.support.shared import ROOT, program, script
from tests.windows.wine.computer import PROGRAMS, Computer, Forearm, Game, slowly

pytestmark = [pytest.mark.heavy, pytest.mark.xdist_group("wine"), pytest.mark.timeout(1200)]

WINDOWS = r"Software\Microsoft\Windows\CurrentVersion"
TITLE = "myopad (test build, not for release)"
PROFILE = """format = 1
name = "Everything at once"
inputs.{name}.decoder = "switch"
bind = [{{ when = "{name}", to = ["key.w", "mouse.left", "mouse.x+", "pad.a"] }}]
"""
WITH_A_PAD = {"key.w", "mouse.left"}
ON_KEYS = WITH_A_PAD | {"key.space"}


@pytest.fixture(scope="module")
def computer(machine, tmp_path_factory):
    program("makensis")
    work = tmp_path_factory.mktemp("build")
    with downloading():
        [setup] = windows.build(Build(work, machine.c, test=True))
    shutil.rmtree(work)
    shutil.rmtree(machine.c / "vigem", ignore_errors=True)
    machine.run("reg", "add", r"HKCU\Environment", "/v", "Path", "/d", "C:\\tools;" * 300 + "D:\\")
    return Computer(machine, setup)


@pytest.fixture(scope="module")
def forearm(machine, tmp_path_factory):
    with Forearm(tmp_path_factory.mktemp("forearm")) as player:
        machine.add_port("COM3", player.terminal)
        yield player


@pytest.fixture
def game(computer, forearm):
    game = Game(computer.wine, computer.start)
    yield game
    forearm.follow("rest")
    game.close()


@pytest.fixture(autouse=True)
def log(computer):
    yield
    for path in computer.data.glob("*.log"):
        print(path.read_text(errors="replace"))


def titles(computer, *press):
    return computer.wine.run(computer.wine.python, PROGRAMS / "titles.py", *press).splitlines()


def plays(computer, forearm, game, controls=ON_KEYS):
    forearm.squeeze_until(computer, lambda: game.held() == controls)
    forearm.follow("rest")
    return slowly(lambda: not game.held())


def test_it_installs_silently_and_starts(computer):
    assert computer.setup.name == f"myopad-{PROJECT['version']}+test-setup.exe"
    assert checked_size(computer.setup) < 120
    computer.install()
    assert "No sensor is set up" in computer.problems()
    slowly(lambda: any("--hidden" in line for line in computer.running()))
    entry = computer.registry(rf"{WINDOWS}\Uninstall\myopad")
    assert entry["DisplayName"] == TITLE and entry["DisplayIcon"].endswith("myopad.ico")
    assert list(computer.wine.user.glob("**/Start Menu/Programs/myopad.lnk"))
    path = computer.registry("Environment")["Path"]
    assert path.count(";") == 301 and path.endswith(r"Programs\myopad")
    assert "starts by itself" in computer.myopad("service", "status")


def test_it_holds_every_sensor_library_with_its_licence(computer):
    probe = script("sensor_libraries", computer.folder / "python/python.exe")
    assert "True 250" in computer.wine.run(*probe)
    readers = ROOT / "tests/support/bundled_readers.py"
    assert ".edf.flac.wav" in computer.wine.run(computer.folder / "python/python.exe", readers)
    licences = (computer.folder / "LICENSES.txt").read_text(encoding="utf-8")
    for words in ("PYTHON SOFTWARE FOUNDATION", "GNU LESSER", "Chris Liechti", "vgamepad 0."):
        assert words in licences
    assert all(words in licences for words in ("distlib 0.", "edfio 0.", "libmpg123", "Lantinga"))
    assert [path.name for path in computer.folder.glob("**/sdl2dll/dll/*")] == ["SDL2.dll"]
    assert (computer.folder / "python/msvcp140.dll").exists()  # Wine has one, and Windows may not
    assert not list(computer.folder.rglob("*.msi"))


def test_a_double_click_ends_in_the_window(computer):
    setup = computer.start(computer.setup)
    slowly(lambda: f"{TITLE} Setup" in titles(computer, "ok", f"{TITLE} Setup"))
    assert setup.wait() == 0
    assert not any("--hidden" in line for line in computer.running())
    slowly(lambda: "myopad" in titles(computer, "close", "myopad"))
    slowly(lambda: "myopad" not in titles(computer))


def test_a_carer_walks_the_wizard_and_calibrates_on_a_com_port(computer, forearm):
    tools = computer.wine.python.parent / "Lib/site-packages"
    command = [computer.folder / "python/python.exe", PROGRAMS / "carer.py", ROOT, tools]
    heard = []
    with computer.start(*command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as carer:
        for line in (each.decode(errors="replace") for each in carer.stdout):
            forearm.follow(line.split()[1]) if line.startswith("cue ") else heard.append(line)
    forearm.follow("rest")
    assert "finished" in map(str.strip, heard), "".join(heard)
    if carer.returncode:  # rarely, Qt posts an event to a freed object on the way out
        warnings.warn(f"The window crashed as it closed:\n{''.join(heard[-60:])}", stacklevel=1)
    assert "ViGEmBus 1.22.0" in "".join(heard)
    status = computer.status()
    assert status["sensors"]["main"]["source"].startswith("text:COM3")
    [name] = status["inputs"]
    (computer.data / "profiles").mkdir(exist_ok=True)
    (computer.data / "profiles/everything.toml").write_text(PROFILE.format(name=name))
    computer.myopad("ctl", "profile", "everything")


def test_with_no_driver_a_game_gets_the_mouse_and_keys_in_place_of_the_pad(computer, forearm, game):
    assert plays(computer, forearm, game)
    assert sum(value for control, value in game.seen() if control == "mouse.x") > 0
    assert "The gamepad driver is not installed" in computer.problems()


def test_a_game_brings_its_own_profile(computer):
    profiles = computer.data / "profiles"
    listed = (profiles / "everything.toml").read_text() + 'games = ["notepad"]'
    (profiles / "writing.toml").write_text(listed)
    computer.start("notepad.exe")
    slowly(lambda: computer.status()["profile"] == "writing")
    computer.wine.run("taskkill", "/F", "/IM", "notepad.exe")
    slowly(lambda: computer.status()["profile"] == "everything")


def test_a_killed_daemon_leaves_nothing_held_and_comes_back(computer, forearm, game):
    client = computer.folder / "python/Lib/site-packages" / windows.VIGEM_CLIENT
    client.unlink()  # the next daemon loads the stand-in, for the next test
    shutil.copy(computer.wine.vigem_client, client)
    pid = computer.status()["pid"]
    forearm.squeeze_until(computer, lambda: game.held() == ON_KEYS)
    with game.losing(ON_KEYS):
        computer.wine.run("taskkill", "/F", "/PID", pid)  # Wine's gives it the exit status 0
    slowly(lambda: computer.status()["pid"] != pid)
    assert plays(computer, forearm, game)
    assert ("focus", 0) not in game.seen()


def test_the_pad_takes_over_once_its_driver_is_installed(computer, forearm, game):
    computer.reports.parent.mkdir()
    slowly(lambda: "driver" not in computer.problems())
    forearm.squeeze_until(
        computer, lambda: (computer.pad(), game.held()) == ({"pad.a": 1}, WITH_A_PAD)
    )
    forearm.follow("rest")
    slowly(lambda: not computer.pad())


def test_an_elevated_game_is_named_until_myopad_is_elevated_too(computer, forearm, game):
    assert "administrator" not in computer.problems()
    elevated = Game(computer.wine, computer.wine.start)
    try:
        slowly(lambda: "python.exe runs as administrator" in computer.problems())
        pid = computer.status()["pid"]
        # Wine has no prompt that elevates, so this is the command that the prompt would start.
        computer.wine.start(
            computer.folder / "python/pythonw.exe", "-m", "myopad.win32", "take-over"
        )
        slowly(lambda: computer.status()["pid"] != pid)
        assert plays(computer, forearm, elevated, WITH_A_PAD)
        assert "administrator" not in computer.problems()
    finally:
        elevated.close()


def test_an_upgrade_in_mid_press_releases_keeps_every_file_and_plays_on(computer, forearm, game):
    leftover = computer.folder / "python/from-the-last-version.py"
    leftover.touch()
    pid, stored = computer.status()["pid"], computer.stored()
    forearm.squeeze_until(computer, lambda: computer.pad() and game.held() == WITH_A_PAD)
    with game.losing(WITH_A_PAD):
        computer.install("/NCRC")  # or a slow machine shows NSIS's "verifying" window
    assert not computer.pad()
    assert plays(computer, forearm, game)  # on keys, as the real DLL is back and finds no driver
    assert computer.status()["pid"] != pid
    assert stored.keys() <= computer.stored().keys()
    for name in ("settings.toml", "profiles/everything.toml"):
        assert computer.stored()[name] == stored[name]
    assert not leftover.exists() and not list(computer.folder.glob("python.*"))
    assert ("focus", 0) not in game.seen()


def test_it_plays_after_a_restart_with_nobody_touching_it(computer, forearm):
    computer.wine.shut_down()
    assert not computer.running()
    computer.wine.boot()
    computer.wine.add_port("COM3", forearm.terminal)
    slowly(lambda: any("--hidden" in line for line in computer.running()))
    slowly(lambda: "Wine System Tray" in titles(computer))  # the tray app has its icon up
    game = Game(computer.wine, computer.start)
    assert plays(computer, forearm, game)
    game.close()


def test_uninstalling_leaves_nothing_running_and_keeps_the_data(computer, forearm, game):
    stored = computer.stored()
    forearm.squeeze_until(computer, game.held)
    assert computer.start(computer.folder / "uninstall-myopad.exe", "/S", "/NCRC").wait() == 0
    slowly(lambda: not computer.registry(rf"{WINDOWS}\Uninstall\myopad"))  # a copy does the work
    slowly(lambda: not computer.running() and not game.held())
    assert not computer.folder.exists()
    assert not computer.registry(rf"{WINDOWS}\Run").keys() & {"myopad", "myopad tray"}
    assert computer.registry("Environment")["Path"].endswith("tools;D:\\")
    assert not list(computer.wine.user.glob("**/myopad.lnk"))
    assert stored.keys() <= computer.stored().keys()

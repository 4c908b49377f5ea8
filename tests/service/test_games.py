"""Profiles follow real processes, and the focus of a real X server."""

import contextlib
import os
import shutil
import subprocess

import pytest
from Xlib import Xatom
from Xlib.display import Display

from myopad.profiles.library import Library
from myopad.service.control import messages as m
from myopad.service.games.processes import names_of
from tests.support.daemon import RunningDaemon
from tests.support.emulators import wait_until
from tests.support.shared import program, script
from tests.support.xvfb import xvfb

MARK = str(os.getpid())  # other tests may be running games too


def for_games(name, *games):
    listed = ", ".join(f'"{game}"' for game in games)
    Library().save(
        name,
        Library().text("one-switch").replace("format = 1", f"format = 1\ngames = [{listed}]"),
    )


@contextlib.contextmanager
def game(*words, **variables):
    with subprocess.Popen(
        [words[0], "-c", "read line", *words[1:]],
        executable=shutil.which("sh"),
        stdin=subprocess.PIPE,
        env=variables,
    ) as process:
        yield process


def becomes(daemon, profile):
    wait_until(lambda: daemon.status.profile == profile)


@pytest.fixture
def daemon(player, monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    with RunningDaemon() as running:
        yield running


def test_by_name_by_steam_number_under_proton_and_in_flatpak_and_back(daemon):
    for_games(
        "mine",
        f"tux{MARK}",
        f"A Game With A Long Name {MARK}.exe",
        f"steam:9{MARK}",
        f"8{MARK}",
        f"org.example.Game{MARK}",
    )
    for words, variables in (
        ([f"/usr/games/tux{MARK}"], {}),
        ([rf"Z:\games\a game with a long name {MARK}.EXE"], {}),
        (["reaper", "SteamLaunch", f"AppId=9{MARK}", "--"], {}),
        (["wine64-preloader"], {"SteamAppId": f"8{MARK}"}),
        (["/app/bin/game"], {"FLATPAK_ID": f"org.example.Game{MARK}"}),
    ):
        with game(*words, **variables):
            becomes(daemon, "mine")
            assert daemon.ask(m.GetSettings()).profile == "one-switch"
        becomes(daemon, "one-switch")


def test_the_newer_of_two_profiles_for_a_game_is_taken(daemon):
    for name in ("a", "b", "c"):
        for_games(name, f"tux{MARK}")
    os.utime(Library().path("b"), (2**32, 2**32))
    with game(f"tux{MARK}"):
        becomes(daemon, "b")


@pytest.mark.heavy
def test_gog_games_are_told_apart_and_a_profile_for_any_start_sh_serves_the_rest(daemon):
    for name in ("knight", "ruins"):
        for_games(name, f"{name}{MARK}/start.sh")
    for_games("any", "start.sh")
    for name, profile in (("knight", "knight"), ("ruins", "ruins"), ("other", "any")):
        with game(f"/opt/GOG Games/{name}{MARK}/start.sh"):
            becomes(daemon, profile)
        becomes(daemon, "one-switch")


def test_a_program_is_known_behind_a_link_and_by_its_gog_folder(tmp_path):
    (folder := tmp_path / "Lost Ruins/game").mkdir(parents=True)
    (folder.parent / "gameinfo").write_text("Lost Ruins\n")
    (link := tmp_path / "doom").symlink_to(shutil.copy(shutil.which("sh"), folder / "engine"))
    with subprocess.Popen([link, "-c", "read line"], stdin=subprocess.PIPE) as process:
        wait_until(lambda: {"doom", "engine", "lost ruins/start.sh"} <= names_of(process.pid))


def test_a_choice_made_by_hand_stays(daemon):
    for_games("mine", f"tux{MARK}")
    for_games("by-hand")
    with game(f"tux{MARK}"):
        becomes(daemon, "mine")
        daemon.ask(m.UseProfile("by-hand"))
        daemon.pass_seconds(6)
        assert daemon.status.profile == "by-hand"
    daemon.pass_seconds(6)
    assert daemon.status.profile == "by-hand"


def test_a_profile_that_is_not_calibrated_never_takes_the_controls(player, daemon):
    Library().save(
        "mine",
        Library().text("wrist").replace("format = 1", f'format = 1\ngames = ["tux{MARK}"]'),
    )
    with game(f"tux{MARK}"):
        wait_until(lambda: any("not taken up" in line for line in daemon.log))
        assert player.plays(daemon)


def test_focus_decides_between_two_games(player):
    for name in ("first", "second"):
        for_games(name, name + MARK)
    with (
        xvfb() as name,
        contextlib.closing(Display(name)) as display,
        game("first" + MARK) as first,
        game("second" + MARK) as second,
    ):
        root = display.screen().root

        def focus(pid):
            window = root.create_window(0, 0, 9, 9, 0, 0)
            window.change_property(display.get_atom("_NET_WM_PID"), Xatom.CARDINAL, 32, [pid])
            root.change_property(
                display.get_atom("_NET_ACTIVE_WINDOW"), Xatom.WINDOW, 32, [window.id]
            )
            display.sync()

        with RunningDaemon(env={"DISPLAY": name, "WAYLAND_DISPLAY": ""}) as daemon:
            for process, profile in ((first, "first"), (second, "second"), (first, "first")):
                focus(process.pid)
                becomes(daemon, profile)
            focus(os.getpid())
            daemon.pass_seconds(6)
            assert daemon.status.profile == "first"


def test_focus_is_followed_into_a_sandbox_whose_window_gives_a_pid_from_inside(player):
    sandbox = [program("unshare"), "--map-root-user", "--pid", "--fork"]
    if subprocess.run([*sandbox, "true"]).returncode and not os.environ.get("CI"):
        pytest.skip("this system allows no pid namespace")
    with (
        xvfb() as name,
        contextlib.closing(Display(name)) as display,
        contextlib.ExitStack() as games,
    ):
        windows = {}
        for each in ("first", "second"):
            for_games(each, f"org.example.{each}{MARK}")
            variables = {"DISPLAY": name, "FLATPAK_ID": f"org.example.{each}{MARK}"}
            pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
            started = subprocess.Popen([*sandbox, *script("own_window")], env=variables, **pipes)
            windows[each], claimed = map(
                int, games.enter_context(started).stdout.readline().split()
            )
            assert claimed == 1
        with RunningDaemon(env={"DISPLAY": name, "WAYLAND_DISPLAY": ""}) as daemon:
            for each in ("first", "second", "first"):
                active = display.get_atom("_NET_ACTIVE_WINDOW")
                display.screen().root.change_property(active, Xatom.WINDOW, 32, [windows[each]])
                display.sync()
                becomes(daemon, each)

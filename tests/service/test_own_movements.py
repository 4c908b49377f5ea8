"""Own movements with a live player: the daemon's requests, the menu, and the terminal."""

import pytest
from msgspec.structs import replace

from myopad.calibration.store import CalibrationFile
from myopad.cli.main import main
from myopad.errors import UserError
from myopad.menu import commands as picks
from myopad.profiles.library import Library
from myopad.sensors.base import Source
from myopad.service import reports
from myopad.service.control import messages as m
from myopad.service.embedded import embedded_daemon
from myopad.service.setup import Overrides, gather
from myopad.storage.settings import Settings, load_settings, save_settings
from tests.support import players
from tests.support.emulators import wait_until
from tests.support.own import DOUBT, SIM, doubt_every_refresh, learned

SET = ("left", "right", "ignore_drink")
GAME = 'format = 1\n[inputs.{0}]\ndecoder = "switch"\n[[bind]]\nwhen = "{0}"\nto = "pad.a"\n'
OWN = {"decoder": "own"}


@pytest.fixture
def file():
    """Of a player who has two movements, each with a game that names it."""
    for name in SET[:2]:
        Library().save(f"{name} game", GAME.format(name))
    save_settings(Settings(profile="left game", sensors={"main": Source(SIM)}))
    (file := CalibrationFile.of(Settings().player, simulated=True)).add(learned(*SET).fits)
    return file


@pytest.fixture
def daemon(file):
    with embedded_daemon(Overrides(output="none"), load_settings()) as daemon:
        yield daemon


def calibrated(daemon, *arguments, **named):
    daemon.ask(m.Calibrate(*arguments, **named))
    wait_until(lambda: not daemon.ask(m.GetStatus()).calibrating)
    return daemon.ask(m.GetStatus()).outcome


def undo(daemon):
    daemon.ask(m.RestoreFits(daemon.ask(m.GetFits()).history[0].key))


def made(file):
    return {name: fit.made for name, fit in file.read().fits.items()}


def playing(profile):
    setup = gather(load_settings(), Overrides())
    return list(setup.for_player(profile, Library().load(profile)).inputs)


def test_a_rename_and_its_undoing_keep_every_games_controls(daemon, file):
    before = made(file)
    daemon.ask(m.Assign("one-switch", {"arm": "right"}))
    daemon.ask(m.RenameMovement("right", "thumb"))
    assert daemon.ask(m.RenameMovement("left", "right")).note is None
    games = ("left game", "right game", "one-switch")
    assert [playing(game) for game in games] == [["right"], ["thumb"], ["thumb"]]
    assert list(daemon.ask(m.GetStatus()).inputs) == ["right"]
    own = daemon.ask(m.GetOwnMovements())
    assert [(name, each.cue, each.ignored) for name, each in own.items()] == [
        ("right", "left", False),
        ("thumb", "right", False),
        ("ignore_drink", "ignore_drink", True),
    ]
    daemon.ask(m.RestoreFits(daemon.ask(m.GetFits()).history[1].key))
    assert made(file) == before
    assert [playing(game) for game in games] == [["left"], ["right"], ["right"]]


@pytest.mark.heavy
def test_adding_and_dropping_touch_no_other_movement_and_can_be_undone(daemon, file):
    before = made(file)
    assert list(calibrated(daemon, {"bite": OWN}).qualities) == ["bite"]
    assert made(file).items() > before.items()
    undo(daemon)
    assert made(file) == before
    assert daemon.ask(m.DropMovement("right")).note is None
    assert '"left" is not calibrated' in daemon.ask(m.DropMovement("left")).note
    assert made(file) == {"ignore_drink": before["ignore_drink"]}
    undo(daemon)
    assert made(file).items() == before.items() - {("right", before["right"])}
    assert not daemon.ask(m.GetStatus()).inputs["left"].problem


@pytest.mark.heavy
def test_a_switch_is_served_as_soon_as_its_namesake_is_learned(daemon, file):
    daemon.ask(m.SaveProfile("bite game", GAME.format("bite")))
    daemon.ask(m.DropMovement("left"))
    daemon.ask(m.DropMovement("right"))
    daemon.ask(m.UseProfile("bite game"))
    calibrated(daemon, {"bite": OWN})
    served = daemon.ask(m.GetStatus()).inputs["bite"]
    assert served.decoder == "own" and served.quality


@pytest.mark.heavy
def test_a_name_that_was_given_up_is_a_new_movement(daemon, file):
    daemon.ask(m.RenameMovement("right", "thumb"))
    assert list(calibrated(daemon, {"right": OWN}).qualities) == ["right"]
    assert len({each.cue for each in daemon.ask(m.GetOwnMovements()).values()}) == 4


def test_a_bad_name_is_refused_before_any_effort(daemon, file):
    file.add(players.calibration("one-switch", 1).inputs)
    daemon.ask(m.Reload())
    for request, words in [
        (m.Calibrate({"arm": OWN}), "another kind of input"),
        (m.Calibrate({"Thumb up": OWN}), "thumb_up"),
        (m.RenameMovement("left", "arm"), "already"),
        (m.DropMovement("arm"), "no own movement"),
    ]:
        with pytest.raises(UserError, match=words):
            daemon.ask(request)


def test_a_doubted_refresh_of_the_whole_set_waits_for_a_yes(daemon, file, monkeypatch):
    doubt_every_refresh(monkeypatch.setattr)
    before = made(file)
    for keep in (False, True):
        outcome = calibrated(daemon, refresh=True)
        assert not outcome.qualities and DOUBT in outcome.refusals["left"]
        assert daemon.ask(m.GetDoubts()).keys() == set(SET) and made(file) == before
        daemon.ask(m.SettleDoubts(keep))
        assert not daemon.ask(m.GetDoubts())
    assert made(file)["right"] > before["right"] and file.read().ignored
    assert not daemon.ask(m.GetStatus()).outcome.refusals
    with pytest.raises(UserError, match="No refresh is waiting"):
        daemon.ask(m.SettleDoubts(True))


@pytest.mark.heavy
def test_the_menu_puts_a_doubted_refresh_on_trial_and_says_why(daemon, file, monkeypatch):
    doubt_every_refresh(monkeypatch.setattr)
    before, assistant = made(file), daemon.assistant

    def hear(news):
        with daemon._daemon.lock:
            assistant.look_round(news)

    daemon.ask(m.WorkMenu("open"))
    hear(picks.Refresh())
    outcome = wait_until(lambda: daemon.ask(m.GetStatus()).outcome)
    with daemon._daemon.lock, daemon._daemon.play.lock:  # or the simulator picks an answer
        hear(outcome)
        seen = daemon.ask(m.GetGlance())
    assert DOUBT in seen.news and seen.menu.items[:2] == ["Undo", "Keep and play"]
    assert seen.trial and made(file) != before
    hear(picks.Settle(False))
    assert made(file) == before


def test_a_poor_fit_is_said_once_and_is_not_called_playing(daemon):
    inside = daemon._daemon
    wait_until(lambda: daemon.ask(m.GetStatus()).state == "playing")
    with inside.play.lock:
        for each in inside.play.engine.decoding.inputs.values():
            each.decoder.wants_refresh = True
        status = reports.status(inside)
    [said] = status.problems
    assert status.state == "trouble" and "own movements no longer match" in said


@pytest.mark.heavy
def test_the_terminal_refreshes_first_then_learns_and_names_each(file, monkeypatch, capsys):
    file.save(file.read().without("right").without("ignore_drink"))
    file.put({"left": replace(file.read().inputs["left"], made="2020-01-01T00:00:00+00:00")})
    answers = iter(["", "y", "Ignore me", "Thumb up", "n", "y", "Tea", "n"])
    monkeypatch.setattr("sys.stdin.isatty", lambda: True)
    monkeypatch.setattr("builtins.input", lambda _: next(answers))
    main(["calibrate", "--own"])
    assert list(made(file)) == ["left", "thumb_up", "ignore_tea"] and made(file)["left"] > "2021"
    assert not any(fit.scheme.prompt for fit in file.read().fits.values())
    assert "Your movements are left, thumb_up." in capsys.readouterr().out


def test_the_command_lists_renames_drops_and_undoes_with_no_daemon(file, capsys):
    for words in ("--rename left thumb", "--drop ignore_drink", "--undo"):
        main(["calibrate", *words.split()])
    capsys.readouterr()
    main(["calibrate", "--list"])
    listed = [line.partition(":")[0] for line in capsys.readouterr().out.splitlines()]
    assert listed == ["thumb", "right", "ignore_drink"] and playing("left game") == ["thumb"]
    for words, said in [("--own", "--input NAME"), ("--own --profile wrist", "not allowed")]:
        with pytest.raises(SystemExit):
            main(["calibrate", *words.split()])
        assert said in capsys.readouterr().err


@pytest.mark.heavy
def test_a_live_refresh_in_doubt_is_kept_only_with_yes(file, monkeypatch, capsys):
    doubt_every_refresh(monkeypatch.setattr)
    before = made(file)
    with pytest.raises(SystemExit):
        main(["calibrate", "--own", "--refresh"])
    assert "--yes" in capsys.readouterr().err and made(file) == before
    main(["calibrate", "--own", "--refresh", "--yes"])
    assert made(file)["right"] > before["right"]

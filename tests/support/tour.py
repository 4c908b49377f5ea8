"""Everything that a newcomer sees in the window, in the order in which they come to it."""

from functools import partial

from PySide6.QtTest import QTest

from myopad_configurator.own.words import SHOW_ME
from tests.support import faults
from tests.support.daemon import RunningDaemon

GAME = "Moon Hopper"  # installed, and unknown to myopad
PAGES = {
    "calibration": ("Calibration", "Read from"),
    "live": ("Live view", "Good contact"),
    "why": ("Why?", "s ago"),
    "settings": ("Settings", "Text size"),
    "players": ("Players", "Who is playing?"),
    "again": ("Set up", "Or set someone up again"),
    "practice": ("Practice", "Balloon"),
}


def first_start(folder, speed=1, games=None, inject=()):
    """A daemon with nothing set up, on a computer that has these games, by title and program."""
    entries = folder / "share/applications"
    entries.mkdir(parents=True)
    for title, name in (games or {GAME: "moon-hopper"}).items():
        entry = f"[Desktop Entry]\nName={title}\nExec={name}\nCategories=Game;\n"
        (entries / f"{name}.desktop").write_text(entry, encoding="utf-8")
    only = dict.fromkeys(("XDG_DATA_HOME", "XDG_DATA_DIRS"), str(entries.parent))
    return RunningDaemon(inject=[partial(faults.fast_simulator, speed), *inject], env=only)


def _well_into_an_effort(now):
    return now and now.step.cue != "rest" and now.step_left < now.step.seconds / 2


def _show_own(desk):
    """Two movements, which are named, and one to ignore."""
    desk.sees("Movement 1 is learned")
    yield "learned"
    desk.click("Call it Squeeze")
    desk.sees("is now called Squeeze")
    desk.click("Another movement")
    desk.sees("Movement 2 is learned")
    yield "second"
    desk.click("Call it Lift")
    desk.sees("is now called Lift")
    desk.click("One to ignore")
    desk.find("Drinking")
    yield "ignore"
    desk.click("Drinking")
    desk.sees("Drinking is learned")
    yield "own"
    desk.click("Done")


def set_up(desk, movement, sensor="Try the simulator", game=(GAME, "Platformer"), player="Jo"):
    """From the first start to a playable profile. Yields the name of each screen on the way."""
    desk.find("Player's name")
    yield "name"
    desk.until(lambda: desk.window.focusWidget() is desk.find("Player's name"))
    QTest.keyClicks(desk.find("Player's name"), player)
    desk.click("Next")
    desk.sees(f"for {player}: Choose the sensor")
    yield "named"
    desk.find(sensor)
    yield "sensor"
    desk.click(sensor)
    desk.click(movement)
    desk.sees("Good contact")
    yield "setup"
    desk.click("Start calibrating")
    desk.until(lambda: desk.status.outcome or _well_into_an_effort(desk.status.calibrating), 90)
    yield "cue"
    desk.until(lambda: desk.status.outcome, 200)
    if movement == SHOW_ME:
        yield from _show_own(desk)
    else:
        desk.find("Next")
        yield "verdict"
        desk.click("Next")
    for screen, choice in zip(("game", "kind"), game, strict=False):
        desk.find(choice)
        yield screen
        desk.click(choice)
    desk.sees("How to play")
    yield "fitted"
    desk.sees("Pressing: ")
    yield "try"
    desk.click("Finish")


def look_around(desk, effort):
    """Every page after that, with all that folds out of it, and the pickers."""
    desk.sees("In use")
    yield "games"
    desk.click("Add a game")
    desk.click("Ready-made profiles")
    yield "add"
    desk.click("Remap")
    desk.find("How it presses")
    yield "remap"
    desk.click("More options")
    desk.click("The whole profile")
    for part in (
        "Name, games and sounds",
        "Timing",
        "Hands-free pause",
        "Quick menu",
        "A new movement",
    ):
        yield "options"
        desk.click(part)
    desk.click("Add another")
    yield "movement"
    desk.click(effort)
    yield "control"
    desk.click("Cancel")
    for screen, (page, words) in PAGES.items():
        desk.click(page)
        desk.sees(words)
        yield screen
    desk.settle()
    desk.click("Balloon easy")
    desk.find("Stop")
    yield "balloon"
    desk.click("Stop")

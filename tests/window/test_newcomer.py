"""Every screen from the first start on: it fits a small display, and speaks a carer's words."""

import itertools
import re
from functools import partial

import pytest
from PySide6.QtCore import QPoint, QRect
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractSpinBox,
    QComboBox,
    QLabel,
    QLineEdit,
    QScrollArea,
    QWidget,
)

from myopad.profiles.library import load_profile
from myopad.service.control import messages as m
from myopad_configurator.access.keyboard import Keyboard
from myopad_configurator.widgets.drawing import Drawing
from tests.support import controllers
from tests.support.tour import GAME, first_start, look_around, set_up
from tests.support.window import Desk

ROOM = 1366, 690  # 768 lines, less a title bar and a task bar
NEVER_SCROLLED = ("cue", "balloon")
SCHEMA_WORDS = re.compile(
    r"\b(bind(ing)?s?|chords?|decoders?|intents?|inputs?|schema|toml|sim|tray app|held:)(?!\w)"
    r"|its kind and its port|in use now|one muscle:|`myopad"
    r"|\b(pad|key|mouse|wrist|arm)\.\w|[a-z]_[a-z]|[{}]|\"(arm|wrist)\"",
    re.IGNORECASE,
)


def shown(desk, kinds):
    top = desk.qt.activeModalWidget() or desk.window
    return top, [w for w in top.findChildren(QWidget) if isinstance(w, kinds) and w.isVisible()]


def schema_words(desk):
    texts = []
    for widget in shown(desk, QWidget)[1]:
        texts += [widget.accessibleName(), widget.accessibleDescription()]
        if isinstance(widget, QLabel | QAbstractButton | QLineEdit):
            texts.append(widget.text())
        elif isinstance(widget, QComboBox):
            texts += map(widget.itemText, range(widget.count()))
    ours = (text for text in texts if not text.startswith("Sound input"))  # the system's own names
    return [text for text in ours if SCHEMA_WORDS.search(text)]


def out_of_sight(desk, screen, room):
    """Whatever is cut off, or could not be scrolled wholly into sight."""
    top, widgets = shown(desk, QLabel | QAbstractButton | QComboBox | QLineEdit | Drawing)
    lost = [] if top.width() <= room[0] and top.height() <= room[1] else [(screen, top.size())]
    for widget in (each for each in widgets if not isinstance(each.parent(), QAbstractSpinBox)):
        area = next((a for a in top.findChildren(QScrollArea) if a.isAncestorOf(widget)), None)
        place = QRect(widget.mapTo(top, QPoint()), widget.size())
        frame = QRect(area.mapTo(top, QPoint()), area.viewport().size()) if area else top.rect()
        if area and screen not in NEVER_SCROLLED:
            place.moveTop(frame.top())
        if isinstance(widget, QLabel) and widget.wordWrap():
            whole = widget.heightForWidth(widget.width()) <= widget.height()
        else:
            least = widget.minimumSizeHint()
            whole = least.width() <= widget.width() and least.height() <= widget.height()
        if not (whole and frame.contains(place)):
            lost.append((widget.accessibleName() or widget.text(), place, frame))
    return lost


@pytest.mark.heavy
@pytest.mark.parametrize(
    ("movement", "effort", "text_size", "scale"),
    [
        ("Arm", "Arm twice", 200, 1),
        ("Wrist", "Wrist left", 200, 1),
        ("Wrist", "Wrist", 100, 2),  # the desktop's own 200%
    ],
)
def test_a_newcomer_plays_a_game_in_eight_clicks_with_nothing_off_the_screen_or_in_jargon(
    tmp_path, movement, effort, text_size, scale
):
    room = [side // scale for side in ROOM]
    with first_start(tmp_path, speed=4) as daemon, Desk() as desk:
        desk.app.preferences.change(text_size=text_size, cue_sounds=False)
        desk.window.resize(*room)
        for screen in itertools.chain(set_up(desk, movement), look_around(desk, effort)):
            lost = partial(out_of_sight, desk, screen, room)
            if screen == "cue":  # it will not stay to be waited for
                assert lost() == []
            desk.until(lambda lost=lost: not lost(), why=lost)
            assert schema_words(desk) == [], screen
            if screen == "games":
                assert desk.clicks <= 8
                assert "(simulated)" in desk.words()
                profile = load_profile(daemon.status.profile)
                assert (profile.name, profile.games) == (GAME, ("moon-hopper",))
                assert list(daemon.ask(m.GetFits()).current) == [movement.lower()]
            if screen == "again":  # the keyboard that a player types on by scanning
                (keyboard := Keyboard(desk.find("Player's name"))).open()
                desk.until(lambda lost=lost: not lost(), why=lost)
                keyboard.close()


def test_a_player_with_no_sensor_is_set_up_with_a_pad_and_a_helper(tmp_path):
    def is_legible(screen):
        lost = partial(out_of_sight, desk, screen, ROOM)
        desk.until(lambda: not lost(), why=lost)
        assert schema_words(desk) == [], screen

    table = controllers.Desk(tmp_path)
    own, helpers = table.plug("Small pad"), table.plug("Large pad")
    with first_start(tmp_path, inject=[table.inject]) as daemon, Desk() as desk:
        desk.app.preferences.change(text_size=200)
        desk.window.resize(*ROOM)
        desk.type("Player's name", "Jo")
        desk.click("No muscle sensor")
        desk.click("Next")
        desk.sees("First tick the player's controller")
        desk.click("A helper's: Large pad")
        desk.click("The player's: Small pad")
        desk.sees("Have the player work every stick")
        own.press("pad.left_x", "pad.a", "pad.start")
        desk.until(lambda: desk.find("Start button").isChecked())
        desk.click("Start button")  # it was an accident
        desk.click("Right trigger")
        is_legible("pressing")
        for name in ("Next", GAME, "First-person", "The helper takes Look"):
            desk.click(name)
        is_legible("helper")
        desk.click("The ticked ones")
        desk.sees("Step 5 of 5 for Jo: Try it | How to play")
        is_legible("try")
        desk.click("Finish")
        can = ["pad.left_stick", "pad.a", "pad.right_trigger"]
        assert daemon.ask(m.GetControllers()).can == can
        helpers.set({"pad.right_y": 1})
        desk.sees("Pressing: Pointer up")
        desk.find("Pause or resume")
        assert desk.status.state == "playing" and not desk.shows("Refresh the calibration (15 s)")
        desk.click("Calibration")
        desk.sees("a controller needs no calibration")
        assert "Good" not in desk.words() and not desk.shows("Calibrate this profile")
        desk.click("Players")
        desk.sees("Jo | Left stick, A button, Right trigger")

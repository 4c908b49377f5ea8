"""Keyboard, screen reader, large text and a single switch."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QComboBox,
    QLineEdit,
    QWidget,
)
from shiboken6 import isValid

from myopad.bindings.scanner import Speeds
from myopad.profiles.library import load_profile
from myopad.service.control import messages as m
from myopad_configurator.theme import DARK, LIGHT

CONTROLS = (QAbstractButton, QComboBox, QLineEdit, QAbstractSpinBox, QAbstractItemView)


def controls_of(window):
    return [
        widget
        for widget in window.findChildren(QWidget)
        if isinstance(widget, CONTROLS)
        and widget.isVisible()
        and widget.isEnabled()
        and not isinstance(widget.parent(), QAbstractSpinBox)
    ]


@pytest.mark.parametrize("size", [pytest.param(100, marks=pytest.mark.heavy), 200])
def test_every_page_is_named_reached_by_tab_and_fits_a_steam_deck(desk, size):
    desk.app.preferences.change(text_size=size)
    desk.window.resize(1280, 740)
    for name, page in desk.window.pages.items():
        desk.click(name)
        desk.settle(0.8)
        controls = controls_of(desk.window)
        assert [each for each in controls if not each.accessibleName()] == []
        reached = set()
        for _ in range(2 * len(controls)):
            desk.window.focusNextChild()
            reached.add(desk.window.focusWidget())
        assert reached >= set(controls), name
        assert desk.window.width() <= 1280 and desk.window.height() <= 800, name
        assert page.area.horizontalScrollBar().maximum() == 0, name


@pytest.mark.parametrize("colours", [LIGHT, DARK])
def test_text_has_enough_contrast(colours):
    def luminance(name):
        linear = [((c + 0.055) / 1.055) ** 2.4 for c in QColor(getattr(colours, name)).getRgbF()]
        return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2] + 0.05

    inks = ("text", "faint", "accent", "good", "fair", "poor")
    pairs = [(ink, paper) for ink in inks for paper in ("page", "card")]
    for ink, paper in [*pairs, ("on_accent", "accent"), ("on_accent", "fair")]:
        ratio = luminance(ink) / luminance(paper)
        assert max(ratio, 1 / ratio) >= 4.5, (ink, paper)


def without_the_clock(daemon, desk):
    """The tests move the highlight themselves, and pick at once."""
    daemon.ask(m.ChangeMenuOptions({"scan_seconds": 5, "late_seconds": 0}))
    desk.app.scanner.speed.ask()
    desk.until(lambda: desk.app.scanner.speed.now == Speeds(5, 0))


@pytest.fixture
def scanner(daemon, desk):
    without_the_clock(daemon, desk)
    desk.app.preferences.change(scanning=True)
    desk.until(lambda: desk.app.scanner.running)
    return desk.app.scanner


def wait_for(desk, name, press):
    """Wait for the highlight as a player would, though without the clock."""
    scanner = desk.app.scanner
    for _ in range(200):
        wanted = desk.find(name)
        scanner.advance()
        if scanner.marked is not wanted and scanner.marked.isAncestorOf(wanted):
            press()
        if scanner.marked is desk.shows(name):
            return
    raise AssertionError(f"the highlight never came to {name}")


def scan_to(desk, name, press):
    wait_for(desk, name, press)
    press()


def test_one_switch_reaches_buttons_lists_and_text(daemon, desk, scanner):
    def press():
        top = desk.qt.activePopupWidget() or desk.qt.activeModalWidget() or desk.window
        QTest.keyClick(top.windowHandle(), Qt.Key.Key_Space)
        desk.settle(0.05)

    scan_to(desk, "Settings", press)
    scan_to(desk, "Colours", press)
    scanner.advance()
    press()
    assert desk.app.preferences.now.theme == "light"
    for name in ("Players", "Rename…", "New name", "Clear", "b", "o", "Done", "Rename"):
        scan_to(desk, name, press)
    desk.until(lambda: daemon.status.player == "bo")


def test_one_switch_adds_a_game_and_remaps_it(desk, scanner):
    presses = []

    def press():
        presses.append(scanner.pick())
        desk.settle(0.05)

    desk.sees("How to play")
    for name in ("Add a game", "One button"):
        scan_to(desk, name, press)
    desk.sees("How to play One button")
    presses.clear()
    for name in ("Remap", "Change the control Space", "Enter"):
        scan_to(desk, name, press)
    desk.until(lambda: load_profile(desk.status.profile).bind[0].to == ("key.enter",))
    assert len(presses) <= 6
    assert load_profile(desk.status.profile).bind[0].label, "the action keeps its name"


def test_a_late_pick_is_for_the_control_before(daemon, desk, scanner):
    wait_for(desk, "Live view", scanner.pick)
    daemon.ask(m.ChangeMenuOptions({"late_seconds": 1}))
    scanner.speed.ask()
    desk.until(lambda: scanner.speed.now.late_seconds == 1)
    scanner.advance()
    assert scanner.marked is not desk.find("Live view")
    scanner.pick()
    desk.until(desk.window.pages["Live view"].isVisible)


def test_the_speed_is_set_once_for_the_player_and_an_earlier_releases_is_kept(daemon, desk):
    desk.app.preferences.change(scan_seconds=2.5)
    desk.app.scanner.speed.ask()
    desk.until(lambda: daemon.ask(m.GetSpeeds()).scan_seconds == 2.5)
    for name in ("Settings", "Scanning time: less"):
        desk.click(name)
    desk.app.scanner.speed.ask()
    desk.until(lambda: desk.app.scanner.speed.now.scan_seconds == pytest.approx(2.4))
    assert daemon.ask(m.GetGlance()).options.scan_seconds == pytest.approx(2.4)
    daemon.ask(m.ChangeSettings({"player": "Another"}))
    desk.until(lambda: desk.find("Scanning time").value() == 1)


def rebuild(desk, page, name):
    """As a page does unasked, when an answer comes late or the player or the profile changes."""
    old = desk.find(name)
    desk.window.pages[page].refresh()
    desk.until(lambda: not isValid(old))


def test_the_highlight_stays_on_a_tile_that_is_rebuilt_under_it(desk, scanner):
    desk.sees("In use")
    wait_for(desk, "Add a game", scanner.pick)
    scanner.wait()
    rebuild(desk, "Games", "Add a game")
    desk.until(lambda: desk.find("Add a game").property("picked"), 5)
    rebuild(desk, "Games", "Add a game")
    scanner.pick()
    desk.find("One button")


def test_the_highlight_comes_to_every_card_however_often_they_are_rebuilt(desk, scanner):
    desk.click("Settings")
    desk.find("Colours")
    unvisited = {control.accessibleName() for control in controls_of(desk.window)}
    for _ in range(20):
        rebuild(desk, "Settings", "Colours")
        desk.settle(0.02)
        scanner.advance()
        inside = filter(scanner.marked.isAncestorOf, controls_of(desk.window))
        unvisited -= {control.accessibleName() for control in inside}
    assert not unvisited


def test_what_was_typed_reaches_a_field_that_was_rebuilt_meanwhile(daemon, desk, scanner):
    desk.click("Settings")
    old = desk.find("Monitor address")
    for name in ("Monitor address", "Clear", "b"):
        scan_to(desk, name, scanner.pick)
    desk.window.pages["Settings"].refresh()
    desk.until(lambda: not isValid(old))
    scan_to(desk, "Done", scanner.pick)
    desk.until(lambda: daemon.ask(m.GetSettings()).monitor.address == "b", 5)

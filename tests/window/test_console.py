"""A carer chooses a console in the window, and the player sees its menu on this screen."""

from functools import partial

import pytest

from myopad.service.control import messages as m
from myopad.storage.settings import load_settings
from myopad_configurator.overlay.program import Overlay
from myopad_configurator.words import follow_output
from tests.support import faults
from tests.support.daemon import RunningDaemon
from tests.support.emulators.forwarder import Forwarder
from tests.support.window import Desk

pytestmark = pytest.mark.heavy


@pytest.fixture(autouse=True)
def _usual_names_afterwards():
    yield
    follow_output("")


def test_from_the_shopping_list_to_playing_and_back(player, tmp_path):
    pico = Forwarder(tmp_path / "pico", held={"A": 1})
    inject = [faults.print_by_default, partial(faults.serial_adapter, pico.path)]
    with RunningDaemon("--output", "", inject=inject) as daemon, Desk() as desk:
        desk.app.preferences.change(text_size=200)
        desk.click("Settings")
        desk.click("Play on a console")
        desk.sees("No USB-serial adapter was found")
        assert "Pico H" in desk.words() and desk.shows("Picture of the wiring")
        assert not desk.shows("Play on it")
        assert desk.qt.activeModalWidget().sheet.area.horizontalScrollBar().maximum() == 0
        desk.choose("Console", "xac")
        desk.sees("June 2024")
        desk.choose("Console", "switch")
        with pico:
            desk.click("Look again")
            desk.click("Play on it")
            desk.sees("Nintendo Switch cannot carry keyboard controls")
            pico.shows({})
            daemon.ask(m.SettleTrial(True))
            assert load_settings().output == f"switch:{pico.path}"

            text = 'inputs.arm.decoder = "switch"\nbind = [{when = "arm", to = ["pad.a", "pad.b"]}]'
            daemon.ask(m.SaveProfile("both", f"format = 1\n{text}"))
            daemon.ask(m.UseProfile("both"))
            desk.click("Games")
            desk.sees("B button + A button")

            overlay = Overlay()
            try:
                daemon.ask(m.WorkMenu("open"))
                daemon.ask(m.WorkMenu("pick", "Game keys"))
                desk.until(lambda: "Plus button" in [row.text for row in overlay.panel.rows])
                assert overlay.panel.isVisible()
            finally:
                overlay._attendant.close()
                overlay.panel.deleteLater()
        desk.click("Settings")
        desk.sees("There is no serial port")
        desk.click("Play on this computer")
        desk.click("Games")
        desk.sees("A button + B button")

"""Keys on a real X server, with keyboards that are not American."""

import os
import subprocess

from tests.support.shared import program, script
from tests.support.xvfb import xvfb


def test_a_key_is_taken_at_once_by_its_place_and_named_by_what_is_printed_on_it():
    program("xdotool")
    with xvfb() as display:
        env = os.environ | {"DISPLAY": display, "QT_QPA_PLATFORM": "xcb", "PYTHONUTF8": "1"}

        def picked(layout, *presses):
            subprocess.run([program("setxkbmap"), layout], env=env, check=True)
            command = [*script("pick_keys"), *presses]
            return subprocess.check_output(
                command, env=env, encoding="utf-8", timeout=100
            ).splitlines()

        assert picked("fr", "z", "Tab", "Escape", "Shift_L", "34") == [
            "key.w Z key",
            "key.tab Tab",
            "key.esc Esc",
            "key.left_shift Left Shift",
            "key.left_bracket ^ key",
        ]
        assert picked("ru", "25") == ["key.w Ц key"]

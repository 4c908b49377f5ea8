"""The part of the suite that runs on Windows. The rest needs POSIX, or is slow arithmetic."""

from pathlib import Path

TESTS = Path(__file__).parents[1]
PORTABLE = """
    windows/native/*.py
    bindings/test_modes.py bindings/test_gestures.py
    calibration/test_store.py
    cli/test_commands.py
    conditioning/test_conditioning.py
    controllers/test_joysticks.py
    install/test_doctor.py install/test_report.py
    menu/test_machine.py
    outputs/test_output.py outputs/test_print.py
    players/test_backup.py
    profiles/test_profiles.py
    recordings/test_libraries.py recordings/test_odd_tables.py recordings/test_reading.py
    sensors/test_brainflow.py sensors/test_choosing.py sensors/test_notifications.py
    sensors/test_protocols.py sensors/test_search.py sensors/test_text_lines.py
    service/test_supervisor.py
    window/test_words.py
    test_interface.py test_names.py
"""


def is_portable(path):
    """Whether it is such a module, or a folder with one."""
    modules = (module for pattern in PORTABLE.split() for module in TESTS.glob(pattern))
    return any(module.is_relative_to(path) for module in modules)

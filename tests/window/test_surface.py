"""The tray app reaches the daemon's code through a few modules, and the overlay through fewer."""

import ast

from tests.support.shared import ROOT, modules_loaded_by

DAEMON = ROOT / "daemon"
TOPICS = {
    f"myopad.api.tray.{topic}" for topic in ("computer", "files", "profiles", "scanning", "signals")
}
SURFACE = TOPICS | {
    "myopad.errors",
    "myopad.profiles.schema",
    "myopad.profiles.words",
    "myopad.service.control.client",
    "myopad.service.control.messages",
    "myopad.system.launch",
}


def imports(path):
    """Each thing that a file takes from the daemon: its dotted name, and its name there."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            within = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            for each in node.names:
                if (whole := within + each.name).partition(".")[0] == "myopad":
                    yield whole, each.asname or each.name


USED = {whole for path in (ROOT / "configurator").rglob("*.py") for whole, _ in imports(path)}


def test_the_tray_app_imports_only_its_surface():
    assert USED and not {name for name in USED if not {name, name.rpartition(".")[0]} & SURFACE}


def test_the_surface_offers_nothing_that_the_tray_app_does_not_use():
    offered = {
        f"{topic}.{name}"
        for topic in TOPICS
        for _, name in imports(DAEMON.joinpath(*topic.split(".")).with_suffix(".py"))
    }
    assert offered == {name for name in USED if name.startswith("myopad.api.")}


def test_the_overlay_loads_nothing_that_only_the_window_or_the_engine_needs():
    loaded = modules_loaded_by("myopad_configurator.overlay.program")
    heavy = ("api", "calibration", "conditioning", "decoders", "engine", "install", "menu")
    assert not {f"myopad.{part}" for part in heavy} & loaded

"""`myopad tray`: the only place where this package reaches for Qt."""

import argparse
import ctypes
import os
import sys

from myopad.cli.main import Parser
from myopad.errors import UserError
from myopad.service.desktop.nap import never_napping
from myopad.system.launch import has_screen

MB_ICONERROR = 0x10


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--hidden", action="store_true", help="show only the tray icon, once set up"
    )
    parser.add_argument(
        "--watch",
        metavar="HOST[:PORT]",
        help="watch another computer's monitor; it asks for the token",
    )


def run(args: argparse.Namespace) -> None:
    try:
        from myopad_configurator.app import main
    except ModuleNotFoundError:
        raise UserError(
            "The tray app is not installed; add it with `pip install PySide6-Essentials pyqtgraph` "
            "(the extra myopad[tray]), or `pipx inject myopad PySide6-Essentials pyqtgraph`."
        ) from None
    except ImportError as error:
        raise UserError(
            f"Qt could not load ({error}); install that system library, as docs/installer.md lists."
        ) from None
    if not (has_screen() or os.environ.get("QT_QPA_PLATFORM")):
        raise UserError("There is no screen to open a window on; run this from the desktop.")
    if sys.platform == "win32":  # or the taskbar would take it for Python
        ctypes.windll.shell32.SetCurrentProcessExplicitAppUserModelID("myopad")
    with never_napping():
        main(args.hidden, args.watch)


def without_console() -> None:
    """The program `myopad-tray`. On Windows it has no stream to complain on, so it shows a box."""
    parser = Parser(prog="myopad-tray")
    configure(parser)
    try:
        run(parser.parse_args())
    except UserError as error:
        if sys.platform == "win32":
            ctypes.windll.user32.MessageBoxW(None, str(error), "myopad", MB_ICONERROR)
        sys.exit(str(error))

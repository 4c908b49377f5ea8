"""The steps that the installer, the service plan and the logon task run as programs."""

import sys
from pathlib import Path

from myopad.errors import UserError
from myopad.system.launch import start_apart, windowless

assert sys.platform == "win32"

from myopad.win32 import elevation, search_path, stopping  # noqa: E402


def main(arguments: list[str]) -> None:
    match arguments:
        case ["start"]:
            start_apart(windowless("myopad.service.supervisor"))
            elevation.resume()
        case ["stop", folder]:
            stopping.stop_everything_in(Path(folder))
        case ["join-path" | "leave-path" as step, folder]:
            search_path.set_listed(Path(folder), step == "join-path")
        case ["take-over"]:
            elevation.take_over()
        case ["take-over-always"]:
            elevation.remember()
            elevation.take_over()
        case ["forget-elevation"]:
            elevation.forget()
        case _:
            raise UserError("These steps are internal; see `myopad service --help`.")


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except UserError as error:
        sys.exit(str(error))

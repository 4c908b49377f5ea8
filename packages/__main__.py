"""Each system is a package here, whose `build(Build)` returns the files that it wrote."""

import argparse
import importlib
import sys
import tempfile
from pathlib import Path

from myopad.errors import UserError
from packages import locks
from packages.build import ROOT, Build, checked_size, sha256

SYSTEMS = {"linux": ("windows", "linux")}.get(sys.platform, ("windows",))


def main() -> None:
    parser = argparse.ArgumentParser(prog="tasks.py package", description="Build the packages.")
    parser.add_argument("--only", choices=SYSTEMS, help="build for one system")
    parser.add_argument("--out", type=Path, default=ROOT / "dist", help="the folder to write to")
    parser.add_argument(
        "--python", type=Path, metavar="ZIP", help="a local copy of python.org's embeddable package"
    )
    parser.add_argument(
        "--test-build",
        action="store_true",
        help="never ask python.org: take a third party's copy, and mark the installer as a test",
    )
    parser.add_argument(
        "--renew-locks",
        action="store_true",
        help="build nothing, and lock the newest libraries that pyproject.toml allows",
    )
    args = parser.parse_args()
    systems = [args.only] if args.only else list(SYSTEMS)
    if args.renew_locks:
        sys.exit(renew_locks(systems))
    args.out.mkdir(parents=True, exist_ok=True)
    failures = []
    for system in systems:
        print(f"Building for {system}.", flush=True)
        try:
            with tempfile.TemporaryDirectory(prefix="myopad-") as work:
                build = Build(Path(work), args.out.resolve(), args.test_build, args.python)
                for package in importlib.import_module(f"packages.{system}").build(build):
                    print(f"{package}: {checked_size(package):.0f} MB, SHA-256 {sha256(package)}")
        except UserError as error:
            failures.append(str(error))
    sys.exit("\n".join(failures) or 0)


def renew_locks(systems: list[str]) -> str | None:
    """Returns what went wrong."""
    try:
        locks.renew_build_tools()
        for system in systems:
            importlib.import_module(f"packages.{system}").renew_locks()
    except UserError as error:
        return str(error)
    print(f"Renewed {locks.FOLDER}; run the heavy tests before you commit it.")
    return None


if __name__ == "__main__":
    main()

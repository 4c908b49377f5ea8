"""What is kept beside a stored file: its last good copy, earlier versions, and damaged ones."""

import contextlib
import glob
import hashlib
import logging
from datetime import UTC, datetime
from pathlib import Path

from myopad.storage.files import is_ours, save
from myopad.storage.text import unreadable
from myopad.system import paths

log = logging.getLogger(__name__)

LAST_GOOD = "last-good"
LATEST_KEPT, DAYS_KEPT = 50, 50


def stamp() -> str:
    """Now, in a form that sorts by time and suits a file name."""
    return datetime.now(UTC).strftime("%Y%m%dT%H%M%S.%fZ")


def last_good(path: Path) -> Path:
    """In the file's own folder, so that the two move together."""
    return path.parent / LAST_GOOD / path.name if is_ours(path) else last_good_by_path(path)


def last_good_by_path(path: Path) -> Path:
    """For a file outside the data folder. The first two releases kept every copy so."""
    place = hashlib.sha256(bytes(path.resolve())).hexdigest()[:12]
    return paths.home() / LAST_GOOD / f"{place}-{path.name[-50:]}"


def versions(path: Path) -> list[Path]:
    """The newest first."""
    return sorted(_history(path).glob(f"[!.]*{path.suffix}"), reverse=True)


def keep_version(path: Path, content: bytes, private: bool, key: str = "") -> None:
    kept = versions(path)
    if not key:
        if kept and _holds(kept[0], content):
            return
        key = stamp()
        if kept and key <= kept[0].stem:  # the clock is coarse, or has been put back
            key = _following(kept[0].stem)
    save(_history(path) / f"{key}{path.suffix}", content, private)
    with contextlib.suppress(OSError):
        for old in _surplus(versions(path)):
            old.unlink()


def keep_broken(path: Path) -> None:
    """Copy an unreadable file aside before it is replaced: someone may yet mend it."""
    try:
        content = path.read_bytes()
    except OSError as error:
        raise unreadable(path, error) from None
    if content and not any(_holds(each, content) for each in _broken(path)):
        save(aside := path.with_name(f"{path.name}.broken-{stamp()}"), content, private=True)
        log.warning("%s could not be read, so it is kept as %s.", path, aside.name)


def _surplus(kept: list[Path]) -> set[Path]:
    """Each day's first stays too, so that a run of small edits cannot push out yesterday."""
    first_of_each_day = list({each.name[:8]: each for each in kept}.values())
    return set(kept[LATEST_KEPT:]) - set(first_of_each_day[:DAYS_KEPT])


def _broken(path: Path) -> list[Path]:
    return list(path.parent.glob(f"{glob.escape(path.name)}.broken-*"))


def _holds(path: Path, content: bytes) -> bool:
    try:
        return path.read_bytes() == content
    except OSError:
        return False


def _history(path: Path) -> Path:
    return path.with_name(f"{path.name}.history")


def _following(key: str) -> str:
    first, _, count = key.partition("~")
    return f"{first}~{int(count if count.isdecimal() else 0) + 1:06}"

"""One text with the licence of everything that a package bundles."""

import re
from collections.abc import Mapping
from importlib import metadata, resources
from pathlib import Path

from myopad.errors import UserError
from packages.wheels import source_of

LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)
QT = """\
Qt and Qt for Python are used under the GNU Lesser General Public License, version 3, below.
They are unchanged, and are separate files that you may replace with your own builds.
Their source is at https://download.qt.io/official_releases/, and the notices of the code
that they include are at https://doc.qt.io/qt-6/licenses-used-in-qt.html.
"""
SDL2 = """\
Of this package's libraries only SDL2 is included, by Sam Lantinga and others, from
https://www.libsdl.org/. It is under the zlib licence, next below. The package's own files are under
the licence after that, with their source at https://github.com/a-hurst/pysdl2-dll.
"""


def gather(site: Path, others: Mapping[str, str]) -> str:
    """`others` has a title and a text for what is not in `site`, such as the interpreter."""
    texts = dict(others)
    for library in sorted(metadata.distributions(path=[str(site)]), key=lambda d: d.name.lower()):
        texts[f"{library.name} {library.version}"] = text_of(library)
    rule = "=" * 79
    return "\n".join(f"{rule}\n{name}\n{rule}\n\n{text.strip()}\n" for name, text in texts.items())


def text_of(library: metadata.Distribution) -> str:
    if library.name.lower().startswith("pyside6"):  # its wheel has only the commercial terms
        gnu = [resources.files("spdx") / f"data/{name}-3.0.txt" for name in ("LGPL", "GPL")]
        return "\n".join([QT, *(path.read_text(encoding="utf-8") for path in gnu)])
    if library.name == "shiboken6":
        return "This is a part of Qt for Python; see PySide6."
    listed = [path for path in library.files or () if LICENCE_FILE.search(path.as_posix())]
    if library.name != "soundfile":  # which keeps those of libsndfile and its codecs elsewhere
        listed = [path for path in listed if path.parts[0].endswith(".dist-info")]
    files = [Path(path.locate()) for path in listed if Path(path.locate()).exists()]
    if not files and library.name != "myopad":
        source = source_of(library.name, library.version)
        files = [path for path in source.iterdir() if LICENCE_FILE.match(path.name)]
        if not files:
            raise UserError(f"{library.name} comes with no licence text, so it cannot be bundled.")
    texts = [path.read_text(encoding="utf-8", errors="replace") for path in files]
    if library.name == "pysdl2-dll":  # its wheel names SDL's licence, but has no text of it
        texts[:0] = [SDL2, (resources.files("spdx") / "data/Zlib.txt").read_text(encoding="utf-8")]
    return "\n".join(texts) or "MIT"

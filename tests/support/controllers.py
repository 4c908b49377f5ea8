"""Stand-in controllers for a test's daemon: each is a named pipe in a folder.

    desk = Desk(tmp_path)
    with RunningDaemon(inject=[desk.inject]) as daemon:
        pad = desk.plug("Pad")
        daemon.ask(m.UseController(pad.id, "player"))
        pad.set({"pad.a": 1})

tests/kernel/guest has the same through a real kernel.
"""

import json
import os
import threading
from functools import partial
from pathlib import Path

from myopad.controllers import base
from myopad.controllers.base import Found, Kind


class Desk:
    def __init__(self, folder):
        self.folder = Path(folder) / "controllers"
        self.folder.mkdir(exist_ok=True)
        self.inject = partial(_use, self.folder)

    def plug(self, name="Pad", kind=Kind.PAD, place="1"):
        return StandIn(self.folder / f"{name}@{kind}@{place}.pipe")


class StandIn:
    def __init__(self, path):
        self.path, self.id = path, str(path)
        os.mkfifo(new := path.with_suffix(".new"))
        self._pipe = os.open(new, os.O_RDWR)
        new.rename(path)

    def set(self, changes):
        os.write(self._pipe, json.dumps(changes).encode() + b"\n")

    def press(self, *controls):
        for control in controls:
            self.set({control: 1})
            self.set({control: 0})

    def unplug(self):
        self.path.unlink()
        os.close(self._pipe)

    @property
    def hidden(self):
        return self.path.with_suffix(".hidden").exists()

    @property
    def rumble(self):
        path = self.path.with_suffix(".rumble")
        return path.exists() and path.read_text()


def hide_though_printing():
    """The daemon hides a controller only behind a real pad of its own, which a test lacks."""
    from myopad.service.play import Play

    Play._stands_in_for = lambda *_: True


def _use(folder):
    base.system = partial(_System, folder)


class _System:
    def __init__(self, folder):
        self._folder = folder

    def find(self):
        named = ((path, *path.stem.split("@")) for path in sorted(self._folder.glob("*.pipe")))
        return [Found(name, at, str(path), name, Kind(kind)) for path, name, kind, at in named]

    def open(self, found, changed, lost):
        return _Opened(Path(found.path), changed, lost)


class _Opened:
    def __init__(self, path, changed, lost):
        self._path, self._pipe = path, os.open(path, os.O_RDONLY | os.O_NONBLOCK)
        self._stop, self._stopping = os.pipe()
        self._reader = threading.Thread(target=self._read, args=(changed, lost), daemon=True)
        self._reader.start()

    def _read(self, changed, lost):
        import select

        while self._stop not in select.select([self._pipe, self._stop], [], [])[0]:
            if not (lines := os.read(self._pipe, 1 << 20)):
                return lost()
            for line in lines.splitlines():
                changed(json.loads(line))
        return None

    @property
    def hidden(self):
        return self._path.with_suffix(".hidden").exists()

    def hide(self, hidden):
        mark = self._path.with_suffix(".hidden")
        mark.touch() if hidden else mark.unlink(missing_ok=True)

    def rumble(self, strong, weak):
        self._path.with_suffix(".rumble").write_text(f"{strong:g} {weak:g}")

    def close(self):
        self.hide(False)
        os.write(self._stopping, b".")
        self._reader.join()
        for each in (self._pipe, self._stop, self._stopping):
            os.close(each)

"""The packages' locks agree with pyproject.toml, and are kept to."""

import re
import tomllib
import zipfile

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from myopad.errors import UserError
from packages import locks, wheels, windows
from packages.build import PROJECT, ROOT, sha256
from tests.support.shared import module

RENEW = "run `python3 tasks.py package --renew-locks`"
PYPROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
GROUPS = PYPROJECT["dependency-groups"]


def assert_agrees(lock, wanted, **system):
    asked_for = [line for line in locks.read(lock) if "myopad (pyproject.toml" in line]
    pinned = dict(line.split()[0].split("==") for line in asked_for)
    needs = [r for r in map(Requirement, wanted) if not r.marker or r.marker.evaluate(system)]
    assert pinned.keys() == {canonicalize_name(each.name) for each in needs}, RENEW
    assert [r for r in needs if pinned[canonicalize_name(r.name)] not in r.specifier] == [], RENEW


@pytest.mark.parametrize("platform", ["linux", "win32"])
def test_a_lock_has_just_what_pyproject_asks_for(platform):
    if platform == "linux":
        module("rattler")
    target = (module("packages.linux.tree") if platform == "linux" else windows).TARGET
    wanted = [
        *PROJECT["dependencies"],
        *(each for name in locks.EXTRAS for each in PROJECT["optional-dependencies"][name]),
        *(each for name in target.groups for each in GROUPS[name]),
    ]
    assert_agrees(target.lock, wanted, sys_platform=platform, python_version=target.python)


def test_the_build_tools_and_the_interpreter_are_locked_too():
    assert_agrees(locks.BUILD_TOOLS, GROUPS["build-tools"] + PYPROJECT["build-system"]["requires"])
    module("rattler")
    interpreter = module("packages.linux.interpreter")
    pinned = dict(line.split()[:2] for line in locks.read(locks.LINUX_PYTHON))
    assert pinned["python"].startswith(f"=={interpreter.VERSION}."), RENEW
    assert pinned.keys() >= set(interpreter.FOR_QT), RENEW


@pytest.mark.parametrize("lock", sorted(locks.FOLDER.iterdir()), ids=lambda path: path.name)
def test_each_entry_has_a_version_and_a_hash_and_names_no_place(lock):
    for line in locks.read(lock):
        assert re.match(r"[\w-]+ ?==\S+ .*sha256[:=][0-9a-f]{64}", line)
        assert not re.search(r"[/\\]", line)


def test_a_library_that_is_not_the_one_locked_stops_the_build(tmp_path, monkeypatch):
    monkeypatch.setattr(locks, "FOLDER", tmp_path)
    monkeypatch.setenv("UV_OFFLINE", "true")
    with zipfile.ZipFile(wheel := tmp_path / "made_up-1-py3-none-any.whl", "w") as packed:
        packed.writestr("made_up-1.dist-info/METADATA", "Name: made-up\nVersion: 1\n")
    pin = f"--no-index\n--find-links {tmp_path.as_uri()}\nmade-up==1 --hash=sha256:{sha256(wheel)}"
    locks.write(windows.TARGET.lock, pin)
    with zipfile.ZipFile(wheel, "a") as packed:
        packed.writestr("made_up.py", "")
    with pytest.raises(UserError, match="Hash mismatch"):
        wheels.install_myopad(tmp_path / "site", windows.TARGET)

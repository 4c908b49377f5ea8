"""The Debian package: the tree in /usr/lib, and the unit, rule and entries for every user."""

import gzip
import hashlib
import shutil
from email.utils import formatdate
from pathlib import Path

from myopad.cli.main import COMMANDS
from myopad.install import linux
from packages import icon
from packages.build import PROJECT, ROOT, Build, remove, run, tool
from packages.linux.interpreter import GLIBC
from packages.linux.tree import FILES, LICENCES, SITE, add_script, put

MAINTAINER = "the myopad authors <myopad@example.org>"
FROM_DEBIAN = ("lib/libz.*", "lib/libbz2.*", f"{SITE}/_soundfile_data")  # its own will do


def pack(build: Build, bundle: Path) -> Path:
    root = build.work / "deb"
    home = root / linux.PACKAGED.relative_to("/")
    shutil.copytree(bundle, home)
    remove(*(path for pattern in FROM_DEBIAN for path in home.glob(pattern)))
    put(root / "usr/share/lintian/overrides/myopad", (FILES / "lintian-overrides").read_text())
    add_script("players", home / "players")
    (root / "usr/bin").mkdir()
    (root / "usr/bin/myopad").symlink_to("../lib/myopad/bin/myopad")
    _add_desktop_files(root)
    _add_documents(root, build.version, (home / LICENCES).read_text("utf-8"))
    (home / LICENCES).unlink()
    _add_control(root, build.version)
    for folder in (root, *filter(Path.is_dir, root.rglob("*"))):
        folder.chmod(0o755)
    path = build.out / f"myopad_{build.version}_amd64.deb"
    packing = ("-Zgzip", "-z1") if build.test else ("-Zxz",)
    run(tool("dpkg-deb", "install dpkg"), "--root-owner-group", *packing, "--build", root, path)
    return path


def _add_desktop_files(root: Path) -> None:
    unit = linux.user_unit(["/usr/bin/myopad"], conditions=linux.USER_CONDITIONS)
    put(root / linux.PACKAGED_UNIT.relative_to("/"), unit)
    for path, command in (
        (root / "etc/xdg" / linux.AUTOSTART, "myopad tray --hidden"),
        (root / "usr/share" / linux.LAUNCHER, "myopad tray"),
    ):
        put(path, linux.DESKTOP_ENTRY.format(command=command, icon="myopad"))
    for folder, name in (("udev/rules.d", "70-myopad.rules"), ("modules-load.d", "myopad.conf")):
        put(root / "usr/lib" / folder / name, (ROOT / "udev" / name).read_text())
    picture = root / "usr/share/icons/hicolor/256x256/apps/myopad.png"
    icon.save_png(picture)
    picture.chmod(0o644)


def _add_documents(root: Path, version: str, licences: str) -> None:
    docs = root / "usr/share/doc/myopad"
    bundled = "The package also holds Python, Qt and other libraries: see LICENCES.txt.gz.\n"
    put(docs / "copyright", f"{(ROOT / 'LICENSE').read_text()}\n{bundled}")
    put(docs / f"{LICENCES}.gz", _zipped(licences))
    change = f"myopad ({version}) stable; urgency=medium\n\n  * Release {version}.\n\n"
    put(docs / "changelog.gz", _zipped(f"{change} -- {MAINTAINER}  {formatdate(localtime=True)}\n"))
    manual = f".TH MYOPAD 1\n.SH NAME\nmyopad \\- {PROJECT['description']}\n.SH COMMANDS\n"
    manual += "".join(f".TP\n.B myopad {name}\n{job}\n" for name, job in COMMANDS.items())
    put(root / "usr/share/man/man1/myopad.1.gz", _zipped(manual))


def _add_control(root: Path, version: str) -> None:
    files = sorted(path for path in root.rglob("*") if path.is_file() and not path.is_symlink())
    sums = (f"{hashlib.md5(f.read_bytes()).hexdigest()}  {f.relative_to(root)}\n" for f in files)
    put(root / "DEBIAN/md5sums", "".join(sums))
    kilobytes = sum(path.stat().st_size for path in files) // 1024
    fields = {"version": version, "maintainer": MAINTAINER, "size": kilobytes, "glibc": GLIBC}
    control = (FILES / "control").read_text().format(**fields)
    put(root / "DEBIAN/control", control.replace(",\n ", ", "))
    put(root / "DEBIAN/conffiles", f"/etc/xdg/{linux.AUTOSTART}\n")
    for name in ("postinst", "prerm", "postrm"):
        add_script(name, root / "DEBIAN" / name)


def _zipped(text: str) -> bytes:
    return gzip.compress(text.encode(), mtime=0)

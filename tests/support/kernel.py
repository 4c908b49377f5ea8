"""The kernel rig: runs tests inside this machine's Debian kernel, emulated by QEMU.

The guest sees the host's files through a throwaway overlay, so it may change anything. Only the
exchange folder is really written. It has no network.
"""

import compileall
import contextlib
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

from tests.support.shared import ROOT, program, require

EXCHANGE = "MYOPAD_GUEST_EXCHANGE"  # set only in the guest, to the folder shared with the host
RESULTS = "results.jsonl"
LIMIT_S = 3600
TICK_S = 0.025  # of an emulated sensor, since each waking costs the guest milliseconds
BOOT_MODULES = ("virtio_pci", "9pnet_virtio", "9p", "overlay")
NEVER_IN_THE_GUEST = re.compile(r"-packages/(.*/tests|mypyc?|pip|scipy|pyqtgraph|setuptools)/")

INIT = """#!/busybox sh
set -e
for module in /*.ko; do /busybox insmod $module; done
/busybox mkdir /host /changes /guest
/busybox mount -t 9p -o ro,trans=virtio,version=9p2000.L,cache=loose,msize=512000 host /host
/busybox mount -t tmpfs changes /changes
/busybox mkdir /changes/upper /changes/work
layers=lowerdir=/host,upperdir=/changes/upper,workdir=/changes/work
/busybox mount -t overlay -o $layers root /guest
/busybox cp /job /guest/myopad-job
exec /busybox switch_root /guest /bin/sh /myopad-job
"""

MOUNTS = """set -e
export PATH=/usr/sbin:/usr/bin:/sbin:/bin
trap 'busybox poweroff -f' EXIT
mount -t proc proc /proc
mount -t sysfs sys /sys
mount -t devtmpfs dev /dev
mkdir -p /dev/pts /dev/shm
mount -t devpts pts /dev/pts
mount -t tmpfs -o mode=755 run /run
mkdir -m 700 /run/runtime /run/exchange /run/scratch
chmod 1777 /run/scratch
mount -t 9p -o trans=virtio,version=9p2000.L,msize=512000 exchange /run/exchange
"""

TESTS = """cd {root}
export HOME=/run/scratch TMPDIR=/run/scratch MYOPAD_HOME=/run/scratch/home LANG=C.UTF-8
export XDG_RUNTIME_DIR=/run/runtime {exchange}=/run/exchange CI={ci}
export PYTEST_DISABLE_PLUGIN_AUTOLOAD=1 OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1
{pytest} </dev/null >/run/exchange/pytest.log 2>&1
"""

BARE = """busybox ip link set lo up
modprobe -a evdev uinput hci_vhci
/lib/systemd/systemd-udevd --daemon
{tests}"""

# The host's own services and mounts are taken out of the overlay, to leave a system as new.
SYSTEMD = """rm -rf /etc/systemd/system /etc/systemd/user
rm -f /etc/fstab /usr/sbin/policy-rc.d /.dockerenv
mkdir /etc/systemd/system
mount -t tmpfs none /usr/lib/systemd/system-generators
echo 0123456789abcdef0123456789abcdef >/etc/machine-id
for unit in tmpfiles-setup tmpfiles-clean udev-trigger binfmt random-seed sysusers update-utmp; do
    ln -s /dev/null /etc/systemd/system/systemd-$unit.service
done
mkdir -p /run/systemd/journald.conf.d
printf '[Journal]\\nForwardToConsole=yes\\n' >/run/systemd/journald.conf.d/console.conf
for manager in system user; do
    printf '[Manager]\\nDefaultTimeoutStartSec=900\\n' >/etc/systemd/$manager.conf
done
cat >/run/tests <<'END'
{tests}END
cat >/etc/systemd/system/tests.service <<END
[Unit]
Wants=dbus.service systemd-logind.service
After=dbus.service systemd-logind.service
[Service]
ExecStart=/bin/sh /run/tests
ExecStopPost=/bin/busybox poweroff -f
END
modprobe evdev
exec /lib/systemd/systemd --unit=tests.service
"""


def installed_kernel():
    """The image and version of a kernel in /boot that has its modules."""
    for image in sorted(Path("/boot").glob("vmlinuz-*-amd64"), reverse=True):
        version = image.name.removeprefix("vmlinuz-")
        if "cloud" not in version and Path(f"/lib/modules/{version}/modules.dep").exists():
            return image, version
    return None


def require_rig():
    require(sys.platform == "linux" and os.uname().machine == "x86_64", "needs Linux on x86-64")
    for name in ("qemu-system-x86_64", "busybox", "cpio", "modprobe", "udevadm"):
        program(name)
    require(installed_kernel(), "needs Debian's kernel (the package linux-image-amd64)")


@contextlib.contextmanager
def only_guest(name):
    """Other workers that want the same guest wait for its results."""
    import fcntl

    with (Path(tempfile.gettempdir()) / f"myopad-{name}-{os.getuid()}.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def boot(tests, exchange, systemd=False):
    """Run the tests, given by node id, in one boot. Their results land in `exchange`."""
    image, version = installed_kernel()
    _compile_for_the_guest()
    pytest = [sys.executable, "-m", "pytest", "-v", "--durations=0", "-p", "pytest_timeout"]
    pytest += ["-p", "no:cacheprovider", "--confcutdir=tests/kernel", "--tb=short", *tests]
    script = TESTS.format(
        root=shlex.quote(str(ROOT)),
        exchange=EXCHANGE,
        ci=shlex.quote(os.environ.get("CI", "")),
        pytest=shlex.join(pytest),
    )
    job = MOUNTS + (SYSTEMD if systemd else BARE).format(tests=script)
    _pack_initramfs(exchange / "initramfs", version, job)
    shared_folder = str(exchange).replace(",", ",,")
    command = [
        *(program("qemu-system-x86_64"), "-accel", "tcg", "-cpu", "Nehalem", "-smp", "2"),
        *("-m", "3G", "-nodefaults", "-no-reboot", "-display", "none", "-serial", "stdio"),
        *("-kernel", image, "-initrd", exchange / "initramfs"),
        *("-append", "console=ttyS0 quiet panic=-1 mitigations=off cryptomgr.notests"),
        *("-virtfs", "local,path=/,mount_tag=host,security_model=none,readonly=on,multidevs=remap"),
        *("-virtfs", f"local,path={shared_folder},mount_tag=exchange,security_model=none"),
    ]
    with (
        (exchange / "console.log").open("w") as console,
        contextlib.suppress(subprocess.TimeoutExpired),  # unfinished tests fail, with the logs
    ):
        subprocess.run(
            command, stdin=subprocess.DEVNULL, stdout=console, stderr=console, timeout=LIMIT_S
        )


def _compile_for_the_guest():
    """Compiling is slow there, and what it writes is thrown away."""
    for folder in (ROOT / "daemon", ROOT / "tests", sysconfig.get_path("purelib")):
        compileall.compile_dir(folder, quiet=2, rx=NEVER_IN_THE_GUEST)


def _pack_initramfs(archive, version, job):
    needs = subprocess.check_output(
        [program("modprobe"), "-S", version, "--show-depends", "-a", *BOOT_MODULES], text=True
    )
    modules = [line.split()[1] for line in needs.splitlines() if line.startswith("insmod")]
    with tempfile.TemporaryDirectory() as name, archive.open("wb") as packed:
        folder = Path(name)
        for order, module in enumerate(dict.fromkeys(modules)):
            shutil.copy(module, folder / f"{order:02}.ko")
        shutil.copy(program("busybox"), folder / "busybox")
        (folder / "job").write_text(job)
        (folder / "init").write_text(INIT)
        (folder / "init").chmod(0o755)
        names = "\n".join(path.name for path in folder.iterdir()).encode()
        cpio = [program("cpio"), "--quiet", "-o", "-H", "newc"]
        subprocess.run(cpio, input=names, stdout=packed, cwd=folder, check=True)


def record(exchange, test, when, outcome, text):
    with (exchange / RESULTS).open("a") as results:
        print(
            json.dumps({"test": test, "when": when, "outcome": outcome, "text": text}), file=results
        )


def reports_of(test, exchange):
    """What the guest reported of one test: its set-up, call and tear-down."""
    path = exchange / RESULTS
    lines = path.read_text().splitlines() if path.exists() else []
    return [report for report in map(json.loads, lines) if report["test"] == test]


def logs_of(exchange):
    paths = (exchange / "console.log", exchange / "pytest.log")
    return "\n".join(path.read_text(errors="replace")[-4000:] for path in paths if path.exists())

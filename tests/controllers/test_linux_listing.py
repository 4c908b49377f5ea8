"""Which of the kernel's input devices are controllers, and allowing one."""

import os
import sys
from argparse import Namespace

import pytest

from myopad.cli import service
from myopad.controllers import linux
from myopad.controllers.base import Kind
from myopad.controllers.linux import listing, node
from myopad.errors import UserError
from myopad.install import devices
from myopad.install.remedies import remedies

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Linux's own")
TYPING, GAMEPAD = range(1, 89), (0x130, 0x131, 0x13B)


def entry(name="Thing", ids="0003 1234 00ab", phys="usb-1/input0", node=4, **bits):
    def words(codes):
        mask = sum(1 << code for code in codes)
        return " ".join(f"{mask >> at & 2**64 - 1:x}" for at in range(max(codes) & ~63, -1, -64))

    lines = ["I: Bus={} Vendor={} Product={} Version=0110".format(*ids.split())]
    lines += [f'N: Name="{name}"', f"P: Phys={phys}", "U: Uniq=", f"H: Handlers=js0 event{node} "]
    return "\n".join([*lines, *(f"B: {kind}={words(codes)}" for kind, codes in bits.items()), "\n"])


@pytest.fixture
def plug(tmp_path, monkeypatch):
    monkeypatch.setattr(listing, "DEVICES", tmp_path / "devices")

    def plug(*entries):
        listing.DEVICES.write_text("".join(entries))
        return linux.find()

    return plug


def test_only_controllers_are_listed(plug):
    pad = {"KEY": GAMEPAD, "ABS": (0, 1)}
    found = plug(
        entry("pad", **pad),
        entry("pad with keys", KEY=(*TYPING, *GAMEPAD), ABS=(0, 1)),
        entry("flight stick", KEY=(0x120,), ABS=(0, 1, 6)),
        entry("bare stick", ABS=(0, 1)),
        entry("box", KEY=(0x100, 0x101)),
        entry('a "two=key" box', KEY=(28, 57)),
        entry("ours", phys="myopad/pad", **pad),
        entry("our keyboard", phys="myopad/key", KEY=TYPING),
        entry("Steam's", "0003 28de 11ff", **pad),
        entry("laptop's keyboard", "0011 0001 0001", KEY=TYPING),
        entry("Keyboard Consumer Control", KEY=(1, 28, 113), ABS=(0x20,)),
        entry("mouse", KEY=(*TYPING, *range(0x110, 0x124)), REL=(0, 1)),
        entry("touchpad", KEY=(0x145, 0x14A), ABS=(0, 1)),
        entry("tablet's buttons", KEY=(0x100, 0x14B), ABS=(0, 1)),
        entry("power", KEY=(116,)),
        entry("motion", ABS=range(6), PROP=(6,)),
        entry("old motion", ABS=range(3)),
    )
    assert {each.name: each.kind for each in found} == {
        **dict.fromkeys(("pad", "pad with keys"), Kind.PAD),
        **dict.fromkeys(("flight stick", "bare stick", "box"), Kind.JOYSTICK),
        'a "two=key" box': Kind.KEYBOARD,
    }


def test_identity_outlasts_a_change_of_socket_and_tells_a_devices_parts_apart(plug):
    [before] = plug(entry(KEY=GAMEPAD))
    after, keys = plug(entry(KEY=GAMEPAD, phys="usb-2/input0", node=9), entry(KEY=TYPING))
    assert before.identity == after.identity != keys.identity
    assert (after.place, after.path) == ("usb-2/input0", "/dev/input/event9")


def test_a_path_that_has_passed_to_another_device_is_not_opened(plug):
    [pad] = plug(entry(KEY=GAMEPAD))
    plug(entry("Keyboard", KEY=TYPING))
    with pytest.raises(UserError, match="no longer plugged in"):
        linux.open(pad, print, print)


def test_no_list_is_a_sentence(plug):
    with pytest.raises(UserError, match="cannot be looked for"):
        linux.find()


def test_a_forbidden_keyboard_leads_to_a_rule_for_its_id_alone(plug, tmp_path, monkeypatch):
    def refuse(*_):
        raise PermissionError

    steps = []
    monkeypatch.setattr(linux.Node, "at", refuse)
    monkeypatch.setattr(devices, "ETC", tmp_path)
    monkeypatch.setattr(devices, "carry_out", steps.extend)
    box, _ = plug(entry(KEY=TYPING), entry(ids="0003 9999 0001", node=5, KEY=TYPING))
    with pytest.raises(UserError, match=r"`myopad service allow 1234:00ab`.*typed") as refusal:
        linux.open(box, print, print)
    [remedy] = remedies(refusal.value.problem)
    assert remedy.label in refusal.value.problem.in_window
    remedy.apply()
    rules = steps[0].text.splitlines()
    assert rules and all('"1234", ATTRS{id/product}=="00ab"' in rule for rule in rules)
    service.run(Namespace(action="allow", port="1234:00AB"))
    assert steps[3] == steps[0]
    with pytest.raises(UserError, match="No controller with the USB id"):
        service.run(Namespace(action="allow", port="1234:00ac"))


def test_a_new_node_is_given_time_to_become_ours(tmp_path, monkeypatch):
    def once_udev_is_done(*_):
        if refusals:
            raise refusals.pop()
        return 77

    refusals, path = [PermissionError()], tmp_path / "event4"
    path.touch()
    with monkeypatch.context() as patch:
        patch.setattr(node, "UDEV_S", 60)
        patch.setattr(os, "open", once_udev_is_done)
        assert node.Node.at(str(path), ()).fd == 77
        os.utime(path, (0, 0))
        refusals.append(PermissionError())
        with pytest.raises(PermissionError):
            node.Node.at(str(path), ())

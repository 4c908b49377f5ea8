"""Tells real pads from ours, which have the same ids. One that is in doubt is left out.

XInput does not say which device a slot is. So each slot with our ids is sent a rumble too faint
to turn a motor, and is ours if one of our pads hears it. The rest are real only once every
virtual pad has been found in that way.
"""

import random
import time
from collections.abc import Sequence

from myopad.controllers.joysticks import tree
from myopad.controllers.joysticks.host import Listed
from myopad.outputs.backends import vigem, vigem_ds4

XBOX, DUALSHOCK, UNKNOWN = vigem.Pad.ids, vigem_ds4.Pad.ids, (0, 0)
FAINT = range(1, 13)  # of 255
ECHO_WAIT = 0.05
TRIES = 6  # after each change; another program's pad never answers


class Own:
    def __init__(self, devices: tree.Devices) -> None:
        self._devices = devices
        self._ours: set[int] = set()  # both by SDL's numbers
        self._real: set[int] = set()
        self._scene: object = None
        self._tries = 0

    def others(self, listed: Sequence[Listed]) -> list[Listed]:
        slots = {
            each.number: slot
            for each in listed
            if (slot := tree.slot_of(each)) is not None and each.ids in (XBOX, UNKNOWN)
        }
        try:
            self._judge_slots(slots)
        except OSError:  # a device left while it was looked at
            self._scene = None
        for each in listed:
            if each.number not in slots and each.number not in self._real and self._is_real(each):
                self._real.add(each.number)
        return [each for each in listed if each.number in self._real - self._ours]

    def _is_real(self, joystick: Listed) -> bool:
        if joystick.ids not in (XBOX, DUALSHOCK) or tree.slot_of(joystick) is not None:
            return True
        try:
            lineage = self._devices.lineage(tree.instance_of(joystick))
            virtual = tree.virtual_pads(self._devices, joystick.ids)
        except OSError:
            return False
        return not tree.is_virtual(lineage) and len(virtual) >= len(vigem.plugged(joystick.ids))

    def _judge_slots(self, slots: dict[int, int]) -> None:
        if not slots:
            return
        ours, virtual = vigem.plugged(XBOX), tree.virtual_pads(self._devices, XBOX)
        real = tree.xinput_pads(self._devices)
        if (scene := (slots, virtual, real, set(map(id, ours)))) != self._scene:
            self._scene, self._tries = scene, TRIES
        if not self._tries:
            return
        self._tries -= 1
        echoed = {number for number, slot in slots.items() if ours and self._echoes(slot, ours)}
        self._ours |= echoed
        rest = slots.keys() - self._ours
        all_found = len(echoed) == max(len(ours), len(virtual))
        if all_found and len(rest) <= len(real):
            self._real |= rest
            self._tries = 0

    def _echoes(self, slot: int, ours: list[vigem.Pad]) -> bool:
        strong, weak = random.sample(FAINT, 2)
        for pad in ours:
            pad.heard.clear()
        self._devices.vibrate(slot, strong, weak)
        deadline = time.monotonic() + ECHO_WAIT
        while not (echo := any((strong, weak) in pad.heard.copy() for pad in ours)):
            if time.monotonic() > deadline:
                break
            time.sleep(0.002)
        self._devices.vibrate(slot, 0, 0)
        return echo

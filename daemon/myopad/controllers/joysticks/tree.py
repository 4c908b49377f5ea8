"""Which of Windows' devices lie behind a joystick."""

from typing import NamedTuple, Protocol

from myopad.controllers.joysticks.host import Listed

XBOX_CLASSES = ("xnacomposite", "xboxcomposite")  # XInput opens these, and not their HID children


class Node(NamedTuple):
    instance: str
    service: str
    setup_class: str


class Devices(Protocol):
    """`myopad.win32.devices`. The first two raise OSError."""

    def present(self, enumerator: str) -> list[str]:
        """The instances that are plugged in."""

    def lineage(self, instance: str) -> list[Node]:
        """The device, and then each of its ancestors."""

    def vibrate(self, slot: int, strong: int, weak: int) -> None:
        """Runs the motors of an XInput slot, from 0 to 255."""

    def pump(self) -> None: ...


def slot_of(joystick: Listed) -> int | None:
    kind, _, slot = joystick.path.partition("#")
    return int(slot) if kind == "XInput" else None


def instance_of(joystick: Listed) -> str:
    """Empty unless SDL reads it through a device's own path."""
    parts = joystick.path.upper().removeprefix("\\\\?\\").split("#")
    return "\\".join(parts[:3]) if len(parts) > 3 else ""


def is_virtual(lineage: list[Node]) -> bool:
    return any(node.service.lower() == "vigembus" for node in lineage)


def has_ids(instance: str, ids: tuple[int, int]) -> bool:
    return "VID_{:04X}&PID_{:04X}".format(*ids) in instance.upper()


def virtual_pads(devices: Devices, ids: tuple[int, int]) -> list[str]:
    """ViGEm's pads of one model, whoever made them."""
    alike = [each for each in devices.present("USB") if has_ids(each, ids)]
    whole = [each for each in alike if "&IG_" not in each.upper()]
    return [each for each in whole if is_virtual(devices.lineage(each))]


def xinput_pads(devices: Devices) -> list[list[str]]:
    """The instances of each real pad that XInput serves."""
    halves = (devices.lineage(each) for each in devices.present("HID") if "&IG_" in each.upper())
    return [instances(lineage) for lineage in halves if not is_virtual(lineage)]


def instances(lineage: list[Node]) -> list[str]:
    """Everything through which a game could read the HID device that comes first."""
    xbox = [node for node in lineage[1:] if node.setup_class.lower() in XBOX_CLASSES]
    return [node.instance for node in (lineage[0], *xbox)]

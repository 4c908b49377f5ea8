"""The movements that the window offers to set up, and where their sensors go."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple, Protocol

from myopad.api.tray.profiles import LEVEL, Control
from myopad.api.tray.signals import Sense
from myopad.service.control import messages as m


class Calibrate(Protocol):
    """Shows the cues. Its outcome goes to `then`, or else to the page that lists the verdicts."""

    def __call__(
        self,
        request: m.Calibrate,
        wording: Sequence[str] = (),
        then: Callable[[m.Outcome], None] | None = None,
    ) -> None: ...


class Preset(NamedTuple):
    note: str
    icon: str
    table: dict[str, Any]  # as an input of a profile
    site: str  # the drawing of where its sensor goes
    channels: int = 1


SITES = {
    "forearm": "Two electrodes along the thickest part of the forearm, a thumb's width apart, and "
    "the third on the bone of the elbow. Any other muscle that tenses at will does as well.",
    "band": "A band, or four or more pairs of electrodes, around the thickest part of the forearm.",
    "cheek": "Two electrodes on the cheek, where it bulges in a bite, and the third on the bone "
    "behind the ear.",
    "neck": "Two electrodes on each side, on the long muscle that stands out when the head turns, "
    "and one more on a collarbone. Keep the leads clear of the throat.",
    "upper arm": "Two electrodes along the thickest part of the upper arm, and the third on the "
    "bone of the elbow.",
    "thigh": "Two electrodes along the top of the thigh, and the third on the kneecap.",
    "microphone": "A microphone close to the corner of the mouth.",
    "anywhere": "A band, or two or more pairs of electrodes, on any muscles that the player can "
    "still tense. The more pairs there are, the more movements can be told apart.",
    "cap": "The motion sensor, fixed firmly to a cap or headband.",
}
SWITCH = {"decoder": "switch"}
TWO_LEVELS = {"decoder": "switch", "levels": ["light", "strong"]}
OWN = {"decoder": "own"}  # a movement of the player's own choosing

USUAL = {
    "arm": Preset("Or any one muscle", "biceps-flexed", SWITCH, "forearm"),
    "wrist": Preset("With an armband", "hand", {"decoder": "stick"}, "band", 4),
    "jaw": Preset("A bite", "smile", SWITCH, "cheek"),
    "neck": Preset("Turning left and right", "move-horizontal", {"decoder": "steering"}, "neck", 2),
}
OTHERS = {
    "grip": Preset("A squeeze, from soft to hard", "gauge", {"decoder": "effort"}, "upper arm"),
    "left_arm": Preset("Gently or hard", "biceps-flexed", TWO_LEVELS, "upper arm"),
    "right_arm": Preset("Gently or hard", "biceps-flexed", TWO_LEVELS, "upper arm"),
    "left_leg": Preset("Tensing the thigh", "footprints", SWITCH, "thigh"),
    "right_leg": Preset("Tensing the thigh", "footprints", SWITCH, "thigh"),
    "voice": Preset("Any sound, soft or loud", "mic", {"decoder": "loudness"}, "microphone"),
    "mouth": Preset("A click and a hiss", "audio-lines", {"decoder": "sounds"}, "microphone"),
    "head": Preset("Pointing, with a motion sensor", "move", {"decoder": "gyro"}, "cap", 2),
}
MOVEMENTS = USUAL | OTHERS


def is_a_control(table: dict[str, Any]) -> bool:
    """Whether an input is on another controller, and so has nothing to calibrate."""
    return table.get("decoder") == Control.tag()


def is_own(table: dict[str, Any]) -> bool:
    return table.get("decoder") == OWN["decoder"]


def is_a_level(word: str) -> bool:
    """Whether it is how hard a movement is made, where the bare name is that it is made."""
    return word.split(".")[1:2] == [LEVEL]


def has_room_for_own(sensors: Iterable[m.SensorStatus]) -> bool:
    """Whether any of them has the two muscle channels that it takes."""
    channels = (each.layout.channels for each in sensors if each.layout)
    return any(sum(one.sense is Sense.MUSCLE for one in each) > 1 for each in channels)


def sensed(status: m.Status | None) -> dict[str, m.InputStatus]:
    """The inputs in use that a sensor gives."""
    inputs = status.inputs if status else {}
    return {name: each for name, each in inputs.items() if not is_a_control(each.options)}


def can_calibrate(status: m.Status | None) -> bool:
    return bool(status and status.sensors and sensed(status))


def site_of(name: str, table: dict[str, Any]) -> str:
    """A movement with a name of the user's own is drawn only if its kind has one site."""
    if is_own(table):
        return "anywhere"
    alike = {
        n: each.site for n, each in MOVEMENTS.items() if each.table["decoder"] == table["decoder"]
    }
    return alike.get(name) or (next(iter(alike.values())) if len(alike) == 1 else "")

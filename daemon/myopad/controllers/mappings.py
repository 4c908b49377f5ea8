"""Where the controls of a joystick or switch box go when SDL does not know it."""

from collections.abc import Sequence

# Guide comes last, since Steam and Windows keep it for themselves.
BUTTONS = "a b x y leftshoulder rightshoulder back start leftstick rightstick guide"
TRIGGERS = ("lefttrigger", "righttrigger")
DPAD = {"dpup": 1, "dpright": 2, "dpdown": 4, "dpleft": 8}


def generic_mapping(buttons: int, axes: int, hats: int, rests: Sequence[int] = ()) -> str:
    """The body of an SDL mapping. Buttons past eleven take what no pedal or hat has taken.

    `rests` gives each axis -1 or 1 if it rests at that end, as a pedal or a throttle does, and
    otherwise 0. Such an axis would hold a stick over for good, so it becomes a trigger. Only the
    far half of its travel counts, in case it was a stick that somebody was holding. The first two
    are the left stick wherever they are.
    """
    ends = {axis: end for axis, end in enumerate(rests) if end and 2 <= axis < axes}
    centred = [f"a{axis}" for axis in range(axes) if axis not in ends]
    sticks = ("leftx", "lefty", "rightx", "righty")[: 4 if len(centred) >= 4 else 2]
    pedals = [f"-a{axis}" if end > 0 else f"+a{axis}" for axis, end in ends.items()]
    taken = dict(zip(sticks, centred, strict=False)) | dict(zip(TRIGGERS, pedals, strict=False))
    if hats:
        taken |= {name: f"h0.{bit}" for name, bit in DPAD.items()}
    free = [name for name in (*BUTTONS.split(), *TRIGGERS, *DPAD) if name not in taken]
    pressed = {name: f"b{number}" for number, name in enumerate(free[:buttons])}
    return ",".join(f"{name}:{source}" for name, source in (pressed | taken).items())

"""Who hears the player. Several owners may be present, and only the highest hears efforts."""

from enum import IntEnum, auto

from myopad.bindings.patterns.gestures import Gesture
from myopad.menu.commands import Lock, OpenMenu, Picked, Resume, TellWindow


class Owner(IntEnum):
    GAME = auto()  # always present
    AWAITING_WINDOW = auto()  # the menu has called the window, and play stays paused for it
    WINDOW = auto()
    PRACTICE = auto()
    MENU = auto()
    LOCKED = auto()  # a break, or, with the menu below it, a menu that is asleep
    CALIBRATION = auto()


PAUSING = frozenset({Owner.AWAITING_WINDOW, Owner.MENU, Owner.LOCKED})
PICKING = frozenset({Owner.WINDOW, Owner.MENU})  # which every movement works
HOLDING_BACK = frozenset({Owner.PRACTICE, Owner.CALIBRATION})  # which show every calibrated input

# All the gestures that each owner listens for, and what they do.
GESTURES: dict[Owner, dict[Gesture, Picked]] = {
    Owner.GAME: {Gesture.MENU: OpenMenu(), Gesture.PAUSE: Lock()},
    Owner.AWAITING_WINDOW: {Gesture.MENU: OpenMenu(), Gesture.PAUSE: Lock()},
    Owner.WINDOW: {
        Gesture.PRESS: TellWindow("press"),
        Gesture.TAP: TellWindow("pick"),
        Gesture.HOLD: OpenMenu(),
        Gesture.PAUSE: Lock(),
    },
    Owner.PRACTICE: {Gesture.MENU: OpenMenu()},
    Owner.LOCKED: {Gesture.MENU: OpenMenu(), Gesture.PAUSE: Resume()},
}
# While play is paused: the seconds without an effort after which an owner gives way, and to what.
GIVES_WAY: dict[Owner, tuple[float, Picked]] = {
    Owner.AWAITING_WINDOW: (12, OpenMenu()),
    Owner.WINDOW: (120, Lock()),
}

"""What another controller gives to the engine, live or from a file."""

from msgspec import Struct

PLUGGED = "plugged"  # in place of a control: 1 as the controller comes, and 0 as it goes


class Taken(Struct, frozen=True, omit_defaults=True):
    """An event, and whose it is."""

    t: float
    control: str
    value: float
    controller: str = ""  # tells one from another
    helper: bool = False

"""What the window says while a player shows their own movements."""

from collections.abc import Iterable

from myopad.api.tray.profiles import IGNORE
from myopad.profiles.words import movement_name
from myopad_configurator.problem_words import for_carer

SHOW_ME = "Show me what you can do"
NAMES = ("Squeeze", "Open", "Push", "Pull", "Lift", "Twist", "Left", "Right", "Up", "Down")
TO_IGNORE = {
    "Driving the wheelchair": "accessibility",
    "Drinking": "cup-soda",
    "A spasm": "zap",
    "Talking": "message-circle",
    "Scratching": "hand",
}
AGAIN = "Do the same again, and hold it"


def title_of(name: str) -> str:
    return movement_name(name.removeprefix(f"{IGNORE}_"))


def worded(sentence: str, names: Iterable[str]) -> str:
    """With each movement's title where the daemon quotes its name."""
    for name in names:
        sentence = sentence.replace(f'"{name}"', title_of(name))
    return for_carer(sentence)


def cues_for(name: str, known: Iterable[str]) -> tuple[str, str]:
    """What is said for each of the two tries."""
    if name.startswith(IGNORE):
        return f"Act it out: {title_of(name).lower()}", "Act it out again"
    if name in known:
        return f"Do {title_of(name)}, and hold it", AGAIN
    if any(not each.startswith(IGNORE) for each in known):
        return "Do a different movement that you can repeat comfortably", AGAIN
    return "Do any movement that you can repeat comfortably", AGAIN

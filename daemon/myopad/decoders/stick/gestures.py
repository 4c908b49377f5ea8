"""The five gestures, and each bend with a fist."""

from myopad.decoders.base import Cue

# Anticlockwise from the right, and then the fist.
CUES = [
    Cue("right", "Bend the wrist to the right", 3.0, 2.4, 4, (1, 0)),
    Cue("up", "Bend the wrist up", 3.0, 2.4, 4, (0, 1)),
    Cue("left", "Bend the wrist to the left", 3.0, 2.4, 4, (-1, 0)),
    Cue("down", "Bend the wrist down", 3.0, 2.4, 4, (0, -1)),
    Cue("fist", "Make a fist", 3.0, 2.4, 4),
]
COMBINED_CUES = [
    Cue(f"{cue.name}+fist", f"{cue.prompt}, with a fist", 3.0, 2.4, 4, cue.target)
    for cue in CUES[:4]
]
GESTURES = [cue.name for cue in CUES]
COMBINED = [cue.name for cue in COMBINED_CUES]

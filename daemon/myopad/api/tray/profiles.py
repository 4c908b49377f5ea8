"""For the profile editor: reading and changing a profile's text, and the words that it may use."""

from myopad.bindings.shortcuts import Clash, clashes
from myopad.calibration.needs import SECOND
from myopad.calibration.own.names import name_for
from myopad.calibration.stored import scheme_from
from myopad.decoders.base import LEVEL, Scheme
from myopad.decoders.control import WORKABLE, Control, is_a_helpers
from myopad.decoders.own import IGNORE
from myopad.decoders.schemes import SCHEMES
from myopad.outputs.controls import CONTROLS, Motion, device_of
from myopad.profiles.conform import conform
from myopad.profiles.document import Document
from myopad.profiles.files import name_of
from myopad.profiles.mistakes import Mistake, Place, plain_key
from myopad.profiles.parse import parse_profile
from myopad.profiles.sources import Gesture, When, any_of, is_any, source_words
from myopad.profiles.targets import (
    AXES,
    LAYER,
    NOTHING,
    PROFILE,
    STICKS,
    Target,
    controls_named,
    target_words,
)
from myopad.profiles.wiring import Wire, targets_of, wires_of
from myopad.profiles.writing import as_written

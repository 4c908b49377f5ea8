"""For plots, meters and practice: samples, and cleaning them as the daemon does."""

from myopad.bindings.gestures import Gestures
from myopad.conditioning.conditioner import Conditioner
from myopad.conditioning.frames import FRAME_S, Kind, Traits
from myopad.conditioning.survey import survey
from myopad.conditioning.traits import traits_of
from myopad.decoders.base import HIGHEST_THRESHOLD, LOWEST_THRESHOLD
from myopad.samples import REST, Block, Floats, Layout, Sense
from myopad.service.scope import KEPT_SECONDS

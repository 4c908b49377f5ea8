"""Every scheme, by the name that a profile gives as `decoder`."""

from myopad.decoders.base import Scheme
from myopad.decoders.button import Button
from myopad.decoders.control import Control
from myopad.decoders.effort import Effort
from myopad.decoders.gyro import Gyro
from myopad.decoders.own import Own
from myopad.decoders.steering import Steering
from myopad.decoders.stick import Stick
from myopad.decoders.switch import Switch
from myopad.decoders.voice import Loudness, Pitch, Sounds

_ALL: list[type[Scheme]] = [
    *(Switch, Stick, Steering, Effort, Loudness, Pitch, Sounds, Gyro, Button),
    *(Own, Control),
]
SCHEMES = {scheme.tag(): scheme for scheme in _ALL}

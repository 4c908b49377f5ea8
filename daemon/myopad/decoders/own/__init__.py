"""Whichever movements the player can make, told apart by the learned decoder."""

from myopad.decoders.own.decoder import IGNORE
from myopad.decoders.own.scheme import Own

__all__ = ["IGNORE", "Own"]

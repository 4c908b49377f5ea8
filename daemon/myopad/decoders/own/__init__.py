"""Whichever movements the player can make, told apart by the learned decoder."""

from myopad.decoders.own.scheme import IGNORE, Own

__all__ = ["IGNORE", "Own"]

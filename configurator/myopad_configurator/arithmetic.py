"""Keeping a number within bounds."""


def clamp(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)

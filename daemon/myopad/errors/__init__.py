"""Mistakes that a user can mend."""

from collections.abc import Iterable
from difflib import get_close_matches


class UserError(Exception):
    """Its message is one plain sentence that names the cause and the remedy."""

    exit_status = 1


class AlreadyRunning(UserError):
    exit_status = 3  # tells a supervisor not to try again


def suggest(word: str, valid: Iterable[str]) -> str:
    """The remedy for an unknown word, to end a sentence with."""
    choices = list(valid)
    if nearest := get_close_matches(word.lower(), choices, n=1, cutoff=0.5):
        return f'did you mean "{nearest[0]}"?'
    shown = ", ".join(choices[:12]) + (" and others" if len(choices) > 12 else "")
    return f"use one of {shown}." if choices else "there are none to choose from yet."

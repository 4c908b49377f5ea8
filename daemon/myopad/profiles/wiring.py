"""Resolves a profile's words into wires: one effort each, and what it works."""

import re
from dataclasses import dataclass

from myopad.decoders.control import WORKABLE, Control, no_such_control
from myopad.errors import suggest
from myopad.outputs.controls import CONTROLS
from myopad.profiles.mistakes import Mistake, Place, quoted
from myopad.profiles.schema import PLAYERS, STEPPED, Bind, Menu, Mode, Pick, Profile, Step
from myopad.profiles.sources import Gesture, Source, When, source_words
from myopad.profiles.targets import (
    AXES,
    LAYER,
    LIFT,
    NOTHING,
    PROFILE,
    STICKS,
    Target,
    target_of,
    target_words,
)

PROFILE_NAME = re.compile(r"(?!\s)[^\x00-\x1f\x7f-\x9f/\\]{1,80}(?<!\s)")  # a slash means a path
INPUT_NAME = re.compile(r"\w[\w-]{0,39}")

Targets = tuple[Target, ...]


@dataclass(frozen=True)
class Wire:
    bind: Bind
    sources: tuple[Source, ...]  # more than one make a chord
    gesture: Gesture | None
    targets: Targets

    @property
    def effort(self) -> tuple[frozenset[Source], Gesture | None]:
        """A layer's wire hides the wires below it that have the same effort."""
        return frozenset(source.movement for source in self.sources), self.gesture


def targets_of(words: tuple[str, ...]) -> Targets:
    return tuple(target_of(word) for word in words if word != NOTHING)


def wires_of(profile: Profile) -> list[Wire]:
    """Raises Mistake for a word that means nothing, or that cannot work where it stands."""
    _check_inputs(profile)
    _check_menu(profile.menu)
    sources = source_words(profile.inputs)
    known = dict.fromkeys(target_words(profile.layers, profile.inputs))
    wires = []
    for number, bind in enumerate(profile.bind):
        place = ("bind", number)
        whens = [_when(word, sources, (*place, "when", n)) for n, word in enumerate(bind.when)]
        _check_layer(profile, bind, place)
        _check_mode(bind, place)
        _check_targets(bind, known, place, sticks=len(whens[0].ways) == 4)
        for n, step in enumerate(bind.steps):
            _check_targets(step, known, (*place, "steps", n), sticks=False)
        wires += _chord(bind, whens, place) if len(whens) > 1 else _spread(bind, whens[0], place)
    return wires


def _check_inputs(profile: Profile) -> None:
    if not profile.inputs:
        raise Mistake((), "The profile has no inputs; add a table such as [inputs.arm].")
    for name, scheme in profile.inputs.items():
        if not INPUT_NAME.fullmatch(name):
            raise Mistake(
                ("inputs", name),
                f'An input cannot be called {quoted(name)}; use up to 40 letters, digits and "_".',
            )
        if not 1 <= scheme.player <= PLAYERS:
            raise Mistake(
                ("inputs", name, "player"), f"There is no player {scheme.player}; use 1 or 2."
            )
        if isinstance(scheme, Control) and scheme.control not in WORKABLE:
            raise Mistake(("inputs", name, "control"), no_such_control(scheme.control))
    for n, name in enumerate(profile.pause.inputs):
        if name not in profile.inputs:
            remedy = suggest(name, profile.inputs)
            raise Mistake(("pause", "inputs", n), f"There is no input {quoted(name)}; {remedy}")


def _check_menu(menu: Menu) -> None:
    if menu.pause_on_open and not menu.pause:
        raise Mistake(("menu", "pause_on_open"), 'The menu has no "pause"; name the game\'s key.')
    known = [word for word in target_words() if target_of(word).name in CONTROLS]
    places: dict[Place, tuple[str, ...]] = {("pause",): menu.pause, ("resume",): menu.resume}
    places |= {("actions", n, "to"): each.to for n, each in enumerate(menu.actions)}
    for place, words in places.items():
        for n, word in enumerate(words):
            if word not in known:
                sentence = f"The menu cannot press {quoted(word)}; {_nearest(word, known)}"
                raise Mistake(("menu", *place, n), sentence)


def _when(word: str, sources: dict[str, When], place: Place) -> When:
    if word not in sources:
        raise Mistake(place, f"No input gives {quoted(word)}; {suggest(word, sources)}")
    return sources[word]


def _check_layer(profile: Profile, bind: Bind, place: Place) -> None:
    if not bind.layer or LAYER + bind.layer in (words := profile.target_words):
        return
    opened = {word.removeprefix(LAYER) for word in words if word.startswith(LAYER)}
    others = {each.layer for each in profile.bind if each is not bind}
    if opened - others and bind.layer in others:
        return  # the misspelt word is the one that opens the layer
    remedy = suggest(bind.layer, sorted(opened)) if opened else f'bind "{LAYER}{bind.layer}".'
    raise Mistake((*place, "layer"), f"Nothing opens the layer {quoted(bind.layer)}; {remedy}")


def _check_mode(bind: Bind, place: Place) -> None:
    if bind.steps and bind.mode not in STEPPED:
        raise Mistake(
            (*place, "steps"), 'Steps need a mode of "sequence", "cycle", "alternate" or "scan".'
        )
    if bind.steps and bind.to:
        raise Mistake((*place, "to"), 'This binding has both "to" and "steps"; keep one.')
    if not bind.steps and not bind.to:
        raise Mistake(place, f'This binding has no "to"; name a control, or "{NOTHING}".')
    for n, step in enumerate(bind.steps):
        if bind.mode is Mode.SCAN and step.pick in (Pick.PRESS, Pick.LATCH) and not step.to:
            raise Mistake((*place, "steps", n), 'This step has no "to"; name a control.')


def _check_targets(part: Bind | Step, known: dict[str, None], place: Place, sticks: bool) -> None:
    for n, word in enumerate(part.to):
        if word in known or (sticks and word in STICKS) or word.removeprefix(LIFT) in CONTROLS:
            continue
        if word.startswith(PROFILE):
            if PROFILE_NAME.fullmatch(word.removeprefix(PROFILE)):
                continue
            sentence = f"{quoted(word)} does not name a profile; use a shipped or saved name."
        elif word in STICKS:
            sentence = f'{quoted(word)} needs a whole stick; use one way, as "{STICKS[word][0]}".'
        elif word.startswith(LAYER):
            layers = [each.removeprefix(LAYER) for each in known if each.startswith(LAYER)]
            name = word.removeprefix(LAYER)
            sentence = f"No binding is in the layer {quoted(name)}; {suggest(name, layers)}"
        else:
            sentence = f"There is no control {quoted(word)}; {_nearest(word, [*known, *STICKS])}"
        raise Mistake((*place, "to", n), sentence)


def _nearest(word: str, valid: list[str]) -> str:
    """A bare "space" or "a" most likely lacks only its device."""
    return suggest(word, [each for each in valid if each.partition(".")[2] == word] or valid)


def _chord(bind: Bind, whens: list[When], place: Place) -> list[Wire]:
    for n, when in enumerate(whens):
        if when.gesture or len(when.ways) > 1 or when in whens[:n]:
            raise Mistake(
                (*place, "when", n),
                f"{quoted(bind.when[n])} cannot join this chord; "
                "use different switches, levels or single directions, with no gesture.",
            )
    return [Wire(bind, tuple(when.ways[0] for when in whens), None, targets_of(bind.to))]


def _spread(bind: Bind, when: When, place: Place) -> list[Wire]:
    """A wire for each way of an axis or a stick."""
    targets = targets_of(bind.to)
    if len(when.ways) == 1:
        return [Wire(bind, when.ways, when.gesture, targets)]
    word = quoted(bind.when[0])
    if bind.mode in STEPPED:
        raise Mistake((*place, "when"), f"A {bind.mode} needs one effort; use one way of {word}.")
    if not targets:
        shares: list[Targets] = [()] * len(when.ways)
    elif all(each in STICKS for each in bind.to):
        shares = [targets_of(way) for way in zip(*(STICKS[each] for each in bind.to), strict=True)]
    elif len(when.ways) == 2 and _whole_axes(bind.to):
        shares = [tuple(target.opposite() for target in targets), targets]
    elif len(bind.to) == len(when.ways) and STICKS.keys().isdisjoint(bind.to):
        shares = [targets_of((each,)) for each in bind.to]
    elif len(when.ways) == 2:
        raise Mistake(
            (*place, "to"),
            f'{word} goes two ways; give an axis such as "pad.left_x", '
            "or two controls: one for left or down, then one for right or up.",
        )
    else:
        raise Mistake(
            (*place, "to"),
            f'{word} is a whole stick; give one such as "pad.left_stick" or "key.wasd", '
            "or four controls for up, down, left and right.",
        )
    return [Wire(bind, (way,), None, share) for way, share in zip(when.ways, shares, strict=True)]


def _whole_axes(words: tuple[str, ...]) -> bool:
    """One axis, which "-" reverses, or several with no sign. Two signed ones are a half each."""
    return target_of(words[0]).name in AXES if len(words) == 1 else all(w in AXES for w in words)

"""Writes a plan out as an ordinary profile."""

from collections.abc import Iterator, Mapping, Sequence, Set
from itertools import groupby

from msgspec.structs import replace

from myopad.decoders.base import LEVEL, Scheme, Shape
from myopad.decoders.control import calibrated
from myopad.decoders.gyro import Gyro
from myopad.errors import UserError, suggest
from myopad.layouts.efforts import Effort, Movement, efforts_of, usable_at_once
from myopad.layouts.library import layout_paths, load_layout, shipped_layouts
from myopad.layouts.options import How
from myopad.layouts.planning import Choice, cost_of, plan
from myopad.layouts.schema import SIDES, Action, GameLayout, Urgency
from myopad.profiles.mistakes import quoted
from myopad.profiles.schema import Bind, Menu, MenuAction, Mode, Pause, Profile, Sound, Step
from myopad.profiles.sources import ANY, Gesture
from myopad.profiles.targets import AXES, LIFT, STICKS, target_of

CLOCKWISE = ("right", "down", "left", "up")
TAP_MS, HOLD_MS = 100, 600  # of a press that the quick menu makes
POINTER_CURVE = 2.0
ANY_LEVEL = 0.2  # below the least that a press gives
WHOLE = {ways: word for word, ways in STICKS.items()} | {(f"{a}-", f"{a}+"): a for a in AXES}


def build_profile(layout: GameLayout, movements: Mapping[str, Movement]) -> Profile:
    if not movements:
        raise UserError("No movement is calibrated yet; calibrate one, and pick the game again.")
    plans = ((plan(layout, efforts_of(each)), each) for each in usable_at_once(movements))
    choices, movements = min(plans, key=lambda pair: cost_of(pair[0]))
    binds = binds_of(choices)
    used = {word.partition(".")[0] for bind in binds for word in bind.when} & movements.keys()
    openers = _openers(movements, used)
    return Profile(
        name=layout.name,
        description=layout.description,
        games=layout.games,
        unreached=tuple(_unreached(choices)),
        sounds=(Sound.LAYER, Sound.PAUSE, Sound.TROUBLE),
        round_sticks=True,
        menu=Menu(pause=(layout.pause,) if layout.pause else (), actions=tuple(_in_menu(choices))),
        pause=Pause(inputs=openers),
        inputs={
            name: _scheme(name, movement.scheme, binds)
            for name, movement in movements.items()
            if name in used or name in openers or not (used or openers)
        },
        bind=tuple(binds),
    )


def binds_of(choices: Sequence[Choice]) -> list[Bind]:
    return [
        _finished(bind, action, choices)
        for (action, layer), own in groupby(choices, lambda c: (c.need.action, c.layer))
        for bind in (replace(each, layer=layer) for each in _binds(action, list(own)))
    ]


def _openers(movements: Mapping[str, Movement], used: Set[str]) -> tuple[str, ...]:
    """The muscles and one control open the menu, so either may fail. Empty is for all."""
    schemes = {name: movement.scheme for name, movement in movements.items()}
    muscles = list(calibrated(schemes))
    if not (controls := [name for name in schemes if name not in muscles]):
        return ()
    button = min(
        controls, key=lambda n: (schemes[n].parts().get("") is not Shape.SWITCH, n not in used)
    )
    return *([name for name in muscles if name in used] or muscles[:1]), button


def written_out(profile: Profile) -> Profile:
    """For a profile that names only its inputs and a layout."""
    movements = {name: Movement(scheme) for name, scheme in profile.inputs.items()}
    known = layout_paths() | shipped_layouts()  # so a saved layout cannot change a shipped profile
    if (name := profile.layout.casefold()) not in known:
        raise UserError(f"There is no layout {quoted(name)}; {suggest(name, known)}")
    built = build_profile(load_layout(str(known[name])), movements)
    return replace(profile, bind=built.bind, menu=built.menu, unreached=built.unreached)


def _binds(action: Action, choices: list[Choice]) -> Iterator[Bind]:
    """For one action, whose two pairs of directions may share an effort or a stick."""
    direct = {
        side: effort
        for need, option, _ in choices
        if option.how is How.DIRECT
        for side, effort in zip(need.sides, option.efforts, strict=False)
    }
    stick = [direct[side].word for side in SIDES if side in direct]
    if len(stick) == len(SIDES) and stick == [f"{direct['up'].source.input}.{s}" for s in SIDES]:
        controls = tuple(action.ways[side] for side in SIDES)
        yield _following(direct["up"].source.input, action.name, controls)
        return
    for _, sharing in groupby(choices, lambda choice: choice.option[1:]):
        (need, option, _), *others = sharing
        sides = need.sides + tuple(side for other in others for side in other.need.sides)
        label = action.name if others else need.name
        when = tuple(".".join(filter(None, (e.word, option.gesture))) for e in option.efforts)
        turns = [Step(to=(action.ways[s],), label=s) for s in CLOCKWISE if s in sides]
        match option.how:
            case How.AUTOMATIC:
                yield Bind(when=(ANY.intent,), label=label, mode=Mode.KEEP, to=action.to)
            case How.DIRECT if sides:
                yield from _pair(option.efforts, label, action, sides)
            case How.DIRECT:
                yield Bind(when=when, label=label, to=action.to)
            case How.LATCHED if len(option.efforts) > 1:
                for bind in _pair(option.efforts, label, action, sides):
                    yield replace(bind, mode=Mode.TOGGLE, group=action.name)
            case How.LATCHED if sides:
                steps = [step for turn in turns for step in (turn, Step(label="stop"))][:-1]
                yield Bind(when=when, label=action.name, mode=Mode.CYCLE, steps=tuple(steps))
            case How.LATCHED:
                yield Bind(when=when, label=label, mode=Mode.TOGGLE, to=action.to)
            case How.BY_TURNS:
                yield Bind(when=when, label=action.name, mode=Mode.ALTERNATE, steps=tuple(turns))


def _pair(
    efforts: Sequence[Effort], label: str, action: Action, sides: Sequence[str]
) -> Iterator[Bind]:
    if efforts[0].on_axis:
        yield _following(efforts[0].source.intent, label, tuple(action.ways[s] for s in sides))
        return
    for effort, side in zip(efforts, sides, strict=True):
        yield Bind(when=(effort.word,), label=f"{action.name} {side}", to=(action.ways[side],))


def _following(word: str, label: str, controls: tuple[str, ...]) -> Bind:
    to = (WHOLE[controls],) if controls in WHOLE else controls
    return Bind(when=(word,), label=label, to=to, curve=_curve(controls[0]))


def _finished(bind: Bind, action: Action, choices: Sequence[Choice]) -> Bind:
    """With what depends on the other actions."""
    gestured = {
        e.word for _, o, layer in choices for e in o.efforts if o.gesture and layer == bind.layer
    }
    can_wait = bind.mode is not Mode.HOLD or not (action.held or action.urgency is Urgency.URGENT)
    if bind.when[0] in gestured and can_wait and bind.mode is not Mode.ALTERNATE:
        bind = replace(bind, when=(f"{bind.when[0]}.{Gesture.TAP}",))
    lifted = tuple(
        LIFT + target_of(word).name
        for need, option, _ in choices
        if need.action.name in action.stops and option.how in (How.AUTOMATIC, How.LATCHED)
        for word in need.controls
    )
    to = bind.to if action.ways else bind.to + tuple(dict.fromkeys(lifted))
    bind = replace(bind, to=to, speed=action.speed)
    levels = {e.word for c in choices for e in c.option.efforts if e.has_level} - gestured
    lasts = bind.mode is Mode.HOLD and (action.held or action.ways)
    return _graded(bind) if lasts and bind.when[0] in levels else bind


def _graded(bind: Bind) -> Bind:
    """A stick, a pedal or a pointer follows how hard the movement is made."""
    if not target_of(bind.to[0]).graded:
        return bind
    graded = replace(bind, when=(f"{bind.when[0]}.{LEVEL}",), curve=_curve(bind.to[0]))
    return replace(graded, threshold=ANY_LEVEL) if len(bind.to) > 1 else graded


def _curve(control: str) -> float:
    return POINTER_CURVE if control.startswith(("mouse.x", "mouse.y")) else 1.0


def _in_menu(choices: Sequence[Choice]) -> Iterator[MenuAction]:
    needs = [need for need, option, _ in choices if option.how is How.IN_MENU]
    # Each place in the menu costs a second, and a game's menus go down far oftener than across.
    needs.sort(key=lambda need: (need.action.urgency is not Urgency.MENUS, "left" in need.sides))
    for action, sides in ((need.action, need.sides) for need in needs):
        stay = action.urgency is Urgency.MENUS
        ms = HOLD_MS if (action.held or sides) and not stay else TAP_MS
        ways = {f"{action.name} {side}": (action.ways[side],) for side in sides}
        for label, to in ways.items() or [(action.name, action.to)]:
            yield MenuAction(label=label, to=to, ms=ms, stay=stay)


def _unreached(choices: Sequence[Choice]) -> Iterator[str]:
    missed = [need for need, option, _ in choices if option.how is How.UNREACHED]
    for action, own in groupby(missed, lambda need: need.action):
        first, *others = own
        yield action.name if others else first.name


def _scheme(name: str, scheme: Scheme, binds: Sequence[Bind]) -> Scheme:
    if isinstance(scheme, Gyro):  # a pointer follows the speed of a turn, and a key its angle
        points = any(bind.curve != 1 and bind.when[0].partition(".")[0] == name for bind in binds)
        scheme = replace(scheme, follow="speed" if points else "angle")
    return replace(scheme, player=1)

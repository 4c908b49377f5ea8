"""Every layout with every set of one to five movements, played through the real bindings."""

import contextlib
import random
from itertools import combinations_with_replacement, product

import pytest
import tomlkit

from myopad.bindings.mapper import Mapper
from myopad.bindings.scanner import Speeds
from myopad.calibration.stored import scheme_from
from myopad.decoders.base import Answer, Quality, Verdict
from myopad.decoders.own import Own
from myopad.layouts.building import build_profile
from myopad.layouts.efforts import Movement
from myopad.layouts.library import layout_paths, load_layout, parse_layout
from myopad.layouts.schema import SIDES, Urgency
from myopad.outputs.controls import KEY_CODES
from myopad.profiles.card import card_of
from myopad.profiles.parse import parse_profile
from myopad.profiles.schema import Mode
from myopad.profiles.sources import source_words
from myopad.profiles.targets import controls_named, target_of
from myopad.profiles.writing import profile_text

# Each kind of movement that the builder tells apart: its names on a body, and how it may be read.
KINDS = [
    (
        ["jaw", "left_leg", "right_leg", "arm", "brow"],
        [{"decoder": "switch"}, {"decoder": "button"}, {"decoder": "switch", "levels": ["light"]}],
    ),
    (["grip", "voice"], [{"decoder": "effort"}, {"decoder": "loudness"}]),
    (["wrist"], [{"decoder": "stick"}]),
    (["left_wrist"], [{"decoder": "stick", "together": True}]),
    (["neck"], [{"decoder": "steering"}]),
    (["note"], [{"decoder": "pitch"}]),
    (["mouth"], [{"decoder": "sounds"}]),
    (["head"], [{"decoder": "gyro"}]),
]
OWN = ["curl", "left", "up", "right", "down", "pour", "grip_2"]  # all on the same electrodes


def bodies(size, dice):
    for kinds in combinations_with_replacement(range(len(KINDS)), size):
        body = {
            name: measured(name, scheme_from(dice.choice(tables)), dice)
            for kind, (names, tables) in enumerate(KINDS)
            for name in names[: kinds.count(kind)]
        }
        if len(body) == size:
            yield body


def own_bodies(count, dice):
    """Alone, and then with a movement of each other kind."""
    for names, tables in [([], []), *KINDS]:
        body = {name: measured(name, Own(), dice) for name in dice.sample(OWN, count)}
        yield body | {n: measured(n, scheme_from(dice.choice(tables)), dice) for n in names[:1]}


def measured(name, scheme, dice):
    answers = {
        c.name: Answer(dice.uniform(0.6, 1), dice.uniform(20, 300)) for c in scheme.cues(name)
    }
    answers = answers if dice.random() < 0.7 else {}
    return Movement(scheme, Quality(dice.choice(list(Verdict)), "", answers=answers))


class Player:
    """Does as the card says, with a body that cannot do the impossible."""

    def __init__(self, profile):
        self.profile, self.mapper = profile, Mapper(profile, Speeds)
        self.rows, self.words = card_of(profile).rows, source_words(profile.inputs)
        self.t = 0.0

    def start_again(self):
        self.mapper.release(self.profile.inputs, keep_layer=False)
        self.efforts, self.wanted = {}, {}

    def get(self, action, word):
        """Ends with the control held, and the effort too if that is needed."""
        if self.holds(word):  # the effort that began an automatic action may have latched it
            return True
        rows = [row for row in self.rows if row.when and row.get.startswith(action.name)]
        for row in rows:
            if row.layer and self.mapper.layer != row.layer:
                [opener] = [each for each in self.rows if each.to == (f"layer.{row.layer}",)]
                self._attempt(opener, self.words[opener.when[0]].ways[0], lambda: self.mapper.layer)
            ways = self.words[row.when[0]].ways
            if row.mode is Mode.KEEP:
                ways = next(iter(self.words.values())).ways
            turns = 8 if row.mode in (Mode.CYCLE, Mode.ALTERNATE) else 1
            if any(self._attempt(row, way, lambda: self.holds(word)) for way in [*ways] * turns):
                return True
        return False

    def surprises(self, action):
        """What is held besides the action, and besides what the card warns of."""
        own = [row for row in self.rows if row.get.startswith(action.name)]
        warned = " ".join(row.get.partition(" (and ")[2] for row in own)
        others = [r for r in self.rows if r.mode is Mode.KEEP or r.get.split(":")[0] in warned]
        expected = {c for row in own + others for word in row.to for c in controls_named(word)}
        return self.wanted.keys() - expected

    def holds(self, word):
        control, sign = target_of(word)
        return self.wanted.get(control, 0) * sign > 0

    def _attempt(self, row, way, done):
        if not self._able(way):
            return False
        gesture = self.words[row.when[0]].gesture
        for down, seconds in {
            None: [(1, 0.1)],
            "long": [(1, 0.1), (1, 1)],
            "double": [(1, 0.1), (0, 0.1), (1, 0.1)],
            "tap": [(1, 0.1), (0, 0.1), (0, 0.7)],
        }[gesture]:
            self._step(way, down, seconds)
            if gesture == "tap" and done():
                break
        if row.mode in (Mode.HOLD, Mode.ALTERNATE) and done():
            return True
        self._step(way, 0, 0.1)
        self._step(way, 0, 1)
        return done()

    def _able(self, way):
        busy = [intent for intent in self.efforts if intent.partition(".")[0] == way.input]
        inputs = self.profile.inputs
        held = [inputs[intent.partition(".")[0]] for intent in self.efforts]
        if isinstance(inputs[way.input], Own) and any(isinstance(each, Own) for each in held):
            return False
        combines = getattr(inputs[way.input], "together", False)
        return way.intent not in busy and (combines or set(busy) <= {way.across})

    def _step(self, way, down, seconds):
        self.efforts.pop(way.intent, None)
        self.efforts |= {way.intent: way.sign} if down else {}
        self.t += seconds
        intents = dict(self.efforts)
        for intent in self.efforts:  # a switch, its level and its grades come together
            name, _, part = intent.partition(".")
            if part in ("", "level", "light", "strong"):
                intents |= {name: intents[intent], f"{name}.level": 1}
                intents |= {f"{name}.strong": 1} if part in ("", "level") else {}
        self.wanted = self.mapper.step(self.t, intents)


def check(layout, profile):
    player = Player(profile)
    in_menu = {(each.label, word) for each in profile.menu.actions for word in each.to}
    reached = {}
    for action in layout.action:
        for side, word in action.ways.items() or [("", word) for word in action.to]:
            player.start_again()
            if player.get(action, word):
                assert action.automatic or not player.surprises(action), action.name
                reached.setdefault(action.name, []).append(word)
            elif (f"{action.name} {side}".strip(), word) in in_menu:
                assert action.urgency != "urgent"
            else:
                halves = [name for name in profile.unreached if name.startswith(action.name + " ")]
                assert action.name in profile.unreached or any(side in h.split() for h in halves)
        assert not (action.name in reached and action.name in profile.unreached)
    by_name = {action.name: action for action in layout.action}
    for one in layout.action:
        for other in map(by_name.get, one.together):
            assert not any(
                label.startswith(a.name) and b.name in reached
                for label, _ in in_menu
                for a, b in ((one, other), (other, one))
            )
            for words in product(reached.get(one.name, ()), reached.get(other.name, ())):
                pair = list(zip((one, other), words, strict=True))
                assert holds_both(player, pair) or holds_both(player, pair[::-1]), pair


def holds_both(player, pair):
    player.start_again()
    return all(player.get(*each) for each in pair) and all(player.holds(w) for _, w in pair)


@contextlib.contextmanager
def shown_on_failure(profile):
    try:
        yield
    except AssertionError as error:
        error.add_note(profile_text(profile))
        raise


@pytest.mark.parametrize("sizes", [(1,), pytest.param((2, 3, 4, 5), marks=pytest.mark.heavy)])
@pytest.mark.parametrize("name", layout_paths())
def test_all_is_reached_or_reported_and_can_be_held_together(name, sizes):
    layout, dice = load_layout(name), random.Random(name)
    for n, body in enumerate(body for size in sizes for body in bodies(size, dice)):
        profile = build_profile(layout, body)
        with shown_on_failure(profile):
            check(layout, profile)
            if n < len(KINDS) or n % 40 == 0:
                assert parse_profile(profile_text(profile), name) == profile


@pytest.mark.parametrize("name", layout_paths())
def test_the_same_holds_for_own_movements_alone(name):
    layout, dice = load_layout(name), random.Random(name)
    for count in (2, 3, 4):
        profile = build_profile(layout, next(own_bodies(count, dice)))
        with shown_on_failure(profile):
            check(layout, profile)


@pytest.mark.heavy
def test_the_same_holds_for_up_to_seven_own_movements_beside_any_other():
    dice = random.Random(0)
    layouts = [*map(load_layout, layout_paths()), *(invented_layout(dice) for _ in range(10))]
    for layout, count in product(layouts, (1, 2, 3, 4, 7)):
        for body in own_bodies(count, dice):
            profile = build_profile(layout, body)
            with shown_on_failure(profile):
                check(layout, profile)
        assert parse_profile(profile_text(profile), "") == profile


def invented_layout(dice):
    keys, tables = iter(dice.sample(sorted(KEY_CODES), 32)), []
    names = [f"Act{n}" for n in range(dice.randint(1, 7))]
    for name in names:
        shape = dice.choice([("to",), ("to",), ("left", "right"), ("up", "down"), SIDES])
        table = {key: f"key.{next(keys)}" for key in shape}
        table |= {"name": name, "urgency": dice.choice(list(Urgency)).value}
        flags = ["essential", "held", "rapid", "tiring", "latch"] + ["automatic"] * ("to" in shape)
        table |= {flag: dice.random() < 0.3 for flag in flags}
        table["together"] = [other for other in names if other != name and dice.random() < 0.1]
        tables.append(table)
    return parse_layout(tomlkit.dumps({"name": "Invented", "action": tables}), "invented")


def test_the_same_holds_for_layouts_that_someone_might_write():
    dice = random.Random(0)
    everyone = [body for size in (1, 2, 3) for body in bodies(size, dice)]
    for _ in range(100):
        layout = invented_layout(dice)
        profile = build_profile(layout, dice.choice(everyone))
        with shown_on_failure(profile):
            check(layout, profile)

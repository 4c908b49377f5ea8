"""What the menu offers. The commonest things come first, since each place costs a second."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from myopad.bindings.scanner import Page
from myopad.decoders.base import Scheme
from myopad.menu import commands as c
from myopad.outputs.controls import CONTROLS, KEY_CODES
from myopad.profiles.schema import Bind, MenuAction, Profile
from myopad.profiles.sources import source_words
from myopad.profiles.targets import target_of
from myopad.profiles.words import control_name, effort_name, movement_name

Controls = Sequence[str] | Mapping[str, "Controls"]


class Item(NamedTuple):
    label: str
    commands: Sequence[c.Picked] = ()
    then: "Callable[[], Page[Item] | None] | None" = None  # None is the first page


HIDE = c.TellWindow("hide")
PLAY = (HIDE, c.Resume())
BACK, RESUME = Item("Back"), Item("Resume", PLAY)  # with nothing else to do, an item goes back
SENSITIVITY = {"Lighter": 0.8, "Firmer": 1.25}
KEEP_IT = "Keep the change?"
PAGE_SIZE = 6
# For a profile that says nothing of its game: what usually pauses one, and then works its menus.
USUAL_ACTIONS = {
    "pad": ("pad.start", "pad.a", "pad.dpad_down", "pad.dpad_up", "pad.b", "pad.back"),
    "key": ("key.esc", "key.enter", "key.down", "key.up"),
}


def _words(device: str, names: str) -> list[str]:
    return [f"{device}.{name}" for name in names.split()]


_LETTERS = sorted(f"key.{name}" for name in KEY_CODES if len(name) == 1 and name.isalpha())
CONTROL_GROUPS: Controls = {
    "Common keys": _words("key", "space enter esc left_shift left_ctrl tab"),
    "Mouse": _words("mouse", "left right middle wheel+ wheel-"),
    "Pad buttons": _words("pad", "a b x y start back"),
    "Arrow keys": _words("key", "up down left right"),
    "Letters and digits": {
        **{
            f"{row[0][-1]} to {row[-1][-1]}".upper(): row
            for row in (_LETTERS[:7], _LETTERS[7:14], _LETTERS[14:20], _LETTERS[20:])
        },
        "Digits": _words("key", "1 2 3 4 5 6 7 8 9 0"),
    },
    "More of the pad": {
        "Shoulders": _words("pad", "right_trigger left_trigger rb lb l3 r3"),
        "D-pad": _words("pad", "dpad_up dpad_down dpad_left dpad_right"),
        "Left stick": _words("pad", "left_y+ left_y- left_x- left_x+"),
        "Right stick": _words("pad", "right_y+ right_y- right_x- right_x+"),
    },
}


class Pages:
    def __init__(self, profile: Profile) -> None:
        self.profile = profile
        self.other_profiles: Mapping[str, str] = {}  # titles by name, the most recent first

    @property
    def tunable(self) -> list[str]:
        """The inputs whose thresholds can be moved."""
        inputs = self.profile.inputs
        return [name for name in inputs if type(inputs[name]).tuned is not Scheme.tuned]

    def top(self) -> Page[Item]:
        items = [
            RESUME,
            Item("Game keys", then=self._game) if self.actions() else None,
            Item("Profile", then=lambda: self._profiles(list(self.other_profiles))),
            Item("Refresh", then=self.refresh),
            Item("Sensitivity", then=self._sensitivity) if self.tunable else None,
            Item("Remap", then=self._remap) if self._remappable() else None,
            Item("Open the window", [c.CallWindow()]),
            Item("Take a break", [c.Lock()]),
        ]
        return Page("Paused", [item for item in items if item])

    def refresh(self) -> Page[Item]:
        return Page("Refresh the calibration?", [Item("Start", [c.Refresh()]), BACK])

    def keep(self, *again: Item) -> Page[Item]:
        """Undo is first, so that a switch that now presses by itself most likely undoes it."""
        keep = Item("Keep and play", [c.Settle(True), *PLAY])
        return Page(KEEP_IT, [Item("Undo", [c.Settle(False)], lambda: None), keep, *again])

    def actions(self) -> list[MenuAction]:
        menu = self.profile.menu
        pause = [MenuAction(label="Pause the game", to=menu.pause)] if menu.pause else []
        usual = (words for device, words in USUAL_ACTIONS.items() if device in self.profile.devices)
        return [*pause, *menu.actions] or [
            MenuAction(label=control_name(word), to=(word,), stay=True) for word in next(usual, ())
        ]

    def _game(self) -> Page[Item]:
        actions = self.actions()
        items = [Item(a.label, [c.Press(a), *(() if a.stay else PLAY)]) for a in actions]
        return Page("Game keys", [*items, *[RESUME] * any(a.stay for a in actions), BACK])

    def _profiles(self, names: Sequence[str]) -> Page[Item]:
        titles = self.other_profiles
        items = [Item(titles.get(n, n), [HIDE, c.ChooseProfile(n)]) for n in names[:PAGE_SIZE]]
        if names[PAGE_SIZE:]:
            items.append(Item("More", then=partial(self._profiles, names[PAGE_SIZE:])))
        return Page("Profile" if items else "No other profile suits you yet", [*items, BACK])

    def _sensitivity(self) -> Page[Item]:
        def page(name: str) -> Page[Item]:
            return Page(f"{movement_name(name)}: sensitivity", [*self._steps(name), BACK])

        if len(self.tunable) == 1:
            return page(self.tunable[0])
        items = [Item(movement_name(name), then=partial(page, name)) for name in self.tunable]
        return Page("Sensitivity", [*items, BACK])

    def _steps(self, name: str) -> list[Item]:
        return [
            Item(label, [c.Tune(name, factor)], lambda: self.keep(*self._steps(name)))
            for label, factor in SENSITIVITY.items()
        ]

    def _remappable(self) -> dict[int, Bind]:
        """Bindings of one effort to one control. The window edits the others."""
        sources = source_words(self.profile.inputs)
        return {
            number: bind
            for number, bind in enumerate(self.profile.bind)
            if len(bind.to) == 1
            and target_of(bind.to[0]).name in CONTROLS
            and len(sources[bind.when[0]].ways) == 1
        }

    def _remap(self) -> Page[Item] | None:
        items = [
            Item(name, then=partial(self._controls, number, name, CONTROL_GROUPS))
            for number, bind in self._remappable().items()
            for name in [f"{effort_name(bind.when)}: {control_name(bind.to[0])}"]
        ]
        only = items[0].then if len(items) == 1 else None
        return only() if only else Page("Remap", [*items, BACK])

    def _controls(self, number: int, title: str, among: Controls) -> Page[Item]:
        if isinstance(among, Mapping):
            items = [
                Item(name, then=partial(self._controls, number, title, inside))
                for name, inside in among.items()
            ]
        else:
            items = [Item(control_name(to), [c.Remap(number, to)], self.keep) for to in among]
        return Page(title, [*items, BACK])

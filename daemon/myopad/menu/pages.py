"""What the menu offers. The commonest things come first, since each place costs a second."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from myopad.bindings.scanner import Page
from myopad.decoders.base import Scheme
from myopad.decoders.control import calibrated
from myopad.menu import commands as c
from myopad.outputs.controls import CONTROLS
from myopad.profiles.schema import MenuAction, Profile
from myopad.profiles.sources import source_words
from myopad.profiles.targets import target_of
from myopad.profiles.words import control_name, effort_name, movement_name

Controls = str | Mapping[str, "Controls"]
Ways = Mapping[str, Callable[[], "Page[Item]"]]  # pages to go on to, by label


class Item(NamedTuple):
    label: str
    commands: Sequence[c.Picked] = ()
    then: "Callable[[], Page[Item] | None] | None" = None  # None is the first page


PLAY = (c.TellWindow("hide"), c.Resume())
BACK, RESUME = Item("Back"), Item("Resume", PLAY)  # with nothing else to do, an item goes back
SENSITIVITY = {
    "Lighter": (0.8, False),
    "Firmer": (1.25, False),
    "Steadier": (1.5, True),
    "Quicker": (1 / 1.5, True),
}
KEEP_IT = "Keep the change?"
PAGE_SIZE = 6
# For a profile that says nothing of its game: what usually pauses one, and then works its menus.
USUAL_ACTIONS = {
    "pad": ("pad.start", "pad.a", "pad.dpad_down", "pad.dpad_up", "pad.b", "pad.back"),
    "key": ("key.esc", "key.enter", "key.down", "key.up"),
}


# Each group is a device and its controls, or more groups.
CONTROL_GROUPS: Controls = {
    "Common keys": "key space enter esc left_shift left_ctrl tab",
    "Mouse": "mouse left right middle wheel+ wheel-",
    "Pad buttons": "pad a b x y start back",
    "Arrow keys": "key up down left right",
    "Letters and digits": {
        "A to G": "key a b c d e f g",
        "H to N": "key h i j k l m n",
        "O to T": "key o p q r s t",
        "U to Z": "key u v w x y z",
        "Digits": "key 1 2 3 4 5 6 7 8 9 0",
    },
    "More of the pad": {
        "Shoulders": "pad right_trigger left_trigger rb lb l3 r3",
        "D-pad": "pad dpad_up dpad_down dpad_left dpad_right",
        "Left stick": "pad left_y+ left_y- left_x- left_x+",
        "Right stick": "pad right_y+ right_y- right_x- right_x+",
    },
}


def _choice(title: str, ways: Ways) -> Page[Item]:
    """With only one way on, there is nothing to ask."""
    items = [Item(label, then=then) for label, then in ways.items()]
    return next(iter(ways.values()))() if len(ways) == 1 else Page(title, [*items, BACK])


class Pages:
    def __init__(self, profile: Profile) -> None:
        self.profile = profile
        self.player: int | None = None  # who opened the menu, if a player did
        self.other_profiles: Mapping[str, str] = {}  # titles by name, the most recent first
        self.legends: Mapping[str, str] = {}  # of a console's pad

    def top(self) -> Page[Item]:
        tunable, remappable = self._tunable(), self._remappable()
        items = [
            RESUME,
            self.actions() and Item("Game keys", then=self._game),
            Item("Profile", then=lambda: self._profiles(list(self.other_profiles))),
            self.own_inputs() and Item("Refresh", then=self.refresh),
            tunable and Item("Sensitivity", then=partial(_choice, "Sensitivity", tunable)),
            remappable and Item("Remap", then=partial(_choice, "Remap", remappable)),
            Item("Open the window", [c.CallWindow()]),
            Item("Take a break", [c.Lock()]),
        ]
        return Page("Paused", [item for item in items if isinstance(item, Item)])

    def own_inputs(self) -> dict[str, Scheme]:
        """One player never changes the other's calibration."""
        inputs = calibrated(self.profile.inputs)
        return {n: each for n, each in inputs.items() if each.player == self.player} or inputs

    def refresh(self) -> Page[Item]:
        return Page("Refresh the calibration?", [Item("Start", [c.Refresh()]), BACK])

    def keep(self, *again: Item) -> Page[Item]:
        """Undo is first, so that a switch that now presses by itself most likely undoes it."""
        keep = Item("Keep and play", [c.Settle(True), *PLAY])
        return Page(KEEP_IT, [Item("Undo", [c.Settle(False)], lambda: None), keep, *again])

    def actions(self) -> list[MenuAction]:
        menu, devices = self.profile.menu, self.profile.devices
        pause = [MenuAction(label="Pause the game", to=menu.pause)] if menu.pause else []
        words = next((words for device, words in USUAL_ACTIONS.items() if device in devices), ())
        usual = [MenuAction(label=self._named(word), to=(word,), stay=True) for word in words]
        return [*pause, *menu.actions] or usual

    def _named(self, word: str) -> str:
        return control_name(word, self.legends)

    def _game(self) -> Page[Item]:
        actions = self.actions()
        items = [Item(a.label, [c.Press(a), *(() if a.stay else PLAY)]) for a in actions]
        return Page("Game keys", [*items, *[RESUME] * any(a.stay for a in actions), BACK])

    def _profiles(self, names: Sequence[str]) -> Page[Item]:
        titles = self.other_profiles
        items = [Item(titles.get(n, n), [c.ChooseProfile(n)]) for n in names[:PAGE_SIZE]]
        if names[PAGE_SIZE:]:
            items.append(Item("More", then=partial(self._profiles, names[PAGE_SIZE:])))
        return Page("Profile" if items else "No other profile suits you yet", [*items, BACK])

    def _tunable(self) -> Ways:
        """The inputs whose thresholds can be moved."""
        names = [n for n, each in self.own_inputs().items() if type(each).tuned is not Scheme.tuned]
        return {movement_name(name): partial(self._sensitivity, name) for name in names}

    def _sensitivity(self, name: str) -> Page[Item]:
        def again() -> Page[Item]:
            return self.keep(*steps)

        steps = [Item(label, [c.Tune(name, *by)], again) for label, by in SENSITIVITY.items()]
        return Page(f"{movement_name(name)}: sensitivity", [*steps, BACK])

    def _remappable(self) -> Ways:
        """Bindings of one effort to one control. The window edits the others."""
        sources, found = source_words(self.profile.inputs), {}
        for number, bind in enumerate(self.profile.bind):
            one_control = len(bind.to) == 1 and target_of(bind.to[0]).name in CONTROLS
            if one_control and len(sources[bind.when[0]].ways) == 1:
                name = f"{effort_name(bind.when)}: {self._named(bind.to[0])}"
                name += f" ({number + 1})" * (name in found)
                found[name] = partial(self._controls, number, name, CONTROL_GROUPS)
        return found

    def _controls(self, number: int, title: str, among: Controls) -> Page[Item]:
        if isinstance(among, str):
            device, *names = among.split()
            words = (f"{device}.{name}" for name in names)
            items = [Item(self._named(word), [c.Remap(number, word)], self.keep) for word in words]
            return Page(title, [*items, BACK])
        return _choice(title, {n: partial(self._controls, number, title, among[n]) for n in among})

"""The offer to fit a game again, to a player who has a movement that it does not use."""

import contextlib
from collections.abc import Callable
from functools import partial

from msgspec.structs import replace

from myopad.api.tray.profiles import parse_profile
from myopad.errors import UserError
from myopad.profiles.words import movement_name
from myopad.service.control import messages as m
from myopad_configurator.link import Link
from myopad_configurator.widgets.basics import Card, Row, button, label


class Unused(Card):
    def __init__(self, link: Link, fitted: Callable[[], None]) -> None:
        super().__init__()
        self._link, self._fitted = link, fitted
        self._replaced: tuple[str, str, str] | None = None  # a player, a profile and its old text
        self.hide()

    def load(self, status: m.Status) -> None:
        """The fit is tried first, unsaved, to see what it would add."""

        def read(text: str) -> None:
            with contextlib.suppress(UserError):
                profile = parse_profile(text, status.profile)
                build = m.BuildProfile(
                    profile.layout, profile.name, profile.games, name=status.profile
                )
                if profile.layout and not profile.is_for_two:
                    offer = partial(self._offer, build, text, set(status.inputs))
                    self._link.ask(replace(build, save=False), offer, refused=str)

        replaced, self._replaced = self._replaced, None
        if replaced and replaced[:2] == (status.player, status.profile):
            undo = partial(self._link.ask, m.SaveProfile(*replaced[1:]), lambda _: self._fitted())
            back = button("Undo", undo, name="Undo the new controls", icon="undo-2")
            self.fill(label("The controls were worked out again."), Row(back))
            return
        self.hide()
        self._link.ask(m.ReadProfile(status.profile), read, refused=str)

    def _offer(self, build: m.BuildProfile, text: str, in_use: set[str], tried: m.Built) -> None:
        def use(built: m.Built) -> None:
            self._replaced = self._link.player, built.name, text
            self._link.ask(m.UseProfile(built.name), lambda _: self._fitted())

        gained = [
            name for name in parse_profile(tried.text, tried.name).inputs if name not in in_use
        ]
        self.fill(
            label(f"Not used in this game yet: {', '.join(map(movement_name, gained))}."),
            Row(button("Work out the controls again", lambda: self._link.ask(build, use))),
            label("That replaces any changes made under Remap. Undo brings them back.", "faint"),
        )
        self.setVisible(bool(gained))

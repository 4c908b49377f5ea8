"""The offer to fit a game again, for a movement that was gained or lost, or to a helper."""

import contextlib
from collections.abc import Callable
from functools import partial

from msgspec.structs import replace

from myopad.api.tray.profiles import parse_profile
from myopad.errors import UserError
from myopad.profiles.schema import Profile
from myopad.profiles.words import movement_name
from myopad.service.control import messages as m
from myopad_configurator.games.helping import has_a_helper, helper_question, helpers_actions
from myopad_configurator.link import Link
from myopad_configurator.widgets.basics import Card, Row, button, label
from myopad_configurator.widgets.sheet import Dialog

REPLACES = "That replaces any changes made under Remap. Undo brings them back."


class Unused(Card):
    def __init__(self, link: Link, fitted: Callable[[], None]) -> None:
        super().__init__()
        self._link, self._fitted = link, fitted
        self._replaced: tuple[str, str, str] | None = None  # a player, a profile and its old text
        self.hide()

    def load(self, status: m.Status) -> None:
        def read(text: str) -> None:
            with contextlib.suppress(UserError):
                profile = parse_profile(text, status.profile)
                if profile.layout and not profile.is_for_two:
                    self._link.ask(m.ListLayouts(), partial(self._try, status, profile, text))

        replaced, self._replaced = self._replaced, None
        if replaced and replaced[:2] == (status.player, status.profile):
            undo = partial(self._link.ask, m.SaveProfile(*replaced[1:]), lambda _: self._fitted())
            back = button("Undo", undo, name="Undo the new controls", icon="undo-2")
            self.fill(label("The controls were worked out again."), Row(back))
            return
        self.hide()
        self._link.ask(m.ReadProfile(status.profile), read, refused=str)

    def _try(
        self, status: m.Status, profile: Profile, text: str, layouts: list[m.LayoutEntry]
    ) -> None:
        """The fit is tried first, unsaved, to see what it would add."""
        actions = next((each.actions for each in layouts if each.name == profile.layout), [])

        def fit(now: m.Controllers) -> None:
            helper = helpers_actions(profile, actions) if has_a_helper(now) else []
            build = m.FitGame(
                profile.layout, profile.name, profile.games, name=status.profile, helper=helper
            )
            offer = partial(self._offer, build, text, status, actions * has_a_helper(now))
            self._link.ask(replace(build, save=False), offer, refused=str)

        self._link.ask(m.GetControllers(), fit, refused=str)

    def _offer(
        self, build: m.FitGame, text: str, status: m.Status, for_a_helper: list[str], tried: m.Built
    ) -> None:
        fitted = parse_profile(tried.text, tried.name).inputs
        gained = [name for name in fitted if name not in status.inputs]
        lost = [n for n, each in status.inputs.items() if not each.quality and n not in fitted]
        self.fill()
        for words, names in (("Not used in this game yet", gained), ("This game asks for", lost)):
            if names:
                self.add(label(f"{words}: {', '.join(map(movement_name, names))}."))
        if gained or lost:
            self.add(Row(button("Work out the controls again", partial(self._fit, build, text))))
        if for_a_helper:
            ask = partial(self._ask_about_the_helper, build, text, for_a_helper)
            self.add(Row(button("Choose the helper's actions", ask, icon="users")))
        self.add(label(REPLACES, "faint"))
        self.setVisible(bool(gained or lost or for_a_helper))

    def _ask_about_the_helper(self, build: m.FitGame, text: str, actions: list[str]) -> None:
        def chosen(helper: list[str]) -> None:
            dialog.accept()
            self._fit(replace(build, helper=helper), text)

        dialog = Dialog(self.window(), "The helper's actions")
        dialog.sheet.body.add(helper_question(build.title, actions, chosen, build.helper))
        dialog.sheet.offer(button("Cancel", dialog.reject))
        dialog.open()

    def _fit(self, build: m.FitGame, text: str) -> None:
        def use(built: m.Built) -> None:
            self._replaced = self._link.player, built.name, text
            self._link.ask(m.UseProfile(built.name), lambda _: self._fitted())

        self._link.ask(build, use)

"""Gamepads, joysticks and switch boxes that play beside the muscles, or in their place."""

from myopad_configurator.controllers.panel import ControllerPanel
from myopad_configurator.link import Link
from myopad_configurator.pages.page import Page


class ControllersPage(Page):
    def __init__(self, link: Link) -> None:
        super().__init__("Controllers", link)
        self.add(ControllerPanel(link, self.scroll_to))

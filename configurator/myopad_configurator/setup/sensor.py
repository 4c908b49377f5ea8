"""Choosing the sensor."""

from collections.abc import Callable
from functools import partial

from msgspec import to_builtins

from myopad.api.tray.computer import MAIN_SENSOR, families
from myopad.service.control import messages as m
from myopad.service.control.messages import Candidate, Found, Settings, Source
from myopad_configurator.link import Link
from myopad_configurator.widgets.basics import (
    Card,
    Choice,
    Column,
    Fold,
    Row,
    button,
    field,
    label,
    text_field,
    tick,
)
from myopad_configurator.widgets.problems import Problems
from myopad_configurator.widgets.tiles import Grid, Tile

ICONS = {"mic": "mic", "sim": "flask-conical"}


def sensor_name(source: Source) -> str:
    family = families().get(source.kind)
    return family.label if family else source.source


class SensorStep(Column):
    def __init__(self, link: Link, chosen: Callable[[], None], none: Callable[[], None]) -> None:
        super().__init__()
        self._none = none
        self._link, self._chosen, self._adding = link, chosen, False

    def forget(self) -> None:
        self._adding = False

    def look(self, refusal: str | None = None) -> None:
        self.fill(label("Looking for sensors…"))
        self._link.ask(m.FindSensors(), partial(self._offer, refusal))

    def _offer(self, refusal: str | None, found: Found) -> None:
        real = [self._tile(each) for each in found.candidates if each.source != "sim"]
        hint = (
            "Switch it on, and choose it here. Nothing is opened until you do."
            if real
            else "No sensor was found. Switch it on or plug it in, and look again."
        )
        simulator = Tile(
            "Try the simulator",
            "A simulated player goes through every step for you",
            ICONS["sim"],
            partial(self._use, Source("sim")),
        )
        without = Tile(
            "No muscle sensor", "Play with a controller or switches alone", "joystick", self._none
        )
        self.fill(
            refused := Problems(self._link),
            *self._present(),
            Card("", label(hint), Grid(*real, simulator, without, ems=18)),
            problems := Problems(self._link, "faint"),
            Card("", Fold("It is not in the list", *self._by_hand())),
        )
        refused.show_problems([refusal])
        problems.show_problems(found.problems)

    def _tile(self, candidate: Candidate) -> Tile:
        source = Source(candidate.source, identity=candidate.identity)
        place = source.address or source.source
        note = "" if place in candidate.label else place
        icon = ICONS.get(source.kind, "plug")
        return Tile(candidate.label, note, icon, partial(self._listen, source))

    def _present(self) -> list[Card]:
        sensors = self._link.status.sensors.values() if self._link.status else ()
        if not (names := ", ".join(sensor_name(Source(each.source)) for each in sensors)):
            return []
        keep = Tile("Keep this sensor", names, "check", self._chosen)
        adding = tick("Use a second one beside it", self._adding, partial(setattr, self, "_adding"))
        return [Card("", Grid(keep, ems=18), adding)]

    def _by_hand(self) -> list[Column | Row]:
        makes = {f"{kind}:": each.label for kind, each in families().items() if not each.simulated}
        make = Choice("Make of sensor", lambda _: None, {"": "I do not know"} | makes, "")
        place = text_field("Where it is connected", "")
        place.setPlaceholderText("such as COM3 or /dev/ttyUSB0")

        def listen() -> None:
            source = make.values[make.currentIndex()] + place.text().strip()
            self._listen(Source(source.removesuffix(":")))

        return [
            field("Make of sensor", make),
            field("Where it is connected", place),
            Row(button("Listen to it", listen)),
        ]

    def _listen(self, source: Source) -> None:
        self.fill(label("Listening to the sensor. This can take half a minute…"))
        self._link.ask(m.DetectSensor(source), lambda found: self._use(found.source), self.look)

    def _use(self, source: Source) -> None:
        def change(settings: Settings) -> None:
            kept = {
                name: to_builtins(each) for name, each in settings.sensors.items() if self._adding
            }
            name = f"sensor {len(kept) + 1}" if kept else MAIN_SENSOR
            changes = m.ChangeSettings({"sensors": kept | {name: to_builtins(source)}})
            self._link.ask(changes, lambda _: self._chosen())

        self._link.ask(m.GetSettings(), change)

"""Every controller that is plugged in or ticked, and changing a player's ticks."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from msgspec.structs import replace

from myopad.controllers.base import Found, Kind
from myopad.controllers.ticks import MAX_TICKS, Tick, ticked_file
from myopad.errors import Problem, UserError


class Listed(NamedTuple):
    tick: Tick  # as it is, or as it would be
    found: Found | None
    ticked: bool

    @property
    def id(self) -> str:
        return self.found.path if self.found else f"{self.tick.identity}@{self.tick.place}"


def listed(
    ticks: Collection[Tick], found: list[Found], pairs: Mapping[Tick, Found]
) -> list[Listed]:
    """Keyboards come last, since most are no switch box."""
    taken = {each.path for each in pairs.values()}
    spare = [each for each in found if each.path not in taken]
    entries = [Listed(tick, pairs.get(tick), True) for tick in ticks]
    entries += [Listed(Tick(f.identity, f.place, f.name, f.kind), f, False) for f in spare]
    return sorted(entries, key=lambda e: (e.tick.kind is Kind.KEYBOARD, e.tick.name, e.id))


def use(player: str, entry: Listed, whose: str | None, consent: bool) -> None:
    """`whose` is "player" or "helper", or None to untick it."""
    if whose and entry.tick.kind is Kind.KEYBOARD and not (consent or entry.ticked):
        cause = f"{entry.tick.name} is a keyboard, so myopad would read all that is typed on it"
        remedy = "if it is a switch box and the player agrees,"
        raise UserError(Problem(cause, f"{remedy} add --consent.", f"{remedy} confirm that."))
    ticks = ticked_file(player).load().value.controllers
    others = [each for each in ticks if not (entry.ticked and each == entry.tick)]
    if whose:
        place = entry.found.place if entry.found else entry.tick.place
        tick = replace(entry.tick, place=place, helper=whose == "helper")
        while tick in others:  # two of one model, where the system does not tell their sockets
            tick = replace(tick, place=tick.place + "+")
        others.append(tick)
    if len(others) > MAX_TICKS:
        raise UserError(f"{MAX_TICKS} controllers are ticked already; untick one first.")
    ticked_file(player).change(lambda now: replace(now, controllers=tuple(others)))

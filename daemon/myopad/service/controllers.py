"""What clients ask about other controllers."""

from collections.abc import Collection, Mapping

from msgspec.structs import replace

from myopad.controllers import base, roster
from myopad.controllers.hub import Hub, matched
from myopad.controllers.ticks import Tick, ticked_file
from myopad.controllers.worked import Worked
from myopad.decoders.control import workable
from myopad.errors import Problem, UserError
from myopad.service.control import messages as m
from myopad.service.play import Play

Change = m.UseController | m.ChooseControls


def view(player: str, play: Play | None = None) -> m.Controllers:
    """With no daemon, nothing is open."""
    ticked, hub = ticked_file(player).peek().value, play.hub if play else None
    listed, problem = _listed(ticked.controllers, hub)
    entries = [_entry(each, hub) for each in listed]
    worked = play.worked.words if play else []
    return m.Controllers(entries, list(ticked.can), worked, problem, ticked.reach)


def change(player: str, request: Change, play: Play | None = None) -> None:
    if isinstance(request, m.UseController):
        ticks = ticked_file(player).load().value.controllers
        listed, problem = _listed(ticks, play.hub if play else None)
        if not (entry := next((each for each in listed if each.id == request.id), None)):
            raise UserError(problem or "That controller is not there; plug it in, and try again.")
        roster.use(player, entry, request.use, request.consent)
    elif request.can is not None:
        can, reach = tuple(workable(request.can)), play.worked.reach if play else {}
        ticked_file(player).change(lambda now: replace(now, can=can, reach=now.reach | reach))
    elif play:
        links = play.hub.links.items()
        play.worked = Worked({c: v for t, on in links if not t.helper for c, v in on.held.items()})


def problems(play: Play) -> list[Problem]:
    """Why a ticked controller gives nothing. One that play can do without may be unplugged."""
    hub, others = play.hub, play.engine.others
    needed = {each.helper for each in others.inputs.values()} | (set() if play.sensors else {False})
    silent: Mapping[Tick, Problem | None] = {
        tick: hub.problems.get(tick) for tick in hub.wanted if tick not in hub.links
    }
    found = [
        problem or Problem(f"{tick.name} is unplugged", "plug it in, or untick it.")
        for tick, problem in silent.items()
        if problem or tick.helper in needed
    ]
    for helper in {each.helper for each in others.inputs.values()} - {t.helper for t in hub.wanted}:
        cause = f"This profile needs {'a helper' if helper else 'the player'}'s controller"
        remedy = "tick it under Controllers"
        found.append(Problem(cause, f"{remedy}, or with `myopad controllers`.", f"{remedy}."))
    return found


def _listed(ticks: Collection[Tick], hub: Hub | None) -> tuple[list[roster.Listed], str | None]:
    try:
        found, problem = base.system().find(), None
    except UserError as error:
        found, problem = [], error.problem
    pairs = hub.matched(found) if hub else matched(ticks, found, {})
    return roster.listed(ticks, found, pairs), problem


def _entry(listed: roster.Listed, hub: Hub | None) -> m.ControllerEntry:
    tick, link = listed.tick, hub.links.get(listed.tick) if hub and listed.ticked else None
    return m.ControllerEntry(
        id=listed.id,
        name=tick.name,
        kind=tick.kind,
        plugged=bool(listed.found),
        use=None if not listed.ticked else "helper" if tick.helper else "player",
        hidden=bool(link and link.alive and link.device.hidden),
        held=link.held if link else {},
        problem=hub.problems.get(tick) if hub and listed.ticked else None,
    )

"""What is done for each request about players. It works on the files, so it needs no daemon."""

from collections.abc import Mapping
from typing import Any, TypeVar

from msgspec.structs import replace

from myopad.calibration.store import CalibrationFile
from myopad.controllers.ticks import ticked_file
from myopad.errors import UserError
from myopad.players import backup, roster
from myopad.samples import Layout
from myopad.sensors.families import is_simulated
from myopad.service.control import messages as m
from myopad.service.games import together
from myopad.service.setup import Overrides, gather
from myopad.storage.settings import save_settings, stored_settings

R = TypeVar("R")

CHANGES = (
    *(m.AddPlayer, m.UsePlayer, m.RenamePlayer, m.RemovePlayer, m.BringBackPlayer),
    *(m.RestorePlayer, m.PlayTogether),
)


class PlayerRequests:
    def __init__(self) -> None:
        self._arriving: dict[object, bytes] = {}  # the part of a backup that each client has sent

    def ask(self, request: m.Request[R]) -> R:
        """For a command, while no daemon runs."""
        reply: R = self.handle(request, self, Overrides(), {})
        return reply

    def depends_on(self, client: object) -> bool:
        return client in self._arriving

    def client_left(self, client: object) -> None:
        self._arriving.pop(client, None)

    def handle(
        self,
        request: m.Request[Any],
        client: object,
        overrides: Overrides,
        heard: Mapping[str, Layout],
    ) -> Any:
        name = ""
        match request:
            case m.BackUpPlayer():
                return m.Backup(*backup.pack(roster.find(request.name)))
            case m.AddPlayer():
                name = _choose(roster.add(request.name))
            case m.UsePlayer():
                name = _choose(roster.find(request.name))
            case m.RenamePlayer():
                name = roster.rename(request.name, request.to)
            case m.RemovePlayer():
                name = roster.remove(request.name)
            case m.BringBackPlayer():
                name = roster.bring_back(request.name)
            case m.RestorePlayer():
                name = self._restore(request, client)
            case m.PlayTogether(second=None):
                _play_alone()
            case m.PlayTogether(second=str(second)):
                name = _play_together(roster.find(second), request, overrides, heard)
        return _players(name)

    def _restore(self, request: m.RestorePlayer, client: object) -> str:
        earlier = self._arriving.pop(client, b"")[: request.offset]
        if len(earlier) != request.offset:
            raise UserError("Part of the backup did not arrive; restore it again.")
        content = backup.within_limit(earlier + request.part)
        if request.more:
            self._arriving[client] = content
            return ""
        return backup.restore(backup.unpack(content), request.name, request.replace)


def _players(concerned: str) -> m.Players:
    now = stored_settings().value
    everyone = {name: _movements(name) for name in roster.names()}
    current, second = (n and roster.find(n) for n in (now.player, now.second_player))
    return m.Players(str(current), second, everyone, roster.removed(), now.profile, concerned)


def _movements(player: str) -> list[str]:
    simulated = any(map(is_simulated, stored_settings(player).value.sensors.values()))
    controls = (each.movement for each in ticked_file(player).peek().value.controls)
    return [*CalibrationFile.of(player, simulated).peek().value.inputs, *controls]


def _choose(name: str) -> str:
    _play_alone()
    roster.choose(name)
    return name


def _play_alone() -> None:
    if (now := stored_settings().value).second_player:
        alone = replace(now, second_player=None, profile=together.alone(now))
        save_settings(alone, ["second_player", "profile"])


def _play_together(
    second: str, request: m.PlayTogether, overrides: Overrides, heard: Mapping[str, Layout]
) -> str:
    now = replace(stored_settings().value, second_player=second)
    if second == roster.find(now.player):
        raise UserError(f"{second} is the first player; choose someone else to play with them.")
    name = together.for_two(
        gather(now, overrides), request.profile or now.profile, request.layout, heard
    )
    save_settings(replace(now, profile=name), ["second_player", "profile"])
    return second

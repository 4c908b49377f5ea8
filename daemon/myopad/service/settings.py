"""The requests that change the running daemon's settings, or who is playing."""

import secrets
from dataclasses import replace
from typing import Any

import msgspec

from myopad.calibration.stored import plain
from myopad.players.migration import migrate
from myopad.profiles.library import Library
from myopad.sensors.families import family_of
from myopad.service import console, players
from myopad.service.access.assistant import Assistant
from myopad.service.control import messages as m
from myopad.service.daemon import Daemon
from myopad.storage.settings import (
    OF_A_PLAYER,
    Settings,
    current_player,
    preferences_file,
    read_settings,
    settings_from,
    stored_settings,
)


class SettingsRequests:
    def __init__(self, daemon: Daemon, assistant: Assistant) -> None:
        self._daemon, self._assistant = daemon, assistant
        self.players = players.PlayerRequests()

    def concern_the_player(self, request: m.Request[Any]) -> bool:
        player = self._daemon.setup.settings.player
        match request:
            case m.ChangeSettings():
                return bool(request.changes.get("player", player) != player)
            case m.Reload():
                return current_player() != player
        return isinstance(request, players.CHANGES) and not isinstance(request, m.PlayTogether)

    def reload(self) -> None:
        read_settings()
        migrate()
        self._use_what_is_stored()
        self._daemon.use_profile(self._daemon.profile_name)

    def change(self, changes: dict[str, Any]) -> Settings:
        daemon = self._daemon
        now = daemon.setup.settings
        settings = settings_from(plain(now) | changes, "The change")
        if another := settings.player != now.player:
            theirs = _own_settings(settings.player, now)
            settings = settings_from(plain(now) | theirs | changes, "The change")
        if settings.monitor.enabled and not settings.monitor.token:
            monitor = msgspec.structs.replace(settings.monitor, token=secrets.token_urlsafe(18))
            settings = msgspec.structs.replace(settings, monitor=monitor)
        overrides = daemon.overrides
        if "sensors" in changes:
            for source in settings.sensors.values():
                family_of(source)
            overrides = replace(overrides, sensors=None)
        if changes.keys() & {"output", "sensors"}:
            sensors = overrides.sensors or settings.sensors
            console.keep_apart(overrides.output or settings.output, sensors.values())
        if "profile" in changes and another:
            Library(settings.player).load(settings.profile)
        elif "profile" in changes:
            daemon.choose_profile(settings.profile)
        daemon.use_settings(settings, overrides)
        saved = {*changes, *(OF_A_PLAYER if another else ())}
        daemon.save_settings(**{name: getattr(settings, name) for name in saved})
        self._assistant.remember()
        return settings

    def change_players(self, request: m.Request[Any], client: object) -> object:
        daemon = self._daemon
        daemon.save_learned()
        if isinstance(request, m.PlayTogether) and not request.profile:
            request = msgspec.structs.replace(request, profile=daemon.profile_name)
        before = daemon.setup.settings
        reply: m.Players = self.players.handle(
            request, client, daemon.overrides, daemon.play.layouts()
        )
        playing = reply.concerned in (reply.current, reply.second)
        if playing or stored_settings().value != before:
            self._use_what_is_stored(with_profile=True)
            daemon.choices += isinstance(request, m.PlayTogether)
        return reply

    def _use_what_is_stored(self, with_profile: bool = False) -> None:
        self._daemon.use_settings(now := stored_settings().value, None, with_profile)
        self._assistant.memory.load(now.player, now.second_player)
        self._assistant.remember()


def _own_settings(player: str, now: Settings) -> dict[str, Any]:
    """One who is new begins with the sensors in use, and with the profile if they have it too."""
    theirs = stored_settings(player).value
    if not preferences_file(player).exists():
        profile = now.profile if Library(player).has(now.profile) else theirs.profile
        theirs = msgspec.structs.replace(now, profile=profile)
    return {name: msgspec.to_builtins(getattr(theirs, name)) for name in OF_A_PLAYER}

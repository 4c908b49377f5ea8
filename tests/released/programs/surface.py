"""Prints the public names with their parameters, and each command's flags."""

import argparse
import importlib
import inspect
import json

import myopad
from myopad.cli.main import COMMANDS
from myopad.service.control import messages

PUBLIC = {
    "__init__": " ".join(getattr(myopad, "__all__", ())),
    "errors": "UserError",
    "samples": "Block Channel Layout Sense",
    "service.control.client": "Client Unreachable",
    "service.control.messages": " ".join(
        name
        for name, value in vars(messages).items()
        if isinstance(value, type) and value.__module__ == messages.__name__
    ),
    "sensors.base": "Family Connection Source Candidate Absent",
    "sensors.protocols.parser": "Parser Parsed Gap muscles",
    "sensors.protocols.framing": "PacketParser",
    "sensors.protocols.handshake": "Commanded Send",
    "sensors.connections.serial": "serial_family",
    "sensors.connections.ble": "ble_family NotificationParser",
    "sensors.links.ble.gatt": "Gatt Notification",
}


def parameters(value):
    """Each as its name, whether it can go by position, and whether it must be given."""
    try:
        found = inspect.signature(value).parameters.values()
    except (TypeError, ValueError):
        return []
    named = [p for p in found if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]
    return [(p.name, p.kind != p.KEYWORD_ONLY, p.default is p.empty) for p in named]


def names():
    for module, listed in PUBLIC.items():
        for name in listed.split():
            value = getattr(importlib.import_module(f"myopad.{module}"), name)
            yield f"{module}.{name}", parameters(value)
            for member in dir(value) if isinstance(value, type) else ():
                if not member.startswith("_"):
                    yield f"{module}.{name}.{member}", parameters(getattr(value, member))
            for member in getattr(value, "__abstractmethods__", ()):
                yield f"{module}.{name}.{member} is abstract", []


def flags(parser, words):
    for action in parser._actions:
        yield from (f"{words} {word}" for word in [*action.option_strings, *(action.choices or ())])
        if isinstance(action.choices, dict):
            for word, inner in action.choices.items():
                yield from flags(inner, f"{words} {word}")


def commands():
    for name in COMMANDS:
        importlib.import_module(f"myopad.cli.{name}").configure(parser := argparse.ArgumentParser())
        yield from flags(parser, name)


print(json.dumps({"names": dict(names()), "commands": list(commands())}))

"""All that an overlay shows, cheap enough to ask for many times a second."""

from collections.abc import Mapping
from typing import Any

from myopad.bindings.scanner import FIRST_STAY, Scanner
from myopad.engine.owners import Owner
from myopad.profiles.targets import AXES, Target
from myopad.profiles.words import control_name
from myopad.service import reports
from myopad.service.access.assistant import Assistant
from myopad.service.control import messages as m
from myopad.service.control.parts import MenuOptions
from myopad.service.control.wire import to_wire
from myopad.service.daemon import Daemon


def glance(daemon: Daemon, assistant: Assistant) -> m.Glance:
    play, engine, attendance = daemon.play, daemon.play.engine, assistant.attendance
    legends = daemon.setup.legends
    with play.lock:
        shown = Owner.MENU in engine.owners and not daemon.calibrating
        share, advice = engine.listener.progress(engine.now)
        return m.Glance(
            t=engine.now,
            state=reports.activity(daemon),
            profile=daemon.profile_name,
            simulated=daemon.setup.simulated,
            menu=_view(engine.menu.scanner, engine.owner is Owner.LOCKED) if shown else None,
            gesture=m.GestureView(share, advice) if advice else None,
            meters=reports.meters(engine),
            layer=engine.mapper.layer,
            latched=_named(engine.mapper.latched, legends),
            scan=_view(engine.mapper.scanner) if engine.mapper.scanner else None,
            problems=[] if engine.decoding.idle else reports.play_problems(daemon),
            news=assistant.announcer.news,
            trial=assistant.trial.view,
            cue=reports.cue(daemon) if assistant.refreshing else None,
            calls_window=engine.owner is Owner.AWAITING_WINDOW,
            in_window=Owner.WINDOW in engine.owners and Owner.LOCKED not in engine.owners,
            shielded=play.shielded and not daemon.setup.console,
            orders=list(attendance.orders),
            options=to_wire(assistant.memory.options, MenuOptions),
            overlay_limit=next((each.limit for each in attendance.present if each.limit), None),
            upcoming=_named(engine.mapper.upcoming, legends),
        )


def _named(targets: list[Target], legends: Mapping[str, str]) -> list[str]:
    words = (t.name + ("+" if t.sign > 0 else "-") * (t.name in AXES) for t in targets)
    return [control_name(word, legends) for word in words]


def _view(scanner: Scanner[Any], asleep: bool = False) -> m.MenuView:
    (title, items), steered = scanner.pages[-1], scanner.first_stay > FIRST_STAY
    return m.MenuView(title, [item.label for item in items], scanner.at, asleep, steered)

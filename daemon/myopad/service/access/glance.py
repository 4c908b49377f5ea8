"""All that an overlay shows, cheap enough to ask for many times a second."""

from myopad.menu.machine import QuickMenu
from myopad.profiles.targets import AXES, Target
from myopad.profiles.words import control_name
from myopad.service import reports
from myopad.service.access.errands import Errands
from myopad.service.control import messages as m
from myopad.service.control.parts import MenuOptions
from myopad.service.control.wire import to_wire
from myopad.service.daemon import Daemon


def glance(daemon: Daemon, errands: Errands) -> m.Glance:
    play, engine, trial = daemon.play, daemon.play.engine, errands.trial
    with play.lock:
        menu, mapper = engine.menu, engine.mapper
        scan, progress = mapper.scan_place, menu.progress
        return m.Glance(
            t=engine.now,
            state=reports.activity(daemon),
            profile=daemon.profile_name,
            simulated=daemon.setup.simulated,
            menu=menu_view(menu),
            gesture=m.GestureView(progress.share, progress.advice) if progress else None,
            meters=reports.meters(engine),
            layer=mapper.layer,
            latched=_named(mapper.latched),
            scan=m.MenuView(scan.group, scan.labels, scan.at) if scan else None,
            problems=[] if engine.idle else reports.play_problems(daemon),
            news=errands.announcer.news,
            trial=trial.view,
            cue=reports.cue(daemon) if errands.refreshing else None,
            calls_window=menu.calls_window,
            in_window=menu.lent,
            shielded=play.shielded,
            orders=list(errands.attendance.orders),
            options=to_wire(errands.memory.options, MenuOptions),
            overlay_limit=errands.attendance.overlay_limit,
            upcoming=_named(mapper.upcoming),
        )


def _named(targets: list[Target]) -> list[str]:
    return [
        control_name(each.name + ("+" if each.sign > 0 else "-") * (each.name in AXES))
        for each in targets
    ]


def menu_view(menu: QuickMenu) -> m.MenuView | None:
    if not menu.is_open or menu.deaf:
        return None
    highlight = menu.highlight
    title, items = highlight.pages[-1]
    labels = [item.label for item in items]
    return m.MenuView(title, labels, highlight.at, highlight.asleep, highlight.steered)

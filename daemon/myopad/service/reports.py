"""What the daemon tells its clients about itself."""

import os

from myopad.bindings.patterns.gestures import describe_menu, describe_pause
from myopad.calibration.assignments import assign, assigned
from myopad.calibration.stored import plain
from myopad.controllers.taken import Taken
from myopad.decoders.base import Quality, Verdict
from myopad.decoders.own import Own
from myopad.decoders.stick import Stick
from myopad.engine.core import Engine
from myopad.engine.owners import HOLDING_BACK
from myopad.errors import Code, Problem, UserError
from myopad.outputs.controls import DEVICE_NAMES
from myopad.profiles.library import Library
from myopad.profiles.words import movement_name
from myopad.sensors.base import NO_SENSOR, State
from myopad.service import console, controllers
from myopad.service.control import parts
from myopad.service.control.messages import InputStatus, ProfileEntry, Status, View
from myopad.service.control.wire import to_wire
from myopad.service.daemon import Daemon
from myopad.service.play import Play
from myopad.service.scope import chunks_of
from myopad.service.setup import Setup
from myopad.storage import unsaved

NEEDS_NO_CALIBRATION = to_wire(Quality(Verdict.GOOD, "It needs no calibration."), parts.Quality)


def setup_problems(daemon: Daemon) -> list[str]:
    """What is wrong with the files and the calibration. Sensors and outputs log their own."""
    with daemon.play.lock:
        found = [
            *list(daemon.problems.values()),
            *unsaved.problems(),
            *daemon.setup.problems,
            NO_SENSOR if daemon.setup.wants_a_sensor and not daemon.setup.sources else None,
            *_input_problems(daemon),
            *daemon.play.engine.impossible,
        ]
    return [problem for problem in found if problem]


def _input_problems(daemon: Daemon) -> list[Problem]:
    muscles = daemon.play.engine.decoding.problems() if daemon.setup.wants_a_sensor else {}
    return [*muscles.values(), *controllers.problems(daemon.play)]


def undelivered(daemon: Daemon) -> dict[str, str]:
    """What of the profile in use does not reach the game, and why, by device."""
    return {**console_limits(daemon).by_device, **_unplugged(daemon)}


def console_limits(daemon: Daemon) -> console.Limits:
    return console.limits(daemon.play.engine.profile, daemon.setup.output)


def _output_troubles(daemon: Daemon) -> list[str]:
    """A console that takes some of the controls is still played on."""
    limits = console_limits(daemon)
    return [*_unplugged(daemon).values(), *(limits.costly if limits.total else ())]


def _unplugged(daemon: Daemon) -> dict[str, str]:
    play = daemon.play
    devices = {*play.engine.profile.devices, *play.output.always}
    return {
        device: problem.amid(f"The {DEVICE_NAMES[device]} controls do not reach the game. ")
        for device, problem in play.output.problems_of(devices).items()
    }


def refresh_offer(engine: Engine) -> str | None:
    if not (names := engine.decoding.wanting_refresh()):
        return None
    scheme, gently = engine.decoding.inputs[names[0]].scheme, ", however gently,"
    cause = f"{movement_name(names[0])} no longer matches its calibration"
    if isinstance(scheme, Own):  # they are decoded together, so no one of them is at fault
        cause = "The player's own movements no longer match their calibration"
    if isinstance(scheme, Own | Stick):
        cause, gently = f"{cause}, as when the electrodes have moved", ""
    remedy = f"open the menu{gently} and pick Refresh."
    return Problem(cause, remedy, code=Code.NEEDS_REFRESH, subject=names[0])


def play_problems(daemon: Daemon) -> list[str]:
    """What keeps efforts from the game now, each with its remedy."""
    play = daemon.play
    found = [
        *(sensor.status.problem for sensor in play.sensors.values()),
        *_input_problems(daemon),
        daemon.problems.get("elevated"),
        refresh_offer(play.engine),
        *_output_troubles(daemon),
        *unsaved.problems()[:1],
    ]
    return list(dict.fromkeys(filter(None, found)))


def status(daemon: Daemon) -> Status:
    play, engine = daemon.play, daemon.play.engine
    with play.lock:
        sensors = {n: to_wire(each.status, parts.SensorStatus) for n, each in play.sensors.items()}
        qualities = {
            name: to_wire(each.fit.quality, parts.Quality)
            for name, each in engine.decoding.inputs.items()
        }
        qualities |= dict.fromkeys(engine.others.inputs, NEEDS_NO_CALIBRATION)
        troubles = engine.decoding.problems()
        problems = [
            *(sensor.problem for sensor in sensors.values() if sensor.problem),
            *(sensor.advice for sensor in sensors.values() if sensor.advice),
            *setup_problems(daemon),
            *play_problems(daemon),
            *console_limits(daemon).costly,
        ]
        return Status(
            state=activity(daemon),
            paused=engine.paused,
            player=daemon.setup.settings.player,
            profile=daemon.profile_name,
            layer=engine.mapper.layer,
            scanning=engine.mapper.scanning,
            pause_gesture=describe_pause(engine.profile),
            simulated=daemon.setup.simulated,
            sensors=sensors,
            faults={name: each.faults() for name, each in engine.decoding.streams.items()},
            inputs={
                name: InputStatus(
                    scheme.tag(), troubles.get(name), qualities.get(name), plain(scheme)
                )
                for name, scheme in engine.profile.inputs.items()
            },
            devices=play.output.plugged,
            held=dict(engine.ledger.held),
            problems=list(dict.fromkeys(problems)),
            calibrating=cue(daemon),
            outcome=daemon.outcome,
            pid=os.getpid(),
            menu_gesture=describe_menu(engine.profile, engine.listener.efforts, engine.pace),
            undelivered=undelivered(daemon),
        )


def activity(daemon: Daemon) -> parts.Activity:
    engine = daemon.play.engine
    states = {sensor.status.state for sensor in daemon.play.sensors.values()}
    if daemon.calibrating:
        return "calibrating"
    if engine.paused:
        return "paused"
    if (daemon.setup.wants_a_sensor and states != {State.STREAMING}) or _input_problems(daemon):
        return "trouble"
    if engine.owners & HOLDING_BACK:
        return "held_back"
    return "trouble" if engine.decoding.wanting_refresh() or _output_troubles(daemon) else "playing"


def cue(daemon: Daemon) -> parts.Progress | None:
    calibrating = daemon.calibrating
    return to_wire(calibrating.prompter.progress(), parts.Progress) if calibrating else None


def meters(engine: Engine) -> dict[str, parts.Meter]:
    found = {n: each.decoder.meter() for n, each in engine.decoding.inputs.items() if each.decoder}
    return {name: to_wire(meter, parts.Meter) for name, meter in found.items() if meter}


def steadying(daemon: Daemon) -> dict[str, float]:
    with daemon.play.lock:
        inputs = daemon.play.engine.decoding.inputs.items()
        found = {name: each.decoder.meter() for name, each in inputs if each.decoder}
    return {name: meter.steady for name, meter in found.items() if meter and meter.steady}


def view(play: Play, since: int | None, samples: bool) -> View:
    engine = play.engine
    with play.lock:
        play.catch_up()
        moments = [] if since is None else play.scope.since(since)
        cursor, now = play.scope.cursor, engine.now
        intents, levels, held = dict(engine.intents), meters(engine), dict(engine.ledger.held)
    return View(
        cursor=cursor,
        t=now,
        chunks=chunks_of(moments) if samples else [],
        events=[event for moment in moments for event in moment.events],
        changes=[(moment.t, moment.intents) for moment in moments if moment.intents is not None],
        intents=intents,
        meters=levels,
        held=held,
    )


def taken(play: Play, since: int, until: int) -> list[Taken]:
    with play.lock:
        moments = play.scope.since(since)
    return [event for moment in moments if moment.number <= until for event in moment.taken]


def profile_entries(setup: Setup) -> list[ProfileEntry]:
    library = setup.library
    return [_entry(name, library, setup) for name in library.names()]


def _entry(name: str, library: Library, setup: Setup) -> ProfileEntry:
    try:
        profile = library.load(name)
    except UserError as error:
        return ProfileEntry(name, name, "", library.is_saved(name), {}, [], str(error))
    needs = {input_name: scheme.tag() for input_name, scheme in profile.inputs.items()}
    kept = setup.assignments.of(library.key(name))
    movements = to_wire(assign(profile, setup.calibrations, kept), dict[str, parts.Assignment])
    playing = assigned(profile, setup.calibrations, kept).inputs
    unready = setup.calibrations.match(playing)[1]
    missing = [
        name
        for name, played in zip(movements, playing, strict=True)
        if not movements[name].movement or played in unready
    ]
    title, about = profile.name or name, profile.description
    return ProfileEntry(
        name, title, about, library.is_saved(name), needs, missing, None, profile.games, movements
    )

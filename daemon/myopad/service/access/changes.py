"""The changes that the menu makes to what is stored, each on trial."""

from myopad.decoders.base import HIGHEST_THRESHOLD, LOWEST_THRESHOLD, NO_STEADYING, clamp
from myopad.errors import UserError
from myopad.menu.commands import Remap, Tune
from myopad.profiles.document import Document
from myopad.profiles.files import name_of
from myopad.service import reports
from myopad.service.access.trial import Trial
from myopad.service.daemon import Daemon

LEAST_STEADYING_S = 0.1


def tune(daemon: Daemon, trial: Trial, request: Tune) -> str:
    """Returns what the player is told."""
    with daemon.play.lock:
        meter = reports.meters(daemon.play.engine).get(request.input)
    if not (meter and "press" in meter.thresholds):
        raise UserError("That movement is not working now; refresh the calibration.")
    if request.steadying:
        return _steady(daemon, trial, request)
    press = clamp(meter.thresholds["press"] * request.factor, LOWEST_THRESHOLD, HIGHEST_THRESHOLD)
    with trial.of("the change of sensitivity", fits=True):
        daemon.tune(request.input, {"press": press})
    return f"It now presses at {press:.0%} of your effort."


def _steady(daemon: Daemon, trial: Trial, request: Tune) -> str:
    """One step turns it on at a useful length, and a step below that turns it off."""
    now = reports.steadying(daemon).get(request.input, NO_STEADYING)
    seconds = min(round(now * request.factor, 3), HIGHEST_THRESHOLD)
    if seconds < LEAST_STEADYING_S:
        seconds = LEAST_STEADYING_S if request.factor > 1 else NO_STEADYING
    with trial.of("the change of steadying", fits=True):
        daemon.tune(request.input, {"steady": seconds})
    if seconds == NO_STEADYING:
        return "Steadying is off, so quick taps count."
    return f"It now holds through dips of {1000 * seconds:.0f} ms."


def remap(daemon: Daemon, trial: Trial, request: Remap) -> None:
    """A profile that was given by its path is left as it is, and a copy is saved."""
    library = daemon.setup.library
    name = name_of(library.path(daemon.profile_name))
    document = Document(library.text(daemon.profile_name))
    document.set(("bind", request.bind, "to"), request.to)
    document.remove(("bind", request.bind, "label"))
    renamed = name != daemon.profile_name
    with trial.of("the remapping", *["profile"] * renamed, saved=name):
        library.save(name, document.text)
        (daemon.choose_profile if renamed else daemon.use_profile)(name)


def refresh(daemon: Daemon, trial: Trial, client: object) -> None:
    """Of the movements of whoever works the menu."""
    inputs = daemon.play.engine.menu.pages.own_inputs()
    with trial.of("the refresh", fits=True):
        daemon.calibrate(inputs, True, daemon.play.engine.pace, client)

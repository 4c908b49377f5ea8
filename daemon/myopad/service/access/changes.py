"""The changes that the menu makes to what is stored, each on trial."""

from myopad.decoders.base import HIGHEST_THRESHOLD, LOWEST_THRESHOLD, clamp
from myopad.errors import UserError
from myopad.menu.commands import Remap, Tune
from myopad.profiles.document import Document
from myopad.profiles.files import name_of
from myopad.service import reports
from myopad.service.access.trial import Trial
from myopad.service.daemon import Daemon


def tune(daemon: Daemon, trial: Trial, request: Tune) -> str:
    """Returns what the player is told."""
    with daemon.play.lock:
        meter = reports.meters(daemon.play.engine).get(request.input)
    if not (meter and "press" in meter.thresholds):
        raise UserError("That movement is not working now; refresh the calibration.")
    press = clamp(meter.thresholds["press"] * request.factor, LOWEST_THRESHOLD, HIGHEST_THRESHOLD)
    with trial.of("the change of sensitivity", fits=True):
        daemon.tune(request.input, {"press": press})
    return f"It now presses at {press:.0%} of your effort."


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
    earlier = daemon.setup.calibrations.require(inputs)
    with trial.of("the refresh", fits=True):
        daemon.calibrate(inputs, earlier, daemon.play.engine.pace, client)

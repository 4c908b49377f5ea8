"""Putting a client's change on trial."""

from contextlib import AbstractContextManager, nullcontext
from typing import Any

from myopad.service.access.trial import Trial
from myopad.service.control import messages as m

PLAYERS = ("player", "second_player")
RISKY_SETTINGS = ("sensors", "second_player", "output", "profile")


def on_trial(trial: Trial, request: m.Request[Any], real: bool) -> AbstractContextManager[None]:
    """Only if the client asks for it, and a `real` muscle has controls to lose, or had them."""
    pointed = isinstance(request, m.UsePlayer | m.AddPlayer) and trial.by_pointing
    match (
        request
        if (request.on_trial or pointed) and (trial.before or (real and trial.reach()))
        else None
    ):
        case m.ChangeSettings(changes=changes):
            settings = trial.settings_now()
            changed = {
                name for name in settings if changes.get(name, settings[name]) != settings[name]
            }
            if "player" in changed and trial.by_scanning:  # a hand's choice is no slip
                return trial.of("the change of player", *PLAYERS)
            if (risky := [n for n in RISKY_SETTINGS if n in changed]) and "player" not in changed:
                what = f"the change of {risky[0].replace('_', ' ').removesuffix('s')}"
                return trial.of(what, *risky, if_cut_off=risky == ["profile"])
        case m.UsePlayer() | m.AddPlayer():
            return trial.of("the change of player", *PLAYERS)
        case m.PlayTogether():
            return trial.of("the change of player", "second_player", "profile", if_cut_off=True)
        case m.Tune() | m.Untune():
            return trial.of("the change of sensitivity", fits=True)
        case m.Calibrate() if trial.by_scanning:
            return trial.of("the calibration", fits=True)
        case m.SettleDoubts(keep=True) if trial.by_scanning:
            return trial.of("the refresh", fits=True)
        case m.RestoreFits() | m.DropMovement():
            return trial.of("the change of calibration", fits=True)
        case m.SaveProfile(name=name) | m.BuildProfile(name=name) | m.Assign(profile=name) if name:
            return trial.of("the change to the profile", saved=name, if_cut_off=True)
        case m.UseProfile():
            return trial.of("the change of profile", "profile", if_cut_off=True)
    return nullcontext()

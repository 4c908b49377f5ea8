"""Putting a client's change on trial."""

from contextlib import AbstractContextManager, nullcontext
from typing import Any

from myopad.service.access.trial import RISKY_SETTINGS, Trial
from myopad.service.control import messages as m

SETTING_NAMES = {"sensors": "sensor", "second_player": "player"}


def on_trial(trial: Trial, request: m.Request[Any], real: bool) -> AbstractContextManager[None]:
    """Only if the client asks for it, and a `real` muscle has controls to lose, or had them."""
    match request if request.on_trial and (trial.before or (real and trial.reach())) else None:
        case m.ChangeSettings(changes=changes):
            settings = trial.settings_now()
            if risky := [n for n in RISKY_SETTINGS if changes.get(n, settings[n]) != settings[n]]:
                what = f"the change of {SETTING_NAMES.get(risky[0], risky[0])}"
                return trial.of(what, *risky, if_cut_off=risky == ["profile"])
        case m.Tune():
            return trial.of("the change of sensitivity", fits=True)
        case m.Calibrate() if trial.by_scanning:
            return trial.of("the calibration", fits=True)
        case m.RestoreFits():
            return trial.of("the change of calibration", fits=True)
        case m.SaveProfile(name=name) | m.BuildProfile(name=name) | m.Assign(profile=name) if name:
            return trial.of("the change to the profile", saved=name, if_cut_off=True)
        case m.UseProfile():
            return trial.of("the change of profile", "profile", if_cut_off=True)
    return nullcontext()

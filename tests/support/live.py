"""A one-muscle player on a pseudo-terminal, with saved settings and a calibration."""

from myopad.calibration.store import CalibrationFile
from myopad.sensors.base import Source
from myopad.storage.settings import Settings, save_settings
from tests.support import players
from tests.support.emulators import TextSensor, wait_until

REST_SECONDS = 0.8


class LivePlayer(TextSensor):
    def __init__(self, folder, profile="one-switch", channels=1, cues=("squeeze",), speed=1):
        self.rest, *efforts = players.rest_and_efforts(channels, *cues)
        self.efforts = dict(zip(cues, efforts, strict=True))
        super().__init__(folder / "port", self.rest, rate=players.RATE, speed=speed)
        self.file = CalibrationFile.of(Settings().player)
        self.file.add(players.calibration(profile, channels).inputs)
        save_settings(
            Settings(profile=profile, sensors={"main": Source(self.source, players.RATE)})
        )

    def tense(self, cue="squeeze"):
        self.loop(self.efforts[cue])

    def relax(self):
        self.loop(self.rest)

    def hold(self, daemon, cue="squeeze", control="key.space"):
        """From rest to a held control, by one fresh effort."""
        self.relax()
        daemon.pass_seconds(0.1)
        wait_until(lambda: control not in daemon.held)
        self.play(self.rest[: round(REST_SECONDS * players.RATE)])
        self.tense(cue)
        wait_until(lambda: control in daemon.held)

    def plays(self, daemon):
        """Play works: a fresh effort presses, and relaxing leaves nothing held."""
        self.hold(daemon)
        self.relax()
        wait_until(lambda: not daemon.held)
        return True

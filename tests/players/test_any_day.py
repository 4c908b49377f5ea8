"""Whatever one player does, the others' files stay, and what it replaced can be brought back."""

import contextlib
import random

import pytest

from myopad.calibration.store import CalibrationFile
from myopad.errors import UserError
from myopad.profiles.library import Library
from myopad.service.control import messages as m
from myopad.storage.files import save
from myopad.storage.players import player_folder
from myopad.storage.settings import load_settings
from tests.support.cuts import files_in
from tests.support.household import add, arm, started

PROFILES = ["one-switch", "Mine", "Shared"]


class Day:
    def __init__(self, dice, ask, daemon, trial):
        self.dice, self.ask, self.daemon, self.trial = dice, ask, daemon, trial

    def edit(self):
        text = self.ask(m.ReadProfile(self.dice.choice(["pad-scanning", "one-switch"])))
        self.ask(m.SaveProfile(self.profile(), f"# {self.dice.random()}\n{text}"))

    def work_out_again(self):
        self.ask(m.BuildProfile(self.dice.choice(["one-button", "ltris"]), name=self.profile()))

    def delete(self):
        self.ask(m.DeleteProfile(self.profile()))

    def use(self):
        self.ask(m.UseProfile(self.profile()))

    def calibrate(self):
        name = self.dice.choice(["arm", "jaw"])
        fit = arm(str(self.dice.random()), f"{self.daemon.setup.settings.player} {name}")
        with self.daemon.lock:
            self.daemon.store({name: fit.scheme}, {name: fit})

    def tune(self):
        name = next(iter(self.ask(m.GetStatus()).inputs))
        self.ask(m.Tune(name, {"press": self.dice.uniform(0.1, 0.9)}))

    def tune_and_leave_it_on_trial(self):
        with self.daemon.lock, self.trial.of("it", fits=True):
            self.tune()

    def restore_fits(self):
        if history := self.ask(m.GetFits()).history:
            self.ask(m.RestoreFits(self.dice.choice(history).key))

    def assign(self):
        self.ask(m.Assign(self.profile(), {"arm": self.dice.choice(["arm", "jaw"])}))

    def set_options(self):
        self.ask(m.ChangeMenuOptions({"size": self.dice.randint(50, 300), "pace": 2}))

    def set_sensor(self):
        sensors = {"main": {"source": f"text:/nowhere/{self.dice.randint(0, 1)}"}}
        self.ask(m.ChangeSettings({"sensors": sensors}))

    def restore_anothers_backup_over_their_own(self):
        backup = self.ask(m.BackUpPlayer(self.someone())).content
        self.ask(m.RestorePlayer(backup, name=self.ask(m.GetPlayers()).current, replace=True))

    def play_together(self):
        self.ask(m.PlayTogether(self.dice.choice([self.someone(), None])))

    def change_player(self):
        name = self.someone()
        self.ask(self.dice.choice([m.UsePlayer(name), m.ChangeSettings({"player": name})]))

    def profile(self):
        return self.dice.choice(PROFILES)

    def someone(self):
        return self.dice.choice(list(self.ask(m.GetPlayers()).movements))


DEEDS = [name for name in vars(Day) if name not in ("profile", "someone") and name[0] != "_"]


def holdings(player):
    library = Library(player)
    texts = {name: library.text(name) for name in library.names() if library.is_saved(name)}
    return texts, CalibrationFile.of(player).read().inputs


@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(n, marks=pytest.mark.heavy) for n in range(1, 6))]
)
def test_no_deed_touches_another_player_and_each_can_be_undone(home, seed):
    dice, done, undone = random.Random(seed), set(), 0
    save(home / "profiles/Shared.toml", Library().text("one-switch").encode())
    for name in (names := ["Ann", "Bob", "Zoë/2"]):
        add(name, arm=arm(channel=name))
    deeds = DEEDS * 6
    dice.shuffle(deeds)
    for sitting in (deeds[::2], deeds[1::2]):
        with started() as requests:
            day = Day(dice, requests.ask, requests._daemon, requests.assistant.trial)
            for deed in sitting:
                player = load_settings().player
                (texts, fits), was_on_trial = holdings(player), day.trial.before
                folders = [home / "profiles", *(player_folder(n) for n in names if n != player)]
                others = list(map(files_in, folders))
                with contextlib.suppress(UserError):
                    getattr(day, deed)()
                    done.add(deed)
                if load_settings().player == player:
                    assert list(map(played_or_not, map(files_in, folders))) == list(
                        map(played_or_not, others)
                    ), deed
                texts_now, fits_now = holdings(player)
                for name, text in texts.items():
                    if texts_now.get(name) != text:
                        assert Library(player).earlier(name)[0] == text, deed
                        undone += 1
                if not fits.items() <= fits_now.items():
                    history = [past.inputs for _, past in CalibrationFile.of(player).history()]
                    assert fits in (history if was_on_trial else history[:1]), deed
                    undone += 1
    assert len(done) >= len(DEEDS) - 1 and undone > 10


def played_or_not(files):
    """A shared profile gets its last good copy from whoever plays it first."""
    return {
        path: content for path, content in files.items() if str(path) != "last-good/Shared.toml"
    }

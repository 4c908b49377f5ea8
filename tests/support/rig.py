"""The engine with no sensor, worked by a timed script.

A script is words with spaces between them:

    500          wait for so many milliseconds
    a~300        an effort of 300 ms; a&b~300 is two at once
    a=1 a=0      an intent, or a control of another controller, takes this value
    b:pad.a=1    the same from the controller b; one that is called helper is a helper's
    !pause       one of COMMANDS, or !pick:Label with _ for each space

What comes back is each time in milliseconds, followed by what happened then: +key.x and -key.x for
a button, pad.left_x=0.5 for an axis, [menu] for a new owner, and <Remap> for what the engine asks
of the daemon or the window.
"""

from myopad.calibration.needs import Calibrations
from myopad.controllers.taken import Taken
from myopad.engine import commands as c
from myopad.engine.core import Engine
from myopad.engine.owners import Owner
from myopad.menu import commands as picks
from myopad.outputs.controls import CONTROLS, Motion
from myopad.profiles.library import load_profile
from myopad.profiles.parse import parse_profile

INPUTS = """format = 1
inputs.a.decoder = "switch"
inputs.b.decoder = "switch"
inputs.c.decoder = "switch"
inputs.wrist.decoder = "stick"
inputs.grip.decoder = "effort"
"""
FRAME_MS = 10
COMMANDS = {
    "pause": picks.Lock(),
    "resume": picks.Resume(),
    "open": picks.OpenMenu(),
    "next": c.WorkMenu(1),
    "release": c.Release(),
    "first-page": c.ShowPage(),
    **{
        f"{sign}{owner.name.lower()}": c.Claim(owner, sign == "+")
        for owner in (Owner.WINDOW, Owner.PRACTICE, Owner.CALIBRATION)
        for sign in "+-"
    },
}


def profile_with(*binds, top="", inputs=INPUTS):
    tables = ", ".join(f"{{ {bind} }}" for bind in binds)
    return parse_profile(f"{inputs}{top}\nbind = [{tables}]", "test")


def one_muscle(bind='to = "key.x"', top=""):
    inputs = 'format = 1\ninputs.a.decoder = "switch"\n'
    return profile_with(f'when = "a", {bind}', top=top, inputs=inputs)


def hold_tap_hold(name="a", still=1200, hold=2100, gap=350, tap=250, again=1100, after=800, slow=1):
    still, hold, gap, tap, again, after = (
        round(ms * slow, -1) for ms in (still, hold, gap, tap, again, after)
    )
    return f"{still:g} {name}~{hold:g} {gap:g} {name}~{tap:g} {gap:g} {name}~{again:g} {after:g}"


def sos(name="a", short=300, long=1800, gap=500, before=3000, after=3000):
    efforts = [f"{name}~{ms}" for ms in (short, long, short) for _ in range(3)]
    return f"{before} {f' {gap} '.join(efforts)} {after}"


class Rig:
    def __init__(self, *binds, top="", profile=None, speeds=None, calibrations=None):
        profile = profile or profile_with(*binds, top=top)
        self.engine = Engine(profile, calibrations or Calibrations(), [], load_profile)
        self.ms, self.events, self.notices = 0, [], []
        self._owner, self._log = Owner.GAME, {}
        self.set(dict.fromkeys(self.engine.intents, 0.0))
        self.obey(*[c.UseSpeeds((speeds,))] * bool(speeds))

    def run(self, script):
        """What has happened since the last script."""
        for word in script.split():
            if word.isdecimal():
                self.wait(int(word))
            elif word.startswith("!pick:"):
                self.obey(c.WorkMenu(item=word[6:].replace("_", " ")))
            elif word.startswith("!"):
                self.obey(COMMANDS[word[1:]])
            elif "=" in word:
                name, value = word.split("=")
                self.set({name: float(value)})
            else:
                names, ms = word.split("~")
                self.set(dict.fromkeys(names.split("&"), 1.0))
                self.wait(int(ms))
                self.set(dict.fromkeys(names.split("&"), 0.0))
        log, self._log = self._log, {}
        return " ".join(f"{ms} {' '.join(words)}" for ms, words in log.items())

    def set(self, values):
        named = ((*word.rpartition(":"), value) for word, value in values.items())
        t = self.ms / 1000
        taken = (Taken(t, name, value, of, of == "helper") for of, _, name, value in named)
        self._note(self.engine.take(*taken))

    def wait(self, ms):
        """The last frame is left for what comes next, which may change something at that time."""
        for _ in range(ms // FRAME_MS):
            self._note(self.engine.tick(self.ms / 1000))
            self.ms += FRAME_MS

    def obey(self, *commands):
        if commands:
            self._note(self.engine.tick(self.ms / 1000))
            self._note(self.engine.obey(*commands))

    def _note(self, result):
        self.events += result.events
        self.notices += result.notices
        words = [_event(event) for event in result.events]
        if self.engine.owner is not self._owner:
            self._owner = self.engine.owner
            words.append(f"[{self._owner.name.lower()}]")
        words += filter(None, map(_request, result.notices))
        if words:
            self._log.setdefault(self.ms, []).extend(words)

    @property
    def held(self):
        return dict(self.engine.ledger.held)

    @property
    def highlighted(self):
        return self.engine.menu.scanner.item.label

    @property
    def pressed(self):
        return [event.control for event in self.events if event.value]

    def times(self, control):
        """In milliseconds: on, off, on and so forth."""
        return [round(1000 * event.t) for event in self.events if event.control == control]


def _event(event):
    if CONTROLS[event.control] is Motion.BUTTON:
        return f"{'+' if event.value else '-'}{event.control}"
    return f"{event.control}={event.value:g}"


def _request(notice):
    if isinstance(notice, picks.TellWindow):
        return f"<{notice.what}>"
    if isinstance(notice, picks.Settle):
        return "<Keep>" if notice.keep else "<Undo>"
    asked = isinstance(notice, picks.Request | picks.CallWindow)
    return asked and f"<{type(notice).__name__}>"

"""Choosing a movement by making it, and a control on its picture or by pressing its key."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLabel, QWidget

from myopad.api.tray.profiles import AXES, STICKS, Target, When, device_of
from myopad.service.control import messages as m
from myopad_configurator.holding import Hold
from myopad_configurator.keycaps import key_of
from myopad_configurator.link import Link
from myopad_configurator.movements import is_a_level
from myopad_configurator.pictures.keyboard import KeyboardPicture
from myopad_configurator.pictures.pad import PadPicture
from myopad_configurator.widgets.basics import Card, Choice, Fold, Row, button
from myopad_configurator.widgets.layouts import Beside
from myopad_configurator.widgets.sheet import Dialog
from myopad_configurator.widgets.tiles import Grid, Tile
from myopad_configurator.words import control_label, follow_keyboard

CLEAR_EFFORT, LET_GO, PATIENCE_MS = 0.45, 0.3, 10_000
FEW_EFFORTS = 8
OTHER_CONTROLS = "Another control of the controller"
# Near at hand, for a player who scans.
USUAL = ["key.space", "key.enter", "key.esc", "mouse.left", "pad.a", "pad.b", "pad.x", "pad.y"]
LISTS = {"key": "Keyboard", "pad": "Gamepad", "mouse": "Mouse", "pad.2": "Second gamepad"}


class Offered(NamedTuple):
    when: When
    name: str
    does: str  # now
    controls: list[Target]  # one for each of its ways, if it is on another controller
    far: bool  # the player may not be able to work it


class KeyCatcher(QLabel):
    """Takes every key, even Tab and Esc. Shift and Tab together move on."""

    def __init__(self, caught: Callable[[str], None]) -> None:
        super().__init__("Press its key now, or click it below.")
        self._caught = caught
        self.setObjectName("listening")
        self.setWordWrap(True)
        self.setAccessibleName("Press its key")
        self.setAccessibleDescription("Shift and Tab lead to the lists.")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def event(self, event: QEvent) -> bool:
        if not isinstance(event, QKeyEvent) or event.key() == Qt.Key.Key_Backtab:
            return super().event(event)
        decides = (
            QEvent.Type.KeyRelease if event.key() == Qt.Key.Key_Shift else QEvent.Type.KeyPress
        )
        if event.type() == decides and not event.isAutoRepeat() and (key := key_of(event)):
            self._caught(key)
        event.accept()
        return True


class Picker(Dialog):
    def __init__(self, parent: QWidget, title: str, picked: Callable[[str], None]) -> None:
        super().__init__(parent, title)
        self._picked = picked

    def pick(self, word: str) -> None:
        self.accept()
        self._picked(word)


class ControlPicker(Picker):
    def __init__(
        self, parent: QWidget, title: str, words: list[str], picked: Callable[[str], None]
    ) -> None:
        """`words` are the controls that the movement can work."""
        super().__init__(parent, title, picked)
        follow_keyboard()
        whole = [word for word in words if word in STICKS or word in AXES]
        if whole == words:
            tiles = (Tile(control_label(w), "", None, partial(self.pick, w)) for w in words)
            self.sheet.body.add(Card("", Grid(*tiles)))
        else:
            self._offer_any(words)
        self.sheet.offer(button("Cancel", self.reject))

    def _offer_any(self, words: list[str]) -> None:
        catcher, pictures = KeyCatcher(self.pick), (KeyboardPicture(9), PadPicture(9))
        for picture in pictures:
            picture.accept_clicks()
            picture.picked.connect(self.pick)
        lists = []
        for title in (*LISTS.values(), "Other"):
            mine = {w: control_label(w) for w in words if LISTS.get(device_of(w), "Other") == title}
            lists.append(Choice(title, self.pick, mine))
            lists[-1].setPlaceholderText(title)
            lists[-1].setMinimumContentsLength(len(title))
        usual = (button(control_label(word), partial(self.pick, word)) for word in USUAL)
        self.sheet.body.add(
            catcher, Beside(*pictures, (2, 1)), Card("", Row(*usual)), Card("", Row(*lists))
        )
        catcher.setFocus()


class EffortPicker(Picker):
    def __init__(
        self,
        parent: QWidget,
        title: str,
        link: Link,
        efforts: Mapping[str, Offered],
        as_made: Callable[[str], str],
        picked: Callable[[str], None],
    ) -> None:
        """`as_made` gives an intent of the profile the name that the daemon knows it by."""
        super().__init__(parent, title, picked)
        self._link, self._hold = link, Hold(link, self)
        self._words = {word: each.when for word, each in efforts.items() if not each.controls}
        self._controls = {
            word: each.controls
            for word, each in efforts.items()
            if each.controls and not each.when.gesture
        }
        self._pressed: tuple[str, Target] | None = None
        self._as_made = as_made
        self._rested, self._best = False, (0.0, "")
        self._patience = QTimer(self, singleShot=True, interval=PATIENCE_MS)
        self._patience.timeout.connect(lambda: self._listen(False))
        self._perform = button("Choose by making it", lambda: self._listen(True), icon="activity")
        self._offer({word: each for word, each in efforts.items() if not each.far})
        named = {efforts[word].name: word for word in reversed(self._controls)}
        if rest := {w: e.name for w, e in efforts.items() if e.far and named.get(e.name) == w}:
            others = Choice(OTHER_CONTROLS, self.pick, rest)
            others.setPlaceholderText(OTHER_CONTROLS)
            self.sheet.body.add(Card("", others))
        self.sheet.offer(self._perform, button("Cancel", self.reject))
        self.finished.connect(lambda _: self._listen(False))
        link.view_came.connect(self._on_view)
        link.taken_came.connect(self._on_taken)

    def _offer(self, efforts: Mapping[str, Offered]) -> None:
        near, folded = list[Tile](), list[Tile]()
        for word, (when, name, does, *_) in efforts.items():
            note = f"Now: {does}" if does else "All four ways" * (len(when.ways) == 4)
            tile = Tile(name, note, None, partial(self.pick, word))
            (folded if when.gesture and len(efforts) > FEW_EFFORTS else near).append(tile)
        self.sheet.body.add(Card("", Grid(*near, ems=11)))
        if folded:
            self.sheet.body.add(Card("", Fold("Briefly, twice or held", Grid(*folded, ems=11))))

    def _listen(self, on: bool) -> None:
        self._rested, self._best, self._pressed = False, (0.0, ""), None
        self._hold.keep(on)
        self._link.want_views(self, on, taken=bool(self._controls))
        self._perform.setText("Make the movement now, and relax" if on else "Choose by making it")
        self._patience.start() if on else self._patience.stop()

    def _on_taken(self, events: list[m.Taken]) -> None:
        """The first control to be pressed and let go."""
        for event in events:
            if event.helper or not self._patience.isActive():
                continue
            if self._pressed:
                word, target = self._pressed
                if event.control == target.name and event.value * target.sign < LET_GO:
                    self.pick(word)
            elif abs(event.value) > CLEAR_EFFORT:
                target = Target(event.control, 1 if event.value > 0 else -1)
                self._pressed = (meant, target) if (meant := self._word_for(target)) else None

    def _word_for(self, target: Target) -> str | None:
        """A stick is most likely meant as a whole, and a d-pad's button by itself."""
        words = [word for word, controls in self._controls.items() if target in controls]
        best = max if target.name in AXES else min
        return best(words, key=lambda word: len(self._controls[word]), default=None)

    def _on_view(self, view: m.View) -> None:
        """The strongest part of one whole effort, from rest back to rest."""
        for intents in [*(intents for _, intents in view.changes), view.intents]:
            if not self._patience.isActive():
                return
            now = (
                max((self._strength(when, intents), word) for word, when in self._words.items())
                if self._words
                else (0.0, "")
            )
            if now[0] < 0.1 and self._best[0] > CLEAR_EFFORT:
                self.pick(self._best[1])
            self._rested |= now[0] < 0.1
            self._best = max(self._best, now) if self._rested else self._best

    def _strength(self, when: When, intents: dict[str, float]) -> float:
        source = when.ways[0]
        if when.gesture or len(when.ways) > 1 or is_a_level(source.intent):
            return 0.0
        exact = 1.1 if source.intent != source.input else 1  # "arm.strong" says more than "arm"
        return intents.get(self._as_made(source.intent), 0) * source.sign * exact

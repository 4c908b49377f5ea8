"""What is wrong, in a carer's words, with a button for whatever one can mend."""

from collections.abc import Iterable
from functools import partial

from myopad.api.tray.computer import remedies
from myopad.errors import Problem
from myopad_configurator.background import Background
from myopad_configurator.link import Link
from myopad_configurator.problem_words import for_carer, wants_a_refresh
from myopad_configurator.widgets.basics import Card, Row, button, label


class Problems(Card):
    def __init__(self, link: Link, style: str = "poor") -> None:
        super().__init__()
        self._shown: list[str] = []
        self._mending = Background(link)
        self._mending.ended.connect(self._tell)
        self._link, self._style = link, style
        self.hide()

    def show_problems(self, problems: Iterable[str | None]) -> None:
        """A refresh is offered above every page, and so not here."""
        sentences = [each for each in dict.fromkeys(problems) if each and not wants_a_refresh(each)]
        if sentences == self._shown:
            return
        self._shown = sentences
        self.fill()
        for sentence in sentences:
            self.add(label(for_carer(sentence), self._style))
            if ways := remedies(Problem.of(sentence)):
                self.add(Row(*(button(w.label, partial(self._mending.run, w.apply)) for w in ways)))
        self.setVisible(bool(sentences))

    def _tell(self, sentence: str) -> None:
        if sentence:
            self._link.said.emit(sentence)

"""Saving a report for a bug. The player's signal goes in only if someone agrees to that."""

from functools import partial
from pathlib import Path

from myopad.api.tray.computer import CONSENT, report_name, save_report
from myopad_configurator.background import Background
from myopad_configurator.link import Link
from myopad_configurator.widgets.basics import Card, Row, button, choose_file, label, tick


class BugReport(Card):
    def __init__(self, link: Link) -> None:
        request, _, caution = CONSENT.partition(". ")
        self._consent, self._said = tick(request, False, lambda _: None), label()
        self._save = button(
            "Save a report…",
            lambda: choose_file(self, "Save the report", self.save_to, report_name()),
            icon="bug",
        )
        super().__init__(
            "Something is wrong?",
            label("A report holds versions, checks and the log. Nothing is sent anywhere."),
            self._consent,
            label(caution, "faint"),
            Row(self._save),
            self._said,
        )
        self._said.hide()
        self._saving = Background(link)
        self._saving.ended.connect(self._saved)

    def save_to(self, path: Path) -> None:
        self._save.setEnabled(False)
        self._said.setText("Checking this computer…")
        self._said.show()
        zipped = path if path.suffix else path.with_suffix(".zip")
        self._saving.run(partial(save_report, zipped, self._consent.isChecked()))
        self._consent.setChecked(False)  # it was given for this report alone

    def _saved(self, sentence: str) -> None:
        self._said.setText(sentence)
        self._save.setEnabled(True)

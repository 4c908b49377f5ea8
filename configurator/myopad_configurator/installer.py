"""The Linux archive's one question: install, or remove."""

import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QMessageBox, QProgressDialog

from myopad.api.tray.computer import UINPUT_NOTE, archive
from myopad.errors import UserError

TITLE = "myopad"
INSTALL = (
    "Install myopad for this user? It will start at every login.\n\n"
    "To make a virtual gamepad, myopad needs a udev rule, so your desktop may ask once for an "
    f"administrator's password. {UINPUT_NOTE}"
)
REPLACE = "myopad is installed. Replace it with this copy, or remove it?"
REMOVE = "Remove myopad?"
KEPT = "\n\nProfiles and calibrations are kept."


def ask() -> Callable[[], str] | None:
    if not archive.destination().exists():
        question, jobs = INSTALL, {"&Install": archive.install}
    elif archive.source().samefile(archive.destination()):
        question, jobs = REMOVE + KEPT, {"Re&move": archive.uninstall}
    else:
        question, jobs = REPLACE + KEPT, {"&Replace": archive.install, "Re&move": archive.uninstall}
    box = QMessageBox(QMessageBox.Icon.Question, TITLE, question, QMessageBox.StandardButton.Cancel)
    for name in jobs:
        box.addButton(name, QMessageBox.ButtonRole.AcceptRole)
    box.exec()
    return jobs.get(box.clickedButton().text())


def main() -> None:
    qt = QApplication(sys.argv[:1])
    qt.setApplicationName(TITLE)
    if not (job := ask()):
        return
    busy = QProgressDialog("This takes about a minute.", "", 0, 0)
    busy.setCancelButton(None)
    busy.show()
    with ThreadPoolExecutor(1) as pool:
        working = pool.submit(job)
        while wait([working], 0.03).not_done:
            qt.processEvents()
    busy.close()
    try:
        icon, said = QMessageBox.Icon.Information, working.result()
    except (UserError, OSError) as error:
        icon, said = QMessageBox.Icon.Warning, str(error)
    box = QMessageBox(icon, TITLE, said)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.exec()


if __name__ == "__main__":
    main()

"""Presses each key in the real picker, and prints the control that it took."""

import subprocess
import sys

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QWidget

from myopad_configurator.remap.pickers import ControlPicker
from myopad_configurator.words import control_label

qt, window, presses = QApplication([]), QWidget(), sys.argv[1:]


def ask():
    if not presses:
        qt.quit()
        return
    picker = ControlPicker(window, "Which control?", ["key.space"], picked)
    picker.open()
    keys = ["windowfocus", "--sync", str(picker.winId()), "key", presses.pop(0)]
    QTimer.singleShot(200, lambda: subprocess.Popen(["xdotool", *keys]))


def picked(word):
    print(word, control_label(word))
    QTimer.singleShot(100, ask)


qt.setQuitOnLastWindowClosed(False)
QTimer.singleShot(0, ask)
qt.exec()

"""For working the window with one switch: the scanner that the menu and the bindings use."""

from myopad.bindings.scanner import Page, Scanner, Speeds

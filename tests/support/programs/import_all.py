"""Imports every module that needs one of the daemon's libraries."""

import importlib
import pkgutil

import myopad

for found in pkgutil.walk_packages(myopad.__path__, "myopad."):
    if found.name.startswith(("myopad.cli.", "myopad.sensors.", "myopad.recordings.")):
        importlib.import_module(found.name)

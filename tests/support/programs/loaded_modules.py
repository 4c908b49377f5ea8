"""Imports each `module`, calls each `module:function`, and prints all that is then loaded."""

import importlib
import sys

for name in sys.argv[1:]:
    module, _, function = name.partition(":")
    imported = importlib.import_module(module)
    if function:
        getattr(imported, function)()
print(*sys.modules)

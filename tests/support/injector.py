"""The `myopad` command, with functions such as those in faults.py called first in its process."""

import pickle
import sys
from pathlib import Path


def myopad_with(faults):
    if not faults:
        return [sys.executable, "-m", "myopad"]
    return [sys.executable, "-P", __file__, pickle.dumps(list(faults)).hex()]


if __name__ == "__main__":
    sys.path.append(str(Path(__file__).parents[2]))
    for fault in pickle.loads(bytes.fromhex(sys.argv.pop(1))):
        fault()

    from myopad.cli.main import main

    main()

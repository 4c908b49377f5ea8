"""Run by a package's own Python: writes a recording of each binary kind, and reads it back."""

import tempfile
from pathlib import Path

import edfio
import numpy as np
import soundfile

from myopad.recordings.reader import open_recording

SIGNAL = 0.5 * np.sin(np.arange(8000) / 10)

with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
    edfio.Edf([edfio.EdfSignal(SIGNAL, 8000, label="arm")]).write(Path(folder, "a.edf"))
    for name in ("a.wav", "a.flac"):
        soundfile.write(Path(folder, name), SIGNAL, 8000)
    for path in sorted(Path(folder).iterdir()):
        samples = np.vstack([block.samples for block in open_recording(path).blocks()])
        assert np.allclose(samples[:, 0], SIGNAL, atol=1e-3)
        print(path.suffix, end="")

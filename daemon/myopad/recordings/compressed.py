"""MP3, FLAC and Ogg Vorbis sound, decoded by miniaudio at the file's own rate.

soundfile can stop early in an undamaged MP3 file, and loses more of a damaged FLAC or Ogg file.
"""

import mmap
from collections.abc import Iterator

import miniaudio
import numpy as np

from myopad.errors import UserError
from myopad.recordings.base import Recording, Request
from myopad.samples import Block, Channel, Layout

FRAMES = 16384  # the most that miniaudio hands over at once


def open_compressed(request: Request) -> Recording:
    path = request.path
    damaged = UserError(f"The sound in {path} cannot be decoded; export it as WAV.")
    with path.open("rb") as file:  # on Windows, miniaudio cannot open every name
        mapped = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    data = miniaudio.ffi.from_buffer(mapped)
    describe = {b"fLaC": miniaudio.flac_get_info, b"OggS": miniaudio.vorbis_get_info}
    try:
        sound = describe.get(mapped[:4], miniaudio.mp3_get_info)(data)
    except miniaudio.MiniaudioError as error:
        raise damaged from error
    channels = tuple(Channel(f"ch{n + 1}") for n in range(sound.nchannels))

    def blocks() -> Iterator[Block]:
        floats = miniaudio.SampleFormat.FLOAT32
        try:
            for values in miniaudio.stream_memory(
                data, floats, sound.nchannels, sound.sample_rate, FRAMES
            ):
                yield Block(np.asarray(values, np.float64).reshape(-1, sound.nchannels))
        except miniaudio.MiniaudioError as error:
            raise damaged from error

    return Recording(Layout(channels, request.stated(float(sound.sample_rate))), blocks)

"""WAV files. soundfile reads the format and the samples, but would believe a wrong length."""

import io
from collections.abc import Iterator
from typing import BinaryIO

import numpy as np
import soundfile

from myopad.errors import UserError
from myopad.recordings.base import BLOCK_VALUES, Recording, Request
from myopad.samples import Block, Channel, Layout

_WIDTHS = {"PCM_U8": 1, "PCM_16": 2, "PCM_24": 3, "PCM_32": 4, "FLOAT": 4, "DOUBLE": 8}
_TRAILERS = (b"LIST", b"id3 ", b"ID3 ", b"cue ", b"bext", b"iXML", b"JUNK", b"PEAK")


def open_wav(request: Request) -> Recording:
    """Samples run from -1 to 1, as they do from a microphone."""
    path = request.path
    with path.open("rb") as file:
        try:
            with soundfile.SoundFile(file) as sound:
                start, subtype, count = file.tell(), sound.subtype, sound.channels
        except soundfile.SoundFileError as error:
            raise UserError(
                f"{path} is a WAV file with a damaged header; record or export it again."
            ) from error
        if not (width := _WIDTHS.get(subtype)):
            raise UserError(f"{path} is a compressed WAV file; export it as 16-bit PCM.")
        end = max(start, _end_of_samples(file, start + sound.frames * count * width))
    limits = (-1.0, 1.0 - 2.0 ** (1 - 8 * width)) if subtype.startswith("PCM") else None
    channels = tuple(Channel(f"ch{n + 1}", limits=limits) for n in range(count))
    size = BLOCK_VALUES // count * count * width

    def blocks() -> Iterator[Block]:
        with path.open("rb") as file:
            file.seek(start)
            while len(content := file.read(min(size, end - file.tell()))) >= count * width:
                raw = (sound.samplerate, count, subtype, "LITTLE", "RAW")
                with soundfile.SoundFile(io.BytesIO(content), "r", *raw) as piece:
                    values = piece.read(always_2d=True)
                yield Block(np.where(np.isfinite(values), values, np.nan))

    return Recording(Layout(channels, request.stated(float(sound.samplerate))), blocks)


def _end_of_samples(file: BinaryIO, stated: int) -> int:
    """A recorder that crashed or streamed leaves a wrong length, so look at what follows."""
    end = file.seek(0, io.SEEK_END)
    for after in (stated, stated + 1):  # a chunk of odd length may be padded
        file.seek(after)
        name, length = file.read(4), int.from_bytes(file.read(4), "little")
        named = name.replace(b" ", b"").replace(b"_", b"").isalnum()
        if name in _TRAILERS or name[:3] in (b"ID3", b"TAG") or (named and after + length < end):
            return stated
    tail_start, tail = file.seek(max(0, end - 4096)), file.read()
    for at in map(tail.rfind, _TRAILERS):
        length = int.from_bytes(tail[at + 4 : at + 8], "little")
        if at >= 0 and len(tail) - at - 8 - length in (0, 1):
            return tail_start + at
    return stated if end - stated < 8 else end

"""Records in Güralp's GCF, whose streams are named by a serial number, a component and a tap."""

import io
from typing import BinaryIO

import numpy as np

from .pieces import Piece, band_code, piece_of, read_with_obspy
from .spans import Code

_BLOCK = 1024
_MOST_WORDS = 250
_PROBED_BLOCKS = 16


def recognises(head: bytes) -> bool:
    """It has no signature, but each block's differences must add up to its last sample."""
    blocks = _blocks(head[: _PROBED_BLOCKS * _BLOCK])
    return any(_adds_up(block) for block in blocks[_is_data(blocks)])


def pieces(file: BinaryIO, remarks: list[str]) -> list[Piece]:
    content = file.read()
    blocks = _blocks(content)
    is_status = blocks[:, 13] == 0
    sound = [block for block in blocks[_is_data(blocks)] if _adds_up(block)]
    if len(content) % _BLOCK or len(sound) + is_status.sum() < len(blocks):
        remarks.append("some blocks are cut off or damaged, and the others were used")
    found = []
    for trace in read_with_obspy(io.BytesIO(np.concatenate(sound).tobytes()), "GCF", remarks):
        stream = trace.stats.gcf.stream_id
        serial, component, tap = stream[:-2], stream[-2], stream[-1]
        instrument = "H" if component in "ZNE" else "M"  # the others are mass positions and the like
        channel = band_code(trace.stats.sampling_rate) + instrument + component
        found.append(piece_of(trace, Code("", serial, tap, channel), stream))
    return found


def _blocks(content: bytes) -> np.ndarray:
    return np.frombuffer(content, np.uint8, len(content) // _BLOCK * _BLOCK).reshape(-1, _BLOCK)


def _is_data(blocks: np.ndarray) -> np.ndarray:
    """By the rate, the differences in a word, and the words."""
    has_words = (blocks[:, 15] > 0) & (blocks[:, 15] <= _MOST_WORDS)
    return (blocks[:, 13] > 0) & np.isin(blocks[:, 14] & 7, (1, 2, 4)) & has_words


def _adds_up(block: np.ndarray) -> bool:
    """ObsPy gives up a whole file for one block that does not."""
    stop = 20 + 4 * int(block[15])
    first = block[16:20].view(">i4")[0]
    last = block[stop : stop + 4].view(">i4")[0]
    differences = block[20:stop].view(f">i{4 // (block[14] & 7)}")
    return bool(differences[0] == 0 and (int(first) + int(differences.sum()) - int(last)) % 2**32 == 0)

"""Alphanumeric SAC, which is turned into binary SAC and then read as that.

ObsPy's reader fails unless the samples fill their last line, and on text cards that lost their end blanks.
"""

import re

import numpy as np

from .records import UnreadableError
from .sac_header import FLOATS, INTEGERS

_FLOAT_CARDS = 14
_NUMBER_CARDS = 22
_CARDS = 30
_TEXT_CARD_BYTES = 24
_FIRST_CARD = re.compile(rb"[ \t]*(?:[-+.\deE]+[ \t]+){4}[-+.\deE]+[ \t]*\r?\n")


def is_alphanumeric(head: bytes) -> bool:
    if not _FIRST_CARD.match(head, 0, 200):
        return False
    cards = [card.split() for card in head.split(b"\n", _NUMBER_CARDS)[:_NUMBER_CARDS]]
    if len(cards) < _NUMBER_CARDS or any(len(card) != 5 for card in cards):
        return False
    version = cards[_FLOAT_CARDS + 1][1]
    return version in (b"6", b"7")


def as_binary(text: bytes) -> bytes:
    """A file that is cut off among its samples gives binary SAC that is cut off."""
    *cards, body = text.split(b"\n", _CARDS)
    if len(cards) < _CARDS:
        raise UnreadableError("is cut off within its header")
    words = b" ".join(cards[:_NUMBER_CARDS]).split()
    texts = [card.rstrip(b"\r").ljust(_TEXT_CARD_BYTES)[:_TEXT_CARD_BYTES] for card in cards[_NUMBER_CARDS:]]
    try:
        with np.errstate(over="ignore"):
            floats = np.array(words[:FLOATS], "<f4")
            integers = np.array([int(word) for word in words[FLOATS : FLOATS + INTEGERS]], "<i4")
            # NumPy reads a blank text as -1.
            samples = np.fromstring(body, "<f4", sep=" ") if body.strip() else np.empty(0, "<f4")
    except (ValueError, OverflowError):
        raise UnreadableError("is alphanumeric SAC with something else in place of a number") from None
    count = max(int(integers[9]), 0)
    return b"".join([floats.tobytes(), integers.tobytes(), *texts, samples[:count].tobytes()])

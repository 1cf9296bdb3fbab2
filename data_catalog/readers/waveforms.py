"""Whole miniSEED and SAC files, by way of ObsPy."""

import io
import re
import warnings
from typing import Any

MINISEED = re.compile(rb"[\d \0]{6}[DRQM]")


def read_stream(content: bytes, kind: str) -> Any:
    """The format is named and the bytes are handed over, so ObsPy neither guesses, globs nor downloads."""
    from obspy import read

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about odd codes, and rounding the sample interval
        return read(io.BytesIO(content), format=kind)

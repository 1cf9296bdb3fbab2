"""EGFAnalysis text: two lines of `lon lat [elevation]`, then columns of time, A to B, and B to A."""

import itertools
import re
from collections.abc import Iterator
from functools import partial

import numpy as np

from ..text import decoded
from . import fields, names
from .records import Candidate, Mention, Offer, Record, Span, UnreadableError

MAX_BYTES = 64 * 2**20

_NUMERIC = re.compile(r'[\s"]*[-+.]?\d')
# The periods, the days and the prefix in a name such as GFcn.AAA-BBB_10-50s_360d.dat
_NOT_STATIONS = re.compile(r"^(GFcn|CFcn|CF)[._]|(?<=[._])(\d+-\d+s|\d+d)(?=[._]|$)")


def offers(source: Candidate) -> list[Offer]:
    rows = [row for _, row in itertools.islice(_rows(decoded(source.head[:4096])), 4)]
    if len(rows) < 4 or not all(len(row) in (2, 3) for row in rows[:2]):
        return []
    if not (len(rows[2]) == len(rows[3]) == 3 and rows[2][0] == 0 < rows[3][0]):
        return []
    parts = (*source.parts[:-1], _NOT_STATIONS.sub("", source.path.stem))
    ends = names.pair_names(parts, "", "")
    read = partial(_read, source._replace(head=b""), ends, fields.span_in_path(source, ends))
    component = names.component(parts, "", ends, "")
    return [Offer(source.path, ("text",), component, ((ends[0].code, ends[1].code),), read)]


def _rows(text: str) -> Iterator[tuple[int, list[float]]]:
    """The number and values of each line but titles and comments. A spoilt line has no values."""
    started = False
    for number, line in enumerate(text.split("\n"), 1):
        try:
            row = [float(word) for word in line.split()]
        except ValueError:
            row = _loosely(line)
        if row or (started and _NUMERIC.match(line)):
            started = True
            yield number, row


def _loosely(line: str) -> list[float]:
    """A line with a comment, quotes, other separators, decimal commas or Fortran's exponents."""
    line = re.split(r"[#%]", line)[0].replace('"', " ").strip(" \t,;|")
    # Commas are decimal where something else separates the numbers.
    decimal = "." not in line and re.search(r"[;|\t]|\d +,? *[-+\d]", line)
    line = re.sub(r"[;|,]", " ", re.sub(r"(?<=\d),(?=\d)", ".", line) if decimal else line)
    try:
        return [float(word) for word in line.upper().replace("D", "E").split()]
    except ValueError:
        return []


def _read(source: Candidate, ends: tuple[Mention, Mention], span: Span) -> Iterator[Record]:
    if source.path.stat().st_size > MAX_BYTES:
        raise UnreadableError(f"is past the limit of {MAX_BYTES // 2**20} MiB for a text correlation")
    (_, first), (_, second), *lines = _rows(decoded(source.path.read_bytes()))
    source.budget.take(2 * len(lines), source.path)
    if bad := next((number for number, row in lines if len(row) != 3), None):
        raise UnreadableError(f"does not have three numbers in line {bad}")
    time, forward, backward = np.array([row for _, row in lines]).T
    interval = fields.even_step(time)
    samples = np.concatenate([backward[:0:-1], [(forward[0] + backward[0]) / 2], forward[1:]])
    start, end = (
        mention._replace(position=fields.place(row[1], row[0], *row[2:]))
        for mention, row in zip(ends, (first, second), strict=True)
    )
    yield Record(source.path, start, end, samples, interval, -(len(time) - 1) * interval, span)

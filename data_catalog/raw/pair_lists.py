"""From the lines of a list to pairs of stations. What is not used is named."""

import functools
import re
from collections.abc import Sequence
from typing import NamedTuple

from ...analysis.checks import counted, some_of
from ..station_tables import grids, values
from ..station_tables.grids import Line
from ..station_tables.tables import cell_at, is_comment
from ..station_tables.units import words_of

_END_WORDS = (
    ("source", "src", "virtualsource", "first", "from", "1", "a"),
    ("receiver", "rec", "rcv", "recv", "second", "to", "2", "b"),
)
_FIELDS = {"net": "network|net", "sta": "station|sta|stn|code|id|name", "loc": "location|loc"}
_COLUMN_OF = {
    name: (end, field)
    for end, words in enumerate(_END_WORDS)
    for word in words
    for field, spellings in _FIELDS.items()
    for spelling in spellings.split("|")
    for name in (spelling + word, word + spelling)
} | {word: (end, "sta") for end, words in enumerate(_END_WORDS) for word in words[:-2]}
_JOINED = re.compile(r"(\w+\.[^\W_]+(?:\.[^\W_]*)?)[_:-](\w+\.\w+(?:\.\w*)?)")  # as in XX.AAA_XX.BBB
_CODES_APART = re.compile(r"[A-Z\d]{2} [A-Z\d]{3,5} [A-Z\d]{2} [A-Z\d]{3,5}")  # XX AAA XX BBB
_COMMENT = re.compile(r"[\s,;|](#|%|//).*")
_LINKS = ("-", "--", "->", "<->", "→", "to")
_UNRELATED = re.compile(r"^$|dist|km|azi|baz|note|remark|comment|lat|lon|^(no|n|nr|id|index|pair)$")
_MOST_COLUMNS = 100
_LONGEST_ID = 100

Pair = tuple[str, str]


class PairList(NamedTuple):
    """Source and receiver names, and what the user should know of the reading."""

    pairs: list[Pair]
    warnings: list[str]


class _Header(NamedTuple):
    """The place of each end's network, station and location, and the header's cells."""

    places: dict[tuple[int, str], int]
    cells: list[str]


def pairs_in(content: bytes) -> PairList:
    if not grids.is_workbook(content):
        texts = enumerate(grids.text_of(content).split("\n"), 1)
        return _pairs([(number, cells) for number, text in texts if any(cells := _cells(text))])
    sheets = {sheet.sheet: _pairs(sheet.lines) for sheet in grids.readings(content)}
    name = max(sheets, key=lambda name: len(sheets[name].pairs), default="")
    best = sheets.pop(name, PairList([], []))
    if others := [other for other, found in sheets.items() if found.pairs]:
        best.warnings.append(f"read the sheet {name}, and not {some_of(others)}.")
    return best


def _cells(text: str) -> list[str]:
    """Each line is split on its own, since a list that is typed by hand mixes its separators."""
    text = _COMMENT.sub("", text[:10_000].strip(" ")).rstrip(",;| \t")
    separator = next((mark for mark in "\t;|," if mark in text), None)
    if separator is None:
        text = re.sub(r"^([#%]+) +", r"\1", text)  # the mark before a header is no column
        return [values.code(cell) for cell in text.split(maxsplit=_MOST_COLUMNS)]
    # A quoted cell may hold the separator.
    cells = re.findall(rf' *(=?"[^"]*" *|[^{separator}]*)[{separator}]', text + separator)
    while cells and not cells[-1].strip():
        cells.pop()
    return [values.code(cell.strip()) for cell in cells[:_MOST_COLUMNS]]


def _pairs(lines: list[Line]) -> PairList:
    pairs, passed, longer, unread = [], [], [], []
    header = None
    for number, cells in lines:
        if found := _header(cells):
            if header is None:  # two words above it are a title
                passed += [f"above the header ({' '.join(pair)})" for pair in pairs if _has_words(pair)]
                pairs = [pair for pair in pairs if not _has_words(pair)]
            header = found
            unread += _unread_columns(header)
        elif not is_comment(cells) and not cells[0].startswith(("//", "sep=")):
            pair, rest = _headed_pair(cells, header) if header else _bare_pair(cells)
            line = f"{number} ({' '.join(cells)[:60]})"
            if not pair:
                passed.append(line)
                continue
            pairs.append(pair)
            if rest:
                longer.append(line)
    warnings = []
    if passed:
        warnings.append(f"passed over {counted(len(passed), 'line')} without a pair: {some_of(passed)}.")
    if longer:
        warnings.append(
            f"read only the first two names on {counted(len(longer), 'line')}: {some_of(longer)}."
        )
    if unread := list(dict.fromkeys(unread)):
        warnings.append(f"did not read {counted(len(unread), 'column')}: {some_of(unread, 10)}.")
    return PairList(pairs, warnings)


def _header(cells: list[str]) -> _Header | None:
    places = {}
    for place, cell in enumerate(cells):
        if column := _COLUMN_OF.get(_name(cell)):
            places.setdefault(column, place)
    if not {(0, "sta"), (1, "sta")} <= places.keys():
        return None
    # A comment such as "pairs from the coast to the summit" is no header.
    is_prose = is_comment(cells) and not all(
        place in places.values() or _UNRELATED.search(_name(cell)) for place, cell in enumerate(cells)
    )
    # Stations may be called STA1 and STA2, or SRC and REC.
    is_pair = all(re.fullmatch(r"[A-Z\d]{1,5}|[A-Z]{2}\..*", cells[places[end, "sta"]]) for end in (0, 1))
    return None if is_prose or is_pair else _Header(places, cells)


@functools.lru_cache(maxsize=8192)
def _name(cell: str) -> str:
    return "".join(words_of(cell[:100]))


def _unread_columns(header: _Header) -> list[str]:
    spare = [cell for place, cell in enumerate(header.cells) if place not in header.places.values()]
    return [cell[:40] for cell in spare if not _UNRELATED.search(_name(cell))]


def _headed_pair(cells: list[str], header: _Header) -> tuple[Pair | None, list[str]]:
    """The pair, if there is one, and the cells that have no column."""
    if len(cells) == 1:
        cells = cells[0].split(maxsplit=_MOST_COLUMNS)
    ends = []
    for end in (0, 1):
        network, station, location = (
            values.code(cell_at(cells, header.places.get((end, field)))) for field in _FIELDS
        )
        if not _is_id(station):
            return None, []
        if network and "." not in station:
            station = ".".join(filter(None, (network, station, location.strip("-"))))
        ends.append(station)
    return (ends[0], ends[1]), cells[len(header.cells) :]


def _bare_pair(cells: list[str]) -> tuple[Pair | None, list[str]]:
    """The first two names, if they can be a pair, and the words after them."""
    words = [word for cell in cells for word in values.code(cell).split(maxsplit=_MOST_COLUMNS)]
    if not words:
        return None, []
    if joined := _JOINED.fullmatch(words[0][:100]):
        words[:1] = joined.groups()
    elif len(words) > 2 and words[1] in _LINKS:
        del words[1]
    elif _CODES_APART.fullmatch(" ".join(words[:4])):
        words[:4] = ".".join(words[:2]), ".".join(words[2:4])
    names, rest = words[:2], words[2:]
    if len(names) < 2 or (rest and _has_words(names)) or not all(map(_is_id, names)):
        return None, []
    return (names[0], names[1]), rest


def _has_words(names: Sequence[str]) -> bool:
    return any(name.isalpha() and not name.isupper() for name in names)


def _is_id(name: str) -> bool:
    return bool(name.strip(".-")) and not re.search(r"[\s,;|]", name) and len(name) <= _LONGEST_ID

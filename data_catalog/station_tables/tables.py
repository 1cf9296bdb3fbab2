"""A grid cut into tables: each header, joined with its row of units, and the lines below it."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from ...analysis.checks import InputError
from .grids import MAX_CELLS, Grid, Line
from .headers import CODES, kind_of, name_and_units
from .units import SIDE_WORDS, UNIT_OF, is_only_units, units_of, words_of

_MOST_TABLES = 2000
_LONGEST_TITLE_LINE = 500
_NO_UNIT = ("", "code", "name", "id", "text", "string", "none")
_TRAILING_COMMENT = re.compile(r"(^|\s)#(\s|$|[A-Za-z])")


class Table(NamedTuple):
    """Lines whose cells lie under one header."""

    header: list[str]
    lines: list[Line]
    """Without comments."""
    remarks: list[Line]
    """The title and the comments."""
    by_spaces: bool


def tables_in(
    grid: Grid,
    start: int,
    is_header: Callable[[list[str]], bool],
    is_unit: Callable[[str], bool] = is_only_units,
) -> Iterator[Table]:
    """From the header at `start`. Files that were joined have further headers, perhaps in another order."""
    width = len(grid.lines[start][1])
    starts = [start] + [
        index
        for index, (_, cells) in enumerate(grid.lines[start + 1 :], start + 1)
        if (len(cells) == width or not is_comment(cells)) and is_header(cells)
    ]
    widest = max(len(grid.lines[index][1]) for index in starts)
    if len(starts) > _MOST_TABLES or widest * len(grid.lines) > MAX_CELLS:
        raise InputError(
            f"the table is past the limit of {_MOST_TABLES:,} headers and {MAX_CELLS:,} cells. "
            "Keep only the rows and columns that you need."
        )
    joint = " " if grid.by_spaces else ", "
    title = [(number, [joint.join(cells)[:_LONGEST_TITLE_LINE]]) for number, cells in grid.lines[:start]]
    for first, stop in zip(starts, [*starts[1:], len(grid.lines)], strict=True):
        header = grid.lines[first][1]
        body = grid.lines[first + 1 : stop]
        if body and _is_row_of_units(body[0][1], grid.by_spaces, is_unit):
            header = _with_units(header, body.pop(0), grid.by_spaces)
        lines = [
            (number, _without_comment(cells, len(header), grid.by_spaces))
            for number, cells in body
            if not is_comment(cells)
        ]
        comments = [line for line in body if is_comment(line[1])]
        yield Table(header, lines, title + comments, grid.by_spaces)


def is_comment(cells: list[str]) -> bool:
    return cells[0].startswith(("#", "%"))


def cell_at(cells: list[str], place: int | None) -> str:
    return cells[place] if place is not None and place < len(cells) else ""


def _without_comment(cells: list[str], width: int, by_spaces: bool) -> list[str]:
    for place in range(1 if by_spaces else width - 1, len(cells)):
        if "#" in cells[place] and (found := _TRAILING_COMMENT.search(cells[place])):
            rest = cells[place][: found.start()].strip()
            return [*cells[:place], rest] if rest else cells[:place]
    return cells


def _is_row_of_units(cells: list[str], by_spaces: bool, is_unit: Callable[[str], bool]) -> bool:
    units = [cell for cell in cells if is_unit(cell)]
    others = [cell for cell in cells if not is_unit(cell)]
    if not units or any(re.search(r"\d", cell) for cell in others):
        return False
    if not by_spaces and not is_comment(cells):
        return len(cells) > 1
    # A comment such as "north west" heads a group of stations.
    words = [word for cell in units for word in words_of(cell)]
    has_measure = any(UNIT_OF.get(word) not in (*SIDE_WORDS, "") for word in words)
    return has_measure and all("".join(words_of(cell)) in _NO_UNIT for cell in others)


def _with_units(header: list[str], line: Line, by_spaces: bool) -> list[str]:
    number, units = line
    places = list(range(len(units)))
    if by_spaces and len(units) != len(header):
        places = [n for n, cell in enumerate(header) if kind_of(name_and_units(cell)[0]) not in CODES]
    if len(places) != len(units):
        words = [word for word in words_of(" ".join(units)) if word not in ("utc", "gmt")]
        if units_of(words) <= {"deg", "m"} and all(word in UNIT_OF for word in words):
            return header  # as they would be read anyway
        raise InputError(
            f"line {number} gives units, but not for every column. Put them in the header, as in elev(km)."
        )
    joined = header + [""] * (len(units) - len(header))
    for place, unit in zip(places, units, strict=True):
        if unit:
            joined[place] = f"{joined[place]} ({unit.strip('#%()[] ')})".strip()
    return joined

"""From the cells of a table to its earthquakes. What is not used is named."""

import math
import re
from typing import NamedTuple

from ...analysis.checks import InputError, counted, some_of
from ..station_tables import values
from ..station_tables.coordinates import Coordinate, coordinates_of, has_other_unit, with_remarked_units
from ..station_tables.grids import Grid, Line, split_again
from ..station_tables.headers import Columns, columns_of
from ..station_tables.hemispheres import SIDES
from ..station_tables.tables import Table, cell_at, is_comment, tables_in
from ..station_tables.units import is_only_units, words_of
from . import typed_times
from .origin_times import OriginTimes, time_columns

_TITLE_LINES = 100
_MOST_COLUMNS = 1000
_SCALE = r"m(?:w[wcrbp]?|l[vhr]?|b(?:lg|b)?|s(?:20|z)?|d|c|j|jma|v)?"
_MAGNITUDE_NAME = re.compile(
    rf"(?:pref|preferred|event|moment|local|{_SCALE})?(?:mag|magnitude?|magnitudo)(?:value|{_SCALE})?|{_SCALE}"
)
_MAGNITUDE = re.compile(rf"(?:{_SCALE} ?=? ?)?([+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?) ?\(?(?:{_SCALE})?\)?")
_UNKNOWN = re.compile(r"[-.?*/ ]*|n/?a|#n/a|nan|null|none|unk(nown)?", re.IGNORECASE)
_NO_MAGNITUDE = -9.0  # and below, as in -9.9 or -999
_PROSE = re.compile(r"region|place|location|name|note|remark|comment|descr|locality|country")
# These cannot change when, where or how large an earthquake was.
_UNRELATED = re.compile(
    rf"{_PROSE.pattern}|dep|tiefe|prof|id$|^no$|^n$|^nr$|^num|index|type|author|agency|catalog|contrib|source"
    r"|err|unc|rms|gap|nst|nph|dmin|dist|^net|status|update|modif|qual|eval|method|count|felt|intens|url|^event$"
)


class Earthquakes(NamedTuple):
    """Rows of time, latitude, longitude and magnitude, and what the user should know of the reading."""

    rows: list[list[float]]
    warnings: list[str]


class _Header(NamedTuple):
    """A line that may head a table, and how many of its cells are known names."""

    grid: Grid
    start: int
    known: int

    @property
    def rank(self) -> tuple[bool, bool, int, int]:
        """A title or a comment may hold the word time too."""
        number, cells = self.grid.lines[self.start]
        return self.known > 1, not is_comment(cells), self.known, number


def earthquakes_in(grids: list[Grid]) -> Earthquakes | None:
    """Of every visible sheet, or of the reading of a text with the best header. None without a header."""
    headers = [header for grid in grids if (header := _header(grid))]
    if not headers:
        return None
    if headers[0].grid.sheet:
        return _earthquakes([header for header in headers if not header.grid.is_hidden] or headers[:1])
    faults = []
    best = max(header.rank for header in headers)
    for header in (header for header in headers if header.rank == best):
        try:
            return _earthquakes([header])
        except InputError as error:
            faults.append(error)
            if not header.grid.is_tentative:
                break
    raise faults[0]


def _header(grid: Grid) -> _Header | None:
    """The best of the lines before the data."""
    best = None
    for index, (_, cells) in enumerate(grid.lines[:_TITLE_LINES]):
        found = _Header(grid, index, _known_columns(cells))
        is_units = best is not None and all(map(_is_unit, filter(None, cells[:_MOST_COLUMNS])))
        if found.known and not is_units and (best is None or found.rank > best.rank):
            best = found
        elif best and best.known > 1 and not is_comment(cells) and values.has_digit("".join(cells)):
            break
    return best


def _known_columns(cells: list[str]) -> int:
    """Zero unless they hold a time."""
    if len(cells) > _MOST_COLUMNS or any(typed_times.date_and_clock(cell)[0] for cell in cells):
        return 0
    times = time_columns(cells)
    if not {"time", "year"} & set(times.values()):
        return 0
    return len(times) + len(_geographic(cells)) + len(_magnitude_places(cells, set(times)))


def _is_header(cells: list[str]) -> bool:
    return not any(cell[:1].isdigit() for cell in cells) and _known_columns(cells) > 1


def _is_unit(cell: str) -> bool:
    return is_only_units(cell) or typed_times.is_format(cell) or bool(re.fullmatch(_SCALE, cell.lower()))


def _geographic(header: list[str]) -> Columns:
    columns = columns_of(header)
    return {kind: columns[kind] for kind in SIDES if kind in columns and columns[kind].is_geographic}


def _magnitude_places(header: list[str], taken: set[int]) -> list[int]:
    names = ["".join(words_of(re.sub(r"[(\[].*", "", cell[:100]))) for cell in header]
    return [n for n, name in enumerate(names) if n not in taken and _MAGNITUDE_NAME.fullmatch(name)]


def _earthquakes(headers: list[_Header]) -> Earthquakes:
    rows, warnings, passed = [], [], []
    for grid, start, _ in headers:
        for table in tables_in(grid, start, _is_header, _is_unit):
            places = set(time_columns(table.header))
            lines = [_realigned(line, table, places) for line in table.lines]
            timed = [line for line in lines if _has_time(line[1], places)]
            untimed = [line for line in lines if not _has_time(line[1], places)]
            passed += [f"{number} ({' '.join(cells)[:40]})" for number, cells in untimed]
            if timed:
                rows += _rows(table._replace(lines=timed, remarks=table.remarks + untimed), warnings)
        # A title that starts with a date may be an earthquake above its header.
        above = [line for line in grid.lines[:start] if typed_times.date_and_clock(line[1][0])[0]]
        passed += [f"{number} ({' '.join(cells)[:40]})" for number, cells in above]
    if passed and not rows:
        raise InputError(f"line {passed[0]} has no time in its column. Check it against the header.")
    if passed:
        warnings.append(
            f"passed over {counted(len(passed), 'line')} without an earthquake: {some_of(passed)}."
        )
    return Earthquakes(rows, list(dict.fromkeys(warnings)))


def _has_time(cells: list[str], places: set[int]) -> bool:
    """A line of words, such as "Total: 3 events", has none. One whose time has moved must not pass for it."""
    if cells[0].lstrip("+-")[:1].isdigit() and any(typed_times.date_and_clock(cell)[0] for cell in cells):
        return True
    texts = [cell_at(cells, place) for place in places]
    return any(text[:1].isdigit() or typed_times.date_and_clock(text)[0] for text in texts)


def _realigned(line: Line, table: Table, time_places: set[int]) -> Line:
    """Mends a line with other separators than its header's, or with a space between its date and time."""
    number, cells = line
    width = len(table.header)
    if len(cells) == 1 and width > 1 and re.search(r"\d.*[\t;|,]|\d\S* +\S+ +\S", cells[0][:200]):
        return number, split_again(cells, width) or cells
    if table.by_spaces and len(time_places) == 1:
        (place,) = time_places
        if re.match(r"\d\d?:\d\d", cell_at(cells, place + 1)) and ":" not in cells[place]:
            return number, [*cells[:place], f"{cells[place]} {cells[place + 1]}", *cells[place + 2 :]]
    return line


def _rows(table: Table, warnings: list[str]) -> list[list[float]]:
    times = OriginTimes(table)
    coordinates = _coordinates(table, times.places)
    needed = times.places.union(*(coordinate.places for coordinate in coordinates))
    magnitudes = _magnitude_places(table.header, needed)
    used = needed.union(magnitudes)
    rows = []
    for line in table.lines:
        _check_width(line, table, needed, used)
        place = [_degrees(line, coordinate) for coordinate in coordinates] or [math.nan, math.nan]
        sizes = [size for column in magnitudes if not math.isnan(size := _magnitude(line, column))]
        rows.append([times.read(line), *place, max(sizes, default=math.nan)])
    if times.assumed_zones:
        warnings.append(f"took the times to be in {some_of(sorted(times.assumed_zones))}, as it says.")
    if len(magnitudes) > 1:
        warnings.append(
            f"took the largest of {some_of([table.header[n] for n in magnitudes], 8)} as magnitude."
        )
    if not table.by_spaces and (longer := [n for n, cells in table.lines if len(cells) > len(table.header)]):
        warnings.append(f"did not read the cells past the header on line {some_of(longer)}.")
    if unused := times.unused_remarks():
        warnings.append(f"did not use the remark {some_of(unused, 2)}. Check the time zone.")
    if unread := _unread_columns(table, used):
        warnings.append(f"did not read {counted(len(unread), 'column')}: {some_of(unread, 10)}.")
    if odd := [table.header[place][:60] for place in times.places if _has_unknown_words(table.header[place])]:
        warnings.append(f"did not understand all of the header {some_of(odd)}. Check its time zone.")
    return rows


def _coordinates(table: Table, taken: set[int]) -> tuple[Coordinate, ...]:
    columns = _geographic(table.header)
    if len(columns) < len(SIDES):
        return ()
    columns = with_remarked_units(table, columns)
    if any(map(has_other_unit, columns.values())):
        raise InputError("the header gives the coordinates another unit than degrees. Convert them.")
    return coordinates_of(table, columns, taken)


def _check_width(line: Line, table: Table, needed: set[int], used: set[int]) -> None:
    """A line with other cells than its header has is read only where the values cannot have moved."""
    number, cells = line
    width = len(table.header)
    if len(cells) > width:
        # Words may run on in a last column of remarks, but decimal commas must not pass for separators.
        runs_on = width - 1 not in used and bool(re.search(r"[^\W\d]", cells[width - 1]))
        fits = runs_on or (not table.by_spaces and "." in cells[max(needed, default=0)])
    elif table.by_spaces and len(cells) < width:
        lacks_prose = all(_PROSE.search(name.lower()) for name in table.header[len(cells) :])
        fits = lacks_prose or set(range(len(cells))) == needed
    else:
        fits = True
    if table.by_spaces and _has_word_for_depth(cells, table.header):
        raise InputError(
            f"line {number} has a word for its depth, so a cell before it seems to be empty. "
            "Separate the cells with semicolons or tabs."
        )
    if not fits:
        raise InputError(
            f"line {number} has {counted(len(cells), 'cell')}, but the header has {width}. "
            "Name every column, and separate the cells with semicolons or tabs."
        )


def _has_word_for_depth(cells: list[str], header: list[str]) -> bool:
    depths = (cell for name, cell in zip(header, cells, strict=False) if name.lower() in ("dep", "depth"))
    return any(cell[:1].isalpha() and not _UNKNOWN.fullmatch(cell) for cell in depths)


def _degrees(line: Line, coordinate: Coordinate) -> float:
    if _UNKNOWN.fullmatch(cell_at(line[1], coordinate.degrees.place)):
        return math.nan
    value = coordinate.read(line)
    if abs(value) > (90 if coordinate.kind == "latitude" else 360):
        raise InputError(f"{value:g} on line {line[0]} is not a {coordinate.kind}. Correct it or its header.")
    return value


def _magnitude(line: Line, place: int) -> float:
    text = cell_at(line[1], place)
    if _UNKNOWN.fullmatch(text):
        return math.nan
    found = _MAGNITUDE.fullmatch(text.lower().lstrip("'").replace(",", ".")) if len(text) < 60 else None
    if not found or float(found[1]) > 10:
        raise InputError(f"{text[:20]!r} on line {line[0]} is not a magnitude. Correct it.")
    return float(found[1]) if float(found[1]) > _NO_MAGNITUDE else math.nan


def _unread_columns(table: Table, used: set[int]) -> list[str]:
    """Those that hold something, and are not known to be of no account."""
    return [
        name[:40] or f"number {place + 1}"
        for place, name in enumerate(table.header)
        if place not in used and not _UNRELATED.search("".join(words_of(name[:100])))
        if (place or name.strip("# ")) and any(cell_at(cells, place) for _, cells in table.lines)
    ]


def _has_unknown_words(header: str) -> bool:
    notes = re.findall(r"[(\[]([^()\[\]]*)", header[:100])
    return not all(_is_unit(note) or not words_of(note) or note.lower() == "h" for note in notes)

"""From the cells of a plain table to its stations. What could be read in two ways is refused."""

import contextlib
import re
from collections.abc import Iterable

import numpy as np

from ...analysis.checks import InputError, some_of
from . import values
from .coordinates import PROJECTED, check_datum, coordinates_of, has_other_unit, with_remarked_units
from .grids import Grid, Line, split_again
from .headers import Column, Columns, columns_of
from .hemispheres import SIDES
from .rows import TableRow
from .tables import Table, cell_at, is_comment, tables_in
from .units import units_of, words_of

_TITLE_LINES = 100
_MAY_NAME_LATITUDE = re.compile(r"lat|stla|breite|north|\by\b", re.IGNORECASE)
_DECIMAL = re.compile(r"(?<![\w.])\d{1,3}[.,]\d+(?![\d.])")
_TOTALS = ("Total", "Totals", "Sum", "Mean", "Average")  # as a spreadsheet heads its last row
_UNIT_COLUMN = re.compile(r"(elev|alt|height|z)?(ation|itude)?units?")


def rows_in(readings: Iterable[Grid]) -> list[TableRow]:
    """The stations of the first reading that has a header, and in a workbook those of the later sheets."""
    faults, headless = [], []
    readings = iter(readings)
    for grid in readings:
        try:
            if not (rows := _headed_rows(grid)):
                headless.append(grid)
                continue
        except InputError as error:
            faults.append(error)
            if not grid.is_tentative:
                break
        else:
            return rows + _further_sheets(readings) if grid.sheet else rows
    if faults:
        raise faults[0]
    for grid in headless:
        if columns := _evident_columns(grid):
            lines = [line for line in grid.lines if not is_comment(line[1])]
            remarks = [line for line in grid.lines if is_comment(line[1])]
            return _rows(Table([""] * len(columns), lines, remarks, grid.by_spaces), columns)
    raise InputError(
        "no header line names the columns, and the numbers alone do not tell latitude from longitude. "
        "Put a line such as `station latitude longitude elevation` above them."
    )


def _further_sheets(sheets: Iterable[Grid]) -> list[TableRow]:
    """One that cannot be read may be the same table in metres. A station that is then missed is named."""
    rows = []
    for sheet in sheets:
        with contextlib.suppress(InputError):
            rows += [] if sheet.is_hidden else _headed_rows(sheet)
    return rows


def _headed_rows(grid: Grid) -> list[TableRow]:
    """Empty if there is no header."""
    if (start := _header(grid)) is None:
        return []
    tables = tables_in(grid, start, _is_header)
    if not (rows := [row for table in tables for row in _rows(table, _columns(table.header))]):
        raise InputError("the table lists no stations with coordinates below its header. Add them.")
    return rows


def _header(grid: Grid) -> int | None:
    """The last line that names the coordinates before the data, since a title may name them too."""
    start, found = None, {}
    for index, (_, cells) in enumerate(grid.lines[:_TITLE_LINES]):
        columns = columns_of(cells)
        if columns.keys() >= SIDES.keys():
            if "code" in columns or "code" not in found:
                start, found = index, columns
        elif found and _has_coordinates(cells, found):
            break
    if start is not None and "code" not in found:
        number, cells = grid.lines[start]
        if cells[0]:
            raise InputError(
                f"line {number} names no station column among {some_of(cells, 8)[:200]}. Call it station."
            )
    return start


def _is_header(cells: list[str]) -> bool:
    if not _MAY_NAME_LATITUDE.search(" ".join(cells)):  # to be quick
        return False
    kinds = columns_of(cells).keys()
    return kinds >= SIDES.keys() and ("code" in kinds or not cells[0])


def _columns(header: list[str]) -> Columns:
    columns = {"code": Column(0, "")} | columns_of(header)  # pandas leaves its index without a name
    if missing := SIDES.keys() - columns.keys():
        raise InputError(f"the row of units hides the name of the {min(missing)}. Put them in the header.")
    return columns


def _evident_columns(grid: Grid) -> Columns | None:
    """Without a header: [network] station and two angles, told apart by their letters or by passing 90."""
    lines = [cells for _, cells in grid.lines if not is_comment(cells)]
    for first in (1, 2):
        try:
            angles = [[values.angle(cells[place]) for cells in lines] for place in (first, first + 1)]
        except (ValueError, IndexError):
            continue
        east = [any(abs(value) > 90 or side in ("E", "W") for value, side in column) for column in angles]
        decimal = all(any(value % 1 for value, _ in column) for column in angles)
        if decimal and east[0] != east[1] and all(len(cells) <= first + 3 for cells in lines):
            kinds = ["network", "code"][-first:] + list(SIDES)[:: -1 if east[0] else 1]
            if any(len(cells) > len(kinds) for cells in lines):
                kinds.append("elevation")
            return {kind: Column(place, kind) for place, kind in enumerate(kinds)}
    return None


def _cell(cells: list[str], column: Column | None) -> str:
    return cell_at(cells, column.place if column else None)


def _has_coordinates(cells: list[str], columns: Columns) -> bool:
    return not is_comment(cells) and any(values.has_digit(_cell(cells, columns[kind])) for kind in SIDES)


def _rows(table: Table, columns: Columns) -> list[TableRow]:
    width = len(table.header)
    body = [_rejoined(line, width, columns) for line in table.lines]
    lines = [line for line in body if _has_coordinates(line[1], columns)]
    if lines and _cell(lines[-1][1], columns["code"]).rstrip(":") in _TOTALS:
        lines.pop()
    if not lines:
        return []
    for line in lines:
        _check_width(line, width, columns, table.by_spaces)
    notes = [line for line in body if not _has_coordinates(line[1], columns)]
    table = table._replace(lines=lines, remarks=table.remarks + notes)
    columns = with_remarked_units(table, columns)
    check_datum(table, columns)
    # Without a header, what was taken for the elevation may be a hemisphere.
    taken = [column.place for column in columns.values() if table.header[column.place]]
    coordinates = coordinates_of(table, columns, {*taken, columns["code"].place})
    latitude, longitude = (np.array([coordinate.read(line) for line in lines]) for coordinate in coordinates)
    _check_degrees(latitude, longitude, lines, columns)
    longitude = np.where(np.abs(longitude) > 180, np.round((longitude + 180) % 360 - 180, 10), longitude)
    places = {place for coordinate in coordinates for place in coordinate.places}
    comma = any("," in cell_at(cells, place) for _, cells in lines for place in places)
    names = ["".join(words_of(cell[:100])) for cell in table.header]
    unit = next((place for place, name in enumerate(names) if _UNIT_COLUMN.fullmatch(name)), None)
    return [
        _row(line, columns, (north, east, _elevation(line, columns.get("elevation"), unit, comma)))
        for line, north, east in zip(lines, latitude.tolist(), longitude.tolist(), strict=True)
    ]


def _rejoined(line: Line, width: int, columns: Columns) -> Line:
    """A station that was typed with other separators than the header's must not pass for a remark."""
    number, cells = line
    if len(cells) > min(columns[kind].place for kind in SIDES) and len(cells) > 1:
        return line
    again = split_again(cells, width)
    if again and all(values.has_digit(_cell(again, columns[kind])) for kind in SIDES):
        return number, again
    if len(_DECIMAL.findall(" ".join(cells)[:1000])) > 1:
        raise InputError(
            f"line {number} seems to hold coordinates, but not in the header's columns. "
            "Separate its cells as in the header, or start it with #."
        )
    return line


def _check_width(line: Line, width: int, columns: Columns, by_spaces: bool) -> None:
    """A line with other cells than its header has is read only where the coordinates cannot have moved."""
    number, cells = line
    last = max(columns[kind].place for kind in ("code", *SIDES))
    before = {kind for kind, column in columns.items() if column.place <= last}
    solid = len(before) == last + 1 and not before & {"location", "elevation"}
    if len(cells) > width:
        # Words may run on in a last column of remarks, but decimal commas must not pass for separators.
        fits = solid and width > len(columns) and (by_spaces or "." in cells[last])
    else:
        only_remarks_missing = solid and all(column.place < len(cells) for column in columns.values())
        fits = len(cells) == width or not by_spaces or only_remarks_missing
    if not fits:
        raise InputError(
            f"line {number} has {len(cells)} cells, but the header has {width}. "
            "Name every column, and separate the cells with semicolons or tabs."
        )


def _check_degrees(latitude: np.ndarray, longitude: np.ndarray, lines: list[Line], columns: Columns) -> None:
    north, east = columns["latitude"], columns["longitude"]
    units = north.units | east.units
    largest = max(np.abs(latitude).max(), np.abs(longitude).max())
    if has_other_unit(north) or has_other_unit(east) or largest > 360:
        worst = int(np.argmax(np.abs(latitude) + np.abs(longitude)))
        raise InputError(
            f"line {lines[worst][0]} has {latitude[worst]:.10g}, {longitude[worst]:.10g}, which look like "
            f"projected coordinates in metres, or are in another unit than degrees. {PROJECTED}"
        )
    if not north.is_geographic and "deg" not in units:
        # A local grid starts near its own origin, or is laid out in whole metres.
        extent, nearest = max(np.ptp(latitude), np.ptp(longitude)), np.hypot(latitude, longitude).min()
        if extent > min(nearest / 2, 10) or not np.any([latitude % 1, longitude % 1]):
            raise InputError(
                f"the columns {east.name} and {north.name} may be projected metres or km. "
                f"If they are degrees, call them longitude and latitude. If not: {PROJECTED}"
            )
    if np.abs(latitude).max() > 90:
        worst = int(np.abs(latitude).argmax())
        cure = "The columns look swapped: rename them" if np.abs(longitude).max() <= 90 else "Correct it"
        raise InputError(f"line {lines[worst][0]} has latitude {latitude[worst]:g}, beyond the pole. {cure}.")


def _elevation(line: Line, column: Column | None, unit_place: int | None, decimal_comma: bool) -> float:
    text = _cell(line[1], column)
    units = column.units if column else frozenset()
    if unit_place is not None and not units & values.METRES.keys():
        units = units_of(words_of(cell_at(line[1], unit_place)[:100]))
    try:
        return values.metres(text, units, decimal_comma)
    except ValueError:
        raise InputError(f"line {line[0]} has {text[:40]!r} for the elevation. Write it in metres.") from None


def _row(line: Line, columns: Columns, position: tuple[float, float, float]) -> TableRow:
    network, code, location = (
        values.code(_cell(line[1], columns.get(k))) for k in ("network", "code", "location")
    )
    if not code:
        raise InputError(f"line {line[0]} has coordinates but no station. Name it, or remove the line.")
    parts = code.split(".")
    if len(parts) > 1 and len(parts[0]) <= 2 and parts[1] and network.upper() in ("", parts[0].upper()):
        network, code, location = parts[0], parts[1], location or "".join(parts[2:3])
    if len(location) > 2 or location == "--":  # a longer "location" is the name of a place
        location = ""
    return TableRow(
        network.upper().rstrip("."), code, position, location.zfill(2) if location.isdigit() else location
    )

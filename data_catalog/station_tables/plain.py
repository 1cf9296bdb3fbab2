"""From the cells of a plain table to its stations. What could be read in two ways is refused."""

import re
from collections.abc import Iterable

import numpy as np

from ...analysis.checks import InputError, some_of
from . import values
from .grids import Grid
from .headers import Column, columns_of
from .rows import TableRow

Columns = dict[str, Column]
Line = tuple[int, list[str]]

_TITLE_LINES = 100
_SIDES = {"latitude": ("N", "S"), "longitude": ("E", "W")}
_PROJECTED = "Convert them to latitude and longitude in degrees (WGS84)."


def rows_in(readings: Iterable[Grid]) -> list[TableRow]:
    """The stations of the first reading that has a header."""
    faults, headless = [], []
    for grid in readings:
        try:
            if header := _header(grid):
                return _rows(grid, *header)
            headless.append(grid)
        except InputError as error:
            faults.append(error)
            if not grid.is_tentative:
                break
    if faults:
        raise faults[0]
    for grid in headless:
        if columns := _evident_columns(grid):
            return _rows(grid, -1, columns)
    raise InputError(
        "no header line names the columns, and the numbers alone do not tell latitude from longitude. "
        "Put a line such as `station latitude longitude elevation` above them."
    )


def _header(grid: Grid) -> tuple[int, Columns] | None:
    """The last line that names the coordinates before the data, since a title may name them too."""
    found = None
    for index, (_, cells) in enumerate(grid.lines[:_TITLE_LINES]):
        columns = columns_of(cells)
        if columns.keys() >= _SIDES.keys():
            if not found or "code" in columns or "code" not in found[1]:
                found = index, columns
        elif found and _has_coordinates(cells, found[1]):
            break
    if found and "code" not in found[1]:
        number, cells = grid.lines[found[0]]
        if cells[0]:
            raise InputError(
                f"line {number} names no station column among {some_of(cells, 8)}. Call it station."
            )
        found[1]["code"] = Column(0, "")  # pandas leaves its index without a name
    return found


def _evident_columns(grid: Grid) -> Columns | None:
    """Without a header: [network] station and two angles, told apart by their letters or by passing 90."""
    lines = [cells for _, cells in grid.lines if not cells[0].startswith("#")]
    for first in (1, 2):
        try:
            angles = [[values.angle(cells[place]) for cells in lines] for place in (first, first + 1)]
        except (ValueError, IndexError):
            continue
        east = [any(abs(value) > 90 or side in ("E", "W") for value, side in column) for column in angles]
        decimal = all(any(value % 1 for value, _ in column) for column in angles)
        if decimal and east[0] != east[1] and all(len(cells) <= first + 3 for cells in lines):
            kinds = ["network", "code"][-first:] + list(_SIDES)[:: -1 if east[0] else 1]
            kinds += ["elevation"] * any(len(cells) > len(kinds) for cells in lines)
            return {kind: Column(place, kind) for place, kind in enumerate(kinds)}
    return None


def _cell(cells: list[str], column: Column | None) -> str:
    return cells[column.place] if column and column.place < len(cells) else ""


def _has_coordinates(cells: list[str], columns: Columns) -> bool:
    return not cells[0].startswith("#") and any(values.has_digit(_cell(cells, columns[k])) for k in _SIDES)


def _rows(grid: Grid, header: int, columns: Columns) -> list[TableRow]:
    body = [line for line in grid.lines[header + 1 :] if not line[1][0].startswith("#")]
    lines = [line for line in body if _has_coordinates(line[1], columns)]
    if not lines:
        raise InputError("the table lists no stations with coordinates below its header. Add them.")
    width = len(grid.lines[header][1]) if header >= 0 else len(columns)
    for line in lines:
        _check_width(line, width, columns, grid.by_spaces)
    latitude, longitude = (_angles(lines, columns, kind) for kind in _SIDES)
    _check_degrees(latitude, longitude, lines, columns)
    longitude = np.where(longitude > 180, np.round(longitude - 360, 10), longitude)
    comma = any("," in _cell(cells, columns[kind]) for _, cells in lines for kind in _SIDES)
    return [
        _row(line, columns, (north, east, _elevation(line, columns.get("elevation"), comma)))
        for line, north, east in zip(lines, latitude.tolist(), longitude.tolist(), strict=True)
    ]


def _check_width(line: Line, width: int, columns: Columns, by_spaces: bool) -> None:
    """A line with other cells than its header has is read only where the coordinates cannot have moved."""
    number, cells = line
    last = max(columns[kind].place for kind in ("code", *_SIDES))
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


def _angles(lines: list[Line], columns: Columns, kind: str) -> np.ndarray:
    column, sides = columns[kind], _SIDES[kind]
    beside = Column(column.place + 1, "")
    is_spare = all(other.place != beside.place for other in columns.values())
    lettered = is_spare and all(_cell(cells, beside).upper() in sides for _, cells in lines)
    result = []
    for number, cells in lines:
        text = _cell(cells, column) + (_cell(cells, beside) if lettered else "")
        try:
            value, side = values.angle(text)
        except ValueError:
            grouped = re.fullmatch(r"\d{1,3}([ .,']\d{3})+([.,]\d+)?", text)
            cure = f"If these are metres: {_PROJECTED}" if grouped else "Write it as in -12.345 or 12.345 S."
            raise InputError(f"line {number} has {text[:40]!r} for the {kind}. {cure}") from None
        if side not in ("", *sides):
            raise InputError(
                f"line {number} has {text} for the {kind}, so the columns look swapped. Rename them."
            )
        if sides[1] in column.units and not side:
            if value < 0:
                raise InputError(
                    f"line {number} has {text} under a header that says {sides[1]}. Keep only one of the two."
                )
            value = -value
        result.append(value)
    return np.array(result)


def _check_degrees(latitude: np.ndarray, longitude: np.ndarray, lines: list[Line], columns: Columns) -> None:
    north, east = columns["latitude"], columns["longitude"]
    units = north.units | east.units
    if units & {"m", "km", "ft", "rad"} or max(np.abs(latitude).max(), np.abs(longitude).max()) > 360:
        worst = int(np.argmax(np.abs(latitude) + np.abs(longitude)))
        raise InputError(
            f"line {lines[worst][0]} has {latitude[worst]:.10g}, {longitude[worst]:.10g}, which look like "
            f"projected coordinates in metres, or are in another unit than degrees. {_PROJECTED}"
        )
    if not north.name.startswith(("lat", "stla", "breite")) and "deg" not in units:
        # A local grid starts near its own origin, or is laid out in whole metres.
        extent, nearest = max(np.ptp(latitude), np.ptp(longitude)), np.hypot(latitude, longitude).min()
        if extent > min(nearest / 2, 10) or not np.any([latitude % 1, longitude % 1]):
            raise InputError(
                f"the columns {east.name} and {north.name} may be projected metres or km. "
                f"If they are degrees, call them longitude and latitude. If not: {_PROJECTED}"
            )
    if np.abs(latitude).max() > 90:
        worst = int(np.abs(latitude).argmax())
        cure = "The columns look swapped: rename them" if np.abs(longitude).max() <= 90 else "Correct it"
        raise InputError(f"line {lines[worst][0]} has latitude {latitude[worst]:g}, beyond the pole. {cure}.")


def _elevation(line: Line, column: Column | None, decimal_comma: bool) -> float:
    text = _cell(line[1], column)
    try:
        return values.metres(text, column.units if column else frozenset(), decimal_comma)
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

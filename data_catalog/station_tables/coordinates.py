"""Latitude and longitude from their columns: degrees, minutes, seconds and hemisphere."""

import re
from collections.abc import Collection
from dataclasses import dataclass

from ...analysis.checks import InputError
from . import values
from .grids import Line
from .headers import Column, Columns, kind_of, name_and_units, remarked_units
from .hemispheres import SIDES, letter_o, side_column, side_in
from .tables import Table, cell_at
from .units import OLD_DATUM, UNIT_OF, units_of, words_of

PROJECTED = "Convert them to latitude and longitude in degrees (WGS84)."

_PARTS = ({"min", "m", "mm"}, {"sec", "S"})  # the units that may stand for minutes, and for seconds
_WHOLE = re.compile(r"([NSEW]? ?[+-]?\d+)(?:[.,]0*)?( ?°? ?[NSEW]?)")
_OTHER_NUMBERS = re.compile(r"dep|mag|m[wlbs]?$")
_DATUM_COLUMN = re.compile(r"datum|crs|epsg|srs|ellips")


@dataclass(frozen=True)
class Coordinate:
    """The columns that make up a latitude or a longitude."""

    kind: str
    degrees: Column
    parts: tuple[int, ...] = ()
    """The places of the minutes and the seconds."""
    side: int | None = None
    needs_side: bool = False
    """Some rows are south or west, so an empty cell may be a ditto."""

    @property
    def places(self) -> set[int]:
        return {place for place in (self.degrees.place, *self.parts, self.side) if place is not None}

    def read(self, line: Line) -> float:
        """In signed degrees."""
        number, cells = line
        text = self._text(line)
        if "packed" in self.degrees.units and re.fullmatch(r"[NSEW +-]*[\d.,]+[ NSEW]*", text):
            raise InputError(
                f"line {number} has degrees and minutes run together in {text[:40]}. Write it as in 41 23.5."
            )
        value, side = self._angle(text, number)
        if side not in ("", *SIDES[self.kind]):
            raise InputError(
                f"line {number} has {text} for the {self.kind}, so the columns look swapped. Rename them."
            )
        if stated := self._stated_side(line):
            if side not in ("", stated) or (value < 0 and stated == SIDES[self.kind][0]):
                raise InputError(
                    f"line {number} has {text} for the {self.kind}, but {stated} for its side. Correct one."
                )
            return abs(value) if stated == SIDES[self.kind][0] else -abs(value)
        if side:
            return value
        if self.needs_side and value and not text.startswith(("-", "+")):
            raise InputError(
                f"line {number} has no {' or '.join(SIDES[self.kind])} for its {self.kind} "
                f"{cell_at(cells, self.degrees.place)}, though other lines have. Fill it in."
            )
        return self._signed_by_header(value, text, number)

    def _text(self, line: Line) -> str:
        number, cells = line
        degrees = cell_at(cells, self.degrees.place)
        parts = [cell_at(cells, place) for place in self.parts]
        if not any(parts):
            return degrees
        if not parts[0]:
            raise InputError(f"line {number} has seconds but no minutes for the {self.kind}. Fill them in.")
        if _WHOLE.fullmatch(degrees):
            *leading, last = filter(None, [degrees, *parts])
            return " ".join([*map(_without_zeros, leading), last])
        # Decimal degrees need no minutes, but must not contradict them.
        minutes = abs(self._angle(degrees, number)[0]) % 1 * 60
        if abs(minutes - self._angle(parts[0], number)[0]) > 1:
            raise InputError(
                f"line {number} has {degrees} for the {self.kind}, and also {parts[0]} minutes. Keep one."
            )
        return degrees

    def _angle(self, text: str, number: int) -> tuple[float, str]:
        try:
            return values.angle(text, letter_o(self.degrees))
        except ValueError:
            grouped = re.fullmatch(r"\d{1,3}([ .,']\d{3})+([.,]\d+)?", text[:60])
            cure = f"If these are metres: {PROJECTED}" if grouped else "Write it as in -12.345 or 12.345 S."
            raise InputError(f"line {number} has {text[:40]!r} for the {self.kind}. {cure}") from None

    def _stated_side(self, line: Line) -> str:
        cell = cell_at(line[1], self.side).strip("-")
        side = side_in(cell, self.kind, self.degrees)
        if cell and side not in SIDES[self.kind]:
            raise InputError(
                f"line {line[0]} has {cell[:40]!r} for the side of the {self.kind}. "
                f"Write {' or '.join(SIDES[self.kind])}."
            )
        return side

    def _signed_by_header(self, value: float, text: str, number: int) -> float:
        negative = SIDES[self.kind][1]
        units = {letter_o(self.degrees) if unit == "O" else unit for unit in self.degrees.units}
        if "O" in units:
            raise InputError(f"the O in the header of the {self.kind} may mean east or west. Write E or W.")
        if units & {"S", "W", "+S", "+W"} - {negative, f"+{negative}"}:
            raise InputError(
                f"the header of the {self.kind} names a side of the other coordinate. Correct it."
            )
        if negative in units and value < 0:
            raise InputError(
                f"line {number} has {text} under a header that says {negative}. Keep only one of the two."
            )
        return -value if units & {negative, f"+{negative}"} else value


def with_remarked_units(table: Table, columns: Columns) -> Columns:
    """A title or a comment may say what the header does not."""
    columns = dict(columns)
    for number, cells in table.remarks:
        remark = (" " if table.by_spaces else ", ").join(cells)
        for kind, units in remarked_units(remark).items():
            if kind not in columns:
                continue
            joined = columns[kind].units | units
            if len(joined & values.METRES.keys()) > 1:
                raise InputError(f"line {number} gives the {kind} another unit than the header. Correct one.")
            columns[kind] = columns[kind]._replace(units=joined)
    return columns


def coordinates_of(table: Table, columns: Columns, taken: Collection[int]) -> tuple[Coordinate, Coordinate]:
    """The latitude and the longitude. The columns at `taken` are known to hold something else."""
    width = max([len(table.header), *(len(cells) for _, cells in table.lines)])
    used = {*taken, *(columns[kind].place for kind in SIDES)}
    spare = [place for place in range(min(width, len(table.header) + 2)) if place not in used]
    parts = {kind: _parts(table, kind, columns[kind], spare) for kind in SIDES}
    headers = [table.header[place].lower() for own in parts.values() for place in own]
    if headers == ["m"]:  # on its own, it is metres or a magnitude
        parts = dict.fromkeys(SIDES, ())
    spare = [place for place in spare if not any(place in own for own in parts.values())]
    if not any(parts.values()):
        _check_unnamed_minutes(table, columns, spare)
    found = []
    for kind, (positive, _) in SIDES.items():
        column = columns[kind]
        side = side_column(table, kind, column, max([column.place, *parts[kind]]), spare)
        sides = {side_in(cell_at(cells, side), kind, column) for _, cells in table.lines}
        found.append(Coordinate(kind, column, parts[kind], side, bool(sides - {"", positive})))
    return found[0], found[1]


def has_other_unit(column: Column) -> bool:
    """Than degrees, by its header."""
    if "deg" in column.units:  # as in dd mm ss
        return bool(column.units & {"km", "ft", "rad"})
    return bool(column.units & {*values.METRES, "rad", "min", "sec"})


def check_datum(table: Table, columns: Columns) -> None:
    """On a datum from before satellites, the same numbers lie up to some hundred metres away."""
    said = [table.header[columns[kind].place] for kind in SIDES if columns[kind].place < len(table.header)]
    said += [" ".join(cells) for _, cells in table.remarks]
    for place, name in enumerate(table.header):
        if _DATUM_COLUMN.search(name.lower()):
            said += sorted({f"{cell_at(cells, place)} datum" for _, cells in table.lines})
    for text in said:
        if (found := OLD_DATUM.search(text)) and "wgs" not in text.lower():
            raise InputError(
                f"the coordinates are said to be {found[0]}, not WGS84. "
                "Convert them, or remove that word to have them taken as they are."
            )


def _parts(table: Table, kind: str, degrees: Column, spare: list[int]) -> tuple[int, ...]:
    """Columns named as in "lat min" lie anywhere, and those named as in "min" follow the degrees."""
    found: list[int] = []
    for wanted in _PARTS:
        numeric = (p for p in spare if p not in found and _is_part(table, p, kind, wanted, degrees, found))
        if (place := next(numeric, None)) is None:
            break
        found.append(place)
    return tuple(found)


def _is_part(
    table: Table, place: int, kind: str, wanted: set[str], degrees: Column, found: list[int]
) -> bool:
    header = cell_at(table.header, place)
    name, units = name_and_units(header)
    if kind_of(name) != kind:
        words = words_of(re.sub(r"\d", "", header[:100]))  # pandas makes min.1 of a repeat
        previous = max([degrees.place, *found])
        between = range(previous + 1, place)
        follows = previous < place <= previous + 2 and not any(_has_numbers(table, n) for n in between)
        if not follows or not all(word in UNIT_OF for word in words):
            return False
        units = units_of(words)
    if "deg" in units or not units & wanted or not _has_numbers(table, place):
        return False
    # A bare m may be metres of height, unless the degrees are whole.
    return bool(units & {"min", "sec"}) or _is_whole(table, degrees.place)


def _check_unnamed_minutes(table: Table, columns: Columns, spare: list[int]) -> None:
    places = [columns[kind].place for kind in SIDES]
    unknown = [place for place in spare if not _OTHER_NUMBERS.match(cell_at(table.header, place).lower())]
    if all(_is_whole(table, n) and n + 1 in unknown and _has_numbers(table, n + 1) for n in places):
        raise InputError(
            "the coordinates are whole degrees, and the numbers after them may be minutes or decimals. "
            "If they are minutes, head those columns min. If not, move or remove them."
        )


def _has_numbers(table: Table, place: int) -> bool:
    return any(values.has_digit(cell_at(cells, place)) for _, cells in table.lines)


def _is_whole(table: Table, place: int) -> bool:
    return all(_WHOLE.fullmatch(cell_at(cells, place) or "0") for _, cells in table.lines)


def _without_zeros(cell: str) -> str:
    """41.0 is how a program writes 41."""
    found = _WHOLE.fullmatch(cell)
    return found[1] + found[2] if found else cell

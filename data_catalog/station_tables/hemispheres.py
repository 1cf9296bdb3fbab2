"""The column that says on which side of the equator, or of Greenwich, a coordinate lies."""

import re

from ...analysis.checks import InputError
from . import values
from .headers import Column, kind_of, name_and_units
from .tables import Table, cell_at
from .units import is_only_units, words_of

SIDES = {"latitude": ("N", "S"), "longitude": ("E", "W")}

_LETTER_O = {"longitud": "W", "longitudine": "W", "lange": "E", "laenge": "E", "langengrad": "E"}
_KIND_OF_NAME = {"ns": "latitude", "sn": "latitude", "ew": "longitude", "we": "longitude", "eo": "longitude"}
# These hold letters and words such as S or West for reasons of their own.
_UNRELATED = re.compile(
    r"type|comp|chan|orient|region|zone|area|line|array|group|qual|status|note|remark|comment|sensor|flank"
    r"|place|site|name|class|flag|source|author|agency|phase|slope|aspect"
)


def letter_o(column: Column) -> str:
    """What an O stands for, if the language of the header tells."""
    return _LETTER_O.get(column.name, "O")


def side_in(cell: str, kind: str, column: Column) -> str:
    """A cell such as SW holds the sides of both coordinates."""
    words = list(cell) if re.fullmatch(r"[NS][ /,]?[EWO]", cell.upper()) else [cell]
    sides = [values.side_of(word, letter_o(column)) for word in words]
    allowed = (*SIDES[kind], "O") if kind == "longitude" else SIDES[kind]
    return next((side for side in sides if side in allowed), "")


def side_column(table: Table, kind: str, column: Column, last: int, spare: list[int]) -> int | None:
    """`column` holds the degrees, and the one at `last` their smallest part."""
    found = []
    for place in spare:
        header = cell_at(table.header, place)
        named = _named_kind(header)
        if named not in (kind, "either", "") or (not named and _UNRELATED.search(header.lower())):
            continue
        cells = {cell_at(cells, place) for _, cells in table.lines} - {"", "-"}
        sides = {side_in(cell, kind, column) for cell in cells}
        is_beside = column.place - 1 <= place <= last + 1
        has_only_sides = bool(sides) and "" not in sides
        # A hemisphere column with no side in it at all is taken too, so that its cells are refused.
        is_other = named == "either" and not any(sides) and any(map(values.side_of, cells))
        is_announced = named and cells and not is_other
        if is_announced or (is_beside and has_only_sides and _says_little(header)):
            found.append(place)
        elif has_only_sides and sides != {SIDES[kind][0]} and not _is_signed(table, column):
            raise InputError(
                f"the column {header[:40] or place + 1} may give the side of the {kind}. "
                f"If so, call it {''.join(SIDES[kind])}. If not, remove it."
            )
    return min(found, key=lambda place: not _named_kind(cell_at(table.header, place)), default=None)


def _named_kind(header: str) -> str:
    """The coordinate whose side a header announces, "either" if it does not say which, or nothing."""
    name, units = name_and_units(header)
    words = words_of(header[:100])
    if kind_of(name) in SIDES and "side" in units:
        return kind_of(name)
    if name in _KIND_OF_NAME or "".join(words) in _KIND_OF_NAME:
        return _KIND_OF_NAME.get(name) or _KIND_OF_NAME["".join(words)]
    return "either" if any(word.startswith("hem") for word in words) else ""


def _says_little(header: str) -> bool:
    """Unlike "road side", it gives its letters no other meaning."""
    return len(header) <= 3 or is_only_units(header) or bool(re.search("lat|lon", header.lower()))


def _is_signed(table: Table, column: Column) -> bool:
    return any(re.search(r"[-A-Za-z]", cell_at(cells, column.place)) for _, cells in table.lines)

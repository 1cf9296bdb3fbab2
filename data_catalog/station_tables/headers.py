"""Which column is which, from the names that people give them."""

import functools
import re
from typing import NamedTuple

from ...analysis.checks import InputError
from .units import SIDE_WORDS, UNIT_OF, units_of, words_of

# Where a table has several names of one kind, the earliest here wins.
_NAMES = {
    "network": "networkcode netcode network net knetwk netz reseau rete red",
    "code": "stationcode stacode netsta networkstation sta stn kstnm code station stations stationid "
    "seedid nslc stationname staname stnm sitecode siteid estacion stazione codice name site sensor node "
    "staid stat receiver nom nome nombre sitename id",
    "location": "locationcode loccode locationid locid loc khole location",
    "latitude": "latitude lat stla latitud latitudine latitudes breite breitengrad y northing north "
    "utmy utmn",
    "longitude": "longitude lon long lng stlo longitud longitudine longitudes lange laenge "
    "langengrad x easting east utmx utme",
    "elevation": "elevation elev ele elv stel altitude alt height hohe hoehe altitud elevacion quota z "
    "elevations altitudes heights",
}
_RANKED = {name: (kind, rank) for kind, names in _NAMES.items() for rank, name in enumerate(names.split())}
_GEOGRAPHIC = ("lat", "lon", "lng", "stl", "breite", "lange", "laenge")
_MEASURED = (*_GEOGRAPHIC, "elev", "alt", "height")
_RUN_TOGETHER = re.compile(
    r"(lat|latitude|long?|longitude)(deg|dd|d|min|m|sec|s|ns|ew|hem|n|w)|(elev|elevation|alt|height)(km|m|ft)"
)
_MOST_COLUMNS = 1000
CODES = ("network", "code", "location")


class Column(NamedTuple):
    """A column whose header is known."""

    place: int
    name: str
    """In lower case, without its unit."""
    units: frozenset[str] = frozenset()

    @property
    def is_geographic(self) -> bool:
        """Unlike x or northing, its name says that it holds an angle."""
        return self.name.startswith(_GEOGRAPHIC)


Columns = dict[str, Column]


def columns_of(cells: list[str]) -> Columns:
    """The known columns of a header, by kind. Of a coordinate in several columns, that of the degrees."""
    found: dict[str, list[Column]] = {}
    for place, cell in enumerate(cells[:_MOST_COLUMNS]):
        name, units = name_and_units(cell)
        if name in _RANKED:
            found.setdefault(kind_of(name), []).append(Column(place, name, units))
    for kind in found.keys() & {"latitude", "longitude"}:
        whole = [column for column in found[kind] if not _is_part(column, found[kind][0])]
        found[kind] = whole or found[kind][:1]
    best = {kind: min(own, key=lambda column: _RANKED[column.name]) for kind, own in found.items()}
    if "latitude" in best and "longitude" in best:
        for kind in ("latitude", "longitude"):
            if len(same := [cells[c.place] for c in found[kind] if c.name == best[kind].name]) > 1:
                raise InputError(f"the columns {' and '.join(same[:4])} could each be the {kind}. Keep one.")
    return best


def kind_of(name: str) -> str:
    return _RANKED[name][0] if name in _RANKED else ""


def name_and_units(cell: str) -> tuple[str, frozenset[str]]:
    return _name_and_units(cell[:100])


@functools.lru_cache(maxsize=256)
def remarked_units(remark: str) -> dict[str, frozenset[str]]:
    """By kind, from clauses that say nothing else, such as "longitudes are in degrees west"."""
    said = {}
    for clause in re.split(r"[,;.]", remark[:500]):
        words = words_of(clause)
        names = [word for word in words if word not in UNIT_OF]
        if len(names) == 1 and names[0] in _RANKED and names[0].startswith(_MEASURED):
            said[kind_of(names[0])] = units_of(words)
    return said


@functools.lru_cache(maxsize=1024)
def _name_and_units(cell: str) -> tuple[str, frozenset[str]]:
    before, bracketed = [*re.split(r"[(\[]", cell, maxsplit=1), ""][:2]
    name = words_of(before)
    units = words_of(bracketed)
    if len(name) > 1 and UNIT_OF.get(name[0]) in SIDE_WORDS and name[1].startswith(_GEOGRAPHIC):
        units.insert(0, name.pop(0))  # as in West longitude
    while len(name) > 1 and "".join(name) not in _RANKED and name[-1] in UNIT_OF:
        units.insert(0, name.pop())
    joined = "".join(name)
    dropped = set(words_of(before)[len(name) :]) - {"n", "deg"}  # as in Station N°
    if dropped and kind_of(joined) in CODES:  # "sensor direction" is no sensor
        return "", frozenset()
    if joined not in _RANKED:  # as in station_latitude, and latdeg
        joined = re.sub(r"^(station|sta|site|gps|decimal)(?=lat|lon|ele|alt)|(deg|dd)$", "", joined)
    if joined not in _RANKED and (found := _RUN_TOGETHER.fullmatch(joined)):
        joined, unit = filter(None, found.groups())
        units.append("sec" if unit == "s" else unit)
    return joined, units_of(units)


def _is_part(column: Column, first: Column) -> bool:
    """Minutes, seconds or a hemisphere. So are lat_m and lat_s after lat_d."""
    if "deg" in column.units:
        return False
    is_initial = 0 < column.place - first.place <= 3 and bool(column.units & {"m", "mm", "S"})
    return is_initial or bool(column.units & {"min", "sec", "side"})

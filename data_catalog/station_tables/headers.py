"""Which column is which, from the names that people give them."""

import re
import unicodedata
from typing import NamedTuple

from ...analysis.checks import InputError

# Where a table has several names of one kind, the earliest here wins.
_NAMES = {
    "network": "networkcode netcode network net knetwk netz reseau rete red",
    "code": "stationcode stacode netsta networkstation sta stn kstnm code station stations stationid "
    "seedid nslc stationname staname stnm sitecode siteid estacion stazione codice name site sensor node "
    "staid stat receiver nom nome nombre sitename id",
    "location": "locationcode loccode locationid locid loc khole location",
    "latitude": "latitude lat stla latitud latitudine breite breitengrad y northing north utmy utmn",
    "longitude": "longitude lon long lng stlo longitud longitudine lange laenge langengrad x easting east "
    "utmx utme",
    "elevation": "elevation elev ele elv stel altitude alt height hohe hoehe altitud elevacion quota z",
}
_RANKED = {name: (kind, rank) for kind, names in _NAMES.items() for rank, name in enumerate(names.split())}
_UNITS = {
    "deg": "deg degs degree degrees dd decimal dec grad",
    "m": "m meter meters metre metres masl",
    "km": "km",
    "ft": "ft feet",
    "rad": "rad radians",
    "S": "s south",
    "W": "w west",
    "": "n e north east in wgs84 wgs 84 asl gps",
}
_UNIT_OF = {word: unit for unit, words in _UNITS.items() for word in words.split()}


class Column(NamedTuple):
    place: int
    name: str
    """In lower case, without its unit."""
    units: frozenset[str] = frozenset()


def columns_of(cells: list[str]) -> dict[str, Column]:
    """The known columns of a header, by kind."""
    found: dict[str, list[tuple[int, Column]]] = {}
    for place, cell in enumerate(cells):
        name, units = _parts(cell[:100])
        if name in _RANKED:
            kind, rank = _RANKED[name]
            found.setdefault(kind, []).append((rank, Column(place, name, units)))
    best = {kind: min(ranked)[1] for kind, ranked in found.items()}
    if "latitude" in best and "longitude" in best:
        for kind in ("latitude", "longitude"):
            if len(same := [cells[c.place] for _, c in found[kind] if c.name == best[kind].name]) > 1:
                raise InputError(f"the columns {' and '.join(same)} could each be the {kind}. Keep one.")
    return best


def _parts(cell: str) -> tuple[str, frozenset[str]]:
    text = unicodedata.normalize("NFKD", cell.lower().replace("°", " deg ").replace("º", " deg "))
    name, *brackets = (
        re.findall(r"[a-z0-9]+", part) for part in re.split(r"[(\[]", re.sub(r"[\u0300-\u036f]", "", text))
    )
    units = [word for words in brackets for word in words]
    while len(name) > 1 and "".join(name) not in _RANKED and name[-1] in _UNIT_OF:
        units.append(name.pop())
    joined = "".join(name)
    if joined not in _RANKED:  # as in station_latitude, and LatDeg
        joined = re.sub(r"^(station|sta|site|gps|decimal)(?=lat|lon|ele|alt)|(deg|dd)$", "", joined)
    return joined, frozenset(_UNIT_OF.get(word, "") for word in units)

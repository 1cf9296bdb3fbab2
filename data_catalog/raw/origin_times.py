"""The origin times in a table of earthquakes, from whichever columns hold them."""

import re
from datetime import UTC, date, timedelta, tzinfo

from ...analysis.checks import InputError
from ..station_tables.grids import Line
from ..station_tables.tables import Table, cell_at
from ..station_tables.units import words_of
from . import typed_times
from .zones import ZONE, zone_in

_NAMES = {
    "time": "time datetime timestamp date origin ot otime zeit uhrzeit herdzeit datum fecha hora fechahora "
    "heure dateheure data ora",
    "year": "year yr yyyy jahr annee ano anno",
    "month": "month mon mo monat mois mes mese",
    "day": "day dy da dd tag jour dia giorno",
    "day of year": "doy jday julday julianday dayofyear",
    "hour": "hour hours hr hh h stunde",
    "minute": "minute minutes min mn mi minuto",
    "second": "second seconds sec ss sc sekunde seconde segundo",
    "zone": "zone timezone tz offset",
}
_PART_OF = {name: part for part, names in _NAMES.items() for name in names.split()}
# Letters that say what they are only by the column before them.
_AFTER = {
    ("year", "m"): "month",
    ("year", "mm"): "month",
    ("month", "d"): "day",
    ("hour", "m"): "minute",
    ("hour", "mm"): "minute",
    ("minute", "s"): "second",
    ("second", "ms"): "millisecond",
}
_FILLERS = ("origin", "event", "iso")
_ABOUT_TIME = re.compile(r"\b(times?|timezone|zeit(en)?|horas?|heures?)\b", re.IGNORECASE)
_ABOUT_THE_FILE = re.compile(r"\d:\d\d:\d\d|export|creat|download|generat|updat", re.IGNORECASE)
_UNKNOWN_ZONE = re.compile(r"\b(?!Origin|Date|Event|All|The)[A-Z][a-z]+ [Tt]ime\b|(?i:time ?zone|daylight)")
_ZONE_CURE = "Give its offset, as in UTC+9, or its name, as in Asia/Tokyo."


def time_columns(header: list[str]) -> dict[int, str]:
    """The part of the time that each column holds, by its place."""
    parts: dict[int, str] = {}
    for place, cell in enumerate(header):
        name = _name(cell)
        previous = parts.get(place - 1, "")
        part = _AFTER.get((previous, name)) or _PART_OF.get(name, "")
        # Elsewhere they are those of a latitude or longitude, or a magnitude Ms.
        is_astray = (part, previous) not in (("minute", "hour"), ("minute", "time"), ("second", "minute"))
        if (part in ("minute", "second") and is_astray) or (part == "millisecond" and cell != "ms"):
            continue
        if part == "zone" and not re.search("tz|time|utc|gmt", cell.lower()):  # such as a seismic zone
            continue
        if part:
            parts[place] = part
    return parts


class OriginTimes:
    """Reads the time of each line. `places` are the columns that it uses."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._parts: dict[str, int] = {}
        columns = time_columns(table.header)
        for place, part in columns.items():
            self._parts.setdefault(part, place)
        # Where a list has both local time and UTC, UTC is safer.
        texts = [place for place, part in columns.items() if part == "time"]
        texts.sort(key=lambda place: not _says_utc(table.header[place]))
        self._date, self._clock = self._choose(texts)
        # Beside a time in UTC, a zone is that of the place.
        if any(_says_utc(cell_at(table.header, place)) for place in (self._date, self._clock)):
            self._parts.pop("zone", None)
        self.places = self._used_places()
        dates = (typed_times.date_and_clock(cell_at(cells, self._date))[0] for _, cells in table.lines)
        self._day_first = typed_times.is_day_first(dates)
        clocks = (cell_at(cells, self._clock) for _, cells in table.lines)
        self._lost_zeros = any(re.fullmatch(r"\d{5,6}([.,]\d*)?", clock) for clock in clocks)
        self._stated_zones = self._zone_texts()
        self.assumed_zones: set[str] = set()
        """Those besides UTC that were taken from a header or a remark."""

    def read(self, line: Line) -> float:
        """In seconds from 1970."""
        number, cells = line
        text = " ".join(filter(None, (cell_at(cells, place) for place in sorted(self.places))))
        try:
            day = self._day(cells)
            clock, own_zone = typed_times.clock_of(self._clock_text(cells))
        except (ValueError, OverflowError):
            raise InputError(
                f"the time on line {number} must be like 2024-01-31T12:00:00, with the year first and the "
                f"time of day, not {text[:40]!r}."
            ) from None
        zone = self._zone(own_zone or cell_at(cells, self._parts.get("zone")), number)
        try:
            return typed_times.seconds_of(day, clock, zone)
        except (ValueError, OverflowError):
            raise InputError(
                f"{text[:40]} on line {number} is no single moment in {zone}. Give UTC."
            ) from None

    def unused_remarks(self) -> list[str]:
        """Those that seem to name a zone which is not known, as in "Tokyo time"."""
        if self._stated_zones:
            return []
        return [repr(text[:60]) for text in self._remarks() if _UNKNOWN_ZONE.search(text)]

    def _choose(self, texts: list[int]) -> tuple[int | None, int | None]:
        """The columns of the date and of the time of day, by what they hold."""
        dates, clocks = [], []
        for place in texts:
            held = [typed_times.date_and_clock(cell_at(cells, place)) for _, cells in self._table.lines]
            # A spreadsheet gives every date a time of 00:00:00.
            if any(day and re.search("[1-9]", clock) for day, clock in held):
                return place, place
            if any(day for day, _ in held):
                dates.append(place)
            elif any(re.search(r"\d", clock) for _, clock in held):
                clocks.append(place)
        date_place = next(iter(dates), None)
        if clocks and date_place is not None:  # the time that follows a date is in that date's zone
            return date_place, min(clocks, key=lambda place: (place < date_place, abs(place - date_place)))
        if clocks or "hour" in self._parts:
            return date_place, next(iter(clocks), None)
        return date_place, date_place

    def _used_places(self) -> set[int]:
        parts = ["zone"]
        if self._date is None:
            parts += ["year", "month", "day", "day of year"]
        if self._clock is None:
            parts.append("hour")
        if self._clock is None or self._clock != self._date:
            parts += ["minute", "second", "millisecond"]
        places = [self._date, self._clock, *map(self._parts.get, parts)]
        return {place for place in places if place is not None}

    def _part(self, cells: list[str], part: str) -> str:
        return re.sub(r"[.,]0*$", "", cell_at(cells, self._parts.get(part)))

    def _day(self, cells: list[str]) -> date:
        if self._date is not None:
            text = typed_times.date_and_clock(cell_at(cells, self._date))[0]
        elif "month" in self._parts:
            day = self._part(cells, "day")
            text = f"{self._part(cells, 'year')}-{self._part(cells, 'month')}-{day}"
        else:
            new_year = typed_times.day_of(f"{self._part(cells, 'year')}-1-1", None)
            found = new_year + timedelta(
                int(self._part(cells, "day of year") or self._part(cells, "day")) - 1
            )
            if found.year != new_year.year:
                raise ValueError
            return found
        return typed_times.day_of(text, self._day_first)

    def _clock_text(self, cells: list[str]) -> str:
        if self._clock is None:
            first = self._part(cells, "hour")
        else:
            first = typed_times.date_and_clock(cell_at(cells, self._clock))[1]
        if self._clock is not None and self._clock == self._date:
            return first
        if "minute" not in self._parts:
            # A spreadsheet makes 73253 of 073253.
            whole = re.match(r"\d+(?=$|[.,])", first)
            return whole[0].zfill(6) + first[whole.end() :] if whole and self._lost_zeros else first
        second = self._part(cells, "second") or "0"
        if millisecond := self._part(cells, "millisecond"):
            second += f".{millisecond.zfill(3)}"
        return f"{first}:{self._part(cells, 'minute')}:{second}"

    def _zone_texts(self) -> list[str]:
        """The headers that name a zone, or else the remarks on the times that do."""
        headers = [self._table.header[place] for place in sorted(self.places - {self._parts.get("zone")})]
        if named := [header for header in headers if ZONE.search(header)]:
            return named
        remarks = [text for text in self._remarks() if not _ABOUT_THE_FILE.search(text)]
        # A sign among a remark's dates and numbers is no offset.
        words = [re.sub(r"(?<![TCtc])(?<![TCtc] )[+-] ?\d[\d:]*", "", remark) for remark in remarks]
        zoned = [text for text in words if ZONE.search(text)]
        return [text for text in zoned if _ABOUT_TIME.search(text) or ZONE.fullmatch(text.strip("#% "))][:20]

    def _remarks(self) -> list[str]:
        return [" ".join(cells)[:200] for _, cells in self._table.remarks]

    def _zone(self, own: str, number: int) -> tzinfo:
        """A line's own zone comes before its table's."""
        if own:
            signed = f"+{own}" if own[0].isdigit() else own
            try:
                if zone := zone_in(signed):
                    return zone
            except ValueError:
                pass
            raise InputError(f"{own[:40]!r} on line {number} does not tell the time zone. {_ZONE_CURE}")
        try:
            (zone,) = {zone_in(text) for text in self._stated_zones} or {UTC}
        except ValueError:
            said = " and ".join(repr(text[:60]) for text in self._stated_zones[:2])
            raise InputError(f"the time zone cannot be told from {said}. {_ZONE_CURE}") from None
        if zone != UTC:
            self.assumed_zones.add(str(zone))
        return zone or UTC


def _name(cell: str) -> str:
    """Without its zone and what is in brackets. A column named only by a zone, such as UTC, is a time."""
    bare = re.sub(r"\([^)]*\)?|\[[^\]]*\]?", " ", cell[:100])
    words = words_of(ZONE.sub(" ", bare))
    if not words and re.search(r"[A-Za-z]{2}", bare):
        return "time"
    return "".join(word for word in words if word not in _FILLERS) or "".join(words[:1])


def _says_utc(header: str) -> bool:
    try:
        return zone_in(header) == UTC
    except ValueError:
        return False

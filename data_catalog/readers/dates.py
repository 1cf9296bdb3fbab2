"""Dates in the names of files and folders."""

import calendar
import functools
import re
from datetime import UTC, datetime

DAY = 86400.0

_DATE = re.compile(
    r"(?:(?<![A-Za-z0-9])|(?<=\dT))(?P<year>19[7-9]\d|20\d\d)"
    r"(?:(?P<mark>[-_./]?)(?P<month>0[1-9]|1[0-2])(?P=mark)(?P<day>[0-3]\d)"
    r"|[-_./]?(?P<ordinal>[0-3]\d\d)|[-_.](?P<only_month>0[1-9]|1[0-2]))"
    r"(?:[-T_./ ]?(?P<hour>[01]\d|2[0-3])(?:[-_.:]?(?P<minute>[0-5]\d)(?:[-_.:]?(?P<second>[0-5]\d))?)?)?"
    r"(?:Z|(?=T\d{4}))?(?:(?![A-Za-z0-9])|(?=T\d{4}))"
)
# Seconds after 1970, from 2001 to 2030. ocloc follows them with a count of days at the end of the name.
_UNIX = re.compile(r"(?<![A-Za-z0-9])(1[0-8]\d{8})(?:_(\d{1,4})(?=\.[A-Za-z]+$|$))?(?![A-Za-z0-9])")
_YEAR = re.compile(r"19[7-9]\d|20\d\d")


def dates_in(text: str) -> list[tuple[float, float]]:
    """Each date as seconds after 1970, and the seconds that it covers: NaN if it has a time of day.

    Reads 2020-01-31, 20200131, 2020.031, 2020/031 and 2020-01, with or without a time.
    """
    if not _YEAR.search(text):
        return []
    return [date for found in _DATE.finditer(text) if (date := _date(found[0]))]


def unix_dates_in(name: str) -> list[tuple[float, float]]:
    """As `dates_in`. With a count of days, the time is the middle of the stack."""
    dates = []
    for time, days in _UNIX.findall(name):
        seconds = int(days or 0) * DAY
        dates.append((int(time) - seconds / 2, seconds or float("nan")))
    return dates


def without_dates(text: str) -> str:
    text = _UNIX.sub("", text)
    return _DATE.sub("", text) if _YEAR.search(text) else text


@functools.lru_cache(maxsize=65536)
def _date(text: str) -> tuple[float, float] | None:
    found = _DATE.match(text)
    assert found
    part = {key: int(value) for key, value in found.groupdict().items() if value and key != "mark"}
    year, month = part["year"], part.get("month", part.get("only_month", 1))
    try:
        start = datetime(year, month, part.get("day", 1), tzinfo=UTC).timestamp()
    except ValueError:
        return None
    if not 1 <= part.get("ordinal", 1) <= 365 + calendar.isleap(year):
        return None
    start += DAY * (part.get("ordinal", 1) - 1)
    start += 3600 * part.get("hour", 0) + 60 * part.get("minute", 0) + part.get("second", 0)
    days = calendar.monthrange(year, month)[1] if "only_month" in part else 1
    return start, float("nan") if "hour" in part else days * DAY

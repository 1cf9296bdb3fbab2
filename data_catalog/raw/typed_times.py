"""Dates and times of day as people and spreadsheets write them. Faults raise ValueError."""

import re
from collections.abc import Iterable
from datetime import date, datetime, timedelta, tzinfo

from .zones import ZONE

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_NAME = r"[a-z]{3,9}"
_DATE = re.compile(
    rf"(?:\d{{4}}[-/. ](?:\d\d?|{_NAME})[-/. ]\d\d?|\d{{8}}(?=$|\D|\d{{6}}(?!\d))"
    rf"|\d\d?(?:[-/.]\d\d?[-/.]|\.?[-/ ]{_NAME}\.?[-/ ])\d{{4}}|{_NAME}\.? \d\d?,? \d{{4}})",
    re.IGNORECASE,
)
_YEAR_LAST = re.compile(r"(\d\d?)[-/](\d\d?)[-/]\d{4}")
_CLOCK = re.compile(
    r"(?:(\d\d?)[:h ] ?(\d\d?)(?:[:m ] ?(\d\d?(?:[.,]\d*)?)s?)?|(\d\d)(\d\d)(\d\d(?:[.,]\d*)?)?)"
    r" ?(?P<half>[ap]\.?m\.?)?(?P<zone> ?[-+(a-z].*)?",
    re.IGNORECASE,
)


def date_and_clock(cell: str) -> tuple[str, str]:
    """Either may be empty. What is no date is taken for the time of day."""
    text = " ".join(cell[:100].strip("'\"= ").split())
    found = _DATE.match(text)
    if not found:
        return "", text
    return found[0], text[found.end() :].lstrip("Tt_, ")


def is_day_first(dates: Iterable[str]) -> bool | None:
    """Of dates such as 01/02/2024, if one of them tells and no other denies it."""
    pairs = [found.groups() for text in dates if (found := _YEAR_LAST.fullmatch(text))]
    day_first = any(int(first) > 12 for first, _ in pairs)
    month_first = any(int(second) > 12 for _, second in pairs)
    return None if day_first == month_first else day_first


def day_of(text: str, day_first: bool | None) -> date:
    if not _DATE.fullmatch(text):
        raise ValueError
    parts = re.findall(r"\d+|[a-z]+", text.lower())
    if len(parts) == 1:
        return date(int(text[:4]), int(text[4:6]), int(text[6:]))
    if len(parts[0]) == 4 and parts[0].isdigit():
        year, month, day = parts
    elif parts[0].isalpha():
        month, day, year = parts
    elif not _YEAR_LAST.fullmatch(text) or day_first or int(parts[0]) == int(parts[1]):
        day, month, year = parts  # with dots or a month's name, the day is always first
    elif day_first is None:
        raise ValueError
    else:
        month, day, year = parts
    return date(int(year), int(month) if month.isdigit() else _MONTHS.index(month[:3]) + 1, int(day))


def clock_of(text: str) -> tuple[timedelta, str]:
    """The time from midnight, and the zone that follows it."""
    found = _CLOCK.fullmatch(text)
    if not found:
        raise ValueError
    parts = [float(part.replace(",", ".")) for part in found.groups()[:6] if part]
    hours, minutes, seconds = [*parts, 0.0][:3]
    if found["half"]:
        if not 1 <= hours <= 12:
            raise ValueError
        hours = hours % 12 + (12 if found["half"][0] in "pP" else 0)
    zone = (found["zone"] or "").strip("() ")
    # Catalogues round 59.97 s to 60.0.
    if hours >= 24 or minutes >= 60 or seconds >= 61 or ZONE.sub("", zone).strip("() "):
        raise ValueError
    return timedelta(hours=hours, minutes=minutes, seconds=seconds), zone


def seconds_of(day: date, clock: timedelta, zone: tzinfo) -> float:
    """From 1970. An hour that daylight saving repeats or skips is a fault."""
    moment = datetime(day.year, day.month, day.day, tzinfo=zone) + clock
    if moment.utcoffset() != moment.replace(fold=1).utcoffset():
        raise ValueError
    return moment.timestamp()


def is_format(cell: str) -> bool:
    """Such as yyyy-mm-dd or UTC, in a row of units."""
    rest = re.sub(
        r"[ymdhs]{2,}|iso( ?8601)?|\bT\b|\.[sf]+", "", ZONE.sub("", cell[:100]), flags=re.IGNORECASE
    )
    return bool(re.search(r"[A-Za-z]", cell)) and not re.search(r"[^\W_T]", rest)

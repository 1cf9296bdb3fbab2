"""FDSN channel text after a spreadsheet or an editor has saved it, which ObsPy no longer reads."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any

from . import grids
from .channel_lists import ListedChannel, date_or_none, number_or_none
from .salvaging import Remark

_NEEDED = ("station", "channel", "latitude", "longitude")
_OTHERS = (
    *("network", "location", "elevation", "depth", "azimuth", "dip", "sensordescription", "instrument"),
    *("scale", "scalefreq", "scaleunits", "samplerate", "starttime", "endtime", ""),
)
_TELLING = ("dip", "azimuth")
_DAY_AND_MONTH = re.compile(r"(\d\d?)([/.-])(\d\d?)\2(\d{4})\b(.*)")
_HEADER_LINES = 50


def may_list_channels(text: str) -> bool:
    """A quick test of a file's start, which spares plain tables a second reading."""
    return any(_is_header(re.split(r"[|,;\t]", line)) for line in text.split("\n")[:_HEADER_LINES])


def channels_in(content: bytes, remarks: list[Remark]) -> list[ListedChannel]:
    """Empty unless the file has FDSN's columns for channels, in any order and with any separator."""
    for grid in grids.readings(content):
        for place, (_, header) in enumerate(grid.lines[:_HEADER_LINES]):
            if _is_header(header) and not grid.by_spaces:
                return _channels([_name(cell) for cell in header], grid.lines[place + 1 :], remarks)
    return []


def _name(cell: str) -> str:
    return cell.strip(' #"').lower()


def _is_header(cells: Sequence[str]) -> bool:
    names = {_name(cell) for cell in cells}
    return names.issuperset(_NEEDED) and not names.isdisjoint(_TELLING)


def _channels(
    names: list[str], lines: Sequence[tuple[int, list[str]]], remarks: list[Remark]
) -> list[ListedChannel]:
    rows = []
    for number, cells in lines:
        row = dict(zip(names, (cell.strip() for cell in cells), strict=False))
        if cells[0].startswith("#") or _is_header(cells):
            continue
        if len(cells) > len(names) or not (row.get("station") and row.get("channel")):
            remarks.append(Remark("", f"Line {number} does not fit the columns, and was passed over"))
        else:
            rows.append(row)
    day_first = _is_day_first([row.get(name, "") for row in rows for name in ("starttime", "endtime")])
    channels = [_channel(row, day_first, remarks) for row in rows]
    undated = {
        one.id
        for one, row in zip(channels, rows, strict=True)
        if (row.get("starttime") and one.start is None) or (row.get("endtime") and one.end is None)
    }
    epochs = Counter(one.id for one in channels)
    for one in channels:
        if one.id in undated:
            one.start = one.end = None
            if epochs[one.id] > 1:
                text = f"{one.id} has epochs whose dates are unclear: write them as in 2024-01-31"
                remarks.append(Remark(one.station, text))
    return channels


def _channel(row: dict[str, str], day_first: bool | None, remarks: list[Remark]) -> ListedChannel:
    from obspy.core import inventory

    def number(name: str) -> float | None:
        text = row.get(name, "")
        value = number_or_none(text)
        if text and value is None:
            said = f"{row['station']} {row['channel']} has the {name} {text!r}, which is not a number"
            remarks.append(Remark(row["station"], said))
        return value

    # Other columns, such as a hemisphere, may bear on the coordinates. Those are for the reader of tables.
    is_plain = row.keys() <= {*_NEEDED, *_OTHERS}
    response = None
    if scale := number("scale"):
        overall = inventory.InstrumentSensitivity(scale, number("scalefreq"), row.get("scaleunits"), None)
        response = inventory.Response(instrument_sensitivity=overall)
    return ListedChannel(
        network=row.get("network", ""),
        station=row["station"],
        location=row.get("location", ""),
        channel=row["channel"],
        start=_date(row.get("starttime", ""), day_first),
        end=_date(row.get("endtime", ""), day_first),
        latitude=number_or_none(row.get("latitude", "")) if is_plain else None,
        longitude=number_or_none(row.get("longitude", "")) if is_plain else None,
        elevation=number("elevation"),
        azimuth=number("azimuth"),
        dip=number("dip"),
        response=response,
    )


def _is_day_first(dates: Sequence[str]) -> bool | None:
    """None if no date of the file settles it."""
    found = [match for date in dates if (match := _DAY_AND_MONTH.fullmatch(date))]
    day_first = any(int(match[1]) > 12 or match[2] == "." for match in found)
    month_first = any(int(match[3]) > 12 for match in found)
    return None if day_first == month_first else day_first


def _date(text: str, day_first: bool | None) -> Any:
    import pandas as pd

    match = _DAY_AND_MONTH.fullmatch(text)
    if not match:
        return date_or_none(text)
    if day_first is None and int(match[1]) != int(match[3]):
        return None
    day, month = (match[1], match[3]) if day_first else (match[3], match[1])
    try:
        return date_or_none(pd.Timestamp(f"{match[4]}-{month:0>2}-{day:0>2}{match[5]}").isoformat())
    except ValueError:
        return None

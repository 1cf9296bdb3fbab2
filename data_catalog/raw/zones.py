"""Time zones as catalogues name them."""

import re
from datetime import UTC, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

_HOURS = {
    0: "UTC UT GMT TU Z",
    1: "CET MEZ",
    2: "CEST MESZ EET SAST",
    3: "EEST TRT",
    7: "WIB",
    8: "WITA AWST PHT HKT SGT",
    9: "JST KST",
    9.5: "ACST",
    10: "AEST",
    11: "AEDT",
    12: "NZST",
    13: "NZDT",
    -4: "EDT",
    -6: "MDT",
    -7: "PDT",
    -8: "AKDT",
    -9: "AKST",
    -10: "HST",
}
_OFFSET_OF = {name: hours for hours, names in _HOURS.items() for name in names.split()}
# PST is Pacific or Philippine, CST Central or Chinese, and so on.
_AMBIGUOUS = "AST|BST|CDT|CST|EST|IST|MST|PST|LT|LOCALE?(?! ?MAG)|LOKAL|ORTSZEIT"
_REGIONS = "Africa|America|Antarctica|Asia|Atlantic|Australia|Europe|Indian|Pacific|US"
ZONE = re.compile(
    rf"(?<![a-z])(?:(?:(?:UTC?|GMT) ?)?(?P<sign>[+-]) ?(?P<hours>\d\d?)(?::?(?P<minutes>\d\d))?(?![\d.])h?"
    rf"|(?P<region>(?:{_REGIONS})/[a-z_/-]{{1,40}})"
    rf"|(?P<name>{'|'.join(_OFFSET_OF)})|{_AMBIGUOUS})(?![a-z])",
    re.IGNORECASE,
)
"""Finds a zone in a text, whether or not it can be told which."""


def zone_in(text: str) -> tzinfo | None:
    """None if the text names no zone. Raises ValueError if it does not tell which."""
    found = list(ZONE.finditer(text[:200]))
    if not found:
        return None
    # In "local time (UTC+9)" and "JST, which is UTC+9", the offset says most.
    offsets = [one for one in found if one["sign"]]
    named = [one for one in found if one["region"] or one["name"]]
    zones = {_zone(one) for one in offsets or named}
    is_unexplained = zones == {UTC} and not offsets and len(named) < len(found)
    if len(zones) != 1 or is_unexplained:
        raise ValueError
    return zones.pop()


def _zone(found: re.Match[str]) -> tzinfo:
    if found["name"]:
        return timezone(timedelta(hours=_OFFSET_OF[found["name"].upper()]))
    if found["region"]:
        try:
            return ZoneInfo(found["region"])
        except (KeyError, OSError):
            raise ValueError from None
    offset = timedelta(hours=int(found["hours"]), minutes=int(found["minutes"] or 0))
    if offset > timedelta(hours=14) or re.search(r"[+-] ?\d{3}(?!\d)", found[0]):  # -300 may be minutes
        raise ValueError
    return timezone(-offset if found["sign"] == "-" else offset)

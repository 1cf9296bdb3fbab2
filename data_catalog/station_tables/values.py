"""Coordinates, elevations and codes as people type them."""

import math
import re

_NUMBER = r"(?:\d+\.?\d*|\.\d+)"
_ANGLE = re.compile(
    rf"(?P<before>[NSEW])? ?(?P<sign>[+-])? ?(?P<degrees>{_NUMBER}(?:E[+-]?\d+)?)"
    rf"(?:(?: ?[°ºD:] ?| )(?P<minutes>{_NUMBER})(?:(?: ?['\u2032\u2019:] ?| )(?P<seconds>{_NUMBER}))?)?"
    r" ?(?:[°º'\"\u2032\u2033\u2019\u201d]{1,2}|DEG)? ?(?P<after>[NSEW])?"
)
_METRES = {"m": 1.0, "km": 1000.0, "ft": 0.3048}


def angle(cell: str) -> tuple[float, str]:
    """Signed degrees, from a decimal or from degrees, minutes and seconds; and N, S, E, W or nothing."""
    text = " ".join(cell.lstrip("'").upper().replace(",", ".").split())
    found = _ANGLE.fullmatch(text[:60])
    if not found or (found["before"] and found["after"]):
        raise ValueError
    parts = [part for part in found.group("degrees", "minutes", "seconds") if part]
    side = found["before"] or found["after"] or ""
    if not all(part.isdigit() for part in parts[:-1]) or any(float(part) >= 60 for part in parts[1:]):
        raise ValueError
    if found["sign"] == "-" and side in ("N", "E"):
        raise ValueError
    value = sum(float(part) / 60**place for place, part in enumerate(parts))
    return -value if found["sign"] == "-" or side in ("S", "W") else value, side


def metres(cell: str, units: frozenset[str], decimal_comma: bool) -> float:
    """NaN without a digit. In 1,234 the mark groups thousands unless the coordinates use it for decimals."""
    if not has_digit(cell):
        return math.nan
    text = re.sub(r"[ '\u2019]", "", cell.lower())
    number = text.rstrip("mkft")
    unit = text[len(number) :] or next((unit for unit in _METRES if unit in units), "m")
    group = "." if decimal_comma else ","
    if re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}(\{group}\d{{3}})+([.,]\d+)?", number):
        number = number.replace(group, "")
    if unit not in _METRES:
        raise ValueError
    return float(number.replace(",", ".")) * _METRES[unit]


def code(cell: str) -> str:
    """Without the marks that keep 007 from becoming a number in a spreadsheet."""
    return cell.removeprefix('="').strip("'\"").strip()


def has_digit(cell: str) -> bool:
    return any(character.isdigit() for character in cell)

"""Coordinates, elevations and codes as people type them."""

import math
import re

from .units import SIDE_WORDS, unaccented

_NUMBER = r"(?:\d+\.?\d*|\.\d+)"
_ANGLE = re.compile(
    rf"(?P<before>[NSEW])? ?(?P<sign>[+-])? ?(?P<degrees>{_NUMBER}(?:E[+-]?\d+)?)"
    rf"(?:(?: ?[°ºD:] ?| )(?P<minutes>{_NUMBER})(?:(?: ?['\u2032\u2019:] ?| )(?P<seconds>{_NUMBER}))?)?"
    r" ?(?:[°º'\"\u2032\u2033\u2019\u201d]{1,2}|DEG)? ?(?P<after>[NSEW])?"
)
# As in 41N23.30, which is how HYPO71 writes it. 1E5 is left to be a number.
_SIDE_INSIDE = re.compile(r"(\d+)°? ?([NSW]|E(?!\d+$)) ?(\d[\d. ]*)")
_SIDE_OF = {word: side for side, words in SIDE_WORDS.items() for word in words.split()}
_LONGEST_ANGLE = 60
METRES = {"m": 1.0, "km": 1000.0, "ft": 0.3048, "cm": 0.01, "mm": 0.001}


def angle(cell: str, letter_o: str = "O") -> tuple[float, str]:
    """Signed degrees, from a decimal or from degrees, minutes and seconds; and N, S, E, W or nothing."""
    text = " ".join(cell.lstrip("'").replace(",", ".").split())
    if len(text) > _LONGEST_ANGLE:
        raise ValueError
    text = re.sub(r"[^\W\dº]+", lambda word: side_of(word[0], letter_o) or word[0], text).upper()
    if inside := _SIDE_INSIDE.fullmatch(text):
        text = inside.expand(r"\1 \3\2")
    found = _ANGLE.fullmatch(text)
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


def side_of(word: str, letter_o: str = "O") -> str:
    """N, S, E or W for a letter or a word, `letter_o` for an O, and otherwise nothing."""
    side = _SIDE_OF.get(unaccented(word).strip("°. "), "")
    return letter_o if side == "O" else side


def metres(cell: str, units: frozenset[str], decimal_comma: bool) -> float:
    """NaN without a digit. In 1,234 the mark groups thousands unless the coordinates use it for decimals."""
    if not has_digit(cell):
        return math.nan
    text = re.sub(r"(['\u2019\u2032]|feet)$", "ft", cell.lower())
    text = re.sub(r"[ '\u2019]", "", text)
    number = text.rstrip("cmkft")
    unit = text[len(number) :] or next((unit for unit in METRES if unit in units), "m")
    group = "." if decimal_comma else ","
    if re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}(\{group}\d{{3}})+([.,]\d+)?", number):
        number = number.replace(group, "")
    if unit not in METRES:
        raise ValueError
    if not math.isfinite(value := float(number.replace(",", ".")) * METRES[unit]):
        raise ValueError
    return value


def code(cell: str) -> str:
    """Without the marks that keep 007 from becoming a number in a spreadsheet."""
    return cell.removeprefix('="').strip("'\"").strip()


def has_digit(cell: str) -> bool:
    return any(character.isdigit() for character in cell)

"""The words with which a header, a row of units or a remark says how to read a column."""

import re
import unicodedata

SIDE_WORDS = {
    "N": "n north northern nord norte noord",
    "S": "s south southern sud sued sur sul zuid",
    "E": "e east eastern est este leste ost oost",
    "W": "w west western ouest oeste ovest",
    "O": "o",  # east in German and Dutch, and west in the Romance languages
}
OLD_DATUM = re.compile(
    r"(?<![a-z])(nad[ _-]?(19)?27|ed[ _-]?50|osgb|agd[ _-]?(66|84)|nzgd[ _-]?49|ch[ _-]?1903|psad|sad[ _-]?69"
    r"|(old hawaiian|tokyo|pulkovo) datum|geocentric)",
    re.IGNORECASE,
)

_WORDS = SIDE_WORDS | {
    "deg": "deg degs degree degrees d dd decimal dec grad grados degres gradi graus",
    "min": "min mins minute minutes minuten minutos minuti arcmin",
    "sec": "sec secs second seconds sek sekunden segundos secondes secondi ss arcsec",
    "m": "m meter meters metre metres metros masl",
    "km": "km kilometer kilometers kilometre kilometres",
    "ft": "ft feet foot",
    "cm": "cm",
    "mm": "mm",
    "rad": "rad radian radians gon microdegrees",
    "packed": "ddmm dddmm ddmmss dddmmss mmss nmea",
    "side": "ns sn ew we eo hem hemi hemisphere hemisferio dir direction side ref",
    "+": "positive pos plus",
    "-": "negative neg minus",
    "": "in wgs84 wgs 84 asl gps is are all given the of or and as above sea level units unit",
}
UNIT_OF = {word: unit for unit, words in _WORDS.items() for word in words.split()}

_MINUS = re.compile(r"(?<![A-Za-z°º+])(?<!\+/)-(?=[A-Za-z])|(?<=\b[NSEWnsew])-(?![A-Za-z])")
_SYMBOLS = (
    (r"(?<=[a-z])(?=[A-Z])", " "),  # LatDeg
    (r"(?i)\bd+\.m+s*\b", " ddmm "),
    (r"(?<=[a-z])'s\b", ""),
    (r"[°º]-?", " deg "),
    (r"(''|[\"\u2033])(?![A-Za-z])", " sec "),
    (r"['\u2032](?![A-Za-z])", " min "),
    (r"\+/?-|-/?\+", " "),
    (r"\+", " positive "),
)


def words_of(text: str) -> list[str]:
    """In lower case, without accents, and with signs such as ° spelt out."""
    text = re.sub(r"^(['\"])(.+)\1$", r"\2", text.strip())
    if "+" in text or not re.search(r"(?i)-[ne]", text):  # on its own, that of -E is a dash
        text = _MINUS.sub(" negative ", text)
    for symbol, word in _SYMBOLS:
        text = re.sub(symbol, word, text)
    return re.findall(r"[a-z0-9]+", unaccented(text))


def unaccented(text: str) -> str:
    return re.sub(r"[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text.lower()))


def units_of(words: list[str]) -> frozenset[str]:
    """Of the sides, only one that turns the sign is kept. +S and +W allow negative values too."""
    units = [UNIT_OF.get(word, "") for word in words]
    if words[:3] == ["d", "m", "s"]:
        units[2] = "sec"
    sides = [unit for unit in units if unit in SIDE_WORDS]
    signs = [unit for unit in units if unit in ("+", "-")]
    kept = set(units) - {*SIDE_WORDS, "+", "-", ""}
    if sides and signs:
        turning = {"+S": "+S", "-N": "+S", "+W": "+W", "-E": "+W", "+O": "O"}
        kept.add(turning.get(signs[-1] + sides[-1], ""))
    elif len(set(sides)) > 1:  # as in N/S
        kept.add("side")
    else:
        kept.update(side for side in sides if side not in "NE")
    return frozenset(kept - {""})


def is_only_units(cell: str) -> bool:
    words = words_of(cell[:100])
    return bool(words) and all(word in UNIT_OF for word in words)

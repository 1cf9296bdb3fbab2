"""The units that responses are stated in."""

import re
import unicodedata
from typing import NamedTuple

_METRES = {"": 1.0, "C": 1e-2, "M": 1e-3, "U": 1e-6, "N": 1e-9}
_WORDS = (
    (r" - .*", ""),  # SEED's description, as in "M/S - Velocity in Meters Per Second"
    (r"[\s().*^·_]", ""),
    ("\u039c", "U"),  # the capital of micro
    ("\u2212", "-"),
    ("MICRONS?", "UM"),
    ("CENTI", "C"),
    ("MILLI", "M"),
    ("MICRO", "U"),
    ("NANO", "N"),
    ("MET(ER|RE)S?", "M"),
    ("PER", "/"),
    ("SQUARED", "2"),
    ("SEC(OND)?S?", "S"),
    (r"/S/S$|S-2$", "/S2"),
    (r"S-1$", "/S"),
)
_MOTION = re.compile(r"([CMUN]?)M(/S2?)?")
_ORDERS = {None: 0, "/S": 1, "/S2": 2}
_GRAVITY = {"GAL": 1e-2, "MGAL": 1e-5, "UGAL": 1e-8, "G": 9.80665}
_OTHER_QUANTITY = re.compile(
    r"[HKMU]?(PA|PASCALS?|BARS?)|PSI|[NU]?(T|TESLA)|[NUM]?RAD(IANS?)?(/S2?)?|M/M|M3/M3|[NU]?STRAIN|C|DEGC|K"
)
_SYNONYMS = {"VOLT": "V", "VOLTS": "V", "COUNT": "COUNTS", "DU": "COUNTS", "DIGITALCOUNTS": "COUNTS"}


class Motion(NamedTuple):
    """A unit of ground motion."""

    metres: float
    order: int
    """0 for displacement, 1 for velocity, 2 for acceleration."""

    @property
    def si_name(self) -> str:
        """As ObsPy knows it."""
        return ("M", "M/S", "M/S**2")[self.order]

    @property
    def quantity(self) -> str:
        return ("displacement", "velocity", "acceleration")[self.order]


VELOCITY = Motion(1.0, 1)


def canonical(units: object) -> str:
    """One spelling for each unit, to compare them by. Empty if none is given."""
    text = unicodedata.normalize("NFKC", str(units or "")).upper()
    for pattern, replacement in _WORDS:
        text = re.sub(pattern, replacement, text)
    return "" if text in ("NONE", "UNKNOWN") else _SYNONYMS.get(text, text)


def motion_in(units: object) -> Motion | None:
    text = canonical(units)
    if text in _GRAVITY:
        return Motion(_GRAVITY[text], 2)
    found = _MOTION.fullmatch(text)
    return Motion(_METRES[found[1]], _ORDERS[found[2]]) if found else None


def is_other_quantity(units: object) -> bool:
    """Whether a sensor in these units measures pressure, rotation or the like. Volts say nothing."""
    return bool(_OTHER_QUANTITY.fullmatch(canonical(units)))

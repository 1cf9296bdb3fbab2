"""SAC pole-zero files, of which ObsPy reads the numbers but not which channel they belong to."""

import io
import re
from typing import Any

import numpy as np

from .channel_lists import ListedChannel, date_or_none, number_or_none

KEYWORD = re.compile(r"^[ \t]*(ZEROS|POLES|CONSTANT)[ \t]+[-+.\d]+(E[-+]?\d+)?[ \t]*$", re.I | re.MULTILINE)

_COMMENT = re.compile(r"\* *([A-Z][A-Z-]*(?: UNIT| RATE)?) *(\(\w+\))? *(?::| |$) *(.*)", re.IGNORECASE)
# As rdseed names them, and as the EarthScope web service does.
_FILE_NAMES = (
    re.compile(
        r"SAC_PZs_(?P<network>[^_]*)_(?P<station>[^_]+)_(?P<channel>[^_.]{3})(_(?P<location>[^_.]*))?"
    ),
    re.compile(
        r"SAC_?PZs?\.(?P<network>[^.]*)\.(?P<station>[^.]+)\.(?P<location>[^.]*)\.(?P<channel>[^._]+)"
    ),
)
_SYNONYMS = {
    "component": "channel",
    "effective": "start",
    "enddate": "end",
    "lat-seed": "latitude",
    "long-seed": "longitude",
    "elev-seed": "elevation",
}
_MOST_ROOTS = 1000
_GAIN_FREQUENCY = 1.0  # Hz


def channels_in(text: str, file_name: str) -> list[ListedChannel]:
    """Each block of the file. Its codes come from its comments, or else from the file's name."""
    named = next(filter(None, (pattern.match(file_name) for pattern in _FILE_NAMES)), None)
    from_name = named.groupdict("") if named else {}
    return [_channel(from_name | header, sections) for header, sections in _blocks(text)]


def _blocks(text: str) -> list[tuple[dict[str, str], dict[str, list[str]]]]:
    """The comments of each block by their key, and its lines by the keyword that they follow."""
    blocks: list[tuple[dict[str, str], dict[str, list[str]]]] = []
    header: dict[str, str] = {}
    section: list[str] = []
    for line in filter(None, map(str.strip, text.split("\n"))):
        if line.startswith("*"):
            if comment := _COMMENT.fullmatch(line):
                key = comment[1].lower()
                key = "seed dip" if (key, comment[2]) == ("dip", "(SEED)") else _SYNONYMS.get(key, key)
                header[key] = comment[3].strip()
        elif keyword := KEYWORD.match(line):
            word = keyword[1].upper()
            if not blocks or word in blocks[-1][1] or "station" in header:
                blocks.append((header, {}))
                header = {}
            section = [line.upper()]
            blocks[-1][1][word] = section
        else:
            section.append(line)
    return blocks


def _channel(header: dict[str, str], sections: dict[str, list[str]]) -> ListedChannel:
    if not (header.get("station") and header.get("channel")):
        raise ValueError("it does not say which channel it is for: name it SAC_PZs_NET_STA_CHA_LOC")
    return ListedChannel(
        network=header.get("network", ""),
        station=header["station"],
        location=header.get("location", "").strip("-_?"),
        channel=header["channel"],
        start=date_or_none(header.get("start", "")),
        end=date_or_none(header.get("end", "")),
        latitude=number_or_none(header.get("latitude", "")),
        longitude=number_or_none(header.get("longitude", "")),
        elevation=number_or_none(header.get("elevation", "")),
        azimuth=number_or_none(header.get("azimuth", "")),
        dip=_dip(header),
        response=_response(sections, header.get("input unit") or "M"),
    )


def _dip(header: dict[str, str]) -> float | None:
    """Some writers put SEED's dip under DIP, and others SAC's angle from the vertical."""
    if "seed dip" in header:
        return number_or_none(header["seed dip"])
    angle = number_or_none(header.get("dip", ""))
    if angle is None or angle < 0:
        return angle
    if header["channel"].upper().endswith("Z"):
        return -90.0 if angle < 45 else 90.0
    return 0.0 if angle in (0, 90) else None


def _response(sections: dict[str, list[str]], units: str) -> Any:
    import obspy
    from obspy.core import inventory
    from obspy.io.sac.sacpz import attach_paz

    if "CONSTANT" not in sections:
        raise ValueError("it has no CONSTANT")
    for word in sections.keys() - {"CONSTANT"}:
        count = int(sections[word][0].split()[1])
        if not len(sections[word]) - 1 <= count <= _MOST_ROOTS:
            raise ValueError(f"it announces {count} {word.lower()} and lists {len(sections[word]) - 1}")
    # ObsPy fills in the roots at the origin, which may be left out, only in this order of the sections.
    lines = [line for word in ("ZEROS", "POLES", "CONSTANT") for line in sections.get(word, [])]
    holder = obspy.Trace()
    attach_paz(holder, io.StringIO("\n".join(lines)))
    paz = holder.stats.paz
    s = 2j * np.pi * _GAIN_FREQUENCY
    size = float(abs(np.prod(s - np.array(paz.zeros)) / np.prod(s - np.array(paz.poles))))
    stage = inventory.PolesZerosResponseStage(
        stage_sequence_number=1,
        stage_gain=paz.gain * size,
        stage_gain_frequency=_GAIN_FREQUENCY,
        input_units=units,
        output_units="COUNTS",
        pz_transfer_function_type="LAPLACE (RADIANS/SECOND)",
        normalization_frequency=_GAIN_FREQUENCY,
        zeros=paz.zeros,
        poles=paz.poles,
        normalization_factor=1 / size,
    )
    overall = inventory.InstrumentSensitivity(paz.gain * size, _GAIN_FREQUENCY, units, "COUNTS")
    return inventory.Response(instrument_sensitivity=overall, response_stages=[stage])

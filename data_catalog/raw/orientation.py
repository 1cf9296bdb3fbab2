"""Which way each channel points, from its letter and its metadata, and where these contradict each other."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from .findings import Finding
from .metadata import Epoch
from .spans import Code

VERTICAL, HORIZONTAL = "vertical", "horizontal"
AZIMUTHS = {"N": 0.0, "E": 90.0}
LEVEL = 5.0  # degrees of tilt that still count as vertical or horizontal

_SPELT_OUT = re.compile(r"(UD|NS|EW)(\d?)")  # as Japanese networks name them
_LETTERS = {"UD": "Z", "NS": "N", "EW": "E"}

_CMPINC = (
    "In the SAC headers of {}, cmpinc is not the angle from the vertical that SAC defines. It was read as a "
    "dip, or as unset, and verticals were taken to point up."
)
_NOT_VERTICAL = "The letter of {} says vertical, but the dip does not. The letter was trusted."
_NOT_HORIZONTAL = "The letter of {} says horizontal, but the dip does not. The letter was trusted."
_SECOND_VERTICAL = "The dip of {} says vertical, but the sensor has a Z channel. That one was used."
_OTHER_AZIMUTH = "The azimuth of {} is far from what the letter says. The azimuth was trusted."
_PARALLEL_LETTERS = "The azimuths of {} are parallel, so they were taken as unset, and N and E were trusted."
_PARALLEL = "The azimuths of {} are parallel, so they cannot be rotated. Correct them, or cmpaz in SAC."
_SKEWED = "The azimuths of {} are not at right angles. They were used as they stand."
_TILTED = "The dip of {} is neither vertical nor horizontal, and tilted triads are not rotated."
_LONE_U = "The letter of {} was taken for up. If it is of a tilted triad, give its dip with --stations."


@dataclass
class Direction:
    """What one channel measures."""

    motion: str
    """`VERTICAL`, `HORIZONTAL`, or empty if it is neither or unknown."""
    letter: str
    """Z, N or E where its name settles the motion, and otherwise empty."""
    epochs: list[Epoch]
    findings: list[Finding] = field(default_factory=list)


def sensor_and_letter(channel: str) -> tuple[str, str]:
    """What a channel's name shares with the other components of its sensor, and what tells it apart."""
    if spelt := _SPELT_OUT.fullmatch(channel):
        return spelt[2], _LETTERS[spelt[1]]
    return channel[:-1], channel[-1:]


def motion_at(dip: float) -> str:
    if abs(abs(dip) - 90) <= LEVEL:
        return VERTICAL
    return HORIZONTAL if abs(dip) <= LEVEL else ""


def are_parallel(first: float, second: float) -> bool:
    """Within 30°, where turning them to north and east would mostly raise the noise."""
    return abs(math.sin(math.radians(first - second))) < 0.5


def as_meant(headers: Mapping[Code, list[Epoch]]) -> tuple[dict[Code, list[Epoch]], dict[Code, Finding]]:
    """One site's SAC headers, with sound dips where a sensor's cmpinc cannot be angles from the vertical."""
    result, findings = dict(headers), {}
    for sensor in _sensors(headers):
        letters = _named_letters(sensor)
        # The scan made each dip by subtracting 90° from cmpinc.
        angles = {code: [one.dip + 90 for one in headers[code] if one.dip is not None] for code in sensor}
        upright = [code for code in sensor if any(abs(angle) <= LEVEL for angle in angles[code])]
        verticals = {*upright, *(code for code in sensor if letters[code] == "Z")}
        if (
            len(verticals) > 1
            or any(letters[code] in AZIMUTHS for code in upright)
            or any(angle < -LEVEL for code in sensor for angle in angles[code])
        ):
            for code in filter(angles.get, sensor):
                result[code] = [_with_cmpinc_as_dip(one, letters[code]) for one in headers[code]]
                findings[code] = Finding(_CMPINC, f"{code} ({angles[code][0]:g})")
    return result, findings


def directions(site: Mapping[Code, list[Epoch]]) -> dict[Code, Direction]:
    """Of all the channels at one location, since each is judged beside the others of its sensor."""
    result = {}
    for sensor in _sensors(site):
        letters = _named_letters(sensor)
        for code in sensor:
            has_z = any(letters[other] == "Z" for other in sensor if other != code)
            result[code] = _direction(code, letters[code], site[code], has_z)
            if len(sensor) == 1 and _is_lone_u(code, site[code]):
                result[code].findings.append(Finding(_LONE_U, str(code), VERTICAL))
        horizontals = [code for code in sensor if result[code].motion == HORIZONTAL]
        if len(horizontals) == 2:
            _check_angle(result[horizontals[0]], result[horizontals[1]], horizontals)
        for code in horizontals:
            _check_azimuth(code, result[code])
    return result


def _sensors(codes: Iterable[Code]) -> list[list[Code]]:
    by_sensor = defaultdict(list)
    for code in codes:
        by_sensor[sensor_and_letter(code.channel)[0]].append(code)
    return list(by_sensor.values())


def _named_letters(sensor: list[Code]) -> dict[Code, str]:
    """U is up, unless it is one of the tilted U, V and W. A channel with no name is taken for Z."""
    letters = {code: sensor_and_letter(code.channel)[1] for code in sensor}
    verticals = ("Z", "") if {"V", "W", "Z"} & set(letters.values()) else ("Z", "", "U")
    return {
        code: "Z" if letter in verticals else letter if letter in AZIMUTHS else ""
        for code, letter in letters.items()
    }


def _is_lone_u(code: Code, epochs: list[Epoch]) -> bool:
    return len(code.channel) == 3 and code.channel[2] == "U" and all(one.dip is None for one in epochs)


def _with_cmpinc_as_dip(epoch: Epoch, letter: str) -> Epoch:
    """Writers who put a dip there give +90 for up as often as -90, so its sign is not to be trusted."""
    if epoch.dip is None or epoch.dip >= 90 - LEVEL:
        return epoch
    is_vertical = letter == "Z" or (not letter and motion_at(epoch.dip + 90) == VERTICAL)
    return replace(epoch, dip=-90.0 if is_vertical else 0.0)


def _direction(code: Code, letter: str, epochs: list[Epoch], has_z: bool) -> Direction:
    """The letter wins over the dip, which is often left at 0 for a vertical channel."""
    dips = [epoch.dip for epoch in epochs if epoch.dip is not None]
    if dips and not code.channel.endswith("Z") and letter == "Z":
        # U and a blank name say less than a dip does.
        is_tilted = not motion_at(dips[0])
        is_level = motion_at(dips[0]) == HORIZONTAL and not code.channel
        letter = "" if is_tilted or (is_level and epochs[0].azimuth is not None) else letter
    if letter:
        result = Direction(VERTICAL if letter == "Z" else HORIZONTAL, letter, epochs)
        if odd := [dip for dip in dips if motion_at(dip) != result.motion]:
            sentence = _NOT_VERTICAL if letter == "Z" else _NOT_HORIZONTAL
            result.findings.append(Finding(sentence, f"{code} (dip {odd[0]:g}°)", result.motion))
        return result
    result = Direction(motion_at(dips[0]) if dips else "", "", epochs)
    if result.motion == HORIZONTAL and all(epoch.azimuth is None for epoch in epochs):
        result.motion = ""
    elif result.motion == VERTICAL and has_z:
        result.motion = ""
        result.findings.append(Finding(_SECOND_VERTICAL, str(code)))
    elif dips and not result.motion:
        result.findings.append(Finding(_TILTED, f"{code} ({dips[0]:g}°)", HORIZONTAL if has_z else ""))
    return result


def _check_angle(first: Direction, second: Direction, codes: list[Code]) -> None:
    unset, usable = set(), False
    for one, other in ((a, b) for a in first.epochs for b in second.epochs if a.overlaps(b.start, b.end)):
        if one.azimuth is None or other.azimuth is None:
            continue
        subject = f"{codes[0]} and {codes[1].channel} ({one.azimuth:g}° and {other.azimuth:g}°)"
        if are_parallel(one.azimuth, other.azimuth):
            unset |= {one, other}
            sentence = _PARALLEL_LETTERS if first.letter and second.letter else _PARALLEL
            first.findings.append(Finding(sentence, subject, HORIZONTAL))
            continue
        usable = True
        if abs((one.azimuth - other.azimuth) % 180 - 90) > LEVEL:
            first.findings.append(Finding(_SKEWED, subject, HORIZONTAL))
    for direction in (first, second) if unset else ():
        if first.letter and second.letter:
            direction.epochs = [
                replace(one, azimuth=None) if one in unset else one for one in direction.epochs
            ]
        elif not usable:
            direction.motion = ""


def _check_azimuth(code: Code, direction: Direction) -> None:
    for epoch in direction.epochs if direction.letter else ():
        if epoch.azimuth is not None and angle_between(epoch.azimuth, AZIMUTHS[direction.letter]) > 45:
            direction.findings.append(Finding(_OTHER_AZIMUTH, f"{code} ({epoch.azimuth:g}°)", HORIZONTAL))


def angle_between(first: float, second: float) -> float:
    """Of two azimuths, from 0 to 180°."""
    return abs((first - second + 180) % 360 - 180)

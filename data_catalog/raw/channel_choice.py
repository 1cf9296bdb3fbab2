"""Which of a site's channels may be correlated. A glob narrows the choice, and widens it only by name."""

from collections.abc import Mapping
from fnmatch import fnmatchcase
from typing import Any

from ...analysis.selection import split_globs
from . import responses, units
from .findings import Finding
from .orientation import VERTICAL, Direction, sensor_and_letter
from .spans import Code

_GROUND_MOTION = "HLNPXG"  # SEED's instrument codes
_KINDS = {"H": 1, "L": 1, "P": 1, "N": 2}  # the order of the motion that each is built to sense

_STANDS_IN = "Z was taken from {}, as --channels asks, though nothing says that it is vertical ground motion."
_NOT_MOTION = "The letters of {} say ground motion, but the response's unit does not, so it was not used."
_OTHER_KIND = "The instrument letter of {} contradicts the response's unit. The unit was trusted."


class ChannelChoice:
    """The globs of `--channels`, or the lack of any."""

    def __init__(self, channels: str | None = None) -> None:
        self._globs = [glob.upper() for glob in split_globs(channels or "*")]

    def matches(self, code: Code) -> bool:
        return any(_matches(code, glob) for glob in self._globs)

    def admits(self, code: Code) -> bool:
        """A hydrophone, a mass position or the like only where a glob spells out its instrument letter."""
        return self.matches(code) and (is_ground_motion(code.channel) or self._spells(code, -2))

    def settle(self, site: Mapping[Code, Direction]) -> None:
        """Take the motion from channels that must not be used, and give one to a channel that is named."""
        chosen = {code: direction for code, direction in site.items() if self.admits(code)}
        others = {code for code, direction in chosen.items() if senses_other_quantity(code, direction)}
        for code, direction in chosen.items():
            if code not in others:
                _check_kind(code, direction)
            elif is_ground_motion(code.channel) and not (self._spells(code, -2) and self._spells(code, -1)):
                direction.motion = ""
                direction.findings.append(Finding(_NOT_MOTION, f"{code} ({_units_of(direction)[0]})"))
        served = {direction.motion for code, direction in chosen.items() if code not in others}
        for code, direction in chosen.items():
            sensor = sensor_and_letter(code.channel)[0]
            is_alone = sum(sensor_and_letter(other.channel)[0] == sensor for other in chosen) == 1
            is_named = self._spells(code, -1) or not is_ground_motion(code.channel)
            has_no_direction = not direction.letter and (code in others or not direction.motion)
            if is_alone and is_named and has_no_direction and VERTICAL not in served:
                direction.motion = VERTICAL
                direction.letter = "Z"
                direction.findings.append(Finding(_STANDS_IN, str(code), VERTICAL))
            elif code in others and direction.motion in served:
                direction.motion = ""

    def _spells(self, code: Code, place: int) -> bool:
        """Whether a glob that matches would not if this letter, counted from the end, were another."""
        letters = list(code.channel)
        if len(letters) < -place:
            return bool(letters) and self._spells(code, -1)
        letters[place] = "\0"
        changed = code._replace(channel="".join(letters))
        return any(_matches(code, glob) and not _matches(changed, glob) for glob in self._globs)


def is_ground_motion(channel: str) -> bool:
    """By its name. Only names of three letters follow SEED."""
    return len(sensor_and_letter(channel)[0]) != 2 or channel[1] in _GROUND_MOTION


def senses_other_quantity(code: Code, direction: Direction) -> bool:
    """By its name, or by the unit of its response."""
    stated = _units_of(direction)
    return not is_ground_motion(code.channel) or (bool(stated) and all(map(units.is_other_quantity, stated)))


def _matches(code: Code, glob: str) -> bool:
    # As many fields from the end of NET.STA.LOC.CHA as the glob has.
    return fnmatchcase(".".join(code[-1 - glob.count(".") :]).upper(), glob)


def _units_of(direction: Direction) -> list[str]:
    return [stated for epoch in direction.epochs if (stated := responses.input_units(epoch.response))]


def _check_kind(code: Code, direction: Direction) -> None:
    """Any sensor may be stated in displacement, as in every pole-zero file."""
    expected = _KINDS.get(code.channel[1]) if len(code.channel) == 3 else None
    for epoch in direction.epochs if expected else ():
        stated = responses.input_units(epoch.response)
        motion = units.motion_in(stated)
        if motion and motion.order not in (0, expected):
            is_harmless = _shape_agrees(epoch.response, motion)
            direction.findings.append(Finding(_OTHER_KIND, f"{code} ({stated})", is_harmless=is_harmless))


def _shape_agrees(response: Any, motion: units.Motion) -> bool:
    """A response to velocity has zeros at the origin, and an accelerometer's to acceleration has none."""
    if not responses.has_stages(response):
        return False
    has_zeros = any(0 in getattr(stage, "zeros", ()) for stage in response.response_stages)
    return has_zeros == (motion.order == 1)

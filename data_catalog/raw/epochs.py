"""One channel's epochs, put together from all the sources that describe it."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace

from ...analysis.checks import some_of
from ...analysis.correlating.recipes import DAY
from .findings import Finding
from .metadata import Epoch, Metadata
from .orientation import HORIZONTAL, LEVEL, angle_between, motion_at, sensor_and_letter
from .spans import Code

_UNLISTED = (
    "The station metadata do not list {}, so no response or orientation was taken from them. "
    "If the records were only renamed, make the codes agree."
)
_SOURCES_DIFFER = "The sources of the orientation of {} disagree. The first was trusted."


def epochs_of(
    code: Code, times: tuple[float, float], ranks: Sequence[Metadata], headers: list[Epoch]
) -> list[Epoch]:
    """Those that the records reach, or else the nearest without its response, or else the headers'."""
    start, end = times
    listed = [rank.epochs(code) for rank in ranks]
    reached = [[epoch for epoch in epochs if epoch.overlaps(start, end)] for epochs in listed]
    with_response = [epochs for epochs in reached if any(epoch.response for epoch in epochs)]
    if epochs := next(filter(None, with_response + reached), None):
        epochs = [epoch for epoch in epochs if not any(_supersedes(other, epoch) for other in epochs)]
    elif epochs := next(filter(None, listed), None):
        nearest = min(epochs, key=lambda epoch: max(epoch.start - end, start - epoch.end))
        epochs = [replace(nearest, response=None, position=None)]
    else:
        return headers
    # RESP holds neither orientation nor position, so other sources give them.
    for donors in (*reached, headers):
        oriented = [donor for donor in donors if donor.is_oriented]
        epochs = [
            part
            for epoch in epochs
            for part in ([epoch] if epoch.is_oriented else _completed(epoch, oriented, _lacking(epoch)))
        ]
    return [part for epoch in epochs for part in _completed(epoch, headers, ("idep",))]


def findings_of(
    code: Code,
    epochs: Sequence[Epoch],
    ranks: Sequence[Metadata],
    headers: Sequence[Epoch],
    recorded: Collection[str],
) -> list[Finding]:
    """Where other sources contradict the epochs in use. `recorded` names the channels of this location."""
    listed = [epoch for rank in ranks for epoch in rank.epochs(code)]
    if not listed:
        return _unlisted(code, ranks, recorded)
    return [
        Finding(_SOURCES_DIFFER, f"{code} ({difference} in {other.origin})")
        for used in epochs
        for other in (*listed, *headers)
        if other.origin != used.origin and other.overlaps(used.start + 1, used.end - 1)
        if (difference := _difference(used, other))
    ]


def _stages(epoch: Epoch) -> int:
    return len(epoch.response.response_stages) if epoch.response else -1


def _supersedes(fuller: Epoch, other: Epoch) -> bool:
    """Whether two files describe one epoch, as RESP and pole-zero files do, and the first says more."""
    is_same = other.start in (fuller.start, -math.inf) or abs(fuller.start - other.start) < DAY
    return is_same and fuller.origin != other.origin and _stages(fuller) > _stages(other)


def _lacking(epoch: Epoch) -> tuple[str, ...]:
    return ("azimuth", "dip") if epoch.position else ("azimuth", "dip", "position", "origin")


def _completed(epoch: Epoch, donors: Sequence[Epoch], names: Sequence[str]) -> list[Epoch]:
    """With these fields from the donors of its time. It is cut into parts where they differ."""
    donors = [donor for donor in donors if donor.overlaps(epoch.start, epoch.end)]
    values = [{name: getattr(donor, name) for name in names} for donor in donors]
    if len({repr(one) for one in values}) <= 1:
        return [replace(epoch, **values[0]) if values else epoch]
    return [
        replace(epoch, start=max(epoch.start, donor.start), end=min(epoch.end, donor.end), **one)
        for donor, one in zip(donors, values, strict=True)
    ]


def _difference(used: Epoch, other: Epoch) -> str:
    if used.dip is None or other.dip is None:
        return ""
    if abs(used.dip - other.dip) > LEVEL:
        return f"dip {used.dip:g}° against {other.dip:g}°"
    if motion_at(used.dip) != HORIZONTAL or used.azimuth is None or other.azimuth is None:
        return ""
    if angle_between(used.azimuth, other.azimuth) > LEVEL:
        return f"azimuth {used.azimuth:g}° against {other.azimuth:g}°"
    return ""


def _unlisted(code: Code, ranks: Sequence[Metadata], recorded: Collection[str]) -> list[Finding]:
    """If the metadata have this channel at another location, or others of its sensor that have no records."""
    sensor, letter = sensor_and_letter(code.channel)
    instead = {}
    for own, epoch in (entry for rank in ranks for entry in rank.channels(code)):
        other_sensor, other_letter = sensor_and_letter(own.channel)
        is_vertical = other_letter == "Z" or abs(epoch.dip or 0) > 45
        is_like = other_sensor == sensor and own.channel not in recorded and is_vertical == (letter == "Z")
        if own.channel == code.channel or is_like:
            name = f"{own.location or '--'}.{own.channel}" if own.location != code.location else own.channel
            instead[name if is_vertical or epoch.azimuth is None else f"{name} at {epoch.azimuth:g}°"] = None
    return [Finding(_UNLISTED, f"{code} (only {some_of(list(instead))})")] if instead else []

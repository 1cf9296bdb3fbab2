"""What a plan has to say of its channels and responses. Notes are returned, and warnings added to a list."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ...analysis.checks import some_of
from ...analysis.correlating.recipes import Recipe
from .archive import Station
from .findings import Finding, worded
from .plans import End
from .responses import has_stages
from .sensors import Channel

_OTHER_RATE = (
    "The response of {} is for a lower sampling rate than the records have, so its filters may be wrong."
)


def of_directions(stations: Sequence[Station], motions: Sequence[str], warnings: list[str]) -> list[str]:
    """Of the channels that give these motions, or might have."""
    findings = [
        finding
        for station in stations
        for channel in station.channels
        for finding in channel.direction.findings
        if (finding.motion or channel.motion) in ("", *motions)
    ]
    warnings += worded(finding for finding in findings if not finding.is_harmless)
    return worded(finding for finding in findings if finding.is_harmless)


def of_sensors(ends: Sequence[End]) -> list[str]:
    notes = []
    used = set(_used(ends))
    passed = [one for end in ends for one in end.station.channels if one.motion == end.motion]
    if passed := list(dict.fromkeys(str(one.code) for one in passed if one not in used)):
        notes.append(f"Did not use {some_of(passed, 6)}: too slow, or unlike the station's best.")
    if unknown := sorted({str(one.code) for end in ends for one in end.station.channels if not one.motion}):
        notes.append(f"Did not use {some_of(unknown, 6)}: not known to be vertical or horizontal motion.")
    if spare := sorted({end.station.id for end in ends if len(end.channels) > 1}):
        notes.append(f"At {some_of(spare)}, a second sensor stands in where the first has no usable window.")
    return notes


def of_responses(ends: Sequence[End], recipe: Recipe, warnings: list[str]) -> list[str]:
    if not recipe.remove_response:
        return ["Responses were not removed, as asked."]
    used = _used(ends)
    warnings += worded(finding for channel in used for finding in _findings(channel))
    corrected = [one for one in used if one.corrected(recipe)]
    bare = [one for one in used if not one.corrected(recipe)]
    missing = [str(one.code) for one in bare if not _findings(one)]
    if len(missing) == len(used):
        warnings.append("No responses were found for these records, so none was removed.")
    elif missing:
        warnings.append(
            f"No response was found for {some_of(missing, 10)}. They stay in counts, and their phases may "
            "differ from the other stations'."
        )
    notes = []
    if flat := [str(one.code) for one in corrected if any(own.is_flat for own in one.calibrations)]:
        notes.append(f"Only the sensitivity is known of {some_of(flat)}.")
    if done := [str(one.code) for one in corrected if any(own.is_done for own in one.calibrations)]:
        notes.append(f"{some_of(done)} came as ground motion already, and were put in nm/s.")
    if overlapping := [str(one.code) for one in corrected if _overlap(one)]:
        warnings.append(f"Response epochs overlap for {some_of(overlapping)}. The later one was used.")
    removed = [one for one in corrected if not all(own.is_done for own in one.calibrations)]
    if others := [str(one.code) for one in removed if one.is_other_quantity]:
        notes.append(
            f"Removed the response of {some_of(others)} in its own unit, which is not ground motion."
        )
    if len(removed) > len(others):
        notes.append("Removed the responses, to ground velocity in nm/s.")
    return notes


def of_single_stations(
    ends: Sequence[End], pairs: np.ndarray, recipe: Recipe, warnings: list[str]
) -> list[str]:
    """Of autocorrelations, and of one station's cross-components."""
    ids = np.array([end.station.id for end in ends])
    stations = np.unique(ids, return_inverse=True)[1][pairs]
    own = pairs[stations[:, 0] == stations[:, 1], 0]
    if not len(own):
        return []
    names, notes = some_of(ids[own].tolist()), []
    if ends[own[0]].keeps_echoes:
        notes.append(f"Did not whiten the pairs of {names} with itself, because that erases echoes.")
    elif recipe.whiten:
        erased = f"those earlier than about {1 / recipe.smoothing:.3g} s" if recipe.smoothing else "them"
        warnings.append(
            f"The echoes of {names} with itself are whitened, which erases {erased}. "
            "Give --no-whiten-autocorrelations to keep them."
        )
    if set(recipe.component) & {"R", "T"}:
        warnings.append(f"There is no path from {names} to itself, so R was taken as north, and T as east.")
    return notes


def _used(ends: Sequence[End]) -> list[Channel]:
    return list(dict.fromkeys(one for end in ends for family in end.channels for one in family))


def _findings(channel: Channel) -> list[Finding]:
    found = [finding for calibration in channel.calibrations for finding in calibration.findings]
    for epoch, calibration in zip(channel.epochs, channel.calibrations, strict=True):
        is_filtered = has_stages(epoch.response) and len(epoch.response.response_stages) > 2
        if is_filtered and not calibration.is_done and epoch.rate and channel.rate > 1.01 * epoch.rate:
            found.append(Finding(_OTHER_RATE, f"{channel.code} ({epoch.rate:g} against {channel.rate:g} Hz)"))
    return found


def _overlap(channel: Channel) -> bool:
    epochs = sorted({(epoch.start, epoch.end) for epoch in channel.epochs if epoch.response})
    return any(later[0] < earlier[1] - 1 for earlier, later in pairwise(epochs))

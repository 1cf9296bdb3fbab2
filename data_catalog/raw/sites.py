"""All the channels at one location of a station, each with its epochs and its direction."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from .channel_choice import ChannelChoice
from .epochs import epochs_of, findings_of
from .metadata import HEADERS, Epoch, Metadata
from .orientation import Direction, as_meant, directions
from .spans import Code


def header_epochs(records: Iterable[tuple[float, float, Mapping[str, Any] | None]]) -> list[Epoch]:
    """One for each run of records whose headers say the same. Each is its start, end and `Scan.sensor`."""
    epochs: list[Epoch] = []
    said = None
    for start, end, sensor in records:
        if sensor and repr(sensor) == said:
            epochs[-1] = replace(epochs[-1], end=max(end, epochs[-1].end))
        elif sensor:
            said = repr(sensor)
            position = tuple(sensor["position"]) if sensor.get("position") else None
            orientation = sensor.get("azimuth"), sensor.get("dip")
            epochs.append(Epoch(start, end, position, *orientation, origin=HEADERS, idep=sensor.get("idep")))
    return epochs


def described(
    times: Mapping[Code, tuple[float, float]],
    headers: Mapping[Code, list[Epoch]],
    ranks: Sequence[Metadata],
    choice: ChannelChoice,
) -> dict[Code, Direction]:
    """The chosen channels. `times` gives the first and last moment of every channel, chosen or not."""
    headers, misread = as_meant(headers)
    site = directions({code: epochs_of(code, times[code], ranks, headers[code]) for code in times})
    choice.settle(site)
    recorded = {code.channel for code in times}
    chosen = {code: direction for code, direction in site.items() if choice.admits(code)}
    for code, direction in chosen.items():
        trusted = [] if code in misread else headers[code]
        direction.findings += findings_of(code, direction.epochs, ranks, trusted, recorded)
        is_listed = any(epoch.is_oriented for rank in ranks for epoch in rank.epochs(code))
        if code in misread and not is_listed:
            direction.findings.append(misread[code])
    return chosen

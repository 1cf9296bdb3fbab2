"""Channels that a text file lists one by one, as an ObsPy inventory."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from .places import implausible, is_plausible
from .salvaging import Remark

UNSET_ELEVATION = 123456.0  # what ObsPy puts where a format has none


@dataclass
class ListedChannel:
    """One epoch of one channel. Whatever the file does not say is None."""

    network: str
    station: str
    location: str
    channel: str
    start: Any
    end: Any
    latitude: float | None
    longitude: float | None
    elevation: float | None
    azimuth: float | None
    dip: float | None
    response: Any

    @property
    def id(self) -> str:
        return f"{self.network}.{self.station}.{self.location}.{self.channel}"


def inventory_of(channels: Sequence[ListedChannel], remarks: list[Remark]) -> Any:
    from obspy.core import inventory

    networks = {}
    for one in channels:
        place = _place(one, remarks)
        dip = one.dip
        if dip is not None and abs(dip) > 90:
            remarks.append(Remark(one.station, f"{one.id} has the dip {dip:g}°, which was taken as unknown"))
            dip = None
        azimuth = None if one.azimuth is None else one.azimuth % 360
        dates = {"start_date": one.start, "end_date": one.end}
        channel = inventory.Channel(
            one.channel, one.location, *place, 0, azimuth, dip, response=one.response, **dates
        )
        network = networks.setdefault(one.network, inventory.Network(one.network))
        network.stations.append(inventory.Station(one.station, *place, [channel], **dates))
    return inventory.Inventory(list(networks.values()))


def number_or_none(text: str) -> float | None:
    """A decimal comma is understood."""
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def date_or_none(text: str) -> Any:
    """Of a date that starts with its year, which leaves no doubt of the order."""
    from obspy import UTCDateTime

    try:
        return UTCDateTime(text.replace("/", "-")) if re.match(r"\d{4}\D", text) else None
    except (TypeError, ValueError):
        return None


def _place(one: ListedChannel, remarks: list[Remark]) -> tuple[float, float, float]:
    """ObsPy needs one, so 0, 0 stands for none."""
    elevation = UNSET_ELEVATION if one.elevation is None else one.elevation
    if one.latitude is None or one.longitude is None or (one.latitude, one.longitude) == (0, 0):
        return 0.0, 0.0, elevation
    if not is_plausible((one.latitude, one.longitude)):
        said = implausible(one.id, (one.latitude, one.longitude), "this file")
        remarks.append(Remark(one.station, said.removesuffix(".")))
        return 0.0, 0.0, elevation
    if abs(one.longitude) > 180:
        return one.latitude, round((one.longitude + 180) % 360 - 180, 8), elevation
    return one.latitude, one.longitude, elevation

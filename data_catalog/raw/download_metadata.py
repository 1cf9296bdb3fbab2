"""What a download needs besides records: the list of channels, their responses and the earthquakes."""

import io
from pathlib import Path
from typing import Any

from ...analysis.checks import InputError
from ...analysis.correlating.recipes import DAY
from ..drafts import write_atomically
from ..text import as_xml, decoded
from . import quakeml
from .channel_days import ChannelDay, Fetched
from .data_centre import Answer, DataCentre, RequestError, TooLargeError

_RINGING = DAY / 4  # an earthquake so long before the first record may still show in it


def listed_networks(centre: DataCentre, query: dict[str, Any]) -> list[Any]:
    """ObsPy's networks, down to their channels."""
    try:
        try:
            return _networks(centre, query | {"level": "channel"})
        except TooLargeError:
            listed = _networks(centre, query | {"level": "station"})
        codes = dict.fromkeys((network.code, station.code) for network in listed for station in network)
        queries = [query | {"level": "channel", "network": net, "station": sta} for net, sta in codes]
        return [network for one in queries for network in _networks(centre, one)]
    except TooLargeError as error:
        raise InputError(
            f"{centre.address} will not list so many stations ({error}). Ask for fewer."
        ) from None
    except RequestError as error:
        raise InputError(
            f"{centre.address} did not give its stations ({error}). Check --provider and the network, "
            "and run again."
        ) from None


def fetch_response(centre: DataCentre, last: ChannelDay) -> Fetched:
    """Every epoch of a channel, in a file of its own, so that later downloads only add to them."""
    path = last.root / "stations" / f"{last.code}.xml"
    if path.exists() and path.stat().st_mtime > last.end:
        return Fetched("present")
    try:
        content = centre.ask("stations", _station_xml, level="response", **last.query)
    except RequestError as error:
        return Fetched("failed", str(error))
    if not content:
        return Fetched("present" if path.exists() else "empty")
    write_atomically(path, content)
    return Fetched("downloaded")


def fetch_earthquakes(centre: DataCentre, path: Path, start: float, end: float, magnitude: float) -> Fetched:
    try:
        parts = centre.ask_in_parts("events", _events, start - _RINGING, end, minmagnitude=magnitude)
    except RequestError as error:
        return Fetched("failed", f"{error}. If {centre.address} lists none, leave out --min-magnitude")
    events = [event for part in parts for event in part]
    try:
        # Even an empty list is saved, so that `correlate --earthquakes` finds its file.
        quakeml.add_earthquakes(path, events)
    except InputError as error:
        return Fetched("failed", str(error))
    return Fetched("downloaded" if events else "empty")


def _networks(centre: DataCentre, query: dict[str, Any]) -> list[Any]:
    return centre.ask("stations", _inventory, **query).networks


def _inventory(answer: Answer) -> Any:
    import obspy

    if not answer.content:
        return obspy.Inventory()
    if b"FDSNStationXML>" not in answer.content[-200:]:
        raise RequestError("the answer was cut off, or is not StationXML")
    return obspy.read_inventory(io.BytesIO(as_xml(decoded(answer.content))), format="STATIONXML")


def _station_xml(answer: Answer) -> bytes:
    """The data centre's own text, once it is known to be readable."""
    return answer.content if _inventory(answer) else b""


def _events(answer: Answer) -> list[Any]:
    return quakeml.read_catalogue(answer.content)[0].events if answer.content else []

"""Reading QuakeML without losing events, and adding to a saved catalogue."""

import io
import re
import warnings
from pathlib import Path
from typing import Any

from filelock import FileLock

from ...analysis.checks import InputError
from ..drafts import write_atomically, writing
from ..text import as_xml, decoded

_UNKNOWN_TYPE = re.compile(r"Event type '(.*)' does not comply")
_REVISED_BY = 60.0  # s; an id at a time further off than this names another earthquake


def read_catalogue(content: bytes) -> tuple[Any, list[str]]:
    """An ObsPy Catalog, and ObsPy's warnings. Raises ValueError."""
    xml = as_xml(decoded(content))
    catalogue, said = _parsed(xml)
    # ObsPy drops an event whose type is not in the standard, though it shakes the ground all the same.
    if types := {found[1] for text in said if (found := _UNKNOWN_TYPE.match(text))}:
        spellings = "|".join(re.escape(name).replace(r"\ ", "[ _]") for name in types)
        xml = re.sub(rf"(?<=type>)\s*({spellings})\s*(?=</)".encode(), b"other event", xml)
        catalogue, said = _parsed(xml)
    return catalogue, said


def origin_of(event: Any) -> Any:
    """The preferred origin, or the first. None if there is none with a time."""
    origin = _preferred(event.origins, event.preferred_origin_id)
    return origin if origin is not None and origin.time is not None else None


def magnitude_of(event: Any) -> float | None:
    magnitude = _preferred(event.magnitudes, event.preferred_magnitude_id)
    return None if magnitude is None else magnitude.mag


def add_earthquakes(path: Path, events: list[Any]) -> None:
    """An earthquake that the file has already is replaced by its new version."""
    from obspy import Catalog

    # Runs for several providers may fill one archive at the same time.
    with writing(path), FileLock(path.with_name(f".{path.name}.lock")):
        merged = Catalog(_latest_versions([*_saved(path), *events]))
        content = io.BytesIO()
        merged.write(content, format="QUAKEML")
        write_atomically(path, content.getvalue())


def _parsed(xml: bytes) -> tuple[Any, list[str]]:
    from obspy import read_events

    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            catalogue = read_events(io.BytesIO(xml), format="QUAKEML")
    except Exception as error:  # ObsPy's parsers raise many kinds
        raise ValueError(str(error)[:150]) from error
    said = (" ".join(str(one.message).split()) for one in caught if one.category is UserWarning)
    return catalogue, list(dict.fromkeys(said))


def _preferred(items: list[Any], identifier: Any) -> Any:
    """ObsPy's own look-up may find the item of that id in another catalogue."""
    named = [item for item in items if item.resource_id == identifier]
    return next(iter(named or items), None)


def _saved(path: Path) -> list[Any]:
    if not path.exists():
        return []
    try:
        return read_catalogue(path.read_bytes())[0].events
    except ValueError as error:
        raise InputError(f"{path} is not valid QuakeML ({error}). Move it away") from error


def _latest_versions(events: list[Any]) -> list[Any]:
    """Two are one if they have the same origin, or the same id at about the same time."""
    kept = []
    origins = set()
    times_by_id: dict[str, float] = {}
    for event in reversed(events):
        origin = origin_of(event)
        seconds = origin.time.timestamp if origin else 0.0
        name = str(event.resource_id)
        key = (seconds, origin.latitude, origin.longitude, magnitude_of(event)) if origin else name
        is_revised = name in times_by_id and abs(times_by_id[name] - seconds) <= _REVISED_BY
        if key not in origins and not is_revised:
            kept.append(event)
        origins.add(key)
        times_by_id[name] = seconds
    return kept[::-1]

"""One id and one position for each station, out of what the files say of it."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...analysis import geometry
from ...analysis.checks import InputError, counted, some_of
from ..station_tables import Position, TableRow, places
from ..station_tables.matching import StationIndex
from ..station_tables.rows import apart
from .records import Mention, Record, Report


class _Sighting(NamedTuple):
    mention: Mention
    is_receiver: bool
    loose_network: str


def identify_stations(
    records: Sequence[Record],
    table: Sequence[TableRow],
    spare_table: Callable[[], Sequence[TableRow]],
    report: Report,
) -> tuple[list[tuple[str, str]], dict[str, Position]]:
    """The source and receiver id of each record, and each id's position."""
    # Most files repeat what others say, so each distinct sighting is worked on once.
    files: dict[tuple, list[Path]] = defaultdict(list)
    ends = []
    for record, receiver in zip(records, _receivers(records), strict=True):
        ends.append(((record.source, False, record.loose_network), (receiver, True, record.loose_network)))
        for end in ends[-1]:
            files[end].append(record.path)
    sightings, paths = [_Sighting(*key) for key in files], list(files.values())
    mentions = [sighting.mention for sighting in sightings]
    tolerance = _tolerance(mentions)
    mentions = _name_by_position(mentions, paths, tolerance, report)
    mentions = _from_table(_share_networks(mentions, tolerance), table, tolerance, report)
    placed = {mention[:2] for mention in mentions if mention.position}
    if unplaced := [mention for mention in mentions if mention[:2] not in placed]:
        found = dict(zip(unplaced, _from_table(unplaced, spare_table(), tolerance, report), strict=True))
        mentions = [found.get(mention, mention) for mention in mentions]
    mentions = _share_networks(_use_loose_networks(mentions, sightings), tolerance)
    ids = _ids(mentions)
    positions = _positions(ids, mentions, paths, tolerance)
    for warning in places.doubts(positions):
        report.warn(warning)
    if bare := sorted({name for name, mention in zip(ids, mentions, strict=True) if not mention.network}):
        report.note(f"The files give no network for {some_of(bare)}.")
    id_of = dict(zip(files, ids, strict=True))
    return [(id_of[source], id_of[receiver]) for source, receiver in ends], positions


def _receivers(records: Sequence[Record]) -> list[Mention]:
    """The header's location code counts only where it alone tells two files of one pair apart."""
    locations: dict[tuple, set[str]] = defaultdict(set)
    if len({record.loose_location for record in records}) > 1:
        for record in records:
            locations[record.source[:3], record.receiver[:3]].add(record.loose_location)
    several = {receiver[0] for (_, receiver), found in locations.items() if len(found) > 1}
    return [
        r.receiver._replace(location=r.loose_location) if r.receiver.code in several else r.receiver
        for r in records
    ]


def _tolerance(mentions: list[Mention]) -> float:
    """Km within which two positions are one: above float32 rounding, and small beside the array."""
    stated = np.array(
        [m.position[:2] for m in mentions if m.position and abs(m.position[0]) <= 90] or [(0, 0)]
    )
    extent = np.nanmax(geometry.distance_azimuth(*stated[0], *stated.T)[0])
    return float(np.clip(extent / 1000, 0.003, places.SAME_PLACE))


def _name_by_position(
    mentions: list[Mention], paths: list[list[Path]], tolerance: float, report: Report
) -> list[Mention]:
    named = {m.position[:2]: m for m in mentions if m.code and m.position}
    result, invented = [], []
    for mention, (path, *_) in zip(mentions, paths, strict=True):
        if not mention.code:
            if not mention.position:
                raise InputError(
                    f"Neither the header nor the path of {path} names both stations. "
                    "Set kevnm and kstnm, or name the file NET.STA_NET.STA.sac."
                )
            place = mention.position[:2]
            if place not in named:
                near = (m for m in named.values() if apart(m.position, mention.position) <= tolerance)
                named[place] = next(near, None) or mention._replace(code=f"SITE{len(invented) + 1}")
                invented += [named[place].code] if named[place].position is mention.position else []
            mention = named[place]._replace(position=mention.position)
        result.append(mention)
    if invented:
        report.note(
            f"Told {counted(len(invented), 'unnamed station')} apart by position: {some_of(invented)}."
        )
    return result


def _share_networks(mentions: list[Mention], tolerance: float) -> list[Mention]:
    """Give a bare code the network that other files give it. Position decides between several."""
    known: dict[str, dict[str, Position | None]] = defaultdict(dict)
    for mention in mentions:
        if mention.network:
            known[mention.code].setdefault(mention.network, mention.position)

    def network_of(mention: Mention) -> str:
        networks = known.get(mention.code, {})
        near = [
            name
            for name in networks
            if len(networks) == 1 or apart(networks[name], mention.position) <= tolerance
        ]
        return near[0] if near else ""

    return [m if m.network else m._replace(network=network_of(m)) for m in mentions]


def _from_table(
    mentions: list[Mention], table: Sequence[TableRow], tolerance: float, report: Report
) -> list[Mention]:
    if not table:
        return mentions
    index = StationIndex(table)
    result = []
    for mention in mentions:
        row = index.row_for(mention.network, mention.code, mention.location, tolerance)
        if row and not places.is_plausible(row.position):
            said = places.implausible(f"Station {mention.code}", row.position, "the station table")
            raise InputError(f"{said} Correct its row, or delete it.")
        result.append(
            mention._replace(network=mention.network or row.network, position=row.position)
            if row
            else mention
        )
    changed = [(old, new) for old, new in zip(mentions, result, strict=True) if new is not old]
    count = len({new[:2] for _, new in changed})
    (report.note if count else report.warn)(
        f"Took the coordinates of {counted(count, 'station')} from the station table."
    )
    moves = {new.code: (new.position, old.position) for old, new in changed if old.position and new.position}
    for warning in places.disagreement("the station table", "the files", moves):
        report.warn(warning)
    return result


def _use_loose_networks(mentions: list[Mention], sightings: list[_Sighting]) -> list[Mention]:
    """A file's one network code is the receivers' unless that gives a station two; then the sources'."""
    loose = {sighting.loose_network for sighting in sightings} - {""}
    stated = {mention.network for mention in mentions} - {""}
    receivers, sources = (
        [
            (m, seen.loose_network)
            for m, seen in zip(mentions, sightings, strict=True)
            if seen.is_receiver == side
        ]
        for side in (True, False)
    )
    if len(loose) == 1 and stated <= loose and {m.code for m, _ in sources} & {m.code for m, _ in receivers}:
        return [mention._replace(network=min(loose)) for mention in mentions]  # one array, with itself
    for side in (receivers, sources):
        networks: dict[tuple, set[str]] = defaultdict(set)
        for mention, network in side:
            networks[_site(mention)] |= {mention.network, network} - {""}
        if all(len(names) <= 1 for names in networks.values()):
            return [m._replace(network=m.network or min(networks.get(_site(m)) or {""})) for m in mentions]
    return mentions


def _site(mention: Mention) -> tuple:
    return mention.code, mention.position and tuple(round(value, 2) for value in mention.position[:2])


def _ids(mentions: list[Mention]) -> list[str]:
    locations: dict[tuple[str, str], set[str]] = defaultdict(set)
    by_location: dict[tuple[str, str], bool] = {}
    for mention in mentions:
        locations[mention.network, mention.code].add(mention.location)
    for key, found in locations.items():
        by_location[key] = len(found - {""}) > 1
    parts = ((m.network, m.code, m.location if by_location[m.network, m.code] else "") for m in mentions)
    ids = (".".join(filter(None, part)) for part in parts)
    return ["".join(letter if letter.isprintable() else "?" for letter in name) for name in ids]


def _positions(
    ids: list[str], mentions: list[Mention], paths: list[list[Path]], tolerance: float
) -> dict[str, Position]:
    cure = "Correct the headers, or give coordinates with --stations."
    first: dict[str, tuple[Position, Path]] = {}
    for name, mention, (path, *_) in zip(ids, mentions, paths, strict=True):
        if (position := mention.position) is None:
            continue
        if not places.is_plausible(position):
            files = [
                file
                for others, m in zip(paths, mentions, strict=True)
                if m.code == mention.code and m.position and m.position[:2] == position[:2]
                for file in others
            ]
            said = places.implausible(f"Station {name}", position, some_of(list(dict.fromkeys(files))))
            raise InputError(f"{said} {cure}")
        earlier, earlier_path = first.setdefault(name, (position, path))
        if apart(earlier, position) > tolerance:
            raise InputError(
                f"Station {name} is at two positions: {geometry.format_place(*earlier[:2], 5)} in "
                f"{earlier_path} and {geometry.format_place(*position[:2], 5)} in {path}. {cure}"
            )
        if math.isnan(earlier[2]):
            first[name] = (*earlier[:2], position[2]), earlier_path
    if missing := sorted(set(ids) - first.keys()):
        raise InputError(
            f"There are no coordinates for {some_of(missing)} (as in {paths[ids.index(missing[0])][0]}). "
            "Give a station table that lists them with --stations, or put one in the folder."
        )
    return {name: position for name, (position, _) in first.items()}

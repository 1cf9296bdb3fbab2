"""One id and one position for each station, out of what the files say of it."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...analysis import geometry
from ...analysis.checks import InputError, counted, some_of
from ..station_tables import Position, TableRow
from .records import Mention, Record, Report


def identify_stations(
    records: Sequence[Record], table: Sequence[TableRow], report: Report
) -> tuple[list[tuple[str, str]], dict[str, Position]]:
    """The source and receiver id of each record, and each id's position."""
    # Sources stand at even places in these lists and receivers at odd ones.
    mentions = [mention for record in records for mention in (record.source, record.receiver)]
    paths = [record.path for record in records for _ in range(2)]
    tolerance = _tolerance(mentions)
    mentions = _name_by_position(mentions, paths, tolerance, report)
    mentions = _from_table(_share_networks(mentions, tolerance), table, tolerance, report)
    mentions = _share_networks(_use_loose_networks(mentions, records), tolerance)
    ids = _ids(_use_loose_locations(mentions, records))
    positions = _positions(ids, mentions, paths, tolerance)
    if bare := sorted({mention.code for mention in mentions if not mention.network}):
        report.note(f"The files give no network for {some_of(bare)}.")
    return list(zip(ids[::2], ids[1::2], strict=True)), positions


def _tolerance(mentions: list[Mention]) -> float:
    """Km within which two positions are one: above float32 rounding, and small beside the array."""
    places = np.array(
        [m.position[:2] for m in mentions if m.position and abs(m.position[0]) <= 90] or [(0, 0)]
    )
    extent = np.nanmax(geometry.distance_azimuth(*places[0], *places.T)[0])
    return float(np.clip(extent / 1000, 0.003, 0.05))


def _apart(first: Position | None, second: Position | None) -> float:
    if first is None or second is None:
        return math.inf
    return 0.0 if first[:2] == second[:2] else float(geometry.distance_azimuth(*first[:2], *second[:2])[0])


def _name_by_position(
    mentions: list[Mention], paths: list[Path], tolerance: float, report: Report
) -> list[Mention]:
    named = {m.position[:2]: m for m in mentions if m.code and m.position}
    result, invented = [], []
    for mention, path in zip(mentions, paths, strict=True):
        if not mention.code:
            if not mention.position:
                raise InputError(
                    f"Neither the header nor the path of {path} names both stations. "
                    "Set kevnm and kstnm, or name the file NET.STA_NET.STA.sac."
                )
            place = mention.position[:2]
            if place not in named:
                near = (m for m in named.values() if _apart(m.position, mention.position) <= tolerance)
                named[place] = next(near, None) or replace(mention, code=f"SITE{len(invented) + 1}")
                invented += [named[place].code] if named[place].position is mention.position else []
            mention = replace(named[place], position=mention.position)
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
            if len(networks) == 1 or _apart(networks[name], mention.position) <= tolerance
        ]
        return near[0] if near else ""

    return [m if m.network else replace(m, network=network_of(m)) for m in mentions]


def _from_table(
    mentions: list[Mention], table: Sequence[TableRow], tolerance: float, report: Report
) -> list[Mention]:
    if not table:
        return mentions
    by_code: dict[str, list[TableRow]] = defaultdict(list)
    for row in table:
        by_code[row.code].append(row)
    matched = {}
    for network, code in dict.fromkeys((m.network, m.code) for m in mentions):
        if rows := [row for row in by_code[code] if network in ("", row.network)]:
            if any(_apart(row.position, rows[0].position) > tolerance for row in rows):
                raise InputError(
                    f"The station file puts {code} at several positions. "
                    "Keep only the right network and epoch."
                )
            matched[network, code] = {"network": rows[0].network, "position": rows[0].position}
    report.note(f"Took the coordinates of {counted(len(matched), 'station')} from the station file.")
    return [replace(m, **matched.get((m.network, m.code), {})) for m in mentions]


def _use_loose_networks(mentions: list[Mention], records: Sequence[Record]) -> list[Mention]:
    """A file's one network code is the receivers' unless that gives a station two; then the sources'."""
    loose = {record.loose_network for record in records} - {""}
    stated = {mention.network for mention in mentions} - {""}
    if (
        len(loose) == 1
        and stated <= loose
        and {m.code for m in mentions[::2]} & {m.code for m in mentions[1::2]}
    ):
        return [replace(mention, network=min(loose)) for mention in mentions]  # one array, with itself
    for side in (1, 0):
        networks: dict[tuple, set[str]] = defaultdict(set)
        for mention, record in zip(mentions[side::2], records, strict=True):
            networks[_site(mention)] |= {mention.network, record.loose_network} - {""}
        if all(len(names) <= 1 for names in networks.values()):
            return [replace(m, network=m.network or min(networks.get(_site(m)) or {""})) for m in mentions]
    return mentions


def _site(mention: Mention) -> tuple:
    return mention.code, mention.position and tuple(round(value, 2) for value in mention.position[:2])


def _use_loose_locations(mentions: list[Mention], records: Sequence[Record]) -> list[Mention]:
    """The header's location code counts only where it alone tells two files of one pair apart."""
    locations: dict[tuple[Mention, ...], set[str]] = defaultdict(set)
    for source, receiver, record in zip(mentions[::2], mentions[1::2], records, strict=True):
        locations[replace(source, position=None), replace(receiver, position=None)].add(record.loose_location)
    several = {receiver.code for (_, receiver), found in locations.items() if len(found) > 1}
    return [
        replace(m, location=records[place // 2].loose_location) if place % 2 and m.code in several else m
        for place, m in enumerate(mentions)
    ]


def _ids(mentions: list[Mention]) -> list[str]:
    locations: dict[tuple[str, str], set[str]] = defaultdict(set)
    by_location: dict[tuple[str, str], bool] = {}
    for mention in mentions:
        locations[mention.network, mention.code].add(mention.location)
    for key, found in locations.items():
        by_location[key] = len(found - {""}) > 1
    parts = ((m.network, m.code, m.location if by_location[m.network, m.code] else "") for m in mentions)
    return [".".join(filter(None, part)) for part in parts]


def _positions(
    ids: list[str], mentions: list[Mention], paths: list[Path], tolerance: float
) -> dict[str, Position]:
    cure = "Correct the headers, or give coordinates with --stations."
    first: dict[str, tuple[Position, Path]] = {}
    for name, mention, path in zip(ids, mentions, paths, strict=True):
        if (position := mention.position) is None:
            continue
        if position[:2] == (0, 0) or not (abs(position[0]) <= 90 and abs(position[1]) <= 180):
            files = [
                p
                for p, m in zip(paths, mentions, strict=True)
                if m.code == mention.code and m.position and m.position[:2] == position[:2]
            ]
            raise InputError(
                f"Station {name} is at latitude {position[0]:g}, "
                f"longitude {position[1]:g} in {some_of(files)}. {cure}"
            )
        earlier, earlier_path = first.setdefault(name, (position, path))
        if _apart(earlier, position) > tolerance:
            raise InputError(
                f"Station {name} is at two positions: "
                f"{geometry.format_place(*earlier[:2], 5)} in {earlier_path} "
                f"and {geometry.format_place(*position[:2], 5)} in {path}. {cure}"
            )
        if math.isnan(earlier[2]):
            first[name] = (*earlier[:2], position[2]), earlier_path
    if missing := sorted(set(ids) - first.keys()):
        raise InputError(
            f"There are no coordinates for {some_of(missing)} (as in {paths[ids.index(missing[0])]}). {cure}"
        )
    return {name: position for name, (position, _) in first.items()}

"""From files on disk to a correlation dataset."""

import os
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import xarray as xr

from ..analysis import correlations
from ..analysis.checks import InputError, counted, some_of
from ..analysis.threads import Progress, no_progress
from .readers import sac
from .readers.lags import common_lags
from .readers.records import Record, Report, UnreadableError
from .readers.stations import identify_stations
from .station_tables import read_station_table
from .validation import validated

PathLike = str | os.PathLike[str]


def import_correlations(
    paths: PathLike | Sequence[PathLike],
    *,
    stations: PathLike | None = None,
    component: str | None = None,
    one_sided: bool = False,
    centered: bool = False,
    flip: bool = False,
    progress: Progress = no_progress,
) -> xr.Dataset:
    """Read SAC correlations from files and folders, at any depth, into one dataset.

    The event fields are the source and the station fields the receiver. The attribute `history` says what
    was read and assumed, and `import_warnings` what was skipped and why.

    Parameters
    ----------
    stations
        StationXML, FDSN text or dataless SEED. Its coordinates replace those in the headers.
    component
        Which to read where the files hold several. ZZ if left out.
    one_sided, centered
        For files whose lag starts at b = 0: zero lag is the first sample, or the middle one.
    flip
        Reverse the sign of the lag, for producers that put source-to-receiver waves at negative lag.
    progress
        Called with (files read, files found).
    """
    if one_sided and centered:
        raise InputError("Traces are either --one-sided or --centered. Give only one of them.")
    given = [Path(path).expanduser() for path in ([paths] if isinstance(paths, str | os.PathLike) else paths)]
    origin, report = some_of(given), Report()
    table = read_station_table(stations) if stations else []
    records, component = _one_component(_read_all(given, report, progress), component, report)
    records = _with_signal(records, report)
    lag, traces = common_lags(records, report, one_sided=one_sided, centered=centered)
    pairs, positions = identify_stations(records, table, report)
    keep = _each_pair_once(records, pairs, traces, lag, report)
    traces, pairs = traces[keep], [pairs[index] for index in keep]
    if flip and lag[0] == 0:
        pairs = [(receiver, source) for source, receiver in pairs]
    elif flip:
        lag, traces = 0.0 - lag[::-1], traces[:, ::-1]
    report.note(
        "A wave from the event fields' station to the other is taken to be at "
        f"{'negative' if flip else 'positive'} lag."
    )
    data = correlations.build(traces, lag, pairs, dict(sorted(positions.items())), component=component)
    _check_header_distances([records[index] for index in keep], data["distance"].values, report)
    data.attrs |= {"history": "\n".join(report.notes), "import_warnings": "\n".join(report.warnings)}
    return validated(data, origin)


def files_under(path: Path) -> list[Path]:
    if not path.exists():
        raise InputError(f"{path} does not exist. Check the path.")
    if not path.is_dir():
        return [path]
    found, visited = [], set()
    for folder, subfolders, names in os.walk(path, followlinks=True):
        if (real := Path(folder).resolve()) in visited:
            subfolders.clear()
            continue
        visited.add(real)
        subfolders[:] = sorted(name for name in subfolders if not name.startswith((".", "__MACOSX")))
        found += [Path(folder, name) for name in sorted(names) if not name.startswith(".")]
    return found


def _read_all(given: list[Path], report: Report, progress: Progress) -> list[Record]:
    files = list(dict.fromkeys(file for path in given for file in files_under(path)))
    records, others, faults = [], [], []
    for done, file in enumerate(files):
        progress(done, len(files))
        try:
            record = sac.read(file)
        except UnreadableError as error:
            faults.append(f"{file} {error}")
            continue
        if record:
            records.append(record)
        else:
            others.append(file.name)
    if not records:
        cause = some_of(faults, 2) if faults else f"none of its {counted(len(files), 'file')} is SAC"
        raise InputError(
            f"No correlation could be read from {some_of(given)}: {cause}. Give binary SAC correlations."
        )
    report.note(f"Read {counted(len(records), 'SAC file')}.")
    if others:
        report.note(f"Passed over {counted(len(others), 'other file')}: {some_of(others)}.")
    if faults:
        report.warn(f"Skipped {counted(len(faults), 'unreadable file')}: {some_of(faults, 10)}.")
    return records


def _one_component(records: list[Record], wanted: str | None, report: Report) -> tuple[list[Record], str]:
    """Files that name no component go with the others only where those are all of one."""
    found = Counter(record.component for record in records if record.component)
    wanted = wanted.upper() if wanted else next(iter(found)) if len(found) == 1 else "ZZ"
    if found and wanted not in found:
        raise InputError(
            f"No file holds component {wanted}. Choose --component from {', '.join(sorted(found))}."
        )
    if len(found) <= 1:
        return records, wanted
    report.note(
        f"Kept {counted(found[wanted], 'file')} of component {wanted}; "
        f"--component can choose from {', '.join(sorted(found))}."
    )
    return [record for record in records if record.component == wanted], wanted


def _with_signal(records: list[Record], report: Report) -> list[Record]:
    usable = [bool(correlations.has_signal(record.samples)) for record in records]
    dead = [record.path for record, good in zip(records, usable, strict=True) if not good]
    if not any(usable):
        raise InputError(
            f"Every trace is flat or holds NaN ({some_of(dead)}). Check the step that made them."
        )
    if dead:
        report.warn(f"Skipped {counted(len(dead), 'flat or NaN trace')}: {some_of(dead, 10)}.")
    return [record for record, good in zip(records, usable, strict=True) if good]


def _each_pair_once(
    records: list[Record], pairs: list[tuple[str, str]], traces: np.ndarray, lag: np.ndarray, report: Report
) -> list[int]:
    seen: dict[tuple[str, str], int] = {}
    keep, repeats, unlike = [], [], []
    for index, pair in enumerate(pairs):
        if pair in seen and not np.array_equal(traces[index], traces[seen[pair]]):
            raise InputError(
                f"{records[seen[pair]].path} and {records[index].path} hold different traces of {pair[0]} to "
                f"{pair[1]}. Import one stack of each pair: give only the folder that holds them."
            )
        if pair in seen or pair[::-1] in seen:
            repeats.append(records[index].path.name)
            if pair not in seen and not _mirror_images(traces[index], traces[seen[pair[1], pair[0]]], lag):
                unlike.append(records[index].path.name)
        else:
            keep.append(index)
        seen.setdefault(pair, index)
    if repeats:
        report.warn(
            f"Kept each pair once, leaving out {counted(len(repeats), 'file')} that stored one twice: "
            f"{some_of(repeats)}."
        )
    if unlike:
        report.warn(
            f"Not the reverse of the same pair in the other order, so check the sign: {some_of(unlike)}."
        )
    return keep


def _mirror_images(first: np.ndarray, second: np.ndarray, lag: np.ndarray) -> bool:
    if lag[0] < 0:
        shared = np.abs(lag) <= min(-lag[0], lag[-1]) * (1 + 1e-9)
        first, second = first[shared], second[shared][::-1]
    first, second = first.astype(float), second.astype(float)
    return bool(first @ second >= 0.95 * np.linalg.norm(first) * np.linalg.norm(second))


def _check_header_distances(records: list[Record], distance: np.ndarray, report: Report) -> None:
    """The header's distance is never used, but one that fits no unit betrays wrong coordinates."""
    stated = np.array([record.distance for record in records])
    fits = [np.isclose(stated * km, distance, rtol=0.02, atol=0.01) for km in (1, 0.001, 111.19)]
    if odd := [records[index].path.name for index in np.flatnonzero((stated > 0) & ~np.any(fits, axis=0))]:
        report.warn(
            f"The header's distance disagrees with the coordinates, which were used, in {some_of(odd)}."
        )

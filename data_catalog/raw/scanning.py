"""Reading the headers of a user's files, with no rule on their names."""

import contextlib
import json
from dataclasses import replace
from pathlib import Path

from ...analysis.checks import InputError, counted, some_of
from ...analysis.threads import Progress, no_progress, thread_map
from ..paths import Paths, as_list, files_under, note_on_hidden
from . import files, trace_names
from .archive import INDEX_VERSION, Archive, index_checksum
from .metadata import Metadata, describes_channels

EXAMPLE_RECORDS = {
    "kilauea-tremor": sorted((Path(__file__).parents[1] / "examples" / "kilauea_records").glob("kilauea_*"))
}
_FILES_AT_ONCE = 64


def listed(paths: Paths | None) -> list[Path]:
    return [
        one
        for path in as_list(() if paths is None else paths)
        for one in (EXAMPLE_RECORDS.get(path) if isinstance(path, str) else None) or [Path(path).expanduser()]
    ]


def open_archive(
    paths: Paths,
    stations: Paths | None = None,
    *,
    index: Path | None = None,
    progress: Progress = no_progress,
) -> Archive:
    """Read the header of every record. Station files that lie among the records are taken up too."""
    given, named, found = listed(paths), Metadata(), Metadata()
    if not given:
        raise InputError("Give at least one file or folder of records.")
    for path in listed(stations):
        for file in files_under(path):
            if not path.is_dir() or describes_channels(file):
                named.add(file)
        if path.is_dir() and not named.files:
            raise InputError(
                f"{path} holds no StationXML or other metadata. If it is a table, name the file."
            )
    hidden: list[Path] = []
    as_found = _scan_all(given, _remembered(index), hidden, progress)
    naming = trace_names.named(as_found)
    scans = {path: scan for path, scan in naming.scans.items() if path.name != trace_names.LIST_NAME}
    if any(scan.spans and not scan.is_inventory for scan in scans.values()):
        # A SEED volume that serves as dataless often holds a few seconds of every station.
        scans = {path: replace(scan, spans=[]) if scan.is_inventory else scan for path, scan in scans.items()}
    archive = Archive(given, listed(stations), scans, (named, found))
    faults = [f"{_short(path, given)} {scan.fault}" for path, scan in scans.items() if scan.fault]
    others = [
        path for path, scan in scans.items() if not (as_found[path].spans or scan.fault or scan.is_inventory)
    ]
    codes = {span.code.station for scan in scans.values() for span in scan.spans}
    if not codes:
        cause = files.why_no_records(scans, naming.request)
        if hidden:
            cause += f" {note_on_hidden(hidden)}"
        raise InputError(f"No record could be read from {some_of(given)}: {cause}")
    taken = {path.resolve() for path in named.files}
    for path in (path for path, scan in scans.items() if scan.is_inventory and path not in taken):
        try:
            found.add(path)
        except InputError as error:
            archive.warnings.append(str(error))
    found.guess_tables([path for path in others if path not in taken], codes)
    read = [path.name for path in named.files + found.files]
    archive.notes.append(
        f"Read {counted(sum(bool(scan.spans) for scan in scans.values()), 'file')} of records."
    )
    archive.notes += [f"Took station metadata from {some_of(read)}."] * bool(read)
    if others := [path.name for path in others if path not in taken and path not in found.files]:
        archive.notes.append(f"Passed over {counted(len(others), 'other file')}: {some_of(others)}.")
    if hidden:
        archive.notes.append(note_on_hidden(hidden))
    if naming.lists:
        archive.notes.append(
            f"Took the names of traces from {some_of([_short(one, given) for one in naming.lists])}."
        )
    if naming.request:
        archive.warnings.append(naming.request)
    archive.warnings += files.remarks_on(scans)
    if faults:
        archive.warnings.append(
            f"{counted(len(faults), 'file')} could not be read whole: {some_of(faults, 10)}."
        )
    return archive


def _scan_all(
    given: list[Path], known: dict[str, files.Scan], hidden: list[Path], progress: Progress
) -> dict[Path, files.Scan]:
    found = sorted(
        {file.resolve() for path in given for file in files_under(path, hidden) if not _in_work(file, path)}
    )

    def scan(path: Path) -> files.Scan:
        earlier = known.get(str(path))
        return earlier if earlier and earlier.stamp == files.stamp_of(path) else files.scan(path)

    scans: list[files.Scan] = []
    for first in range(0, len(found), _FILES_AT_ONCE):
        progress(first, len(found))
        scans += thread_map(scan, found[first : first + _FILES_AT_ONCE])
    return dict(zip(found, scans, strict=True))


def _in_work(file: Path, given: Path) -> bool:
    """The output may lie among the records."""
    return any(part.endswith((".nc.work", ".zarr.work", ".zarr")) for part in file.relative_to(given).parts)


def _remembered(index: Path | None) -> dict[str, files.Scan]:
    with contextlib.suppress(OSError, ValueError, KeyError, TypeError):  # it only saves time
        stored = json.loads(index.read_bytes()) if index else {}
        if stored["version"] == INDEX_VERSION and stored["checksum"] == index_checksum(stored["files"]):
            scans = {path: files.Scan.from_plain(scan) for path, scan in stored["files"].items()}
            return {path: scan for path, scan in scans.items() if scan.edition == files.EDITION}
    return {}


def _short(path: Path, given: list[Path]) -> Path:
    roots = [root for root in (one.resolve().parent for one in given) if path.is_relative_to(root)]
    return path.relative_to(roots[0]) if roots else path

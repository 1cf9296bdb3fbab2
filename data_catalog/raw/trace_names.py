"""Ids for the traces of files that name no station: from a list beside them, or from the file's own name."""

import functools
import re
from dataclasses import replace
from fnmatch import fnmatchcase
from pathlib import Path
from typing import NamedTuple

from ...analysis.checks import InputError, counted, some_of
from ..paths import read_within
from ..text import decoded
from .files import Scan
from .spans import Code, Span

LIST_NAME = "trace-names.txt"

_MAX_BYTES = 2**20
_ID = re.compile(r"(?:(\w*)\.)?([\w-]+)(?:\.([\w-]*)\.(\w+))?")
_ID_IN_NAME = re.compile(
    r"([A-Z0-9]{0,2})\.([A-Za-z0-9]{1,8})\.([A-Z0-9-]{0,2})\.([A-Z][A-Z][A-Z0-9])(?=[._]|$)"
)


class _Line(NamedTuple):
    """One line of a list of names."""

    files: str
    """A glob."""
    code: Code


class Naming(NamedTuple):
    """The scans with their traces named, and without those that still have no name."""

    scans: dict[Path, Scan]
    lists: list[Path]
    request: str
    """Asks for the names that are missing, if any are."""


def named(scans: dict[Path, Scan]) -> Naming:
    nearest_list = functools.cache(_nearest_list)
    lists: dict[Path, dict[str, list[_Line]]] = {}
    result = dict(scans)
    nameless: dict[Path, list[str]] = {}
    for path, scan in scans.items():
        if not any(span.label for span in scan.spans):
            continue
        listed = nearest_list(path.parent)
        if listed and listed not in lists:
            lists[listed] = _read_list(listed)
        codes = _codes(path, scan.spans, lists[listed] if listed else {})
        spans = [span._replace(code=codes[span.label]) for span in scan.spans if span.label in codes]
        if spans != scan.spans:
            result[path] = replace(scan, spans=spans, spans_as_found=scan.spans)
        if missing := {span.label for span in scan.spans} - codes.keys():
            nameless[path] = sorted(missing, key=lambda label: (len(label), label))
    return Naming(result, list(lists), _request(nameless) if nameless else "")


def _codes(path: Path, spans: list[Span], lines: dict[str, list[_Line]]) -> dict[str, Code]:
    """By label. The list wins over the file's content, and that over its name."""
    stated = {span.label: span.code for span in spans}
    in_name = _ID_IN_NAME.match(path.name) if len(stated) == 1 else None
    codes = {}
    for label, code in stated.items():
        fitting = {line.code for line in lines.get(label.lower(), []) if _fits(path, line.files)}
        if len(fitting) > 1:
            raise InputError(
                f"{LIST_NAME} calls trace {label} of {path} {some_of(sorted(fitting))}. Keep one line."
            )
        if fitting:
            given = fitting.pop()
            codes[label] = given._replace(channel=given.channel or code.channel or "Z")
        elif code.station:
            codes[label] = code
        elif in_name:
            codes[label] = _code(in_name)
    return codes


def _fits(path: Path, glob: str) -> bool:
    """The glob is matched against as many of the path's last parts as it has."""
    return fnmatchcase("/".join(path.parts[-1 - glob.count("/") :]), glob)


def _code(found: re.Match[str]) -> Code:
    network, station, location, channel = found.groups("")
    return Code(network, station, location.strip("-"), channel.upper())


def _nearest_list(folder: Path) -> Path | None:
    return next(
        (above / LIST_NAME for above in (folder, *folder.parents) if (above / LIST_NAME).is_file()), None
    )


def _read_list(path: Path) -> dict[str, list[_Line]]:
    """By label, in lower case."""
    try:
        with path.open("rb") as file:
            content = read_within(file, _MAX_BYTES)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error
    if content is None:
        raise InputError(f"{path} is past the limit of {_MAX_BYTES // 2**20} MiB. Use globs for the files.")
    lines: dict[str, list[_Line]] = {}
    for number, line in enumerate(decoded(content).split("\n"), 1):
        words = re.findall(r"[^\s,;]+", line.partition("#")[0])
        if not words:
            continue
        found = _ID.fullmatch(words[-1])
        if len(words) not in (2, 3) or not found:
            raise InputError(
                f"Line {number} of {path} is not `TRACE ID` or `FILES TRACE ID`. "
                "An id is STA, NET.STA or NET.STA.LOC.CHA."
            )
        files = words[0] if len(words) == 3 else "*"
        lines.setdefault(words[-2].lower(), []).append(_Line(files, _code(found)))
    return lines


def _request(nameless: dict[Path, list[str]]) -> str:
    path, labels = next(iter(nameless.items()))
    return (
        f"Traces in {counted(len(nameless), 'file')} name no station, such as {some_of(labels, 6)} in "
        f"{path.name}. Put a file {LIST_NAME} beside the records, with a line such as "
        f"`{labels[0]} XX.STA1..HHZ` for each trace that you want."
    )

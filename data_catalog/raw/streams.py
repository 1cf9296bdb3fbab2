"""Short records as ObsPy traces, read by the same route as continuous ones."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from ...analysis.checks import InputError, counted, some_of
from . import files, trace_names
from .spans import Code, Span


def read_traces(paths: Sequence[Path], most_samples: int) -> tuple[list[Any], list[str]]:
    """Every trace in the files, and warnings of what was left out. SAC's header is in `stats.sac`."""
    naming = trace_names.named({path: files.scan(path) for path in map(Path.absolute, paths)})
    scans = naming.scans
    spans = [span for scan in scans.values() for span in scan.spans]
    if not spans:
        raise InputError(f"No record was found: {files.why_no_records(scans, naming.request)}")
    if sum((span.end - span.start) * span.rate for span in spans) > most_samples:
        raise InputError(f"The records are past the limit of {most_samples:,} samples. Cut them shorter.")
    traces = []
    faults = []
    for path, scan in scans.items():
        damaged: list[Any] = []
        traces += _traces(path, scan.spans, damaged)
        if scan.fault or damaged:
            faults.append(f"{path} {scan.fault or 'has damaged records; the others were used'}")
    if not traces:
        raise InputError(f"No record was found: {some_of(faults, 3)}.")
    warnings = files.remarks_on(scans)
    if naming.request:
        warnings.append(naming.request)
    if faults:
        warnings.append(f"{counted(len(faults), 'file')} could not be read whole: {some_of(faults, 10)}.")
    return traces, warnings


def _traces(path: Path, spans: list[Span], damaged: list[Any]) -> Iterator[Any]:
    from obspy import Trace, UTCDateTime

    by_code: dict[Code, list[Span]] = defaultdict(list)
    for span in spans:
        by_code[span.code].append(span._replace(path=str(path)))
    for code, own in by_code.items():
        segments, lost = files.read(own, min(span.start for span in own), max(span.end for span in own))
        damaged += lost
        header: dict[str, Any] = code._asdict()
        if own[0].is_sac:
            header["sac"] = files.sac_header_of(path)
        for segment in segments:
            if len(segment.samples) > 1:
                times = {"starttime": UTCDateTime(segment.start), "sampling_rate": segment.rate}
                yield Trace(segment.samples, header | times)

"""What all commands print: results on standard output, progress and warnings on standard error."""

import argparse
import contextlib
import json
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import xarray as xr
from tqdm import tqdm

from ..analysis.threads import Progress
from ..data_catalog import open_dataset, open_event
from ..data_catalog.listing import Entry, own_datasets
from ..data_catalog.station_tables import read_station_table
from ..data_catalog.summary import import_warnings

_LINE_EVERY = 15.0  # s


@contextlib.contextmanager
def progress_bar(label: str) -> Iterator[Progress]:
    """A bar that appears only on a terminal, and only if the work takes a while."""
    with tqdm(desc=label, file=sys.stderr, disable=None, leave=False, delay=0.5) as bar:

        def advance(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        yield advance


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        print(f"warning: {warning}", file=sys.stderr)


def print_json(result: dict[str, Any]) -> None:
    print(json.dumps(result, allow_nan=False))


def open_data(source: str) -> xr.Dataset:
    with progress_bar("Reading") as progress:
        data = open_dataset(source, progress=progress)
    warn(import_warnings(data))
    return data


def open_sources(sources: Sequence[str], stations: str | None = None) -> dict[str, Entry]:
    """Every dataset in the files and folders, by name. `stations` gives the coordinates that they lack."""
    if stations:
        read_station_table(stations)  # so that its fault is told, rather than the coordinates missed
    with progress_bar("Reading") as progress:
        entries = own_datasets(sources, [Path(stations).expanduser()] if stations else [], progress)
    for name, entry in entries.items():
        texts = [entry.problem] if entry.data is None else import_warnings(entry.data)
        warn(f"{name}: {text}" for text in texts)
    return entries


def open_records(given: argparse.Namespace, data: xr.Dataset | None) -> xr.Dataset:
    """The earthquake of the options that `add_event` adds. `data` stands in for a station file."""
    event = open_event(given.event, stations=given.stations or data, epicentre=given.epicentre)
    warn(import_warnings(event))
    return event


def rows_of(table: xr.Dataset) -> list[dict[str, Any]]:
    """A dataset of one dimension as plain values, with None for NaN."""
    frame = table.to_dataframe().reset_index()
    return frame.astype(object).where(frame.notna(), None).to_dict("records")  # type: ignore[return-value]


@contextlib.contextmanager
def logged_progress(label: str) -> Iterator[Progress]:
    """A bar on a terminal, and a line now and then in a batch job's log."""
    said = time.monotonic()

    def line(done: int, total: int) -> None:
        nonlocal said
        if done == total or time.monotonic() - said > _LINE_EVERY:
            said = time.monotonic()
            print(f"{label}: {done / total:.0%}", file=sys.stderr, flush=True)

    with progress_bar(label) if sys.stderr.isatty() else contextlib.nullcontext(line) as progress:
        yield progress

"""Options that several commands share."""

import argparse
from pathlib import Path
from typing import Any

import xarray as xr

from ..analysis import InputError, select
from ..analysis.grid import GLOBE
from ..data_catalog.folders import saved_sets_opened
from ..data_catalog.paths import as_list

_INPUTS = ("data", "paths", "records", "stations", "event", "seismograms")


def add_data(parser: argparse.ArgumentParser, **settings: Any) -> None:
    parser.add_argument(
        "data",
        metavar="DATA",
        help="a catalog name, a saved dataset, or a folder of correlations",
        **settings,
    )


def inputs(given: argparse.Namespace) -> list[Path]:
    """Every file and folder that a command was told to read."""
    named = [getattr(given, name, None) or [] for name in _INPUTS]
    paths = [Path(path).expanduser() for paths in named for path in as_list(paths)]
    for data in as_list(getattr(given, "data", None) or []):
        paths += saved_sets_opened(Path(data).expanduser())
    return paths


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object and nothing else")


def add_band(parser: argparse.ArgumentParser) -> None:
    group = parser.add_mutually_exclusive_group()
    group.add_argument("--band", nargs=2, type=float, metavar=("FMIN", "FMAX"), help="pass band in Hz")
    group.add_argument("--periods", nargs=2, type=float, metavar=("MIN", "MAX"), help="pass band in s")


def band(options: argparse.Namespace) -> tuple[float, float] | None:
    if options.periods is None:
        return options.band
    shortest, longest = options.periods
    if not 0 < shortest < longest:
        raise InputError(f"--periods must rise from above 0 s, not run from {shortest:g} to {longest:g}.")
    return 1 / longest, 1 / shortest


def add_grid(parser: argparse.ArgumentParser) -> None:
    speed = parser.add_mutually_exclusive_group()
    speed.add_argument("--velocity", type=float, metavar="V", help="one velocity in km/s, instead of a sweep")
    speed.add_argument(
        "--velocities", nargs=3, type=float, metavar=("MIN", "MAX", "STEP"), help="the sweep, in km/s"
    )
    area = parser.add_mutually_exclusive_group()
    area.add_argument(
        "--region",
        nargs=4,
        type=float,
        metavar=("W", "E", "S", "N"),
        help="in degrees; W above E crosses 180",
    )
    area.add_argument("--global", dest="region", action="store_const", const=GLOBE, help="the whole Earth")
    parser.add_argument("--spacing", type=float, metavar="DEG", help="of the grid, in degrees")


def add_event(parser: argparse.ArgumentParser, table_for: str = "--event") -> None:
    parser.add_argument(
        "--event", nargs="+", metavar="PATH", help="an earthquake's records: files or folders"
    )
    parser.add_argument("--stations", metavar="FILE", help=f"a station table for {table_for}")
    parser.add_argument(
        "--epicentre", nargs=2, type=float, metavar=("LAT", "LON"), help="if the SAC headers do not give it"
    )


def selected(data: xr.Dataset, given: argparse.Namespace) -> xr.Dataset:
    return select(
        data, min_snr=given.min_snr, distances=given.distances, stations=given.select, band=band(given)
    )


def add_selection(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--min-snr", type=float, metavar="SNR", help="leave out pairs below this signal-to-noise ratio"
    )
    parser.add_argument(
        "--distances", nargs=2, type=float, metavar=("MIN", "MAX"), help="keep pairs of this length, in km"
    )
    parser.add_argument("--select", metavar="GLOBS", help="keep these stations, as in 'TA.* !TA.M07A'")

"""The command `migrate`."""

import argparse
from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray as xr

from ..analysis import geometry
from ..analysis.migration import maps
from ..analysis.migration.migrator import STACKS, Migrator, Setup
from ..analysis.migration.resolution import point_response
from ..analysis.velocities import velocity_range
from ..data_catalog.summary import is_synthetic
from . import console, options
from .answers import Outcome, answer_with


def add_commands(commands: Any) -> None:
    parser = commands.add_parser(
        "migrate",
        help="locate the noise source",
        description="Locate the noise source. Options left out are worked out from the data.",
    )
    options.add_data(parser)
    options.add_band(parser)
    options.add_grid(parser)
    parser.add_argument("--stack", choices=STACKS, default="envelope", help="coherent needs a phase velocity")
    parser.add_argument("--anchor", metavar="STATION", help="use only the pairs with this station")
    options.add_selection(parser)
    parser.add_argument("--track", action="store_true", help="also locate the source in each sub-stack")
    parser.add_argument("--resolution", action="store_true", help="also map a point source at the peak")
    answer_with(parser, _run)


def _run(given: argparse.Namespace) -> Outcome:
    data, band = options.selected(console.open_data(given.data), given), options.band(given)
    setup = Setup.resolve(data, band, given.region, given.spacing, given.stack, given.anchor)
    source_map, extras = _locate(data, setup, given)
    found = source_map.attrs
    if given.track:
        with console.progress_bar("Sub-stacks") as progress:
            extras["track"] = maps.track(data, setup, found["velocity"], progress)
    result = source_map.to_dataset(promote_attrs=True)
    for prefix, table in extras.items():
        result = result.assign({f"{prefix}_{name}": column for name, column in table.items()})
    if given.resolution:
        place = found["peak_latitude"], found["peak_longitude"]
        result["resolution"] = point_response(data, setup, place, found["velocity"])
    answer = _answer(result, extras)
    answer["synthetic"] = is_synthetic(data)
    return result, answer, _lines(answer, setup.grid.decimals)


def _locate(
    data: xr.Dataset, setup: Setup, given: argparse.Namespace
) -> tuple[xr.DataArray, dict[str, xr.Dataset]]:
    if given.velocity is not None:
        return Migrator(data, setup, given.velocity).map(given.velocity), {}
    velocities = maps.trial_velocities(data, setup, given.velocities and velocity_range(*given.velocities))
    with console.progress_bar("Migrating") as progress:
        source_map, sweep = maps.best_map(data, setup, velocities, progress)
    return source_map, {"sweep": sweep}


def _answer(result: xr.Dataset, extras: dict[str, xr.Dataset]) -> dict[str, Any]:
    found = result.attrs
    answer = {
        key: found[f"peak_{key}"]
        for key in ("latitude", "longitude", "amplitude", "azimuth", "length", "width")
    }
    answer |= {key: found[key] for key in ("velocity", "band", "region", "spacing", "stack", "pairs")}
    answer |= {"anchor": found["anchor"] or None, "warnings": found["warnings"].splitlines()}
    for name, table in extras.items():
        if "time" in table.coords:
            table = table.assign_coords(time=np.datetime_as_string(table["time"].values, "s"))
        answer[name] = console.rows_of(table)
    if "resolution" in result:
        answer["resolution"] = {key: result["resolution"].attrs[f"peak_{key}"] for key in ("length", "width")}
    return answer


def _lines(answer: dict[str, Any], decimals: int) -> Iterator[str]:
    def place(row: dict[str, Any]) -> str:
        missing = row["latitude"] is None
        return "no signal" if missing else geometry.format_place(row["latitude"], row["longitude"], decimals)

    how = f"best of {len(answer['sweep'])}" if "sweep" in answer else "as given"
    yield f"source      {place(answer)}{' (synthetic data)' if answer['synthetic'] else ''}"
    yield f"velocity    {answer['velocity']:g} km/s ({how})"
    yield f"amplitude   {answer['amplitude']:.3f}, {answer['stack']} stack of {answer['pairs']:,} pairs"
    yield "band        {:.4g} to {:.4g} Hz".format(*answer["band"])
    yield f"peak size   {geometry.format_size(answer['length'], answer['width'])}"
    if point := answer.get("resolution"):
        yield (
            f"resolution  {geometry.format_size(point['length'], point['width'])} for a point source there"
        )
    for row in answer.get("track", []):
        yield f"{row['time']}  {place(row)}"

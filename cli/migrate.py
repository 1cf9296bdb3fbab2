"""The command `migrate`."""

import argparse
from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray as xr

from ..analysis import geometry
from ..analysis.migration import maps
from ..analysis.migration.migrator import STACKS, Setup
from ..analysis.migration.resolution import point_response
from ..analysis.migration.sources import located
from ..analysis.migration.summary import SourceSummary
from ..analysis.velocities import velocity_range
from ..data_catalog.summary import is_synthetic
from . import console, options
from .answers import Outcome, answer_with


def add_commands(commands: Any) -> None:
    parser = commands.add_parser(
        "migrate",
        help="locate the noise source",
        description="Say whether the noise has a source, only a direction, or neither, and map it. "
        "Options left out are worked out from the data.",
    )
    options.add_data(parser)
    options.add_band(parser)
    options.add_grid(parser)
    parser.add_argument("--stack", choices=STACKS, default="envelope", help="coherent needs a phase velocity")
    parser.add_argument("--anchor", metavar="STATION", help="map only the pairs with this station")
    parser.add_argument(
        "--plain", action="store_true", help="map as the paper does, with the direct waves in"
    )
    options.add_selection(parser)
    parser.add_argument("--track", action="store_true", help="also locate the source in each sub-stack")
    parser.add_argument("--resolution", action="store_true", help="also map a point source at the peak")
    answer_with(parser, _run)


def _run(given: argparse.Namespace) -> Outcome:
    data = options.selected(console.open_data(given.data), given)
    if given.track:
        maps.check_substacks(data)
    grid = given.region, given.spacing
    setup = Setup.resolve(data, options.band(given), *grid, given.stack, given.anchor, plain=given.plain)
    velocities = given.velocities and velocity_range(*given.velocities)
    with console.progress_bar("Migrating") as progress:
        result, summary, search = located(data, setup, given.velocity, velocities, progress)
    found = result.attrs
    answer = summary.answer(of_the_map=given.velocity is not None) | {"synthetic": is_synthetic(data)}
    if given.track:
        with console.progress_bar("Sub-stacks") as progress:
            track = search.track(found["velocity"], progress)
        result = result.assign({f"track_{name}": column for name, column in track.items()})
    if given.resolution:
        place = found["peak_latitude"], found["peak_longitude"]
        result["resolution"] = point_response(data, setup, place, found["velocity"])
        answer["resolution"] = {key: result["resolution"].attrs[f"peak_{key}"] for key in ("length", "width")}
    answer |= {name: _rows(result, name) for name in ("sweep", "track") if f"{name}_amplitude" in result}
    return result, answer, _lines(summary, answer, setup.grid.decimals)


def _rows(result: xr.Dataset, prefix: str) -> list[dict[str, Any]]:
    names = ("amplitude", "latitude", "longitude")
    table = xr.Dataset({name: result[f"{prefix}_{name}"] for name in names})
    if "time" in table.coords:
        table = table.assign_coords(time=np.datetime_as_string(table["time"].values, "s"))
    return console.rows_of(table)


def _lines(summary: SourceSummary, answer: dict[str, Any], decimals: int) -> Iterator[str]:
    yield f"{summary.headline}{' (synthetic data)' if answer['synthetic'] else ''}"
    yield from summary.details
    yield "band        {:.4g} to {:.4g} Hz".format(*answer["band"])
    yield f"map's peak  {summary.peak}"
    if point := answer.get("resolution"):
        size = geometry.format_size(point["length"], point["width"])
        yield f"resolution  {size} for a point source there"
    for row in answer.get("track", []):
        if row["latitude"] is None:
            yield f"{row['time']}  no signal"
        else:
            yield f"{row['time']}  {geometry.format_place(row['latitude'], row['longitude'], decimals)}"

"""The command `coda-q`."""

import argparse
from typing import Any

import xarray as xr

from ..analysis import coda_q, coda_q_cells, select, station_coda_q
from ..analysis.coda import defaults, measuring, selecting, windows
from ..analysis.coda.summary import CodaSummary
from ..data_catalog import save_geojson
from ..data_catalog.geojson import check_geojson_output
from . import console, options
from .answers import Outcome, answer_with


def add_commands(commands: Any) -> None:
    parser = commands.add_parser("coda-q", help="measure and map the decay of the coda")
    options.add_data(parser)
    options.add_band(parser)
    parser.add_argument(
        "--estimate",
        choices=defaults.ESTIMATES,
        default=defaults.ESTIMATES[0],
        help="the averaged decay, which allows for the noise floor (default), or the paper's geometric mean",
    )
    for name, default, what in (
        ("distances", None, "of the pairs, in km; default 50 200, or wider where those are few"),
        ("velocities", windows.VELOCITIES, "of the direct wave, in km/s; default 1.5 5"),
        ("q-range", None, "of a trace's Q; default 10 2000"),
    ):
        parser.add_argument(
            f"--{name}", nargs=2, type=float, default=default, metavar=("MIN", "MAX"), help=what
        )
    parser.add_argument(
        "--window", type=float, metavar="S", help="the coda window's length; 400 at 5 to 10 s"
    )
    parser.add_argument(
        "--delay", type=float, metavar="S", help="its start after the direct wave; 120 at 5 to 10 s"
    )
    parser.add_argument(
        "--alpha", type=float, default=defaults.ALPHA, help="the spreading exponent; default 1"
    )
    parser.add_argument("--strict", action="store_true", help="add the paper's three further thresholds")
    parser.add_argument(
        "--min-coda-snr", type=float, metavar="SNR", help="in energy, at the direct wave; strict: 500"
    )
    parser.add_argument(
        "--stability", type=float, metavar="R", help="factor between two windows' Q; strict: 2"
    )
    parser.add_argument("--min-days", type=float, metavar="N", help="of stacking; strict: 200")
    parser.add_argument("--select", metavar="GLOBS", help="keep these stations, as in 'TA.* !TA.M07A'")
    parser.add_argument("--geojson", metavar="FILE", help="save the map's cells")
    answer_with(parser, _run)


def _run(given: argparse.Namespace) -> Outcome:
    if given.geojson:
        check_geojson_output(given.geojson, options.inputs(given))
    limits = {
        "estimate": given.estimate,
        "alpha": given.alpha,
        "distances": given.distances,
        "strict": given.strict,
        "q_range": given.q_range,
        "min_snr": given.min_coda_snr,
        "stability": given.stability,
        "min_days": given.min_days,
    }
    data = select(console.open_data(given.data), stations=given.select)
    recipe = defaults.resolve_recipe(data, options.band(given), given.window, given.delay)
    selecting.resolve_limits(recipe, **limits)
    longest = given.distances[1] if given.distances else defaults.MAX_DISTANCE
    with console.progress_bar("Measuring") as progress:
        measured = measuring.measure(data, recipe, given.velocities, longest, progress)
    result = coda_q(measured, **limits)
    stations = station_coda_q(result)
    summary = CodaSummary(result)
    if given.output or given.geojson:
        cells = coda_q_cells(result)
        if given.geojson:
            save_geojson(cells, given.geojson)
        result = _combined(result, stations, cells)
    lines = [summary.headline, *summary.details, summary.of_stations(stations)]
    return result, summary.as_json(stations), lines


def _combined(result: xr.Dataset, stations: xr.Dataset, cells: xr.Dataset) -> xr.Dataset:
    parts = {
        "station": stations.reset_coords(drop=True).reindex(station=result["station"].values),
        "cell": cells.reset_coords(),
    }
    return result.assign(
        {
            f"{prefix}_{name}": column.variable
            for prefix, part in parts.items()
            for name, column in part.items()
        }
    )

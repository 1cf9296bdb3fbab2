"""The command `coda-q`."""

import argparse
import math
from collections.abc import Iterator
from typing import Any

import xarray as xr

from ..analysis import checks, coda_q, coda_q_cells, select, station_coda_q
from ..analysis.coda import measuring, selecting, windows
from ..data_catalog import save_geojson
from ..data_catalog.geojson import check_geojson_output
from ..data_catalog.summary import is_synthetic
from . import console, options
from .answers import Outcome, answer_with


def add_commands(commands: Any) -> None:
    parser = commands.add_parser("coda-q", help="measure and map the decay of the coda")
    options.add_data(parser)
    options.add_band(parser)
    for name, default, what in (
        ("distances", selecting.DISTANCES, "of the pairs, in km; default 50 200"),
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
    parser.add_argument("--alpha", type=float, default=1.0, help="the spreading exponent; default 1")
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
    limits = {"min_snr": given.min_coda_snr, "stability": given.stability, "min_days": given.min_days}
    limits |= {
        "alpha": given.alpha,
        "distances": given.distances,
        "strict": given.strict,
        "q_range": given.q_range,
    }
    data = select(console.open_data(given.data), stations=given.select)
    recipe = windows.recipe_for(windows.coda_band(data, options.band(given)), given.window, given.delay)
    selecting.resolve_limits(recipe, **limits)
    with console.progress_bar("Measuring") as progress:
        measured = measuring.measure(data, recipe, given.velocities, given.distances[1], progress)
    result = coda_q(measured, **limits)
    stations = station_coda_q(result)
    answer = _answer(result, stations)
    if given.output or given.geojson:
        cells = coda_q_cells(result)
        if given.geojson:
            save_geojson(cells, given.geojson)
        result = _combined(result, stations, cells)
    return result, answer, _lines(answer)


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


def _answer(result: xr.Dataset, stations: xr.Dataset) -> dict[str, Any]:
    found = result.attrs
    names = {
        "q": "mean_q",
        "q_error": "mean_q_error",
        "averaged_q": "averaged_q",
        "averaged_q_error": "averaged_q_error",
    }
    answer: dict[str, Any] = {
        key: found[name] if math.isfinite(found[name]) else None for key, name in names.items()
    }
    answer |= {"accepted": int(result["accepted"].sum()), "rejected": selecting.rejected(result)}
    answer["stations"] = dict(zip(stations["station"].values, stations["q"].values.tolist(), strict=True))
    answer |= {key: found[key] for key in ("band", "window", "delay", "alpha", "distances")}
    return answer | {"warnings": found["warnings"].splitlines(), "synthetic": is_synthetic(result)}


def _lines(answer: dict[str, Any]) -> Iterator[str]:
    def value(name: str) -> str:
        error = answer[f"{name}_error"]
        return (
            "no decay"
            if answer[name] is None
            else f"{answer[name]:.0f}" + ("" if error is None else f" ± {error:.0f}")
        )

    yield f"coda-Q      {value('q')}, geometric mean{' (synthetic data)' * answer['synthetic']}"
    yield f"averaged    {value('averaged_q')}, from the mean decay less the noise"
    yield (
        f"periods     {1 / answer['band'][1]:.3g} to {1 / answer['band'][0]:.3g} s, "
        f"window {answer['window']:g} s"
    )
    yield (
        "accepted    {}, of pairs {:g} to {:g} km long".format(
            checks.counted(answer["accepted"], "trace"), *answer["distances"]
        )
    )
    yield (
        "rejected    "
        + (", ".join(f"{name} {count:,}" for name, count in answer["rejected"].items() if count) or "none")
    )
    if q := list(answer["stations"].values()):
        yield f"stations    {len(q):,} with a mean, from {min(q):.0f} to {max(q):.0f}"

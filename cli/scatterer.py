"""The commands `scatterer locate`, `response`, `fit` and `confirm`."""

import argparse
import math
from collections.abc import Callable
from typing import Any

import numpy as np
import xarray as xr

from ..analysis import InputError, checks, confirm_scatterer, geometry, scatterer_response
from ..analysis.geometry import Place
from ..analysis.scatterer import bootstrap, fitting, locating
from ..analysis.scatterer.observed import Observed, phase_velocity_words
from ..analysis.scatterer.search import Search
from ..analysis.velocities import velocity_range
from ..data_catalog.entries import EXAMPLES
from ..data_catalog.summary import is_synthetic
from . import console, options
from .answers import Outcome, answer_with

_Labelled = tuple[xr.Dataset | xr.DataArray, dict[str, Any], dict[str, str]]
"""What to save, the JSON, and the lines by their label."""


def add_commands(commands: Any) -> None:
    group = commands.add_parser("scatterer", help="locate, size and confirm a scatterer")
    steps = group.add_subparsers(title="steps", metavar="STEP", required=True)

    parser = _add_step(steps, "locate", "find it from precursors and codas", _locate)
    _add_correlations(parser)
    options.add_grid(parser)
    parser.add_argument(
        "--bootstrap", type=int, metavar="N", help="draws at each of 5 velocities; the paper: 20000"
    )

    parser = _add_step(steps, "response", "how strongly a Gaussian body scatters", _response)
    parser.add_argument("--sigma", type=float, required=True, metavar="KM", help="its standard deviation")
    parser.add_argument("--contrast", type=float, required=True, metavar="V1/V0", help="0.5 is half as fast")
    parser.add_argument(
        "--velocity", type=float, default=3.0, metavar="V0", help="phase velocity; default 3 km/s"
    )
    parser.add_argument("--period", type=float, default=6.0, metavar="S", help="default 6 s")

    parser = _add_step(steps, "fit", "its sigma and contrast, from the amplitudes", _fit)
    _add_correlations(parser)
    _add_place(parser)
    parser.add_argument(
        "--pair", nargs=2, action="append", metavar="ID", help="fit only this pair; repeat for more"
    )
    for name in ("sigmas", "contrasts"):
        parser.add_argument(
            f"--{name}", nargs=3, type=float, metavar=("MIN", "MAX", "COUNT"), help="the grid"
        )
    parser.add_argument(
        "--xi", nargs="+", type=float, default=fitting.XIS, help="corrections of the noise to try"
    )
    parser.add_argument(
        "--phase-velocity",
        type=float,
        metavar="V",
        help="in km/s; by default measured if the direct waves allow, else assumed; the result says which",
    )

    parser = _add_step(steps, "confirm", "look for its wave in an earthquake's records", _confirm)
    _add_correlations(parser, nargs="?")
    _add_place(parser)
    options.add_event(parser)
    parser.add_argument(
        "--period", type=float, default=10.0, metavar="S", help="of the low-pass; default 10 s"
    )
    parser.add_argument("--velocity", type=float, default=3.0, metavar="V", help="expected; default 3 km/s")


def _add_step(steps: Any, name: str, purpose: str, work: Callable[[argparse.Namespace], _Labelled]) -> Any:
    def run(given: argparse.Namespace) -> Outcome:
        result, answer, lines = work(given)
        lines |= {"data": "synthetic"} if answer.get("synthetic") else {}
        return result, answer, [f"{label:<15}{text}" for label, text in lines.items()]

    answer_with(parser := steps.add_parser(name, help=purpose), run)
    return parser


def _add_correlations(parser: argparse.ArgumentParser, **settings: Any) -> None:
    options.add_data(parser, **settings)
    options.add_band(parser)
    options.add_selection(parser)
    parser.add_argument(
        "--group-velocity", type=float, metavar="V", help="of the direct wave, in km/s; measured if left out"
    )


def _add_place(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--place", nargs=2, type=float, metavar=("LAT", "LON"), help="of the scatterer; located if left out"
    )


def _observed(data: xr.Dataset, given: argparse.Namespace) -> Observed:
    with console.progress_bar("Filtering") as progress:
        return Observed(options.selected(data, given), options.band(given), given.group_velocity, progress)


def _located(observed: Observed) -> Place:
    with console.progress_bar("Locating") as progress:
        return locating.scatterer_of(locating.best_location(Search(observed), None, progress))


def _locate(given: argparse.Namespace) -> _Labelled:
    if given.bootstrap is not None:
        bootstrap.check_draws(given.bootstrap)
    velocities = given.velocities and velocity_range(*given.velocities)
    search = Search(_observed(console.open_data(given.data), given), given.region, given.spacing)
    with console.progress_bar("Locating") as progress:
        if given.velocity is None:
            result = locating.best_location(search, velocities, progress)
        else:
            result = locating.location(search, checks.velocity(given.velocity))
    found = result.attrs
    answer = {key: found[f"peak_{key}"] for key in ("latitude", "longitude", "amplitude")}
    answer["scatterer"] = found["verdict"] == "scatterer"
    keys = "velocity verdict statement coda_significance precursor_significance group_velocity"
    keys += " band region spacing pairs"
    answer |= {key: found[key] for key in keys.split()} | _common(result)
    place = geometry.format_place(*locating.peak_of(result), search.grid.decimals)
    lines = {
        "scatterer": place if answer["scatterer"] else f"none found; the map peaks at {place}",
        "velocity": f"{found['velocity']:g} km/s; the direct wave's is {found['group_velocity']:g}",
        "evidence": found["statement"],
    }
    if not answer["scatterer"] and given.json:
        answer["warnings"].insert(0, "No scatterer was found: the place is only the peak of the map.")
    if "trial_velocity" in result.dims:
        sweep = result[[f"sweep_{name}" for name in ("amplitude", "latitude", "longitude")]].to_dataframe()
        answer["sweep"] = (
            sweep.reset_index().rename(columns=lambda name: name.split("_")[1]).to_dict("records")
        )
    if given.bootstrap:
        with console.progress_bar("Bootstrap") as progress:
            around = bootstrap.velocities_around(found["velocity"])
            result["probability"] = drawn = bootstrap.bootstrap(
                search, around, given.bootstrap, progress=progress
            )
        answer["bootstrap"] = {key: drawn.attrs[key] for key in ("draws", "sample", "cells", "radius")}
        answer["bootstrap"]["velocities"] = around.tolist()
        lines["95% region"] = (
            f"{checks.counted(drawn.cells, 'cell')} within {geometry.format_km(drawn.radius)} km"
        )
    return result, answer, lines


def _response(given: argparse.Namespace) -> _Labelled:
    result = scatterer_response(given.sigma, given.contrast, given.velocity, given.period)
    answer = {key: result.attrs[key] for key in ("cross_section", "sigma", "contrast", "velocity", "period")}
    answer |= {"forward": float(result.sel(angle=0)), "backward": float(result.sel(angle=180))}
    lines = {"cross-section": f"{answer['cross_section']:.5g} km"}
    return result, answer, lines | {side: f"{answer[side]:.4g} km/radian" for side in ("forward", "backward")}


def _fit(given: argparse.Namespace) -> _Labelled:
    place = given.place and checks.place(*given.place)
    sigmas, contrasts = (_spaced(name, getattr(given, name)) for name in ("sigmas", "contrasts"))
    observed = _observed(console.open_data(given.data), given)
    start = place or _located(observed)
    with console.progress_bar("Fitting") as progress:
        result = fitting.fit(
            observed,
            start,
            not place,
            given.pair,
            sigmas,
            contrasts,
            given.xi,
            given.phase_velocity,
            progress,
        )
    found = result.attrs
    answer = {key: found[f"best_{key}"] for key in ("sigma", "contrast", "misfit", "xi")}
    keys = "sigma_range contrast_range depth_range latitude longitude phase_velocity group_velocity band"
    keys += " phase_velocity_origin"
    answer |= (
        {key: found[key] for key in keys.split()} | {"arrivals": result.sizes["arrival"]} | _common(result)
    )
    lines = {
        "sigma": "{:g} km (sigma² {:.3g} km²); {:g} to {:g} fit about as well".format(
            answer["sigma"], answer["sigma"] ** 2, *found["sigma_range"]
        ),
        "contrast": "{:g}; {:g} to {:g} fit about as well".format(
            answer["contrast"], *found["contrast_range"]
        ),
        "misfit": f"{answer['misfit']:.0%} over {checks.counted(answer['arrivals'], 'arrival')}, "
        f"at xi {answer['xi']:g}",
        "place": geometry.format_place(found["latitude"], found["longitude"], observed.decimals),
        "phase velocity": phase_velocity_words(found["phase_velocity"], found["phase_velocity_origin"]),
        "depth": "the band is most sensitive at {:g} to {:g} km".format(*found["depth_range"]),
    }
    return result, answer, lines


def _spaced(name: str, given: list[float] | None) -> np.ndarray | None:
    if given is None:
        return None
    first, last, count = checks.numbers(name, given, "MIN MAX COUNT")
    return np.linspace(first, last, checks.whole(f"count of {name}", count, (2, fitting.MAX_MODELS)))


def _confirm(given: argparse.Namespace) -> _Labelled:
    if not given.data and not given.place:
        raise InputError("Give DATA to locate the scatterer in, or its --place LAT LON.")
    given.event = given.event or (given.data if given.data in EXAMPLES else None)
    if not given.event:
        raise InputError("Give an earthquake's records with --event PATH.")
    data = console.open_data(given.data) if given.data else None
    event = console.open_records(given, data)
    latitude, longitude = given.place if given.place or data is None else _located(_observed(data, given))
    result = confirm_scatterer(event, latitude, longitude, period=given.period, velocity=given.velocity)
    answer = {key: result.attrs[key] for key in ("statement", "direct_time", "time_zero")}
    answer |= {"confirmed": bool(result.attrs["confirmed"]), "latitude": latitude, "longitude": longitude}
    lines = {"confirmed": "yes" if answer["confirmed"] else "no", "evidence": answer["statement"]}
    for side, row in result.drop_dims(["station", "time"]).to_dataframe().to_dict("index").items():
        answer[str(side)] = None if math.isnan(row["velocity"]) else row
        seen = f"{row['velocity']:g} km/s, {row['zero_offset_time']:.4g} s at zero offset"
        lines[str(side)] = seen if row["seen"] else "no wave seen"
    return result, answer | _common(result), lines


def _common(result: xr.Dataset) -> dict[str, Any]:
    return {"warnings": result.attrs.get("warnings", "").splitlines(), "synthetic": is_synthetic(result)}

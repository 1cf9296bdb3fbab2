"""The command `dbf`."""

import argparse
from collections.abc import Iterator
from typing import Any

import xarray as xr

from ..analysis import checks, geometry
from ..analysis.beams.arrays import ArrayPair
from ..analysis.beams.arrivals import MAX_ARRIVALS, arrivals
from ..analysis.beams.beamformer import Beam, Beamformer
from ..analysis.beams.body import extraction
from ..analysis.beams.paths import TELESEISMIC
from ..data_catalog.summary import is_synthetic
from . import console, options
from .answers import Outcome, answer_with

_BODY_KEYS = "arrival_lag arrival_slowness snr_beam snr_binned snr_single gain_over_binned gain_over_single"


def add_commands(commands: Any) -> None:
    parser = commands.add_parser(
        "dbf",
        help="double beamforming: find and explain the arrivals between two arrays",
        description="Find the strongest double beams. Options left out are worked out from the data.",
    )
    options.add_data(parser)
    for side in ("source", "receiver"):
        parser.add_argument(
            f"--{side}-array", metavar="GLOB", help="ids or globs, as in 'SY.A*' or 'TA.*'; or cluster:1"
        )
    options.add_band(parser)
    parser.add_argument("--lags", nargs=2, type=float, metavar=("T0", "T1"), help="the window, in s")
    parser.add_argument("--max-slowness", type=float, metavar="S", help="in s/km")
    parser.add_argument(
        "--arrivals", type=int, default=6, metavar="N", help="list at most so many; default 6"
    )
    parser.add_argument("--body-waves", type=float, metavar="V", help="also extract waves faster than V km/s")
    options.add_selection(parser)
    answer_with(parser, _run)


def _run(given: argparse.Namespace) -> Outcome:
    count = checks.whole("count of arrivals", given.arrivals, (1, MAX_ARRIVALS))
    arrays = ArrayPair(
        options.selected(console.open_data(given.data), given), given.source_array, given.receiver_array
    )
    with console.progress_bar("Searching") as progress:
        former = Beamformer(arrays, options.band(given), given.lags, given.max_slowness)
        result = arrivals(former, count, progress)
    answer = _answer(result)
    if given.body_waves is not None:
        body = extraction(arrays, given.body_waves, former.band)
        answer["body_waves"] = {key: body.attrs[key] for key in _BODY_KEYS.split()}
        answer["warnings"] += body.attrs["warnings"].splitlines()
        result = result.assign({f"body_{name}": trace.rename(lag="body_lag") for name, trace in body.items()})
    return result, answer, _lines(answer)


def _answer(result: xr.Dataset) -> dict[str, Any]:
    rows, found = console.rows_of(result), result.attrs
    answer = {key: rows[0][key] for key in (*Beam._fields, "lag", "amplitude", "kind", "reason")}
    answer |= {
        key: found[key] for key in ("distance", "distance_degrees", "band", "lags", "max_slowness", "pairs")
    }
    answer |= {f"{side}_array": found[f"{side}_array"].split() for side in ("source", "receiver")}
    return answer | {
        "arrivals": rows,
        "warnings": found["warnings"].splitlines(),
        "synthetic": is_synthetic(result),
    }


def _lines(answer: dict[str, Any]) -> Iterator[str]:
    scale, unit = (geometry.KM_PER_DEGREE, "s/degree") if answer["distance"] > TELESEISMIC else (1, "s/km")

    def side(slowness: float | None, word: str, azimuth: float | None) -> str:
        direction = "" if azimuth is None else f" {word} {azimuth:.0f}°"
        return "(one station)" if slowness is None else f"{slowness * scale:.3g} {unit}{direction}"

    for role in ("source", "receiver"):
        yield f"{role + ' array':<16}{checks.some_of(answer[f'{role}_array'], 3)}"
    apart = f"{answer['distance']:.4g} km" + f" ({answer['distance_degrees']:.1f}°)" * (scale > 1)
    yield (
        f"{'apart':<16}{apart}, "
        f"{checks.counted(answer['pairs'], 'pair')}{', synthetic' * answer['synthetic']}"
    )
    yield "{:<16}{:.4g} to {:.4g} Hz".format("band", *answer["band"])
    for row in answer["arrivals"]:
        leaves = side(row["source_slowness"], "towards", row["source_azimuth"])
        arrives = side(row["receiver_slowness"], "from", row["receiver_backazimuth"])
        yield (
            f"\n{row['lag']:.4g} s, amplitude {row['amplitude']:.2f}: source array {leaves}, "
            f"receiver array {arrives}"
        )
        yield f"  {row['kind'].capitalize()}. {row['reason']}"
    if body := answer.get("body_waves"):
        gains = "{gain_over_single:.1f} times one pair's and {gain_over_binned:.1f} times a binned stack's"
        yield ("\nBody wave at {arrival_lag:.3g} s, with an SNR of {snr_beam:.0f}: " + gains).format(**body)

"""The command `dbf`."""

import argparse
from typing import Any

from ..analysis import checks
from ..analysis.beams.arrays import ArrayPair
from ..analysis.beams.arrivals import MAX_ARRIVALS, arrivals
from ..analysis.beams.beamformer import Beamformer
from ..analysis.beams.body import extraction
from ..analysis.beams.defaults import ARRIVAL_COUNT
from ..analysis.beams.summary import ArrivalsSummary, BodyWaveSummary
from . import console, options
from .answers import Outcome, answer_with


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
        "--arrivals",
        type=int,
        default=ARRIVAL_COUNT,
        metavar="N",
        help="list at most so many; default %(default)s",
    )
    parser.add_argument(
        "--body-waves",
        type=float,
        nargs="?",
        const=None,
        default=argparse.SUPPRESS,
        metavar="V",
        help="also extract waves faster than V km/s, by default from the arrays' distance",
    )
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
    summary = ArrivalsSummary(result)
    answer = summary.as_json()
    lines = summary.lines()
    if "body_waves" in given:
        body = extraction(arrays, given.body_waves, options.band(given))
        of_body = BodyWaveSummary(body)
        answer["body_waves"] = of_body.as_json()
        answer["warnings"] += [warning for warning in of_body.warnings if warning not in summary.warnings]
        lines += ["", *of_body.lines()]
        result = result.assign({f"body_{name}": trace.rename(lag="body_lag") for name, trace in body.items()})
    return result, answer, lines

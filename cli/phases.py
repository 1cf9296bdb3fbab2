"""The command `phases`."""

import argparse
from collections.abc import Iterator
from typing import Any

from ..analysis import InputError, match_phases, phase_section, source_average
from ..analysis.phases.averaging import NoSourceError
from ..analysis.phases.sections import LAYOUTS
from ..data_catalog import open_event
from ..data_catalog.summary import import_warnings
from . import console
from .answers import Outcome, answer_with


def add_commands(commands: Any) -> None:
    parser = commands.add_parser("phases", help="which two phases make a spurious arrival")
    parser.add_argument("--distance", type=float, required=True, metavar="DEG", help="between the arrays")
    parser.add_argument("--delay", type=float, required=True, metavar="S", help="the arrival's lag")
    parser.add_argument(
        "--slowness",
        nargs=2,
        type=float,
        required=True,
        metavar=("A", "B"),
        help="in s/degree; A at the array that the noise reaches first",
    )
    parser.add_argument(
        "--phases", nargs="+", metavar="NAME", help="TauP names to try; by default 22 common ones"
    )
    parser.add_argument("--model", default="iasp91", help="one of TauP's; default iasp91")
    parser.add_argument(
        "--period", type=float, default=6.2, metavar="S", help="for source averaging; default 6.2"
    )
    parser.add_argument("--section", choices=LAYOUTS, help="also save the best pair's section over distance")
    parser.add_argument(
        "--seismograms", nargs="+", metavar="PATH", help="SAC synthetics to use for the section"
    )
    answer_with(parser, _run)


def _run(given: argparse.Namespace) -> Outcome:
    if not given.output and (given.section or given.seismograms):
        raise InputError("A section is only saved, not printed. Give -o FILE.")
    result = match_phases(given.distance, given.delay, given.slowness, phases=given.phases, model=given.model)
    matches = console.rows_of(result)
    for match in matches:
        try:
            averaged = source_average(
                match["first"], match["second"], given.distance, given.period, model=given.model
            )
        except NoSourceError:
            match["condition"] = "none"
        else:
            match["condition"] = averaged.attrs["condition"]
    if given.section or given.seismograms:
        records = open_event(given.seismograms) if given.seismograms else None
        console.warn([] if records is None else import_warnings(records))
        settings = {"period": given.period, "sources": given.section or "circle", "model": given.model}
        result = result.merge(
            phase_section(matches[0]["first"], matches[0]["second"], seismograms=records, **settings)
        )
    warnings = result.attrs["warnings"].splitlines()
    return result, {"matches": matches, "model": given.model, "warnings": warnings}, _lines(matches)


def _lines(matches: list[dict[str, Any]]) -> Iterator[str]:
    yield (
        f"{'phases':<20}{'distances (°)':<16}{'slownesses':<13}{'delay (s)':<11}{'misfit':<8}sources add up"
    )
    for match in matches:
        yield (
            "{:<20}{:<16}{:<13}{delay:<11.1f}{misfit:<8.2f}{}".format(
                "{first}-{second}".format(**match),
                "{first_distance:.1f}, {second_distance:.1f}".format(**match),
                "{first_slowness:.2f}, {second_slowness:.2f}".format(**match),
                "no" if match["condition"] == "none" else match["condition"],
                **match,
            )
        )

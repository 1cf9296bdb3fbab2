"""The command `check`."""

import argparse
from pathlib import Path
from typing import Any

from ..analysis import InputError, check_stations, correct_stations
from ..analysis.stations.summary import HEADINGS, summarize_stations
from ..data_catalog.outputs import check_output
from ..data_catalog.storage import write_dataset
from . import console, options
from .answers import Outcome, answer_with


def add_commands(commands: Any) -> None:
    parser = commands.add_parser("check", help="find wrong clocks, flipped sensors and dead stations")
    options.add_data(parser)
    options.add_band(parser)
    parser.add_argument(
        "--reference", metavar="GLOBS", help="stations whose clocks are trusted; default the median one"
    )
    parser.add_argument(
        "--corrected", metavar="FILE", help="save the correlations with the faults corrected, as .nc or .zarr"
    )
    parser.add_argument(
        "--leave-out", action="store_true", help="with --corrected: leave the faulty stations out instead"
    )
    answer_with(parser, _check)


def _check(given: argparse.Namespace) -> Outcome:
    target = _corrected_path(given)
    data = console.open_data(given.data)
    with console.progress_bar("Checking") as progress:
        report = check_stations(data, band=options.band(given), reference=given.reference, progress=progress)
    summary = summarize_stations(report)
    lines = [summary.headline, " ".join(summary.details)]
    if summary.json["synthetic"]:
        lines.append("The data are synthetic.")
    if report["clock"].count() or report["drift"].count() or report["faulty"].any():
        lines += ["", *_aligned([list(HEADINGS), *summary.rows])]
    if target:
        write_dataset(correct_stations(data, report, leave_out=given.leave_out), target)
        lines += ["", f"Saved {target}."]
    return report, summary.json, lines


def _corrected_path(given: argparse.Namespace) -> Path | None:
    if not given.corrected:
        if given.leave_out:
            raise InputError("--leave-out changes what --corrected saves. Give --corrected FILE too.")
        return None
    target = check_output(given.corrected, options.inputs(given))
    if given.output:
        report = Path(given.output).expanduser().resolve()
        if report.is_relative_to(target.resolve()) or target.resolve().is_relative_to(report):
            raise InputError(f"-o and --corrected would both write {target}. Give each a name of its own.")
    return target


def _aligned(rows: list[list[str]]) -> list[str]:
    """Without the columns that hold nothing."""
    columns = [column for column in zip(*rows, strict=True) if set(column[1:]) - {"", "-"}]
    padded = [[cell.ljust(max(map(len, column))) for cell in column] for column in columns]
    return ["  ".join(row).rstrip() for row in zip(*padded, strict=True)]

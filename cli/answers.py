"""How a command that computes a result saves it and tells it."""

import argparse
from collections.abc import Callable, Iterable
from typing import Any

import xarray as xr

from ..data_catalog import save_dataset
from ..data_catalog.storage import check_output
from . import console, options

Outcome = tuple[xr.Dataset | xr.DataArray, dict[str, Any], Iterable[str]]
"""What to save, the JSON, and the lines to print without it."""


def answer_with(parser: argparse.ArgumentParser, work: Callable[[argparse.Namespace], Outcome]) -> None:
    def run(given: argparse.Namespace) -> None:
        if given.output:
            check_output(given.output)
        result, answer, lines = work(given)
        if given.output:
            save_dataset(result, given.output)
        console.warn(answer.get("warnings", []))
        if given.json:
            console.print_json(answer)
        else:
            print(*lines, sep="\n")

    parser.add_argument("-o", "--output", metavar="FILE", help="save the result as .nc or .zarr")
    options.add_json(parser)
    parser.set_defaults(run=run)

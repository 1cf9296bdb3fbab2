"""How a command that computes a result saves it and tells it."""

import argparse
from collections.abc import Callable, Iterable
from typing import Any

import xarray as xr

from ..data_catalog.outputs import check_output
from ..data_catalog.storage import write_dataset
from . import console, options

Outcome = tuple[xr.Dataset | xr.DataArray, dict[str, Any], Iterable[str]]
"""What to save, the JSON, and the lines to print without it."""


def answer_with(parser: argparse.ArgumentParser, work: Callable[[argparse.Namespace], Outcome]) -> None:
    def run(given: argparse.Namespace) -> None:
        output = check_output(given.output, options.inputs(given)) if given.output else None
        result, answer, lines = work(given)
        if output:
            write_dataset(result, output)
        console.warn(answer.get("warnings", []))
        if given.json:
            console.print_json(answer)
        else:
            print(*lines, sep="\n")

    parser.add_argument("-o", "--output", metavar="FILE", help="save the result as .nc or .zarr")
    options.add_json(parser)
    parser.set_defaults(run=run)

"""Parsing the command line, and turning bad input into one line."""

import argparse
import sys
from collections.abc import Sequence
from importlib.metadata import version
from typing import Any, NoReturn

from ..analysis import InputError
from . import check, coda_q, correlate, datasets, dbf, download, migrate, phases, scatterer, serve


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation would break as soon as a like-named option is added.
        super().__init__(allow_abbrev=False, **settings)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message}. See `{self.prog} --help`.\n")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status."""
    parser = _Parser(
        prog="noisescope", description="Find out what is inside ambient seismic noise correlations."
    )
    parser.add_argument("--version", action="version", version=f"noisescope {version('noisescope')}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in (serve, datasets, download, correlate, check, migrate, scatterer, dbf, phases, coda_q):
        module.add_commands(commands)
    options = parser.parse_args(arguments)
    try:
        options.run(options)
    except (InputError, OSError) as error:
        print(f"noisescope: {' '.join(str(error).split())}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0

"""The command `download`."""

import argparse
import os
from typing import Any

from ..analysis import InputError
from ..analysis.checks import counted, some_of
from ..data_catalog.raw.download import download_records
from . import console, options
from .console import logged_progress

_PASSWORD = "NOISESCOPE_FDSN_PASSWORD"
_STATUSES = ("downloaded", "present", "empty", "failed")


def add_commands(commands: Any) -> None:
    parser = commands.add_parser("download", help="fill an archive of records from an FDSN data centre")
    parser.add_argument("-o", "--output", required=True, metavar="FOLDER", help="the SDS archive to fill")
    parser.add_argument(
        "--provider", required=True, metavar="NAME", help="a URL, or a name such as EARTHSCOPE, GFZ or RESIF"
    )
    parser.add_argument(
        "--network", required=True, metavar="CODES", help="with commas and wildcards: 'Z3,C?'"
    )
    for name, default in (("station", "*"), ("location", "*"), ("channel", "BHZ")):
        parser.add_argument(f"--{name}", default=default, metavar="CODES", help=f"default {default}")
    parser.add_argument("--start", required=True, metavar="TIME", help="in UTC, as in 2024-01-31")
    parser.add_argument("--end", required=True, metavar="TIME", help="the first moment that is left out")
    parser.add_argument("--region", nargs=4, type=float, metavar=("W", "E", "S", "N"), help="in degrees")
    parser.add_argument(
        "--min-magnitude", type=float, metavar="M", help="also save the provider's earthquakes from this size"
    )
    parser.add_argument("--user", help=f"for restricted records; the password is read from {_PASSWORD}")
    options.add_json(parser)
    parser.set_defaults(run=_run)


def _run(given: argparse.Namespace) -> None:
    if given.user and _PASSWORD not in os.environ:
        raise InputError(f"--user needs a password. Put it in the environment variable {_PASSWORD}.")
    names = "provider", "network", "station", "location", "channel", "start", "end", "region", "min_magnitude"
    with logged_progress("Downloading") as progress:
        table = download_records(
            given.output,
            credentials=(given.user, os.environ[_PASSWORD]) if given.user else None,
            progress=progress,
            **{name: getattr(given, name) for name in names},
        )
    counts = {status: list(table["status"]).count(status) for status in _STATUSES}
    if given.json:
        console.print_json({"name": given.output, "channels": sorted(set(table["channel"]))} | counts)
    else:
        listed = ", ".join(f"{count:,} {status}" for status, count in counts.items())
        print(f"{given.output}: {counted(len(table), 'channel day')}: {listed}")
    if len(failed := table[table["status"] == "failed"]):
        raise InputError(
            f"Could not fetch {some_of(list(failed['channel'] + ' ' + failed['day']))} "
            f"({next(iter(failed['detail']))}). Run again to fetch only those."
        )

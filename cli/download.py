"""The command `download`."""

import argparse
import os
from typing import Any

from ..analysis import InputError
from ..analysis.checks import counted
from ..data_catalog.raw.download import download_records
from . import console, options
from .console import logged_progress

_PASSWORD = "NOISESCOPE_FDSN_PASSWORD"
_STATUSES = ("downloaded", "present", "empty", "restricted", "failed")


def add_commands(commands: Any) -> None:
    parser = commands.add_parser("download", help="fill an archive of records from an FDSN data centre")
    parser.add_argument("-o", "--output", required=True, metavar="FOLDER", help="the SDS archive to fill")
    parser.add_argument(
        "--provider", required=True, metavar="NAME", help="a URL, or a name such as EARTHSCOPE, GFZ or EPOSFR"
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
        "--min-magnitude",
        type=float,
        metavar="M",
        help="add the provider's earthquakes from this size to a list",
    )
    parser.add_argument("--user", help=f"for restricted records; the password is read from {_PASSWORD}")
    parser.add_argument("--eida-token", metavar="FILE", help="in place of --user, at an EIDA node")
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
            eida_token=given.eida_token,
            progress=progress,
            **{name: getattr(given, name) for name in names},
        )
    counts = {status: list(table["status"]).count(status) for status in _STATUSES}
    console.warn(table.attrs["warnings"])
    if given.json:
        channels = sorted(set(table["channel"]))
        said = {name: table.attrs[name] for name in ("warnings", "failures")}
        console.print_json({"name": given.output, "channels": channels} | counts | said)
    else:
        listed = ", ".join(f"{count:,} {status}" for status, count in counts.items())
        print(f"{given.output}: {counted(len(table), 'channel day')}: {listed}")
    if failures := table.attrs["failures"]:
        raise InputError(f"{' '.join(failures)} Run again to fetch only those.")
    if not counts["downloaded"] + counts["present"]:
        raise InputError(
            "All of these records are restricted. Give a --user or --eida-token that opens them."
        )

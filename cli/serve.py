"""The command `serve`."""

import argparse
from typing import Any

from ..analysis import InputError
from . import console, options


def add_commands(commands: Any) -> None:
    parser = commands.add_parser("serve", help="open the dashboard in a browser")
    options.add_data(parser, nargs="*")
    parser.add_argument("--port", type=int, default=5006, help="default 5006; 0 takes any free port")
    parser.add_argument(
        "--address", default="127.0.0.1", help="default 127.0.0.1, which is this machine only"
    )
    parser.add_argument("--no-browser", action="store_true", help="only print the link")
    options.add_event(parser, "--event, and for correlations without coordinates")
    parser.set_defaults(run=_run)


def _run(given: argparse.Namespace) -> None:
    if not 0 <= given.port <= 65535:
        raise InputError(f"--port must be from 0 to 65535, not {given.port}.")
    datasets = console.open_sources(given.data, given.stations)
    if given.event and not datasets:
        raise InputError("--event needs the DATA that it belongs to. Name that first.")
    first = next((entry.data for entry in datasets.values() if entry.data is not None), None)
    event = console.open_records(given, first) if given.event else None
    from ..dashboard.server import serve  # the plotting stack takes seconds to import

    serve(
        datasets,
        event=event,
        port=given.port,
        address=given.address,
        show=not given.no_browser,
        on_ready=lambda link: print(f"noisescope is at {link} (Ctrl+C stops it)", flush=True),
    )

"""The command `serve`."""

import argparse
import gc
import os
from typing import Any

from ..analysis import InputError
from ..data_catalog.raw.records import Records
from . import console, options

# Option, kind, placeholder, help.
_HOSTING = (
    ("port", int, "PORT", "default 5006; 0 takes any free port"),
    ("address", str, "ADDRESS", "default 127.0.0.1, which is this machine only"),
    ("prefix", str, "PATH", "serve under this path, as in /noise"),
    (
        "allow-origin",
        str,
        "HOST",
        "a name by which browsers reach the server, with its port; may be repeated",
    ),
    ("password", str, "TEXT", "asked of every visitor; the variable keeps it out of the list of processes"),
    ("oauth-provider", str, "NAME", "log in by Panel's OAuth instead, set up by its PANEL_OAUTH_ variables"),
    ("processes", int, "N", "default 1"),
    ("cache-size", float, "GB", "of results that visitors share, in each process; default 1"),
)


def add_commands(commands: Any) -> None:
    parser = commands.add_parser("serve", help="open the dashboard in a browser")
    options.add_data(parser, nargs="*")
    parser.add_argument("--no-browser", action="store_true", help="only print the link")
    parser.add_argument(
        "--records", nargs="+", metavar="PATH", help="the first DATA's raw records, for the Processing tab"
    )
    options.add_event(parser, "--event, --records, and correlations without coordinates")
    group = parser.add_argument_group("hosting", "Each is also a variable, as in NOISESCOPE_ALLOW_ORIGIN.")
    for name, kind, placeholder, text in _HOSTING:
        action = "append" if name == "allow-origin" else "store"
        group.add_argument(f"--{name}", type=kind, metavar=placeholder, help=text, action=action)
    parser.set_defaults(run=_run)


def _hosting_settings(given: argparse.Namespace) -> dict[str, Any]:
    """An option wins over its variable. An empty variable counts as unset, but for the password."""
    if (os.environ.get("NOISESCOPE_PASSWORD") if given.password is None else given.password) == "":
        raise InputError("The password is empty. Give one, or leave --password and NOISESCOPE_PASSWORD out.")
    settings: dict[str, Any] = {"cookie_secret": os.environ.get("NOISESCOPE_COOKIE_SECRET", "")}
    for option, kind, *_ in _HOSTING:
        name = option.replace("-", "_")
        variable = f"NOISESCOPE_{name.upper()}"
        if getattr(given, name) is not None:
            settings[name] = getattr(given, name)
        elif text := os.environ.get(variable):
            try:
                settings[name] = [text] if name == "allow_origin" else kind(text)
            except ValueError:
                raise InputError(
                    f"{variable} must be a{' whole' * (kind is int)} number, not {text!r}."
                ) from None
    origins = " ".join(settings.pop("allow_origin", [])).replace(",", " ").split()
    return settings | {"origins": origins}


def _run(given: argparse.Namespace) -> None:
    settings = _hosting_settings(given)
    datasets = console.open_sources(given.data, given.stations)
    for option in ("event", "records"):
        if getattr(given, option) and not datasets:
            raise InputError(f"--{option} needs the DATA that it belongs to. Name that first.")
    first = next((entry.data for entry in datasets.values() if entry.data is not None), None)
    event = console.open_records(given, first) if given.event else None
    records = Records(given.records, given.stations) if given.records else None
    if records:
        with console.progress_bar("Reading the records") as progress:
            records.archive(progress)
    gc.set_threshold(20_000)  # a collection holds up every visitor, and a page is many new objects
    # The plotting stack takes seconds to import.
    from ..dashboard.hosting import Hosting
    from ..dashboard.library import Library
    from ..dashboard.privacy import PathHider
    from ..dashboard.server import serve

    hosting = Hosting(**settings)
    if hosting.is_exposed:
        console.warn([f"Anyone who can reach {hosting.address} may enter and upload. Consider --password."])
    serve(
        Library(
            datasets,
            event=event,
            records=records,
            cache=1e9 * hosting.cache_size,
            hider=PathHider(options.inputs(given)) if hosting.is_shared else None,
        ),
        hosting,
        show=not given.no_browser,
        on_ready=lambda link: print(f"noisescope is at {link} (Ctrl+C stops it)", flush=True),
    )

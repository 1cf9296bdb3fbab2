"""The commands `catalog`, `info` and `import`."""

import argparse
from typing import Any

import xarray as xr

from ..data_catalog import catalog, import_correlations, save_dataset
from ..data_catalog.storage import check_output
from ..data_catalog.summary import import_warnings, summarise, true_answer
from . import console, options


def add_commands(commands: Any) -> None:
    listing = commands.add_parser("catalog", help="list the built-in datasets")
    listing.set_defaults(run=_catalog)

    info = commands.add_parser("info", help="say what a dataset holds")
    options.add_data(info)
    info.set_defaults(run=_info)

    reader = commands.add_parser("import", help="turn SAC correlations into one dataset")
    reader.add_argument(
        "paths", nargs="+", metavar="PATH", help="SAC files, or folders that hold them at any depth"
    )
    reader.add_argument(
        "-o", "--output", required=True, metavar="OUT", help="the dataset to write, .nc or .zarr"
    )
    reader.add_argument(
        "--stations", metavar="FILE", help="coordinates from StationXML, FDSN text or dataless SEED"
    )
    reader.add_argument("--component", metavar="ZZ", help="which to read where the files hold several")
    zero = reader.add_mutually_exclusive_group()
    zero.add_argument("--one-sided", action="store_true", help="with b = 0: zero lag is the first sample")
    zero.add_argument("--centered", action="store_true", help="with b = 0: zero lag is the middle sample")
    reader.add_argument("--flip", action="store_true", help="reverse the sign of the lag")
    reader.set_defaults(run=_import)

    for parser in (listing, info, reader):
        options.add_json(parser)


def _catalog(given: argparse.Namespace) -> None:
    entries = catalog().reset_index().to_dict("records")
    if given.json:
        console.print_json({"datasets": entries})
        return
    for entry in entries:
        kind = "synthetic" if entry["synthetic"] else "recorded"
        print(f"{entry['name']:<16}{kind:<11}{entry['description']}")


def _info(given: argparse.Namespace) -> None:
    _describe(given.data, console.open_data(given.data), given.json)


def _import(given: argparse.Namespace) -> None:
    check_output(given.output)
    settings = {
        name: getattr(given, name) for name in ("stations", "component", "one_sided", "centered", "flip")
    }
    with console.progress_bar("Reading") as progress:
        data = import_correlations(given.paths, progress=progress, **settings)
    console.warn(import_warnings(data))
    save_dataset(data, given.output)
    _describe(given.output, data, given.json)


def _describe(name: str, data: xr.Dataset, as_json: bool) -> None:
    facts = summarise(data)
    if as_json:
        console.print_json({"name": name} | facts)
        return
    rows = {
        "stations": f"{facts['stations']:,}",
        "pairs": f"{facts['pairs']:,}, component {facts['component']}",
        "distances": "{:.4g} to {:.5g} km".format(*facts["distances"]),
        "lags": "{:g} to {:g} s at {:g} Hz".format(*facts["lags"], facts["sampling_rate"]),
        "sub-stacks": facts["substacks"] or "none",
        "true answer": true_answer(data),
        "credit": facts["credit"],
        "history": f"\n{'':15}".join(facts["history"]),
    }
    print(f"{name}{' (synthetic)' if facts['synthetic'] else ''}")
    for label, value in rows.items():
        if value:
            print(f"  {label:<13}{value}")

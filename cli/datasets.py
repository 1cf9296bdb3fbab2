"""The commands `catalog`, `info`, `import` and `export`."""

import argparse
from typing import Any

import xarray as xr

from ..analysis.checks import counted
from ..data_catalog import import_correlations, save_sac
from ..data_catalog.listing import region_in_words, table_of
from ..data_catalog.outputs import check_output
from ..data_catalog.storage import write_dataset
from ..data_catalog.summary import import_warnings, summarise, true_answer
from . import console, options


def add_commands(commands: Any) -> None:
    listing = commands.add_parser("catalog", help="list the built-in datasets, and those in your folders")
    listing.add_argument("paths", nargs="*", metavar="PATH", help="files and folders, as given to serve")
    listing.set_defaults(run=_catalog)

    info = commands.add_parser("info", help="say what a dataset holds")
    options.add_data(info)
    info.set_defaults(run=_info)

    reader = commands.add_parser(
        "import", help="turn SAC, NoisePy, MSNoise, SeisMIC, yam or EGFAnalysis correlations into one dataset"
    )
    reader.add_argument(
        "paths", nargs="+", metavar="PATH", help="files, or folders that hold them at any depth"
    )
    reader.add_argument(
        "-o", "--output", required=True, metavar="OUT", help="the dataset to write, .nc or .zarr"
    )
    reader.add_argument(
        "--stations",
        metavar="FILE",
        help="coordinates from StationXML, dataless SEED, FDSN text, xlsx, CSV or columns of text",
    )
    reader.add_argument("--component", metavar="ZZ", help="which to read where the files hold several")
    reader.add_argument(
        "--variant", metavar="NAME", help="which filter, stack method or copy to read; the report lists them"
    )
    zero = reader.add_mutually_exclusive_group()
    zero.add_argument("--one-sided", action="store_true", help="SAC with b = 0: zero lag is the first sample")
    zero.add_argument(
        "--centered", action="store_true", help="SAC with b = 0 or a wrong b: zero lag is the middle sample"
    )
    reader.add_argument("--flip", action="store_true", help="reverse the sign of the lag")
    reader.add_argument(
        "--no-lag-correction",
        dest="lag_correction",
        action="store_false",
        help="NoisePy: take zero lag to be the middle sample, not one after it",
    )
    reader.add_argument(
        "--credit", default="", metavar="TEXT", help="whom to thank; results and the catalog carry it"
    )
    reader.set_defaults(run=_import)

    writer = commands.add_parser("export", help="write a dataset as SAC files")
    options.add_data(writer)
    writer.add_argument("-o", "--output", required=True, metavar="FOLDER", help="a new or empty folder")
    writer.add_argument("--substacks", action="store_true", help="write the sub-stacks too")
    writer.set_defaults(run=_export)

    for parser in (listing, info, reader, writer):
        options.add_json(parser)


def _catalog(given: argparse.Namespace) -> None:
    entries = table_of(console.open_sources(given.paths)).reset_index().to_dict("records")
    if given.json:
        console.print_json({"datasets": entries})
        return
    for entry in entries:
        kind = "synthetic" if entry["synthetic"] else "recorded" if entry["pairs"] else "cannot be opened"
        fetch = f", a download of {entry['download']:g} MB" if entry["download"] else ""
        print(f"{entry['name']} ({kind}{fetch})\n  {entry['description']}")
        if entry["pairs"]:
            size = f"{counted(entry['stations'], 'station')}, {counted(entry['pairs'], 'pair')}"
            print(f"  {size}; {region_in_words(entry['region'])}; suits {', '.join(entry['views'])}")
        print(f"  {entry['credit']}\n" if entry["credit"] else "")


def _info(given: argparse.Namespace) -> None:
    _describe(given.data, console.open_data(given.data), given.json)


def _import(given: argparse.Namespace) -> None:
    output = check_output(given.output, options.inputs(given))
    names = ("stations", "component", "variant", "one_sided", "centered", "flip", "lag_correction")
    settings = {name: getattr(given, name) for name in names}
    with console.progress_bar("Reading") as progress:
        data = import_correlations(given.paths, progress=progress, **settings).assign_attrs(
            credit=given.credit
        )
    console.warn(import_warnings(data))
    write_dataset(data, output)
    _describe(given.output, data, given.json)


def _export(given: argparse.Namespace) -> None:
    data = console.open_data(given.data)
    with console.progress_bar("Writing") as progress:
        save_sac(data, given.output, substacks=given.substacks, progress=progress)
    if given.json:
        console.print_json({"name": given.output} | summarise(data))
    else:
        print(
            f"Wrote {counted(data.sizes['pair'], 'pair')} to {given.output}. The event fields are the source."
        )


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

"""The command `correlate`."""

import argparse
import json
import sys
from typing import Any

from ..analysis.checks import counted, size_in_words
from ..analysis.correlating import recipes
from ..data_catalog.raw.blocks import DEFAULT_MEMORY
from ..data_catalog.raw.pipeline import Correlation
from ..data_catalog.raw.planning import CHOICES
from ..data_catalog.summary import import_warnings, summarise
from . import console, options
from .console import logged_progress

_SWITCH = {"action": argparse.BooleanOptionalAction, "default": None}


def _number(metavar: str, text: str, **more: Any) -> dict[str, Any]:
    return {"type": float, "metavar": metavar, "help": text} | more


_GROUPS: dict[str, dict[str, dict[str, Any]]] = {
    "what to correlate": {
        "--component": {"metavar": "ZZ", "help": "two of Z, R, T, N and E; ZZ by default"},
        "--select": {"metavar": "GLOBS", "help": "keep these stations, as in 'TA.* !TA.M07A'"},
        "--channels": {"metavar": "GLOBS", "help": "keep these channels, as in 'HH?' or '00.BH?'"},
        "--start": {"metavar": "TIME", "help": "in UTC, as in 2024-01-31 or 2024-01-31T12:00"},
        "--end": {"metavar": "TIME", "help": "the first moment that is left out"},
        "--distances": _number("KM", "keep pairs from this length to that", nargs=2),
        "--pairs": {"metavar": "FILE", "help": "a list of pairs: a source and a receiver on each line"},
        "--source-array": {"metavar": "GLOBS", "help": "keep pairs from these stations"},
        "--receiver-array": {"metavar": "GLOBS", "help": "keep pairs to these stations"},
        "--earthquakes": {"metavar": "FILE", "help": "leave these out: QuakeML, FDSN event text or CSV"},
        "--min-magnitude": _number("M", "of the earthquakes to leave out; default 5"),
    },
    "windows and stacks": {
        "--rate": _number("HZ", "the sampling rate of the correlations"),
        "--window": _number("S", "its length, from 1 to 86400"),
        "--overlap": _number("FRACTION", "of successive windows, up to 0.9; default 0"),
        "--max-lag": _number("S", "the greatest lag that is kept"),
        "--max-gap": _number("FRACTION", "of a window that may be missing; default 0.05"),
        "--stack": {"choices": recipes.STACKS, "help": "linear by default"},
        "--stack-power": _number("NU", "of the phase weight; default 2"),
        "--substack": {"choices": list(recipes.SUBSTACKS), "help": "also keep these stacks"},
    },
    "steps, in their order, each of which overrides the recipe": {
        "--remove-response": _SWITCH | {"help": "on by default, where there are responses"},
        "--normalisation": {"choices": recipes.NORMALISATIONS, "help": "in time"},
        "--running-window": _number("S", "of the running mean; default half the longest period"),
        "--comb-periods": _number("S", "the edges of the comb's bands, rising", nargs="+"),
        "--whiten": _SWITCH | {"help": "flatten the spectrum within the band"},
        "--smoothing": _number("HZ", "of the spectrum that whitening divides by; 0 gives cross-coherence"),
        "--whiten-autocorrelations": _SWITCH
        | {"help": "also a station with itself, which erases echoes; off unless --whiten or --smoothing"},
        "--clip": _number("SIGMA", "clip at so many standard deviations; 0 does not"),
        "--max-kurtosis": _number("K", "drop windows of greater excess kurtosis; 0 drops none"),
        "--kurtosis-step": {
            "choices": recipes.KURTOSIS_STEPS,
            "help": "where to measure it; default whitened",
        },
        "--equal-windows": _SWITCH | {"help": "give each window the same energy; off only in plain"},
    },
    "where it runs": {
        "--scheduler": {"metavar": "ADDRESS", "help": "a Dask scheduler's address, or its scheduler file"},
        "--workers": {"type": int, "metavar": "N", "help": "threads on this machine; default one a core"},
        "--memory": _number("GB", "for each worker's arrays; default %(default)g", default=DEFAULT_MEMORY),
    },
}


def add_commands(commands: Any) -> None:
    parser = commands.add_parser("correlate", help="make correlations from continuous records")
    parser.add_argument(
        "paths", nargs="+", metavar="PATH", help="miniSEED, SAC or other records, or folders of them"
    )
    parser.add_argument("-o", "--output", required=True, metavar="OUT", help="the dataset, .nc or .zarr")
    parser.add_argument(
        "--stations",
        action="append",
        metavar="FILE",
        help="StationXML, dataless SEED, RESP, SAC pole-zeros, SeisComP XML, XML-SEED or a table, unless it "
        "lies among the records; may be repeated",
    )
    parser.add_argument(
        "--recipe",
        choices=list(recipes.RECIPES),
        help="bensen by default; plain for a shot",
    )
    options.add_band(parser)
    parser.add_argument("--dry-run", action="store_true", help="check and print the plan, and write nothing")
    options.add_json(parser)
    for title, arguments in _GROUPS.items():
        group = parser.add_argument_group(title)
        for flag, settings in arguments.items():
            group.add_argument(flag, **settings)
    parser.set_defaults(run=_run)


def _run(given: argparse.Namespace) -> None:
    settings = {name: getattr(given, name) for name in recipes.SETTINGS + CHOICES}
    settings["band"] = options.band(given)
    with logged_progress("Reading headers") as progress:
        job = Correlation(given.paths, given.output, given.stations, settings, given.memory, progress)

    def say(text: str) -> None:
        print(text, file=sys.stderr if given.json else sys.stdout, flush=True)

    say(_plan(job.facts, given.output))
    console.warn(job.facts["warnings"])
    if given.dry_run:
        return console.print_json({"plan": job.facts}) if given.json else None
    with (
        logged_progress("Correlating") as progress,
        job.finish(given.scheduler, given.workers, progress, say) as data,
    ):
        facts, dropped = summarise(data), json.loads(data.attrs["dropped_windows"])
        late = import_warnings(data)[len(job.facts["warnings"]) :]
    console.warn(late)
    say(f"Wrote {given.output}: {counted(facts['pairs'], 'pair')} of {counted(facts['stations'], 'station')}")
    say("\n".join(f"  {line}" for line in facts["history"]))
    if given.json:
        console.print_json({"name": given.output} | facts | {"dropped": dropped, "plan": job.facts})


def _plan(facts: dict[str, Any], output: str) -> str:
    recipe, done = facts["settings"], f"; {facts['days_done']:,} done before" * bool(facts["days_done"])
    rows = {
        "pairs": "{:,} of {:,} stations, {:.3g} to {:.4g} km, {}, in {}".format(
            facts["pairs"],
            facts["stations"],
            *facts["distances"],
            recipe["component"],
            counted(facts["blocks"], "block"),
        ),
        "days": f"{facts['days']:,}, {' to '.join(dict.fromkeys(facts['dates']))}{done}",
        "windows": f"{facts['windows']:,} of {recipe['window']:g} s, with lags to ±{recipe['max_lag']:g} s",
        "recipe": f"{recipe['recipe']}: {facts['steps']}",
        "output size": f"{size_in_words(facts['output_bytes'])}, "
        f"and {size_in_words(facts['work_bytes'])} in {output}.work",
    }
    return "\n".join(["Plan", *(f"  {label:<13}{value}" for label, value in rows.items())])

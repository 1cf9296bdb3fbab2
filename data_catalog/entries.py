"""Datasets by name: the built-in examples, and paths that a user hands over."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import xarray as xr

from ..analysis.checks import InputError
from ..analysis.grid import Region
from ..analysis.threads import Progress, no_progress
from .downloads import Download
from .drafts import clear_abandoned
from .examples import alps, fournaise, graefenberg, italy, japan_finland, kilauea, peru
from .examples.cache import cached_example
from .examples.credit import credit_after
from .folders import open_path
from .paths import PathLike


@dataclass(frozen=True)
class Facts:
    """What the catalog says of a dataset. A built-in one states them, so that listing it costs nothing."""

    stations: int
    pairs: int
    region: Region | None
    credit: str
    views: tuple[str, ...]
    """The keys of the tabs that it suits. A built-in set opens on the first."""


@dataclass(frozen=True)
class Recorded:
    """A built-in dataset that is downloaded."""

    description: str
    facts: Facts
    files: Download
    synthetic = False


@dataclass(frozen=True)
class Example:
    """A built-in dataset that is made on this machine."""

    description: str
    facts: Facts
    make: Callable[[], xr.Dataset]
    event: Callable[[], xr.Dataset] | None = None
    finish: Callable[[xr.Dataset], xr.Dataset] = lambda data: data
    """Adds what would be too large to keep in the cache."""
    synthetic: bool = True


EXAMPLES = {
    "italy-source": Example(
        "36 stations in southern Italy, a main noise source off Gargano and a weaker Tyrrhenian one",
        Facts(
            36, 630, (14.52, 18.18, 38.36, 41.52), credit_after("Brzak et al. (2009)"), ("sources", "models")
        ),
        italy.make,
    ),
    "peru-scatterer": Example(
        "Two lines of 50 stations in southern Peru, a slow body under the volcanic arc, and an earthquake",
        Facts(100, 4950, (-72.55, -70.43, -16.9, -13.11), credit_after("Ma et al. (2013)"), ("scatterer",)),
        peru.make,
        peru.earthquake,
    ),
    "fournaise-arrays": Example(
        "Three 7 × 7 arrays on a volcano: direct and reflected surface waves, P, and noise from the east",
        Facts(147, 7203, (55.69, 55.73, -21.27, -21.22), credit_after("Nakata et al. (2016)"), ("beams",)),
        fournaise.make,
    ),
    "japan-finland": Example(
        "41 and 38 stations 63 degrees apart: P, PcP, and a spurious phase made of P and PKPab",
        Facts(79, 1558, (22.36, 142.65, 33.16, 70.45), credit_after("Li et al. (2020)"), ("beams", "phases")),
        japan_finland.make,
    ),
    "alps-coda-q": Example(
        "Stations 52 km apart over the Alps, with a Po Plain of low coda-Q, and sub-stacks for 100 pairs",
        Facts(246, 5581, (4.5, 17.55, 43.24, 49.05), credit_after("Soergel et al. (2020)"), ("coda",)),
        alps.make,
        finish=alps.with_substacks,
    ),
    "kilauea-tremor": Example(
        "Two minutes of volcanic tremor at Kilauea's summit, correlated from the raw records",
        Facts(14, 91, (-155.3, -155.22, 19.37, 19.43), kilauea.CREDIT, ("processing", "sources")),
        kilauea.make,
        synthetic=False,
    ),
}
DEFAULT_EXAMPLE = "italy-source"

DOWNLOADS = {
    "graefenberg": Recorded(
        "The Graefenberg array in Germany, correlated with two distant stations: repeating direct waves",
        Facts(
            15,
            26,
            (10.37, 19.8, 46.48, 50.22),
            "Schippkus et al. (2023), MIT licence; networks GR, IV and PL",
            ("beams",),
        ),
        graefenberg.FILES,
    )
}


def built_in() -> dict[str, Example | Recorded]:
    return {**EXAMPLES, **DOWNLOADS}


def ready_names() -> list[str]:
    """The built-in sets that open without a network."""
    return [*EXAMPLES, *(name for name, recorded in DOWNLOADS.items() if recorded.files.is_cached())]


def open_dataset(source: PathLike, *, progress: Progress = no_progress) -> xr.Dataset:
    """Open a catalog name, a saved `.nc` or `.zarr` dataset, or anything that `import_correlations` reads.

    A folder that holds one saved dataset, and no other correlations, opens as that dataset.

    A saved dataset is checked, and its traces stay on disk until they are used. A catalog name wins over
    a folder of the same name; write `./name` for the folder. `graefenberg` is downloaded on first use.
    """
    if isinstance(source, str) and source in EXAMPLES:
        return EXAMPLES[source].finish(cached_example(source, EXAMPLES[source].make))
    if isinstance(source, str) and source in DOWNLOADS:
        return DOWNLOADS[source].files.open(progress).assign_attrs(credit=DOWNLOADS[source].facts.credit)
    path = Path(source).expanduser()
    if path.suffix.lower() == ".zarr" and not path.exists():
        clear_abandoned(path.parent)  # which brings back a store whose replacement was killed
    if not str(source) or not path.exists():
        raise InputError(
            f"{source} is not a file, a folder or a catalog name ({', '.join(built_in())}). Check the path."
        )
    return open_path(path, progress)

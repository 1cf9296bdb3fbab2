"""Datasets by name: the built-in examples, and paths that a user hands over."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import xarray as xr

from ..analysis.checks import InputError
from ..analysis.threads import Progress, no_progress
from .examples import alps, fournaise, italy, japan_finland, peru
from .examples.cache import cached_example
from .importing import import_correlations
from .storage import is_stored, open_stored


@dataclass(frozen=True)
class Example:
    description: str
    make: Callable[[], xr.Dataset]
    event: Callable[[], xr.Dataset] | None = None
    finish: Callable[[xr.Dataset], xr.Dataset] = lambda data: data
    """Adds what would be too large to keep in the cache."""
    synthetic: bool = True


EXAMPLES = {
    "italy-source": Example(
        "36 stations in southern Italy, a main noise source off Gargano and a weaker Tyrrhenian one",
        italy.make,
    ),
    "peru-scatterer": Example(
        "Two lines of 50 stations in southern Peru, a slow body under the volcanic arc, and an earthquake",
        peru.make,
        peru.earthquake,
    ),
    "fournaise-arrays": Example(
        "Three 7 × 7 arrays on a volcano: direct and reflected surface waves, P, and noise from the east",
        fournaise.make,
    ),
    "japan-finland": Example(
        "41 and 38 stations 63 degrees apart: P, PcP, and a spurious phase made of P and PKPab",
        japan_finland.make,
    ),
    "alps-coda-q": Example(
        "Stations 52 km apart over the Alps, with a Po Plain of low coda-Q, and sub-stacks for 100 pairs",
        alps.make,
        finish=alps.with_substacks,
    ),
}
DEFAULT_EXAMPLE = "italy-source"


def catalog() -> pd.DataFrame:
    """The names that `open_dataset` knows, each with `synthetic` and a `description`."""
    rows = [(name, example.synthetic, example.description) for name, example in EXAMPLES.items()]
    return pd.DataFrame(rows, columns=["name", "synthetic", "description"]).set_index("name")


def open_dataset(source: str | os.PathLike[str], *, progress: Progress = no_progress) -> xr.Dataset:
    """Open a catalog name, a saved `.nc` or `.zarr` dataset, or anything that `import_correlations` reads.

    A saved dataset is checked, and its traces stay on disk until they are used. A catalog name wins over
    a folder of the same name; write `./name` for the folder.
    """
    if isinstance(source, str) and source in EXAMPLES:
        return EXAMPLES[source].finish(cached_example(source, EXAMPLES[source].make))
    path = Path(source).expanduser()
    if not str(source) or not path.exists():
        raise InputError(
            f"{source} is not a file, a folder or a catalog name ({', '.join(EXAMPLES)}). Check the path."
        )
    return open_stored(path) if is_stored(path) else import_correlations(path, progress=progress)

"""The catalog: the built-in datasets and those in the user's folders, each with its facts."""

import functools
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ..analysis import geometry
from ..analysis.checks import InputError
from ..analysis.threads import Progress, no_progress
from .entries import DOWNLOADS, Facts, built_in, open_dataset, ready_names
from .folders import Found, datasets_in, is_saved
from .paths import PathLike
from .suitability import suited_views
from .summary import is_synthetic


@dataclass(frozen=True, eq=False)
class Entry:
    """One of the user's datasets."""

    origin: str | None
    """What `open_dataset` opens it from, if anything does."""
    data: xr.Dataset | None
    problem: str = ""
    """Why there is no data."""

    @functools.cached_property
    def row(self) -> dict[str, Any]:
        if self.data is None:
            return _row(False, self.problem, Facts(0, 0, None, "", ()))
        first_step = str(self.data.attrs["history"]).partition("\n")[0]
        return _row(is_synthetic(self.data), first_step, facts_of(self.data))


def catalog(*sources: PathLike) -> pd.DataFrame:
    """The datasets in the given files and folders, and then the names that `open_dataset` knows.

    The columns are `synthetic`, `description`, `stations`, `pairs`, `region` (west, east, south, north),
    `credit`, `views` (the tabs that it suits) and `download` (the MB that opening it would fetch). A folder
    that cannot be opened has no stations, and the reason for its description.
    """
    return table_of(own_datasets(sources))


def table_of(own: Mapping[str, Entry]) -> pd.DataFrame:
    rows = {name: entry.row for name, entry in own.items() if name not in built_in()}
    for name, listed in built_in().items():
        download = DOWNLOADS[name].files.megabytes if name not in ready_names() else 0.0
        rows[name] = _row(listed.synthetic, listed.description, listed.facts, download)
    return pd.DataFrame(list(rows.values()), pd.Index(list(rows), name="name"))


def _row(synthetic: bool, description: str, facts: Facts, download: float = 0.0) -> dict[str, Any]:
    return {"synthetic": synthetic, "description": description, **asdict(facts), "download": download}


def facts_of(data: xr.Dataset) -> Facts:
    latitude, longitude = data["latitude"].values, data["longitude"].values
    around = geometry.wrap_longitude(longitude, geometry.centre(latitude, longitude)[1])
    edges = [*geometry.wrap_longitude([around.min(), around.max()]), latitude.min(), latitude.max()]
    west, east, south, north = np.round(edges, 2).tolist()
    sizes = data.sizes["station"], data.sizes["pair"]
    return Facts(*sizes, (west, east, south, north), str(data.attrs["credit"]), suited_views(data))


def region_in_words(region: Sequence[float] | None) -> str:
    if not region:
        return ""
    west, east, south, north = region
    decimals = 1 if max(north - south, (east - west) % 360) > 1 else 2
    return " to ".join(geometry.format_place(*corner, decimals) for corner in ((south, west), (north, east)))


def own_datasets(
    sources: Iterable[PathLike], tables: Sequence[Path] = (), progress: Progress = no_progress
) -> dict[str, Entry]:
    """Each under its path from the given folder's name on, so that links do not tell where that lies."""
    entries: dict[str, Entry] = {}
    for source in sources:
        if isinstance(source, str) and source in built_in():
            entries[source] = Entry(source, open_dataset(source, progress=progress))
            continue
        path = Path(source).expanduser()
        if not str(source) or not path.exists() or is_saved(path):
            found = [Found(path, open_dataset(source))]
        else:
            found = datasets_in(path, tables, progress)
        if all(one.data is None for one in found):
            raise InputError(found[0].problem)
        for one in found:
            name = stem = Path(path.resolve().name, one.path.relative_to(path)).as_posix()
            copy = 1
            while name in entries or name in built_in():
                copy += 1
                name = f"{stem}-{copy}"
            problem = one.problem.replace(f"{one.path}{os.sep}", "")
            entries[name] = Entry(str(one.path) if one.alone else None, one.data, problem)
    return entries

"""Recorded datasets that are fetched only on request, and then kept in the cache."""

import logging
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import xarray as xr

from ..analysis.checks import InputError
from ..analysis.threads import Progress, no_progress
from .drafts import lacks_room
from .examples.cache import cache_folder
from .importing import import_correlations

_TIMEOUT = 30  # s


@dataclass(frozen=True)
class Download:
    folder: str
    """In the cache."""
    address: str
    """Of the folder that holds the files. NOISESCOPE_MIRROR replaces it."""
    checksums: Mapping[str, str]
    """SHA-256 by file name."""
    megabytes: float

    def paths(self) -> list[Path]:
        return [cache_folder() / self.folder / name for name in self.checksums]

    def is_cached(self) -> bool:
        return all(path.is_file() for path in self.paths())

    def open(self, progress: Progress = no_progress) -> xr.Dataset:
        """Fetches the files that are missing or have changed."""
        import pooch

        pooch.get_logger().setLevel(logging.WARNING)
        address = os.environ.get("NOISESCOPE_MIRROR", self.address).rstrip("/")
        fetch: Any = pooch.HTTPDownloader(timeout=_TIMEOUT, chunk_size=65536)
        for done, path in enumerate(self.paths()):
            progress(done, len(self.checksums))
            url, checksum = f"{address}/{path.name}", f"sha256:{self.checksums[path.name]}"
            try:
                pooch.retrieve(url, checksum, path.name, path.parent, downloader=fetch)
            except OSError as error:
                if lacks_room(error):
                    raise InputError(
                        f"There is no room for {path.name} in the cache, {cache_folder()}. "
                        "Free some, or set NOISESCOPE_CACHE to another folder."
                    ) from error
                raise InputError(
                    f"Cannot fetch {url} ({type(error).__name__}). Check the network and try again, "
                    f"or put the files in {path.parent}."
                ) from error
            except ValueError as error:
                raise InputError(
                    f"{url} does not have the expected checksum, and was thrown away. "
                    "Try again, and check any proxy or mirror."
                ) from error
        return import_correlations(self.paths())

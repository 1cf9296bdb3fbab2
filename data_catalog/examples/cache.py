"""Generated examples, kept on disk between runs."""

import contextlib
import hashlib
import inspect
import os
from collections.abc import Callable
from pathlib import Path

import platformdirs
import xarray as xr

from ...analysis.checks import InputError
from ..storage import open_stored, save_dataset


def cached_example(name: str, make: Callable[[], xr.Dataset]) -> xr.Dataset:
    """The file's name follows the generator's source, so a changed generator never meets a stale file."""
    folder = Path(os.environ.get("NOISESCOPE_CACHE") or platformdirs.user_cache_dir("noisescope"))
    digest = hashlib.sha256(Path(inspect.getfile(make)).read_bytes()).hexdigest()[:12]
    path = folder / f"{name}-{digest}.nc"
    # A missing, damaged or unwritable cache costs only the time to generate.
    with contextlib.suppress(InputError, OSError), open_stored(path) as stored:
        return stored.load()
    data = make()
    with contextlib.suppress(InputError, OSError):
        folder.mkdir(parents=True, exist_ok=True)
        save_dataset(data, path)
    return data

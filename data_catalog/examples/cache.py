"""Generated examples, kept on disk between runs."""

import contextlib
import hashlib
import os
from collections.abc import Callable
from pathlib import Path

import platformdirs
import xarray as xr

from ... import analysis
from ...analysis.checks import InputError
from ..storage import open_stored, save_dataset


def cache_folder() -> Path:
    return Path(os.environ.get("NOISESCOPE_CACHE") or platformdirs.user_cache_dir("noisescope"))


def cached_example(name: str, make: Callable[[], xr.Dataset]) -> xr.Dataset:
    """The file's name follows the source code that makes it, so it is never stale."""
    folder = cache_folder()
    packages = Path(__file__).parents[1], Path(analysis.__file__).parent
    sources = sorted(path for package in packages for path in package.rglob("*.py"))
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:12]
    path = folder / f"{name}-{digest}.nc"
    # A missing, damaged or unwritable cache costs only the time to generate.
    with contextlib.suppress(InputError, OSError), open_stored(path) as stored:
        return stored.load()
    data = make()
    with contextlib.suppress(InputError, OSError):
        folder.mkdir(parents=True, exist_ok=True)
        for stale in folder.glob(f"{name}-{'[0-9a-f]' * len(digest)}.nc"):
            stale.unlink()
        save_dataset(data, path)
    return data

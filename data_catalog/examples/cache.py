"""Generated examples, kept on disk between runs."""

import contextlib
import functools
import hashlib
import os
import re
from collections.abc import Callable
from pathlib import Path

import platformdirs
import xarray as xr

from ... import analysis
from ...analysis.checks import InputError
from ..checksums import checksum_of
from ..storage import write_dataset
from ..stored import open_stored


def cache_folder() -> Path:
    return Path(os.environ.get("NOISESCOPE_CACHE") or platformdirs.user_cache_dir("noisescope"))


def cached_example(name: str, make: Callable[[], xr.Dataset]) -> xr.Dataset:
    """A missing, damaged, full or unwritable cache costs only the time to generate.

    The file's name follows the source code that makes it, so it is never stale, and ends in its checksum.
    """
    folder, stem = cache_folder(), f"{name}-{_source_digest()}"
    for path in folder.glob(f"{stem}-*.nc"):
        with contextlib.suppress(InputError, OSError):
            if path.stem == f"{stem}-{checksum_of(path):08x}":
                with open_stored(path) as stored:
                    return stored.load().drop_encoding()
    data = make()
    with contextlib.suppress(InputError, OSError):
        folder.mkdir(parents=True, exist_ok=True)
        for old in folder.iterdir():
            if re.fullmatch(rf"{re.escape(name)}-[0-9a-f]{{12}}(-[0-9a-f]{{8}})?\.nc", old.name):
                old.unlink(missing_ok=True)
        path = folder / f"{stem}.nc"
        write_dataset(data, path)
        path.replace(path.with_stem(f"{stem}-{checksum_of(path):08x}"))
    return data


@functools.cache
def _source_digest() -> str:
    packages = Path(__file__).parents[1], Path(analysis.__file__).parent
    sources = sorted(path for package in packages for path in package.rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:12]

"""Keeping a hosted server's folders out of what its visitors read."""

import os
import re
from collections.abc import Iterable
from pathlib import Path

import xarray as xr

from ..data_catalog.paths import PathLike

_START = r"""(?<![^\s("'\[])"""
# A folder's name may hold spaces, but not after what looks like the end of a file's name.
_FOLDER = r"(?:(?![^/\\\s]*\.\w+\s)[^/\\\s,;:()<>]+(?: [^/\\\s,;:<>]+){0,4}[/\\])"
_ANY_FOLDERS = re.compile(rf"{_START}(?:~|\.\.|[A-Za-z]:|\\)?[/\\]{_FOLDER}+")


class PathHider:
    """Shortens each path in a text: one of those `given` to its own name on, and any other to its last part.

    Others occur, since a saved dataset keeps the warnings of its import.
    """

    def __init__(self, given: Iterable[PathLike] = ()) -> None:
        self._given = [Path(path) for path in given]
        spellings = {spelt for path in self._given for spelt in (path, path.absolute(), path.resolve())}
        above = [
            f"{re.escape(f'{path.parent}{os.sep}')}(?={re.escape(path.name)})"
            for path in sorted(spellings, key=lambda path: -len(path.parts))
        ]
        self._known = re.compile(f"{_START}(?:{'|'.join(above)})")

    def __call__(self, text: str) -> str:
        return _ANY_FOLDERS.sub("", self._known.sub("", text))

    def including(self, more: Iterable[PathLike]) -> "PathHider":
        return PathHider([*self._given, *more])

    def in_attributes(self, data: xr.Dataset) -> xr.Dataset:
        """These reach a visitor in notices, the catalog and exported files."""
        names = data.attrs.keys() & {"history", "import_warnings"}
        return data.assign_attrs({name: self(str(data.attrs[name])) for name in names})


def as_it_is(text: str) -> str:
    """In place of a `PathHider`, for the one who started the server."""
    return text

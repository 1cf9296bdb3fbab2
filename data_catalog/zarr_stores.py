"""Knowing our own Zarr stores again, since replacing one deletes a folder."""

import json
import re
from pathlib import Path
from typing import Any

_MARKERS = (".zgroup", "zarr.json")
# The mark is no attribute, because xarray would carry that into other programs' stores.
_LISTING, _WRITER = ".zmetadata", {"written_by": "noisescope"}
_LITTER = r"\.DS_Store|\._.*|Thumbs\.db|desktop\.ini"
_OF_GROUP = re.compile(rf"\.z(group|attrs|metadata)|{_LITTER}")
_OF_ARRAY = re.compile(rf"\.z(array|attrs)|\d+(\.\d+)*|{_LITTER}")
# Stores from before the mark are known by these attributes: of data and their results, or of a model.
_OUR_ATTRIBUTES = (
    {"synthetic", "credit", "component"},
    {"model", "measured_delay", "measured_slowness"},
    {"cross_section", "sigma", "contrast"},
)


def is_zarr(path: Path) -> bool:
    return any((path / marker).is_file() for marker in _MARKERS)


def mark_as_ours(path: Path) -> None:
    (path / _LISTING).write_text(json.dumps(_json(path / _LISTING) | _WRITER))


def why_not_ours(store: Path) -> str:
    """Empty for a store that noisescope wrote, and that nothing was added to."""
    listing = _json(store / _LISTING)
    described = [_json(file).keys() for file in (store / ".zattrs", *store.glob("*/.zattrs"))]
    is_marked = _WRITER.items() <= listing.items()
    if not (is_marked or any(ours <= names for ours in _OUR_ATTRIBUTES for names in described)):
        return "it is a Zarr folder that noisescope did not write"
    for entry in sorted(store.iterdir()):
        if f"{entry.name}/.zarray" in listing.get("metadata", ()) and entry.is_dir():
            added = [file for file in entry.iterdir() if not _is_file_of(_OF_ARRAY, file)]
        else:
            added = [] if _is_file_of(_OF_GROUP, entry) else [entry]
        if added:
            return f"it holds {added[0].relative_to(store)}, which noisescope did not write"
    return ""


def _is_file_of(names: re.Pattern[str], file: Path) -> bool:
    return bool(names.fullmatch(file.name)) and file.is_file()


def _json(file: Path) -> dict[str, Any]:
    try:
        content = json.loads(file.read_bytes())
    except (OSError, ValueError):
        return {}
    return content if isinstance(content, dict) else {}

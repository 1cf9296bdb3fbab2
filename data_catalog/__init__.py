"""Correlation datasets: the stored format, readers, built-in examples and coastlines.

Only the names in `__all__` are public.
"""

from .arrays import from_arrays, from_stream
from .entries import open_dataset
from .events import open_event
from .exporting import save_sac, to_stream
from .geojson import save_geojson
from .importing import import_correlations
from .listing import catalog
from .outlines import coastlines
from .raw.download import download_records
from .raw.inspecting import inspect_records
from .raw.pipeline import correlate_records
from .storage import save_dataset

__all__ = [
    "catalog",
    "coastlines",
    "correlate_records",
    "download_records",
    "from_arrays",
    "from_stream",
    "import_correlations",
    "inspect_records",
    "open_dataset",
    "open_event",
    "save_dataset",
    "save_geojson",
    "save_sac",
    "to_stream",
]

"""Correlation datasets: the stored format, readers, built-in examples and coastlines.

Only the names in `__all__` are public.
"""

from .entries import catalog, open_dataset
from .events import open_event
from .geojson import save_geojson
from .importing import import_correlations
from .outlines import coastlines
from .storage import save_dataset

__all__ = [
    "catalog",
    "coastlines",
    "import_correlations",
    "open_dataset",
    "open_event",
    "save_dataset",
    "save_geojson",
]

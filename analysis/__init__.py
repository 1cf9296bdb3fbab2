"""Physics and signal processing on correlation datasets: xarray in, xarray out.

Only the names in `__all__` are public.
"""

from .checks import InputError
from .migration.maps import migrate, source_track, velocity_sweep
from .migration.resolution import array_resolution
from .sections import binned_section, predicted_lags
from .selection import select
from .source_models.fit import model_fit
from .source_models.forward import model_correlations
from .source_models.layouts import (
    arc_sources,
    cluster_sources,
    coast_sources,
    grid_sources,
    point_sources,
    random_sources,
)
from .traces import bandpass, envelope, snr, spectrum

__all__ = [
    "InputError",
    "arc_sources",
    "array_resolution",
    "bandpass",
    "binned_section",
    "cluster_sources",
    "coast_sources",
    "envelope",
    "grid_sources",
    "migrate",
    "model_correlations",
    "model_fit",
    "point_sources",
    "predicted_lags",
    "random_sources",
    "select",
    "snr",
    "source_track",
    "spectrum",
    "velocity_sweep",
]

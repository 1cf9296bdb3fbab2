"""Physics and signal processing on correlation datasets: xarray in, xarray out.

Only the names in `__all__` are public.
"""

from .checks import InputError
from .migration.maps import migrate, source_track, velocity_sweep
from .migration.resolution import array_resolution
from .scatterer.bodies import Body
from .scatterer.bootstrap import bootstrap_scatterer
from .scatterer.earthquake import confirm_scatterer
from .scatterer.finite_difference import simulate_wavefield
from .scatterer.fitting import fit_scatterer
from .scatterer.locating import locate_scatterer
from .scatterer.noise import noise_strength
from .scatterer.profiles import precursor_spectrum, scatterer_lags, virtual_source_profile
from .scatterer.series import scatterer_response
from .scatterer.synthetics import scatterer_correlations, source_correlogram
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
    "Body",
    "InputError",
    "arc_sources",
    "array_resolution",
    "bandpass",
    "binned_section",
    "bootstrap_scatterer",
    "cluster_sources",
    "coast_sources",
    "confirm_scatterer",
    "envelope",
    "fit_scatterer",
    "grid_sources",
    "locate_scatterer",
    "migrate",
    "model_correlations",
    "model_fit",
    "noise_strength",
    "point_sources",
    "precursor_spectrum",
    "predicted_lags",
    "random_sources",
    "scatterer_correlations",
    "scatterer_lags",
    "scatterer_response",
    "select",
    "simulate_wavefield",
    "snr",
    "source_correlogram",
    "source_track",
    "spectrum",
    "velocity_sweep",
    "virtual_source_profile",
]

"""Physics and signal processing on correlation datasets: xarray in, xarray out.

Only the names in `__all__` are public.
"""

from .beams.arrays import between_arrays
from .beams.arrivals import find_arrivals
from .beams.body import body_waves
from .beams.choosing import find_arrays
from .beams.plane_waves import plane_wave_test
from .beams.reflections import reflection_points
from .beams.response import array_response
from .beams.slices import double_beam
from .beams.vespagrams import vespagram
from .checks import InputError
from .coda.convergence import coda_q_convergence
from .coda.decays import coda_density
from .coda.mapping import coda_q_cells, coda_q_checkerboard, station_coda_q
from .coda.measuring import measure_coda
from .coda.orientation import orient_pairs
from .coda.selecting import coda_q
from .coda.trends import coda_q_trends
from .migration.resolution import array_resolution
from .migration.sources import locate_sources, migrate, source_track, velocity_sweep
from .phases.averaging import source_average
from .phases.sections import phase_section
from .phases.track import match_phases
from .scatterer.bodies import Body
from .scatterer.bootstrap import bootstrap_scatterer
from .scatterer.earthquake import confirm_scatterer
from .scatterer.finite_difference import simulate_wavefield
from .scatterer.fitting import fit_scatterer
from .scatterer.locating import locate_scatterer
from .scatterer.noise import noise_strength
from .scatterer.profiles import precursor_spectrum, virtual_source_profile
from .scatterer.series import scatterer_response
from .scatterer.synthetics import scatterer_correlations, source_correlogram
from .sections import binned_section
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
from .stations.checking import check_stations
from .stations.correcting import correct_stations
from .traces import bandpass, envelope, snr, spectrum

__all__ = [
    "Body",
    "InputError",
    "arc_sources",
    "array_resolution",
    "array_response",
    "bandpass",
    "between_arrays",
    "binned_section",
    "body_waves",
    "bootstrap_scatterer",
    "check_stations",
    "cluster_sources",
    "coast_sources",
    "coda_density",
    "coda_q",
    "coda_q_cells",
    "coda_q_checkerboard",
    "coda_q_convergence",
    "coda_q_trends",
    "confirm_scatterer",
    "correct_stations",
    "double_beam",
    "envelope",
    "find_arrays",
    "find_arrivals",
    "fit_scatterer",
    "grid_sources",
    "locate_scatterer",
    "locate_sources",
    "match_phases",
    "measure_coda",
    "migrate",
    "model_correlations",
    "model_fit",
    "noise_strength",
    "orient_pairs",
    "phase_section",
    "plane_wave_test",
    "point_sources",
    "precursor_spectrum",
    "random_sources",
    "reflection_points",
    "scatterer_correlations",
    "scatterer_response",
    "select",
    "simulate_wavefield",
    "snr",
    "source_average",
    "source_correlogram",
    "source_track",
    "spectrum",
    "station_coda_q",
    "velocity_sweep",
    "vespagram",
    "virtual_source_profile",
]

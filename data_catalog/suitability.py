"""Which views a dataset suits, judged from its stations and lags alone."""

import numpy as np
import xarray as xr

from ..analysis import geometry
from ..analysis.beams.choosing import MAX_CLUSTERED, joining, largest_clusters
from ..analysis.beams.paths import TELESEISMIC
from ..analysis.coda.defaults import DISTANCES
from ..analysis.coda.windows import USUAL, VELOCITIES
from ..analysis.correlations import is_one_sided, station_indices
from ..analysis.defaults import NOISE_FROM

_PAIRS_FOR_A_SCATTERER = 10
_STATIONS_FOR_A_BEAM = 3
_ARRAYS_APART = 2  # times the wider one's radius


def suited_views(data: xr.Dataset) -> tuple[str, ...]:
    """The keys of the dashboard's tabs."""
    distance = data["distance"].values
    distance, two_sided = distance[distance > 0], not is_one_sided(data)
    coda_paths = distance[(distance >= DISTANCES[0]) & (distance <= DISTANCES[1])]
    coda_ends = coda_paths / VELOCITIES[1] + USUAL.delay + USUAL.window
    apart = _distance_between_arrays(data)
    suits = {
        "data": True,
        "sources": len(distance) >= 3,
        "models": len(distance) >= 1,
        "scatterer": two_sided and not apart and len(distance) >= _PAIRS_FOR_A_SCATTERER,
        "beams": apart > 0,
        "phases": apart >= TELESEISMIC,
        "coda": bool((coda_ends <= NOISE_FROM * float(data["lag"][-1])).any()),
        "processing": "correlation_settings" in data.attrs,
    }
    return tuple(key for key, suited in suits.items() if suited)


def _distance_between_arrays(data: xr.Dataset) -> float:
    """The most km from the largest cluster to another that it is correlated with and stands clear of."""
    if data.sizes["station"] > MAX_CLUSTERED:
        return 0.0
    ends = station_indices(data)
    main, *others = largest_clusters(data)
    places = np.array([data["latitude"].values, data["longitude"].values])
    found = [0.0]
    for other in others:
        if joining(main, other, ends).sum() >= _STATIONS_FOR_A_BEAM:
            centres = [geometry.centre(*places[:, mask]) for mask in (main, other)]
            radius = max(
                geometry.farthest(c, *places[:, m]) for c, m in zip(centres, (main, other), strict=True)
            )
            apart = float(geometry.distance_azimuth(*centres[0], *centres[1])[0])
            found.append(apart if apart > _ARRAYS_APART * radius else 0.0)
    return max(found)

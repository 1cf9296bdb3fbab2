"""Q against azimuth and distance, and its histogram."""

import numpy as np
import xarray as xr

from ..labels import described, labels
from ..rounding import round_step
from .estimates import LABELS, geometric_mean
from .quadtree import in_cell
from .selecting import check_selected, inherited

_SECTOR = 20.0  # degrees


def coda_q_trends(result: xr.Dataset, cell: xr.Dataset | None = None) -> xr.Dataset:
    """From `coda_q`: the `histogram` of accepted Q, and its geometric mean by azimuth and by distance.

    `azimuth_q` is on (range, azimuth), for the chosen distances and for those out to two and four times their
    upper end; `distance_q` takes pairs of any length. Each has a `_count`, `_spread` (in log10) and `_error`.
    With one `cell` of `coda_q_cells`, only the rays through it count.
    """
    check_selected(result)
    return trends(result, np.ones(result.sizes["trace"], bool) if cell is None else in_cell(result, cell))


def trends(result: xr.Dataset, chosen: np.ndarray, sector: float = _SECTOR) -> xr.Dataset:
    trace, (near, far) = np.flatnonzero(result["sound"].values & chosen), result.attrs["distances"]
    q, distance = result["q"].values, result["distance"].values[trace]
    azimuth, width = np.arange(sector / 2, 360, sector), round_step(max(distance.max(initial=0), far) / 30)
    reach = np.searchsorted(far * np.array([1, 2, 4]), distance)
    ranged = (distance >= near) & (reach < 3)
    group = reach * len(azimuth) + (result["azimuth"].values[trace] // sector).astype(int) % len(azimuth)
    by_azimuth = geometric_mean(q, (group[ranged], trace[ranged]), 3 * len(azimuth))
    bins = (distance // width).astype(int)
    by_distance = geometric_mean(q, (bins, trace), bins.max(initial=0) + 1)
    edges = np.geomspace(result.attrs["q_range"][0], result.attrs["q_range"][1], 47)
    variables: dict[str, tuple] = {
        "histogram": ("q", np.histogram(q[result["accepted"].values & chosen], edges)[0], described("traces"))
    }
    for name in by_azimuth:
        attrs, key = described(LABELS[name]), name.removeprefix("q_")
        variables[f"azimuth_{key}"] = (("range", "azimuth"), by_azimuth[name].reshape(3, -1), attrs)
        variables[f"distance_{key}"] = ("distance", by_distance[name], attrs)
    coords = {
        "q": ("q", np.sqrt(edges[1:] * edges[:-1]), described("coda-Q")),
        "range": np.array(
            [f"{a:g} to {b:g} km" for a, b in ((near, far), (far, 2 * far), (2 * far, 4 * far))], object
        ),
        "azimuth": ("azimuth", azimuth, described("azimuth of travel", "degrees")),
        "distance": ("distance", width * (np.arange(len(by_distance["q"])) + 0.5), labels("distance")),
    }
    return xr.Dataset(variables, coords, inherited(result))

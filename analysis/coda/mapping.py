"""Maps of Q: station means, cells, and a checkerboard test of the cells."""

import numpy as np
import xarray as xr

from .. import checks
from ..labels import described
from ..rounding import round_step
from .estimates import as_variables, both_estimates, estimate_of, geometric_mean
from .quadtree import Quadtree
from .selecting import check_accepted, check_selected, inherited

_FEWEST_TRACES = 6


def station_coda_q(result: xr.Dataset) -> xr.Dataset:
    """Find each station's Q from the traces of its pairs.

    Parameters
    ----------
    result
        Of `coda_q`, whose `estimate` applies here too.

    Returns
    -------
    xarray.Dataset
        On `station`: `coda_q` by that estimate, NaN where it cannot be told, with `coda_q_error` and a 95%
        interval from `coda_q_low` to `coda_q_high`. `q_averaged` fits the averaged decay of `averaged_count`
        traces. `q` is the paper's geometric mean of `count` accepted traces, without values over 2 standard
        deviations off, and `spread` is their standard deviation in log10. Both have an `_error`.

        A station is listed if it has more than 5 accepted traces, or if as many averaged ones give `coda_q`.
    """
    check_selected(result)
    traces = np.flatnonzero(result["eligible"].values)
    members = result["ends"].values[:, traces].ravel(), np.tile(traces, 2)
    columns = both_estimates(result, members, result.sizes["station"], outliers=2)
    listed = columns["count"] >= _FEWEST_TRACES
    if estimate_of(result) == "averaged":
        listed |= np.isfinite(columns["coda_q"]) & (columns["averaged_count"] >= _FEWEST_TRACES)
    coords = {name: result[name].variable for name in ("station", "latitude", "longitude")}
    attrs = inherited(result) | {"estimate": estimate_of(result)}
    return xr.Dataset(as_variables("station", columns), coords, attrs).isel(station=listed)


def coda_q_cells(result: xr.Dataset, *, min_size: float | None = None) -> xr.Dataset:
    """Find the Q of the rays through each cell of an adaptive quadtree.

    A cell is `resolved` if 10 accepted rays cross it, with 3 in each of three 45° sectors. It splits if three
    of its four parts are resolved too. The geometric mean leaves out values over 3 standard deviations off.

    Parameters
    ----------
    result
        Of `coda_q`, whose `estimate` applies here too.
    min_size
        Of a cell, in km; by default a wavelength.

    Returns
    -------
    xarray.Dataset
        The variables of `station_coda_q` on `cell`, with each cell's centre, `corner_latitude` and
        `corner_longitude` in degrees, and `bounds` in km east and north of the attribute `centre`.
    """
    tree = Quadtree.of(result, min_size)
    cells = tree.dataset(both_estimates(result, tree.members, len(tree.bounds), outliers=3), result)
    return cells.assign_attrs(estimate=estimate_of(result))


def coda_q_checkerboard(
    result: xr.Dataset,
    size: float | None = None,
    *,
    contrast: float = 2.0,
    noise: float | None = None,
    seed: int = 0,
) -> xr.Dataset:
    """Map a synthetic checkerboard of squares `size` km wide, on the accepted paths of `coda_q`.

    The squares' Q differs by `contrast` about the data's mean. Each trace takes the mean of 1/Q along its
    path, and a random error of `noise` in log10 Q, by default the data's own spread within cells. Returns
    cells with the `q` that comes back and the `planted` one, and the attribute `correlation` between their
    logarithms. A real coda samples more than its path, so real maps are smoother than this.
    """
    check_accepted(result)
    tree, mean = Quadtree.of(result), result.attrs["mean_q"]
    accepted = result["accepted"].values
    members = tuple(values[accepted[tree.members[1]]] for values in tree.members)
    size = default_square(result) if size is None else checks.positive("size of the squares", size, "km")
    if noise is None:
        spread = geometric_mean(result["q"].values, (members[0], members[1]), len(tree.bounds))["spread"]
        noise = float(np.nanmedian(spread)) if np.isfinite(spread).any() else 0.0
    checks.within("noise", noise, (0, 10))
    checks.within("contrast", contrast, (1.01, 100))

    def planted(east: np.ndarray, north: np.ndarray) -> np.ndarray:
        return mean * contrast ** ((np.floor(east / size) + np.floor(north / size)) % 2 - 0.5)

    along, q = (np.arange(24) + 0.5) / 24, np.full(len(accepted), np.nan)
    start, end = (tree.stations[:, end[accepted], None] for end in result["ends"].values)
    error = noise * np.random.default_rng(seed).standard_normal(accepted.sum())
    q[accepted] = 10**error / np.mean(1 / planted(*(start + (end - start) * along)), axis=1)
    cells = tree.dataset(geometric_mean(q, (members[0], members[1]), len(tree.bounds), 3), result)
    west, east, south, north = cells["bounds"].values.T[..., None, None]
    truth = np.exp(
        np.log(planted(west + (east - west) * along, south + (north - south) * along[:, None])).mean(
            axis=(1, 2)
        )
    )
    cells["planted"] = ("cell", truth, described("the checkerboard's mean Q in the cell"))
    logs = np.log([truth, cells["q"].values])
    correlation = (
        float(np.corrcoef(logs)[0, 1]) if len(truth) > 2 and logs.std(axis=1).min() > 1e-6 else np.nan
    )
    return cells.assign_attrs(
        synthetic=1, size=size, contrast=contrast, noise=noise, seed=seed, correlation=correlation
    )


def default_square(result: xr.Dataset) -> float:
    check_accepted(result)
    return round_step(1.6 * float(np.median(result["distance"].values[result["accepted"].values])) + 1e-6)

"""Two small arrays and waves between them, from geodesics and a closed-form wavelet alone."""

from itertools import product

import numpy as np
from builders import km, offset, wavelet

from noisescope.analysis.correlations import build

SLOWNESS, FREQUENCY = 0.33, 0.2
BAND = (0.1, 0.35)


def array(name, centre, scale=1.0, count=9, line=None):
    if line is not None:
        return {f"{name}.{n}": offset(centre, line, 4 * scale * (n - (count - 1) / 2)) for n in range(count)}
    places = [offset(centre, 137.5 * n, 5 * scale * (n + 0.5) ** 0.5) for n in range(count)]
    return {f"{name}.{n}": place for n, place in enumerate(places)} if count > 1 else {f"{name}.0": centre}


def two_arrays(paths, *, centre=(40.0, 15.0), scale=1.0, counts=(9, 11), line=None, noise=0.05):
    """B is 400 km from A towards 70°. A path is an amplitude and a function from two places to km."""
    first = array("A", centre, scale, counts[0], line)
    second = array("B", offset(centre, 70, 400 * scale), scale, counts[1])
    lag, random = np.arange(-600, 601) * scale / 2, np.random.default_rng(0)
    traces = [
        sum(
            (size * wavelet(lag - SLOWNESS * path(a, b), FREQUENCY / scale) for size, path in paths),
            noise * random.standard_normal(len(lag)),
        )
        for a, b in product(first.values(), second.values())
    ]
    return build(traces, lag, list(product(first, second)), first | second, synthetic=1)


def direct(a, b):
    return km(a, b)


def by_way_of(point):
    return lambda a, b: km(a, point) + km(point, b)


def from_source(point):
    return lambda a, b: km(point, b) - km(point, a)


def reverse(path):
    return lambda a, b: -path(a, b)

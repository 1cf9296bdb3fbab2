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


def two_arrays(
    paths, *, centre=(40.0, 15.0), scale=1.0, counts=(9, 11), line=None, noise=0.05, late=None, gains=None
):
    """B is 400 km from A towards 70°. A path is an amplitude and a function from two places to km.

    `late` and `gains` give some stations a delay in s, and a factor.
    """
    first = array("A", centre, scale, counts[0], line)
    second = array("B", offset(centre, 70, 400 * scale), scale, counts[1])
    lag, random = np.arange(-600, 601) * scale / 2, np.random.default_rng(0)
    places, pairs = first | second, list(product(first, second))
    late = dict.fromkeys(places, 0) | (late or {})
    gains = dict.fromkeys(places, 1) | (gains or {})

    def trace(a, b):
        time = lag - late[b] + late[a]
        waves = [
            size * wavelet(time - SLOWNESS * path(places[a], places[b]), FREQUENCY / scale)
            for size, path in paths
        ]
        return gains[a] * gains[b] * sum(waves) + noise * random.standard_normal(len(lag))

    return build([trace(*pair) for pair in pairs], lag, pairs, places, synthetic=1)


def direct(a, b):
    return km(a, b)


def by_way_of(point):
    return lambda a, b: km(a, point) + km(point, b)


def from_source(point):
    return lambda a, b: km(point, b) - km(point, a)


def reverse(path):
    return lambda a, b: -path(a, b)

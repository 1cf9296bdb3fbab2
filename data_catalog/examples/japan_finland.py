"""A synthetic look-alike of the setting of Li et al. (2020). The stations are invented.

As in the paper, the pairs run from Finland to Japan, so the spurious phase is stored at negative lag.
"""

import json
from itertools import product

import numpy as np
import xarray as xr
from scipy import fft

from ...analysis import correlations, geometry
from ...analysis.phases.tables import table
from .credit import credit_after
from .noise import coloured_noise

_SEED = 2020
_SOURCE_DISTANCE = 89.0  # degrees behind Japan
_PERIOD, _MAX_LAG = 6.2, 750
_SPINE = ((33.2, 131.0), (34.9, 134.0), (35.9, 137.6), (37.6, 140.0), (40.2, 140.8), (43.5, 142.6))


def make() -> xr.Dataset:
    random, lag = np.random.default_rng(_SEED), np.arange(-_MAX_LAG, _MAX_LAG + 1)
    along = np.linspace(0, len(_SPINE) - 1, 41)
    japan = np.array([np.interp(along, range(len(_SPINE)), values) for values in zip(*_SPINE, strict=True)])
    japan = (japan + random.uniform(-0.55, 0.55, japan.shape)).round(3)
    spiral = np.arange(38)
    north, east = (
        330 * np.sqrt((spiral + 0.5) / 38) * np.array([np.cos(2.4 * spiral), 0.55 * np.sin(2.4 * spiral)])
    )
    latitude, longitude = geometry.along_arc(geometry.centre(*japan), (67.5, 26.0), 63)
    lapland = float(latitude), float(longitude)
    finland = np.round(geometry.from_east_north(lapland, east, north), 3)
    latitude, longitude = geometry.along_arc(
        geometry.centre(*japan), geometry.centre(*finland), -_SOURCE_DISTANCE
    )
    source = float(latitude), float(longitude)
    apart = geometry.arc_degrees(finland[0][:, None], finland[1][:, None], japan[0], japan[1]).ravel()
    to_japan, to_finland = (geometry.arc_degrees(*source, array[0], array[1]) for array in (japan, finland))
    spurious = (table("PKPab").time_at(to_finland)[:, None] - table("P").time_at(to_japan)).ravel()
    p_wave, core = (table(name).time_at(apart) for name in ("P", "PcP"))
    traces = np.zeros((len(apart), len(lag)))
    for size, arrival in ((1.0, -spurious), (0.5, -p_wave), (0.3, p_wave), (0.25, -core)):
        cycles = (lag - arrival[:, None]) / _PERIOD
        traces += size * np.exp(-(cycles**2)) * np.cos(2 * np.pi * cycles)
    colour = np.exp(-(((fft.rfftfreq(len(lag)) * _PERIOD - 1) * 2.2) ** 2)) + 0.02
    names = [f"XF.F{n + 1:02}" for n in range(38)], [f"XJ.J{n + 1:02}" for n in range(41)]
    return correlations.build(
        traces + 0.3 * coloured_noise(random, traces.shape, colour),
        lag,
        list(product(*names)),
        dict(zip(names[0] + names[1], np.hstack([finland, japan]).T.tolist(), strict=True)),
        synthetic=1,
        credit=credit_after("Li et al. (2020)"),
        history=f"Generated from seed {_SEED}, with delays from TauP in iasp91.",
        true_answer=(
            f"P–PKPab from {geometry.format_place(*source, 0)}, {_SOURCE_DISTANCE:.0f}° behind Japan; "
            "also P both ways, and PcP"
        ),
        true_places=json.dumps([source]),
    )

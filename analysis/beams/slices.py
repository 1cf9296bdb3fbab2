"""Two-dimensional cuts through the five-dimensional beam."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import xarray as xr

from .. import checks
from ..checks import InputError
from ..geometry import heading
from ..labels import described, labels
from .arrays import ArrayPair
from .beamformer import RECEIVER, SOURCE, Beam, Beamformer
from .choosing import Choice
from .defaults import SLOWNESSES

SLICES = ("azimuths", "slownesses", "source", "receiver")
MAX_VALUES = 50_000_000

_LABELS = {
    "source_azimuth": ("azimuth of leaving the source array", "degrees"),
    "receiver_backazimuth": ("back azimuth at the receiver array", "degrees"),
    "source_slowness": ("slowness at the source array", "s/km"),
    "receiver_slowness": ("slowness at the receiver array", "s/km"),
    "east": ("eastward slowness", "s/km"),
    "north": ("northward slowness", "s/km"),
}


class Cut(NamedTuple):
    """The axes of a slice, and the slowness vectors at each array whose every pairing makes it."""

    axes: dict[str, np.ndarray]
    source: np.ndarray
    receiver: np.ndarray

    @property
    def coords(self) -> dict[str, tuple]:
        return {name: (name, values, beam_labels(name)) for name, values in self.axes.items()}


def beam_labels(name: str) -> dict[str, str]:
    return described(*_LABELS[name])


def double_beam(
    data: xr.Dataset,
    source_array: Choice = None,
    receiver_array: Choice = None,
    beam: Sequence[float] | None = None,
    *,
    over: str | None = None,
    lag: float | None = None,
    lags: Sequence[float] | None = None,
    band: Sequence[float] | None = None,
    max_slowness: float | None = None,
    count: int | None = None,
    normalize: bool = True,
) -> xr.Dataset:
    """B(t) = mean over pairs of C_ij(t - p_s·x_i + p_r·x_j), for one beam or a slice through it.

    x is a station's offset from its array's centre, and p a slowness vector. Missing pairs have no weight.
    The arrays, `lags`, `band`, `max_slowness` and `normalize` are those of `find_arrivals`.

    Parameters
    ----------
    beam
        Source slowness (s/km), source azimuth, receiver slowness and receiver back azimuth (degrees): where
        the wave goes as it leaves one array, and where it comes from at the other. NaN means no slowness.
    over
        What to vary while the rest of `beam` stays: `"azimuths"`; east and north slowness at the `"source"`
        or the `"receiver"`; or both `"slownesses"` along the direct path, negative the other way, which needs
        no `beam`. If left out, the result is the one beam.
    lag
        One lag in s, instead of the window.
    count
        Nodes along each axis of a slice. By default enough for the arrays' resolution.

    Returns
    -------
    `waveform` and `envelope`, on the slice's two axes and `lag`.
    """
    if over is not None:
        checks.one_of("slice", over, SLICES)
    if beam is None and over != "slownesses":
        raise InputError("Give the beam: source slowness and azimuth, receiver slowness and back azimuth.")
    steered = checked_beam((0, 0, 0, 0) if beam is None else beam)
    arrays = ArrayPair(data, source_array, receiver_array)
    former = covering(arrays, steered, band, lags, lag, max_slowness, normalize)
    count = None if count is None else checks.whole("count of nodes", count, (2, 1000))
    cut = cut_through(former, steered, over, count)
    lag_axis = former.lags() if lag is None else np.array([lag], float)
    if len(cut.source) * len(cut.receiver) * len(lag_axis) > MAX_VALUES:
        raise InputError(f"The slice would pass the limit of {MAX_VALUES:,} values. Use fewer lags or nodes.")
    result = as_dataset(former, cut, steered, analytic_slice(former, cut, lag_axis), lag_axis)
    return result if lag is None else result.isel(lag=0)


def checked_beam(beam: Sequence[float]) -> Beam:
    try:
        known = np.where(np.isnan(values := np.asarray(beam, float)), 0, values)
    except (TypeError, ValueError):
        values = known = np.empty(0)
    checks.numbers("beam", known if known.size else beam, "slowness azimuth slowness backazimuth")
    for slowness in known[::2]:
        checks.within("slowness", slowness, SLOWNESSES, "s/km")
    return Beam(*map(float, values))


def covering(
    arrays: ArrayPair,
    beam: Beam,
    band: Sequence[float] | None,
    lags: Sequence[float] | None,
    lag: float | None,
    max_slowness: float | None,
    normalize: bool,
) -> Beamformer:
    """A beamformer whose limits take in this beam and lag."""
    if lag is not None and lags is None:
        lags = checks.within("lag", lag, arrays.lag_limits, "s") - 1e-6, lag + 1e-6
    former = Beamformer(arrays, band, lags, max_slowness, normalize)
    if lag is not None:
        checks.within("lag", lag, former.window, "s")
    needed = float(np.nan_to_num(beam[::2]).max())
    return (
        former if needed <= 1.2 * former.max_slowness else Beamformer(arrays, band, lags, needed, normalize)
    )


def cut_through(former: Beamformer, beam: Beam, over: str | None, count: int | None = None) -> Cut:
    arrays, vectors = former.arrays, beam.vectors
    if over is None:
        return Cut({}, vectors[:1], vectors[1:])
    sizes, spread = np.nan_to_num(beam[::2]), max(array.axes[0][0] for array in arrays.arrays)
    radians = 2 * np.pi * former.top * spread  # of phase over the arrays, for each s/km
    if over == "azimuths":
        azimuth = np.linspace(
            0, 360, count or 72 * int(np.clip(math.ceil(sizes.max() * radians / 6), 1, 3)), False
        )
        axes = {"source_azimuth": azimuth, "receiver_backazimuth": azimuth}
        return Cut(axes, sizes[0] * heading(azimuth), -sizes[1] * heading(azimuth))
    nodes = count or 2 * int(np.clip(1.5 * former.max_slowness * radians, 30, 60)) + 1
    axis = np.linspace(-former.max_slowness, former.max_slowness, nodes)
    if over == "slownesses":
        along = (axis[:, None] * heading(azimuth) for azimuth in (arrays.leaving, arrays.arriving))
        return Cut({"source_slowness": axis, "receiver_slowness": axis}, next(along), next(along))
    grid, axes = np.stack(np.meshgrid(axis, axis), axis=-1).reshape(-1, 2), {"north": axis, "east": axis}
    return Cut(axes, grid, vectors[1:]) if over == "source" else Cut(axes, vectors[:1], grid)


def analytic_slice(former: Beamformer, cut: Cut, lag: np.ndarray) -> np.ndarray:
    """On the cut's axes and lag."""
    if len(lag) == 1 and cut.axes:
        return at_one_lag(former, cut, float(lag[0]))[..., None]
    size = len(former.frequency) * max(
        len(former.count), len(former.count.T), min(len(cut.source), len(cut.receiver))
    )
    by_source, step = len(cut.source) >= len(cut.receiver), max(1, 8_000_000 // size)
    parts = []
    for start in range(0, len(cut.source if by_source else cut.receiver), step):
        some = slice(start, start + step)
        vectors = (cut.source[some], cut.receiver) if by_source else (cut.source, cut.receiver[some])
        parts.append(former.at_lags(former.beam_spectra(*vectors), lag))
    whole = parts[0] if len(parts) == 1 else np.concatenate(parts, axis=0 if by_source else 1)
    return whole.reshape(*map(len, cut.axes.values()), len(lag))


def at_one_lag(former: Beamformer, cut: Cut, lag: float) -> np.ndarray:
    """With the lag fixed, the sums over frequency and over one array's stations are a single product."""
    spectra = former.spectra * former.advance(np.array(lag))[:, None, None]
    if "east" not in cut.axes or len(cut.receiver) == 1:
        side, fixed = SOURCE, cut.receiver
    else:
        side, fixed, spectra = RECEIVER, cut.source, spectra.transpose(0, 2, 1)
    beamed = spectra @ former.by_station(1 - side, fixed).reshape(len(spectra), -1, len(fixed))
    if "east" not in cut.axes:
        return former.by_station(side, cut.source).T @ beamed.reshape(-1, len(fixed))
    # A plane wave's phase is an east part times a north part, so the grid needs only its two axes.
    north, east = (
        former.by_station(side, cut.axes["east"][:, None] * heading(azimuth)) for azimuth in (0, 90)
    )
    north *= beamed.reshape(-1, 1)
    return north.T @ east


def as_dataset(former: Beamformer, cut: Cut, beam: Beam, analytic: np.ndarray, lag: np.ndarray) -> xr.Dataset:
    dims = (*cut.axes, "lag")
    variables = {
        "waveform": (dims, np.real(analytic), described("double beam")),
        "envelope": (dims, np.abs(analytic), described("envelope of the double beam")),
    }
    return xr.Dataset(
        variables, cut.coords | {"lag": ("lag", lag, labels("lag"))}, former.attrs | {"beam": tuple(beam)}
    )

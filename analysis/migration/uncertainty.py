"""Where a source can be, given its arrival times.

The error is mostly the medium's. A smooth change of velocity moves the best place and leaves almost no
misfit, so the misfit alone would give a region far too small. The times are therefore given the covariance
of rays through a random medium, and any one station is allowed to be wrong.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import spatial

from .. import geometry
from .arrival_times import ArrivalTimes
from .surroundings import Surroundings

CONFIDENCE = 0.95

_MEDIA = ((0.04, 0.8), (0.08, 0.15), (0.16, 0.05))  # the slowness's relative spread, and its prior chance
_STATION_DELAY = 4.0  # widths for each unit of that spread
_WRONG_STATION = 0.02  # the prior chance for each
_WRONG_BY = 3.0  # widths
_UNSEEN_VELOCITY = 0.025  # the rays cross only some of the ground, and weight only some of the band
_NODES = 41
_OUTLINE_VERTICES = 48


@dataclass(frozen=True)
class Location:
    """Positions are in km east and north of the array's centre. Errors hold `CONFIDENCE` of the chance."""

    position: np.ndarray
    outline: np.ndarray
    """Of the region, on (2, vertex)."""
    azimuth: float
    azimuth_error: float
    velocity: float
    velocity_error: float
    plane_wave_odds: float
    """How likely the best plane wave is, against the best place."""
    has_mirror_image: bool
    suspect: int | None
    """The station whose time is probably wrong."""
    pivot: int | None
    """The station without which the place would leave the region."""

    @property
    def error(self) -> float:
        return float(np.hypot(*(self.outline - self.position[:, None])).max())


class Likelihood:
    """Of places, for a velocity that is known to about `spread` of itself. `width` is an arrival's, in s."""

    def __init__(
        self,
        around: Surroundings,
        arrivals: ArrivalTimes,
        near: np.ndarray,
        velocity: float,
        spread: float,
        width: float,
    ) -> None:
        self.around = around
        self._times = arrivals.times[:, None]
        self._slowness = 1 / velocity
        self._slowness_precision = (velocity / spread) ** 2
        self._wrong_variance = (_WRONG_BY * width) ** 2
        basis = arrivals.basis
        rays = basis.T @ _ray_features(around, near) / velocity
        unit = rays @ rays.T + (_STATION_DELAY * width) ** 2 * np.eye(len(rays))
        self._media = []
        for heterogeneity, chance in _MEDIA:
            covariance = heterogeneity**2 * unit + np.diag(arrivals.variances)
            precision = basis @ np.linalg.solve(covariance, basis.T)
            self._media.append((precision, math.log(chance) - np.linalg.slogdet(covariance)[1] / 2))

    def __call__(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Its logarithm, and the slowness's mean and variance, each on (medium, wrong station, point).

        The first wrong station is none.
        """
        ranges = self.around.ranges(points)
        misfits = self._times - self._slowness * ranges
        terms = []
        for precision, log_chance in self._media:
            own = np.diag(precision)[:, None]
            # Giving one station more variance changes the precision by one outer product.
            relief = np.vstack([[0], 1 / (own + 1 / self._wrong_variance)])
            cost = np.vstack([[0], math.log(_WRONG_STATION) - np.log1p(self._wrong_variance * own) / 2])
            misfit = _products(precision, relief, misfits, misfits)
            pull = _products(precision, relief, ranges, misfits)
            stiffness = _products(precision, relief, ranges, ranges) + self._slowness_precision
            log = log_chance + cost - (misfit - pull**2 / stiffness + np.log(stiffness)) / 2
            terms.append((log, self._slowness + pull / stiffness, 1 / stiffness))
        log, slowness, variance = np.array(terms).swapaxes(0, 1)
        return log, slowness, variance


def _products(precision: np.ndarray, relief: np.ndarray, one: np.ndarray, other: np.ndarray) -> np.ndarray:
    pushed = precision @ one
    by_station = np.vstack([np.zeros(one.shape[1]), pushed * (precision @ other)])
    return np.sum(pushed * other, axis=0) - relief * by_station


def _ray_features(around: Surroundings, near: np.ndarray) -> np.ndarray:
    """Km along each station's ray (rows), weighted by each sinusoid (columns) of a unit random medium."""
    source = around.east_north(near[:, None])
    rays = source - around.stations
    # Far from the array all rays cross the same ground.
    rays *= np.minimum(1, 2 * around.radius / np.maximum(np.hypot(*rays), 1e-12))
    wavenumbers = np.geomspace(1, 16, 8)[:, None, None] / around.radius
    modes = (wavenumbers * geometry.heading(np.arange(0, 180, 11.25))).reshape(-1, 2).T
    phase = (around.stations + rays / 2).T @ modes
    weight = np.hypot(*rays)[:, None] * np.sinc(rays.T @ modes / (2 * np.pi)) / math.sqrt(modes.shape[1])
    return np.hstack([weight * np.cos(phase), weight * np.sin(phase)])


def locate(likelihood: Likelihood, near: np.ndarray, scale: float) -> Location:
    """From a first guess `near` the source, which is good to about `scale` km."""
    around = likelihood.around
    points, middle, axes = _fitted_grid(likelihood, near, scale)
    area = np.ones(points.shape[1])
    if (mirror := around.mirror()) is not None:
        images, _, image_axes = _fitted_grid(likelihood, mirror @ middle, scale)
        is_new = np.abs(np.linalg.solve(axes, images - middle[:, None])).max(axis=0) > 1
        points = np.hstack([points, images[:, is_new]])
        area = np.append(area, np.full(is_new.sum(), abs(np.linalg.det(image_axes) / np.linalg.det(axes))))
    density, slowness, variance = likelihood(points)
    log = density + np.log(area)
    joint = _normalised(log)
    chance = joint.sum(axis=(0, 1))
    middle = points @ chance
    likeliest = np.argsort(-chance / area)
    region = points[:, likeliest[: np.searchsorted(np.cumsum(chance[likeliest]), CONFIDENCE) + 1]]
    corners = axes @ np.array([[1, 1, -1, -1], [1, -1, 1, -1]]) / (_NODES - 1)
    region = (region[:, :, None] + corners[:, None]).reshape(2, -1)
    hull = spatial.ConvexHull(region.T / around.radius)

    azimuth = math.degrees(math.atan2(*middle)) % 360
    turns = np.abs((np.degrees(np.arctan2(*points)) - azimuth + 180) % 360 - 180)
    mean_slowness = float(np.sum(joint * slowness))
    slowness_spread = math.sqrt(np.sum(joint * ((slowness - mean_slowness) ** 2 + variance)))
    slowness_spread = math.hypot(slowness_spread, _UNSEEN_VELOCITY * mean_slowness)
    rim = 2 * around.radius * geometry.heading(np.arange(0, 360, 0.5)).T
    blame = joint.sum(axis=(0, 2))[1:]
    return Location(
        position=around.east_north(middle[:, None])[:, 0],
        outline=around.east_north(_resampled(region[:, hull.vertices])),
        azimuth=azimuth,
        azimuth_error=float(np.quantile(turns, CONFIDENCE, weights=chance, method="inverted_cdf")),
        velocity=1 / mean_slowness,
        velocity_error=1.96 * slowness_spread / mean_slowness**2,
        plane_wave_odds=math.exp(min(likelihood(rim)[0].max() - density.max(), 0)),
        has_mirror_image=mirror is not None and _is_on_both_sides(points - mirror @ points, chance),
        suspect=int(blame.argmax()) if blame.max() > CONFIDENCE else None,
        pivot=_pivot(log, points, hull.equations * [1, 1, around.radius]),
    )


def _fitted_grid(likelihood: Likelihood, middle: np.ndarray, scale: float) -> tuple[np.ndarray, ...]:
    """Points that cover the likely places, with their middle and their half-axes as columns."""
    around = likelihood.around
    square = np.mgrid[-1 : 1 : _NODES * 1j, -1 : 1 : _NODES * 1j].reshape(2, -1)
    axes = scale * np.eye(2)
    for _ in range(4):
        points = _within_disc(middle[:, None] + axes @ square, around)
        chance = _normalised(likelihood(points)[0]).sum(axis=(0, 1))
        middle = points @ chance
        spread = np.cov(points, aweights=chance, ddof=0) + axes @ axes.T / _NODES**2
        variances, directions = np.linalg.eigh(spread)
        axes = directions * np.minimum(5.5 * np.sqrt(variances), 3 * around.radius)
    return _within_disc(middle[:, None] + axes @ square, around), middle, axes


def _is_on_both_sides(offsets: np.ndarray, chance: np.ndarray) -> bool:
    """Of a line. `offsets` are each point's from its mirror image."""
    same_side = offsets[:, chance.argmax()] @ offsets > 0
    return bool(chance[same_side].sum() < CONFIDENCE)


def _within_disc(points: np.ndarray, around: Surroundings) -> np.ndarray:
    """The nearest ones are always kept."""
    squeezed = np.hypot(*points)
    return points[:, squeezed <= max(2.02 * around.radius, np.partition(squeezed, 8)[8])]


def _normalised(log: np.ndarray) -> np.ndarray:
    chance = np.exp(log - log.max())
    return chance / chance.sum()


def _pivot(log: np.ndarray, points: np.ndarray, sides: np.ndarray) -> int | None:
    """`sides` are the region's, as lines whose value is positive outside it."""
    without = np.exp(log[:, 1:] - log[:, 1:].max(axis=(0, 2), keepdims=True)).sum(axis=0)
    places = without @ points.T / without.sum(axis=1, keepdims=True)
    outside = (places @ sides[:, :2].T + sides[:, 2]).max(axis=1)
    return int(outside.argmax()) if outside.max() > 0 else None


def _resampled(polygon: np.ndarray) -> np.ndarray:
    """Closed, with evenly spaced vertices."""
    closed = np.hstack([polygon, polygon[:, :1]])
    along = np.append(0, np.cumsum(np.hypot(*np.diff(closed))))
    return np.array([np.interp(np.linspace(0, along[-1], _OUTLINE_VERTICES), along, axis) for axis in closed])

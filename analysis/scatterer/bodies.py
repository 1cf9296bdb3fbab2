"""What scatters: Gaussian bodies, or any velocity field, in km east and north of a place."""

import math
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass

import numpy as np
import xarray as xr
from scipy.interpolate import RectBivariateSpline

from .. import checks
from ..checks import InputError

CONTRASTS = (0.05, 10.0)
SIGMAS = (1e-5, 1e4)  # km
ELONGATIONS = (1.0, 20.0)

_REACH = 4.5  # sigmas, beyond which a body is under 0.005% of its peak
_UNIFORM_WITHIN = 1e-3


@dataclass(frozen=True)
class Body:
    """A body whose velocity is v0 (1 + (contrast - 1) exp(-r² / 2 sigma²)).

    `sigma` is in km and `contrast` is v1/v0, so 0.5 halves the velocity at the centre. `east` and `north`
    move it, in km. `elongation` stretches it along `strike`, in degrees from north.
    """

    sigma: float
    contrast: float
    east: float = 0.0
    north: float = 0.0
    elongation: float = 1.0
    strike: float = 0.0

    def __post_init__(self) -> None:
        if not self.contrast > 0:
            raise InputError(
                f"The contrast must be above 0, not {self.contrast:g}. It is v1/v0, the velocity at the "
                "centre over the background's: 0.5 is half as fast, and 1 is no body."
            )
        checks.within("contrast", self.contrast, CONTRASTS)
        checks.within("sigma", self.sigma, SIGMAS, "km")
        checks.within("elongation", self.elongation, ELONGATIONS)
        checks.numbers("body's position", (self.east, self.north, self.strike), "east north strike")


Structure = Body | Sequence[Body] | xr.DataArray


@dataclass(frozen=True)
class Field:
    """A structure as the finite-difference engine needs it."""

    ratio: Callable[[np.ndarray, np.ndarray], np.ndarray]
    """v/v0 on (north, east), given the east and north axes."""
    outline: np.ndarray
    """East and north (first axis) of points whose hull holds all that differs from the background."""
    lowest: float
    highest: float
    detail: float
    """Km; a grid any coarser would miss its shape."""
    background: float | None = None
    """Km/s, where the structure states it."""

    @property
    def size(self) -> float:
        """Km from the origin to its farthest part."""
        return float(np.hypot(*self.outline).max())


def round_body(structure: Structure) -> Body | None:
    """The structure as one round body at the origin, if it is one. Only then does the series apply."""
    bodies = [] if isinstance(structure, xr.DataArray) else _listed(structure)
    is_round = len(bodies) == 1 and (bodies[0].east, bodies[0].north, bodies[0].elongation) == (0, 0, 1)
    return bodies[0] if is_round else None


def describe(structure: Structure) -> str:
    if isinstance(structure, xr.DataArray):
        return "a gridded velocity field"
    return "; ".join(
        ", ".join(f"{key} {value:g}" for key, value in asdict(body).items()) for body in _listed(structure)
    )


def as_field(structure: Structure) -> Field:
    return _gridded(structure) if isinstance(structure, xr.DataArray) else _gaussian(_listed(structure))


def _listed(bodies: Body | Sequence[Body]) -> list[Body]:
    listed = list(bodies) if isinstance(bodies, Sequence) else [bodies]
    if not listed or not all(isinstance(body, Body) for body in listed):
        raise InputError("Give a Body(sigma, contrast), a list of them, or velocities on (north, east).")
    return listed


def _gaussian(bodies: list[Body]) -> Field:
    def ratio(east: np.ndarray, north: np.ndarray) -> np.ndarray:
        # A product, so that slow bodies that overlap never reach zero.
        result = np.ones((len(north), len(east)))
        for body in bodies:
            offset = (east - body.east + 1j * (north[:, None] - body.north)) * _turn(body)
            squared = np.real(offset) ** 2 + (np.imag(offset) / body.elongation) ** 2
            result *= 1 + (body.contrast - 1) * np.exp(-squared / (2 * body.sigma**2))
        return result

    around = np.linspace(0, 2 * np.pi, 48, endpoint=False)
    rims = np.concatenate(
        [
            _REACH * body.sigma * (np.cos(around) + 1j * body.elongation * np.sin(around)) / _turn(body)
            + complex(body.east, body.north)
            for body in bodies
        ]
    )
    centres = ratio(*np.array([(body.east, body.north) for body in bodies]).T)
    detail = min(body.sigma for body in bodies) / 2.5
    outline = np.array([np.real(rims), np.imag(rims)])
    return Field(ratio, outline, min(centres.min(), 1.0), max(centres.max(), 1.0), detail)


def _turn(body: Body) -> complex:
    """Multiplying east + i north by this brings the strike round to north."""
    return complex(math.cos(math.radians(body.strike)), math.sin(math.radians(body.strike)))


def _gridded(velocity: xr.DataArray) -> Field:
    axes = {"north", "east"}
    if set(velocity.dims) != axes or not axes <= set(velocity.coords) or min(velocity.shape) < 4:
        raise InputError("A velocity field needs the coordinates north and east in km, of 4 nodes or more.")
    velocity = velocity.sortby(["north", "east"]).transpose("north", "east")
    values, rows, columns = (np.asarray(x, float) for x in (velocity, velocity["north"], velocity["east"]))
    if not (np.isfinite(values).all() and values.min() > 0):
        raise InputError("Every velocity in the field must be a number above 0 km/s.")
    detail = min(np.diff(rows).min(), np.diff(columns).min())
    if not detail > 0:
        raise InputError("The field's north and east coordinates must be numbers that do not repeat.")
    edges = np.concatenate([values[0], values[-1], values[:, 0], values[:, -1]])
    background = checks.velocity(float(np.median(edges)))
    if np.abs(edges / background - 1).max() > _UNIFORM_WITHIN:
        raise InputError(
            f"The field's edges run from {edges.min():.4g} to {edges.max():.4g} km/s. Taper them to one "
            "background velocity, because the ring of sources stands in a uniform medium."
        )
    values = values / background
    spline = RectBivariateSpline(rows, columns, values)

    def ratio(east: np.ndarray, north: np.ndarray) -> np.ndarray:
        inside = np.outer(north == north.clip(*rows[[0, -1]]), east == east.clip(*columns[[0, -1]]))
        return np.where(inside, np.clip(spline(north, east), values.min(), values.max()), 1.0)

    departure = np.abs(values - 1)
    row, column = np.nonzero(departure >= 5e-5 * departure.max())
    outline = np.array([columns[column], rows[row]])
    return Field(ratio, outline, min(values.min(), 1.0), max(values.max(), 1.0), 2 * detail, background)

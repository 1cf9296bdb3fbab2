"""The exact field around a round Gaussian body, as a series of cylindrical waves.

In order m the field is J_m(kr) + T_m H_m(kr) outside the body. Inside, with s = ln(r / sigma), it obeys
u'' = (m² - (kr v0/v)²) u, which Numerov's method carries from the centre out to the match at 6 sigma.
"""

import math

import numpy as np
import xarray as xr

from .. import checks
from ..checks import InputError
from ..compiling import compiled
from ..labels import described
from .bessel import hankel
from .bodies import Body

MAX_SIZE = 40.0
"""Of wavenumber × sigma."""

_MATCH = 6.0  # sigmas
_PHASE_STEP = 0.1  # radians; the error is about its fourth power over 480
_NEGLIGIBLE = 1e-5


def scatterer_response(
    sigma: float, contrast: float, velocity: float = 3.0, period: float = 6.0
) -> xr.DataArray:
    """How a round Gaussian body scatters a plane wave of one period (s), by `angle` from straight ahead.

    `sigma` is in km, `contrast` is v1/v0 and `velocity` the background's phase velocity in km/s. The values
    are the differential cross-section |f|² in km per radian: at r km the scattered wave is |f| / √r times
    the incident one. The attribute `cross_section` is the total, (4/k) Σ |T_m|², in km.
    """
    body = Body(sigma, contrast)
    wavenumber = 2 * np.pi / (checks.velocity(velocity) * checks.positive("period", period, "s"))
    coefficients = solve(np.array([wavenumber]), body, np.empty(0))[0][0]
    order, angle = np.arange(len(coefficients)), np.arange(-180.0, 181.0)
    count = np.where(order > 0, 2, 1)
    pattern = np.abs(np.cos(np.radians(angle)[:, None] * order) @ (count * coefficients)) ** 2
    attrs = described("differential cross-section", "km/radian")
    attrs |= {"sigma": float(sigma), "contrast": float(contrast), "velocity": float(velocity)}
    attrs |= {
        "period": float(period),
        "cross_section": float(4 / wavenumber * count @ abs(coefficients) ** 2),
    }
    coords = {"angle": ("angle", angle, described("scattering angle", "degrees"))}
    return xr.DataArray(2 / (np.pi * wavenumber) * pattern, coords, "angle", "response", attrs)


def highest_order(wavenumber: float, sigma: float) -> int:
    if wavenumber * sigma > MAX_SIZE:
        raise InputError(
            f"A sigma of {sigma:g} km is too large for waves as short as {2 * np.pi / wavenumber:.3g} km. "
            f"Keep it below {MAX_SIZE / wavenumber:.3g} km, or use longer periods."
        )
    return int(_orders_needed(np.array(wavenumber * sigma)))


def _orders_needed(size: np.ndarray) -> np.ndarray:
    return np.ceil(4.5 * size + 4)


class Series:
    """The scattered field at fixed distances from the centre, for any body up to `largest_sigma`."""

    def __init__(self, wavenumber: np.ndarray, distance: np.ndarray, largest_sigma: float) -> None:
        self.orders = highest_order(wavenumber[-1], largest_sigma)
        self._wavenumber, self._distance = wavenumber, distance
        self._hankel = hankel(distance[:, None] * wavenumber, self.orders)

    def scattered(self, body: Body) -> np.ndarray:
        """On (station, frequency, order), for an incident J_m. Orders that add nothing are left off."""
        inside = self._distance < _MATCH * body.sigma
        coefficients, interior = solve(self._wavenumber, body, self._distance[inside])
        count = coefficients.shape[1]
        if count > self.orders + 1:
            raise ValueError("The series was prepared for smaller bodies.")
        result = self._hankel[..., :count] * coefficients
        if inside.any():
            result[inside] = np.where(
                coefficients != 0, interior - np.real(self._hankel[inside, :, :count]), 0
            )
        size = np.abs(coefficients if not inside.any() else result).reshape(-1, count).max(axis=0)
        return result[..., : np.flatnonzero(size >= _NEGLIGIBLE * size.max())[-1] + 1]


def solve(wavenumber: np.ndarray, body: Body, inside: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """T_m on (frequency, order), and the whole field on (distance, frequency, order) at distances `inside`.

    The wavenumbers must rise.
    """
    orders, size = highest_order(wavenumber[-1], body.sigma), wavenumber * body.sigma
    step = min(_PHASE_STEP / max(size[-1] * _MATCH, orders), 0.03)
    nearest = 1e-3 / max(size[-1] / body.contrast, 1.0)
    radius = _MATCH * np.exp(step * np.arange(-math.ceil(math.log(_MATCH / nearest) / step), 3))
    optical = radius / (1 + (body.contrast - 1) * np.exp(-(radius**2) / 2))
    position = np.log(np.maximum(inside / body.sigma, radius[1]) / radius[0]) / step
    nodes = np.maximum(position.astype(int) - 1, 0)[:, None] + np.arange(4)
    nodes = np.minimum(np.append(nodes, [len(radius) - 2, len(radius) - 1]), len(radius) - 1)
    first_frequency = np.searchsorted(_orders_needed(size), np.arange(orders + 1))
    values = _integrate(size, optical, step, first_frequency, nodes)
    (near, far), (u_near, u_far) = hankel(radius[-2:, None] * size, orders), values[-2:]
    incident = u_near * far - u_far * near
    incident[incident == 0] = np.inf  # orders that a frequency does not need
    coefficients = (np.real(near) * u_far - np.real(far) * u_near) / incident * (body.contrast != 1)
    if not len(inside):
        return coefficients, np.empty((0, *coefficients.shape), complex)
    weights = lagrange_weights(position - nodes[:-2:4], 4)
    interior = np.einsum("dn,dnfm->dfm", weights, values[:-2].reshape(len(inside), 4, *coefficients.shape))
    return coefficients, interior * ((np.real(near) * far - np.real(far) * near) / incident)


def lagrange_weights(position: np.ndarray, count: int) -> np.ndarray:
    """The weights of nodes 0 to `count` - 1 that interpolate at each position."""
    powers = np.arange(count)
    return position[:, None] ** powers @ np.linalg.inv(np.vander(powers, increasing=True))


@compiled(error_model="numpy", fastmath={"contract"})
def _integrate(
    size: np.ndarray, optical: np.ndarray, step: float, first_frequency: np.ndarray, nodes: np.ndarray
) -> np.ndarray:
    """The regular solution at `nodes`, on (node, frequency, order), to an arbitrary scale."""
    values = np.zeros((len(nodes), len(size), len(first_frequency)))
    by_radius = np.argsort(nodes)
    for order in range(len(first_frequency)):
        first = first_frequency[order]
        squared = (size[first:] * step) ** 2 / 12
        barrier = 1 - (order * step) ** 2 / 12
        # Well inside its turning point an order is too small to matter, and an error in its start dies out.
        turning = 0
        while turning < len(optical) - 3 and size[-1] * optical[turning] < order:
            turning += 1
        start = max(turning - int((14 / order + 0.5) / step), 0) if order else 0
        before, now = np.empty(len(squared)), np.empty(len(squared))
        for f in range(len(squared)):
            for offset, row in enumerate((before, now)):
                local = squared[f] * optical[start + offset] ** 2
                u = 1e-100 * np.exp(order * step * offset) * (1 - 3 * local / (step**2 * (order + 1)))
                row[f] = u * (barrier + local)
        wanted = np.searchsorted(nodes[by_radius], start)
        for node in range(start, len(optical)):
            while wanted < len(nodes) and nodes[by_radius[wanted]] == node:
                for f in range(len(squared)):
                    u = before[f] / (barrier + squared[f] * optical[node] ** 2)
                    values[by_radius[wanted], first + f, order] = u
                wanted += 1
            ahead = optical[min(node + 1, len(optical) - 1)] ** 2
            for f in range(len(squared)):
                before[f], now[f] = now[f], (12 / (barrier + squared[f] * ahead) - 10) * now[f] - before[f]
    return values

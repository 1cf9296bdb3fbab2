"""Time steps of u_tt = c² ∇²u: fourth order in space, second in time, inside a perfectly matched layer.

The layer is that of Grote and Sim (2010), with two auxiliary fields. Everything is in grid units.
"""

from itertools import pairwise

import numpy as np

from ..compiling import compiled
from ..threads import THREADS, thread_map

LAYER = 24
"""Absorbing cells along each edge."""
STABLE_COURANT = (3 / 8) ** 0.5

_REFLECTION = 1e-6
_HALO = 2  # rows that one step reaches


class Membrane:
    """A square grid at rest. `courant` is c dt / dx at each node."""

    def __init__(self, courant: np.ndarray) -> None:
        size = len(courant)
        self._squared = (courant**2).astype(np.float32)
        depth = np.maximum(np.abs(np.arange(2 * size) / 2 - (size - 1) / 2) - (size - 1) / 2 + LAYER, 0)
        damping = 1.5 * courant[0, 0] * np.log(1 / _REFLECTION) / LAYER * (depth / LAYER) ** 2
        self._damping = np.ascontiguousarray(damping.reshape(size, 2).T, np.float32)  # at and between nodes
        # Ahead of a wavefront the values would dwindle into denormal floats, which are several times slower.
        self._state = np.zeros((4, size, size), np.float32)
        self._state[:2, 2:-2, 2:-2] = 1e-14 * np.random.default_rng(0).standard_normal((size - 4, size - 4))
        self._next = self._state.copy()

    @property
    def displacement(self) -> np.ndarray:
        return self._state[0]

    def advance(self, corner: tuple[int, int], patch: np.ndarray, force: np.ndarray) -> None:
        """One step for each of an even number of `force` values, spread as `patch` from the node `corner`.

        Each thread takes a strip with enough spare rows to make all the steps without meeting the others.
        """
        size, spare = len(self._squared), _HALO * (len(force) + 1)
        strips = np.linspace(0, size, max(1, min(THREADS, size // (3 * spare))) + 1).astype(int)

        def advance_strip(rows: tuple[int, int]) -> None:
            first, last = max(rows[0] - spare, 0), min(rows[1] + spare, size)
            strip = self._state[:, first:last].copy()
            source = corner[0] - first, corner[1]
            _steps(strip, self._squared[first:last], self._damping, first, source, patch, force)
            self._next[:, rows[0] : rows[1]] = strip[:, rows[0] - first : rows[1] - first]

        thread_map(advance_strip, pairwise(strips))
        self._state, self._next = self._next, self._state


_kernel = compiled(error_model="numpy", fastmath={"contract", "arcp"})
_ONE, _HALF, _TWO = np.float32(1), np.float32(0.5), np.float32(2)
_CENTRE, _NEAR, _FAR = np.float32(-5), np.float32(4 / 3), np.float32(-1 / 12)
_NEXT = np.uint64(1)

# A loop vectorises only if it makes one store, and its index is unsigned or counts from zero.


@_kernel
def _leap(u: np.ndarray, old: np.ndarray, squared: np.ndarray, i: int) -> None:
    """Turn row `i` of `old`, the displacement before `u`, into the one after it, with no absorption."""
    up2, up, here, down, down2 = u[i - 2, 2:], u[i - 1, 2:], u[i], u[i + 1, 2:], u[i + 2, 2:]
    result, factor = old[i, 2:], squared[i, 2:]
    for j in range(len(here) - 4):
        near = here[j + 1] + here[j + 3] + up[j] + down[j]
        far = here[j] + here[j + 4] + up2[j] + down2[j]
        laplacian = _CENTRE * here[j + 2] + _NEAR * near + _FAR * far
        result[j] = _TWO * here[j + 2] - result[j] + factor[j] * laplacian


@_kernel
def _step(state: np.ndarray, now: int, squared: np.ndarray, damping: np.ndarray, first_row: int) -> None:
    u, old, along, across = state[now], state[1 - now], state[2], state[3]
    (rows, size), at, between = u.shape, damping[0], damping[1]
    correction = np.empty(size, np.float32)
    for i in range(2, rows - 2):
        row_at, row_between = at[first_row + i], between[first_row + i]
        width = LAYER if LAYER < first_row + i < size - 1 - LAYER else size - 4
        spans = (2, 2 + width), (max(size - 2 - width, 2 + width), size - 2)
        for start, stop in spans:
            for j in range(np.uint64(start), np.uint64(stop)):
                push = (row_at - between[j]) * (u[i, j + _NEXT] + old[i, j + _NEXT] - u[i, j] - old[i, j])
                along[i, j] = ((_TWO - between[j]) * along[i, j] + push) / (_TWO + between[j])
            for j in range(np.uint64(start), np.uint64(stop)):
                push = (at[j] - row_between) * (u[i + 1, j] + old[i + 1, j] - u[i, j] - old[i, j])
                across[i, j] = ((_TWO - row_between) * across[i, j] + push) / (_TWO + row_between)
            for j in range(np.uint64(start), np.uint64(stop)):
                flux = along[i, j] - along[i, j - _NEXT] + across[i, j] - across[i - 1, j]
                correction[j] = squared[i, j] * flux + _HALF * (at[j] + row_at - at[j] * row_at) * old[i, j]
        _leap(u, old, squared, i)
        for start, stop in spans:
            for j in range(np.uint64(start), np.uint64(stop)):
                old[i, j] = (old[i, j] + correction[j]) / (_ONE + _HALF * (at[j] + row_at + at[j] * row_at))


@_kernel
def _steps(
    state: np.ndarray,
    squared: np.ndarray,
    damping: np.ndarray,
    first_row: int,
    corner: tuple[int, int],
    patch: np.ndarray,
    force: np.ndarray,
) -> None:
    """`state` holds u, the u before it and the two auxiliary fields, for the rows from `first_row`."""
    for step in range(len(force)):
        _step(state, step % 2, squared, damping, first_row)
        for i in range(max(corner[0], 0), min(corner[0] + len(patch), len(squared))):
            for j in range(corner[1], corner[1] + len(patch)):
                state[1 - step % 2, i, j] += force[step] * patch[i - corner[0], j - corner[1]] * squared[i, j]

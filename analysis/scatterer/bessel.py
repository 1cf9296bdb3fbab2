"""Hankel functions of all orders at once. SciPy's take one at a time, which is too slow for a slider."""

import numpy as np
from scipy import special

from ..compiling import compiled

_HUGE = 1e120


def hankel(x: np.ndarray, orders: int) -> np.ndarray:
    """J_m(x) - i Y_m(x) for m = 0 to `orders` on a new last axis, and 0 where Y_m would overflow."""
    flat = np.maximum(np.ravel(x), 1e-30)
    result = np.zeros((len(flat), max(orders, 1) + 1), complex)
    _recur(flat, special.j0(flat), special.j1(flat), special.y0(flat), special.y1(flat), result)
    return result[:, : orders + 1].reshape(*np.shape(x), orders + 1)


@compiled(error_model="numpy")
def _recur(
    x: np.ndarray, j0: np.ndarray, j1: np.ndarray, y0: np.ndarray, y1: np.ndarray, result: np.ndarray
) -> None:
    for index in range(len(x)):
        row, twice = result[index], 2 / x[index]
        row[0], row[1] = complex(j0[index], -y0[index]), complex(j1[index], -y1[index])
        top = 1
        while top + 1 < len(row) and abs(row[top].imag) < _HUGE:
            row[top + 1] = top * twice * row[top] - row[top - 1]
            top += 1
        if top <= x[index]:
            continue
        # Past m = x the recurrence loses J. Its ratios are stable downwards, and the Wronskian scales them.
        ratio = 0.0
        for m in range(top + 12 + int(np.sqrt(40.0 * top)), max(int(x[index]), 1), -1):
            ratio = 1 / (m * twice - ratio)
            if m <= top:
                below = twice / np.pi / (row[m].imag - ratio * row[m - 1].imag)
                row[m] = complex(ratio * below, row[m].imag)

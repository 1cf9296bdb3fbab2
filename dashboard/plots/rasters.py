"""Lines that are too many for the browser, as an image."""

import numpy as np

from ...analysis.compiling import compiled

_PIXELS = 520


def rasterised(
    start: np.ndarray, end: np.ndarray, values: np.ndarray, window: np.ndarray
) -> tuple[np.ndarray, ...]:
    """The mean value of the lines through each pixel, with x and y, so that no line hides another."""
    x, y = (np.linspace(low, high, _PIXELS) for low, high in window)
    first, last = ((points - window[:, :1]) / np.diff(window) * (_PIXELS - 1) for points in (start, end))
    total, count = _draw_lines(
        first, last, values.astype(float), _PIXELS, 1 + (len(values) < 1500) + 2 * (len(values) < 100)
    )
    return total / np.where(count > 0, count, np.nan), x, y


@compiled()
def _draw_lines(
    first: np.ndarray, last: np.ndarray, values: np.ndarray, size: int, width: int
) -> tuple[np.ndarray, np.ndarray]:
    total, count = np.zeros((size, size), np.float32), np.zeros((size, size), np.float32)
    for n in range(len(values)):
        dx, dy = last[0, n] - first[0, n], last[1, n] - first[1, n]
        origin, run = (first[0, n], dx) if abs(dx) > abs(dy) else (first[1, n], dy)
        if run == 0:
            continue
        for along in range(
            int(max(min(origin, origin + run), 0)), int(min(max(origin, origin + run), size - 1)) + 1
        ):
            share = (along - origin) / run
            column = int(np.floor(first[0, n] + dx * share + 0.5)) - (width - 1) // 2
            row = int(np.floor(first[1, n] + dy * share + 0.5)) - (width - 1) // 2
            for i in range(max(row, 0), min(row + width, size)):
                for j in range(max(column, 0), min(column + width, size)):
                    total[i, j] += values[n]
                    count[i, j] += 1
    return total, count

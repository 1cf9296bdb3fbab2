"""An image of a two-dimensional result, with marks over it."""

from collections.abc import Mapping
from typing import Any

import colorcet
import numpy as np

from .live import LivePlot, image
from .sections import WAVEFORM


class ImagePlot(LivePlot):
    """`signed` values get a diverging colour map. An empty `label` leaves the colour bar out."""

    def __init__(
        self,
        name: str,
        axes: tuple[str, str],
        label: str,
        over: Mapping[str, Any] | None = None,
        *,
        signed: bool = False,
    ) -> None:
        super().__init__(name, {"image": image(colorcet.CET_L17, label), **(over or {})}, axes, ("image",))
        self._signed = signed
        self.colour_bar("image").visible = bool(label)
        if signed:
            self.colours("image").palette = WAVEFORM

    def show(self, values: np.ndarray, x: np.ndarray, y: np.ndarray, top: float = 1.0) -> None:
        """`values` is on (y, x), both evenly spaced."""
        cell = [float(axis[1] - axis[0]) if len(axis) > 1 else 1.0 for axis in (x, y)]
        self.paint("image", values, x, y, (cell[0], cell[1]))
        self.colours("image").update(low=-top if self._signed else 0, high=top)


def thinned(values: np.ndarray, x: np.ndarray, most: int = 1500) -> tuple[np.ndarray, np.ndarray]:
    """At most so many columns, each the largest in magnitude of those that it stands for."""
    stride = -(-len(x) // most)
    count = len(x) // stride
    blocks = values[:, : count * stride].reshape(len(values), count, stride)
    kept = np.take_along_axis(blocks, np.abs(np.nan_to_num(blocks)).argmax(axis=2, keepdims=True), 2)[..., 0]
    return kept, x[: count * stride].reshape(count, stride).mean(axis=1)

"""Ticks that Bokeh does not label by itself."""

from typing import Any

import numpy as np
from bokeh.models import CustomJSTickFormatter, FixedTicker

from .live import plain_text

ONE_TWO_FIVE = np.outer(10.0 ** np.arange(-2, 7), [1, 2, 5]).ravel()


def powers_of_ten(axis: Any, ticks: np.ndarray) -> None:
    """Label an axis or colour bar of log10 values with the values themselves."""
    axis.update(
        ticker=FixedTicker(ticks=list(np.log10(ticks))),
        formatter=CustomJSTickFormatter(code="return +(10 ** tick).toPrecision(3) + ''"),
    )


def name_ticks(axis: Any, names: dict[float, str]) -> None:
    axis.ticker = FixedTicker(ticks=list(names))
    axis.formatter = CustomJSTickFormatter(
        args={"at": list(names), "names": list(map(plain_text, names.values()))},
        code="return names[at.indexOf(tick)] ?? ''",
    )

"""The step Convergence: how many days does Q need?"""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ....analysis.coda.convergence import convergence
from ...layouts import beside, stacked
from ...plots.live import ACCENT, BLUE, INK, LivePlot, joined, line, marks, stairs
from ...plots.ticks import ONE_TWO_FIVE, powers_of_ten
from ..steps import Shown, Step
from .study import BAND_CONTROLS, THRESHOLD_CONTROLS, CodaStudy

_MOST_LINES = 200
_RATIOS = np.array([0.25, 0.5, 0.7, 1, 1.5, 2, 4, 8])


class Convergence(Step):
    label = "Stacking and measuring"
    controls = (BAND_CONTROLS[0], *THRESHOLD_CONTROLS, BAND_CONTROLS[1], "selection")

    def __init__(self, view: Any) -> None:
        super().__init__(view)
        layers = {"traces": line(BLUE, 0.8, alpha=0.25), "median": line(ACCENT, 2.5)}
        self._days = LivePlot(
            "days", layers, ("Days stacked", "Q over the whole stack's"), tuple(layers), 0.05, show_grid=True
        )
        self._days.set_title("Each trace, and their median")
        powers_of_ten(self._days.figure.yaxis, _RATIOS)
        layers = {
            "equal": line(INK, 1),
            "traces": marks("circle", 4, None, BLUE),
            "medians": marks("square", 9, ACCENT),
        }
        self._versus = LivePlot(
            "versus", layers, ("Q of the long stack", "Q of the short stack"), ("equal",), show_grid=True
        )
        self._versus.set_title("Red: medians, in bins of the long stack's Q")
        for axis in self._versus.figure.axis:
            powers_of_ten(axis, ONE_TWO_FIVE)
        layers = {"low": line("#e07b00", 1.5), "high": line(BLUE, 1.5)}
        self._ratios = LivePlot(
            "ratios",
            layers,
            ("Short stack's Q over the long one's", "Traces"),
            tuple(layers),
            0.05,
            show_grid=True,
        )
        self._ratios.set_title("Orange: the lower half of Q; blue: the higher")
        powers_of_ten(self._ratios.figure.xaxis, _RATIOS)
        self.label_plots(self._days, self._versus, self._ratios)
        self.layout = beside(
            beside(self._days.pane, share=3), stacked(self._versus.pane, self._ratios.pane, share=2)
        )

    def prepare(self, study: CodaStudy) -> xr.Dataset:
        return convergence(study.data(), study.result(), study.progress)

    def start(self, study: CodaStudy, scene: xr.Dataset) -> dict[str, Any]:
        lines = np.stack([scene["days"].values.T, np.log10(scene["ratio"].values.T)], axis=2)
        self._days.draw("traces", *joined(lines[:: len(lines) // _MOST_LINES + 1]).T)
        median = np.log10(scene["median_ratio"].values)
        self._days.draw(
            "median", np.median(scene["days"].values, axis=1), np.where(np.isfinite(median), median, np.nan)
        )
        long, short = np.log10(scene["long_q"].values), np.log10(scene["short_q"].values)
        span = np.nanmin([long, short]) - 0.05, np.nanmax([long, short]) + 0.05
        self._versus.draw("equal", span, span)
        self._versus.draw("traces", long, short)
        groups = pd.DataFrame({"long": long, "short": short}).dropna().groupby(np.floor(5 * pd.Series(long)))
        self._versus.draw("medians", *groups.median()[groups.size() >= 3].to_numpy().T)
        edges = np.linspace(-0.6, 0.6, 19)
        for name, half in (("low", long <= np.median(long)), ("high", long > np.median(long))):
            counts = np.histogram((short - long)[half & np.isfinite(short)], edges)[0]
            self._ratios.draw(name, *stairs((edges[1:] + edges[:-1]) / 2, counts))
        return {}

    def show(self, study: CodaStudy, scene: xr.Dataset, frame: None) -> Shown:
        days, ratio = np.median(scene["days"].values, axis=1), scene["median_ratio"].values
        settled = np.flatnonzero(np.append(True, np.abs(ratio - 1) > 0.05))[-1]
        answer = (
            f"The median Q stays within 5% of the whole stack's from {days[settled]:.3g} of "
            f"{days[-1]:.3g} days"
        )
        first = f"{ratio[0]:.2f} times as high" if np.isfinite(ratio[0]) else "mostly out of range"
        detail = (
            f"After {days[0]:.3g} days it is {first}. "
            f"From {scene.sizes['trace']:,} accepted traces with sub-stacks; "
        )
        return Shown(scene, answer, detail + f"the short stack is {scene.attrs['short_days']:.3g} days.")

    def table(self, study: CodaStudy, result: xr.Dataset) -> pd.DataFrame:
        return result[["q", "ratio"]].to_dataframe()

    def python(self, study: CodaStudy) -> tuple[list[str], list[str]]:
        names, lines = study.script("coda_q_convergence")
        return names, [*lines, "result = coda_q_convergence(data, selected)"]

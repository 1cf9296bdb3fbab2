"""The step Misfit: figure 5 of the paper, the trade-off, and every fitted amplitude."""

from typing import Any, ClassVar

import numpy as np
import pandas as pd
import xarray as xr
from bokeh.models import FixedTicker

from ....analysis import geometry
from ....analysis.scatterer.amplitudes import KINDS
from ....analysis.scatterer.bodies import Body
from ....analysis.threads import Progress
from ...layouts import beside, stacked
from ...plots.live import INK, LivePlot, image, line, marks, words
from ...values import keywords
from ..steps import Shown, Step
from .modelling import body_of, body_words, fit_words
from .plots import COLOURS, MISFIT, TradeOffPlot
from .size import start_sliders, try_body
from .study import Study


class Misfit(Step):
    label = "Fitting"
    live: ClassVar = {"sigma", "contrast"}
    controls = (
        "sigma",
        "contrast",
        "best_fit",
        "fit_to",
        "station",
        "partner",
        "band",
        "selection",
        ("Velocities", "phase_velocity", "group_velocity", "point"),
    )

    def __init__(self, view: Any) -> None:
        super().__init__(view)
        layers = {"misfit": image(MISFIT, "Misfit (relative error)"), "names": words()}
        layers |= {"best": marks("star", 11, "gold")}
        self._grids = LivePlot("grids", layers, ("Contrast (v1/v0)", "Sigma² (km²)"), ("misfit",))
        self._grids.set_title("Each model on the grid: ★ best of its panel; tap to try")
        self._grids.figure.outline_line_color = None
        self._grids.on_tap(self._tap_grids)
        self._trade_off = TradeOffPlot("misfit")
        self._trade_off.on_tap(lambda contrast, sigma: try_body(view, contrast, sigma))
        layers = {"equal": line(INK, 0.8)} | {kind: marks("circle", 5, None, COLOURS[kind]) for kind in KINDS}
        axes = ("Observed (direct wave = 1)", "Best fit (direct wave = 1)")
        self._arrivals = LivePlot("arrivals", layers, axes, ("equal",), show_grid=True)
        self._arrivals.set_title("Amplitudes: green precursor, blue coda; tap a pair")
        self._arrivals.on_tap(self._tap_arrivals)
        for kind in KINDS:
            self._arrivals.hover(kind, [("Pair", "@pair")])
        self.label_plots(self._grids, self._trade_off, self._arrivals)
        self.layout = beside(
            beside(self._grids.pane, share=8), stacked(self._trade_off.pane, self._arrivals.pane, share=5)
        )

    def prepare(self, study: Study) -> xr.Dataset:
        study.pair()
        return study.fit()

    def start(self, study: Study, scene: xr.Dataset) -> dict[str, Any]:
        self._fit = scene
        self._show_grids(scene)
        self._trade_off.show_fit(scene)
        reach = 1.05 * max(float(scene["observed"].max()), float(scene["predicted"].max()))
        self._arrivals.draw("equal", [0, reach], [0, reach])
        for kind in KINDS:
            some = scene[["observed", "predicted"]].isel(arrival=scene["kind"].values == kind)
            names = list(some["source"].values + " and " + some["receiver"].values)
            self._arrivals.draw(kind, some["observed"].values, some["predicted"].values, pair=names)
        return start_sliders(self.view, study)

    def frame(self, scene: xr.Dataset, settings: dict[str, Any], progress: Progress) -> Body:
        return body_of(settings)

    def show(self, study: Study, scene: xr.Dataset, frame: Body) -> Shown:
        self._trade_off.draw("current", [frame.contrast], [frame.sigma])
        best = Body(scene.attrs["best_sigma"], scene.attrs["best_contrast"])
        place = geometry.format_place(*study.fitted_place(), study.observed().decimals)
        answer = f"{body_words(best)}, at {place} with ξ {scene.attrs['best_xi']:g}"
        return Shown(scene, answer, fit_words(scene), scene.attrs["warnings"].splitlines())

    def table(self, study: Study, result: xr.Dataset) -> pd.DataFrame:
        return result["misfit"].to_dataframe().reset_index()

    def python(self, study: Study) -> tuple[list[str], list[str]]:
        options = {"relocate": not study["point"], "pairs": study["fitted_pair"] and [study.pair()]}
        options |= {name: study[name] for name in ("phase_velocity", "group_velocity")}
        return ["fit_scatterer"], [
            f"result = fit_scatterer(data, *{study.place()!r}, band=band, {keywords(options)})"
        ]

    def _show_grids(self, fit: xr.Dataset) -> None:
        """One picture of all the panels, with a spare row and column between them for the names."""
        misfit = fit["misfit"].values[::-1]
        xis, phases, rows, columns = misfit.shape
        padded = np.pad(misfit, ((0, 0), (0, 0), (0, 1), (0, 1)), constant_values=np.nan)
        mosaic = padded.transpose(0, 2, 1, 3).reshape(xis * (rows + 1), -1)[:, :-1]
        self._grids.paint("misfit", mosaic, np.arange(mosaic.shape[1]), np.arange(len(mosaic)), (1, 1))
        self._grids.colours("misfit").update(low=0, high=1)
        left, bottom = np.meshgrid(np.arange(phases) * (columns + 1), np.arange(xis) * (rows + 1))
        names = [f"{phase}, ξ {xi:g}" for xi in fit["xi"].values[::-1] for phase in fit["phase"].values]
        self._grids.draw("names", left.ravel() + (columns - 1) / 2, bottom.ravel() + rows - 0.05, text=names)
        row, column = np.divmod(
            np.nan_to_num(misfit, nan=np.inf).reshape(xis, phases, -1).argmin(axis=2), columns
        )
        fitted = np.isfinite(misfit[..., 0, 0])
        self._grids.draw("best", (left + column)[fitted], (bottom + row)[fitted])
        for axis, starts, values in (
            (self._grids.figure.xaxis, left[0], fit["contrast"].values),
            (self._grids.figure.yaxis, bottom[:, 0], fit["sigma"].values ** 2),
        ):
            labels = {
                int(start + n): f"{values[n]:.3g}" for start in starts for n in range(1, len(values), 2)
            }
            axis.update(ticker=FixedTicker(ticks=list(labels)), major_label_overrides=labels)

    def _tap_grids(self, x: float, y: float) -> None:
        contrast, sigma = self._fit["contrast"].values, self._fit["sigma"].values
        column, row = round(x) % (len(contrast) + 1), round(y) % (len(sigma) + 1)
        if column < len(contrast) and row < len(sigma):
            try_body(self.view, float(contrast[column]), float(sigma[row]))

    def _tap_arrivals(self, observed: float, predicted: float) -> None:
        nearest = np.hypot(
            self._fit["observed"].values - observed, self._fit["predicted"].values - predicted
        ).argmin()
        station, partner = (self._fit[end].values[nearest] for end in ("source", "receiver"))
        self.view.param.update(station=station, partner=partner)

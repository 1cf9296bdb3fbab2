"""The step Size: one pair's correlation, source by source, as sigma and contrast move."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
import pandas as pd
import xarray as xr
from scipy import ndimage

from ....analysis import scatterer_response
from ....analysis.rounding import significant
from ....analysis.scatterer.bodies import Body
from ....analysis.scatterer.profiles import line_through
from ....analysis.scatterer.ring import SeriesModel
from ....analysis.scatterer.synthetics import Correlogram
from ....analysis.threads import Progress
from ...layouts import beside, stacked
from ...plots.live import LivePlot, align, image, marks
from ...plots.sections import WAVEFORM
from ..steps import Shown, Step
from .modelling import body_of, body_words, fit_words, model_script
from .plots import COLOURS, KEY, PolarPlot, TracePlot, TradeOffPlot
from .study import Study

MODEL_CONTROLS = (
    "noise",
    "xi",
    "band",
    "selection",
    ("Velocities", "phase_velocity", "group_velocity", "point"),
)
_IMAGE_ROWS = 180


@dataclass(frozen=True)
class Scene:
    model: SeriesModel
    correlogram: Correlogram


@dataclass(frozen=True)
class Frame:
    body: Body
    result: xr.Dataset
    cross_section: float
    gain: float


def observed_trace(study: Study, lag: np.ndarray) -> np.ndarray:
    station, partner = study.pair()
    line = line_through(study.observed().data, station, along_line=False)
    line = line.only(np.flatnonzero(line.others == partner)[:1])
    return study.observed().profile(line.rows, line.turned, lag)[0]


def stack_table(study: Study, result: xr.Dataset) -> pd.DataFrame:
    lag = result["lag"].values
    return pd.DataFrame(
        {"lag": lag, "observed": observed_trace(study, lag), "synthetic": result["stack"].values}
    )


def start_sliders(view: Any, study: Study) -> dict[str, Any]:
    end = significant(study.slider_end())
    step = 10 ** np.floor(np.log10(end / 60))
    view.set_range("sigma", float(5 * step), end, float(step))
    return {name: study.fit().attrs[f"best_{name}"] for name in ("sigma", "contrast")}


def try_body(view: Any, contrast: float, sigma: float) -> None:
    if contrast > 0 and sigma > 0:
        view.param.update(sigma=significant(sigma, 3), contrast=round(contrast, 2))


class Size(Step):
    label = "Fitting"
    live: ClassVar = {"sigma", "contrast", "gain"}
    controls = ("sigma", "contrast", "best_fit", "station", "partner", "gain", *MODEL_CONTROLS)

    def __init__(self, view: Any) -> None:
        super().__init__(view)
        self._trace = TracePlot("trace")
        self._polar = PolarPlot("polar")
        self._misfit = TradeOffPlot("misfit")
        self._misfit.on_tap(lambda contrast, sigma: try_body(view, contrast, sigma))
        layers = {"image": image("RdBu_r", "Correlation (peak = 1)")}
        layers |= {
            arrival: marks("circle", 11, None, colour, line_width=2) for arrival, colour in COLOURS.items()
        }
        self._sources = LivePlot("correlogram", layers, ("Lag (s)", "Azimuth of the source (°)"), ("image",))
        self._sources.set_title(f"Synthetic, by source. Stationary points: {KEY}")
        self._sources.figure.yaxis.ticker = list(range(0, 361, 90))
        self._sources.colours("image").palette = WAVEFORM
        self._sources.colour_bar("image").visible = True
        align(self._trace, self._sources)
        self.label_plots(self._trace, self._polar, self._misfit)
        self._sources.mark_synthetic()
        self.layout = beside(
            stacked(self._trace.pane, self._sources.pane, share=8),
            stacked(self._misfit.pane, self._polar.pane, share=5),
        )

    def prepare(self, study: Study) -> Scene:
        model = study.model(study.pair()[1:])
        return Scene(model, Correlogram(model.ring, model.weights, study.fitted_place(), study.pair()))

    def start(self, study: Study, scene: Scene) -> dict[str, Any]:
        lag, ring = scene.correlogram.lag, scene.model.ring
        result = scene.correlogram.dataset(ring.direct(), Body(1, 1), "series")
        self._trace.draw("observed", lag, observed_trace(study, lag))
        self._trace.set_title("{} to {}: observed, under the synthetic in orange".format(*study.pair()))
        measured = study.strength() if study["noise"] == "measured" else None
        self._polar.show(result, ring.stations[:, ring.pairs[:, 0]], measured)
        kind = "Uniform noise" if measured is None else f"Noise strength (0 to 1), ξ {study.xi():g}"
        self._polar.set_title(f"{kind}; north is up")
        for arrival in COLOURS:
            points = result.isel(point=result["arrival"].values == arrival)
            self._sources.draw(arrival, points["stationary_lag"].values, points["stationary_azimuth"].values)
        self._misfit.show_fit(study.fit())
        return start_sliders(self.view, study)

    def frame(self, scene: Scene, settings: dict[str, Any], progress: Progress) -> Frame:
        body, waves = body_of(settings), scene.model.ring.waves
        result = scene.correlogram.dataset(scene.model.field(body), body, "series")
        response = scatterer_response(body.sigma, body.contrast, waves.phase_velocity, 1 / waves.frequency)
        return Frame(body, result, response.attrs["cross_section"], settings["gain"])

    def show(self, study: Study, scene: Scene, frame: Frame) -> Shown:
        result, fit = frame.result, study.fit()
        stride = result.sizes["azimuth"] // _IMAGE_ROWS
        lag, azimuth = result["lag"].values, result["azimuth"].values[::stride]
        self._sources.paint(
            "image", result["correlogram"].values[::stride], lag, azimuth, (lag[1] - lag[0], azimuth[1])
        )
        self._sources.colours("image").update(low=-0.4 / frame.gain, high=0.4 / frame.gain)
        self._trace.show_model(result, frame.gain)
        self._misfit.draw("current", [frame.body.contrast], [frame.body.sigma])
        answer = f"{body_words(frame.body)}: cross-section {frame.cross_section:.3g} km"
        misfit = fit["fine_misfit"].values
        row, column = (
            np.interp(value, fit[f"fine_{name}"].values, np.arange(size), np.nan, np.nan)
            for name, value, size in zip(
                ("sigma", "contrast"), (frame.body.sigma, frame.body.contrast), misfit.shape, strict=True
            )
        )
        if np.isfinite(row + column):
            answer += f", misfit {ndimage.map_coordinates(misfit, [[row], [column]], order=1)[0]:.0%}"
        return Shown(result, answer, fit_words(fit), fit.attrs["warnings"].splitlines())

    def table(self, study: Study, result: xr.Dataset) -> pd.DataFrame:
        return stack_table(study, result)

    def python(self, study: Study) -> tuple[list[str], list[str]]:
        call = f"result = source_correlogram(data, *place, body, {study.pair()!r}, **options)"
        return ["Body", "noise_strength", "source_correlogram"], [*model_script(study), call]

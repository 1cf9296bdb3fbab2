"""The step Profiles: a virtual source's observed profile beside its synthetic one."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
import pandas as pd
import xarray as xr

from ....analysis.filtering import unit_peak
from ....analysis.scatterer import synthetics
from ....analysis.scatterer.bodies import Body
from ....analysis.scatterer.profiles import Line
from ....analysis.scatterer.ring import SeriesModel, waveforms
from ....analysis.threads import Progress
from ...layouts import beside
from ..steps import Shown, Step
from .locate import line_lags, profile_lags
from .modelling import body_of, body_words, fit_words, model_script
from .plots import KEY, ProfilePlot
from .size import MODEL_CONTROLS, start_sliders
from .study import Study


@dataclass(frozen=True)
class Scene:
    model: SeriesModel
    line: Line
    lag: np.ndarray
    to_shown: np.ndarray
    to_stored: np.ndarray
    blank: xr.Dataset
    """The result, but for its traces and their body."""


@dataclass(frozen=True)
class Frame:
    body: Body
    result: xr.Dataset
    traces: np.ndarray


class Profiles(Step):
    label = "Fitting"
    live: ClassVar = {"sigma", "contrast"}
    controls = ("sigma", "contrast", "best_fit", "station", "along_line", "gain", *MODEL_CONTROLS)

    def __init__(self, view: Any) -> None:
        super().__init__(view)
        self._observed, self._synthetic = ProfilePlot("observed"), ProfilePlot("synthetic")
        self._observed.set_title(f"Observed: {KEY}")
        self._synthetic.set_title("Synthetic; tap a trace to choose its pair")
        for plot in (self._observed, self._synthetic):
            plot.on_tap(lambda _, offset: view.choose_partner(self._line, offset))
        self._synthetic.figure.update(
            x_range=self._observed.figure.x_range, y_range=self._observed.figure.y_range
        )
        self.label_plots(self._observed)
        self._synthetic.mark_synthetic()
        self.layout = beside(self._observed.pane, self._synthetic.pane)

    def prepare(self, study: Study) -> Scene:
        line, observed = study.line(), study.observed()
        model, lag = study.model(line.others), profile_lags(observed, line, study.fitted_place())
        stored, pairs = observed.data["lag"].values, [(line.station, other) for other in line.others]
        attrs = synthetics.model_attrs(model.ring, study.fitted_place(), study.body(), "series")
        blank = synthetics.as_correlations(
            observed.data, pairs, np.zeros((len(pairs), len(stored))), stored, attrs
        )
        return Scene(model, line, lag, model.ring.synthesis(lag), model.ring.synthesis(stored), blank)

    def start(self, study: Study, scene: Scene) -> dict[str, Any]:
        observed, self._line = study.observed(), scene.line
        traces = observed.profile(scene.line.rows, scene.line.turned, scene.lag)
        self._observed.show_traces(scene.line, scene.lag, traces, study["gain"], study.pair()[1])
        lags = line_lags(observed, scene.line, study.fitted_place(), observed.velocity)
        for plot in (self._observed, self._synthetic):
            plot.show_curves(scene.line.offset, lags)
        return start_sliders(self.view, study)

    def frame(self, scene: Scene, settings: dict[str, Any], progress: Progress) -> Frame:
        body = body_of(settings)
        spectra = scene.model.spectra(body)
        result = scene.blank.copy(data={"ccf": waveforms(spectra, scene.to_stored)})
        result.attrs |= synthetics.structure_attrs(body, "series")
        return Frame(body, result, np.real(unit_peak(spectra @ scene.to_shown)))

    def show(self, study: Study, scene: Scene, frame: Frame) -> Shown:
        self._synthetic.show_traces(scene.line, scene.lag, frame.traces, study["gain"], study.pair()[1])
        answer = f"{body_words(frame.body)}, seen from {scene.line.station}"
        return Shown(frame.result, answer, fit_words(study.fit()), study.fit().attrs["warnings"].splitlines())

    def table(self, study: Study, result: xr.Dataset) -> pd.DataFrame:
        observed, line = study.observed(), self._line
        lags = line_lags(observed, line, study.fitted_place(), observed.velocity)
        columns = {"source": line.station, "receiver": line.others, "offset": line.offset}
        return pd.DataFrame(columns | {f"{name}_lag": column.values for name, column in lags.items()})

    def python(self, study: Study) -> tuple[list[str], list[str]]:
        lines = [
            f"pairs = [({self._line.station!r}, other) for other in {list(self._line.others)!r}]",
            "result = scatterer_correlations(data, *place, body, pairs=pairs, **options)",
        ]
        return ["Body", "noise_strength", "scatterer_correlations"], model_script(study) + lines

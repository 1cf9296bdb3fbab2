"""The step Wavefield: finite differences for an elongated body or two, and the wave as it passes."""

from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np
import pandas as pd
import xarray as xr

from ....analysis.rounding import round_step, significant
from ....analysis.scatterer.bodies import Body, as_field, round_body
from ....analysis.scatterer.finite_difference import ring_field
from ....analysis.scatterer.ring import SeriesModel
from ....analysis.scatterer.synthetics import Correlogram
from ....analysis.threads import Progress
from ...layouts import beside
from ...plots.live import ACCENT, INK, LivePlot, image, line, marks
from ...plots.sections import WAVEFORM
from ..steps import Shown, Step
from .modelling import body_words, model_script, phase_words
from .plots import TracePlot
from .size import MODEL_CONTROLS, observed_trace, stack_table, start_sliders
from .study import Study


@dataclass(frozen=True)
class Scene:
    bodies: list[Body]
    stations: np.ndarray
    result: xr.Dataset
    exact: xr.Dataset
    """The series' result, for the first body made round."""
    film: xr.Dataset


def bodies_of(study: Study) -> list[Body]:
    first = replace(study.body(), elongation=study["elongation"], strike=study["strike"])
    return [first, second_body(*study["second_body"])] if study["second_body"] else [first]


def second_body(east: float, north: float, sigma: float, contrast: float) -> Body:
    return Body(sigma, contrast, east, north)


class Wavefield(Step):
    label = "Finite differences"
    live: ClassVar = {"time", "gain"}
    controls = (
        "time",
        "sigma",
        "contrast",
        "elongation",
        "strike",
        "second_body",
        "gain",
        ("Pair and noise", "station", "partner", *MODEL_CONTROLS[:3]),
    )

    def __init__(self, view: Any) -> None:
        super().__init__(view)
        layers = {"wave": image("RdBu_r", "Displacement (peak = 1)"), "bodies": line(INK, 1.2)}
        layers |= {"source": marks("triangle", 12, ACCENT), "receiver": marks("triangle", 12, "white")}
        self._field = LivePlot("wavefield", layers, ("East (km)", "North (km)"), ("wave",))
        self._field.figure.match_aspect = True
        self._field.colours("wave").palette = WAVEFORM
        self._field.on_tap(self._tap)
        self._field.mark_synthetic()
        self._trace = TracePlot("trace")
        self._trace.set_title("Observed; orange finite differences; dotted a round body")
        self.label_plots(self._trace)
        self.layout = beside(beside(self._field.pane, share=6), beside(self._trace.pane, share=5))

    def prepare(self, study: Study) -> Scene:
        bodies = bodies_of(study)
        field = as_field(bodies)
        ring, weights = study.ring(study.pair()[1:], 0.0 if round_body(bodies) else field.size)
        correlogram = Correlogram(ring, weights, study.fitted_place(), study.pair())
        simulated, film = ring_field(ring, field, progress=study.progress, film=True)
        assert film is not None
        exact = SeriesModel(ring, weights, study.body().sigma).field(study.body())
        return Scene(
            bodies,
            ring.stations[:, ring.pairs[:, 0]],
            correlogram.dataset(simulated, bodies, "finite-difference"),
            correlogram.dataset(exact, study.body(), "series"),
            film,
        )

    def start(self, study: Study, scene: Scene) -> dict[str, Any]:
        film, lag = scene.film, scene.result["lag"].values
        self._trace.draw("observed", lag, observed_trace(study, lag))
        self._trace.show_stack("series", scene.exact)
        for layer, (east, north) in zip(("source", "receiver"), scene.stations.T, strict=True):
            self._field.draw(layer, [east], [north])
        departure = np.abs(film["velocity"].values / film["velocity"].values[0, 0] - 1)
        level = 0.3 * min(abs(body.contrast - 1) for body in scene.bodies) + 1e-3
        self._field.trace_outline("bodies", departure, film["east"].values, film["north"].values, level)
        time = film["time"].values
        step = round_step(float(time[1] - time[0]))
        self.view.set_range("time", 0.0, significant(float(time[-1])), step)
        past = (
            float(np.hypot(*scene.stations[:, 0])) / scene.result.attrs["phase_velocity"] + 1.5 * film.period
        )
        return start_sliders(self.view, study) | {"time": significant(past)}

    def frame(self, scene: Scene, settings: dict[str, Any], progress: Progress) -> tuple[xr.DataArray, float]:
        return scene.film["displacement"].sel(time=settings["time"], method="nearest"), settings["gain"]

    def show(self, study: Study, scene: Scene, frame: tuple[xr.DataArray, float]) -> Shown:
        wave, gain = frame
        east, north = wave["east"].values, wave["north"].values
        # The floor keeps what is left after the waves have gone from being blown up.
        peak = max(float(np.abs(wave).max()), 0.02 * float(scene.film["displacement"][::4, ::2, ::2].max()))
        self._field.paint("wave", wave.values / peak, east, north, (east[1] - east[0],) * 2)
        self._field.colours("wave").update(low=-1 / gain, high=1 / gain)
        self._field.set_title(
            f"{float(wave['time']):.3g} s after a pulse at {study.pair()[0]}; tap to add a body"
        )
        self._trace.show_model(scene.result, gain)
        ours, exact = scene.result["stack"].values, scene.exact["stack"].values
        difference = np.linalg.norm(ours - exact) / np.linalg.norm(exact)
        first, other = scene.bodies[0], "the exact series" if round_body(scene.bodies) else "one round body's"
        answer = body_words(first) + f", {first.elongation:g} times as long" * (first.elongation > 1)
        answer += ", and a second body" * (len(scene.bodies) > 1)
        detail = "The correlation of {} with {}".format(*study.pair())
        detail += (
            f" differs from {other} by {difference:.2%}. Two runs on a {scene.film.spacing:.2g} km grid."
        )
        return Shown(scene.result, answer, f"{detail} {phase_words(scene.result)}")

    def table(self, study: Study, result: xr.Dataset) -> pd.DataFrame:
        return stack_table(study, result)

    def python(self, study: Study) -> tuple[list[str], list[str]]:
        lines = [
            f"bodies = {bodies_of(study)!r}",
            f"result = source_correlogram(data, *place, bodies, {study.pair()!r}, "
            'engine="finite-difference", **options)',
        ]
        return ["Body", "noise_strength", "source_correlogram"], model_script(study) + lines

    def _tap(self, east: float, north: float) -> None:
        size = self.view.second_body[2:] if self.view.second_body else (self.view.sigma, self.view.contrast)
        if None not in size and min(size) > 0:
            self.view.second_body = (significant(east, 3), significant(north, 3), *size)

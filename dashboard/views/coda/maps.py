"""The step Map: paths, station means or cells, and the traces behind whichever is tapped."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
import pandas as pd
import xarray as xr
from bokeh.events import RangesUpdate

from ....analysis import coda_q, coda_q_cells, station_coda_q
from ....analysis.coda.averaging import AveragedDecay
from ....analysis.coda.decays import coda_decays
from ....analysis.coda.summary import CodaSummary
from ....analysis.coda.trends import trends
from ....analysis.threads import Progress
from ...layouts import beside, stacked
from ...plots.rasters import rasterised
from ..steps import Shown, Step
from .decays import DecayPlots
from .picks import Pick, nearest_mean, nearest_path
from .plots import AzimuthPlot, QMap, ray_count
from .study import BAND_CONTROLS, SELECTION, THRESHOLD_CONTROLS, CodaStudy, banner_words, selection

COLOURS = {
    "Q": ("coda_q", "Coda-Q"),
    "averaged": ("q_averaged", "Coda-Q of the averaged decay"),
    "rays": ("rays", "Rays"),
    "spread": ("spread", "Spread of log10 Q"),
}

_TITLES = {
    "paths": "Each trace's own Q by the paper's fit",
    "stations": "Stations; hollow: Q cannot be told",
    "cells": "Cells; faint: few rays; hatched: Q cannot be told",
}
_MOST_CURVES = 8


@dataclass(frozen=True)
class MapScene:
    """What the live settings leave as it is."""

    data: xr.Dataset
    measured: xr.Dataset
    stations: np.ndarray
    """In the plot's x and y."""


@dataclass(frozen=True)
class MapFrame:
    """What one set of thresholds and one tap put on the screen."""

    result: xr.Dataset
    words: tuple[str, str, list[str]]
    layer: str
    colour: str
    shown: Any
    """A table of stations or cells, or the paths' raster."""
    limits: np.ndarray
    pick: Pick
    decays: xr.Dataset
    averaged: tuple[np.ndarray, np.ndarray, np.ndarray] | None
    trends: xr.Dataset


class Map(Step):
    """Q on a map, beside the traces and decays of what is tapped."""

    label = "Measuring"
    live: ClassVar = {*SELECTION, "layer", "colour", "point"}
    controls = (
        BAND_CONTROLS[0],
        "estimate",
        "layer",
        "colour",
        *THRESHOLD_CONTROLS,
        BAND_CONTROLS[1],
        "geojson",
    )

    def __init__(self, view: Any) -> None:
        super().__init__(view)
        self._map = QMap("map", view.state.data)
        self._map.on_tap_place(lambda *place: setattr(view, "point", place))
        self._map.figure.on_event(RangesUpdate, lambda _: view.redraw() if view.layer == "paths" else None)
        self._decays = DecayPlots()
        self._azimuth = AzimuthPlot("azimuth")
        self.label_plots(self._map, self._decays.wave, self._decays.energy, self._azimuth)
        side = stacked(
            beside(self._decays.wave.pane, share=4),
            beside(self._decays.energy.pane, share=5),
            beside(self._azimuth.pane, share=4),
            share=4,
        )
        self.layout = beside(beside(self._map.pane, share=7), side)

    def prepare(self, study: CodaStudy) -> MapScene:
        measured = study.measured()
        return MapScene(
            study.data(),
            measured,
            np.array(self._map.frame.to_plot(measured["latitude"].values, measured["longitude"].values)),
        )

    def frame(self, scene: MapScene, settings: dict[str, Any], progress: Progress) -> MapFrame:
        result = coda_q(scene.measured, **selection(settings))
        layer = settings["layer"]
        point = settings["point"]
        accepted, q = np.flatnonzero(result["accepted"].values), result["q"].values
        if layer == "paths":
            start, end = (scene.stations[:, end[accepted]] for end in result["ends"].values)
            shown, values = rasterised(start, end, np.log10(q[accepted]), self._map.window()), q[accepted]
            limits = _limits(values, 0.1)
        else:
            shown = coda_q_cells(result) if layer == "cells" else station_coda_q(result)
            shown["rays"] = ray_count(shown)
            values = shown[COLOURS[settings["colour"]][0]].values
            limits = _limits(values, 0.02)
        if isinstance(shown, xr.Dataset) and len(values):
            pick = nearest_mean(result, shown, point)
        else:
            offered = accepted if len(accepted) else np.flatnonzero(result["eligible"].values)
            pick = nearest_path(self._map.frame, scene.stations, result, offered, point)
        passed = pick.traces[result["accepted"].values[pick.traces]]
        is_averaged = settings["estimate"] == "averaged" and layer != "paths" and len(values) > 0
        listed = passed if layer != "paths" and len(passed) and not is_averaged else pick.traces
        decays = coda_decays(scene.data, result, listed[:: -(-len(listed) // _MOST_CURVES)])
        chosen = np.zeros(len(q), bool)
        chosen[pick.traces] = True
        return MapFrame(
            result,
            banner_words(result),
            layer,
            settings["colour"],
            shown,
            limits,
            pick,
            decays,
            AveragedDecay(result).curve(pick.traces) if is_averaged else None,
            trends(result, chosen, 45),
        )

    def show(self, study: CodaStudy, scene: MapScene, frame: MapFrame) -> Shown:
        plot = self._map
        pick = frame.pick
        if frame.layer == "paths":
            plot.set_scale("Q of a trace", frame.limits[0], frame.limits[1])
            plot.show_raster(*frame.shown)
        else:
            name, label = COLOURS[frame.colour]
            is_q = name in ("coda_q", "q_averaged")
            plot.set_scale(label, frame.limits[0], frame.limits[1], is_q)
            draw = plot.show_cells if frame.layer == "cells" else plot.show_means
            draw(frame.shown, name, name if is_q else "coda_q")
        plot.set_title(f"{_TITLES[frame.layer]}. Tap one")
        plot.clear("chosen", "picked")
        plot.show_places("chosen" if len(pick.latitude) > 1 else "picked", pick.latitude, pick.longitude)
        self._decays.show(frame.decays, frame.averaged)
        self._azimuth.show(frame.trends, 1, frame.result.attrs["mean_q"])
        self._azimuth.set_title(pick.title)
        answer, detail, warnings = frame.words
        if frame.layer == "stations" and frame.shown["coda_q"].isnull().all():
            detail += f" {CodaSummary(frame.result).of_stations(frame.shown)}"
        return Shown(frame.result, answer, detail, warnings)

    def table(self, study: CodaStudy, result: xr.Dataset) -> pd.DataFrame:
        if study["layer"] == "stations":
            return station_coda_q(result).to_dataframe().reset_index()
        if study["layer"] == "cells":
            return coda_q_cells(result).drop_dims(["edge", "corner"]).to_dataframe()
        return result[["q", "q_error", "snr", "arrival", "reason"]].to_dataframe()

    def python(self, study: CodaStudy) -> tuple[list[str], list[str]]:
        names, lines = study.script("coda_q_cells", "station_coda_q")
        return names, [
            *lines,
            "stations, cells = station_coda_q(selected), coda_q_cells(selected)",
            "result = selected",
        ]


def _limits(values: np.ndarray, tail: float) -> np.ndarray:
    """Of the colour scale, leaving out this share at each end."""
    if not np.isfinite(values).any():
        return np.array([100, 1000])
    return np.nanquantile(values, [tail, 1 - tail])

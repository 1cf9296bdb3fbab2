"""The step Map: paths, station means or cells, and the traces behind whichever is tapped."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
import pandas as pd
import xarray as xr
from bokeh.events import RangesUpdate

from ....analysis import coda_q, coda_q_cells, station_coda_q
from ....analysis.coda.decays import coda_decays
from ....analysis.coda.trends import trends
from ....analysis.threads import Progress
from ...layouts import beside, stacked
from ...plots.rasters import rasterised
from ..steps import Shown, Step
from .decays import DecayPlots
from .picks import Pick, nearest_mean, nearest_path
from .plots import AzimuthPlot, QMap
from .study import BAND_CONTROLS, SELECTION, THRESHOLD_CONTROLS, CodaStudy, selection, summary

COLOURS = {
    "Q": ("q", "Coda-Q"),
    "averaged": ("q_averaged", "Coda-Q of the averaged decay"),
    "rays": ("count", "Rays"),
    "spread": ("spread", "Spread of log10 Q"),
}

_MOST_CURVES = 8


@dataclass(frozen=True)
class Scene:
    data: xr.Dataset
    measured: xr.Dataset
    stations: np.ndarray
    """In the plot's x and y."""


@dataclass(frozen=True)
class Frame:
    result: xr.Dataset
    words: tuple[str, str, list[str]]
    layer: str
    colour: str
    shown: Any
    """A table of stations or cells, or the paths' raster."""
    limits: np.ndarray
    pick: Pick
    decays: xr.Dataset
    trends: xr.Dataset


class Map(Step):
    label = "Measuring"
    live: ClassVar = {*SELECTION, "layer", "colour", "point"}
    controls = (BAND_CONTROLS[0], "layer", "colour", *THRESHOLD_CONTROLS, BAND_CONTROLS[1], "geojson")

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

    def prepare(self, study: CodaStudy) -> Scene:
        measured = study.measured()
        return Scene(
            study.data(),
            measured,
            np.array(self._map.frame.to_plot(measured["latitude"].values, measured["longitude"].values)),
        )

    def frame(self, scene: Scene, settings: dict[str, Any], progress: Progress) -> Frame:
        result = coda_q(scene.measured, **selection(settings))
        layer = settings["layer"]
        point = settings["point"]
        accepted, q = np.flatnonzero(result["accepted"].values), result["q"].values
        if layer == "paths":
            start, end = (scene.stations[:, end[accepted]] for end in result["ends"].values)
            shown, values = rasterised(start, end, np.log10(q[accepted]), self._map.window()), q[accepted]
            limits = np.quantile(values, [0.1, 0.9])
        else:
            shown = coda_q_cells(result) if layer == "cells" else station_coda_q(result)
            values = shown[COLOURS[settings["colour"]][0]].values
            limits = (
                np.nanquantile(values, [0.02, 0.98]) if np.isfinite(values).any() else np.array([100, 1000])
            )
        if isinstance(shown, xr.Dataset) and len(values):
            pick = nearest_mean(result, shown, point)
        else:
            pick = nearest_path(self._map.frame, scene.stations, result, accepted, point)
        passed = pick.traces[result["accepted"].values[pick.traces]]
        listed = passed if layer != "paths" and len(passed) else pick.traces
        decays = coda_decays(scene.data, result, listed[:: -(-len(listed) // _MOST_CURVES)])
        chosen = np.zeros(len(q), bool)
        chosen[pick.traces] = True
        return Frame(
            result,
            summary(result),
            layer,
            settings["colour"],
            shown,
            limits,
            pick,
            decays,
            trends(result, chosen, 45),
        )

    def show(self, study: CodaStudy, scene: Scene, frame: Frame) -> Shown:
        name, label = COLOURS["Q" if frame.layer == "paths" else frame.colour]
        plot = self._map
        pick = frame.pick
        plot.set_scale(label, frame.limits[0], frame.limits[1], name.startswith("q"))
        if frame.layer == "paths":
            plot.show_raster(*frame.shown)
        else:
            q = frame.shown[name if name.startswith("q") else "q"].values
            (plot.show_cells if frame.layer == "cells" else plot.show_means)(
                frame.shown, frame.shown[name].values, q
            )
        notes = {
            "paths": "Paths, averaged where they cross",
            "stations": "Station means, sized by their traces",
            "cells": "Cells; faint ones lack rays",
        }
        plot.set_title(f"{notes[frame.layer]}. Tap one")
        plot.clear("chosen", "picked")
        plot.show_places("chosen" if len(pick.latitude) > 1 else "picked", pick.latitude, pick.longitude)
        self._decays.show(frame.decays)
        self._azimuth.show(frame.trends, 1, frame.result.attrs["mean_q"])
        self._azimuth.set_title(pick.title)
        answer, detail, warnings = frame.words
        if frame.layer == "stations" and not frame.shown.sizes["station"]:
            warnings = [*warnings, "No station has more than 5 accepted traces."]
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

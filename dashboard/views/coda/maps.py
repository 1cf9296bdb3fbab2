"""The step Map: paths, station means or cells, and the traces behind whichever is tapped."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
import pandas as pd
import xarray as xr
from bokeh.events import RangesUpdate

from ....analysis import coda_q, coda_q_cells, geometry, station_coda_q
from ....analysis.checks import counted
from ....analysis.coda.decays import coda_decays
from ....analysis.coda.quadtree import in_cell
from ....analysis.coda.trends import trends
from ....analysis.threads import Progress
from ...plots.live import ACCENT, GREEN, INK, LivePlot, line
from ...plots.sections import wiggles
from ..base import beside, stacked
from ..steps import Shown, Step
from .plots import AzimuthPlot, QMap, powers_of_ten, rasterised
from .study import BAND_CONTROLS, SELECTION, THRESHOLD_CONTROLS, CodaStudy, selection, summary, with_error

COLOURS = {
    "Q": ("q", "Coda-Q"),
    "averaged": ("q_averaged", "Coda-Q of the averaged decay"),
    "rays": ("count", "Rays"),
    "spread": ("spread", "Spread of log10 Q"),
}

_MOST_CURVES = 8
_CURVE_SAMPLES = 300


@dataclass(frozen=True)
class Scene:
    data: xr.Dataset
    measured: xr.Dataset
    stations: np.ndarray
    """In the plot's x and y."""


@dataclass(frozen=True)
class Pick:
    title: str
    traces: np.ndarray
    latitude: np.ndarray
    longitude: np.ndarray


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
        self._wave = LivePlot(
            "waveform",
            {"trace": line(INK, 0.6), "window": line(GREEN, 1.5)},
            ("Lag (s)", "Trace (noise = 1)"),
            ("trace",),
        )
        layers = {
            "noise": line(ACCENT, 1, line_dash="dashed"),
            "rejected": line("#b8c0c6", 1),
            "energy": line("#1f6fb5", 1.1),
            "fit": line(ACCENT, 1.8),
        }
        self._decay = LivePlot(
            "decay", layers, ("Lag (s)", "Energy (noise = 1)"), tuple(layers), 0.05, show_grid=True
        )
        self._decay.set_title("Blue energy, red fit, grey rejected")
        powers_of_ten(self._decay.figure.yaxis, 10.0 ** np.arange(-2, 12))
        self._azimuth = AzimuthPlot("azimuth")
        self.label_plots(self._map, self._wave, self._decay, self._azimuth)
        side = stacked(
            beside(self._wave.pane, share=4),
            beside(self._decay.pane, share=5),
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

    def start(self, study: CodaStudy, scene: Scene) -> dict[str, Any]:
        return {}

    def frame(self, scene: Scene, settings: dict[str, Any], progress: Progress) -> Frame:
        result, layer, point = (
            coda_q(scene.measured, **selection(settings)),
            settings["layer"],
            settings["point"],
        )
        accepted, q = np.flatnonzero(result["accepted"].values), result["q"].values
        if layer == "paths":
            start, end = (scene.stations[:, end[accepted]] for end in result["ends"].values)
            shown, values = rasterised(start, end, np.log10(q[accepted]), self._map.window()), q[accepted]
            limits, pick = np.quantile(values, [0.1, 0.9]), self._nearest_path(scene, result, accepted, point)
        else:
            shown = coda_q_cells(result) if layer == "cells" else station_coda_q(result)
            values = shown[COLOURS[settings["colour"]][0]].values
            limits = (
                np.nanquantile(values, [0.02, 0.98]) if np.isfinite(values).any() else np.array([100, 1000])
            )
            pick = (
                _nearest_mean(result, shown, point)
                if len(values)
                else self._nearest_path(scene, result, accepted, point)
            )
        listed = (
            pick.traces
            if layer == "paths" or not result["accepted"].values[pick.traces].any()
            else pick.traces[result["accepted"].values[pick.traces]]
        )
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
        (name, label), plot, pick = (
            COLOURS["Q" if frame.layer == "paths" else frame.colour],
            self._map,
            frame.pick,
        )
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
            "cells": "Cells; pale ones lack rays",
        }
        plot.set_title(f"{notes[frame.layer]}. Tap one")
        plot.clear("chosen", "picked")
        plot.show_places("chosen" if len(pick.latitude) > 1 else "picked", pick.latitude, pick.longitude)
        self._show_decays(frame.decays)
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

    def _nearest_path(
        self, scene: Scene, result: xr.Dataset, accepted: np.ndarray, point: tuple | None
    ) -> Pick:
        """Before any tap, the one with the clearest direct wave."""
        ends, scale = result["ends"].values, np.array([[self._map.frame.x_scale], [1]])
        if point is None:
            trace = accepted[result["snr"].values[accepted].argmax()]
        else:
            tap = np.reshape(self._map.frame.to_plot(*point), (2, 1))
            start, end = ((scene.stations[:, end[accepted]] - tap) * scale for end in ends)
            share = np.clip(
                -np.sum(start * (end - start), 0) / np.maximum(np.sum((end - start) ** 2, 0), 1e-30), 0, 1
            )
            trace = accepted[np.hypot(*(start + share * (end - start))).argmin()]
        sides = np.flatnonzero(result["pair"].values == result["pair"].values[trace])
        sides = sides[np.argsort(sides != trace)]
        q, error, reason = (result[name].values for name in ("q", "q_error", "reason"))
        values = " and ".join(
            str(reason[side]) or with_error(float(q[side]), float(error[side])) for side in sides
        )
        places = (result[name].values[ends[:, trace]] for name in ("latitude", "longitude"))
        return Pick(
            f"Path's two sides: {values}" if len(sides) > 1 else f"Path: {values}",
            sides,
            next(places),
            next(places),
        )

    def _show_decays(self, decays: xr.Dataset) -> None:
        found, first = decays.attrs, decays.isel(trace=0)
        opens = float(np.nan_to_num(first["arrival"])) + found["delay"]
        near = first["waveform"].sel(lag=slice(0, 1.3 * (opens + found["window"])))
        near = near[:: max(1, int(found["period"] / 5 / found["interval"]))]
        # The direct wave is clipped, or the coda would be a flat line.
        reach = (
            2.5 * float(np.nan_to_num(np.abs(near.sel(lag=slice(opens, None))).max(), nan=1.0))
            if near["lag"][-1] > opens
            else 1e9
        )
        self._wave.draw("trace", near["lag"].values, near.values.clip(-reach, reach))
        self._wave.draw(
            "window",
            *wiggles(np.array([-reach, reach]), np.repeat([[opens], [opens + found["window"]]], 2, 1))[::-1],
        )
        ends = [first[name].item() for name in ("source", "receiver")][:: int(first["side"])]
        self._wave.set_title(f"{ends[0]} to {ends[1]}, {float(first['distance']):.3g} km; green: window")
        thin = decays.isel(lag=slice(None, None, decays.sizes["lag"] // _CURVE_SAMPLES + 1))
        lag, accepted, levels = (
            thin["lag"].values,
            thin["accepted"].values,
            np.log10(np.maximum([thin["energy"], thin["fit"]], 1e-3)),
        )
        for layer, rows in (
            ("energy", levels[0][accepted]),
            ("rejected", levels[0][~accepted]),
            ("fit", levels[1][accepted]),
        ):
            self._decay.draw(layer, *wiggles(lag, rows))
        self._decay.draw("noise", lag[[0, -1]], [0, 0])


def _nearest_mean(result: xr.Dataset, table: xr.Dataset, point: tuple | None) -> Pick:
    """The station or cell at the tap. Before any tap, the well-sampled one of lowest Q."""
    dim, count = "cell" if "cell" in table.dims else "station", table["count"].values
    if point is None:
        row = np.where(count >= np.median(count), table["q"].values, np.inf).argmin()
    elif dim == "cell":
        (east, north), bounds = geometry.east_north(table.attrs["centre"], *point), table["bounds"].values.T
        row = np.max(
            [bounds[0] - east, east - bounds[1], bounds[2] - north, north - bounds[3]], axis=0
        ).argmin()
    else:
        row = geometry.distance_azimuth(
            point[0], point[1], table["latitude"].values, table["longitude"].values
        )[0].argmin()
    one = table.isel({dim: row})
    if dim == "cell":
        name, mask, places = (
            "Cell",
            in_cell(result, one),
            [one[f"corner_{x}"].values[[0, 1, 2, 3, 0]] for x in ("latitude", "longitude")],
        )
    else:
        name, places = (
            one["station"].item(),
            [np.atleast_1d(one[x].values) for x in ("latitude", "longitude")],
        )
        mask = (result["ends"].values == list(result["station"].values).index(name)).any(axis=0)
    title = (
        f"{name}: Q {with_error(float(one['q']), float(one['q_error']))}, "
        f"{counted(int(one['count']), 'ray')}, spread {float(one['spread']):.2f}"
    )
    return Pick(title, np.flatnonzero(mask & result["eligible"].values), places[0], places[1])

"""The Data tab: what do the correlations look like, and is any station faulty?"""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import panel as pn
import param
import xarray as xr

from ....analysis import bandpass, geometry, sections
from ....analysis.correlations import sample_interval, station_indices
from ....analysis.filtering import Band
from ....analysis.rounding import significant
from ....analysis.stations.summary import station_table, summarize_stations
from ... import controls
from ...standalone import Slide
from ...values import open_choice, open_number
from ..base import View
from .display import DataDisplay, describe
from .stations import StationsDisplay
from .study import DataStudy, Scene

_CURES = {
    "keep": "The other tabs still use them as they are: choose Correct or Leave out.",
    "correct": "Every tab has them corrected, or left out if there is no cure. Here they are as stored.",
    "leave out": "Every tab leaves them out.",
}


class DataView(View):
    """A station map, a record section and one pair with its spectrum; or the check of the stations.

    `result` is the chosen pairs, band-passed, with their `snr`. In the `step` "stations" it is the report
    of `check_stations`.
    """

    key = "data"
    title = "Data"
    _table_help = "Download each pair's distance, azimuth and SNR, or each station's clock and faults"

    step = param.Selector(
        default="pairs",
        objects=["pairs", "stations"],
        doc="Look at the correlations, or check each station's clock, polarity and signal.",
    )
    station = open_choice("Station", "One end of the pair. Tap the map to choose it.")
    partner = open_choice("Paired with", "The other end. Tap the section to choose it.")
    gather = param.Boolean(
        default=False,
        label="Only this station's pairs",
        doc="Each is turned so that waves leaving the station are at positive lag.",
    )
    order = param.Selector(
        default="distance",
        objects=["distance", "azimuth"],
        label="Sort by",
        doc="The pair's length, or its direction from source to receiver.",
    )
    style = param.Selector(
        default="auto",
        objects=["auto", "wiggles", "image"],
        label="Draw as",
        doc="An image averages the traces in bins. So do wiggles, beyond 80 pairs.",
    )
    envelope = param.Boolean(
        default=False, label="Envelopes", doc="Show the section as envelopes instead of waveforms."
    )
    max_lag = open_number("Largest lag (s)", "Empty shows the direct arrivals.", (1e-4, 1e6))

    @property
    def result(self) -> xr.Dataset:
        if self.step == "stations":
            return super().result
        ratio = super().result
        assert self._scene
        choice = self._scene.choice
        return bandpass(choice.selected.drop_dims("time", errors="ignore"), choice.band).assign(snr=ratio)

    def _fit_to_data(self) -> None:
        for name in ("station", "partner"):
            self.param[name].objects = [None, *self.state.data["station"].values]
        self._scene: Scene | None = None
        self._steps: dict[str, tuple[list[Any], list[Any]]] = {}
        self._step_shown = ""

    def _build(self) -> list[Any]:
        self._step_controls = pn.Column(sizing_mode="stretch_width")
        self._show_step()
        return [controls.toggles(self, "step"), self._step_controls]

    def _show_step(self) -> None:
        """Each step's controls and plots are made when it is first shown."""
        if self.step not in self._steps:
            widgets = self._build_stations() if self.step == "stations" else self._build_pairs()
            self._steps[self.step] = widgets, list(self._plots.objects)
        if self.step != self._step_shown:
            self._step_controls.objects, self._plots.objects = self._steps[self.step]
            self._step_shown = self.step
            self._banner.show("Working…")

    def _build_stations(self) -> list[Any]:
        self._stations = StationsDisplay(self._plots, self.state.data, partial(setattr, self, "station"))
        show_pairs = partial(self.param.update, step="pairs", partner=None, gather=True)
        return [
            controls.fault_menu(self.state),
            controls.field(self.state, "check_band", "automatic"),
            controls.field(self.state, "reference", "the median station"),
            controls.menu(self, "station", none="Any"),
            controls.button("Show its pairs", "See this station's record section.", show_pairs),
        ]

    def _build_pairs(self) -> list[Any]:
        self._display = DataDisplay(self._plots, self.state.data, self._tap_map, self._tap_pair)
        return [
            *controls.band_controls(self.state),
            controls.toggles(self, "order"),
            controls.toggles(self, "style"),
            controls.switch(self, "envelope"),
            controls.field(self, "max_lag", "automatic"),
            controls.menu(self, "station", none="Any"),
            controls.menu(self, "partner", none="The clearest"),
            controls.switch(self, "gather"),
            controls.selection_controls(self.state),
        ]

    def _tap_map(self, latitude: float, longitude: float) -> None:
        """The nearest station becomes the centre of a gather; a second tap on it shows all pairs again."""
        data = self._scene.traces if self._scene else self.state.data
        distance = geometry.distance_azimuth(
            latitude, longitude, data["latitude"].values, data["longitude"].values
        )[0]
        station = data["station"].values[distance.argmin()]
        self.param.update(station=station, partner=None, gather=not (self.gather and station == self.station))

    def _tap_pair(self, source: str, receiver: str) -> None:
        self.param.update(station=source, partner=receiver)

    def _update(self, changed: set[str] | None) -> None:
        self._show_step()
        if self.step == "stations":
            self._jobs.cancel()
            self._exports.enable(False)
            self._jobs.run("Checking the stations", self.state.station_check().report, self._show_stations)
        elif changed is None or changed & {"step", "envelope", "max_lag"}:
            self._jobs.cancel()
            self._scene = None
            self._exports.enable(False)
            self._work("Filtering", DataStudy, self._settings(), DataStudy.scene, self._show)
        elif self._scene:
            self._show(self._scene)

    def _show_stations(self, report: xr.Dataset) -> None:
        summary = summarize_stations(report)
        self._stations.show(report, summary, self.station)
        details = [_CURES[self.state.faults]] if report["faulty"].any() else []
        self._banner.show(summary.headline, " ".join(details + summary.details), summary.warnings)
        self._succeed(report)

    def _show(self, scene: Scene) -> None:
        self._scene = scene
        index, notes = self._chosen_pair(scene)
        pair = (
            scene.choice.selected.drop_dims("time", errors="ignore")
            .isel(pair=[index])
            .assign(snr=scene.snr[[index]])
        )
        traces = scene.traces
        if self.station in (pair["source"].item(), pair["receiver"].item()):
            pair = sections.gather(pair, self.station)
            traces = sections.gather(traces, self.station) if self.gather else traces
        self._display.show_section(traces, self.order, self.style, is_envelope=self.envelope)
        self._display.show_pair(pair, scene.choice.band, float(traces["lag"][-1]))
        self._display.show_map(scene.traces, traces if traces is not scene.traces else None, pair)
        self._banner.show(*describe(scene.choice, scene.snr, pair), notes + scene.warnings)
        self._succeed(scene.snr)

    def _chosen_pair(self, scene: Scene) -> tuple[int, list[str]]:
        """The clearest pair that has the chosen stations, or as many of them as any pair has."""
        ends = scene.traces["station"].values[np.array(station_indices(scene.traces))]
        wanted, notes = ends[0] != ends[1], []
        wanted = wanted if wanted.any() else ~wanted
        if self.station is not None and self.station == self.partner:
            wanted = ends[0] == ends[1]
        for name in filter(None, (self.station, self.partner)):
            if (narrower := wanted & (ends == name).any(axis=0)).any():
                wanted = narrower
            else:
                notes = [f"No chosen pair has {' and '.join(filter(None, (self.station, self.partner)))}."]
        return int(np.where(wanted, scene.snr.values, -1).argmax()), notes

    def _slide(self) -> Slide | None:
        """The band, moved by quarters of an octave."""
        if self.step == "stations":
            return None
        band = self.state.choice().band
        top = 0.47 / sample_interval(self.state.data)

        def bands(count: int) -> list[Band]:
            shifts = 2 ** (np.arange(-(most := min(count, 13) // 2), most + 1) / 4)
            moved = [(significant(band[0] * by, 3), significant(band[1] * by, 3)) for by in shifts if by != 1]
            return [(low, high) for low, high in moved if high <= top]

        move = partial(setattr, self.state, "band")
        return Slide("Band (Hz)", band, bands, move, lambda band: "{:g} to {:g}".format(*band))

    def _table(self) -> pd.DataFrame:
        if self.step == "stations":
            return station_table(self.result).reset_index()
        assert self._scene
        return self._scene.snr.to_dataframe().filter(["source", "receiver", "distance", "azimuth", "snr"])

    def _python(self) -> str:
        if self.step == "stations":
            lines = [f"result = {self.state.check_call()}", f"corrected = {self.state.cure_call('result')}"]
            return "\n".join([self.state.script_opening("check_stations", "correct_stations"), *lines])
        return "\n".join(
            [
                self.state.script_head("bandpass", "binned_section", "snr"),
                'data = data.drop_dims("time", errors="ignore")',
                "result = bandpass(data, band).assign(snr=snr(data, band=band))",
                f"section = binned_section(result, by={self.order!r})",
            ]
        )

"""The plots of the Data tab's step Stations."""

from collections.abc import Callable
from typing import Any

import numpy as np
import xarray as xr
from bokeh.models import FixedTicker, Legend, LegendItem

from ....analysis import geometry
from ....analysis.defaults import default_region
from ....analysis.stations.summary import HEADINGS, StationSummary
from ....data_catalog.summary import is_synthetic
from ...layouts import beside, stacked
from ...plots.live import ACCENT, BLUE, INK, LivePlot, joined, line, marks, plain_text, words
from ...plots.maps import MapPlot
from ...plots.tables import Table

_GREY = "#9aa5ad"
_MOST_NAMES = 40  # along an axis
_MOST_LABELS = 12  # on the map
_FINDINGS = {
    "sound": ("No fault found", marks("triangle", 10, BLUE)),
    "clock": ("Wrong clock", marks("circle", 13, ACCENT)),
    "flipped": ("Flipped", marks("inverted_triangle", 14, "#f0a202")),
    "ambiguous": ("Flip or clock", marks("diamond", 16, "#f0a202")),
    "dead": ("Dead", marks("square_x", 13, _GREY)),
    "unknown": ("Not known", marks("triangle", 10, "white")),
}


class StationsDisplay:
    """A map of the findings, each clock with its error, their changes with time, and a table."""

    def __init__(self, holder: Any, data: xr.Dataset, on_station: Callable[[str], None]) -> None:
        self._data = data
        self._ids = list(data["station"].values)
        self._on_station = on_station
        self._report: xr.Dataset | None = None
        self._map = self._new_map()
        self._clocks = self._new_clocks()
        plots = [self._clocks]
        self._changes = None
        if data.sizes.get("time", 0) > 1:
            self._changes = _new_changes()
            plots.append(self._changes)
        self._table = Table("findings", HEADINGS, lambda row: on_station(self._table.rows[row][0]))
        for plot in (self._map, *plots):
            plot.mark_synthetic(is_synthetic(data))
        right = stacked(
            *(beside(plot.pane, share=share) for plot, share in zip(plots, (4, 3), strict=False)), share=3
        )
        holder.objects = [
            stacked(beside(beside(self._map.pane, share=2), right, share=2.6), beside(self._table))
        ]

    def show(self, report: xr.Dataset, summary: StationSummary, station: str | None) -> None:
        if report is not self._report:
            self._report = report
            self._table.rows = summary.rows
            self._show_findings(report, summary)
            self._show_errors(report)
        chosen = np.flatnonzero(report["station"].values == station)
        self._map.show_places("chosen", report["latitude"].values[chosen], report["longitude"].values[chosen])
        self._clocks.draw("chosen", chosen, report["clock"].values[chosen])
        names = [row[0] for row in summary.rows]
        self._table.marked = names.index(station) if station in names else -1
        self._show_changes(report, chosen)

    def _new_map(self) -> MapPlot:
        layers = {kind: layer for kind, (_, layer) in _FINDINGS.items()}
        layers |= {"chosen": marks("circle", 24, None), "names": words(INK, 11, text_baseline="bottom")}
        plot = MapPlot("findings", default_region(self._data, reach=1.1), over=layers)
        plot.fit_to_stations(self._data, margin=0.1)
        plot.renderer("names").glyph.y_offset = -8
        plot.set_title("Findings; tap a station")
        plot.on_tap_place(self._tap_map)
        self._keys = {
            kind: LegendItem(label=label, renderers=[plot.renderer(kind)])
            for kind, (label, _) in _FINDINGS.items()
        }
        style: dict[str, Any] = {"label_text_font_size": "11px", "padding": 0, "margin": 2, "spacing": 2}
        legend = Legend(items=list(self._keys.values()), ncols=3, border_line_color=None, **style)
        plot.figure.add_layout(legend, "below")
        for kind in _FINDINGS:
            plot.hover(kind, [("Station", "@id"), ("Finding", "@finding")])
        return plot

    def _new_clocks(self) -> LivePlot:
        layers = {"zero": line(_GREY, 1), "errors": line(INK, 1)}
        layers |= {kind: layer for kind, (_, layer) in _FINDINGS.items()}
        layers["sound"] = marks("circle", 5, BLUE, BLUE)
        layers["chosen"] = marks("circle", 20, None)
        plot = LivePlot("clocks", layers, ("Station", "Clock (s)"), ("zero", "errors"), 0.2)
        plot.draw("zero", [-0.7, len(self._ids) - 0.3], [0, 0])
        named = range(0, len(self._ids), (len(self._ids) - 1) // _MOST_NAMES + 1)
        plot.figure.xaxis[0].update(
            ticker=FixedTicker(ticks=list(named)),
            major_label_overrides={place: plain_text(self._ids[place][:14]) for place in named},
            major_label_orientation="vertical",
            major_label_text_font_size="10px",
        )
        plot.on_tap(lambda x, _: self._on_station(self._ids[int(np.clip(round(x), 0, len(self._ids) - 1))]))
        for kind in _FINDINGS:
            plot.hover(kind, [("Station", "@id"), ("Finding", "@finding")])
        return plot

    def _show_findings(self, report: xr.Dataset, summary: StationSummary) -> None:
        findings = {row[0]: row[1] for row in summary.rows}
        latitude = report["latitude"].values
        longitude = report["longitude"].values
        for kind, mask in _masks(report).items():
            ids = list(report["station"].values[mask])
            columns = {"id": ids, "finding": [findings[name] for name in ids]}
            self._map.show_places(kind, latitude[mask], longitude[mask], **columns)
            self._clocks.draw(kind, np.flatnonzero(mask), report["clock"].values[mask], **columns)
            self._keys[kind].visible = bool(ids)
        faulty = np.flatnonzero(report["faulty"].values)[:_MOST_LABELS]
        names = [self._ids[place] for place in faulty]
        self._map.show_places("names", latitude[faulty], longitude[faulty], text=names)

    def _show_errors(self, report: xr.Dataset) -> None:
        clock = report["clock"].values
        ends = clock[:, None] + report["clock_error"].values[:, None] * [-1, 1, np.nan]
        self._clocks.draw("errors", np.repeat(np.arange(len(clock)), 3), ends.ravel())
        if np.isfinite(clock).any():
            self._clocks.set_title("Clocks with 95% errors: late is up, and a gap cannot be told")
        else:
            self._clocks.set_title("No clock can be told from these data")

    def _show_changes(self, report: xr.Dataset, chosen: np.ndarray) -> None:
        if (plot := self._changes) is None:
            return
        if "clock_change" not in report or not report["drift"].count():
            plot.clear("steady", "drifting", "chosen")
            return plot.set_title("No drift can be told from these sub-stacks")
        days = (report["epoch"].values - np.datetime64(report.attrs["clock_time"])) / np.timedelta64(1, "D")
        change = report["clock_change"].values.T
        drifting = report["drifting"].values
        for layer, rows in (("steady", ~drifting), ("drifting", drifting), ("chosen", chosen)):
            plot.draw(
                layer, *joined(np.column_stack([days, one])[np.isfinite(one)] for one in change[rows]).T
            )
        plot.figure.xaxis.axis_label = f"Days after {report.attrs['clock_time'][:10]}"
        plot.set_title("Clocks through the sub-stacks: red drifts, black is the chosen station")

    def _tap_map(self, latitude: float, longitude: float) -> None:
        places = self._data["latitude"].values, self._data["longitude"].values
        self._on_station(self._ids[geometry.distance_azimuth(latitude, longitude, *places)[0].argmin()])


def _new_changes() -> LivePlot:
    layers = {"steady": line(_GREY, 0.8), "drifting": line(ACCENT, 2), "chosen": line(INK, 1.5)}
    return LivePlot("changes", layers, ("Days", "Change (s)"), ("steady", "drifting"), 0.15, show_grid=True)


def _masks(report: xr.Dataset) -> dict[str, np.ndarray]:
    """The stations of each of `_FINDINGS`. One with two faults is in both."""
    sound = ~report["faulty"].values
    told = report["clock"].notnull().values
    return {
        "sound": sound & told,
        "clock": (report["mistimed"] | report["drifting"]).values,
        "flipped": report["flipped"].values,
        "ambiguous": report["ambiguous"].values,
        "dead": report["dead"].values,
        "unknown": sound & ~told,
    }

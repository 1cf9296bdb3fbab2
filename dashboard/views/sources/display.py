"""The plots and words of the Sources tab."""

from collections.abc import Callable
from typing import Any

import numpy as np
import xarray as xr
from bokeh.models import DatetimeTicker, DatetimeTickFormatter

from ....analysis import geometry
from ....analysis.correlations import station_index
from ....analysis.grid import Region
from ....analysis.migration.search import SourceSearch
from ....data_catalog.summary import is_synthetic, planted_places
from ...layouts import beside, stacked
from ...plots.live import ACCENT, BLUE, GREEN, INK, LivePlot, joined, line, marks
from ...plots.maps import MapPlot
from ...plots.sections import POSITION_LABELS, SectionPlot
from ...plots.sweeps import SweepPlot
from .directions import DirectionPlots
from .study import Frame


def describe(search: SourceSearch, frame: Frame, sweep: xr.Dataset | None) -> tuple[str, str, list[str]]:
    """The answer, its detail and its warnings."""
    summary = search.summary(frame.observed, sweep)
    details = summary.details
    if frame.response is not None:
        own, perfect = map(_peak_size, (frame.observed, frame.response))
        details.append(f"The top of its peak spans {own}, and a point source's would span {perfect}.")
    if sweep is not None:
        details.append(f"The best velocity is {sweep.attrs['best_velocity']:g} km/s.")
    return summary.headline, " ".join(details), summary.warnings


def _peak_size(source_map: xr.DataArray) -> str:
    return geometry.format_size(source_map.attrs["peak_length"], source_map.attrs["peak_width"])


class SourcesDisplay:
    def __init__(
        self,
        holder: Any,
        data: xr.Dataset,
        on_place: Callable[[float, float], None],
        on_velocity: Callable[[float], None],
    ) -> None:
        self._holder, self._planted, self._on_place = holder, planted_places(data), on_place
        self._map: MapPlot | None = None
        self._section = SectionPlot("section")
        self._sweep = SweepPlot("Cum. amplitude (0 to 1)", on_velocity)
        layers = {"curve": line(BLUE), "times": marks("circle", 7, "white", BLUE)}
        self._track = LivePlot(
            "track", layers, ("Time (UTC)", "Offset (km)"), ("curve",), 0.25, show_grid=True
        )
        self._track.set_title("Peak, from its usual place")
        self._track.figure.x_range.range_padding = 0.06
        self._track.figure.xaxis[0].update(
            ticker=DatetimeTicker(desired_num_ticks=3),
            formatter=DatetimeTickFormatter(days="%d %b", context=None),
        )
        self._track.hover("times", [("Time", "@time"), ("Peak", "@place")])
        self._synthetic = is_synthetic(data)
        for plot in (self._section, self._sweep, self._track):
            plot.mark_synthetic(self._synthetic)
        self._directions: DirectionPlots | None = None
        self._curves = [self._sweep.pane]
        self._beside = "auto"
        self._arrangement: Any = None

    def visible_region(self) -> Region | None:
        return self._map.visible_region() if self._map else None

    def start(self, search: SourceSearch) -> None:
        """Get ready for the maps of a new set-up. The zoom stays unless the region changes."""
        setup, data = search.setup, search.migrator.data
        self._findings = search.findings
        self._marks_peak = setup.plain or bool(search.findings.sources)
        if self._map is None or self._map.region != setup.grid.region:
            self._map = self._new_map(setup.grid.region)
        self._decimals = setup.grid.decimals
        self._map.show_stations(data)
        anchor = [station_index(data, setup.anchor)] if setup.anchor else []
        self._map.show_places("anchor", data["latitude"].values[anchor], data["longitude"].values[anchor])
        self._section.set_position_label(
            "Distance to station (km)" if setup.anchor else POSITION_LABELS["source"]
        )
        self._sweep.clear("curve", "best")
        is_direct = search.measured_velocity is not None and not search.findings.sources
        self._sweep.set_title(f"Sweep: ★ {'direct waves' if is_direct else 'best'}; tap to choose")
        self._show_verdict(data)
        if self._directions:
            self._directions.show(self._findings)

    def _show_verdict(self, data: xr.Dataset) -> None:
        assert self._map
        findings, frame = self._findings, self._map.frame
        outlines = [np.column_stack(frame.to_plot(*source.outline)) for source in findings.sources]
        for layer in ("regions_casing", "regions"):
            self._map.draw(layer, *joined(outlines).T)
        self._map.clear("direction")
        if findings.verdict == "direction" and findings.direction:
            edges = findings.direction.azimuth + findings.direction.error * np.array([-1, 1])
            reach = 1.7 * geometry.farthest(
                findings.centre, data["latitude"].values, data["longitude"].values
            )
            start = np.full(2, findings.centre[0]), np.full(2, findings.centre[1])
            self._map.show_paths("direction", start, geometry.destination(*start, edges, reach))

    def arrange(self, beside_map: str) -> None:
        """Lay out the map with the section, with the directions, or with whichever suits the verdict."""
        assert self._map
        self._beside = beside_map
        if beside_map == "auto":
            beside_map = "directions" if self._findings.verdict == "direction" else "section"
        if self._arrangement == (arrangement := (self._map, beside_map, len(self._curves))):
            return
        self._arrangement = arrangement
        if beside_map == "section":
            self._holder.objects = [self._with_section(self._map)]
            return
        if self._directions is None:
            self._directions = DirectionPlots(self._synthetic)
            self._directions.show(self._findings)
        beam, others = self._directions.beam.pane, (self._directions.strength.pane, *self._curves[1:])
        if self._map.frame.is_wide:
            top = beside(beside(self._map.pane, share=5), beside(beam, share=3), share=2)
            self._holder.objects = [stacked(top, beside(*others))]
        else:
            side = stacked(beside(beam, share=3), beside(*others, share=2), share=5)
            self._holder.objects = [beside(beside(self._map.pane, share=6), side)]

    def _with_section(self, plot: MapPlot) -> Any:
        if plot.frame.is_wide:
            top = beside(beside(plot.pane, share=5), stacked(*self._curves, share=2), share=2)
            return stacked(top, beside(self._section.pane))
        side = stacked(beside(*self._curves, share=2), beside(self._section.pane, share=3), share=5)
        return beside(beside(plot.pane, share=6), side)

    def _legend(self, frame: Frame) -> str:
        if frame.response is not None:
            return "Synthetic point source at the peak"
        marks = {
            "★ peak": self._marks_peak,
            "outline: 95% region": self._findings.sources,
            "Dashed: the direction's 95% interval": self._findings.verdict == "direction",
            "○ true source": self._planted,
        }
        return ", ".join(mark for mark, is_drawn in marks.items() if is_drawn) or "No peak here is a source"

    def show_frame(self, frame: Frame) -> None:
        assert self._map
        found = frame.observed.attrs
        self._map.show_amplitude(frame.shown)
        if found["muted"] and not self._findings.sources and frame.response is None:
            self._map.colours("amplitude").update(low=0, high=1)  # stretched, noise would look like a find
        self._map.mark_places(
            "peak", (found["peak_latitude"], found["peak_longitude"]) if self._marks_peak else ()
        )
        self._map.mark_places("point", frame.point or ())
        hint = "; tap to move the section" if "section" in self._arrangement else ""
        self._map.set_title(self._legend(frame) + hint)
        self._sweep.mark(frame.observed)
        self._section.show_binned(frame.section, is_envelope=found["stack"] == "envelope")
        ends = frame.section["distance"].values[[0, -1]]
        self._section.draw("predicted", (ends - frame.section.attrs["offset"]) / found["velocity"], ends)
        origin = geometry.format_place(*frame.point, self._decimals) if frame.point else "the peak"
        self._section.set_title(f"Section from {origin}; dashed: predicted")

    def show_sweep(self, sweep: xr.Dataset) -> None:
        self._sweep.show(sweep)

    def show_track(self, track: xr.Dataset | None) -> None:
        assert self._map
        self._curves = [self._sweep.pane] if track is None else [self._sweep.pane, self._track.pane]
        self.arrange(self._beside)
        if track is None or track["amplitude"].isnull().all():
            self._map.clear("track")
            self._track.clear("curve", "times")
            return
        track = track.dropna("time")
        latitude, longitude, time = (track[name].values for name in ("latitude", "longitude", "time"))
        middle = geometry.centre(latitude, longitude)[1]
        usual = np.median(latitude), np.median(geometry.wrap_longitude(longitude, middle))
        offset = geometry.distance_azimuth(*usual, latitude, longitude)[0]
        labels = {
            "time": list(np.datetime_as_string(time, "m")),
            "place": [
                geometry.format_place(*place, self._decimals)
                for place in zip(latitude, longitude, strict=True)
            ],
        }
        milliseconds = time.astype("datetime64[ms]").astype(float)
        self._map.show_places("track", latitude, longitude, **labels)
        self._track.draw("curve", milliseconds, offset)
        self._track.draw("times", milliseconds, offset, **labels)

    def _new_map(self, region: Region) -> MapPlot:
        over = {
            "regions_casing": line("white", 3.5),
            "regions": line(INK, 1.3),
            "direction": line(BLUE, 2, line_dash="dashed"),
            "anchor": marks("triangle", 14, ACCENT),
            "track": marks("circle", 7, "white", BLUE),
            "planted": marks("circle", 22, None, GREEN, line_width=2.5),
            "peak": marks("star", 11, "gold"),
            "point": marks("plus", 14, ACCENT, INK),
        }
        plot = MapPlot("map", region, amplitude="Migration amplitude (0 to 1)", over=over)
        plot.mark_places("planted", self._planted)
        plot.hover("track", [("Time", "@time"), ("Peak", "@place")])
        plot.mark_synthetic(self._synthetic)
        plot.on_tap_place(self._on_place)
        return plot

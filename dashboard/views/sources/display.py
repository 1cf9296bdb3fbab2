"""The plots and words of the Sources tab."""

from collections.abc import Callable
from typing import Any

import numpy as np
import xarray as xr
from bokeh.models import DatetimeTicker, DatetimeTickFormatter

from ....analysis import geometry
from ....analysis.checks import counted
from ....analysis.correlations import station_index
from ....analysis.grid import Region
from ....analysis.migration.migrator import Migrator
from ....data_catalog.summary import is_synthetic, planted_places
from ...layouts import beside, stacked
from ...plots.live import ACCENT, BLUE, GREEN, INK, LivePlot, line, marks
from ...plots.maps import MapPlot
from ...plots.sections import POSITION_LABELS, SectionPlot
from ...plots.sweeps import SweepPlot
from .study import Frame


def describe(frame: Frame, sweep: xr.Dataset | None, decimals: int) -> tuple[str, str, list[str]]:
    """The answer, its detail and its warnings."""
    found = frame.observed.attrs
    place = geometry.format_place(found["peak_latitude"], found["peak_longitude"], decimals)
    answer = f"Strongest source at {place}, for {found['velocity']:g} km/s"
    detail = f"Amplitude {found['peak_amplitude']:.3f} from {counted(found['pairs'], 'pair')}"
    detail += f"; the top of the peak spans {_peak_size(frame.observed)}"
    if frame.response is not None:
        detail += f", and a point source's would span {_peak_size(frame.response)}"
    warnings = found["warnings"].splitlines()
    if sweep is not None:
        detail += f". The best velocity is {sweep.attrs['best_velocity']:g} km/s"
        warnings += sweep.attrs["warnings"].splitlines()
    return answer, f"{detail}.", warnings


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
        self._curves = beside(self._sweep.pane, share=2)

    def visible_region(self) -> Region | None:
        return self._map.visible_region() if self._map else None

    def start(self, migrator: Migrator) -> None:
        """Get ready for the maps of a new set-up. The zoom stays unless the region changes."""
        setup, data = migrator.setup, migrator.data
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

    def show_frame(self, frame: Frame) -> None:
        assert self._map
        found = frame.observed.attrs
        self._map.show_amplitude(frame.shown)
        self._map.show_places("peak", found["peak_latitude"], found["peak_longitude"])
        self._map.mark_places("point", frame.point or ())
        what = "Source map" if frame.response is None else "Synthetic point source at the peak"
        self._map.set_title(
            f"{what}: ★ peak{', ○ true source' if self._planted else ''}; tap to move the section"
        )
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
        panes = [self._sweep.pane] + [self._track.pane] * (track is not None)
        if len(panes) != len(self._curves):
            self._curves.objects = panes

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
            "anchor": marks("triangle", 14, ACCENT),
            "track": marks("circle", 7, "white", BLUE),
            "planted": marks("circle", 22, None, GREEN, line_width=2.5),
            "peak": marks("star", 15, "gold"),
            "point": marks("plus", 14, ACCENT, INK),
        }
        plot = MapPlot("map", region, amplitude="Migration amplitude (0 to 1)", over=over)
        plot.mark_places("planted", self._planted)
        plot.hover("track", [("Time", "@time"), ("Peak", "@place")])
        plot.mark_synthetic(self._synthetic)
        plot.on_tap_place(self._on_place)
        if plot.frame.is_wide:
            self._curves = stacked(*self._curves, share=2)
            layout = stacked(
                beside(beside(plot.pane, share=5), self._curves, share=2), beside(self._section.pane)
            )
        else:
            self._curves = beside(*self._curves, share=2)
            layout = beside(
                beside(plot.pane, share=6),
                stacked(self._curves, beside(self._section.pane, share=3), share=5),
            )
        self._holder.objects = [layout]
        return plot

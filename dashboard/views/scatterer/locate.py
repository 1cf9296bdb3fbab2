"""The step Locate: the map, the sweep, the evidence, and a profile whose curves follow a tap."""

import contextlib
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
import pandas as pd
import xarray as xr

from ....analysis import geometry
from ....analysis.checks import InputError
from ....analysis.correlations import station_index
from ....analysis.geometry import Place
from ....analysis.scatterer import evidence, locating
from ....analysis.scatterer.observed import Observed
from ....analysis.scatterer.profiles import Line, scatterer_lags, spectra
from ....analysis.scatterer.search import Search
from ....analysis.threads import Progress
from ....data_catalog.summary import planted_places
from ...layouts import beside, stacked
from ...plots.live import ACCENT, BLUE, GREEN, INK, LivePlot, line, marks
from ...plots.maps import MapPlot
from ...plots.sweeps import SweepPlot
from ...values import keywords
from ..steps import Shown, Step
from .plots import COLOURS, KEY, ProfilePlot
from .study import Study

_ANSWERS = {
    "scatterer": "A scatterer at {place}, for {velocity:g} km/s",
    "source": "No scatterer: a precursor without a coda from {place}, for {velocity:g} km/s",
    "undecided": "No scatterer can be told apart: the map peaks at {place}, for {velocity:g} km/s",
    "none": "No scatterer found at {velocity:g} km/s",
}
_PROFILE_SAMPLES = 900


@dataclass(frozen=True)
class Scene:
    search: Search
    line: Line


@dataclass(frozen=True)
class Frame:
    located: xr.Dataset
    arrivals: str
    point: Place | None
    lags: xr.Dataset
    spectra: xr.Dataset | None


def line_lags(observed: Observed, profile: Line, place: Place, velocity: float) -> xr.Dataset:
    lags = scatterer_lags(observed.data.isel(pair=profile.rows), *place, velocity)
    return lags.assign(precursor=lags["precursor"] * np.where(profile.turned, -1, 1))


def profile_lags(observed: Observed, profile: Line, place: Place) -> np.ndarray:
    """Out to the latest coda."""
    latest = float(line_lags(observed, profile, place, observed.velocity)["coda"].max())
    reach = min(latest + 2 * observed.width, observed.lag[-1])
    return np.linspace(-reach, reach, min(int(16 * observed.frequency * reach), _PROFILE_SAMPLES))


class Locate(Step):
    label = "Velocity sweep"
    live: ClassVar = {"velocity", "arrivals", "point", "bootstrap", "draws"}
    controls = (
        "velocity",
        "arrivals",
        "band",
        "station",
        "along_line",
        "gain",
        "bootstrap",
        "forget_point",
        "selection",
        ("Grid and sweep", "region", "spacing", "velocities", "group_velocity", "draws", "point"),
    )

    def __init__(self, view: Any) -> None:
        super().__init__(view)
        self._map: MapPlot | None = None
        self.probability: xr.DataArray | None = None
        self._profile = ProfilePlot("profile")
        self._profile.set_title(f"Profile: {KEY}")
        self._profile.on_tap(lambda _, offset: view.choose_partner(self._line, offset))
        self._sweep = SweepPlot("Peak (0 to 3)", lambda velocity: setattr(view, "velocity", velocity))
        layers = {
            "precursor": line(GREEN, 1.5),
            "coda": line(BLUE, 1.5),
            "threshold": line(line_dash="dashed"),
        }
        self._evidence = _small("evidence", layers, ("Delay from prediction (s)", "Prominence (s.d.)"))
        layers = {name: line(COLOURS[name], 1.5) for name in ("direct", "precursor")}
        self._spectrum = _small("spectrum", layers, ("Frequency (Hz)", "Amplitude (peak = 1)"))
        self.label_plots(self._profile, self._sweep, self._evidence, self._spectrum)
        self._map_holder = beside(share=5)
        small = beside(self._sweep.pane, self._evidence.pane, self._spectrum.pane, share=3)
        self.layout = stacked(beside(self._map_holder, beside(self._profile.pane, share=6), share=7), small)

    def prepare(self, study: Study) -> Scene:
        study.located()
        return Scene(study.search(), study.line())

    def start(self, study: Study, scene: Scene) -> dict[str, Any]:
        observed, sweep, self._line = scene.search.observed, study.sweep(), scene.line
        plot = self._map_for(scene.search)
        plot.show_stations(observed.data)
        station = observed.data.isel(station=station_index(observed.data, scene.line.station))
        plot.show_places("virtual", station["latitude"].values, station["longitude"].values)
        self._sweep.show(sweep)
        lag = profile_lags(observed, scene.line, locating.peak_of(study.located()))
        traces = observed.profile(scene.line.rows, scene.line.turned, lag)
        self._profile.show_traces(scene.line, lag, traces, study["gain"], study.pair()[1])
        first, last, step = study.sweep_range()
        self.view.set_range("velocity", first, max(last, first + step), step / 5)
        return {"velocity": sweep.attrs["best_velocity"]}

    def frame(self, scene: Scene, settings: dict[str, Any], progress: Progress) -> Frame:
        observed, velocity, spectrum = scene.search.observed, settings["velocity"], None
        located = locating.location(scene.search, velocity)
        place = settings["point"] or locating.peak_of(located)
        with contextlib.suppress(InputError):
            spectrum = spectra(observed, place, velocity)
        lags = line_lags(observed, scene.line, place, velocity)
        return Frame(located, settings["arrivals"], settings["point"], lags, spectrum)

    def show(self, study: Study, scene: Scene, frame: Frame) -> Shown:
        plot, found = self._map_for(scene.search), frame.located.attrs
        plot.show_amplitude(frame.located["amplitude" if frame.arrivals == "both" else frame.arrivals])
        plot.show_places("peak", *locating.peak_of(frame.located))
        plot.mark_places("point", frame.point or ())
        self._profile.show_curves(scene.line.offset, frame.lags)
        self._sweep.mark(frame.located)
        scores = frame.located["evidence"].sel(delay=slice(None, -float(frame.located["delay"][0])))
        for name in evidence.ARRIVALS:
            self._evidence.draw(name, scores["delay"].values, scores.sel(arrival=name).values)
        self._evidence.draw("threshold", scores["delay"].values[[0, -1]], [evidence.THRESHOLD] * 2)
        self._evidence.set_title(
            "Evidence: too few pairs" if scores.isnull().all() else "Evidence at the peak"
        )
        self._spectrum.clear("direct", "precursor")
        self._spectrum.set_title(
            "Spectra: no clear precursor" if frame.spectra is None else "Unfiltered spectra"
        )
        for name, spectrum in (frame.spectra or {}).items():
            self._spectrum.draw(str(name), spectrum["frequency"].values, spectrum.values)
        place = geometry.format_place(*locating.peak_of(frame.located), scene.search.grid.decimals)
        result = locating.with_sweep(frame.located, study.sweep())
        detail = found["statement"] + _spectrum_words(frame) + self._show_region(plot)
        answer = _ANSWERS[found["verdict"]].format(place=place, velocity=found["velocity"])
        if self.probability is not None:
            result["probability"] = self.probability
        return Shown(result, answer, detail, result.attrs["warnings"].splitlines())

    def table(self, study: Study, result: xr.Dataset) -> pd.DataFrame:
        return study.sweep().to_dataframe().reset_index()

    def python(self, study: Study) -> tuple[list[str], list[str]]:
        options = keywords({name: study[name] for name in ("region", "spacing", "group_velocity")})
        lines = [
            f"options = dict(band=band, {options})".replace(", )", ")"),
            f"swept = locate_scatterer(data, velocities={self._sweep.velocities.tolist()!r}, **options)",
            f"result = locate_scatterer(data, {study['velocity']!r}, **options)",
        ]
        if self.probability is None:
            return ["locate_scatterer"], lines
        drawn = f"{self.probability.draws}, velocities={self.probability.velocities.tolist()!r}"
        lines.append(f'result["probability"] = bootstrap_scatterer(data, {drawn}, **options)')
        return ["locate_scatterer", "bootstrap_scatterer"], lines

    def _show_region(self, plot: MapPlot) -> str:
        planted = ", ○ true" if planted_places(self.view.state.data) else ""
        contour = "" if self.probability is None else ", 95% contour"
        plot.set_title(f"★ peak{planted}{contour}; tap to move the curves")
        if self.probability is None:
            plot.clear("region")
            return ""
        plot.trace_outline(
            "region", *plot.frame.raster((self.probability >= self.probability.level) * 1.0), 0.5
        )
        return f" The 95% region reaches {geometry.format_km(self.probability.radius)} km."

    def _map_for(self, search: Search) -> MapPlot:
        """The zoom stays unless the region changes."""
        if self._map is None or self._map.region != search.grid.region:
            over = {
                "virtual": marks("triangle", 13, ACCENT),
                "planted": marks("circle", 20, None, INK, line_width=1.2),
                "region": line("#00e08a", 2),
                "peak": marks("star", 11, "gold"),
                "point": marks("plus", 14, ACCENT, INK),
            }
            self._map = MapPlot(
                "map",
                search.grid.region,
                amplitude="Mean envelope above noise (peak = 1)",
                over=over,
                station_size=5,
            )
            self._map.mark_places("planted", planted_places(self.view.state.data))
            self._map.on_tap_place(lambda *place: setattr(self.view, "point", place))
            self.label_plots(self._map)
            self._map_holder.objects = [self._map.pane]
        return self._map


def _small(name: str, layers: dict[str, Any], axes: tuple[str, str]) -> LivePlot:
    return LivePlot(name, layers, axes, tuple(layers), 0.15, show_grid=True)


def _spectrum_words(frame: Frame) -> str:
    if frame.spectra is None or frame.located.attrs["precursor_significance"] < evidence.THRESHOLD:
        return ""
    words = " The precursor peaks at {precursor_peak:g} Hz, the direct wave at {direct_peak:g} Hz."
    return words.format(**frame.spectra.attrs)

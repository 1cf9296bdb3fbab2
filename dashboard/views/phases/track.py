"""The step Track: the matching pairs of phases, their slowness tracks, rays and sources."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
import pandas as pd
import xarray as xr
from bokeh.models import Range1d

from ....analysis import geometry
from ....analysis.geometry import Place
from ....analysis.phases import tables
from ....analysis.phases.averaging import source_region
from ....analysis.threads import Progress
from ....data_catalog.summary import planted_places
from ...layouts import beside, stacked
from ...plots.live import ACCENT, BLUE, INK, LivePlot, joined, line, marks, words
from ...plots.tables import Table
from ...values import keywords
from ..steps import Shown, Step
from .globe import GlobePlot
from .study import MEASURED, PhaseStudy, chosen_match, matches_of

_LABELLED = {
    "P": 60,
    "PcP": 35,
    "PP": 140,
    "Pdiff": 125,
    "PKPab": 171,
    "PKPbc": 150,
    "PKIKP": 165,
    "PKiKP": 85,
}
_SLOWEST = 10.0  # s/degree, unless a measurement is slower


@dataclass(frozen=True)
class Scene:
    places: list[Place] | None
    measurement: dict[str, Any]


@dataclass(frozen=True)
class Frame:
    settings: dict[str, Any]
    matches: xr.Dataset
    match: dict[str, Any]
    rays: list[np.ndarray]
    places: list[Place]
    regions: list[np.ndarray]


class Track(Step):
    label = "Measuring the beam"
    live: ClassVar = {*MEASURED, "match", "period"}
    controls = (
        *MEASURED,
        "measure",
        "period",
        "model",
        "phases",
        ("Arrays", "first_array", "second_array", "band"),
    )

    def __init__(self, view: Any) -> None:
        super().__init__(view)
        layers = {
            "all": line("#9aa5ad", 1),
            "names": words("#55616a", 10),
            "measured": line(INK, 0.8, line_dash="dashed"),
        }
        layers |= {"first": line(ACCENT, 2.5), "second": line(BLUE, 2.5), "match": marks("circle", 9, "gold")}
        self._tracks = LivePlot(
            "tracks", layers, ("Distance from the source (°)", "Slowness (s/°)"), ("all",)
        )
        self._tracks.set_title("Slowness tracks; dashed: measured")
        self._tracks.figure.update(x_range=Range1d(start=0, end=180), y_range=Range1d(start=0, end=_SLOWEST))
        layers = {"earth": line("#7d8992", 1), "first": line(ACCENT, 2), "second": line(BLUE, 2)}
        layers |= {"ends": marks("triangle", 10, "white"), "source": marks("star", 14, ACCENT)}
        self._rays = LivePlot("rays", layers, ("", ""), ("earth",), 0.08, xaxis=None, yaxis=None)
        self._rays.figure.update(match_aspect=True, outline_line_color=None)
        self._globe = GlobePlot("globe")
        columns = ("Phases", "Distances (°)", "Slownesses (s/°)", "Delay (s)", "Misfit")
        self._table = Table("matches", columns, lambda row: setattr(view, "match", row + 1))
        self.layout = stacked(
            beside(beside(self._tracks.pane, share=6), beside(self._table, share=5)),
            beside(beside(self._rays.pane, share=2), beside(self._globe.pane, share=4)),
        )

    def prepare(self, study: PhaseStudy) -> Scene:
        tables.tables(study["phases"] or None, study["model"])
        return Scene(study.places(), study.measurement())

    def start(self, study: PhaseStudy, scene: Scene) -> dict[str, Any]:
        listed, earth = tables.tables(study["phases"] or None, study["model"]), tables.earth(study["model"])
        self._tracks.draw("all", *joined([_track(one) for one in listed]).T)
        named = [
            (one.name, _LABELLED[one.name], float(one.slowness_at(_LABELLED[one.name])))
            for one in listed
            if one.name in _LABELLED
        ]
        self._tracks.draw(
            "names",
            [x for _, x, _ in named],
            [y + 0.35 for *_, y in named],
            text=[name for name, *_ in named],
        )
        self._radius, around = float(earth.radius_of_planet), np.arange(0, 361, 2.0)
        circles = [
            self._inside(around, np.full(len(around), depth))
            for depth in (0, earth.cmb_depth, earth.iocb_depth)
        ]
        self._rays.draw("earth", *joined(circles).T)
        self._rays.draw("source", [0], [self._radius])
        return scene.measurement

    def frame(self, scene: Scene, settings: dict[str, Any], progress: Progress) -> Frame:
        distance, model = settings["distance"], settings["model"]
        start, towards = scene.places or [(0.0, 0.0), (0.0, 90.0)]
        latitude, longitude = geometry.along_arc(start, towards, distance)
        places = [start, (float(latitude), float(longitude))]
        matches = matches_of(settings, scene.places and places)
        match: dict[str, Any] = {
            str(name): values.values[()] for name, values in chosen_match(matches, settings["match"]).items()
        }
        ends = [(tables.table(match[end], model), match[f"{end}_distance"]) for end in ("first", "second")]
        regions = [
            source_region(ends[0][0], ends[1][0], order[0], order[1], ends[0][1], settings["period"])
            for order in (places, places[::-1])
        ]
        return Frame(settings, matches, match, [tables.ray_path(*end) for end in ends], places, regions)

    def show(self, study: PhaseStudy, scene: Scene, frame: Frame) -> Shown:
        match, settings, ends = frame.match, frame.settings, ("first", "second")
        rows = frame.matches.drop_dims("side", errors="ignore").to_dataframe().to_dict("records")
        self._table.rows = [[part.format_map(row) for part in _CELLS] for row in rows]
        self._table.marked = min(settings["match"], len(rows)) - 1
        distances = [match[f"{end}_distance"] for end in ends]
        measured = [settings[name] for name in MEASURED[2:]]
        for end, ray in zip(ends, frame.rays, strict=True):
            self._tracks.draw(end, *_track(tables.table(match[end], settings["model"])).T)
            self._rays.draw(end, *self._inside(*ray).T)
        self._tracks.draw("match", distances, [match[f"{end}_slowness"] for end in ends])
        self._tracks.draw(
            "measured", [0, 360, np.nan, 0, 360], np.repeat([measured[0], np.nan, measured[1]], [2, 1, 2])
        )
        self._tracks.figure.x_range.end = 180 if distances[1] <= 180 else 360
        self._tracks.figure.y_range.end = max(_SLOWEST, 5 * np.ceil(1.1 * max(measured) / 5))
        self._rays.draw("ends", *self._inside(np.array(distances), np.zeros(2)).T)
        self._rays.set_title("Rays: red {first}, blue {second}".format(**match))
        self._show_sources(frame, scene.places is not None)
        answer = "{first} at {first_distance:.0f}° with {second} at {second_distance:.0f}°".format(**match)
        detail = (
            f"Measured {measured[0]:.3g} and {measured[1]:.3g} s/° at {settings['delay']:g} s, "
            f"{settings['distance']:g}° apart; "
        )
        detail += "these phases give {first_slowness:.3g} and {second_slowness:.3g} s/° ".format(**match)
        detail += "at {delay:.1f} s (misfit {misfit:.2f}).".format(**match)
        return Shown(frame.matches, answer, detail, frame.matches.attrs["warnings"].splitlines())

    def table(self, study: PhaseStudy, result: xr.Dataset) -> pd.DataFrame:
        return result.to_dataframe().reset_index()

    def python(self, study: PhaseStudy) -> tuple[list[str], list[str]]:
        distance, delay, *slowness = (study[name] for name in MEASURED)
        options = keywords(
            {"phases": study["phases"] or None, "model": study["model"], "arrays": self._places}
        )
        return ["match_phases"], [f"result = match_phases({distance!r}, {delay!r}, {slowness!r}, {options})"]

    def _show_sources(self, frame: Frame, on_earth: bool) -> None:
        globe, (first, second), behind = self._globe, frame.places, frame.match["first_distance"]
        self._places = frame.places if on_earth else None
        globe.look_from(first, second, behind, on_earth)
        sources = [geometry.along_arc(a, b, -behind) for a, b in ((first, second), (second, first))]
        globe.draw(
            "region",
            *np.hstack([globe.projected(side, *region) for side, region in enumerate(frame.regions)]),
        )
        globe.draw(
            "source", *np.hstack([globe.projected(side, *source) for side, source in enumerate(sources)])
        )
        planted = np.reshape(planted_places(self.view.state.data) * on_earth, (-1, 2)).T
        globe.show_places("planted", *planted)
        where = [
            f": {geometry.format_place(float(source[0]), float(source[1]), 0)}" * on_earth
            for source in sources
        ]
        globe.name_sides([f"Causal, this arrival{where[0]}", f"Acausal, its mirror{where[1]}"])
        globe.set_title(
            "★ source; orange: within a quarter period of its delay" + "; ○ true" * bool(planted.size)
        )

    def _inside(self, degrees: np.ndarray, depth: np.ndarray) -> np.ndarray:
        return (
            (self._radius - depth) * np.array([np.sin(np.radians(degrees)), np.cos(np.radians(degrees))])
        ).T


_CELLS = (
    "{first}–{second}",
    "{first_distance:.1f}, {second_distance:.1f}",
    "{first_slowness:.2f}, {second_slowness:.2f}",
    "{delay:.1f}",
    "{misfit:.2f}",
)


def _track(phase: tables.Table) -> np.ndarray:
    return np.column_stack([tables.DISTANCE, phase.slowness])[np.isfinite(phase.slowness)][::5]

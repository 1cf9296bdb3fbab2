"""The Source models tab: which layout of sources would give these correlations?"""

from typing import Any

import numpy as np
import pandas as pd
import param
import xarray as xr

from ....analysis import checks, defaults, geometry
from ....analysis.rounding import significant
from ....analysis.source_models.forward import MECHANISMS, TIMINGS, check_frequency
from ....analysis.source_models.layouts import MAX_SOURCES
from ... import controls
from ...basis import Choice
from ...values import MAX_ROWS, Numbers, keywords, open_number, open_place, to_text
from ..base import View
from .display import ModelsDisplay, describe
from .study import Comparison, ModelsStudy, Recipe

_LAYOUT_CONTROLS = {
    "point": ("place",),
    "two points": ("place", "second_place", "strength"),
    "cluster": ("place", "count", "radius", "seed"),
    "arc": ("count", "arc_radius", "azimuths"),
    "coast": ("count",),
    "grid": ("count",),
    "random": ("count", "seed"),
    "placed": ("strength", "placed"),
}
_PHYSICS = ("frequency", "q", "mechanism", "strike", "timing")


def _check_placed(latitude: float, longitude: float, strength: float) -> None:
    checks.place(latitude, longitude)
    checks.positive("strength", strength)


class SourceModelsView(View):
    """Synthetic correlations of a layout of sources beside the observed ones.

    `result` is the synthetic dataset, with each pair's `waveform` and `envelope` fit.
    """

    key = "models"
    title = "Source models"
    _table_help = "Download each pair's fit"

    layout = param.Selector(
        default="point",
        objects=list(_LAYOUT_CONTROLS),
        label="Layout",
        doc="Choose placed to tap in sources of your own.",
    )
    place = open_place("Source (lat, lon)", "Tap the map to move it. Starts at the migration's peak.")
    second_place = open_place("Second source (lat, lon)", "A tap moves the nearer of the two.")
    placed = Numbers(
        "latitude longitude strength",
        check=_check_placed,
        rows=True,
        label="Sources (lat, lon, strength; …)",
        doc="Tap the map to add one, and tap one to remove it.",
    )
    strength = param.Number(
        default=1.0,
        bounds=(1e-3, 1e3),
        label="Relative strength",
        doc="Amplitude of the second source, or of the next one placed.",
    )
    count = param.Integer(
        default=100,
        bounds=(1, MAX_SOURCES),
        label="Sources",
        doc="How many. A grid takes the nearest square number.",
    )
    radius = open_number("Cluster's radius (km)", "The sources lie at random within it.", (1e-4, 2e4))
    arc_radius = open_number("Arc's radius (km)", "From the centre of the array.", (1e-4, 2e4))
    azimuths = Numbers(
        "FROM TO",
        default=(270.0, 90.0),
        label="Arc (from, to in °)",
        doc="Clockwise from north. 0, 360 is a full ring.",
    )
    seed = param.Integer(
        default=0, bounds=(0, 10**9), label="Random seed", doc="Another number gives another draw."
    )
    velocity = open_number(
        "Velocity (km/s)", "Of the modelled waves. Starts at the migration's best.", checks.VELOCITIES
    )
    timing = param.Selector(
        default="simultaneous",
        objects=list(TIMINGS),
        doc="Simultaneous sources also correlate with each other, as in the paper. "
        "Uncorrelated ones act like long noise records.",
    )
    mechanism = param.Selector(
        default="explosive",
        objects=list(MECHANISMS),
        label="Mechanism",
        doc="The Rayleigh-wave radiation pattern of every source.",
    )
    strike = param.Number(
        default=0.0, bounds=(-360, 360), label="Strike (°)", doc="Of the fault, clockwise from north."
    )
    frequency = open_number("Ricker frequency (Hz)", "Empty takes the middle of the band.", (1e-6, 1e6))
    q = open_number("Quality factor Q", "Empty means no attenuation.", (1, 1e6))
    order = param.Selector(
        default="distance",
        objects=["distance", "azimuth", "source"],
        label="Sort by",
        doc="The pair's distance or azimuth, or its path difference from the strongest source.",
    )
    envelope = param.Boolean(
        default=False, label="Envelopes", doc="Show both sections as envelopes instead of waveforms."
    )

    def check(self) -> None:
        if self.frequency:
            check_frequency(self.state.data, self.frequency)

    def _fit_to_data(self) -> None:
        latitude, longitude = self.state.data["latitude"].values, self.state.data["longitude"].values
        self._region = defaults.default_region(self.state.data)
        middle = geometry.centre(latitude, longitude)
        self._centre = round(middle[0], 6), round(middle[1], 6)
        self._size = max(geometry.farthest(self._centre, latitude, longitude), 0.01)

    def _build(self) -> list[Any]:
        self._display = ModelsDisplay(self._plots, self.state.data, self._region, self._tap_map)
        self._optional = {
            name: controls.field(self, name)
            for names in _LAYOUT_CONTROLS.values()
            for name in names
            if name != "strength"
        }
        self._optional |= {
            "strength": controls.slider(self, "strength", 0.05, 2, 0.05),
            "strike": controls.slider(self, "strike", 0, 180, 1),
        }
        first, last, step = self.state.basis.velocities
        return [
            controls.menu(self, "layout"),
            *(widget for name, widget in self._optional.items() if name != "strike"),
            controls.slider(self, "velocity", first, last, step / 5, self.state.basis.rough_velocity),
            controls.toggles(self, "timing"),
            controls.menu(self, "mechanism"),
            self._optional["strike"],
            *controls.band_controls(self.state),
            controls.toggles(self, "order"),
            controls.switch(self, "envelope"),
            controls.folded(
                "Wavelet and attenuation",
                controls.field(self, "frequency", "middle of the band"),
                controls.field(self, "q", "none"),
            ),
            controls.selection_controls(self.state),
        ]

    def _tap_map(self, latitude: float, longitude: float) -> None:
        tapped = (latitude, longitude)

        def km_to(places: Any) -> np.ndarray:
            return geometry.distance_azimuth(*tapped, *np.array(places)[:, :2].T)[0]

        if self.layout == "two points" and self.place and self.second_place:
            setattr(self, ("place", "second_place")[km_to([self.place, self.second_place]).argmin()], tapped)
        elif self.layout in ("point", "cluster", "two points"):
            self.place = tapped
        elif self.layout != "placed":
            self.param.update(layout="placed", placed=[(*tapped, self.strength)])
        elif self.placed and km_to(self.placed).min() < self._size / 12:
            nearest = km_to(self.placed).argmin()
            self.placed = self.placed[:nearest] + self.placed[nearest + 1 :]
        else:
            self.placed = (*self.placed, (*tapped, self.strength))[-MAX_ROWS:]

    def _update(self, changed: set[str] | None) -> None:
        shown = {*_LAYOUT_CONTROLS[self.layout], *["strike"] * (self.mechanism != "explosive")}
        for name, widget in self._optional.items():
            widget.visible = name in shown
        choice = self.state.choice()
        if self.place is None or self.velocity is None:
            self._jobs.cancel("Modelling")
            given = self._settings() | {"region": self._region, "sweep": self.state.basis.velocities}
            self._work(
                "Finding a first source", ModelsStudy, given, ModelsStudy.first_guess, self._start_from
            )
        elif missing := self._missing_defaults(self.place):
            self.param.update(missing)
        elif self.layout == "placed" and not self.placed:
            self._display.clear_model()
            self._withdraw(checks.InputError("Tap the map to place a source."), fade=False)
        else:
            model = {
                "recipe": self._recipe(),
                "physics": self._physics(choice),
                "max_lag": self._max_lag(choice),
            }
            self._work("Modelling", ModelsStudy, self._settings() | model, ModelsStudy.compare, self._show)

    def _start_from(self, found: xr.DataArray) -> None:
        peak = round(found.attrs["peak_latitude"], 5), round(found.attrs["peak_longitude"], 5)
        self.param.update(place=self.place or peak, velocity=self.velocity or found.attrs["velocity"])

    def _missing_defaults(self, place: tuple[float, float]) -> dict[str, Any]:
        """Filled in only when their layout is chosen, so that links stay short."""
        azimuth = geometry.distance_azimuth(*self._centre, *place)[1]
        aside = tuple(
            round(float(x), 5) for x in geometry.destination(*self._centre, azimuth - 100, self._size)
        )
        values = {
            "second_place": aside,
            "radius": significant(self._size / 6),
            "arc_radius": significant(1.4 * self._size),
        }
        return {
            name: value
            for name, value in values.items()
            if name in _LAYOUT_CONTROLS[self.layout] and getattr(self, name) is None
        }

    def _recipe(self) -> Recipe:
        place, seeded = self.place or (), {"seed": self.seed}
        if self.layout in ("two points", "placed"):
            rows = (
                self.placed
                if self.layout == "placed"
                else [(*place, 1.0), (*(self.second_place or ()), self.strength)]
            )
            return Recipe("point_sources", tuple(list(column) for column in zip(*rows, strict=True)), {})
        return {
            "point": Recipe("point_sources", place, {}),
            "cluster": Recipe("cluster_sources", (*place, self.radius, self.count), seeded),
            "arc": Recipe(
                "arc_sources",
                (*self._centre, self.arc_radius, self.count),
                {"azimuths": self.azimuths or (0, 360)},
            ),
            "coast": Recipe("coast_sources", (self._region, self.count), {}),
            "grid": Recipe("grid_sources", (self._region, self.count), {}),
            "random": Recipe("random_sources", (self._region, self.count), seeded),
        }[self.layout]

    def _physics(self, choice: Choice) -> dict[str, Any]:
        middle = significant(sum(choice.band) / 2, 3)
        return {name: getattr(self, name) for name in _PHYSICS} | {"frequency": self.frequency or middle}

    def _max_lag(self, choice: Choice) -> float:
        """The same for every model of one selection, so that their fits compare."""
        band = (max(choice.band[0], 1e-9), choice.band[1])
        return significant(choice.basis.lag_reach(choice.data, band))

    def _show(self, comparison: Comparison) -> None:
        self._display.show(comparison, self.order)
        self._banner.show(*describe(comparison))
        self._succeed(comparison.result)

    def _table(self) -> pd.DataFrame:
        columns = ["source", "receiver", "distance", "azimuth", "waveform", "envelope"]
        return self.result[["waveform", "envelope"]].to_dataframe()[columns]

    def _python(self) -> str:
        choice, recipe = self.state.choice(), self._recipe()
        max_lag = to_text(self._max_lag(choice))
        head = self.state.script_head("model_correlations", "model_fit", recipe.function)
        lines = [
            head.replace("import open_dataset", "import coastlines, open_dataset", 1)
            if self.layout == "coast"
            else head,
            f"data = data.sel(lag=slice(-2 * {max_lag}, 2 * {max_lag}))",
            f"sources = {recipe.python()}",
            f"synthetic = model_correlations(data, sources, {self.velocity!r}, "
            f"{keywords(self._physics(choice))})",
            f"fit = model_fit(data, synthetic, band=band, max_lag={max_lag})",
            "result = synthetic.assign(fit).assign_attrs(waveform_fit=fit.waveform_fit, "
            "envelope_fit=fit.envelope_fit)",
        ]
        return "\n".join(lines)

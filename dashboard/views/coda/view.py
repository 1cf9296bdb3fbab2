"""The Coda-Q tab: how fast does the coda die, and where?"""

from typing import Any

import param

from ....analysis import coda_q_cells
from ....analysis.coda import defaults, selecting, windows
from ....analysis.coda.measuring import Meter
from ....data_catalog.geojson import to_geojson
from ... import controls
from ...values import Numbers, fill_when_empty, open_number, open_place
from ..stepped import SteppedView
from ..steps import Step
from .checkerboard import Checkerboard
from .checks import Checks
from .convergence import Convergence
from .maps import COLOURS, Map
from .section import Section
from .study import CodaStudy, selection

STEPS: dict[str, type[Step]] = {
    kind.__name__.lower(): kind for kind in (Map, Checks, Section, Convergence, Checkerboard)
}
_SLIDERS = {
    "alpha": (0.0, 2.0, 0.05),
    "least_snr": (0.0, 2000.0, 10.0),
    "noise_azimuth": (0.0, 360.0, 5.0),
    "square": (10.0, 500.0, 10.0),
}
_OTHER = "other"
_PAIRS_FOR_CELLS = 50  # fewer give a grid of one cell
_STRICT = ("least_snr", "stability", "min_days")


class CodaView(SteppedView):
    """Measures and maps coda-Q. `result` is that of the function behind the current `step`."""

    key = "coda"
    title = "Coda-Q"
    _table_help = "Download this step's table; on the map, that of the paths, stations or cells"
    _example = "alps-coda-q"
    _step_kinds, _sliders, _study_kind = STEPS, _SLIDERS, CodaStudy

    step = param.Selector(default="map", objects=list(STEPS), doc="The map, and the checks on it.")
    estimate = param.Selector(
        default=defaults.ESTIMATES[0],
        objects=list(defaults.ESTIMATES),
        doc="The averaged decay allows for the noise floor. The paper's geometric mean does not.",
    )
    preset = param.Selector(
        default=None,
        objects=[None, *windows.PRESETS, _OTHER],
        label="Periods (s)",
        doc="The paper's bands. Other takes the band under Band and windows.",
    )
    window = open_number("Coda window (s)", "Its length. Empty takes the band's own.", (1e-4, 1e6))
    delay = open_number(
        "Delay (s)", "From the direct wave to the coda window. Empty takes the band's own.", (1e-4, 1e6)
    )
    velocities = Numbers(
        "MIN MAX", label="Direct wave (km/s)", doc="The velocities between which it is sought."
    )
    alpha = param.Number(
        default=defaults.ALPHA,
        bounds=selecting.ALPHAS,
        label="Alpha",
        doc="The spreading exponent: 1 for surface waves, 1.5 for diffusion, 2 for body waves.",
    )
    distance_range = Numbers(
        "MIN MAX", label="Distances (km)", doc="Of the pairs to map. Q of longer ones depends on azimuth."
    )
    strict = param.Boolean(
        default=False, label="Strict selection", doc="The paper's thresholds on SNR, stability and days."
    )
    least_snr = open_number("SNR", "Least smoothed energy at the direct wave, over the noise.", (0, 1e12))
    stability = open_number(
        "Stability factor", "By which Q may differ in a shorter window. 0 turns it off.", (0, 1e6)
    )
    min_days = open_number("Days stacked", "The fewest.", (0, 1e6))
    q_range = Numbers("MIN MAX", label="Range of Q", doc="Of one trace. Empty takes the paper's.")
    layer = param.Selector(
        default=None,
        objects=[None, "paths", "stations", "cells"],
        label="Show",
        doc="Each trace's own Q by the paper's fit, each station's Q, or the adaptive grid.",
    )
    colour = param.Selector(
        default="Q",
        objects=list(COLOURS),
        doc="Of stations and cells: Q by the chosen estimate or the averaged one, the rays, or their spread.",
    )
    point = open_place("Point", "The tap on the map.")
    local = param.Boolean(
        default=False,
        label="Energy near the tap",
        doc="Only the pairs with a station within 75 km of the tap on the map.",
    )
    noise_azimuth = open_number(
        "Noise from (°)", "Each pair is turned so that positive lags travel away from here.", (-360, 360)
    )
    square = open_number("Square (km)", "The width of the checkerboard's squares.", (1e-4, 1e5))
    scatter = param.Boolean(
        default=True, label="The data's scatter", doc="Give each trace a random error as large as the data's."
    )

    def check(self) -> None:
        recipe = self._study().recipe()
        Meter(self.state.data, recipe, self.velocities or windows.VELOCITIES)
        selecting.resolve_limits(recipe, **selection(self._settings()))

    def redraw(self) -> None:
        if self._awake and not self._error:
            self._draw()

    def _fit_to_data(self) -> None:
        distance = self.state.data["distance"].values
        near, far = defaults.default_distances(distance)
        preset = "5-10" if defaults.suits_usual_band(self.state.data) else _OTHER
        layer = "cells" if ((distance >= near) & (distance <= far)).sum() >= _PAIRS_FOR_CELLS else "stations"
        fill_when_empty(
            self, preset=preset, layer=layer, distance_range=(near, far), velocities=windows.VELOCITIES
        )
        self.least_snr = 0.0
        self.param.watch(self._follow_strict, ["strict", "preset", *_STRICT])
        self.state.param.watch(lambda _: setattr(self, "preset", _OTHER), "band")

    def _special_widget(self, name: str) -> Any:
        if name == "geojson":
            return controls.button("Cells as GeoJSON", "Download the adaptive grid.", self._download_cells)
        return controls.menu(self, name) if name == "colour" else None

    def _update(self, changed: set[str] | None) -> None:
        self._widget("colour").disabled = self.layer == "paths"
        super()._update(changed)

    def _download_cells(self) -> None:
        self._exports.download.start("coda-q.geojson", lambda _: to_geojson(coda_q_cells(self.result)))

    def _follow_strict(self, *events: Any) -> None:
        """The switch sets its three thresholds afresh, and the slider shows the one in force."""
        changed = {event.name for event in events}
        usual = float(windows.PRESETS.get(str(self.preset), windows.USUAL).min_snr * bool(self.strict))
        if not changed & set(_STRICT) and (self.strict or "strict" in changed):
            self.param.update(least_snr=usual, stability=None, min_days=None)
        elif self.least_snr is None:
            self.least_snr = usual

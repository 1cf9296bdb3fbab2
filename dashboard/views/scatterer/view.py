"""The Scatterer tab: is there a scatterer, where is it, and how large?"""

from functools import partial
from typing import Any

import numpy as np
import param
import xarray as xr

from ....analysis import checks
from ....analysis.grid import make_grid
from ....analysis.scatterer import bodies, fitting
from ....analysis.scatterer.profiles import Line
from ....analysis.scatterer.search import search_region
from ... import controls
from ...values import Numbers, open_choice, open_number, open_place, open_region, open_sweep
from ..stepped import SteppedView
from ..steps import Step
from .earthquake import Earthquake
from .locate import Locate
from .misfit import Misfit
from .profiles import Profiles
from .size import Size
from .study import Study
from .wavefield import Wavefield, second_body

STEPS: dict[str, type[Step]] = {
    kind.__name__.lower(): kind for kind in (Locate, Size, Profiles, Misfit, Wavefield, Earthquake)
}
_SLIDERS = {
    "velocity": (2.0, 3.4, 0.01),
    "sigma": (0.05, 5.0, 0.01),
    "contrast": (0.2, 2.0, 0.01),
    "gain": (1.0, 12.0, 0.5),
    "elongation": (1.0, 8.0, 0.1),
    "strike": (0.0, 180.0, 5.0),
    "time": (0.0, 100.0, 1.0),
    "low_pass": (3.0, 25.0, 0.5),
}
_BOOTSTRAP = "Bootstrap"


class ScattererView(SteppedView):
    """Locates, sizes and confirms a scatterer. `result` is that of the function behind the current `step`."""

    key = "scatterer"
    title = "Scatterer"
    _table_help = "Download this step's table"
    _example = "peru-scatterer"
    _step_kinds, _sliders, _study_kind = STEPS, _SLIDERS, Study

    step = param.Selector(default="locate", objects=list(STEPS), doc="Work through them in order.")
    velocity = open_number(
        "Velocity (km/s)",
        "Group velocity of the scattered waves. Starts at the sweep's best.",
        checks.VELOCITIES,
    )
    arrivals = param.Selector(
        default="both", objects=["both", "precursor", "coda"], doc="Which arrivals the map stacks."
    )
    region = open_region()
    spacing = open_number("Spacing (°)", "Empty gives about a third of a wavelength.", (1e-7, 90))
    velocities = open_sweep("Empty keeps within 25% of the direct wave's velocity.")
    group_velocity = open_number(
        "Group velocity (km/s)",
        "Of the direct wave; it places the mask. Empty measures it.",
        checks.VELOCITIES,
    )
    phase_velocity = open_number(
        "Phase velocity (km/s)",
        "Of the background. Empty measures it on the direct waves, or assumes it where they do not allow.",
        checks.VELOCITIES,
    )
    bootstrap = param.Boolean(
        default=True,
        label="95% region",
        doc="Bootstrap over pairs and five velocities, once a scatterer is found.",
    )
    draws = param.Integer(
        default=20_000, bounds=(1, 100_000), label="Bootstrap draws", doc="At each of the five velocities."
    )
    point = open_place(
        "Place (lat, lon)",
        "For the curves and all later steps. Tap the map to set it. Empty follows the peak.",
    )
    station = open_choice("Virtual source", "The station that the traces run from.")
    partner = open_choice("Receiver", "The other station of the pair. A tap on a profile sets it.")
    along_line = param.Boolean(
        default=True,
        label="Only its line",
        doc="Where stations form a line, leave the others out of the profile.",
    )
    gain = param.Number(
        default=4.0, bounds=(1, 1000), label="Gain", doc="Enlarges weak arrivals, and clips the direct wave."
    )
    # These two admit bad values, so that the page can say what is wrong with them.
    sigma = open_number(
        "Sigma (km)", "Standard deviation of the Gaussian body. Starts at the best fit.", (-1e9, 1e9)
    )
    contrast = open_number(
        "Contrast (v1/v0)", "Velocity at the centre over the background's: 0.5 is half as fast.", (-1e9, 1e9)
    )
    noise = param.Selector(
        default="measured",
        objects=["measured", "uniform"],
        doc="Weight the ring of sources by the strength measured on direct waves, or equally.",
    )
    xi = param.Selector(
        default="best",
        objects=["best", *(f"{xi:g}" for xi in fitting.XIS)],
        label="Correction ξ",
        doc="The share ξ of the weakest direction's strength that is taken from all directions.",
    )
    fit_to = param.Selector(
        default="many pairs",
        objects=["many pairs", "this pair"],
        label="Fit",
        doc="Up to 300 arrivals at once, or the chosen pair alone, as in the paper.",
    )
    elongation = param.Number(
        default=1.0, bounds=bodies.ELONGATIONS, label="Elongation", doc="Stretches the body along its strike."
    )
    strike = param.Number(
        default=0.0, bounds=(-360, 360), label="Strike (°)", doc="Of the long axis, from north."
    )
    second_body = Numbers(
        "east north sigma contrast",
        check=second_body,
        label="Second body",
        doc="Km east and north of the first, sigma and contrast. A tap on the wavefield places it.",
    )
    time = open_number("Time (s)", "Since the pulse left the virtual source.", (0, 1e6))
    low_pass = open_number("Low-pass (s)", "The shortest period that is kept.", (1e-4, 1e4))

    def check(self) -> None:
        data = self.state.data
        make_grid(self.region or search_region(data), self.spacing, data.sizes["station"])
        bodies.Body(*(1.0 if value is None else value for value in (self.sigma, self.contrast)))

    def choose_partner(self, line: Line, offset: float) -> None:
        self.partner = line.others[np.abs(line.offset - offset).argmin()]

    def _fit_to_data(self) -> None:
        for name in ("station", "partner"):
            self.param[name].objects = [None, *self.state.data["station"].values]

    def _special_widget(self, name: str) -> Any:
        if name == "best_fit":
            reset = partial(self.param.update, sigma=None, contrast=None)
            return controls.button("Back to the best fit", "Set both sliders.", reset)
        if name == "forget_point":
            return controls.button(
                "Back to the peak", "Forget the tapped place.", partial(self.param.update, point=None)
            )
        if name in ("station", "partner"):
            return controls.menu(self, name, none="The clearest")
        return controls.field(self, name, "east, north, sigma, contrast") if name == "second_body" else None

    def _update(self, changed: set[str] | None) -> None:
        self._widget("forget_point").visible = self.point is not None
        super()._update(changed)
        if changed and changed <= self._current.live and changed & {"bootstrap", "draws"}:
            self._draw_region()

    def _outgrown(self, study: Study) -> bool:
        """A much larger body needs a longer series."""
        return isinstance(self._current, Size | Profiles) and (self.sigma or 0) > study.largest_sigma()

    def _resolved(self, study: Study) -> dict[str, Any]:
        if isinstance(self._current, Earthquake):
            return {}
        return dict(zip(("station", "partner"), study.pair(), strict=True))

    def _started(self) -> None:
        self._draw_region()

    def _draw_region(self) -> None:
        if not isinstance(step := self._current, Locate) or not self._prepared:
            return

        def finish(probability: xr.DataArray) -> None:
            step.probability = probability
            self._draw()

        self._jobs.cancel(_BOOTSTRAP)
        if step.probability is not None:
            step.probability = None
            self._draw()
        if self.bootstrap and self._prepared[0].located().attrs["verdict"] == "scatterer":
            self._work(_BOOTSTRAP, Study, self._settings(), Study.probability, finish)

    def _cancel(self, label: str) -> None:
        if label == _BOOTSTRAP:
            self.bootstrap = False
        else:
            super()._cancel(label)

"""The Scatterer tab: is there a scatterer, where is it, and how large?"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import panel as pn
import param
import xarray as xr

from ....analysis import checks
from ....analysis.grid import check_region, make_grid
from ....analysis.migration.maps import velocity_range
from ....analysis.scatterer import bodies, fitting
from ....analysis.scatterer.profiles import Line
from ....analysis.scatterer.search import default_region
from ....analysis.threads import Progress, no_progress
from ... import controls
from ...values import Numbers, settings_of
from ..base import View
from .earthquake import Earthquake
from .locate import Locate
from .misfit import Misfit
from .profiles import Profiles
from .size import Size
from .step import Step
from .study import Memory, Study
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
_DRAWING, _BOOTSTRAP = "Drawing", "Bootstrap"


def _open_number(label: str, doc: str, bounds: tuple[float, float]) -> Any:
    """None until the data have given it a value, or for good where it says so."""
    return param.Number(default=None, allow_None=True, bounds=bounds, label=label, doc=doc)


class ScattererView(View):
    """Locates, sizes and confirms a scatterer. `result` is that of the function behind the current `step`."""

    key = "scatterer"
    title = "Scatterer"
    _table_help = "Download this step's table"
    _example = "peru-scatterer"

    step = param.Selector(default="locate", objects=list(STEPS), doc="Work through them in order.")
    velocity = _open_number(
        "Velocity (km/s)",
        "Group velocity of the scattered waves. Starts at the sweep's best.",
        checks.VELOCITIES,
    )
    arrivals = param.Selector(
        default="both", objects=["both", "precursor", "coda"], doc="Which arrivals the map stacks."
    )
    region = Numbers(
        "west east south north",
        check=lambda *region: check_region(region),
        label="Region (W, E, S, N)",
        doc="In degrees. West above east crosses 180°. Empty surrounds the array.",
    )
    spacing = _open_number("Spacing (°)", "Empty gives about a third of a wavelength.", (1e-7, 90))
    velocities = Numbers(
        "MIN MAX STEP",
        check=velocity_range,
        label="Sweep (min, max, step in km/s)",
        doc="Empty keeps within 25% of the direct wave's velocity.",
    )
    group_velocity = _open_number(
        "Group velocity (km/s)",
        "Of the direct wave; it places the mask. Empty measures it.",
        checks.VELOCITIES,
    )
    phase_velocity = _open_number(
        "Phase velocity (km/s)", "Of the background. Empty measures it on the direct wave.", checks.VELOCITIES
    )
    bootstrap = param.Boolean(
        default=True,
        label="95% region",
        doc="Bootstrap over pairs and five velocities, once a scatterer is found.",
    )
    draws = param.Integer(
        default=20_000, bounds=(1, 100_000), label="Bootstrap draws", doc="At each of the five velocities."
    )
    point = Numbers(
        "latitude longitude",
        check=checks.place,
        label="Place (lat, lon)",
        doc="For the curves and all later steps. Tap the map to set it. Empty follows the peak.",
    )
    station = param.Selector(
        default=None, objects=[None], label="Virtual source", doc="The station that the traces run from."
    )
    partner = param.Selector(
        default=None,
        objects=[None],
        label="Receiver",
        doc="The other station of the pair. A tap on a profile sets it.",
    )
    along_line = param.Boolean(
        default=True,
        label="Only its line",
        doc="Where stations form a line, leave the others out of the profile.",
    )
    gain = param.Number(
        default=4.0, bounds=(1, 1000), label="Gain", doc="Enlarges weak arrivals, and clips the direct wave."
    )
    # These two admit bad values, so that the page can say what is wrong with them.
    sigma = _open_number(
        "Sigma (km)", "Standard deviation of the Gaussian body. Starts at the best fit.", (-1e9, 1e9)
    )
    contrast = _open_number(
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
        label="Second body (E, N, sigma, contrast)",
        doc="Km east and north of the first. A tap on the wavefield places it; empty removes it.",
    )
    time = _open_number("Time (s)", "Since the pulse left the virtual source.", (0, 1e6))
    low_pass = _open_number("Low-pass (s)", "The shortest period that is kept.", (1e-4, 1e4))

    def check(self) -> None:
        data = self.state.data
        make_grid(self.region or default_region(data), self.spacing, data.sizes["station"])
        bodies.Body(*(1.0 if value is None else value for value in (self.sigma, self.contrast)))

    def set_range(self, name: str, start: float, end: float, step: float) -> None:
        self._widget(name)[0].param.update(start=start, end=end, step=step)

    def choose_partner(self, line: Line, offset: float) -> None:
        self.partner = line.others[np.abs(line.offset - offset).argmin()]

    def _fit_to_data(self) -> None:
        for name in ("station", "partner"):
            self.param[name].objects = [None, *self.state.data["station"].values]
        self._memory: Memory = {}
        self._steps: dict[str, Step] = {}
        self._widgets: dict[Any, list[Any]] = {}
        self._prepared: tuple[Study, Any] | None = None
        self._current: Any = None
        self._settling = False

    def _build(self) -> list[Any]:
        steps = controls.toggles(self, "step")
        steps.sx = steps.sx | _STEP_BUTTONS
        self._step_controls = pn.Column(sizing_mode="stretch_width")
        return [steps, self._step_controls]

    def _widget(self, name: Any) -> list[Any]:
        """Made when first needed, and then shared by the steps."""
        if name not in self._widgets:
            self._widgets[name] = self._new_widget(name)
        return self._widgets[name]

    def _new_widget(self, name: Any) -> list[Any]:
        if isinstance(name, tuple):
            return [controls.folded(name[0], *(part for one in name[1:] for part in self._new_widget(one)))]
        if name in _SLIDERS:
            return [controls.slider(self, name, *_SLIDERS[name])]
        special: dict[str, Callable[[], Any]] = {
            "band": lambda: pn.Column(*controls.band_controls(self.state), sizing_mode="stretch_width"),
            "selection": lambda: controls.selection_controls(self.state),
            "best_fit": lambda: controls.button(
                "Back to the best fit",
                "Set both sliders.",
                lambda: self.param.update(sigma=None, contrast=None),
            ),
            "forget_point": lambda: controls.button(
                "Back to the peak", "Forget the tapped place.", lambda: setattr(self, "point", None)
            ),
            "station": lambda: controls.menu(self, name, none="The clearest"),
            "partner": lambda: controls.menu(self, name, none="The clearest"),
        }
        if name in special:
            return [special[name]()]
        if isinstance(self.param[name], param.Selector):
            return [controls.toggles(self, name)]
        if isinstance(self.param[name], param.Boolean):
            return [controls.switch(self, name)]
        return [controls.field(self, name, "none" if name == "second_body" else "automatic")]

    def _settings(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in settings_of(self)} | {"choice": self.state.choice()}

    def _update(self, changed: set[str] | None) -> None:
        if self._settling:
            return
        step = self._show_step()
        self._widget("forget_point")[0].visible = self.point is not None
        if changed is None or changed - step.live or not self._ready_for(changed):
            self._jobs.cancel()
            self._prepared = None
            self._exports.enable(False)
            self._jobs.run(step.label, partial(self._prepare, step, self._settings()), self._start)
        elif self._prepared:
            self._draw()
            if changed & {"bootstrap", "draws"}:
                self._draw_region()

    def _ready_for(self, changed: set[str]) -> bool:
        """A setting that was emptied needs its value again, and a much larger body a longer series."""
        if not self._prepared:
            return True
        if any(name in _SLIDERS and getattr(self, name) is None for name in changed):
            return False
        study = self._prepared[0]
        return "sigma" not in changed or (self.sigma or 0) <= study.largest_sigma()

    def _show_step(self) -> Step:
        name = str(self.step)
        if name not in self._steps:
            self._steps[name] = STEPS[name](self)
        if self._current is not self._steps[name]:
            self._current = step = self._steps[name]
            self._step_controls.objects = [widget for one in step.controls for widget in self._widget(one)]
            self._plots.objects = [step.layout]
            self._banner.show("Working…")
        return self._current

    def _prepare(self, step: Step, settings: dict[str, Any], progress: Progress) -> tuple[Study, Any]:
        study = Study(settings, self._memory, progress)
        scene = step.prepare(study)
        study.progress = no_progress
        return study, scene

    def _start(self, prepared: tuple[Study, Any]) -> None:
        self._prepared = study, scene = prepared
        values = {
            key: value
            for key, value in self._current.start(study, scene).items()
            if getattr(self, key) is None
        }
        if "station" in self._current.controls or isinstance(self._current, Wavefield):
            values |= dict(zip(("station", "partner"), study.pair(), strict=True))
        self._settling = True
        try:
            self.param.update(values)
        finally:
            self._settling = False
        if not self._ready_for({"sigma"} & self._current.live):
            return self._update(None)
        self._draw_region()
        self._draw()

    def _draw(self) -> None:
        if self._prepared:
            self._jobs.run(
                _DRAWING, partial(self._current.frame, self._prepared[1], self._settings()), self._drawn
            )

    def _drawn(self, frame: Any) -> None:
        if self._prepared:
            shown = self._current.show(*self._prepared, frame)
            self._succeed(shown.result)
            self._banner.show(shown.answer, shown.detail, shown.warnings)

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
            settings = self._settings()
            self._jobs.run(
                _BOOTSTRAP, lambda progress: Study(settings, self._memory, progress).probability(), finish
            )

    def _cancel(self, label: str) -> None:
        if label == _BOOTSTRAP:
            self.bootstrap = False
        else:
            super()._cancel(label)

    def _study(self) -> Study:
        return Study(self._settings(), self._memory, no_progress)

    def _table(self) -> pd.DataFrame:
        return self._current.table(self._study(), self.result)

    def _python(self) -> str:
        imports, lines = self._current.python(self._study())
        return "\n".join([self.state.script_head(*imports), *lines])


_STEP_BUTTONS = {
    "display": "grid",
    "gridTemplateColumns": "repeat(3, 1fr)",
    "gap": "3px",
    "& .MuiToggleButtonGroup-grouped": {
        "border": "1px solid #c5ccd2 !important",
        "borderRadius": "4px !important",
    },
}

"""A view with several steps, each with its own controls and plots."""

from functools import partial
from typing import Any, ClassVar

import pandas as pd
import panel as pn
import param

from ...analysis.threads import Progress, no_progress
from .. import controls, theme
from ..state import DataSource, State
from .base import View
from .steps import Stages, Step

_DRAWING = "Drawing"
_STEP_BUTTONS = {
    "display": "grid",
    "gap": "3px",
    "& .MuiToggleButtonGroup-grouped": {
        "border": f"1px solid {theme.RULE} !important",
        "borderRadius": "4px !important",
    },
}


class SteppedView(View):
    """A change to a step's `live` settings makes a new frame, and any other prepares the step again."""

    _step_kinds: ClassVar[dict[str, type[Step]]]
    _sliders: ClassVar[dict[str, tuple[float, float, float]]]
    _study_kind: ClassVar[type[Stages]]

    def __init__(self, data: State | DataSource, **params: Any) -> None:
        self._steps: dict[str, Step] = {}
        self._widgets: dict[Any, Any] = {}
        self._prepared: tuple[Any, Any] | None = None
        self._current: Any = None
        super().__init__(data, **params)

    def set_range(self, name: str, start: float, end: float, step: float) -> None:
        self._widget(name).param.update(start=start, end=end, step=step)

    def _special_widget(self, name: str) -> Any:
        """None for a setting whose kind decides its widget."""

    def _outgrown(self, study: Any) -> bool:
        """Whether the live settings have left what the step was prepared for."""
        return False

    def _resolved(self, study: Any) -> dict[str, Any]:
        """Values that replace the settings, whatever those are."""
        return {}

    def _started(self) -> None:
        """Called when the step has been prepared."""

    def _build(self) -> list[Any]:
        steps = controls.toggles(self, "step")
        steps.sx = (
            steps.sx
            | _STEP_BUTTONS
            | {"gridTemplateColumns": f"repeat({2 if len(self._step_kinds) == 4 else 3}, 1fr)"}
        )
        self._step_controls = pn.Column(sizing_mode="stretch_width")
        return [steps, self._step_controls]

    def _widget(self, name: Any) -> Any:
        """Made when first needed, and then shared by the steps."""
        if name not in self._widgets:
            self._widgets[name] = self._new_widget(name)
        return self._widgets[name]

    def _new_widget(self, name: Any) -> Any:
        if isinstance(name, tuple):
            return controls.folded(name[0], *map(self._new_widget, name[1:]))
        if (special := self._special_widget(name)) is not None:
            return special
        if name in self._sliders:
            return controls.slider(self, name, *self._sliders[name])
        if name == "band":
            return pn.Column(*controls.band_controls(self.state), sizing_mode="stretch_width")
        if name == "selection":
            return controls.selection_controls(self.state)
        if isinstance(self.param[name], param.Selector):
            return controls.toggles(self, name)
        if isinstance(self.param[name], param.Boolean):
            return controls.switch(self, name)
        return controls.field(self, name, "automatic")

    def _update(self, changed: set[str] | None) -> None:
        step = self._show_step()
        emptied = any(name in self._sliders and getattr(self, name) is None for name in changed or ())
        if (
            changed is None
            or changed - step.live
            or emptied
            or (self._prepared and self._outgrown(self._prepared[0]))
        ):
            self._jobs.cancel()
            self._prepared = None
            self._exports.enable(False)
            self._jobs.run(step.label, partial(self._prepare, step, self._settings()), self._start)
        else:
            self._draw()

    def _show_step(self) -> Step:
        name = self._settings()["step"]
        if name not in self._steps:
            self._steps[name] = self._step_kinds[name](self)
        if self._current is not self._steps[name]:
            self._current = step = self._steps[name]
            self._step_controls.objects = [self._widget(one) for one in step.controls]
            self._plots.objects = [step.layout]
            self._banner.show("Working…")
        return self._current

    def _prepare(self, step: Step, settings: dict[str, Any], progress: Progress) -> tuple[Any, Any]:
        study = self._study_kind(settings, self._memory, progress)
        scene = study.kept(type(step).__name__, settings, partial(step.prepare, study))
        study.progress = no_progress
        return study, scene

    def _start(self, prepared: tuple[Any, Any]) -> None:
        self._prepared = study, scene = prepared
        with self._quietly():
            offered = self._current.start(study, scene)
            still_open = {key: value for key, value in offered.items() if getattr(self, key) is None}
            self.param.update(still_open | self._resolved(study))
        self._started()
        if self._outgrown(study):
            return self._update(None)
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

    def _study(self) -> Any:
        return self._study_kind(self._settings(), self._memory, no_progress)

    def _table(self) -> pd.DataFrame:
        return self._current.table(self._study(), self.result)

    def _python(self) -> str:
        imports, lines = self._current.python(self._study())
        return "\n".join([self.state.script_head(*imports), *lines])

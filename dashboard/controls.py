"""Widgets tied to parameters. A parameter's `label` names its widget and its `doc` is the line of help."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn
import panel_material_ui as pmui
import param

from ..analysis.correlations import sample_interval
from ..analysis.rounding import significant
from . import theme
from .jobs import once_loaded
from .state import State
from .values import from_text, to_text

_COMPACT: dict[str, Any] = {
    "sizing_mode": "stretch_width",
    "margin": (7, 12),
    "size": "small",
    "stylesheets": [theme.TOOLTIPS],
}
_SLIDER = {
    "& .MuiFormLabel-root": {"flex": "0 0 128px", "maxWidth": "none", "mr": 0, "fontSize": "13px"},
    "& .MuiSvgIcon-root": {"color": "text.secondary"},
    "& .MuiInputAdornment-root": {"display": "none"},  # its arrows would leave no room for the digits
}


def _same(value: Any) -> Any:
    return value


class _Tie:
    """Keeps a widget and a parameter equal. A refused entry is explained under the widget, if it can be."""

    def __init__(
        self,
        widget: Any,
        owner: param.Parameterized,
        name: str,
        show: Callable[[Any], Any] = _same,
        read: Callable[[Any], Any] = _same,
        trigger: str = "value",
    ) -> None:
        self.widget, self._owner, self._name, self._show, self._read = widget, owner, name, show, read
        self._writing = self._has_written = False
        self._follow()
        owner.param.watch(self._follow, name)
        widget.param.watch(self._lead, trigger)

    def insist(self, event: Any) -> None:
        """Take the visitor's last word. If a value from here crossed it on its way, the page has that one."""
        if not self._writing:
            once_loaded(partial(self._settle, event.new))

    def _settle(self, entry: float) -> None:
        self._take(entry)
        if self._has_written:
            for model, _ in list(self.widget._models.values()):
                model.data.trigger("value", None, self.widget.value)  # which sends it, though it is unchanged
            self._has_written = False

    def _follow(self, *_: Any) -> None:
        self._write(self._show(getattr(self._owner, self._name)))
        self._explain("")

    def _lead(self, event: Any) -> None:
        if not self._writing:
            once_loaded(partial(self._take, event.new))

    def _take(self, entry: Any) -> None:
        try:
            setattr(self._owner, self._name, self._read(entry))
        except ValueError as error:
            if "error_state" not in self.widget.param:
                self._follow()
            self._explain(str(error))
        else:
            self._explain("")

    def _write(self, value: Any) -> None:
        self._has_written |= value != self.widget.value
        self._writing = True
        try:
            self.widget.value = value
        finally:
            self._writing = False

    def _explain(self, problem: str) -> None:
        if "error_state" in self.widget.param:
            self.widget.param.update(error_state=bool(problem), helper_text=problem)


def _described(owner: param.Parameterized, name: str) -> dict[str, Any]:
    parameter = owner.param[name]
    return {
        "label": parameter.label,
        "description": parameter.doc,
        "css_classes": [f"control-{name}"],
    } | _COMPACT


def field(owner: param.Parameterized, name: str, placeholder: str = "") -> Any:
    """A text field that reads what a link would hold."""
    widget = pmui.TextInput(placeholder=placeholder, **_described(owner, name))
    _Tie(widget, owner, name, lambda value: to_text(value, ", "), partial(from_text, owner.param[name]))
    return widget


def menu(owner: param.Parameterized, name: str, none: str = "None") -> Any:
    """A drop-down list of the parameter's choices. `none` is the text for None."""
    options = [choice or none for choice in owner.param[name].objects]
    widget = pmui.Select(options=options, searchable=len(options) > 12, **_described(owner, name))
    _Tie(widget, owner, name, lambda value: value or none, lambda text: None if text == none else text)
    return widget


def text_menu(owner: param.Parameterized, name: str) -> Any:
    """A drop-down list for a text parameter, whose options become known later."""
    widget: Any = pmui.Select(options=[getattr(owner, name)], **_described(owner, name))

    def show(value: str) -> str:
        if value not in widget.options:
            widget.options = [*widget.options, value]
        return value

    return _Tie(widget, owner, name, show).widget


def toggles(owner: param.Parameterized, name: str) -> Any:
    options = {choice.capitalize(): choice for choice in owner.param[name].objects if choice}
    widget = toggle_group(name, owner.param[name].label, owner.param[name].doc, options)
    return _Tie(widget, owner, name).widget


def toggle_group(name: str, label: str | None, description: str | None, options: dict[str, Any]) -> Any:
    sx = {"& .MuiToggleButton-root": {"textTransform": "none", "py": 0.5}}
    return pmui.RadioButtonGroup(
        label=label,
        options=options,
        description=description,
        sx=sx,
        css_classes=[f"control-{name}"],
        **_COMPACT,
    )


def switch(owner: param.Parameterized, name: str) -> Any:
    return _Tie(pmui.Switch(**_described(owner, name)), owner, name).widget


def slider(
    owner: param.Parameterized,
    name: str,
    start: float,
    end: float,
    step: float,
    initial: float | None = None,
    scale: float = 1.0,
) -> Any:
    """A live slider with a field for exact values. It stays where it is while the parameter is None.

    It shows the parameter times `scale`, and its range is in those units.
    """
    widget: Any = pmui.EditableFloatSlider(
        start=start,
        end=end,
        step=step,
        value=initial or start,
        format="0[.][0000]",
        sx=_SLIDER,
        **_described(owner, name),
    )
    widget._debounce = 5  # ms; Panel's 50 only adds lag, because Jobs already drops stale values
    tie = _Tie(
        widget,
        owner,
        name,
        lambda value: widget.value if value is None else round(value * scale, 6 if scale != 1 else 10),
        lambda value: round(value / scale, None if isinstance(owner.param[name], param.Integer) else 10),
    )
    widget.value_throttled = None  # so that entering the value that is shown counts too
    widget.param.watch(tie.insist, "value_throttled")
    return widget


def button(label: str, description: str, action: Callable[[], object]) -> Any:
    return pmui.Button(
        label=label,
        description=description,
        variant="outlined",
        on_click=lambda _: action(),
        sx={"textTransform": "none"},
        **_COMPACT,
    )


def folded(title: str, *widgets: Any) -> Any:
    """Controls that most visits do not need, under a heading that opens."""
    sx = {
        "boxShadow": "none",
        "& .MuiAccordionSummary-root": {"minHeight": "36px !important", "px": 1.5},
        "& .MuiAccordionSummary-content": {"my": "0 !important"},
        "& .MuiAccordionDetails-root": {"p": 0},
    }
    body = pn.Column(*widgets, sizing_mode="stretch_width")
    return pmui.Accordion(
        (title, body),
        title_variant="body2",
        dynamic=True,
        sx=sx,
        margin=0,
        elevation=0,
        sizing_mode="stretch_width",
    )


def band_controls(state: State) -> list[Any]:
    """A field for exact corners over a logarithmic slider, which acts when it is let go."""
    interval = sample_interval(state.data)
    low, high = state.basis.default_band
    start = math.log10(max(low / 8, 2 / (interval * state.data.sizes["lag"])))
    start, end = min(start, math.log10(low)), math.log10(min(high * 8, 0.47 / interval))
    quick = pmui.RangeSlider(
        start=start,
        end=end,
        step=0.01,
        value=(start, end),
        show_value=False,
        tooltips=False,
        css_classes=["control-quick_band"],
        **_COMPACT | {"margin": (0, 20)},
    )

    def show(band: Any) -> tuple[float, ...]:
        return tuple(
            sorted(min(max(math.log10(max(f, 1e-12)), start), end) for f in band or state.basis.default_band)
        )

    _Tie(quick, state, "band", show, lambda logs: tuple(significant(10**x) for x in logs), "value_throttled")
    return [field(state, "band"), quick]


def selection_controls(state: State) -> Any:
    distance = state.data["distance"].values
    return folded(
        "Choose pairs",
        field(state, "min_snr"),
        field(state, "distances", f"{distance.min():.3g}, {distance.max():.4g}"),
        field(state, "stations", "*"),
        fault_menu(state),
    )


def fault_menu(state: State) -> Any:
    options = {choice.capitalize(): choice for choice in state.param["faults"].objects}
    return _Tie(pmui.Select(options=options, **_described(state, "faults")), state, "faults").widget

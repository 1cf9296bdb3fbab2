"""Widgets tied to parameters. A parameter's `label` names its widget and its `doc` is the line of help."""

import math
from collections.abc import Callable
from typing import Any

import panel as pn
import panel_material_ui as pmui
import param
from panel.custom import JSComponent

from ..analysis.correlations import sample_interval
from ..analysis.rounding import significant
from .state import State
from .values import from_text, to_text

_COMPACT: dict[str, Any] = {"sizing_mode": "stretch_width", "margin": (7, 12), "size": "small"}
_SLIDER = {
    "& .MuiFormLabel-root": {"flex": "0 0 128px", "maxWidth": "none", "mr": 0, "fontSize": "13px"},
    "& .MuiSvgIcon-root": {"color": "text.secondary"},
    "& .MuiInputAdornment-root": {"display": "none"},  # its arrows would leave no room for the digits
}


def _same(value: Any) -> Any:
    return value


def _tie(
    widget: Any,
    owner: param.Parameterized,
    name: str,
    show: Callable[[Any], Any] = _same,
    read: Callable[[Any], Any] = _same,
    trigger: str = "value",
) -> Any:
    """Keep a widget and a parameter equal. A refused entry is explained under the widget, where it can be."""
    following = False

    def explain(problem: str) -> None:
        if "error_state" in widget.param:
            widget.param.update(error_state=bool(problem), helper_text=problem)

    def follow(*_: Any) -> None:
        nonlocal following
        following = True
        try:
            widget.value = show(getattr(owner, name))
        finally:
            following = False
        explain("")

    def lead(event: Any) -> None:
        if following:
            return
        try:
            setattr(owner, name, read(event.new))
        except ValueError as error:
            if "error_state" not in widget.param:
                follow()
            explain(str(error))
        else:
            explain("")

    follow()
    owner.param.watch(follow, name)
    widget.param.watch(lead, trigger)
    return widget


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
    return _tie(
        widget,
        owner,
        name,
        lambda value: to_text(value, ", "),
        lambda text: from_text(owner.param[name], text),
    )


def menu(owner: param.Parameterized, name: str, none: str = "None") -> Any:
    """A drop-down list of the parameter's choices. `none` is the text for None."""
    options = [choice or none for choice in owner.param[name].objects]
    widget = pmui.Select(options=options, searchable=len(options) > 12, **_described(owner, name))
    return _tie(widget, owner, name, lambda value: value or none, lambda text: None if text == none else text)


def text_menu(owner: param.Parameterized, name: str) -> Any:
    """A drop-down list for a text parameter, whose options become known later."""
    widget: Any = pmui.Select(options=[getattr(owner, name)], **_described(owner, name))

    def show(value: str) -> str:
        if value not in widget.options:
            widget.options = [*widget.options, value]
        return value

    return _tie(widget, owner, name, show)


def toggles(owner: param.Parameterized, name: str) -> Any:
    options = {choice.capitalize(): choice for choice in owner.param[name].objects if choice}
    return _tie(toggle_group(name, owner.param[name].label, owner.param[name].doc, options), owner, name)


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
    return _tie(pmui.Switch(**_described(owner, name)), owner, name)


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
    return _tie(
        widget,
        owner,
        name,
        lambda value: widget.value if value is None else round(value * scale, 6 if scale != 1 else 10),
        lambda value: round(value / scale, None if isinstance(owner.param[name], param.Integer) else 10),
    )


class SliderFieldKeeper(JSComponent):
    """A slider's field ignores a second entry until it is focused again. This does so after Enter."""

    _esm = """
    export function render() {
      window.noisescopeRefocus ??= event => {
        const field = event.composedPath()[0]
        const inSlider = field.matches?.("input") && field.getRootNode().querySelector(".MuiSlider-root")
        if (event.key == "Enter" && inSlider) {
          field.blur()
          field.focus()
        }
      }
      document.addEventListener("keyup", window.noisescopeRefocus)
    }
    """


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

    _tie(quick, state, "band", show, lambda logs: tuple(significant(10**x) for x in logs), "value_throttled")
    return [field(state, "band"), quick]


def selection_controls(state: State) -> Any:
    distance = state.data["distance"].values
    return folded(
        "Choose pairs",
        field(state, "min_snr"),
        field(state, "distances", f"{distance.min():.3g}, {distance.max():.4g}"),
        field(state, "stations", "*"),
    )

"""A view as one HTML file that needs no server and no network."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

import numpy as np
import panel as pn
import xarray as xr
from bokeh.document import Document
from bokeh.embed import components
from bokeh.events import DocumentReady
from bokeh.models import CustomJS
from bokeh.resources import Resources

from ..analysis.threads import Progress
from . import theme
from .banner import STYLE
from .plots.tables import Table
from .sharing import arrays_in

MOST_VALUES = 21
_BUDGET = 40e6  # bytes of arrays in all the frames


@dataclass(frozen=True)
class Slide:
    """A view's main slider."""

    label: str
    current: Any
    values: Callable[[int], Sequence[Any]]
    """About so many, over the slider's reach."""
    move: Callable[[Any], object]
    text: Callable[[Any], str] = "{:g}".format


def slide_of(slider: Any) -> Slide:
    def values(count: int) -> list[float]:
        steps = round((slider.end - slider.start) / slider.step)
        places = np.unique(np.linspace(0, steps, count).round())
        return [float(f"{slider.start + place * slider.step:.10g}") for place in places]

    return Slide(slider.label, slider.value, values, lambda value: setattr(slider, "value", value))


_PAGE = """<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>{title}</title><link rel="icon" href="data:,">
<style>
body {{ margin: 0; height: 100vh; min-height: 640px; display: flex; flex-direction: column;
  font: 13px {font}; }}
header {{ background: {header}; color: white; padding: 8px 14px;
  display: flex; gap: 14px; align-items: center; }}
header b {{ font-size: 16px; margin-right: auto; }} header input {{ width: 36vw; }}
output {{ min-width: 9em; }}
#banner, footer {{ padding: 6px 14px; }} footer {{ color: #555; font-size: 12px; overflow-wrap: anywhere; }}
.part {{ display: flex; flex: 1 1 0; min-width: 0; min-height: 0; }}
.plot {{ position: relative; margin: 0 4px; }} .plot > div {{ position: absolute; inset: 0; }}
.table {{ display: block; overflow: auto; margin: 8px; }}
table {{ width: 100%; border-collapse: collapse; font-size: 12.5px; }} .marked {{ background: #d9e7f5; }}
th, td {{ padding: 4px 6px; text-align: left; white-space: nowrap; border-bottom: 1px solid #dde2e6; }}
{style}
</style>
{libraries}</head>
<body><header><b>{title}</b>{slider}</header><div id="banner"></div>
<div id="plots" class="part">{plots}</div><footer>{footer}</footer>
{script}</body></html>
"""
_PLAY = """
const slider = document.querySelector("header input"), tables = document.querySelectorAll(".table")
const show = place => {
  const frame = frames[place]
  for (const [model, name, values] of changes) model.setv({[name]: values[place]}, {check_eq: false})
  document.getElementById("banner").innerHTML = frame.banner
  document.getElementById("plots").style.opacity = frame.opacity
  frame.tables.forEach((markup, n) => { tables[n].innerHTML = markup })
  if (slider) document.querySelector("output").textContent = frame.text
}
slider?.addEventListener("input", () => show(slider.valueAsNumber))
show(slider?.valueAsNumber ?? 0)
"""


def to_html(
    title: str,
    plots: Any,
    banner: Any,
    slide: Slide | None,
    data: xr.Dataset,
    settings: str,
    progress: Progress,
) -> bytes:
    """Moves the slider of a view that no page shows, and records what each value changes in its plots."""
    document, changed = Document(), {}
    figures = [pane.object for pane in plots.select(pn.pane.Bokeh)]
    for figure in figures:
        figure.subscribed_events = set()
        for model in figure.references():  # taps and zooms have no Python to call
            model._event_callbacks.clear()
            model._callbacks.clear()
        document.add_root(figure)

    def note(event: Any) -> None:
        changed[event.model, event.attr] = None

    document.on_change(note)
    values, frames, states = _values(slide, figures), {}, {}
    # The present value comes last, so that it gives what the earlier ones had not changed yet.
    for value in sorted(values, key=lambda value: slide is not None and value == slide.current):
        progress(len(frames), len(values))
        if slide:
            slide.move(value)
        states[value] = {(model, name): _plain(model, name) for model, name in changed}
        frames[value] = {
            "text": slide.text(value) if slide else "",
            "banner": banner.object,
            "opacity": plots.styles.get("opacity", "1"),
            "tables": [table.markup() for table in plots.select(Table)],
        }
    last = states[slide.current if slide else None]
    changes = [[*key, [states[value].get(key, last[key]) for value in values]] for key in last]
    play = CustomJS(args={"frames": [frames[value] for value in values], "changes": changes}, code=_PLAY)
    document.js_on_event(DocumentReady, play)
    script, holders = components(figures)
    notes = [
        _stated(slide, values),
        "Plots can be zoomed, but not tapped.",
        f"Settings: {settings}.",
        str(data.attrs["credit"]),
    ]
    return _PAGE.format(
        title=escape(f"noisescope: {title}"),
        font=theme.FONT,
        header=theme.HEADER,
        style=STYLE,
        libraries="".join(f"<script>{code}</script>" for code in _bokeh_js()),
        slider=_slider(slide, values),
        plots=_layout(plots, dict(zip(figures, holders, strict=True))),
        footer=escape(" ".join(notes)),
        script=script,
    ).encode()


def _bokeh_js() -> list[str]:
    """Without the bundles of Panel and the widgets, which are four times as large."""
    resources = Resources("inline", components=["bokeh"])
    return [resources._inline(path) for path in resources._file_paths("js")]


def _values(slide: Slide | None, figures: list[Any]) -> list[Any]:
    if slide is None:
        return [None]
    drawn = [one.data for figure in figures for one in figure.references() if "data" in one.properties()]
    size = sum(arrays_in([dict(columns) for columns in drawn]).values())
    return sorted({*slide.values(int(np.clip(_BUDGET / max(size, 1), 3, MOST_VALUES))), slide.current})


def _plain(model: Any, name: str) -> Any:
    value = model.lookup(name).get_value(model)
    return dict(value) if isinstance(value, dict) else list(value) if isinstance(value, list) else value


def _stated(slide: Slide | None, values: list[Any]) -> str:
    if slide is None:
        return "This view has no slider."
    return f"{slide.label} was computed at {len(values)} values: {', '.join(map(slide.text, values))}."


def _slider(slide: Slide | None, values: list[Any]) -> str:
    if slide is None:
        return ""
    reach = f'min="0" max="{len(values) - 1}" value="{values.index(slide.current)}" autocomplete="off"'
    label = f'<label for="main">{escape(slide.label)}</label>'
    return f'{label}<input id="main" type="range" {reach}><output></output>'


def _layout(part: Any, holders: dict[Any, str]) -> str:
    if not part.visible:
        return ""
    if isinstance(part, Table):
        return '<div class="part table"></div>'
    if isinstance(part, pn.pane.Bokeh):
        return f'<div class="part plot">{holders[part.object].replace("display: contents;", "")}</div>'
    direction = "row" if isinstance(part, pn.Row) else "column"
    style = f"flex-direction: {direction}; flex: {part.styles.get('flex', '1 1 0')}"
    return f'<div class="part" style="{style}">{"".join(_layout(one, holders) for one in part)}</div>'

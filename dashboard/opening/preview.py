"""An import's report, beside the section and the map on which its sign and geometry can be judged."""

from dataclasses import dataclass
from html import escape
from typing import Any

import panel as pn
import xarray as xr

from ...analysis import defaults, sections
from ...analysis.correlations import is_one_sided
from ...analysis.directions import stronger_side
from ...analysis.threads import Progress
from ...data_catalog.summary import import_warnings, is_synthetic
from .. import theme
from ..layouts import SHRINKABLE, beside, stacked
from ..plots.maps import MapPlot
from ..plots.sections import POSITION_LABELS, SectionPlot
from ..state import State
from .wording import for_the_page

_COMPASS = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")
_CLEAR_DIRECTION = 0.1
_STYLE = f"""
div {{ font: 13px/1.45 {theme.FONT}; overflow-wrap: anywhere; }}
ul {{ margin: 4px 0; padding-left: 18px; }}
.warning {{ color: {theme.WARNING}; }}
"""


@dataclass(frozen=True)
class Scene:
    state: State
    traces: xr.Dataset


def scene_of(data: xr.Dataset, progress: Progress) -> Scene:
    state = State(data)
    reach = state.basis.lag_reach(state.data, state.basis.default_band)
    return Scene(
        state,
        sections.for_sections(
            state.data, state.basis.default_band, reach, as_envelope=False, progress=progress
        ),
    )


def sign_check(traces: xr.Dataset) -> str:
    """Where the noise would come from with this sign, which the user can hold against what they know."""
    if is_one_sided(traces):
        return "The traces are one-sided, so they do not tell where the noise comes from."
    from_azimuth, clarity = stronger_side(traces)
    if clarity < _CLEAR_DIRECTION:
        return "Both sides are about as strong, so the section cannot confirm the sign."
    side = _COMPASS[round(from_azimuth / 45) % 8]
    return (
        f"With this sign, the stronger waves come from the {side}. If you know the opposite, flip the sign."
    )


def preview(scene: Scene) -> Any:
    data, traces = scene.state.data, scene.traces
    stations = MapPlot("upload-stations", defaults.default_region(data, reach=1.1))
    section = SectionPlot("upload-section")
    stations.fit_to_stations(data)
    stations.show_stations(data)
    stations.set_title("Stations")
    section.set_position_label(POSITION_LABELS["distance"])
    section.show_traces(traces, "distance")
    section.set_title(
        "{:g} to {:g} Hz; waves from source to receiver are at positive lag".format(
            *scene.state.basis.default_band
        )
    )
    for plot in (stations, section):
        plot.mark_synthetic(is_synthetic(data))
    left = stacked(beside(_report(data)), beside(stations.pane), share=2)
    return beside(left, beside(section.pane, share=3))


def _report(data: xr.Dataset) -> Any:
    lines = [("warning", text) for text in import_warnings(data)]
    lines += [("", text) for text in str(data.attrs["history"]).splitlines()]
    items = "".join(f'<li class="{kind}">{escape(for_the_page(text))}</li>' for kind, text in lines)
    return pn.pane.HTML(
        f"<div><b>What was read, skipped and assumed</b><ul>{items}</ul></div>",
        sizing_mode="stretch_both",
        margin=(0, 8, 4, 12),
        styles=SHRINKABLE | {"overflow-y": "auto"},
        stylesheets=[_STYLE],
        css_classes=["report"],
        disable_math=True,
    )

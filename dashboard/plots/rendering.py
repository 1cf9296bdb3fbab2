"""From HoloViews layers to a Bokeh figure. Each kind of plot is rendered once, and then copied."""

import copy
import dataclasses
import threading
from collections.abc import Mapping
from typing import Any, NamedTuple

import holoviews as hv
from bokeh.model import Model
from bokeh.plotting import figure
from cachetools import LRUCache
from holoviews.plotting.bokeh import BokehRenderer

_HANDLES = ("source", "glyph", "glyph_renderer", "color_mapper", "colorbar")

_originals: LRUCache[str, Any] = LRUCache(256)
# HoloViews numbers its options in one table without a lock, and pages are built on several threads.
_lock = threading.Lock()


class Layer(NamedTuple):
    """A HoloViews element with stand-in data, and its options."""

    kind: type
    data: Any
    style: dict[str, Any]
    vdims: str | None = None


def rendered(layers: Mapping[str, Layer], options: Mapping[str, Any]) -> tuple[Any, dict[str, Any]]:
    """A new figure, and each layer's Bokeh models under the names that HoloViews gives them."""
    key = repr((layers, options))
    with _lock:
        if key not in _originals:
            _originals[key] = _render(*copy.deepcopy((layers, options)))  # HoloViews writes into them
        original = _originals[key]
    return _copied(original, {})


def _render(layers: Mapping[str, Layer], options: Mapping[str, Any]) -> tuple[Any, dict[str, Any]]:
    elements = [
        layer.kind(layer.data, vdims=layer.vdims, group=key.title()).opts(backend="bokeh", **layer.style)
        for key, layer in layers.items()
    ]
    overlay = hv.Overlay(elements).opts(
        backend="bokeh", responsive=True, default_tools=[], active_tools=[], show_legend=False, **options
    )
    # With a theme, HoloViews would put it on the visitor's document.
    plot = BokehRenderer.instance(webgl=False, theme=None).get_plot(overlay)
    plot.document = None  # or Bokeh's global document would keep it
    handles = {
        key: {name: layer.handles[name] for name in _HANDLES if name in layer.handles}
        for key, layer in zip(layers, plot.subplots.values(), strict=True)
    }
    for models in handles.values():
        # Three more glyphs for each layer would be copied, sent and set up, and never shown.
        models["glyph_renderer"].update(selection_glyph=None, nonselection_glyph=None, muted_glyph=None)
    return plot.state, handles


def _copied(value: Any, copies: dict[str, Model]) -> Any:
    """Bokeh's own `clone` would share the models inside, and a model belongs to one page."""
    if isinstance(value, Model):
        if value.id not in copies:
            given = _copied(value.properties_with_values(include_defaults=False), copies)
            copies[value.id] = _figure_of(given) if isinstance(value, figure) else type(value)(**given)
        return copies[value.id]
    if isinstance(value, dict):
        return {key: _copied(item, copies) for key, item in value.items()}
    if isinstance(value, list | tuple):
        items = [_copied(item, copies) for item in value]
        return items if isinstance(value, list) else tuple(items)
    if dataclasses.is_dataclass(value) and not isinstance(value, type):  # as a field with its colour mapper
        fields = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
        return type(value)(**_copied(fields, copies))
    return value


def _figure_of(properties: dict[str, Any]) -> Any:
    """Given these at once, a figure would add its own axes and tools to them."""
    bare = figure(x_axis_type=None, y_axis_type=None, tools="")
    bare.update(**properties)
    return bare

"""A HoloViews overlay that is rendered once and then updated through its data sources.

A `DynamicMap` re-derives every layer's ranges and options on each change, which costs more than the
migration itself. Writing the columns directly sends only what changed and leaves the user's zoom alone.
"""

from collections.abc import Callable, Mapping
from typing import Any

import holoviews as hv
import numpy as np
import panel as pn
from bokeh.events import Tap
from bokeh.models import (
    BoxZoomTool,
    DataRange1d,
    HoverTool,
    Label,
    PanTool,
    ResetTool,
    SaveTool,
    WheelZoomTool,
)
from contourpy import contour_generator

from .. import theme
from .rendering import Layer, rendered

INK = "#22303c"
ACCENT = "#d1342b"
BLUE = "#1f6fb5"
GREEN = "#00875a"


def line(colour: str = INK, width: float = 1.0, **style: Any) -> Layer:
    """NaN breaks a line, so one layer can hold many."""
    return Layer(hv.Curve, [(0.0, 0.0)], {"color": colour, "line_width": width} | style)


def marks(marker: str, size: float, fill: str | None, edge: str = INK, **style: Any) -> Layer:
    shape = {"marker": marker, "size": size, "fill_color": fill, "line_color": edge}
    return Layer(hv.Points, [(0.0, 0.0)], shape | style)


def words(colour: str = INK, size: int = 11, **style: Any) -> Layer:
    """Takes its strings from the column `text`."""
    font = {"text_color": colour, "text_font_size": f"{size}px"}
    return Layer(hv.Labels, [(0.0, 0.0, "")], font | style, vdims="text")


def image(cmap: Any, label: str, **style: Any) -> Layer:
    bar = {
        "width": 10,
        "padding": 4,
        "title_standoff": 6,
        "title_text_font_style": "normal",
        "title_text_font_size": "12px",
    }
    colours = {"cmap": cmap, "clipping_colors": {"NaN": (0, 0, 0, 0)}}
    return Layer(
        hv.Image, np.eye(2), colours | {"colorbar": True, "clabel": label, "colorbar_opts": bar} | style
    )


class LivePlot:
    """Named layers, bottom first. The axes fit the layers in `fit` until the user zooms."""

    def __init__(
        self,
        name: str,
        layers: Mapping[str, Layer],
        axes: tuple[str, str],
        fit: tuple[str, ...],
        padding: float = 0.0,
        **options: Any,
    ) -> None:
        figure, self._handles = rendered(layers, {"xlabel": axes[0], "ylabel": axes[1], **options})
        self.figure = figure
        fitted = [self._handles[key]["glyph_renderer"] for key in fit]
        figure.update(
            name=name,
            output_backend="canvas",  # WebGL lines take seconds without a GPU
            x_range=DataRange1d(renderers=fitted, range_padding=0),
            y_range=DataRange1d(renderers=fitted, range_padding=padding),
            lod_threshold=None,
            min_border=8,
            styles=theme.PLOT_STYLES,
        )
        wheel = WheelZoomTool()
        figure.toolbar.update(
            tools=[PanTool(), BoxZoomTool(), wheel, ResetTool(), SaveTool(filename=name)],
            logo=None,
            active_scroll=wheel,
            autohide=True,
        )
        for axis in figure.axis:
            axis.update(
                axis_label_text_font_style="normal",
                axis_label_text_font_size="12px",
                axis_label_standoff=3,
                minor_tick_line_color=None,
            )
        for grid, axis in zip((*figure.xgrid, *figure.ygrid), figure.axis, strict=False):
            grid.update(axis=axis, ticker=None)  # so that it follows a new ticker
        figure.title.update(text=" ", text_font_size="12.5px", text_font_style="normal", text_color=INK)
        for key, handles in self._handles.items():
            handles["source"].name = f"{name}.{key}"
            self.clear(key)
        self.pane = pn.pane.Bokeh(
            figure,
            sizing_mode="stretch_both",
            min_height=150,
            min_width=200,
            margin=(0, 4),
            theme=theme.PLOTS,
        )

    def draw(self, layer: str, x: Any, y: Any, **columns: Any) -> None:
        self._handles[layer]["source"].data = {
            "x": np.asarray(x, float),
            "y": np.asarray(y, float),
            **columns,
        }

    def paint(
        self, layer: str, values: np.ndarray, x: np.ndarray, y: np.ndarray, cell: tuple[float, float]
    ) -> None:
        """An image whose cells, of size `cell`, are centred on `x` and `y`."""
        self._handles[layer]["source"].data = {
            "image": [np.ascontiguousarray(values, np.float32)],
            "x": [x[0] - cell[0] / 2],
            "y": [y[0] - cell[1] / 2],
            "dw": [cell[0] * len(x)],
            "dh": [cell[1] * len(y)],
        }

    def clear(self, *layers: str) -> None:
        for layer in layers:
            source = self._handles[layer]["source"]
            if len(source.data["x"]):
                source.data = {column: [] for column in source.data}

    def trace_outline(
        self, layer: str, values: np.ndarray, x: np.ndarray, y: np.ndarray, level: float
    ) -> None:
        """The contour of `values` on (y, x), closed along the border."""
        x, y = (np.concatenate([axis[:1] * 2 - axis[1], axis, axis[-1:] * 2 - axis[-2]]) for axis in (x, y))
        padded = np.pad(values.astype(float), 1, constant_values=min(values.min(), 0))
        self.draw(layer, *joined(contour_generator(x, y, padded).lines(level)).T)

    def source(self, layer: str) -> Any:
        return self._handles[layer]["source"]

    def renderer(self, layer: str) -> Any:
        return self._handles[layer]["glyph_renderer"]

    def colours(self, layer: str) -> Any:
        return self._handles[layer]["color_mapper"]

    def colour_bar(self, layer: str) -> Any:
        return self._handles[layer]["colorbar"]

    def size_by(self, layer: str, column: str) -> None:
        self._handles[layer]["source"].data[column] = []
        self._handles[layer]["glyph"].size = column

    def mark_synthetic(self, synthetic: bool = True) -> None:
        """On the canvas itself, so that the label goes wherever a picture of the plot does."""
        if synthetic:
            style: dict[str, Any] = {
                "text_font_size": "10px",
                "background_fill_color": "#ffe08a",
                "padding": 2,
            }
            self.figure.add_layout(
                Label(x=3, y=3, x_units="screen", y_units="screen", text="synthetic", **style)
            )

    def set_title(self, text: str) -> None:
        self.figure.title.text = plain_text(text)

    def hover(self, layer: str, tooltips: list[tuple[str, str]]) -> None:
        tool = HoverTool(renderers=[self._handles[layer]["glyph_renderer"]], tooltips=tooltips, visible=False)
        self.figure.add_tools(tool)

    def on_tap(self, callback: Callable[[float, float], None]) -> None:
        def tapped(event: Any) -> None:
            if event.x is not None and event.y is not None:
                callback(event.x, event.y)

        self.figure.on_event(Tap, tapped)


def plain_text(text: str) -> str:
    r"""Bokeh would typeset what a station's name puts between $$, \[ or \( as TeX."""
    return text.replace("$$", "$\u200b$").replace("\\", "\\\u200b")


def stairs(centres: np.ndarray, heights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The x and y of a histogram's outline, for evenly spaced bins."""
    edges = centres[:, None] + np.array([-0.5, 0.5]) * (centres[1] - centres[0])
    return edges.ravel(), np.repeat(heights, 2)


def uprights(x: Any, span: Any) -> tuple[np.ndarray, np.ndarray]:
    """The x and y of a vertical line at each x, between the two values of `span`."""
    return np.repeat(x, 3).astype(float), np.tile([*span, np.nan], len(x))


def joined(lines: Any) -> np.ndarray:
    """Arrays end to end with a row of NaN after each."""
    parts = [part for one in lines for part in (one, np.full_like(one[:1], np.nan))]
    return np.concatenate(parts) if parts else np.empty((0, 2))


def align(*plots: LivePlot, left: int = 66) -> None:
    """Give stacked plots the same frame, whether or not they have a colour bar."""
    for plot in plots:
        plot.figure.update(min_border_left=left, min_border_right=104)

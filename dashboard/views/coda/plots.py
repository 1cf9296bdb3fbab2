"""The map of Q over shaded relief, and the small plots beside it."""

from typing import Any

import colorcet
import numpy as np
import xarray as xr
from bokeh.models import ColumnDataSource, HoverTool

from ....analysis.coda.wording import with_error
from ....analysis.defaults import default_region
from ....analysis.rounding import significant
from ...plots.live import ACCENT, BLUE, GREEN, INK, LivePlot, joined, line, marks
from ...plots.maps import MapPlot
from ...plots.ticks import powers_of_ten

Q_COLOURS = colorcet.CET_D1A[::-1]
_ROUND = np.outer(10.0 ** np.arange(-2, 6), [1, 1.5, 2, 3, 4, 5, 7]).ravel()


class QMap(MapPlot):
    """Paths, stations or cells, on one colour scale of log10 values."""

    def __init__(self, name: str, data: xr.Dataset) -> None:
        region = default_region(data, reach=1.1)
        over = {"chosen": line("#00d070", 3), "picked": marks("circle", 16, None, "#00d070", line_width=3)}
        super().__init__(name, region, amplitude="Coda-Q", over=over, station_size=3, relief=True)
        self.show_stations(data)
        self.fit_to_stations(data, 0.02)
        self.renderer("amplitude").glyph.global_alpha = 0.9
        colour = {"field": "value", "transform": self.colours("amplitude")}
        common: Any = {"value": [], "name": [], "q": [], "label": [], "count": [], "spread": []}
        self._cells = ColumnDataSource(
            common | {"xs": [], "ys": [], "alpha": [], "hatch": []}, name=f"{name}.cells"
        )
        self._dots = ColumnDataSource(common | {"x": [], "y": [], "size": []}, name=f"{name}.means")
        cells = self.figure.patches(
            "xs",
            "ys",
            source=self._cells,
            fill_color=colour,
            fill_alpha="alpha",
            hatch_pattern="hatch",
            hatch_alpha=0.5,
            line_color=INK,
            line_alpha=0.25,
            line_width=0.5,
        )
        self.figure.renderers.insert(2, self.figure.renderers.pop())
        dots = self.figure.scatter(
            "x", "y", size="size", source=self._dots, fill_color=colour, line_color=INK, line_width=0.6
        )
        self.figure.renderers.insert(len(self.figure.renderers) - 3, self.figure.renderers.pop())
        tips = [("", "@name"), ("Q", "@label"), ("Rays", "@count"), ("Spread of log10 Q", "@spread{0.00}")]
        self.figure.add_tools(HoverTool(renderers=[cells, dots], tooltips=tips, visible=False))
        powers_of_ten(self.colour_bar("amplitude"), _ROUND)
        self._scale: tuple | None = None

    def set_scale(self, label: str, low: float, high: float, is_q: bool = True) -> None:
        """Between two positive values, widened to round ones so that it seldom changes."""
        first = int(np.clip(np.searchsorted(_ROUND, low, "right") - 1, 0, len(_ROUND) - 3))
        last = int(np.clip(np.searchsorted(_ROUND, high), first + 2, len(_ROUND) - 1))
        if (scale := (label, first, last)) != self._scale:
            self._scale, palette = scale, Q_COLOURS if is_q else colorcet.CET_L17
            self.colours("amplitude").update(
                low=np.log10(_ROUND[first]), high=np.log10(_ROUND[last]), palette=palette
            )
            self.colour_bar("amplitude").title = label

    def show_cells(self, cells: xr.Dataset, colour: str, q: str) -> None:
        """`colour` and `q` name variables. Cells that lack the rays to be resolved are pale."""
        self._only(self._cells)
        latitude, longitude = (cells[f"corner_{name}"].values for name in ("latitude", "longitude"))
        xs, ys = (np.round(values, 5).tolist() for values in self.frame.to_plot(latitude, longitude))
        sizes = np.diff(cells["bounds"].values[:, :2])[:, 0]
        columns: Any = {"xs": xs, "ys": ys, "alpha": np.where(cells["resolved"].values, 0.78, 0.3)}
        columns["hatch"] = np.where(cells[colour].isnull(), "/", " ").tolist()
        self._cells.data = columns | _common(
            cells, colour, q, [f"{significant(size):g} km cell" for size in sizes]
        )

    def show_means(self, stations: xr.Dataset, colour: str, q: str) -> None:
        self._only(self._dots)
        x, y = self.frame.to_plot(stations["latitude"].values, stations["longitude"].values)
        count = ray_count(stations).values
        columns = {"x": x, "y": y, "size": 6 + 10 * np.sqrt(count / count.max(initial=1))}
        self._dots.data = columns | _common(stations, colour, q, list(stations["station"].values))

    def show_raster(self, values: np.ndarray, x: np.ndarray, y: np.ndarray) -> None:
        self._only(None)
        self.paint("amplitude", values, x, y, (x[1] - x[0], y[1] - y[0]))

    def window(self) -> np.ndarray:
        """The x and y limits on the screen, or those of the stations before the browser has said."""
        limits = np.array(
            [(axis.start, axis.end) for axis in (self.figure.x_range, self.figure.y_range)], float
        )
        extent = self.source("extent").data
        return (
            limits
            if np.isfinite(limits).all() and np.ptp(limits, axis=1).all()
            else np.array([extent["x"], extent["y"]])
        )

    def _only(self, kept: ColumnDataSource | None) -> None:
        for source in (self._cells, self._dots):
            if source is not kept and len(source.data["value"]):
                source.update(data={column: [] for column in source.data})
        if kept is not None:
            self.clear("amplitude")


def ray_count(table: xr.Dataset) -> xr.DataArray:
    """The traces behind the chosen estimate of a station or cell."""
    return table["averaged_count" if table.attrs.get("estimate") == "averaged" else "count"]


def _common(table: xr.Dataset, colour: str, q: str, names: list[str]) -> dict[str, Any]:
    errors = table[f"{q}_error"].values if f"{q}_error" in table else np.full(len(names), np.nan)
    return {
        "value": np.log10(np.maximum(table[colour].values, 1e-9)),
        "q": table[q].values,
        "label": list(map(with_error, table[q].values, errors)),
        "name": names,
        "count": ray_count(table).values,
        "spread": table["spread"].values,
    }


class AzimuthPlot(LivePlot):
    """Mean Q with its standard error, for up to three ranges of distance."""

    def __init__(self, name: str) -> None:
        colours = dict(enumerate((BLUE, GREEN, ACCENT)))
        layers = {f"bars{n}": line(colour, 1) for n, colour in colours.items()}
        layers |= {f"means{n}": marks("circle", 5, colour, colour) for n, colour in colours.items()}
        super().__init__(
            name,
            layers | {"scale": line(alpha=0)},
            ("Azimuth of travel (°)", "The paper's Q"),
            (*layers, "scale"),
            0.1,
            show_grid=True,
        )
        self.figure.xaxis.ticker = list(range(0, 361, 90))
        powers_of_ten(self.figure.yaxis, np.outer(10.0 ** np.arange(6), [1, 2, 3, 5]).ravel())

    def show(self, trends: xr.Dataset, ranges: int, about: float) -> None:
        azimuth = trends["azimuth"].values
        self.draw("scale", [0, 360], np.log10(np.nan_to_num(about, nan=300)) + np.array([-0.25, 0.25]))
        for n in range(ranges):
            q, error = (trends[f"azimuth_{name}"].values[n] for name in ("q", "error"))
            level, reach = np.log10(q), error / q / np.log(10)
            self.draw(f"means{n}", azimuth + 3 * n, level)
            self.draw(
                f"bars{n}",
                *joined(
                    np.stack(
                        [
                            np.repeat(azimuth[:, None] + 3 * n, 2, 1),
                            level[:, None] + reach[:, None] * [-1, 1],
                        ],
                        2,
                    )
                ).T,
            )

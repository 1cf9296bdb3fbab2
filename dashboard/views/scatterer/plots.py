"""The plots that several steps of the Scatterer tab use."""

import colorcet
import numpy as np
import xarray as xr
from bokeh.models import Range1d
from scipy import signal

from ....analysis.geometry import heading
from ....analysis.scatterer.profiles import Line
from ...plots.live import ACCENT, BLUE, GREEN, INK, LivePlot, image, line, marks, words
from ...plots.sections import wiggles

COLOURS = {"direct": ACCENT, "precursor": GREEN, "coda": BLUE}
"""The paper's."""
KEY = "red direct, green precursor, blue coda"
MISFIT = colorcet.CET_L17[::-1]
MODEL = "#e07b00"


class ProfilePlot(LivePlot):
    """Wiggles by signed distance, clipped so that the direct wave does not hide the rest."""

    def __init__(self, name: str) -> None:
        layers = {arrival: line(colour, 2, alpha=0.55) for arrival, colour in COLOURS.items()}
        layers |= {"wiggles": line(INK, 0.7), "chosen": line("#d6229b", 1.4)}
        super().__init__(name, layers, ("Lag (s)", ""), fit=("wiggles",), padding=0.02)

    def show_traces(
        self, profile: Line, lag: np.ndarray, traces: np.ndarray, gain: float, partner: str | None
    ) -> None:
        rows = profile.offset[:, None] + clipped(traces, profile.offset, gain)
        self.figure.yaxis.axis_label = f"Distance from {profile.station} towards {profile.azimuth:.0f}° (km)"
        self.draw("wiggles", *wiggles(lag, rows))
        self.draw("chosen", *wiggles(lag, rows[profile.others == partner]))

    def show_curves(self, offset: np.ndarray, lags: xr.Dataset) -> None:
        for arrival in COLOURS:
            sides = lags[arrival].values * np.array([[1]] if arrival == "precursor" else [[1], [-1]])
            self.draw(arrival, *wiggles(offset, sides)[::-1])


def clipped(traces: np.ndarray, position: np.ndarray, gain: float) -> np.ndarray:
    """Traces of unit peak, in the units of the `position` at which each will stand."""
    spacing = max(np.ptp(position), np.abs(position).max() / 4, 1e-9) / max(len(position), 12)
    return spacing * np.clip(gain * traces, -1.0, 1.0) * 1.4


class TracePlot(LivePlot):
    """One pair's observed trace under its model."""

    def __init__(self, name: str) -> None:
        layers = {
            "observed": line(INK, 1.2),
            "series": line(BLUE, 1, line_dash="dotted"),
            "model": line(MODEL, 1.8),
        }
        layers |= {
            arrival: marks("inverted_triangle", 9, colour, colour) for arrival, colour in COLOURS.items()
        }
        super().__init__(name, layers, ("Lag (s)", "Correlation (peak = 1)"), fit=("model",), show_grid=True)
        self.figure.y_range = self._range = Range1d(start=-1, end=1)
        self._gain = 0.0

    def show_model(self, result: xr.Dataset, gain: float) -> None:
        self.show_stack("model", result)
        if gain != self._gain:
            self._gain, reach = gain, 1.15 / gain
            self._range.update(start=-reach, end=reach, reset_start=-reach, reset_end=reach)
        self.mark_arrivals(result)

    def show_stack(self, layer: str, result: xr.Dataset) -> None:
        stack = result["stack"].values
        self.draw(layer, result["lag"].values, stack / max(np.abs(signal.hilbert(stack)).max(), 1e-30))

    def mark_arrivals(self, result: xr.Dataset) -> None:
        for arrival in COLOURS:
            lags = result["stationary_lag"].values[result["arrival"].values == arrival]
            self.draw(arrival, lags, np.full(len(lags), 1.07 / self._gain))


class PolarPlot(LivePlot):
    """The noise's strength by azimuth, the stationary points on its rim, and the pair about the scatterer."""

    def __init__(self, name: str) -> None:
        layers = {"rings": line("#c5ccd2", 1), "extent": line(alpha=0), "strength": line(INK, 2)}
        layers |= {"measured": marks("circle", 4, INK), "scatterer": marks("star", 13, "gold")}
        layers |= {"stations": marks("triangle", 10, "white"), "names": words()}
        layers |= {arrival: marks("circle", 10, colour, "white") for arrival, colour in COLOURS.items()}
        super().__init__(name, layers, ("", ""), fit=("extent",), xaxis=None, yaxis=None)
        self.figure.update(match_aspect=True, outline_line_color=None)
        rim, gap = heading(np.arange(0, 361, 3.0)).T, np.full((2, 1), np.nan)
        self.draw(
            "rings", *np.hstack([rim, gap, rim / 2, gap, heading([0, 180]).T, gap, heading([90, 270]).T])
        )
        self.draw("extent", [-1.3, 1.3], [-1.3, 1.3])
        self.draw("scatterer", [0], [0])
        self.hover("stations", [("Station", "@id")])

    def show(self, result: xr.Dataset, stations: np.ndarray, measured: xr.Dataset | None) -> None:
        azimuth, strength = (
            np.append(x, x[0]) for x in (result["azimuth"].values, result["strength"].values)
        )
        self.draw("strength", *(strength * heading(azimuth).T))
        self.clear("measured")
        if measured is not None:
            bins = (measured["strength"] / measured["strength"].max())[measured["count"] > 0]
            self.draw("measured", *(bins.values * heading(bins["azimuth"].values).T))
        ids = [result.attrs["source"], result.attrs["receiver"]]
        self.draw("stations", *(0.8 * stations / np.hypot(*stations).max()), id=ids)
        points = result["stationary_azimuth"].values
        for arrival in COLOURS:
            self.draw(arrival, *heading(points[result["arrival"].values == arrival]).T)
        self.draw("names", *(1.19 * heading(_spread(points, 13)).T), text=list(result["point"].values))


def _spread(azimuth: np.ndarray, least: float) -> np.ndarray:
    """Nudged apart, so that the labels of points that nearly coincide can be read."""
    azimuth = azimuth + 1e-3 * np.arange(len(azimuth))
    for _ in range(20):
        apart = (azimuth[:, None] - azimuth + 180) % 360 - 180
        azimuth = azimuth + 0.3 * np.sum(np.sign(apart) * np.maximum(least - np.abs(apart), 0), axis=1)
    return azimuth


class TradeOffPlot(LivePlot):
    def __init__(self, name: str) -> None:
        layers = {"misfit": image(MISFIT, "Misfit (relative error)"), "region": line("white", 1.6)}
        layers |= {"best": marks("star", 14, "gold"), "current": marks("circle", 10, MODEL, "white")}
        super().__init__(name, layers, ("Contrast (v1/v0)", "Sigma (km)"), fit=("misfit", "current"))
        self.set_title("Misfit: ★ best, outline as good; tap to try")

    def show_fit(self, fit: xr.Dataset) -> None:
        contrast, sigma, misfit = (fit[f"fine_{name}"].values for name in ("contrast", "sigma", "misfit"))
        self.paint("misfit", misfit, contrast, sigma, (contrast[1] - contrast[0], sigma[1] - sigma[0]))
        self.colours("misfit").update(low=0, high=1)
        self.trace_outline("region", fit["trade_off"].values, contrast, sigma, 0.5)
        self.draw("best", [fit.attrs["best_contrast"]], [fit.attrs["best_sigma"]])

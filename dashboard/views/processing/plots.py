"""The Processing tab's plots."""

import colorcet
import numpy as np
import xarray as xr

from ....analysis.rounding import significant
from ...plots.images import ImagePlot
from ...plots.live import ACCENT, BLUE, GREEN, INK, LivePlot, line, marks, stairs, words
from ...plots.sections import extremes
from ...plots.ticks import name_ticks

COLOURS = {"raw": INK, "filtered": BLUE, "normalised": "#8a5cb8", "whitened": GREEN, "clipped": "#c96a00"}

_COLUMNS = 700
_GREY = "#8a949c"
_MOST_NAMES = 30


def time_unit(seconds: float) -> tuple[float, str]:
    return (3600.0, "h") if seconds > 3 * 3600 else (60.0, "min") if seconds > 600 else (1.0, "s")


class StepsPlot(LivePlot):
    """One trace under another, each scaled to its peak, which its label gives."""

    def __init__(self) -> None:
        layers = {step: line(colour, 0.8) for step, colour in COLOURS.items()}
        layers |= {"frame": line(alpha=0), "labels": words(INK, 12, text_align="left", text_baseline="top")}
        super().__init__(
            "steps", layers, ("Time in the window (s)", "Each step, scaled to its peak"), ("frame",)
        )
        self.figure.yaxis.update(major_label_text_font_size="0px", major_tick_line_color=None)

    def show(self, result: xr.Dataset) -> None:
        unit, name = time_unit(result.attrs["window"])
        time, steps, labels = result["time"].values / unit, list(result["step"].values), []
        self.clear(*(step for step in COLOURS if step not in steps))
        for row, step in enumerate(steps):
            trace = result["trace"].values[row]
            peak = float(np.abs(np.nan_to_num(trace)).max())
            x, y = extremes(time, trace, _COLUMNS)
            self.draw(step, x, 0.4 * y / (peak or 1) - row)
            units, kurtosis = result["step_units"].values[row], float(result["step_kurtosis"][row])
            facts = [f"peak {significant(peak, 3):,.10g} {units}"] * (peak > 0 and units != "1")
            facts += [f"kurtosis {kurtosis:.2f}"] * bool(np.isfinite(kurtosis))
            labels.append(f" {step.capitalize()}: {', '.join(facts) or 'not processed'}")
        self.draw("labels", np.zeros(len(steps)), 0.56 - np.arange(len(steps)), text=labels)
        self.draw("frame", [0, result.attrs["window"] / unit], [0.58, 0.55 - len(steps)])
        self.figure.xaxis.axis_label = f"Time in the window ({name})"
        self.set_title(f"{result.attrs['station']} from {result.attrs['start'].replace('T', ' ')} UTC")


class HistogramPlot(LivePlot):
    def __init__(self) -> None:
        layers = {"gauss": line(_GREY, 1.5, line_dash="dashed")} | {
            s: line(c, 1.3) for s, c in COLOURS.items()
        }
        axes = "Amplitude (standard deviations)", "Probability density"
        super().__init__("histogram", layers | {"frame": line(alpha=0)}, axes, ("frame",), show_grid=True)
        self.set_title("Histogram of each step; dashed: Gaussian")
        name_ticks(self.figure.yaxis, {-power: f"{10.0**-power:.{power}f}" for power in range(7)})

    def show(self, result: xr.Dataset) -> None:
        x, steps = result["amplitude"].values, list(result["step"].values)
        floor = np.log10(1 / result.sizes["time"])
        self.clear(*(step for step in COLOURS if step not in steps))
        for step, density in zip(steps, result["histogram"].values, strict=True):
            self.draw(step, *stairs(x, np.log10(np.maximum(density, 10 ** (floor - 1)))))
        self.draw("gauss", x, np.log10(np.exp(-(x**2) / 2) / np.sqrt(2 * np.pi)))
        self.draw("frame", [-8, 8], [floor, 0.5])


class KurtosisPlot(LivePlot):
    """On an inverse hyperbolic sine, which shows both -1 and an earthquake's 1,000."""

    def __init__(self) -> None:
        layers = {
            "chosen": marks("circle", 15, None, INK, line_width=1.5),
            "threshold": line(ACCENT, 1.2, line_dash="dashed"),
            "kept": marks("circle", 6, BLUE, BLUE),
            "dropped": marks("circle", 6, ACCENT, ACCENT),
            "other": marks("x", 8, _GREY, _GREY, line_width=2),
            "frame": line(alpha=0),
        }
        super().__init__("kurtosis", layers, ("Time (h)", "Excess kurtosis"), ("frame",), 0.1, show_grid=True)
        name_ticks(
            self.figure.yaxis,
            {float(np.arcsinh(k)): f"{k:,}" for k in (-1, 0, 1, 3, 10, 30, 100, 1000, 10_000)},
        )
        self.hover("other", [("dropped for", "@cause")])
        self.middles = np.empty(0)

    def show(self, result: xr.Dataset, place: int) -> None:
        starts, length = result["window"].values, result.attrs["window"]
        unit, name = time_unit((starts[-1] - starts[0]) / np.timedelta64(1, "s") + length)
        zero = starts[0].astype({"h": "datetime64[D]", "min": "datetime64[h]", "s": "datetime64[m]"}[name])
        self.middles = x = ((starts - zero) / np.timedelta64(1, "s") + length / 2) / unit
        outcome, threshold = result["outcome"].values, result.attrs["max_kurtosis"]
        y = np.arcsinh(np.nan_to_num(result["kurtosis"].values))
        ends = x[[0, -1]] + np.array([-0.5, 0.5]) * length / unit
        other = (outcome != "kept") & (outcome != "kurtosis")
        self.draw("kept", x[outcome == "kept"], y[outcome == "kept"])
        self.draw("dropped", x[outcome == "kurtosis"], y[outcome == "kurtosis"])
        self.draw("other", x[other], y[other], cause=list(outcome[other]))
        self.draw("chosen", x[[place]], y[[place]])
        self.draw("threshold", ends, np.full(2, np.arcsinh(threshold or np.nan)))
        self.draw("frame", ends, [min(y.min(), -0.3), max(y.max(), np.arcsinh(max(threshold, 2)))])
        self.figure.xaxis.axis_label = (
            f"Time after {str(zero.astype('datetime64[m]')).replace('T', ' ')} UTC ({name})"
        )
        self.set_title("Blue: kept. Red: over the threshold. Cross: other fault")


class AvailabilityPlot(ImagePlot):
    def __init__(self) -> None:
        super().__init__(
            "availability", ("Day (UTC)", "Station"), "Recorded (%)", {"chosen": line(ACCENT, 2)}
        )
        self.colours("image").palette = list(colorcet.CET_L12[:200])
        self.figure.yaxis.major_label_text_font_size = "9px"
        self.set_title("Availability; tap to choose")

    def show_shares(self, shares: xr.DataArray) -> None:
        ids = shares["station"].values
        periods = shares["period"].values
        length = shares.attrs["period_seconds"]
        self.show(100 * shares.values[::-1], np.arange(len(periods)), np.arange(1 - len(ids), 1), 100)
        name_ticks(self.figure.yaxis, {-n: ids[n] for n in range(0, len(ids), -(-len(ids) // _MOST_NAMES))})
        text = slice(0, 10) if length >= 86400 else slice(5, 16) if length >= 3600 else slice(11, 19)
        step = -(-len(periods) // (4 if length < 3600 else 3))
        dates = {
            n - 0.5 * (length < 86400): str(periods[n])[text].replace("T", "\n")
            for n in range(step // 2, len(periods), step)
        }
        name_ticks(self.figure.xaxis, dates)
        self.figure.xaxis.axis_label = "Day (UTC)" if length >= 86400 else "Time (UTC)"

    def mark(self, result: xr.Dataset) -> None:
        shares = result["availability"]
        row = -list(shares["station"].values).index(result.attrs["station"])
        length = shares.attrs["period_seconds"]
        offsets = (
            (np.datetime64(result.attrs["start"]) - shares["period"].values) / np.timedelta64(1, "s") / length
        )
        column = max(int(np.count_nonzero(offsets >= 0)) - 1, 0)
        left = column - 0.5 + (offsets[column] if length < 86400 else 0)
        right = left + (result.attrs["window"] / length if length < 86400 else 1)
        self.draw("chosen", [left, right, right, left, left], row + np.array([-0.5, -0.5, 0.5, 0.5, -0.5]))

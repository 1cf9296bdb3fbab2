"""Record sections, as an image of binned traces or as wiggles."""

import numpy as np
import xarray as xr
from holoviews.plotting.util import process_cmap

from ...analysis.filtering import unit_peak
from ...analysis.sections import stack_in_bins
from .live import ACCENT, INK, LivePlot, image, line

WAVEFORM = process_cmap("RdBu_r", 255)
_ENVELOPE = process_cmap("Blues", 255)
_MOST_WIGGLES = 80
_MOST_INK = 12
_FEWEST_FOR_AN_IMAGE = 13

POSITION_LABELS = {
    "distance": "Pair distance (km)",
    "azimuth": "Pair azimuth (°)",
    "source": "Path difference (km)",
}


def binned(traces: xr.Dataset, order: str, bins: int | None = None) -> xr.DataArray:
    position = traces[order].values
    width = max(np.ptp(position), position.max() / 10, 1e-6) / (bins or bins_for(len(position)))
    return stack_in_bins(traces["ccf"], position, width, order)


def bins_for(pairs: int, most: int = 110) -> int:
    """Few pairs get broad bins, so that each shows as a visible band."""
    return int(np.clip(pairs, 40, most))


def wiggle_height(position: np.ndarray) -> float:
    return max(np.ptp(position), position.max() / 10, 1e-3) / np.clip(len(position), 8, 35)


def _ink(traces: xr.Dataset) -> float:
    """How many solid bands the wiggles amount to. Many noisy ones run together into black."""
    return float(np.nansum(unit_peak(traces["ccf"].values).std(axis=1)))


class SectionPlot(LivePlot):
    def __init__(self, name: str) -> None:
        layers = {
            "image": image("RdBu_r", "Amplitude (peak = 1)"),
            "wiggles": line(INK, 0.7),
            "chosen": line(ACCENT, 1.5),
            "predicted": line(ACCENT, 1.5, line_dash="dashed"),
        }
        super().__init__(name, layers, ("Lag (s)", ""), fit=("image", "wiggles"), padding=0.02)

    def set_position_label(self, label: str) -> None:
        self.figure.yaxis.axis_label = label

    def show_traces(
        self, traces: xr.Dataset, order: str, style: str = "auto", *, is_envelope: bool = False
    ) -> bool:
        """Few as wiggles and many as an image, unless `style` says which. True if they were binned."""
        few, position = traces.sizes["pair"] <= _MOST_WIGGLES, traces[order].values
        if style == "image" or (style == "auto" and (not few or _ink(traces) > _MOST_INK)):
            self.show_image(binned(traces, order), is_envelope=is_envelope)
            return True
        rows = traces["ccf"] if few else binned(traces, order, 50)
        self.show_wiggles(traces["lag"].values, rows[order].values, rows.values, wiggle_height(position))
        return not few

    def show_binned(self, section: xr.DataArray, *, is_envelope: bool, colour_bar: bool = True) -> None:
        """As an image, unless that would be a few thin stripes."""
        if (count := section["count"].values).sum() >= _FEWEST_FOR_AN_IMAGE:
            return self.show_image(section, is_envelope=is_envelope, colour_bar=colour_bar)
        position = section[section.dims[0]].values[count > 0]
        self.show_wiggles(section["lag"].values, position, section.values[count > 0], wiggle_height(position))

    def show_image(self, section: xr.DataArray, *, is_envelope: bool, colour_bar: bool = True) -> None:
        lag, position = section["lag"].values, section[section.dims[0]].values
        self.clear("wiggles")
        self.colours("image").update(
            palette=_ENVELOPE if is_envelope else WAVEFORM, low=0 if is_envelope else -1, high=1
        )
        self.colour_bar("image").visible = colour_bar
        self.paint(
            "image", unit_peak(section.values), lag, position, (lag[1] - lag[0], section.attrs["width"])
        )

    def show_wiggles(self, lag: np.ndarray, position: np.ndarray, traces: np.ndarray, height: float) -> None:
        self.clear("image")
        self.colour_bar("image").visible = False
        self.draw("wiggles", *wiggles(lag, position[:, None] + height * unit_peak(traces)))


def wiggles(lag: np.ndarray, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The x and y of one broken line through all the rows."""
    gapped = np.pad(rows, ((0, 0), (0, 1)), constant_values=np.nan)
    return np.tile(np.append(lag, np.nan), len(rows)), gapped.ravel()


def extremes(time: np.ndarray, traces: np.ndarray, columns: int) -> tuple[np.ndarray, np.ndarray]:
    """The least and greatest value in each column of pixels, so that no spike is lost."""
    if len(time) <= 3 * columns:
        return time, traces
    firsts = np.linspace(0, len(time), columns, endpoint=False).astype(int)
    both = np.stack([pick.reduceat(traces, firsts, axis=-1) for pick in (np.fmin, np.fmax)], axis=-1)
    return np.repeat(time[firsts], 2), both.reshape(*traces.shape[:-1], -1)

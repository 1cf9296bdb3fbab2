"""The plots and words of the Data tab."""

from collections.abc import Callable
from typing import Any

import numpy as np
import xarray as xr
from bokeh.models import CustomJSTickFormatter, FixedTicker

from ....analysis import bandpass, envelope, sections, spectrum
from ....analysis.checks import counted
from ....analysis.correlations import sample_interval, station_indices
from ....analysis.defaults import default_region
from ....analysis.filtering import Band, unit_peak
from ....analysis.geometry import format_km
from ....data_catalog.summary import is_synthetic
from ...basis import Choice
from ...layouts import beside, stacked
from ...plots.live import ACCENT, BLUE, INK, LivePlot, line, marks
from ...plots.maps import MapPlot
from ...plots.sections import POSITION_LABELS, SectionPlot, wiggle_height


def describe(choice: Choice, ratio: xr.DataArray, pair: xr.Dataset) -> tuple[str, str]:
    data, distance = choice.selected, ratio["distance"].values
    of_all = f" of {choice.data.sizes['pair']:,}" if data.sizes["pair"] < choice.data.sizes["pair"] else ""
    answer = (
        f"{counted(data.sizes['pair'], 'pair')}{of_all} among {counted(data.sizes['station'], 'station')}, "
        f"{format_km(distance.min())} to {format_km(distance.max())} km apart"
    )
    detail = (
        f"Median SNR {float(ratio.median()):.0f} at periods of {1 / choice.band[1]:.3g} to "
        f"{1 / choice.band[0]:.3g} s. {data.attrs['component']}, {1 / sample_interval(data):g} Hz, lags to "
        f"{float(data['lag'][-1]):g} s. Shown: {pair['source'].item()} to {pair['receiver'].item()}, "
        f"{format_km(pair['distance'].item())} km towards {pair['azimuth'].item():.0f}°, SNR "
        f"{pair['snr'].item():.0f}."
    )
    if choice.cure:
        detail += f" Faulty stations are {'corrected' if choice.cure[1] == 'correct' else 'left out'}."
    return answer, detail


class DataDisplay:
    def __init__(
        self,
        holder: Any,
        data: xr.Dataset,
        on_place: Callable[[float, float], None],
        on_pair: Callable[[str, str], None],
    ) -> None:
        self._on_pair, self._traces = on_pair, None
        under = {"paths": line(BLUE, 0.7, alpha=0.6), "pair": line(ACCENT, 2.5)}
        region = default_region(data, reach=1.1)
        self._map = MapPlot("stations", region, under=under, over={"source": marks("triangle", 14, ACCENT)})
        self._map.fit_to_stations(data)
        self._map.set_title("Stations; tap one to see its pairs")
        self._map.on_tap_place(on_place)
        self._section = SectionPlot("section")
        self._section.on_tap(self._tap_section)
        layers = {"envelope": line("#9aa5ad"), "waveform": line(ACCENT, 1.2)}
        self._pair = LivePlot(
            "pair", layers, ("Lag (s)", "Amplitude (rel.)"), ("waveform", "envelope"), 0.08, show_grid=True
        )
        layers = {
            "raw": line("#9aa5ad"),
            "passed": line(ACCENT, 1.2),
            "band": line(INK, 1, line_dash="dotted"),
        }
        layers = {key: layer._replace(data=[(1.0, 1.0), (2.0, 2.0)]) for key, layer in layers.items()}
        self._spectrum = LivePlot(
            "spectrum",
            layers,
            ("Frequency (Hz)", "Amplitude (rel.)"),
            ("raw",),
            0.08,
            logx=True,
            show_grid=True,
        )
        ticks = FixedTicker(ticks=[m * 10.0**power for power in range(-5, 5) for m in (1, 2, 5)])
        self._spectrum.figure.xaxis[0].update(
            ticker=ticks, formatter=CustomJSTickFormatter(code="return +tick.toPrecision(1) + ''")
        )
        self._spectrum.figure.xgrid.ticker = ticks
        self._spectrum.set_title("Its spectrum: stored (grey), band-passed (red)")
        for plot in (self._map, self._section, self._pair, self._spectrum):
            plot.mark_synthetic(is_synthetic(data))
        top = beside(beside(self._map.pane, share=2), beside(self._section.pane, share=3), share=2)
        holder.objects = [
            stacked(top, beside(beside(self._spectrum.pane, share=2), beside(self._pair.pane, share=3)))
        ]

    def show_section(self, traces: xr.Dataset, order: str, style: str, *, is_envelope: bool) -> None:
        self._traces, self._order = traces, order
        self._section.set_position_label(POSITION_LABELS[order])
        self._height = wiggle_height(traces[order].values)
        how = ", averaged in bins" * self._section.show_traces(traces, order, style, is_envelope=is_envelope)
        self._section.set_title(
            f"Record section of {counted(traces.sizes['pair'], 'pair')}{how}; tap to choose one"
        )

    def show_pair(self, pair: xr.Dataset, band: Band, reach: float) -> None:
        wave, outline = (sections.for_sections(pair, band, reach, as_envelope=kind) for kind in (False, True))
        lag = wave["lag"].values
        passed = bandpass(pair, band)
        scale = float(np.abs(passed["ccf"]).max() / (envelope(passed)["ccf"].max() or 1))
        self._pair.draw("waveform", lag, wave["ccf"].values[0] * scale)
        self._pair.draw("envelope", lag, outline["ccf"].values[0])
        self._pair.set_title(
            f"{pair['source'].item()} to {pair['receiver'].item()}: waves going that way are at positive lag"
        )
        self._show_spectrum(pair, passed, band)
        self._mark_in_section(pair)

    def show_map(self, data: xr.Dataset, gather: xr.Dataset | None, pair: xr.Dataset) -> None:
        self._map.show_stations(data)
        start, end = _ends(pair)
        self._map.show_paths("pair", start, end)
        self._map.show_places("source", *start)
        if gather is None:
            self._map.clear("paths")
        else:
            self._map.show_paths("paths", *_ends(gather))

    def _show_spectrum(self, pair: xr.Dataset, passed: xr.Dataset, band: Band) -> None:
        raw = spectrum(pair)[0, 1:]
        frequency = raw["frequency"].values
        # Long traces have far more frequencies than pixels; keep the largest value in each.
        starts = np.unique(np.geomspace(1, len(frequency), 900).astype(int) - 1)
        curves = [
            np.maximum.reduceat(values, starts) for values in (raw.values, spectrum(passed).values[0, 1:])
        ]
        shown = frequency[starts] >= band[0] / 10
        curves = unit_peak(np.concatenate([curve[shown] for curve in curves])).reshape(2, -1)
        self._spectrum.draw("raw", frequency[starts][shown], curves[0])
        self._spectrum.draw("passed", frequency[starts][shown], curves[1])
        self._spectrum.draw("band", [band[0], band[0], np.nan, band[1], band[1]], [0, 1, np.nan, 0, 1])

    def _mark_in_section(self, pair: xr.Dataset) -> None:
        traces = self._traces
        assert traces is not None
        names = [pair["source"].item(), pair["receiver"].item()]
        index = int(
            (
                np.isin(traces["source"], names)
                & np.isin(traces["receiver"], names)
                & np.isclose(traces["distance"], pair["distance"])
            ).argmax()
        )
        position = traces[self._order].values[index]
        self._section.draw(
            "chosen", traces["lag"].values, position + self._height * traces["ccf"].values[index]
        )

    def _tap_section(self, _: float, position: float) -> None:
        if (traces := self._traces) is not None:
            index = np.abs(traces[self._order].values - position).argmin()
            self._on_pair(traces["source"].values[index], traces["receiver"].values[index])


def _ends(data: xr.Dataset) -> tuple[tuple[np.ndarray, np.ndarray], tuple[np.ndarray, np.ndarray]]:
    latitude, longitude = data["latitude"].values, data["longitude"].values
    source, receiver = station_indices(data)
    return (latitude[source], longitude[source]), (latitude[receiver], longitude[receiver])

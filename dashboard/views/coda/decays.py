"""The trace and the energy curves behind what is tapped on the map."""

import numpy as np
import xarray as xr

from ...plots.live import ACCENT, BLUE, GREEN, INK, LivePlot, line, marks, uprights
from ...plots.sections import wiggles
from ...plots.ticks import powers_of_ten

_CURVE_SAMPLES = 300


class DecayPlots:
    """One waveform, and the energy of a few traces with their fits."""

    def __init__(self) -> None:
        self.wave = LivePlot(
            "waveform",
            {"trace": line(INK, 0.6), "window": line(GREEN, 1.5)},
            ("Lag (s)", "Trace (noise = 1)"),
            ("trace",),
        )
        layers = {
            "noise": line(ACCENT, 1, line_dash="dashed"),
            "pale": line("#b8c0c6", 1),
            "energy": line(BLUE, 1.1),
            "mean": marks("circle", 5, BLUE, BLUE),
            "fit": line(ACCENT, 1.8),
        }
        self.energy = LivePlot(
            "decay", layers, ("Lag (s)", "Energy (noise = 1)"), tuple(layers), 0.05, show_grid=True
        )
        powers_of_ten(self.energy.figure.yaxis, 10.0 ** np.arange(-2, 12))

    def show(self, decays: xr.Dataset, averaged: tuple[np.ndarray, ...] | None) -> None:
        """`averaged` holds the lags, the mean energy and its fit, which then replaces the traces' own."""
        found, first = decays.attrs, decays.isel(trace=0)
        opens = float(np.nan_to_num(first["arrival"])) + found["delay"]
        near = first["waveform"].sel(lag=slice(0, 1.3 * (opens + found["window"])))
        near = near[:: max(1, int(found["period"] / 5 / found["interval"]))]
        # The direct wave is clipped, or the coda would be a flat line.
        reach = (
            2.5 * float(np.nan_to_num(np.abs(near.sel(lag=slice(opens, None))).max(), nan=1.0))
            if near["lag"][-1] > opens
            else 1e9
        )
        self.wave.draw("trace", near["lag"].values, near.values.clip(-reach, reach))
        self.wave.draw("window", *uprights([opens, opens + found["window"]], (-reach, reach)))
        ends = [first[name].item() for name in ("source", "receiver")][:: int(first["side"])]
        self.wave.set_title(f"{ends[0]} to {ends[1]}, {float(first['distance']):.3g} km; green: window")
        thin = decays.isel(lag=slice(None, None, decays.sizes["lag"] // _CURVE_SAMPLES + 1))
        lag = thin["lag"].values
        accepted = thin["accepted"].values
        levels = np.log10(np.maximum([thin["energy"], thin["fit"]], 1e-3))
        if averaged is None:
            self.energy.set_title("Blue energy, red fit, grey rejected")
            self.energy.draw("energy", *wiggles(lag, levels[0][accepted]))
            self.energy.draw("pale", *wiggles(lag, levels[0][~accepted]))
            self.energy.draw("fit", *wiggles(lag, levels[1][accepted]))
            self.energy.clear("mean")
        else:
            mean, fit = np.log10(np.maximum(averaged[1:], 1e-3))
            self.energy.set_title("Blue mean, red fit, grey some traces")
            self.energy.draw("pale", *wiggles(lag, levels[0]))
            self.energy.clear("energy")
            self.energy.draw("fit", averaged[0], fit)
            self.energy.draw("mean", averaged[0], mean)
        self.energy.draw("noise", lag[[0, -1]], [0, 0])

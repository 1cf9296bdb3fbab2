"""Correlations with a known coda, and the paper's recipe one trace at a time with ObsPy."""

from itertools import combinations

import numpy as np
from builders import km, offset, wavelet
from obspy.signal.filter import bandpass, envelope

from noisescope.analysis.correlations import build


def with_coda(
    q,
    *,
    count=14,
    centre=(46.0, 10.0),
    level=40.0,
    alpha=1.0,
    scale=1.0,
    reach=3000,
    radius=110,
    longest=1e9,
    seed=0,
):
    """`q` is a number, or a function of a path's middle. `level` is the coda over the noise at 200 s."""
    random = np.random.default_rng(seed)
    places = [offset(centre, 137.5 * n, radius * scale * ((n + 0.5) / count) ** 0.5) for n in range(count)]
    pairs = [(a, b) for a, b in combinations(range(count), 2) if km(places[a], places[b]) <= longest]
    lag, traces = np.arange(-reach, reach + 1.0), []
    time = np.maximum(np.abs(lag), 1)
    for a, b in pairs:
        here = q(np.mean([places[a], places[b]], axis=0)) if callable(q) else q
        arrival = km(places[a], places[b]) / scale / 3
        energy = (
            level * (200 / time) ** alpha * np.exp(-2 * np.pi * (time - 200) / 7.5 / here) * (time > arrival)
        )
        traces.append(
            random.standard_normal(len(lag)) * np.sqrt(1 + energy)
            + 150 * wavelet(time - arrival, 0.14) * (1 + 0.5 * np.sign(lag))
        )
    ids = [f"XX.S{n:02}" for n in range(count)]
    return build(
        traces,
        lag * scale,
        [(ids[a], ids[b]) for a, b in pairs],
        dict(zip(ids, places, strict=True)),
        synthetic=1,
    )


def one_by_one(trace, distance, alpha=1.0, window=400):
    """Arrival, SNR, Q and whether the coda stays over the noise, on both sides, at 1 Hz and 5 to 10 s."""
    filtered = bandpass(np.pad(trace - trace.mean(), (0, 200)), 0.1, 0.2, 1.0, corners=4, zerophase=True)[
        :-200
    ]
    results = []
    zero, height = len(trace) // 2, envelope(filtered)
    for sign in (1, -1):
        side, time = filtered[zero::sign], np.arange(zero + 1.0)
        arrival = int(
            np.where((time >= distance / 5) & (time <= distance / 1.5), height[zero::sign], -1).argmax()
        )
        energy = side**2 / np.mean(side[time >= 0.75 * zero] ** 2)
        smooth, smoother = (np.convolve(energy, np.ones(n) / n, "same") for n in (121, 301))
        coda = slice(arrival + 120, arrival + 121 + window)
        slope = np.polyfit(time[coda], np.log(smooth[coda] * time[coda] ** alpha), 1)[0]
        results.append((arrival, smooth[arrival], -2 * np.pi / 7.5 / slope, smoother[coda].min() >= 1))
    return results

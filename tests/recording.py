"""Synthetic continuous records of a wave that can be read off at any time, written by ObsPy."""

import functools
import json

import numpy as np
import obspy
from obspy.core import inventory
from scipy import interpolate, signal

from noisescope.data_catalog.raw.pipeline import correlate_records
from noisescope.data_catalog.raw.planning import make_plan
from noisescope.data_catalog.raw.scanning import open_archive

NOON = obspy.UTCDateTime(2020, 3, 1, 12)
MIDNIGHT = obspy.UTCDateTime(2020, 3, 2)
PLACES = {"AAA": (45.0, 7.0), "BBB": (45.03, 7.05), "CCC": (44.98, 7.09), "DDD": (45.05, 6.96)}
DELAYS = {"AAA": 0.0, "BBB": 1.537, "CCC": -2.21, "DDD": 0.75}
USUAL = {"band": (0.3, 3), "rate": 10, "window": 100, "max_lag": 8}

_PERIOD, _FINE = 1777, 100


@functools.cache
def _wave(seed):
    frequency = np.fft.rfftfreq(_PERIOD * _FINE, 1 / _FINE)
    real, imaginary = np.random.default_rng(seed).standard_normal((2, len(frequency)))
    values = np.fft.irfft((real + 1j * imaginary) * (frequency > 0.1) * (frequency < 4))
    return interpolate.CubicSpline(
        np.arange(len(values) + 1) / _FINE, np.r_[values, values[0]] / values.std(), bc_type="periodic"
    )


def motion(time, seed=0):
    """Band-limited noise of unit variance, at seconds from NOON."""
    return _wave(seed)(time)


def trace(station, first=0.0, last=600.0, rate=20.0, channel="BHZ", location="", true_rate=None, delay=None):
    """Counts with a large offset. `first` and `last` are seconds from NOON."""
    time = first + np.arange(round((last - first) * rate)) / (true_rate or rate)
    counts = 1e4 * motion(time - (DELAYS[station] if delay is None else delay)) + 3e6
    header = {"network": "XX", "station": station, "location": location, "channel": channel}
    return obspy.Trace(
        counts.round().astype(np.int32), header | {"sampling_rate": rate, "starttime": NOON + first}
    )


def write(folder, *traces, name=None, kind="MSEED", **options):
    """All in one file, whose name says nothing."""
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / (name or f"file {len(list(folder.iterdir()))}")
    if kind == "MSEED":
        options = {"reclen": 512} | options
    obspy.Stream(list(traces)).write(str(path), kind, **options)
    return path


def write_table(folder, places=PLACES):
    folder.mkdir(parents=True, exist_ok=True)
    rows = [f"{name},{latitude},{longitude}" for name, (latitude, longitude) in places.items()]
    (path := folder / "sites.csv").write_text("\n".join(["station,latitude,longitude", *rows]))
    return path


def seismometer(corner, gain):
    """Its poles, zeros and gain in counts per m/s, and the same as ObsPy's response."""
    poles = list(2 * np.pi * corner * np.exp(1j * np.pi * np.array([0.75, -0.75])))
    scale = 1 / abs(signal.freqs_zpk([0, 0], poles, 1, [2 * np.pi * 5])[1][0])
    response = inventory.Response.from_paz(
        [0j, 0j], poles, gain, 5, "M/S", "COUNTS", normalization_frequency=5, normalization_factor=scale
    )
    return ([0, 0], poles, gain * scale), response


def through(zpk, recorded):
    """The trace, taken as nm/s, after that instrument."""
    values = recorded.data - recorded.data.mean()
    gain = signal.freqs_zpk(*zpk, 2 * np.pi * np.fft.rfftfreq(len(values), recorded.stats.delta))[1]
    recorded.data = np.fft.irfft(np.fft.rfft(values) * gain, len(values)) * 1e-9
    return recorded


def epoch(station, code="BHZ", first=-1e6, last=None, azimuth=0, dip=-90, response=None, place=None):
    end = None if last is None else NOON + last
    channel = inventory.Channel(
        code, "", *(place or PLACES[station]), 0, 0, azimuth, dip, start_date=NOON + first, end_date=end
    )
    channel.response = response
    return inventory.Station(station, *PLACES[station], 0, [channel])


def write_inventory(folder, *epochs):
    folder.mkdir(parents=True, exist_ok=True)
    inventory.Inventory([inventory.Network("XX", list(epochs))]).write(str(folder / "meta"), "STATIONXML")
    return folder / "meta"


def correlated(folder, *traces, output=None, **settings):
    if traces:
        write(folder, *traces)
    if not (folder / "meta").exists() and not (folder / "sites.csv").exists():
        write_table(folder)
    return correlate_records(folder, output, **USUAL | settings)


def planned(folder, *traces, stations=None, **settings):
    """What `correlated` would do, for tests that need no correlation."""
    if traces:
        write(folder, *traces)
    if not (folder / "meta").exists() and not (folder / "sites.csv").exists():
        write_table(folder)
    return make_plan(open_archive(folder, stations), USUAL | settings)


def said(plan):
    return " ".join(plan.warnings)


def brief(station, channel="BHZ", **options):
    """One window's worth."""
    return trace(station, 0, 100, 10, channel, **options)


def write_sac(folder, one, **header):
    one.stats.sac = header
    return write(folder, one, kind="SAC")


def peak_lag(data, pair=0, name="ccf"):
    fine = np.linspace(float(data.lag[0]), float(data.lag[-1]), 200 * (data.sizes["lag"] - 1) + 1)
    values = signal.resample(data[name].values[pair], 200 * data.sizes["lag"])[: len(fine)]
    return fine[values.argmax()]


def assert_on_time(data, within=0.001):
    """By default to a hundredth of a sample of the result."""
    for pair, (source, receiver) in enumerate(zip(data.source.values, data.receiver.values, strict=True)):
        expected = DELAYS[receiver[3:6]] - DELAYS[source[3:6]]
        assert abs(peak_lag(data, pair) - expected) < within, (source, receiver, peak_lag(data, pair))


def dropped(data):
    return json.loads(data.attrs["dropped_windows"])

"""The recipes, stacks, components and choices of pairs, against direct formulas and real peers."""

import json
from itertools import pairwise

import h5py
import numpy as np
import obspy
import pytest
from builders import GEOD, km
from obspy.core import event
from obspy.signal.rotate import rotate_ne_rt
from recording import (
    NOON,
    PLACES,
    assert_on_time,
    correlated,
    dropped,
    epoch,
    motion,
    trace,
    write,
    write_inventory,
    write_table,
)
from scipy import signal, stats

from noisescope.analysis import InputError, migrate
from noisescope.analysis.correlating import recipes, resolving
from noisescope.data_catalog.raw import lists
from noisescope.data_catalog.raw.pipeline import correlate_records

SAMPLES, REACH, BAND = 1000, 80, (0.3, 3)


def uneven(name, seed):
    """With noise of its own, a red spectrum, and an amplitude that swells: so every step matters."""
    one, time = trace(name, rate=10), np.arange(6000) / 10
    values = signal.lfilter([1], [1, -0.8], (one.data - 3e6) + 5e3 * motion(time, seed))
    one.data = values * (1.3 + np.sin(time / 2.5 + seed)) + 40 * time
    return one


@pytest.fixture(scope="module")
def two(tmp_path_factory):
    traces = uneven("AAA", 1), uneven("BBB", 2)
    write(folder := tmp_path_factory.mktemp("two"), *traces)
    return folder, [one.data.reshape(6, SAMPLES) for one in traces]


def filtered(values, band=BAND):
    padded = np.pad(values, SAMPLES)
    return signal.sosfiltfilt(signal.butter(4, band, "band", fs=10, output="sos"), padded)[SAMPLES:-SAMPLES]


def running(values, width):
    return np.convolve(np.pad(values, width // 2, "symmetric"), np.ones(width) / width, "valid")


def whitened(values, width):
    spectrum = np.fft.rfft(values, SAMPLES + REACH)
    sections = signal.butter(4, BAND, "band", fs=10, output="sos")
    gain = abs(signal.freqz_sos(sections, np.fft.rfftfreq(SAMPLES + REACH, 0.1), fs=10)[1]) ** 2
    return np.fft.irfft(spectrum / running(abs(spectrum), width) * gain)[:SAMPLES]


def comb(values):
    edges = (0.3, 0.6, 1.2, 3)
    parts = [signal.hilbert(filtered(values, band), 4000)[:SAMPLES] for band in pairwise(edges)]
    return sum(part.real / abs(part) for part in parts)


def clipped(values):
    return values.clip(-1.5 * values.std(), 1.5 * values.std())


DIRECT = {
    "plain": (lambda x: x, {}),
    "one-bit": (np.sign, {}),
    "bensen": (lambda x: whitened(x / running(abs(x), 17), 11), {}),
    "kurtosis": (lambda x: clipped(whitened(x, 11)), {"clip": 1.5, "max_kurtosis": 99}),
    "comb": (comb, {"comb_periods": (1 / 3, 1 / 1.2, 1 / 0.6, 1 / 0.3)}),
    "coherence": (lambda x: whitened(x, 1), {}),
}


def each_window(windows, step, equal):
    """Correlations by sums in time."""
    rows = []
    for pair in zip(*windows, strict=True):
        a, b = (step(filtered(signal.detrend(x) * signal.windows.tukey(SAMPLES, 0.1))) for x in pair)
        scale = np.sqrt((a @ a) * (b @ b)) if equal else SAMPLES
        rows.append(np.correlate(b, a, "full") / scale)
    return np.array(rows)


def near_zero(values):
    return values[..., SAMPLES - 1 - REACH : SAMPLES + REACH]


@pytest.mark.parametrize("name", DIRECT)
def test_each_recipe_equals_its_direct_formula_and_no_other(two, name):
    data = correlated(two[0], recipe=name, **DIRECT[name][1])
    for other, (step, _) in DIRECT.items():
        expected = near_zero(each_window(two[1], step, other != "plain").mean(axis=0))
        error = np.abs(data.ccf.values[0] - expected).max() / expected.max()
        assert error < 0.015 if other == name else error > 0.015, (other, error)


def test_the_phase_weighted_stack_equals_its_formula(two):
    sections = signal.butter(4, BAND, "band", fs=10, output="sos")
    tapered = signal.detrend(two[1]) * signal.windows.tukey(SAMPLES, 0.1)
    whole = signal.sosfiltfilt(sections, np.pad(tapered, ((0, 0), (0, 0), (500, 500))))  # with its ringing
    rows = np.array([np.correlate(b, a, "same") / SAMPLES for a, b in zip(*whole, strict=True)])[:, 1:]
    coherence = abs(np.exp(1j * np.angle(signal.hilbert(rows))).mean(axis=0))
    data = correlated(two[0], recipe="plain", stack="phase-weighted", stack_power=3)
    expected = near_zero(rows.mean(axis=0) * coherence**3)
    np.testing.assert_allclose(data.ccf[0], expected, atol=1e-3 * expected.max())


def test_kurtosis_drops_a_window_with_a_transient_at_scipys_value(tmp_path):
    shaken = trace("BBB", rate=10)
    shaken.data[2500:2530] += (6e4 * np.sin(np.arange(30))).astype(np.int32)
    assert dropped(correlated(tmp_path, trace("AAA"), shaken, recipe="kurtosis")) == {
        "kurtosis": {"XX.BBB": 1}
    }
    value = stats.kurtosis(signal.detrend(shaken.data[2000:3000]))
    kept = [
        correlated(tmp_path, max_kurtosis=value * m, kurtosis_step="raw").windows.item() for m in (0.98, 1.02)
    ]
    assert kept == [5, 6]


def write_catalogue(path, kind):
    """A large earthquake whose waves take 640 s to pass, and a small one."""
    rows = [(NOON - 520, 45.9, 7.0, 6.1), (NOON + 450, 45.0, 7.0, 3.0)]
    if kind == "csv":
        lines = [f"{time},{latitude},{longitude},10,{size},mw" for time, latitude, longitude, size in rows]
        path.write_text("\n".join(["time,latitude,longitude,depth,mag,magType", *lines]))
    elif kind == "excel":
        lines = [f"{t.date};{t.time};{m};{a};{b}".replace(".", ",") for t, a, b, m in rows]
        path.write_text("\r\n".join(["Events", "Date;Time;Magnitude;Lat;Lon", *lines]), "utf-16")
    else:
        events = [
            event.Event(
                origins=[event.Origin(time=time, latitude=a, longitude=b, depth=1e4)],
                magnitudes=[event.Magnitude(mag=size)],
            )
            for time, a, b, size in rows
        ]
        event.Catalog(events).write(str(path), kind)
    return path


@pytest.mark.parametrize("kind", ["QUAKEML", "EVENTTXT", "csv", "excel"])
def test_catalogued_earthquakes_are_left_out(two, tmp_path, kind):
    catalogue = write_catalogue(tmp_path / "events", kind)
    data = correlated(two[0], recipe="one-bit", earthquakes=catalogue)
    assert dropped(data) == {"earthquake": {"XX.AAA": 2, "XX.BBB": 2}}
    assert correlated(two[0], earthquakes=catalogue, min_magnitude=2).windows.item() == 2


def test_an_ambiguous_date_in_a_catalogue_is_refused(tmp_path):
    (tmp_path / "events").write_text("time,mag\n01/02/2020 10:00,6")
    with pytest.raises(InputError, match="line 2 must be like 2024-01-31"):
        lists.read_earthquakes(tmp_path / "events")


def test_hourly_substacks_follow_a_change_and_average_to_the_stack(tmp_path):
    traces = trace("AAA", 3400, 3900), trace("BBB", 3400, 3600), trace("BBB", 3600, 3900, delay=-1)
    data = correlated(tmp_path, *traces, trace("CCC", 3600, 3900), substack="hourly")
    assert data.time.dt.hour.values.tolist() == [12, 13] and np.isnan(data.substack[0, 1:]).all()
    assert data.substack[:, 0].idxmax("lag").values.tolist() == [1.5, -1]
    np.testing.assert_allclose(data.ccf[0], np.average(data.substack[:, 0], 0, [2, 3]), atol=1e-6)


def test_windows_from_a_second_to_a_day(tmp_path):
    short = correlated(
        tmp_path / "a",
        *(trace(n, 0.3, 20.3, 100) for n in ("AAA", "DDD")),
        window=1,
        max_lag=1,
        band=(1, 4),
        rate=50,
    )
    assert short.windows.item() == 20 and not dropped(short)
    assert correlated(tmp_path / "a", window=4, max_lag=2, overlap=0.5).windows.item() == 9
    days = [trace(name, -43200, 129600, 0.5, "LHZ", delay=delay) for name, delay in (("AAA", 0), ("BBB", 6))]
    long = correlated(tmp_path / "b", *days, window=86400, band=(0.01, 0.2), rate=0.5, max_lag=100)
    assert long.windows.item() == long.days.item() == 2 and long.ccf[0].idxmax() == 6


def test_pairs_by_distance_by_list_and_between_arrays(tmp_path):
    write(tmp_path / "in", *(trace(name, 0, 200) for name in PLACES))

    def pairs(**settings):
        data = correlated(tmp_path / "in", **settings)
        assert_on_time(data, 0.003)
        return [f"{a[3]}{b[3]}" for a, b in zip(data.source.values, data.receiver.values, strict=True)]

    assert pairs() == ["AB", "AC", "AD", "BC", "BD", "CD"]
    assert pairs(distances=(6, 7)) == [
        a[0] + b[0] for a in PLACES for b in PLACES if a < b and 6 < km(PLACES[a], PLACES[b]) < 7
    ]
    assert pairs(source_array="XX.[CD]*", receiver_array="*.AAA *.BBB") == ["CA", "CB", "DA", "DB"]
    (tmp_path / "list").write_text(
        "source;receiver\r\nXX.CCC;XX.AAA\r\n\r\nBBB;BBB\r\nAAA;CCC\r\n", "utf-8-sig"
    )
    assert pairs(pairs=tmp_path / "list") == pairs(pairs=[("CCC", "AAA"), ("BBB", "BBB")]) == ["BB", "CA"]


FAR = {"AAA": (70.0, 170.0), "BBB": (72.0, -160.0)}  # where azimuth and back-azimuth are far from opposite


@pytest.fixture(scope="module")
def three_components(tmp_path_factory):
    """The same ground motion as turned sensors record it, and already rotated by ObsPy."""
    turned, rotated = tmp_path_factory.mktemp("turned"), tmp_path_factory.mktemp("rotated")
    leaving, back, _ = GEOD.inv(*FAR["AAA"][::-1], *FAR["BBB"][::-1])
    time, epochs = np.arange(3000) / 10, []
    for name, delay, backazimuth, azimuths in (
        ("AAA", 0, leaving + 180, (25, 115)),
        ("BBB", 1.5, back, (200, 110)),
    ):
        up, north, east = (
            motion(time - delay, seed) + motion(time - 2 * delay, 0) * seed for seed in (1, 2, 3)
        )
        along = [north * np.cos(angle) + east * np.sin(angle) for angle in np.radians(azimuths)]
        radial, transverse = rotate_ne_rt(north, east, backazimuth % 360)
        for folder, letters, values in (
            (turned, "Z12", (up, *along)),
            (rotated, "ZNE", (up, radial, transverse)),
        ):
            for letter, samples in zip(letters, values, strict=True):
                one = trace(name, 0, 300, 10, f"BH{letter}")
                one.data = samples
                write(folder, one)
        epochs += [epoch(name, f"BH{n + 1}", azimuth=azimuths[n], dip=0, place=FAR[name]) for n in (0, 1)]
    write_inventory(turned, *epochs)
    write_table(rotated, FAR)
    return turned, rotated


@pytest.mark.parametrize("recipe", ["plain", "bensen", "one-bit"])
@pytest.mark.parametrize("component", ["RR", "TT", "RT", "ZR", "TZ"])
def test_radial_and_transverse_follow_the_metadata(three_components, component, recipe):
    turned, rotated = three_components
    data = correlated(turned, component=component, recipe=recipe)
    expected = correlated(rotated, component=component.replace("R", "N").replace("T", "E"), recipe=recipe).ccf
    assert data.component == component
    np.testing.assert_allclose(data.ccf, expected, atol=2e-3 * float(abs(expected).max()))


def test_the_papers_values_are_the_defaults_where_the_records_bear_them():
    survey = resolving.Survey(20, 86400 * 30, (300, 1500))
    kurtosis, comb, one_bit = (
        resolving.resolve({"recipe": name}, survey) for name in ("kurtosis", "comb", "one-bit")
    )
    assert (kurtosis.window, kurtosis.band, kurtosis.rate) == (14400, (0.01, 1), 5)
    assert (kurtosis.clip, kurtosis.max_kurtosis, one_bit.window) == (3.8, 1.5, 3600)
    assert (comb.window, comb.rate, comb.max_lag, comb.comb_periods) == (
        14400,
        1,
        3000,
        (3, 5, 10, 20, 40, 80, 200),
    )


@pytest.mark.parametrize("name", recipes.RECIPES)
def test_the_defaults_suit_any_records(name):
    for rate in (1, 20, 100, 2000):
        for duration in (2 + 40 / rate, 120, 1e7):
            for distance in (0, 0.05, 5, 300, 9000):
                recipe = resolving.resolve(
                    {"recipe": name}, resolving.Survey(rate, duration, (distance, 2 * distance))
                )
                assert recipe.band[1] < 0.45 * recipe.rate <= 0.45 * rate and recipe.window <= duration


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"window": 0.5}, "--window must be from 1 to 86,400"),
        ({"band": (1, 6), "rate": 10}, "below 5 Hz"),
        ({"band": (0.01, 1), "window": 20}, "cannot resolve"),
        ({"max_lag": 200, "window": 100}, "--max-lag must be"),
        ({"substack": "hourly", "window": 7200}, "3600 s or less"),
        ({"rate": float("nan")}, "--rate"),
        ({"overlap": 1}, "--overlap"),
        ({"component": "ZX"}, "--component"),
        ({"recipe": "comb", "comb_periods": (5, 3)}, "must rise"),
    ],
)
def test_settings_that_cannot_work_are_refused(settings, cause):
    with pytest.raises(InputError, match=cause):
        resolving.resolve(settings, resolving.Survey(20, 86400, (5, 9)))


def stored(path, *words):
    found = []
    with h5py.File(path) as file:
        file.visititems(
            lambda name, item: (
                found.append(item[()])
                if "T" in name[-18:]
                and isinstance(item, h5py.Dataset)
                and all(word in name for word in words)
                else None
            )
        )
    return np.mean(found, axis=0, dtype=float)


def test_a_real_day_agrees_with_three_peers(recordings):
    peers, settings = recordings / "undervolc-day-by-peers", {"band": (0.1, 1), "rate": 10, "max_lag": 120}
    one_bit = correlate_records(recordings / "undervolc-day", recipe="one-bit", **settings)
    white = correlate_records(recordings / "undervolc-day", recipe="coherence", window=1800, **settings)
    assert one_bit.windows.values.tolist() == [24] * 3 and "Removed the responses" in one_bit.history
    for n, (a, b) in enumerate([("UV05", "UV06"), ("UV05", "UV10"), ("UV06", "UV10")]):
        for ours, theirs in (
            (one_bit, stored(peers / "yam" / "stack.h5", a, b)[::-1]),
            (one_bit, stored(peers / "seismic" / f"YA-YA.{a}-{b}.00-00.HHZ-HHZ.h5")),
            (white, obspy.read(peers / f"msnoise/STACKS/01/REF/ZZ/YA_{a}_YA_{b}.SAC")[0].data[::2]),
        ):
            assert np.corrcoef(ours.ccf[n], theirs)[0, 1] > 0.97


def test_the_real_drone_shot_is_found(recordings):
    data = correlate_records(recordings / "nirano-drone-shot")
    assert json.loads(data.correlation_settings)["recipe"] == "plain" and "bensen" in data.import_warnings
    found = migrate(data, band=(5, 45), velocity=0.15)
    assert km((found.peak_latitude, found.peak_longitude), (44.5144, 10.8256)) < 0.015
    assert json.loads(data.correlation_settings)["window"] == 5
    normalised = correlate_records(recordings / "nirano-drone-shot", recipe="bensen")
    assert "use --recipe plain" in normalised.import_warnings
    assert migrate(normalised, 0.15, spacing=1e-4).verdict == "none"

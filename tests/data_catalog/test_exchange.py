"""Arrays and Streams in, Streams and SAC out."""

import numpy as np
import obspy
import pytest
import xarray as xr
from builders import PLACES, km, write_sac
from producers import LAG, STEP, TABLE, wave

from noisescope.analysis import InputError
from noisescope.data_catalog import from_arrays, from_stream, import_correlations, save_sac, to_stream

STATIONS = {
    "XX.AAA.00": (45, 179.9, 12),
    "XX.AAA.10": (45.01, -179.9),
    "../=a long_näme": (44, 179),
    "007": (43, 178),
}
PAIRS = [("XX.AAA.00", "XX.AAA.10"), ("../=a long_näme", "XX.AAA.00"), ("XX.AAA.10", "007"), ("007", "007")]
TRACES = np.random.default_rng(1).standard_normal((2, len(PAIRS), len(LAG)))
TIME = ["2020-01-01T00:00", "2020-01-01T01:00"]
WAVE = wave(("AAA", "BBB"))


def assert_same(found, data):
    found, data = (one.sortby(["source", "receiver"]) for one in (found, data))
    xr.testing.assert_allclose(found, data, atol=1e-3)  # SAC holds coordinates to a metre
    np.testing.assert_array_equal(found.ccf, data.ccf)
    assert (found.component, found.synthetic, found.import_warnings) == ("ZR", 1, "")


@pytest.fixture(
    params=[slice(None), slice(30, None), slice(80, None)], ids=["centred", "lopsided", "one-sided"]
)
def data(request):
    stations = {name.replace("../", "/"): place for name, place in STATIONS.items()}
    pairs = [(first.replace("../", "/"), second) for first, second in PAIRS]
    lags = request.param
    data = from_arrays(
        TRACES[..., lags], LAG[lags], pairs, stations, component="ZR", time=TIME, synthetic=True
    )
    return data.assign(windows=("pair", [1.0, 2, 3, 4]), days=("pair", [5.0, 6, 7, 8]))


def test_arrays_keep_their_values_and_get_their_geometry(data):
    np.testing.assert_allclose(data.ccf, TRACES.mean(axis=0)[:, -data.sizes["lag"] :], atol=1e-6)
    assert data.distance[0] == pytest.approx(km((45, 179.9), (45.01, -179.9))) and data.time.size == 2


def test_sac_files_come_back_as_they_went(data, tmp_path):
    save_sac(data, tmp_path / "sac", substacks=True)
    assert [path.name for path in tmp_path.iterdir()] == ["sac"]
    assert_same(import_correlations(tmp_path / "sac"), data)
    header = obspy.read(tmp_path / "sac" / "XX.AAA.00_XX.AAA.10_ZR.sac")[0].stats.sac
    assert (header.kevnm, header.evla, header.kstnm, header.b) == ("XX.AAA.00", 45, "AAA", data.lag[0])
    with pytest.raises(InputError, match="not an empty folder"):
        save_sac(data, tmp_path / "sac")


def test_a_stream_comes_back_as_it_went(data):
    assert_same(from_stream(to_stream(data)), data.drop_dims("time"))


def test_a_failed_export_leaves_nothing(data, tmp_path):
    with pytest.raises(InputError, match="twice"):
        save_sac(data.isel(pair=[0, 1, 0]), tmp_path / "sac")
    assert not list(tmp_path.iterdir())


def test_a_trimmed_stream_of_sac_files_keeps_its_timing(tmp_path):
    stream = obspy.read(write_sac(tmp_path / "a.sac", nzyear=2020, nzjday=40))
    data = from_stream(stream.trim(stream[0].stats.starttime + 20))
    assert (data.lag[0], data.ccf.idxmax("lag"), data.source) == (-30, 12, "XX.AAA")


def test_plain_traces_need_pairs_coordinates_and_a_zero_lag(tmp_path):
    stream = obspy.Stream([obspy.Trace(WAVE, {"delta": STEP})])
    (table := tmp_path / "stations.csv").write_text(TABLE)
    with pytest.raises(InputError, match="Give pairs="):
        from_stream(stream)
    with pytest.raises(InputError, match="where zero lag is"):
        from_stream(stream, pairs=[("AAA", "BBB")], stations=table)
    assert from_stream(stream, pairs=[("AAA", "BBB")], stations=table, centered=True).ccf.idxmax("lag") == 2
    stream[0].stats.starttime += LAG[0]
    assert from_stream(stream, pairs=[("AAA", "BBB")], stations=PLACES).ccf.idxmax("lag") == 2


def test_a_stream_from_yam_is_reversed():
    stats = {"delta": STEP, "station1": "AAA", "station2": "BBB", "starttime": obspy.UTCDateTime(2020, 1, 1)}
    assert from_stream(obspy.Stream([obspy.Trace(WAVE[::-1], stats)]), stations=PLACES).ccf.idxmax("lag") == 2


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"ccf": WAVE[:, None]}, r"shaped \(1, 161\)"),
        ({"ccf": [WAVE * 1j]}, "real numbers"),
        ({"lag": LAG**3}, "evenly"),
        ({"lag": LAG + 30}, "include zero"),
        ({"pairs": ["AB"]}, "two station ids"),
        ({"stations": {"AAA": (45, 10)}}, "no coordinates for BBB"),
        ({"stations": PLACES | {"AAA": (120, 45)}}, "swapped"),
        ({"stations": PLACES | {"AAA": 45}}, "Station AAA must be at"),
        ({"stations": [(45, 10)]}, "dictionary"),
    ],
)
def test_bad_arrays_get_their_cause(change, cause):
    with pytest.raises(InputError, match=cause):
        from_arrays(**{"ccf": [WAVE], "lag": LAG, "pairs": [("AAA", "BBB")], "stations": PLACES} | change)

"""Habits of other programs, repeated here as their source code has them, against the wave that went in."""

import gzip
import shutil

import numpy as np
import obspy
import pytest
import xarray as xr
from builders import write_sac
from obspy.io.sac import SACTrace
from obspy.signal.cross_correlation import correlate
from obspy.signal.rotate import rotate_ne_rt
from producers import LAG, STEP, TABLE, made, noisepy_attributes, put, wave, write_tar

from noisescope.analysis import InputError
from noisescope.data_catalog import from_stream, import_correlations, open_dataset, save_dataset

PAIR = ("AAA", "BBB")
MIDNIGHT = np.datetime64("2020-01-01", "ns")
SECOND = np.timedelta64(1, "s")


def as_noisepy(size, delay):
    """The correlation of noise with itself `delay` samples later, through an FFT of this size."""
    noise = np.convolve(np.random.default_rng(0).normal(size=size), np.hanning(5), "same")
    noise -= noise.mean()
    half = size // 2
    spectrum = (np.fft.fft(noise).conj() * np.fft.fft(np.roll(noise, delay)))[:half]
    whole = np.zeros(size, complex)
    whole[:half] = spectrum - spectrum.mean()
    whole[1 - half :] = whole[1:half].conj()[::-1]
    kept = np.flatnonzero(np.abs(np.arange(1 - half, half)) <= 80)
    return np.fft.ifftshift(np.fft.ifft(whole)).real[kept]


@pytest.mark.parametrize("size", [28000, 28125])
@pytest.mark.parametrize("witness", ["autocorrelations", "wiped samples"])
def test_noisepys_zero_lag_is_found_for_even_and_odd_ffts(tmp_path, size, witness):
    delays = {PAIR: 8, ("AAA", "AAA"): 0} if witness == "autocorrelations" else {PAIR: 8}
    for pair, delay in delays.items():
        path = tmp_path / "XX.{}_XX.{}.h5".format(*pair)
        put(path, "AuxiliaryData/Allstack_linear/ZZ", as_noisepy(size, delay), noisepy_attributes(pair))
    data = import_correlations(tmp_path)
    assert data.ccf[0].idxmax() == 8 * STEP and f"as the {witness} show" in data.history


@pytest.mark.parametrize("stacked", [True, False])
def test_noisepys_substacks_that_share_a_time_are_merged(tmp_path, stacked):
    times = np.float32(1577836800 + 60 * np.arange(5))  # 0, 0, 128, 128 and 256 s after midnight
    rows = np.array([wave(PAIR, amplitude, late=1) for amplitude in (1, 3, 5, 7, 9)])
    attributes = noisepy_attributes(PAIR) | {"ngood": 1}
    if stacked:
        metadata = [["ZZ", f"T{int(time)}", attributes] for time in times]
        write_tar(made(tmp_path / "XX.AAA/XX.BBB/a.tar.gz"), rows, {"metadata": metadata})
    else:
        put(tmp_path / "a.h5", "AuxiliaryData/XX.AAA_XX.BBB/bhz_bhz", rows, attributes | {"time": times})
    data = import_correlations(tmp_path)
    assert ((data.time - MIDNIGHT) / SECOND).values.tolist() == [0, 128, 256]
    np.testing.assert_allclose(data.substack.max("lag").squeeze(), [2, 6, 9], rtol=1e-6)
    assert data.ccf.max() == pytest.approx(5) and "Merged 5 sub-stacks into 3" in data.import_warnings


@pytest.mark.parametrize(
    ("file", "labels", "starts"),
    [
        ("all/ZZ/{}/2020-01-01.nc", [0.5, 1, 2, 2.5], [0, 0.5, 1.5, 2]),
        ("all/ZZ/{}/2020-01-01.nc", [1, 1.5, 2], [0, 0.5, 1]),  # windows of an hour, overlapping by half
        ("all/ZZ/{}/2020-01-01.nc", [23, 23.5, 24], [22.5, 23, 23.5]),
        ("all/ZZ/{}/2020-01-01.nc", [0, 0.5, 1], [0, 0.5, 1]),  # nothing ends at the day's start
        ("2D_6h/ZZ/{}.nc", [48, 54, 60], [0, 6, 12]),
    ],
)
def test_msnoise_2_labels_the_ends(tmp_path, file, labels, starts):
    times = MIDNIGHT + (3600 * np.array(labels)).astype(int) * SECOND
    content = xr.Dataset(
        {"CCF": (("times", "taxis"), [wave(PAIR)] * len(times))}, {"times": times, "taxis": LAG}
    )
    content.to_netcdf(made(tmp_path / "_output" / file.format("XX.AAA.--_XX.BBB.--")), engine="h5netcdf")
    (tmp_path / "stations.csv").write_text(TABLE)
    found = (import_correlations(tmp_path).time.values - MIDNIGHT) / SECOND / 3600
    assert found.tolist() == starts


@pytest.mark.parametrize("component", ["ZZ", "ZR", "RZ", "RR", "TZ", "RT"])
def test_yams_r_and_t_are_turned_to_ours(component):
    """The ground moves up, along the path and to its right at once, so every component is positive."""
    azimuth = 70
    along, right = np.radians([azimuth, azimuth + 90])
    motions = []
    for pulse in (wave(("AAA", "AAA")), wave(PAIR)):
        north = pulse * (np.cos(along) + np.cos(right))
        east = pulse * (np.sin(along) + np.sin(right))
        motions.append(dict(zip("ZRT", (pulse, *rotate_ne_rt(north, east, azimuth)), strict=True)))
    stats = {"delta": STEP, "starttime": obspy.UTCDateTime(2020, 1, 1)}
    for end, code, letter in zip("12", PAIR, component, strict=True):
        stats |= {f"network{end}": "XX", f"station{end}": code, f"channel{end}": f"BH{letter}"}
    samples = correlate(motions[0][component[0]], motions[1][component[1]], 80)
    data = from_stream([obspy.Trace(samples, stats)], stations={"XX.AAA": (45, 10), "XX.BBB": (45.1, 10.4)})
    assert data.ccf.sel(lag=2).item() == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize(
    ("b", "overruled"), [(-100.5, False), (-100.0, False), (-20.0, True), (-50.0, False)]
)
def test_centered_overrules_a_wrong_b(tmp_path, b, overruled):
    path = write_sac(tmp_path / "a.sac", b=b, arrival=b + 62)
    data = import_correlations(path, centered=True)
    assert data.ccf[0].idxmax() == 12 and ("overruled" in data.import_warnings) == overruled


def test_oclocs_stacks_are_dated_by_their_middle(tmp_path):
    for day in (5, 10):
        write_sac(
            tmp_path / f"AAA_BBB_{1577836800 + day * 86400}_10.sac", kevnm=None, kstnm=None, arrival=day
        )
    data = import_correlations(tmp_path)
    assert data.time.dt.day.values.tolist() == [1, 6] and data.source.item() == "AAA"


def test_oclocs_own_files(recordings):
    data = import_correlations(recordings / "ocloc-kef-o01", centered=True)
    assert data.lag[0] == -1800 and data.sizes["time"] == 3
    assert 0.5 < float(data.distance.item() / abs(abs(data.ccf[0]).idxmax())) < 4  # km/s


def test_sac_correlations_may_be_text_gzipped_or_without_a_network(tmp_path):
    expected = import_correlations(
        path := write_sac(tmp_path / "a.sac", kevnm=None, kstnm="BBB", knetwk=None)
    )
    SACTrace.read(path).write(str(text := tmp_path / "text"), ascii=True)
    for source, pack in ((text, bytes), (text, gzip.compress), (path, gzip.compress)):
        suffix = ".sac" if pack is bytes else ".sac.gz"
        folder = tmp_path / f"{source.name}{suffix}"
        made(folder / f".AAA_.BBB{suffix}").write_bytes(pack(source.read_bytes()))
        data = import_correlations(folder)
        np.testing.assert_allclose(data.ccf, expected.ccf, atol=1e-6)
        assert data.station.values.tolist() == ["AAA", "BBB"]


def test_a_folder_with_one_saved_dataset_opens_as_that(tmp_path):
    data = import_correlations(write_sac(tmp_path / "a.sac"))
    save_dataset(data, made(tmp_path / "saved" / "one.nc"))
    (tmp_path / "saved" / "picks.csv").write_text("period,velocity\n1,2")
    with open_dataset(tmp_path / "saved") as opened:
        np.testing.assert_array_equal(opened.ccf, data.ccf)
    shutil.copy(tmp_path / "saved" / "one.nc", tmp_path / "saved" / "two.nc")
    with pytest.raises(InputError, match=r"2 saved datasets: one\.nc, two\.nc"):
        open_dataset(tmp_path / "saved")
    assert "Passed over 3 files" in open_dataset(tmp_path).history

import numpy as np
import pytest
from builders import BAND, array_with_source, wavelet
from obspy.signal.filter import bandpass as obspy_bandpass

from noisescope.analysis import InputError, bandpass, binned_section, envelope, select, snr, spectrum
from noisescope.analysis.correlations import build
from noisescope.analysis.sections import for_sections, gather, predicted_lags, section_from_place

LAG = np.arange(-1000.0, 1001)


def along_a_line(*traces):
    """Pairs from one station to others 11, 22, ... km away."""
    stations = {f"XX.S{i}": (0.0, 0.1 * i) for i in range(len(traces) + 1)}
    return build(traces, LAG, [("XX.S0", name) for name in list(stations)[1:]], stations)


def test_bandpass_equals_obspy_away_from_the_ends():
    noise = np.random.default_rng(0).standard_normal(len(LAG))
    expected = obspy_bandpass(noise, *BAND, df=1, corners=4, zerophase=True)
    np.testing.assert_allclose(
        bandpass(along_a_line(noise), BAND).ccf[0, 200:-200], expected[200:-200], atol=1e-5
    )


def test_bandpass_filters_substacks_and_keeps_flat_and_nan_traces_to_themselves(italy):
    passed = bandpass(italy.isel(pair=[0, 1]), BAND)
    np.testing.assert_allclose(passed.substack.mean("time"), passed.ccf, atol=1e-6)
    result = bandpass(along_a_line(wavelet(LAG), 0 * LAG, np.where(LAG == 5, np.nan, LAG)), BAND).ccf.values
    assert np.isfinite(result[0]).all() and not result[1].any() and np.isnan(result[2]).all()


def test_envelope_of_a_gaussian_wavelet_is_the_gaussian():
    data = along_a_line(np.exp(-(((LAG - 40) / 50) ** 2)) * np.cos(0.6 * LAG))
    np.testing.assert_allclose(envelope(data).ccf[0], np.exp(-(((LAG - 40) / 50) ** 2)), atol=1e-5)


def test_spectrum_of_a_gaussian_is_its_closed_form():
    result = spectrum(along_a_line(np.exp(-((LAG / 8) ** 2))))[0]
    np.testing.assert_allclose(
        result, 8 * np.sqrt(np.pi) * np.exp(-((np.pi * 8 * result.frequency) ** 2)), atol=1e-4
    )


def test_snr_is_peak_over_late_noise_and_ignores_late_arrivals():
    carrier = np.cos(2 * np.pi * 0.1 * LAG)
    noise = 0.1 * carrier * (np.abs(LAG) > 600)
    signal, late = (carrier * np.exp(-(((LAG - t) / 40) ** 2)) for t in (-3, 400))
    ratio = snr(along_a_line(signal + noise, signal + noise + 5 * late, 0 * LAG), band=BAND, min_velocity=2)
    np.testing.assert_allclose(ratio, [10 * np.sqrt(2), 10 * np.sqrt(2), 0], rtol=0.01)


@pytest.mark.parametrize(
    ("band", "cause"),
    [
        ((0.1, 0.5), "Nyquist frequency of these data is 0.5"),
        ((0.2, 0.1), "must rise"),
        ((0, 0.1), "above 0"),
        ((0.1, np.nan), "finite"),
        ((0.1, 0.10001), "narrower"),
    ],
)
def test_bad_bands_are_refused(band, cause):
    with pytest.raises(InputError, match=cause):
        bandpass(along_a_line(LAG), band)


def test_selection_by_station_distance_and_snr(italy):
    assert select(italy, stations="SY.S0[123]").sizes["pair"] == 3
    assert select(italy, stations=["!SY.S01"]).sizes["station"] == 35
    assert (
        select(italy, distances=(50, 100)).sizes["pair"]
        == ((italy.distance >= 50) & (italy.distance <= 100)).sum()
    )
    assert select(italy, min_snr=30).sizes["pair"] == (snr(italy) >= 30).sum() < 630


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"stations": "S01"}, "whole ids"),
        ({"distances": (900, 1000)}, "pairs run from"),
        ({"min_snr": 1e6}, "the best is"),
    ],
)
def test_an_empty_selection_names_its_cause(italy, options, cause):
    with pytest.raises(InputError, match=cause):
        select(italy, **options)


def test_binned_section_averages_and_leaves_gaps():
    one, two = wavelet(LAG), 3 * wavelet(LAG - 100)
    data = along_a_line(one, np.nan * LAG, two, 0 * LAG, one)
    assert binned_section(data, width=10)["count"].values.tolist() == [1, 0, 1, 0, 1]
    assert np.isnan(binned_section(data, width=10)[1]).all()
    np.testing.assert_allclose(binned_section(data, width=40)[0], (one + two / 3) / 2, atol=1e-6)
    np.testing.assert_allclose(binned_section(data, width=40, normalize=False)[0], (one + two) / 2, atol=1e-6)


def test_predicted_lags_fall_on_the_arrivals():
    data, source = array_with_source()
    np.testing.assert_allclose(predicted_lags(data, *source, 3.0), data.ccf.idxmax("lag"), atol=0.51)


@pytest.mark.parametrize("anchor", [None, "XX.S4"])
def test_a_section_from_the_source_lines_up(anchor):
    data, source = array_with_source()
    traces = for_sections(data, BAND, 150, as_envelope=True)
    section = section_from_place(gather(traces, anchor) if anchor else traces, source, anchor, 400).dropna(
        "distance"
    )
    np.testing.assert_allclose(section.idxmax("lag"), (section.distance - section.offset) / 3, atol=0.6)


def test_a_gather_turns_pairs_to_run_from_its_station():
    data, source = array_with_source()
    turned = gather(data, "XX.S4")
    assert set(turned.source.values) == {"XX.S4"} and turned.sizes["pair"] == 8
    np.testing.assert_allclose(predicted_lags(turned, *source, 3.0), turned.ccf.idxmax("lag"), atol=0.51)


def test_the_default_band_sees_through_white_noise():
    noisy = wavelet(LAG, 0.05) + np.random.default_rng(0).normal(0, 0.12, (100, len(LAG)))
    low, high = snr(along_a_line(*noisy)).band
    assert 0.03 < low < 0.05 < high < 0.075

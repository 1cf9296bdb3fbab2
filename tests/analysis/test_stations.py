import json
from dataclasses import replace

import numpy as np
import pytest
import scenes
import xarray as xr
from builders import swapped, wavelet
from calibrate_stations import Faults, planted, with_substacks

from noisescope.analysis import InputError, check_stations, correct_stations
from noisescope.analysis.stations import correcting, sampling
from noisescope.analysis.stations.summary import summarize_stations
from noisescope.cli import main
from noisescope.data_catalog import from_arrays, open_dataset, save_dataset

RECIPE = scenes.Recipe(stations=14, dispersion=0.1, heterogeneity=0.03, snr=25)
PERIOD = RECIPE.period
BAND = (0.6 / PERIOD, 1.8 / PERIOD)
SOUND = scenes.correlations(RECIPE)
FAULTY = planted(scenes.correlations(replace(RECIPE, clocks={2: 1.3}, flipped=(5,))), Faults({}, dead=(9,)))


def checked(data, **options):
    return check_stations(data, band=BAND, **options)


def named(report, fault):
    return np.flatnonzero(report[fault]).tolist()


@pytest.fixture(scope="module")
def report():
    return check_stations(FAULTY)


def test_each_fault_is_found_and_named_for_what_it_is(report):
    assert [named(report, fault) for fault in ("mistimed", "flipped", "dead")] == [[2], [5], [9]]
    assert named(report, "faulty") == [2, 5, 9]
    truth = 1.3 * PERIOD * (np.arange(14) == 2)
    assert named(report.assign(held=abs(report.clock - truth) < report.clock_error), "held") == [
        station for station in range(14) if station != 9
    ]
    assert report.clock_error.max() < 0.05 * PERIOD and report.drift.isnull().all()


@pytest.mark.parametrize("periods", [0.15, 0.5, -17.3])
def test_a_clock_is_measured_from_a_fraction_of_a_period_to_many_and_is_no_flip(periods):
    found = checked(scenes.correlations(replace(RECIPE, clocks={4: periods})))
    assert found.clock[4] == pytest.approx(periods * PERIOD, abs=0.02 * PERIOD)
    assert named(found, "faulty") == [4] and not found.flipped.any()


def test_clocks_that_are_all_wrong_are_referred_to_a_trusted_one():
    late = np.random.default_rng(0).uniform(-5, 5, 14)
    found = checked(scenes.correlations(replace(RECIPE, clocks=dict(enumerate(late)))), reference="SY.S03")
    np.testing.assert_allclose(found.clock / PERIOD, late - late[3], atol=0.03)


def test_in_a_narrow_band_half_a_period_is_not_passed_off_as_a_flip():
    narrow = scenes.Recipe(stations=14, spectral_width=0.06, wavelengths=40, snr=6, clocks={4: 0.5})
    data = scenes.correlations(narrow)
    found = check_stations(data)
    assert named(found, "faulty") == named(found, "ambiguous") == [4]
    assert np.isnan(found.polarity[4]) and found.clock_error[4] > 0.5 * narrow.period
    assert "SY.S04" not in correct_stations(data, found).station


@pytest.mark.parametrize("extra", [{"sources": ((0.1, -0.2, 1.5),)}, {"body_wave": 1.5}, {"coda": 0.3}])
def test_other_arrivals_accuse_nobody(extra):
    found = checked(scenes.correlations(replace(RECIPE, **extra)))
    assert not found.faulty.any() and found.clock.count() >= 12
    assert abs(found.clock).max() < 0.05 * PERIOD


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (lambda: FAULTY.sel(lag=slice(0, None)), "the traces are one-sided"),
        (lambda: FAULTY.assign_attrs(component="RZ"), "unlike components"),
        (lambda: scenes.correlations(replace(RECIPE, sector=(80, 40, 1.0), snr=8)), "one side only"),
        (lambda: scenes.correlations(replace(RECIPE, diffuse=0, sources=((0, 0, 1),))), "no direct wave"),
    ],
)
def test_what_cannot_be_told_is_null_with_the_reason(data, reason):
    summary = summarize_stations(checked(data()))
    assert {(one["clock"], one["flipped"]) for one in summary.json["stations"].values()} == {(None, None)}
    assert reason in " ".join(summary.warnings) and "No fault" not in summary.headline


def test_names_and_the_order_of_pairs_change_nothing(report):
    turned = swapped(FAULTY, np.arange(FAULTY.sizes["pair"]) % 2 == 0)
    found = check_stations(turned.isel(station=slice(None, None, -1), pair=slice(None, None, -1)))
    found = found.sel(station=report.station)
    np.testing.assert_allclose(found.clock, report.clock, atol=0.002 * PERIOD)
    assert named(found, "faulty") == [2, 5, 9]


def test_flat_traces_are_death_and_noise_everywhere_is_not():
    own = (SOUND.source == "SY.S01") | (SOUND.receiver == "SY.S01")
    assert named(checked(SOUND.assign(ccf=SOUND.ccf.where(~own))), "dead") == [1]
    noise = summarize_stations(checked(planted(SOUND, Faults({}, dead=tuple(range(14))))))
    assert {one["dead"] for one in noise.json["stations"].values()} == {None}


def test_two_sets_and_two_stations_say_what_stays_open():
    between = SOUND.isel(pair=((SOUND.source < "SY.S05") != (SOUND.receiver < "SY.S05")).values)
    assert "between two sets" in checked(between).warnings and "two sets" not in checked(SOUND).warnings
    apart = FAULTY.source.isin(["SY.S02", "SY.S03"]) == FAULTY.receiver.isin(["SY.S02", "SY.S03"])
    found = checked(FAULTY.isel(pair=apart.values))
    assert "Only the difference between SY.S02 and SY.S03" in found.warnings and "2 groups" in found.warnings
    assert found.clock.values[2:4] == pytest.approx([0.65 * PERIOD, -0.65 * PERIOD], rel=0.03)


def test_a_large_set_is_checked_on_some_pairs_of_each_station(monkeypatch):
    monkeypatch.setattr(sampling, "_MOST_PAIRS", 50)
    monkeypatch.setattr(sampling, "_FEWEST_A_STATION", 5)
    found = checked(FAULTY)
    assert named(found, "faulty") == [2, 5, 9] and found.pairs.sum() <= 2 * 5 * 14


def test_a_drift_is_measured_and_taken_out_of_the_stack_that_it_smeared():
    rate = 1.7 * PERIOD
    data = with_substacks(planted(SOUND, Faults({3: 2.0})), {3: rate}, days=6, noise=0.2)
    found = checked(data)
    assert named(found, "faulty") == named(found, "drifting") == [3]
    assert (found.drift[3], found.clock[3]) == pytest.approx((rate, 2.0), abs=0.01 * PERIOD)
    corrected = correct_stations(data, found)
    assert likeness(corrected.ccf, SOUND.ccf).min() > 0.93 > likeness(data.ccf, SOUND.ccf).min()
    assert likeness(corrected.substack[0], SOUND.ccf).min() > 0.8


def test_a_change_of_velocity_is_no_drift_and_a_jump_is_named():
    data = with_substacks(SOUND, {}, days=6, noise=0.05)
    for day in range(6):
        stretched = data.substack[day].interp(lag=SOUND.lag.values * (1 + 0.001 * day), method="cubic")
        data.substack.values[day] = stretched.fillna(0)
    found = checked(data)
    assert abs(found.drift).max() * 5 < 0.01 * PERIOD and found.drift.count() == 14
    assert "jumps" not in found.warnings
    data.substack.values[4:] = planted(SOUND, Faults({7: 1.5 * PERIOD})).ccf.values
    assert "The clock of SY.S07 jumps" in checked(data).warnings


def test_sources_that_change_from_day_to_day_accuse_nobody(italy):
    found = check_stations(italy)
    assert not found.faulty.any() and found.drift.count() > 10 and found.clock.count() > 10


def likeness(first, second):
    return xr.corr(first, second, "lag")


def test_correcting_gives_back_the_sound_traces_and_leaves_the_rest_alone(report):
    before = FAULTY.copy(deep=True)
    corrected = correct_stations(FAULTY, report)
    kept = ((SOUND.source != "SY.S09") & (SOUND.receiver != "SY.S09")).values
    assert "SY.S09" not in corrected.station and corrected.sizes["pair"] == kept.sum()
    assert likeness(corrected.ccf, SOUND.ccf[kept]).min() > 0.5
    assert not checked(corrected).faulty.any() and FAULTY.identical(before)
    assert all(f"SY.S0{n}" in corrected.history for n in (2, 5, 9))
    without = correct_stations(FAULTY, report, leave_out=True)
    assert without.sizes["station"] == 11
    untouched = corrected.source.isin(without.station) & corrected.receiver.isin(without.station)
    np.testing.assert_array_equal(corrected.ccf[untouched], without.ccf)


@pytest.mark.parametrize("most_loaded", [10**9, 10])
def test_a_shift_is_exact_between_samples_and_does_not_wrap_round(report, monkeypatch, most_loaded):
    monkeypatch.setattr(correcting, "_MOST_LOADED", most_loaded)
    lag = np.arange(-100.0, 101)
    stations = {"SY.S02": (1, 1), "SY.S05": (1, 2)}
    data = from_arrays([wavelet(lag - 20, 0.1) + wavelet(lag - 80, 0.1)], lag, [tuple(stations)], stations)
    corrected = correct_stations(data, report.assign(clock=report.clock * 0 + 60.37))
    np.testing.assert_allclose(corrected.ccf[0], -wavelet(lag - 80.37, 0.1), atol=1e-3)


def test_bad_input_is_refused(report):
    with pytest.raises(InputError, match="matches no station"):
        check_stations(SOUND, band=BAND, reference="nobody")
    with pytest.raises(InputError, match="No pair joins two stations"):
        checked(SOUND.assign_coords(receiver=SOUND.source))
    with pytest.raises(InputError, match="result of check_stations"):
        correct_stations(SOUND, SOUND)
    with pytest.raises(InputError, match="one-sided"):
        correct_stations(FAULTY.sel(lag=slice(0, None)), report)


def test_recordings_show_no_fault_until_one_is_planted(usarray):
    assert not check_stations(usarray).faulty.any()
    late, flipped = (list(usarray.station.values).index(name) for name in ("TA.M19A", "TA.M10A"))
    found = check_stations(planted(usarray, Faults({late: 23.0}, (flipped,))))
    assert (named(found, "mistimed"), named(found, "flipped")) == ([late], [flipped])
    assert abs(found.clock[late] - 23) < found.clock_error[late] < 1


def test_the_command_reports_saves_and_never_writes_over_its_input(tmp_path, capsys):
    given, saved, cured = (str(tmp_path / f"{name}.nc") for name in ("given", "report", "cured"))
    save_dataset(FAULTY, given)
    assert main(["check", given, "--json", "-o", saved, "--corrected", cured]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert answer["faulty"] == ["SY.S02", "SY.S05", "SY.S09"] and answer["synthetic"]
    assert answer["stations"]["SY.S02"]["clock"] == pytest.approx(1.3 * PERIOD, rel=0.02)
    assert answer["stations"]["SY.S05"]["flipped"] is answer["stations"]["SY.S09"]["dead"] is True
    assert answer["group_velocity"] == pytest.approx(RECIPE.group_velocity, rel=0.05)
    assert correct_stations(FAULTY, xr.load_dataset(saved)).ccf.equals(open_dataset(cured).ccf)
    assert main(["check", cured]) == 0 and "No fault found in 13 stations" in capsys.readouterr().out
    for options in (["--corrected", given], ["--corrected", saved, "-o", saved], ["--leave-out"]):
        assert main(["check", given, *options]) == 1
    assert open_dataset(given).ccf.equals(FAULTY.ccf)

import numpy as np
import pytest
import xarray as xr
from builders import km
from obspy.geodetics import locations2degrees
from obspy.io.sac import SACTrace
from obspy.taup import TauPyModel
from scipy import signal

from noisescope.analysis import InputError, match_phases, phase_section, source_average
from noisescope.analysis.phases.tables import ray_path, table
from noisescope.data_catalog import open_event

TAUP = TauPyModel("iasp91")


@pytest.mark.parametrize(
    ("name", "distance", "time", "slowness"),
    [("P", 89, 776.7, 4.692), ("PKPab", 152, 1205.9, 4.199), ("PcP", 89, 778.0, 4.42)],
)
def test_tables_match_the_reference_values(name, distance, time, slowness):
    assert table(name).time_at(distance) == pytest.approx(time, abs=0.06)
    assert table(name).slowness_at(distance) == pytest.approx(slowness, abs=0.006)
    assert table(name) is table(name)


@pytest.mark.parametrize(
    ("name", "pick"), [("P", min), ("PP", min), ("PKPab", max), ("PKPbc", min), ("PcS", min), ("PKKPbc", min)]
)
def test_tables_match_taups_own_rays(name, pick):
    found = table(name)
    for travelled in np.random.default_rng(0).choice(np.flatnonzero(np.isfinite(found.time))[5:-5], 4) / 20:
        rays = [
            ray
            for ray in TAUP.get_travel_times(0, travelled, [found.phase.name])
            if abs(ray.purist_distance - travelled) < 0.1
        ]
        assert found.time_at(travelled) == pytest.approx(pick(ray.time for ray in rays), abs=0.05)
        assert ray_path(found, travelled)[:, -1] == pytest.approx((travelled, 0), abs=0.5)


def test_the_papers_measurement_is_p_with_pkpab_from_south_of_new_zealand():
    japan, finland = (36.5, 137.5), (67.5, 26.0)
    found = match_phases(63, 430, (4.7, 4.2), arrays=(japan, finland))
    best, names = found.isel(match=0), list(found["first"].values + "-" + found["second"].values)
    assert (
        names[0] == "P-PKPab"
        and {"PcP-PKPab", "PcS-PcPPcP"} < set(names)
        and (np.diff(found.misfit) >= 0).all()
    )
    assert (round(float(best.first_distance)), round(float(best.second_distance))) == (89, 152)
    causal, acausal = zip(best.latitude.values, best.longitude.values, strict=True)
    assert km(causal, (-45, 174)) < 400 and km(acausal, (-12, -28)) < 500
    assert locations2degrees(*causal, *japan) == pytest.approx(float(best.first_distance))


def test_the_slownesses_decide_between_pairs_with_one_delay():
    best = match_phases(63, 428, (4.42, 4.21), phases="P PcP PKP").isel(match=0)
    assert (best["first"], best["second"]) == ("PcP", "PKPab")
    assert match_phases(63, 430, (4.7, 4.2), model="prem")["second"][0] == "PKPab"
    assert "Check the units" in match_phases(63, 430, (0.042, 0.038)).warnings


def test_pkpab_builds_a_pulse_pkpbc_does_not_and_pp_gives_p():
    ab, bc, pp = (source_average("P", name, 63) for name in ("PKPab", "PKPbc", "PP"))
    assert (ab.condition, bc.condition, pp.condition) == ("quasi-stationary", "none", "stationary")
    assert (
        abs(ab.pulse_lag - 430) < 6.2
        and ab.region[0] < 89 < ab.region[1]
        and ab.pulse_height > 8 * bc.pulse_height
    )
    assert (
        pp.pulse_lag == pytest.approx(TAUP.get_travel_times(0, 63, ["P"])[0].time, abs=1)
        and pp.region[0] < 63 < pp.region[1]
    )
    summed = ab.correlogram.integrate("source_distance")
    assert np.abs(summed - ab["stack"]).max() < 0.03 * ab.pulse_height


def test_the_region_shrinks_away_from_the_arrays_at_short_periods():
    long, short = (source_average("P", "PKPab", 63, period) for period in (6.2, 1))
    assert short.condition == "quasi-stationary" and short.region[0] > long.region[0] + 4


@pytest.mark.parametrize("sources", ["circle", "sphere"])
def test_a_section_is_the_sum_over_sources_one_by_one(sources):
    if sources == "circle":
        latitude, longitude = 0, np.arange(-180, 180, 0.01)
    else:
        number = np.arange(3_000_000) + 0.5
        latitude, longitude = np.degrees(np.arcsin(2 * number / len(number) - 1)), number * 137.50776405 % 360
    near, far = (locations2degrees(latitude, longitude, 0, x) for x in (0, 63))
    delay = table("PKPab").time_at(far) - table("P").time_at(near)
    found = phase_section("P", "PKPab", [63], 12, sources=sources).section[0]
    count, edges = np.histogram(delay[np.isfinite(delay)], np.arange(380, 520, 0.05))
    cycles = (found.lag.values[:, None] - edges[:-1] - 0.025) / 12
    assert np.corrcoef(found, np.exp(-(cycles**2)) * np.cos(2 * np.pi * cycles) @ count)[0, 1] > 0.99


def seismograms(fading):
    """P, PKPab and a loud PP, every degree. P's amplitude is `fading` of the distance."""
    distance, time = np.arange(1.0, 180), np.arange(0, 1700, 0.5)
    traces = np.zeros((len(distance), len(time)))
    for name, size in (("P", fading(distance)), ("PKPab", 1), ("PP", 5 * (distance > 60))):
        squared = (np.pi * (time - np.nan_to_num(table(name).time_at(distance), nan=-99)[:, None]) / 4) ** 2
        traces += np.reshape(size, (-1, 1)) * (1 - 2 * squared) * np.exp(-squared)
    return xr.DataArray(traces, {"distance": distance, "time": time})


def test_muted_seismograms_give_the_rays_curve_and_their_own_amplitudes(tmp_path):
    distances = np.arange(56, 80, 2)
    rays = phase_section("P", "PKPab", distances)
    even = phase_section("P", "PKPab", distances, seismograms=seismograms(np.ones_like))
    np.testing.assert_allclose(even.pulse_lag, rays.pulse_lag, atol=1.6)
    assert np.corrcoef(*(np.abs(signal.hilbert(one.section)).ravel() for one in (rays, even)))[0, 1] > 0.97
    faded = seismograms(lambda distance: 1.0 * (distance < 75))
    for n, trace in enumerate(faded):
        header = {"kstnm": f"S{n}", "evla": 0, "evlo": 0, "stla": 0, "stlo": float(trace.distance), "o": 0}
        SACTrace(data=trace.values.astype("f4"), delta=0.5, b=0, **header).write(str(tmp_path / f"{n}.sac"))
    from_files, given = (
        phase_section("P", "PKPab", [63, 90], seismograms=one) for one in (open_event(tmp_path), faded)
    )
    np.testing.assert_allclose(from_files.section, given.section, atol=1e-3)
    # At 63 degrees it takes P from beyond 81 degrees, which these seismograms lack.
    assert given.pulse_height[0] < 1e-3 and phase_section("P", "PKPab", [63, 90]).pulse_height[0] == 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: source_average("P", "PKPxyz", 63), "'PKPxyz' is unknown"),
        (lambda: source_average("p wave", "PP", 63), "unknown"),
        (lambda: source_average("P", "PKP", 63), "several branches"),
        (lambda: source_average("P", "PPab", 63), "unknown"),
        (lambda: source_average("PKPab", "P", 63), "No source"),
        (lambda: match_phases(63, 430, (4.7, 4.2), phases=["P", "Q"]), "'Q' is unknown"),
        (lambda: match_phases(63, 430, (4.7, 4.2), model="/etc/passwd"), "model must be one of"),
        (lambda: match_phases(63, -430, (4.7, 4.2)), "negative lag"),
        (lambda: match_phases(7000, 430, (4.7, 4.2)), "0.1 to 180 degrees"),
        (lambda: phase_section("P", "PP", period=0.2, sources="sphere"), "too large"),
        (
            lambda: phase_section("P", "PKPab", seismograms=seismograms(np.ones_like)[:100]),
            "do not hold PKPab",
        ),
        (
            lambda: phase_section("P", "PKPab", seismograms=seismograms(np.ones_like)[:, ::8]),
            "need a sample every",
        ),
    ],
)
def test_bad_input_is_refused_with_its_cause(call, message):
    with pytest.raises(InputError, match=message):
        call()

"""Delayed, flipped and dead stations make no arrival, are named, and are in the errors."""

import numpy as np
import pytest
from beaming import BAND, SLOWNESS, by_way_of, direct, reverse, two_arrays
from builders import km, offset
from calibrate_beams import judge, random_scene

from noisescope.analysis import find_arrivals, reflection_points
from noisescope.analysis.beams.summary import ArrivalsSummary
from noisescope.analysis.beams.units import SlownessUnit

MIRROR = offset((40.0, 15.0), 20, 330)
BOTH_WAYS = [(1, direct), (0.7, reverse(direct))]
IDS = [f"A.{n}" for n in range(9)] + [f"B.{n}" for n in range(11)]
FAULTS = {
    "late": dict(zip(IDS, np.random.default_rng(1).normal(0, 0.6, 20), strict=True)),  # 0.12 periods
    "gains": {"A.2": -1, "B.7": -1},
}


def search(data, **options):
    return find_arrivals(data, "A.*", "B.*", band=BAND, max_slowness=0.5, **options)


def test_delays_and_flips_leave_no_reflection():
    data = two_arrays(BOTH_WAYS, **FAULTS)
    found = search(data)
    assert found.kind.values.tolist() == ["direct", "direct"] and found.amplitude[0] > 0.9
    assert found.flipped == "A.2 B.7" and "polarity is reversed at A.2, B.7" in found.warnings
    assert not reflection_points(data, "A.*", "B.*", SLOWNESS, band=BAND, lags=(0, 250)).sizes["point"]


def test_a_true_reflection_is_found_through_them():
    found = search(two_arrays([(1, direct), (0.25, by_way_of(MIRROR))], **FAULTS), lags=(0, 280))
    assert found.kind.values.tolist() == ["direct", "reflected"]
    assert km((float(found.latitude[1]), float(found.longitude[1])), MIRROR) < 40
    assert abs(found.source_azimuth[1] - 20) < found.source_azimuth_error[1] < 15


def test_late_and_dead_stations_are_named_and_do_not_turn_the_beam():
    data = two_arrays([(1, direct)], late={"A.8": 2.5, "B.9": -3, "B.4": 60}, gains={"A.1": 0})
    found = search(data, lags=(0, 280))
    answer = ArrivalsSummary(found).as_json()
    assert answer["delayed"] == pytest.approx({"A.8": 2.5, "B.9": -3}, abs=0.2) and answer["flipped"] == []
    assert "missing at A.1, B.4" in found.warnings and found.sizes["arrival"] == 1
    assert abs(found.source_azimuth[0] - found.direct_azimuth) < 1


def test_errors_are_those_of_the_stations_times_however_many_the_pairs():
    """For a front fitted to N stations, the error along x is t × scatter / sqrt(N) / spread in x."""
    late = {name: seconds for name, seconds in FAULTS["late"].items() if name[0] == "A"}
    few, many = (search(two_arrays([(1, direct)], counts=(9, n), late=late), count=1) for n in (4, 16))
    azimuth = np.radians(137.5 * np.arange(9) - few.direct_azimuth)
    along, across = 5 * (np.arange(9) + 0.5) ** 0.5 * [np.cos(azimuth), np.sin(azimuth)]
    design = np.column_stack([np.ones(9), across, along])
    misfit = np.linalg.lstsq(design, list(late.values()), rcond=None)[1][0]
    expected = 2.447 * np.sqrt(misfit / 6 * np.linalg.inv(design.T @ design)[2, 2])
    for found in (few, many):
        assert float(found.source_slowness_error[0]) == pytest.approx(expected, rel=0.1)
        assert found.receiver_slowness_error[0] < expected / 2


def test_an_answer_that_hangs_on_one_station_says_so():
    loud = two_arrays([(1, direct)], gains={"B.3": 30})
    assert "hangs on one station: B.3" in search(loud, count=1, normalize=False).warnings
    assert "hangs" not in search(loud, count=1).warnings
    three = search(two_arrays([(1, direct)], counts=(3, 11)), count=1)
    assert "too few stations" in three.warnings and three.source_azimuth_error.isnull().all()


def test_an_error_sets_the_decimals_and_is_never_shown_as_zero():
    assert SlownessUnit.at(10).digits(0.3312, 0.0213) == ["0.33", "0.03"]
    assert SlownessUnit.at(10).digits(0.3312, 0) == ["0.3312", "0.0004"]


@pytest.mark.parametrize(("seed", "reflector"), [(1, False), (4, True), (12, True)])
def test_scenes_of_the_calibration(seed, reflector):
    """In the last, two flips among eight stations make a side lobe the highest peak."""
    scene = random_scene(seed, reflector)
    trials = judge(scene, scene.arrivals())
    assert not any(trials["false reflection"] + trials["false flip"])
    assert all(trials["direct found"] + trials["reflected found"] + trials["flip named"])


def test_one_station_beside_a_line_sets_the_direction_alone(fournaise):
    found = find_arrivals(fournaise, "SY.A1* SY.A44", "SY.B[12]*", band=(1, 3), lags=(3, 4.5), count=1)
    assert "source array hangs on one station, SY.A44" in found.warnings
    assert "receiver array hangs" not in found.warnings

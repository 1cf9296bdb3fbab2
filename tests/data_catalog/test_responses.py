"""Responses against closed forms, and records that are ground motion already."""

from pathlib import Path

import numpy as np
import obspy
import pytest
from obspy.core import inventory
from recording import USUAL, brief, epoch, planned, said, seismometer, write_inventory, write_sac
from scipy import signal

from noisescope.analysis.correlating import resolving
from noisescope.analysis.correlating.instruments import correction
from noisescope.data_catalog.raw.findings import worded
from noisescope.data_catalog.raw.responses import calibration_of

RECIPE = resolving.resolve(USUAL, resolving.Survey(20, 600, (5, 5)))
IN_BAND = (RECIPE.frequency > 0.3) & (RECIPE.frequency < 3)
FREQUENCY = RECIPE.frequency[IN_BAND]
S = 2j * np.pi * FREQUENCY
GEOPHONE = signal.freqs_zpk(*seismometer(1, 1e9)[0], 2 * np.pi * FREQUENCY)[1] * 1e-9  # counts per nm/s


def geophone(units="M/S"):
    response = seismometer(1, 1e9)[1]
    response.response_stages[0].input_units = response.instrument_sensitivity.input_units = units
    return response


def with_filter(taps, units="COUNTS", gain=1.0):
    response = geophone()
    decimation = {"input_sample_rate": 10.0, "factor": 1, "offset": 0, "delay": 0.0, "correction": 0.0}
    settings = {f"decimation_{name}": value for name, value in decimation.items()}
    stage = inventory.FIRResponseStage(2, gain, 0.0, units, "COUNTS", coefficients=list(taps), **settings)
    response.response_stages.append(stage)
    return response


def removed(response):
    """The counts per nm/s that are divided out within the band, and the warnings."""
    calibration = calibration_of(response, 10, "XX.A..BHZ")
    gain = 1 / calibration.response.inverse(RECIPE)[IN_BAND] if calibration.response else None
    return gain, " ".join(worded(calibration.findings))


def gain_of(plan):
    return 1 / correction(plan.ends[-1].sensors[0].setups[0].instruments, RECIPE)[0, 0]


@pytest.mark.parametrize(
    ("spellings", "metres", "order"),
    [
        (["m/s", "M/SEC", "m s-1", "meters per second", "M/S - Velocity in Meters Per Second"], 1, 1),
        (["um/s", "µm/s", "micrometres/second"], 1e-6, 1),
        (["m/s^2", "M/S**2", "m/s/s", "m/s²", "m.s-2", "M/(SEC**2)", "m/s2"], 1, 2),
        (["nm/sec**2", "NM/S**2"], 1e-9, 2),
        (["CM/(S**2)", "gal"], 1e-2, 2),
        (["g"], 9.80665, 2),
        (["mm"], 1e-3, 0),
    ],
)
def test_every_spelling_of_a_unit_gives_its_motion(spellings, metres, order):
    for units in spellings:
        gain, warned = removed(geophone(units))
        np.testing.assert_allclose(gain, GEOPHONE / metres * S ** (order - 1), rtol=1e-3, err_msg=units)
        assert not warned


@pytest.mark.parametrize("units", ["V", "furlongs"])
def test_a_unit_that_is_no_motion_is_named_and_not_guessed(units):
    gain, warned = removed(geophone(units))
    assert gain is None and f"({units}) is not to ground motion" in warned


@pytest.mark.parametrize("samples", [3, 101, 500])
def test_a_long_delay_keeps_its_phase(samples):
    gain, warned = removed(with_filter(np.r_[np.zeros(samples), 0.9, 0.1]))
    expected = GEOPHONE * np.exp(-S * samples / 10) * (0.9 + 0.1 * np.exp(-S / 10))
    np.testing.assert_allclose(gain, expected, rtol=0.02)
    assert "phase" not in warned


def test_a_real_response_with_ten_seconds_of_delay_equals_obspys():
    path = Path(obspy.__file__).parent / "io" / "xseed" / "tests" / "data" / "AI.ESPZ._.BHE.dataless"
    response = obspy.read_inventory(path)[0][0][0].response
    ours = 1 / calibration_of(response, 20, "").response.inverse(RECIPE)[IN_BAND]
    np.testing.assert_allclose(
        ours, response.get_evalresp_response_for_frequencies(FREQUENCY) * 1e-9, rtol=0.01
    )


@pytest.mark.parametrize(
    ("stage", "factor", "words"),
    [
        ({"units": "V"}, 1, "stage 2 takes V, not COUNTS"),
        ({"gain": 4.0}, 4, "4 times it"),
        ({"gain": -1.0}, -1, "in sign"),
    ],
)
def test_stages_that_disagree_are_used_and_named(stage, factor, words):
    gain, warned = removed(with_filter([1.0], **stage))
    np.testing.assert_allclose(gain, factor * GEOPHONE, rtol=1e-3)
    assert words in warned


def test_stages_that_cannot_be_evaluated_leave_the_sensitivity():
    response = with_filter([1.0])
    response.response_stages[1].stage_sequence_number = 1
    gain, warned = removed(response)
    np.testing.assert_allclose(gain, 1, rtol=1e-3)
    assert "Each stage can only appear once" in warned and "only the sensitivity" in warned


def test_obspys_warnings_are_passed_on():
    response = geophone()
    response.response_stages.append(
        inventory.PolynomialResponseStage(2, 1.0, 5.0, "COUNTS", "COUNTS", 0, 10, 0, 10, 0, [7.0, 1.0])
    )
    assert "DC offset" in removed(response)[1]


@pytest.mark.parametrize(
    ("idep", "scale", "expected", "words"),
    [
        (7, 0.37, 1 + 0 * S, "not removed again"),
        (7, 1e-13, 1e-9 + 0 * S, "not removed again"),
        (6, 0.37, 1 / S, "(displacement)"),
        (8, 0.37, S, "(acceleration)"),
        (7, 1, GEOPHONE, "whole numbers"),
        (5, 1e-13, 1e-9 + 0 * S, "too small for counts"),
        (5, 0.37, GEOPHONE, ""),
    ],
    ids=["nm/s", "m/s", "nm", "nm/s2", "counts called velocity", "unmarked m/s", "counts"],
)
def test_a_response_is_not_removed_twice(tmp_path, idep, scale, expected, words):
    write_inventory(tmp_path, *(epoch(name, response=geophone()) for name in ("AAA", "BBB")))
    one = brief("BBB")
    one.data = one.data * float(scale)
    write_sac(tmp_path, one, idep=idep)
    plan = planned(tmp_path, brief("AAA"))
    np.testing.assert_allclose(np.broadcast_to(gain_of(plan), IN_BAND.shape)[IN_BAND], expected, rtol=1e-3)
    assert words in said(plan) and bool(words) == bool(plan.warnings)

"""A station with itself keeps its echoes."""

import numpy as np
import pytest
from recording import USUAL, correlated, planned, said, trace, write, write_table

from noisescope.data_catalog import inspect_records
from noisescope.data_catalog.raw.records import Records

ECHO, STRENGTH = 4.0, 0.5
ITSELF = [("AAA", "AAA")]


@pytest.fixture(scope="module")
def records(tmp_path_factory):
    """AAA records the wave and its echo, on the vertical and the north channel."""
    folder = tmp_path_factory.mktemp("echo")
    for channel in ("BHZ", "BHN"):
        one = trace("AAA", channel=channel)
        one.data += (STRENGTH * trace("AAA", delay=ECHO).data).astype(np.int32)
        write(folder, one)
    write(folder, trace("AAA", channel="BHE", delay=300), trace("BBB"))
    write_table(folder)
    return folder


def echo(data):
    return float(data.ccf[0].sel(lag=ECHO) / data.ccf[0].sel(lag=0))


@pytest.mark.parametrize(("recipe", "component"), [("bensen", "ZZ"), ("coherence", "ZN"), ("kurtosis", "NN")])
def test_an_echo_has_the_size_that_theory_gives(records, recipe, component):
    data = correlated(records, pairs=ITSELF, recipe=recipe, component=component)
    assert echo(data) == pytest.approx(STRENGTH / (1 + STRENGTH**2), abs=0.05)
    assert "Did not whiten the pairs of XX.AAA with itself" in data.history


def test_other_pairs_of_the_run_are_whitened_and_the_tab_follows(records, tmp_path):
    data = correlated(records, pairs=[*ITSELF, ("AAA", "BBB")], output=tmp_path / "out.nc")
    np.testing.assert_array_equal(data.ccf[1], correlated(records).ccf[0])
    assert echo(data) > 0.35
    choices = Records.behind(str(tmp_path / "out.nc")).choices | {"pairs": ITSELF}
    assert "whitened" not in inspect_records(records, whiten=True, **USUAL | choices).step


def test_whitening_that_is_asked_for_is_done_with_a_warning(records):
    data = correlated(records, pairs=ITSELF, smoothing=0)
    assert abs(echo(data)) < 0.01 and "whitened, which erases them" in data.import_warnings
    assert "R was taken as north" in said(planned(records, pairs=ITSELF, component="ZR"))

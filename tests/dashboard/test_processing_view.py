import json

import numpy as np
import pytest
import xarray as xr
from builders import array_with_source, assert_listed_truly, km
from recording import PLACES, USUAL, trace, write, write_table
from scipy import stats
from viewing import drawn, tap, text

from noisescope.analysis import InputError, migrate
from noisescope.dashboard import ProcessingView, State
from noisescope.dashboard.exports import to_csv
from noisescope.data_catalog import correlate_records, open_dataset
from noisescope.data_catalog.storage import to_netcdf_bytes


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """Three days. BBB has a glitch in its third window, and CCC lacks the second day."""
    folder = tmp_path_factory.mktemp("run")
    for day in range(3):
        for name in set(PLACES) - {"CCC" * (day == 1)}:
            one = trace(name, 86400 * day, 86400 * day + 600)
            one.data[5000] += 10**6 * (name == "BBB" and day == 0)
            write(folder / "records", one)
    write_table(folder / "records")
    correlate_records(folder / "records", folder / "stack.nc", recipe="kurtosis", **USUAL)
    return folder


def test_the_view_shows_what_the_run_dropped(run):
    view = ProcessingView(run / "stack.nc", station="XX.BBB", number=3)
    result = view.result
    assert list(result.step.values) == ["raw", "filtered", "whitened", "clipped"]
    assert list(result.outcome.values) == ["kept", "kept", "kurtosis", "kept", "kept", "kept"]
    assert json.loads(view.state.data.dropped_windows)["kurtosis"] == {"XX.BBB": 1}
    assert "This window is dropped" in text(view) and len(drawn(view, "kurtosis.dropped")["x"]) == 1
    whitened, clipped = result.trace.sel(step="whitened").values, result.trace.sel(step="clipped").values
    assert result["kurtosis"][2] == pytest.approx(stats.kurtosis(whitened), rel=0.02)
    assert np.abs(clipped).max() == pytest.approx(3.8 * whitened.std(), rel=0.02)
    assert (result.availability.sel(station="XX.CCC") * 86400).values == pytest.approx([600, 0, 600], abs=1)

    view.max_kurtosis = 1000
    assert set(view.result.outcome.values) == {"kept"}
    exec(view.python(), names := {})
    xr.testing.assert_equal(names["result"], view.result)
    assert len(to_netcdf_bytes(view.result)) > 1000 and to_csv(view._table()).count(b"\n") == 7


def test_taps_choose_the_station_the_day_and_the_window(run):
    view = ProcessingView(State(open_dataset(run / "stack.nc"), records=run / "records"))
    tap(view, "availability", 2, -3)
    tap(view, "kurtosis", drawn(view, "kurtosis.kept")["x"][4], 0)
    assert (view.result.station.size, view.station, view.day, view.number) == (4, "XX.DDD", "2020-03-03", 5)
    assert view.result.start == "2020-03-03T12:06:40"
    view.recipe = "one-bit"
    assert set(np.unique(view.result.trace.sel(step="normalised").round(5))) <= {-1, 0, 1}


def test_without_records_it_says_how_to_give_them():
    view = ProcessingView(array_with_source()[0])
    with pytest.raises(InputError, match="--records"):
        _ = view.result
    assert "kilauea-tremor" in text(view)


def test_the_example_is_real_and_its_tremor_is_at_the_summit():
    data = open_dataset("kilauea-tremor")
    assert (
        not data.synthetic and "Hawaiian Volcano Observatory" in data.credit and data.sizes["station"] == 14
    )
    found = migrate(data)
    assert km((found.peak_latitude, found.peak_longitude), (19.407, -155.283)) < 2  # from Halemaumau
    assert found.verdict == "none"  # two minutes are too few to be sure
    assert (view := ProcessingView("kilauea-tremor")).result.window.size == 11 and "Synthetic" not in text(
        view
    )
    assert_listed_truly("kilauea-tremor", data)

import numpy as np
import pytest
import scenes
import xarray as xr
from viewing import drawn, tap, text

from noisescope.analysis import bandpass
from noisescope.dashboard import DataView, State, basis
from noisescope.dashboard.exports import to_csv
from noisescope.dashboard.plots.tables import Table
from noisescope.data_catalog import save_dataset

RECIPE = scenes.Recipe(stations=10, clocks={2: 1.3}, flipped=(5,), snr=100)
FAULTY = scenes.correlations(RECIPE)
MARKUP = "<img src=x>"


def test_the_step_shows_the_faults_with_names_as_text():
    names = {
        key: (FAULTY[key].dims, [MARKUP if name == "SY.S05" else name for name in FAULTY[key].values])
        for key in ("station", "source", "receiver")
    }
    view = DataView(FAULTY.assign_coords(names), step="stations")
    assert drawn(view, "clocks.clock")["y"] == pytest.approx([1.3 * RECIPE.period], rel=0.02)
    assert drawn(view, "findings.flipped")["id"] == [MARKUP]
    assert "&lt;img src=x&gt; is flipped" in text(view) and "<img" not in text(view)
    tap(view, "clocks", 5.2, 0)
    table = view.fill_page().select(Table)[0]
    assert view.station == MARKUP and table.rows[table.marked][:2] == [MARKUP, "flipped"]
    assert to_csv(view._table()).count(b"\n") == 11


def test_a_cure_reaches_every_view_and_its_script_and_is_worked_out_once(tmp_path, monkeypatch):
    calls = []
    check = basis.check_stations
    monkeypatch.setattr(basis, "check_stations", lambda *a, **k: calls.append(1) or check(*a, **k))
    save_dataset(FAULTY, path := tmp_path / "faulty.nc")
    state = State(path)
    stations = DataView(state, step="stations")
    exec(stations.python(), names := {})
    xr.testing.assert_identical(names["result"], stations.result)
    state.faults = "leave out"
    assert state.choice().selected.sizes["station"] == 8 and "leaves them out" in text(stations)
    state.param.update(faults="correct", band=(0.1, 0.2))
    stations.step = "pairs"
    sound = bandpass(scenes.correlations(scenes.Recipe(stations=10, snr=RECIPE.snr)), state.band)
    assert xr.corr(stations.result.ccf, sound.ccf, "lag").min() > 0.9
    exec(stations.python(), names := {})
    np.testing.assert_allclose(names["result"].ccf, stations.result.ccf)
    assert len(calls) == 1

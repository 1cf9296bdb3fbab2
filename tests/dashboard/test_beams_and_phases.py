import json

import numpy as np
import pytest
from beaming import BAND, by_way_of, direct, two_arrays
from builders import offset
from viewing import assert_exports_repeat, drawn, figure, tap, text

from noisescope.analysis import body_waves, double_beam, find_arrivals
from noisescope.cli import main
from noisescope.dashboard import BeamsView, PhasesView
from noisescope.dashboard.app import App
from noisescope.dashboard.library import Library
from noisescope.data_catalog import save_dataset

DATA = two_arrays([(1, direct), (0.6, by_way_of(offset((40, 15), 20, 330)))])
MEASURED = {"distance": 63, "delay": 430, "first_slowness": 4.7, "second_slowness": 4.2}


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    save_dataset(DATA, path := tmp_path_factory.mktemp("arrays") / "arrays.nc")
    return path


@pytest.fixture(scope="module")
def phases():
    return PhasesView("japan-finland", **MEASURED)


@pytest.mark.parametrize("step", ["arrays", "beams", "sections", "paths", "body waves"])
def test_each_beams_step_repeats_in_python(path, step):
    assert_exports_repeat(BeamsView(path, band=BAND, step=step, lags=(100, 250)))


@pytest.mark.parametrize("step", ["track", "resolution", "averaging", "section"])
def test_each_phases_step_repeats_in_python(phases, step):
    phases.step = step
    assert_exports_repeat(phases)


def test_beams_opens_on_the_strongest_arrival_and_its_views_are_linked():
    view = BeamsView(DATA, band=BAND)
    assert view.result.envelope.idxmax() == pytest.approx(view.lag, abs=0.5) and "Direct at 13" in text(view)
    assert (view.source_array, view.receiver_array) == ("A.*", "B.*")
    view._current._table._handle_msg(1)
    assert "Reflected at 21" in text(view) and abs(view.source_azimuth - 20) < 2
    tap(view, "source", 0.2, 0)
    assert (view.source_slowness, view.source_azimuth) == (0.2, 90) and "No listed arrival" in text(view)
    beam = (0.2, 90, view.receiver_slowness, view.receiver_backazimuth)
    expected = double_beam(DATA, "A.*", "B.*", beam, over="azimuths", lag=view.lag, band=BAND).envelope
    np.testing.assert_allclose(drawn(view, "azimuths.image")["image"][0], expected, atol=2e-3)
    view.source_slowness = 2.0  # beyond what was prepared
    assert view.result.max_slowness >= 2
    view._swap()
    assert view.source_array == "B.*" and "Direct at -13" in text(view)
    view.lag = 5000
    assert "lag must be from" in text(view)
    view.step = "sections"
    tap(view, "vespagram", -132, 0.33)
    assert view.step == "beams" and "Direct at -132" in text(view)


def test_the_command_the_page_and_python_agree_with_no_options(path, capsys):
    main(["dbf", str(path), "--body-waves", "--json"])
    answer = json.loads(capsys.readouterr().out)
    found, body, view = find_arrivals(DATA), body_waves(DATA), BeamsView(path)
    assert answer["source_azimuth_error"] == pytest.approx(float(found.source_azimuth_error[0]))
    assert [row["lag"] for row in answer["arrivals"]] == pytest.approx(found.lag.values)
    assert view.result is not None and answer["statement"] in text(view) and "95% errors: ±0.0" in text(view)
    view.step = "body waves"
    assert answer["body_waves"]["statement"] in text(view)
    assert answer["body_waves"]["snr_beam"] == pytest.approx(body.snr_beam)
    assert view.min_velocity == body.min_velocity > 4.5


def test_a_lasso_moves_stations_between_the_arrays():
    view = BeamsView(DATA, band=BAND, step="arrays")
    figure(view, "map").select_one({"name": "map.stations"}).selected.indices = [0, 1, 2, 9]
    assert view.source_array == "A.0 A.1 A.2 B.0" and "B.0" not in view.receiver_array.split()
    view.receiver_array = "*"
    assert "overlap" in text(view)


def test_phases_on_near_arrays_offers_the_example_and_takes_typed_values():
    view = PhasesView(DATA)
    view.fill_page()
    assert "deep phases need" in text(view) and "japan-finland" in text(view)
    view.param.update(MEASURED)
    assert "P at 89° with PKPab at 152°" in text(view) and "latitude" not in view.result
    view.param.update(step="averaging", second="PKPbc")
    assert "builds no pulse" in text(view)
    view.second = "<b>"
    assert "&lt;b&gt;&#x27; is unknown" in text(view)


def test_a_beam_at_negative_lag_is_carried_from_the_array_it_reached_first():
    query = {
        "data": "japan-finland",
        "beams.source_array": "XF.*",
        "beams.receiver_array": "XJ.*",
        "beams.lags": "-460,-400",
        "beams.count": "1",
    }
    app = App(Library({}), query)
    app.views["beams"]._explain()
    view = app.views["phases"]
    assert app.tab == "phases" and view.first_array == "XJ.*" and round(view.first_slowness, 1) == 4.7
    assert "P at 89° with PKPab at 152°" in text(view) and view.result.latitude[0, 0] == pytest.approx(
        -46, abs=1
    )


def test_a_single_station_has_its_steering_sliders_turned_off():
    view = BeamsView(DATA, band=BAND, source_array="A.*", receiver_array="B.0", lags=(100, 160))
    names = ("source_slowness", "source_azimuth", "receiver_slowness", "receiver_backazimuth")
    assert view.result is not None  # the first use computes
    assert [view._widget(name).disabled for name in names] == [False, False, True, True]
    view.receiver_array = "B.*"
    assert not any(view._widget(name).disabled for name in names)


def test_a_link_to_averaging_names_the_phases_that_stay_as_the_distance_moves(japan_finland):
    measured = {"distance": 63, "delay": 430, "first_slowness": 4.7, "second_slowness": 4.2}
    view = PhasesView(japan_finland, step="averaging", **measured)
    assert view.result is not None
    view.distance = 72.5
    assert "P–PKPab" in text(view) and (view.first, view.second) == ("P", "PKPab")
    assert "Pdiff" not in view.html()
    view.param.update(step="track")
    view.match = 2
    assert view.first == view.second == ""


def test_a_body_wave_that_comes_late_is_within_the_plot():
    late = two_arrays([(1, lambda a, b: 48)])
    view = BeamsView(late, band=BAND, step="body waves", min_velocity=40)
    assert 15 < view.result.arrival_lag < np.nanmax(drawn(view, "stacks.traces")["x"])

import io

import pandas as pd
import producers
import pytest
from builders import array_with_source, offset, uploaded, write_sac, zipped

from noisescope.analysis import InputError
from noisescope.analysis.directions import stronger_side
from noisescope.dashboard import State, library
from noisescope.dashboard.app import App
from noisescope.dashboard.exports import to_csv
from noisescope.dashboard.library import Library
from noisescope.data_catalog.listing import Entry

RING = array_with_source()[0]


@pytest.fixture
def app():
    return App(Library({"ring": Entry("ring.nc", RING)}), {"tab": "open"})


def said(app):
    return app.opener._banner.pane.object


def test_a_table_completes_an_upload_and_the_next_upload_starts_afresh(app, tmp_path):
    producers.yam(tmp_path / "yam")
    app.opener._unpack(uploaded({"yam.zip": zipped(tmp_path / "yam")}))
    assert "Add a station table" in said(app) and app.dataset.value == "ring"
    app.opener._unpack(uploaded({"table.csv": b"sta,lat,lon\nAAA,5e6,5e5"}), is_table=True)
    assert ">table.csv: line 2" in said(app)
    app.opener._unpack(uploaded({"table.csv": producers.TABLE.encode()}))
    assert "Imported 3 pairs" in said(app) and (app.dataset.value, app.tab) == ("upload: yam", "open")
    app.opener._options.flip = True
    assert app.views["data"].state.data.ccf[0].idxmax() == -2

    app.opener._unpack(uploaded({"a.sac": write_sac(tmp_path / "a.sac", b=0.0, arrival=62).read_bytes()}))
    assert "choose its zero lag" in said(app)
    app.opener._options.zero_lag = "middle"
    assert app.state.data.ccf[0].idxmax() == 12 and "table" not in app.state.data.history
    assert [name for name in app.dataset.options if "upload" in name] == ["upload: a"]


def test_the_catalog_opens_a_set_in_the_chosen_view(app):
    assert app.opener._list.rows[0]["size"] == "9 stations\n36 pairs"
    app.opener._list._handle_msg(["elsewhere", "data"])
    assert app.tab == "open"
    app.opener._list._handle_msg(["ring", "data"])
    assert app.link.query.startswith("data=ring&tab=data")


def test_only_its_button_starts_a_download(monkeypatch):
    def fail(*_, **__):
        raise InputError("Cannot fetch it.")

    monkeypatch.setattr(library, "open_dataset", fail)
    app = App(Library({"ring": Entry("ring.nc", RING)}), {"data": "graefenberg"})
    assert app.tab == "open" and "not been downloaded" in app._notice.object
    assert app.opener._list.rows[-1]["views"] == [["beams", "Download 7.5 MB for Beams"]]
    app.opener._list._handle_msg(["graefenberg", "beams"])
    assert "Cannot fetch it." in said(app)
    monkeypatch.setattr(library, "open_dataset", lambda *_, **__: RING)
    app.opener._list._handle_msg(["graefenberg", "beams"])
    assert (app.dataset.value, app.tab, app.state.basis.origin) == ("graefenberg", "beams", "graefenberg")


def test_leaving_the_tab_ends_an_upload_that_is_on_its_way(app):
    app.opener._zones[0]._handle_msg({"turn": 1, "files": [["a.sac", 999]]})
    app.use("ring", tab="data")
    assert "upload was cancelled" in said(app) and not app.opener._zones[0].busy


def test_a_set_of_one_visitor_is_not_another_s(app):
    app.use("mine", State(RING), "data")
    assert app.dataset.value == "mine" and "mine" not in App(app._library, {"tab": "open"}).dataset.options


@pytest.mark.parametrize("azimuth", [20, 250])
def test_the_sign_check_points_at_the_source(azimuth):
    data = array_with_source(source=offset((40, 15), azimuth, 900))[0]
    found, clarity = stronger_side(data)
    assert found == pytest.approx(azimuth, abs=10) and clarity > 0.5


def test_text_stays_text_in_a_spreadsheet():
    marked, plain = ["007", "1E5", "MAR1", "1-2", "TRUE", "=1+1", "\t@A"], ["TA.M07A", "NA", "2020-01-01"]
    table = pd.DataFrame({"=id": [*marked, *plain, "A;=1"], "value": -1.5})
    found = pd.read_csv(io.BytesIO(to_csv(table)), keep_default_na=False)
    assert all(cell.startswith("'") for cell in found["'=id"][:7]) and (found["value"] == -1.5).all()
    assert found["'=id"][7:].tolist() == [*plain, "A;'=1"]

"""What a view has drawn and written, without a browser."""

import panel as pn
import xarray as xr
from bokeh.events import Tap

from noisescope.dashboard.exports import to_csv
from noisescope.data_catalog.storage import to_netcdf_bytes


def figure(view, name):
    return next(pane.object for pane in view.fill_page().select(pn.pane.Bokeh) if pane.object.name == name)


def drawn(view, layer):
    return figure(view, layer.split(".")[0]).select_one({"name": layer}).data


def tap(view, name, x, y):
    plot = figure(view, name)
    plot._trigger_event(Tap(plot, x=x, y=y))


def text(view):
    return view._banner.pane.object


def assert_exports_repeat(view):
    exec(view.python(), names := {})
    xr.testing.assert_allclose(
        names["result"], view.result.drop_dims("trial_velocity", errors="ignore"), atol=1e-4
    )
    assert len(to_netcdf_bytes(view.result)) > 1000 and to_csv(view._table()).count(b"\n") > 1

"""What a view has drawn and written, without a browser."""

import panel as pn
from bokeh.events import Tap


def figure(view, name):
    return next(pane.object for pane in view.fill_page().select(pn.pane.Bokeh) if pane.object.name == name)


def drawn(view, layer):
    return figure(view, layer.split(".")[0]).select_one({"name": layer}).data


def tap(view, name, x, y):
    plot = figure(view, name)
    plot._trigger_event(Tap(plot, x=x, y=y))


def text(view):
    return view._banner.pane.object

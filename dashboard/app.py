"""One visitor's page: a dataset, a tab for each question, and the link that restores them."""

import functools
from collections.abc import Mapping
from html import escape
from typing import Any, NamedTuple, cast

import panel as pn
import panel_material_ui as pmui
import xarray as xr
from bokeh.themes import Theme
from panel.util.parameters import edit_readonly

from ..analysis.checks import InputError, some_of
from ..data_catalog import open_dataset
from ..data_catalog.entries import DEFAULT_EXAMPLE, EXAMPLES
from ..data_catalog.summary import import_warnings
from .links import LinkButton, apply_query, ignored, write_query
from .state import State
from .values import settings_of
from .views.base import View
from .views.beams.view import BeamsView
from .views.coda.view import CodaView
from .views.data import DataView
from .views.phases.view import PhasesView
from .views.scatterer.view import ScattererView
from .views.source_models import SourceModelsView
from .views.sources import SourcesView

VIEWS: dict[str, type[View]] = {
    view.key: view
    for view in (DataView, SourcesView, SourceModelsView, ScattererView, BeamsView, PhasesView, CodaView)
}
DEFAULT_TAB = SourcesView.key

_EXAMPLE_TABS = {
    "italy-source": ("sources", "models"),
    "peru-scatterer": ("scatterer",),
    "fournaise-arrays": ("beams",),
    "japan-finland": ("beams", "phases"),
    "alps-coda-q": ("coda",),
}

_ON_HEADER = {
    "& .MuiInputBase-root, & .MuiSvgIcon-root, & .MuiFormLabel-root, & .MuiTab-root": {
        "color": "white !important"
    },
    "& .MuiOutlinedInput-notchedOutline": {"borderColor": "#fff9 !important"},
    "& .MuiTab-root": {"textTransform": "none", "fontSize": "15px"},
    "& .MuiTabs-indicator": {"backgroundColor": "white !important", "height": "3px"},
}


class Served(NamedTuple):
    origin: str
    """What `open_dataset` was given."""
    data: xr.Dataset
    event: xr.Dataset | None = None


class App:
    """`datasets` are the user's own, by name. A link can name only those and the examples, never a path."""

    def __init__(self, datasets: Mapping[str, Served], query: Mapping[str, str]) -> None:
        self._datasets = datasets
        query, notices = dict(query), []
        names = list(dict.fromkeys([*datasets, *EXAMPLES]))
        name = _pick(query, "data", names, next(iter(datasets), DEFAULT_EXAMPLE), notices)
        tab = _pick(query, "tab", list(VIEWS), _EXAMPLE_TABS.get(name, (DEFAULT_TAB,))[0], notices)
        self.link = LinkButton(width=100, margin=(0, 0, 0, 12), align="center")
        self.dataset = pmui.Select(
            options=names,
            value=name,
            size="small",
            width=240,
            margin=0,
            align="center",
            sx=_ON_HEADER | {"& .MuiSelect-select": {"py": 1}},
            css_classes=["control-dataset"],
        )
        self.tabs = pmui.TabMenu(
            items=[view.title for view in VIEWS.values()],
            active=list(VIEWS).index(tab),
            margin=(0, 24),
            sizing_mode="stretch_width",
            sx=_ON_HEADER,
        )
        self._notice = pn.pane.HTML(
            sizing_mode="stretch_width",
            disable_math=True,
            styles={"max-height": "90px", "overflow-y": "auto"},
        )
        close = pmui.Button(
            label="Dismiss", variant="text", size="small", margin=(2, 8), on_click=lambda _: self._notify([])
        )
        self._notice_bar = pn.Row(
            self._notice,
            close,
            sizing_mode="stretch_width",
            styles={"background": "#fff4e5"},
            css_classes=["notices"],
        )
        self._body = pn.Column(sizing_mode="stretch_both", styles={"min-height": "0"})
        self.views: dict[str, View] = {}
        self._open(query, notices)
        self.dataset.param.watch(lambda _: self._change_dataset(), "value")
        self.tabs.param.watch(lambda _: self._show_tab(), "active")

    def page(self) -> Any:
        if pn.state.curdoc:
            # The page restyles every kind of Bokeh object that the document's theme does not name.
            pn.state.curdoc.theme = Theme(
                json={"attrs": {"Title": {}, "Axis": {}, "ColorBar": {}, "Figure": {}}}
            )
        page = pmui.Page(
            title="noisescope",
            header=[self.tabs, self.dataset, self.link],
            main=[
                pn.Column(
                    self._notice_bar, self._body, sizing_mode="stretch_both", styles={"min-height": "0"}
                )
            ],
            theme_toggle=False,
            busy_indicator=None,
            theme_config={"palette": {"primary": {"main": "#1f4e79"}}, "typography": {"fontSize": 12.5}},
        )
        with edit_readonly(page):
            page.busy = False  # or it follows every visitor's work, and redraws each time
        return page

    @property
    def tab(self) -> str:
        return list(VIEWS)[cast(int, self.tabs.active or 0)]

    def _change_dataset(self) -> None:
        """An example opens on the tab that it was made for, unless the present one suits it too."""
        for view in self.views.values():
            view.sleep()
        self.views, suited = {}, _EXAMPLE_TABS.get(self.dataset.value)
        if suited and self.tab not in (*suited, DataView.key):
            self.tabs.active = list(VIEWS).index(suited[0])
        self._open({}, [])

    def _open(self, query: Mapping[str, str], notices: list[str]) -> None:
        name = self.dataset.value
        origin, data, event = self._datasets.get(name) or _example(name)
        try:
            self.state = State(data, event=event)
        except InputError as error:
            self.views, self._body.objects = {}, []
            self._notify([f"{name}: {error} The example {DEFAULT_EXAMPLE} shows what the views need."])
            return
        self.state.origin = origin
        self.views = {key: view(self.state) for key, view in VIEWS.items()}
        cast(BeamsView, self.views[BeamsView.key]).carry_to = self._explain_phases
        self._owners = {"": self.state} | {f"{key}.": view for key, view in self.views.items()}
        self._notify(notices + apply_query(query, self._owners) + import_warnings(data))
        for owner in self._owners.values():
            owner.param.watch(self._write_link, settings_of(owner))
        self._show_tab()

    def _explain_phases(self, measured: dict[str, Any]) -> None:
        self.views[PhasesView.key].param.update(measured)
        self.tabs.active = list(VIEWS).index(PhasesView.key)

    def _show_tab(self) -> None:
        if not self.views:
            return
        for key, view in self.views.items():
            if key != self.tab:
                view.sleep()
        self._body.objects = [self.views[self.tab].fill_page()]
        self._write_link()

    def _write_link(self, *_: Any) -> None:
        self.link.query = write_query({"data": self.dataset.value, "tab": self.tab}, self._owners)

    def _notify(self, notices: list[str]) -> None:
        self._notice.object = "<br>".join(map(escape, notices))
        self._notice_bar.visible = bool(notices)


@functools.cache
def _example(name: str) -> Served:
    """One copy for all visitors."""
    return Served(name, open_dataset(name))


def _pick(query: dict[str, str], key: str, choices: list[str], default: str, notices: list[str]) -> str:
    choice = query.pop(key, default)
    if choice in choices:
        return choice
    notices.append(ignored(key, choice, f"This server has {some_of(choices, 8)}."))
    return default

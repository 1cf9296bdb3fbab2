"""One visitor's page: a dataset, a tab for each question, and the link that restores them."""

from collections.abc import Mapping
from functools import partial
from html import escape
from typing import Any, cast
from urllib.parse import parse_qsl, urlencode

import panel as pn
import panel_material_ui as pmui
import xarray as xr
from panel.util.parameters import edit_readonly

from ..analysis.checks import some_of
from ..data_catalog.entries import DEFAULT_EXAMPLE, DOWNLOADS, built_in
from ..data_catalog.stored import has_changed
from ..data_catalog.summary import import_warnings
from . import theme
from .banner import Banner
from .connection import ConnectionNotice
from .jobs import Jobs, log_failure, message_of, once_loaded
from .library import Library
from .links import LinkButton, apply_query, ignored, write_query
from .opening.tab import UPLOAD, OpenTab
from .state import State
from .values import settings_of
from .views.base import View
from .views.beams.view import BeamsView
from .views.coda.view import CodaView
from .views.data.view import DataView
from .views.models.view import SourceModelsView
from .views.phases.view import PhasesView
from .views.processing.view import ProcessingView
from .views.scatterer.view import ScattererView
from .views.sources.view import SourcesView

VIEWS: dict[str, type[View]] = {
    view.key: view
    for view in (
        DataView,
        SourcesView,
        SourceModelsView,
        ScattererView,
        BeamsView,
        PhasesView,
        CodaView,
        ProcessingView,
    )
}
DEFAULT_TAB = SourcesView.key

_ON_HEADER = {
    "& .MuiInputBase-root, & .MuiSvgIcon-root, & .MuiFormLabel-root, & .MuiTab-root": {
        "color": "white !important"
    },
    "& .MuiOutlinedInput-notchedOutline": {"borderColor": "#fff9 !important"},
    "& .MuiTab-root": {"textTransform": "none", "fontSize": "15px", "minWidth": 0, "px": 1.5},
    "& .MuiTabs-indicator": {"backgroundColor": "white !important", "height": "3px"},
}


class App:
    """A link can name only what the library offers, never a path."""

    def __init__(self, library: Library, query: Mapping[str, str]) -> None:
        self._library = library
        self._private: dict[str, State] = {}
        self._opener: OpenTab | None = None
        self._titles = {key: view.title for key, view in VIEWS.items()} | {OpenTab.key: OpenTab.title}
        query, notices, names = dict(query), [], library.names()
        if reason := _not_here(query.get("data", ""), names):
            query, notices = {"tab": OpenTab.key}, [reason]
        name = _pick(query, "data", names, library.default, notices)
        tab = _pick(query, "tab", list(self._titles), (_made_for(name) or [DEFAULT_TAB])[0], notices)
        self.link = LinkButton(width=100, margin=(0, 0, 0, 12), align="center")
        self.dataset = pmui.Select(
            options=names,
            value=name,
            size="small",
            width=210,
            margin=0,
            align="center",
            sx=_ON_HEADER | {"& .MuiSelect-select": {"py": 1}},
            css_classes=["control-dataset"],
        )
        self.tabs = pmui.TabMenu(
            items=list(self._titles.values()),
            active=list(self._titles).index(tab),
            margin=(0, 24),
            sizing_mode="stretch_width",
            sx=_ON_HEADER,
        )
        self._notice = pn.pane.HTML(
            sizing_mode="stretch_width",
            disable_math=True,
            styles={
                "max-height": "90px",
                "overflow-y": "auto",
                "font-size": "13px",
                "font-variant-ligatures": "none",
            },
        )
        close = pmui.Button(
            label="Dismiss", variant="text", size="small", margin=(2, 8), on_click=lambda _: self._notify([])
        )
        self._notice_bar = pn.Row(
            self._notice,
            close,
            sizing_mode="stretch_width",
            styles={"background": theme.NOTICE},
            css_classes=["notices"],
        )
        self._body = pn.Column(sizing_mode="stretch_both", styles={"min-height": "0"})
        self._message = Banner(xr.Dataset(), library.for_visitors)
        self._jobs = Jobs(lambda *_: None, self._fail_to_open, lambda: None)
        self.views: dict[str, View] = {}
        self._watching: list[tuple[Any, Any]] = []
        self._open(query, notices)
        self._following = self.dataset.param.watch(lambda _: once_loaded(self._change_dataset), "value")
        self.tabs.param.watch(lambda _: once_loaded(self._show_tab), "active")

    def page(self) -> Any:
        if pn.state.curdoc:
            pn.state.curdoc.theme = theme.PLOTS
        unseen = theme.ThemeMemory(margin=0), ConnectionNotice(margin=0)
        main = pn.Column(
            self._notice_bar, self._body, *unseen, sizing_mode="stretch_both", styles={"min-height": "0"}
        )
        page = pmui.Page(
            title="noisescope",
            header=[self.tabs, self.dataset, self.link],
            main=[main],
            busy_indicator=None,
            dark_theme=False,
            theme_config=theme.MATERIAL,
            sx={"& .MuiAppBar-root": {"background": f"{theme.HEADER} !important", "color": "white"}},
        )
        with edit_readonly(page):
            page.busy = False  # or it follows every visitor's work, and redraws each time
        return page

    @property
    def tab(self) -> str:
        return list(self._titles)[cast(int, self.tabs.active or 0)]

    @property
    def opener(self) -> OpenTab:
        self._opener = self._opener or OpenTab(self._library, self._titles, self.use)
        return self._opener

    def use(self, name: str, state: State | None = None, tab: str | None = None) -> None:
        """Show a dataset. A `state` makes it one that only this visitor has. An upload replaces the last."""
        changed = state is not None or name != self.dataset.value
        names = list(dict.fromkeys([*self.dataset.options, name]))
        if state is not None:
            stale = [old for old in self._private if old.startswith(UPLOAD) and name.startswith(UPLOAD)]
            self._private = {old: kept for old, kept in self._private.items() if old not in stale}
            self._private[name] = state
            names = [name, *(old for old in names if old not in (name, *stale))]
        self.dataset.param.unwatch(self._following)
        self.dataset.param.update(options=names, value=name)
        self._following = self.dataset.param.watch(lambda _: once_loaded(self._change_dataset), "value")
        if changed:
            self._change_dataset(tab or self.tab)
        elif tab:
            self._go_to(tab)

    def _go_to(self, tab: str) -> None:
        self.tabs.active = list(self._titles).index(tab)

    def _change_dataset(self, tab: str | None = None) -> None:
        """An example opens on the tab that it was made for, unless the present one suits it too."""
        self._drop_views()
        suited = _made_for(self.dataset.value)
        if not tab and (self.tab == OpenTab.key or (suited and self.tab not in (*suited, DataView.key))):
            tab = (suited or [DataView.key])[0]
        self._go_to(tab or self.tab)
        self._open({}, [])

    def _open(self, query: Mapping[str, str], notices: list[str]) -> None:
        """A dataset that nobody has opened yet is opened off the event loop."""
        self._jobs.cancel()
        name = self.dataset.value
        if name in self._private:
            return self._start(self._private[name], query, notices)
        if basis := self._library.opened(name):
            return self._start(State(basis), query, notices)
        self.link.query = urlencode({"data": name, "tab": self.tab} | dict(query), safe=",*")
        self._message.show(f"Opening {name}…")
        self._notify(notices)
        self._show_tab()
        self._jobs.run(
            "Opening",
            partial(self._library.open, name),
            lambda basis: self._start(State(basis), query, notices),
        )

    def _fail_to_open(self, error: Exception) -> None:
        self.views = {}
        hint = f"The example {DEFAULT_EXAMPLE} shows what the views need."
        self._message.show_error(f"{self.dataset.value}: {message_of(error)} {hint}")
        self._show_tab()

    def _start(self, state: State, query: Mapping[str, str], notices: list[str]) -> None:
        self.state, name = state, self.dataset.value
        self.views = {key: view(self.state) for key, view in VIEWS.items()}
        cast(BeamsView, self.views[BeamsView.key]).carry_to = self._explain_phases
        self._owners = {"": self.state} | {f"{key}.": view for key, view in self.views.items()}
        self._defaults = self._settings()
        # An upload's warnings stand in its report.
        warnings = [] if name.startswith(UPLOAD) else import_warnings(self.state.data)
        self._notify(notices + apply_query(query, self._owners) + warnings)
        self._watching = [
            (owner, owner.param.watch(self._write_link, settings_of(owner)))
            for owner in self._owners.values()
        ]
        self._show_tab()

    def _explain_phases(self, measured: dict[str, Any]) -> None:
        self.views[PhasesView.key].param.update(measured)
        self._go_to(PhasesView.key)

    def _show_tab(self) -> None:
        for key, view in self.views.items():
            if key != self.tab:
                view.sleep()
        if self.tab == OpenTab.key:
            if self._body.objects != [self.opener.layout]:
                self._body.objects = [self.opener.layout]
        else:
            if self._opener:
                self._opener.sleep()
            self._body.objects = [self._filled()]
        if self.views:
            self._write_link()

    def _filled(self) -> Any:
        """A view that cannot even be built leaves the other tabs working."""
        try:
            return self.views[self.tab].fill_page() if self.views else self._message.pane
        except Exception as error:
            log_failure(f"Building {self.tab}")
            self._message.show_error(message_of(error))
            return self._message.pane

    def _write_link(self, *_: Any) -> None:
        """Every move of a visitor comes by here, so this is also where a changed file is noticed."""
        self.link.query = write_query({"data": self.dataset.value, "tab": self.tab}, self._owners)
        if self.dataset.value not in self._private and has_changed(self.state.data):
            self._reopen()

    def _reopen(self) -> None:
        """The band, region and other defaults that came from the old data are worked out afresh."""
        moved = {key: text for key, text in self._settings().items() if text != self._defaults.get(key)}
        self._drop_views()
        notice = f"{self.dataset.value} has changed on disk, and is opened again. Check the controls."
        self._open(moved, [notice])

    def _settings(self) -> dict[str, str]:
        return dict(parse_qsl(write_query({}, self._owners), keep_blank_values=True))

    def _drop_views(self) -> None:
        for view in self.views.values():
            view.sleep()
        for owner, watcher in self._watching:
            owner.param.unwatch(watcher)
        self.views, self._watching = {}, []

    def _notify(self, notices: list[str]) -> None:
        self._notice.object = "<br>".join(map(escape, notices))
        self._notice_bar.visible = bool(notices)


def _made_for(name: str) -> tuple[str, ...]:
    return built_in()[name].facts.views if name in built_in() else ()


def _not_here(name: str, names: list[str]) -> str:
    """Why a link's dataset must be opened by hand. A link alone never starts a download."""
    if name.startswith(UPLOAD) and name not in names:
        return "This link is to an upload, which only its own visit could see. Drop the files again."
    return f"{name} has not been downloaded yet. Its button below fetches it." * (
        name in DOWNLOADS and name not in names
    )


def _pick(query: dict[str, str], key: str, choices: list[str], default: str, notices: list[str]) -> str:
    choice = query.pop(key, default)
    if choice in choices:
        return choice
    notices.append(ignored(key, choice, f"This server has {some_of(choices, 8)}."))
    return default

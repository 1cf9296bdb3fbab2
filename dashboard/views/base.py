"""What every view has: controls beside plots, the answer above them, exports, and work in the background."""

import contextlib
from collections.abc import Callable, Iterator
from typing import Any, ClassVar

import pandas as pd
import panel as pn
import panel_material_ui as pmui
import xarray as xr
from panel.viewable import Viewer

from ...analysis.checks import InputError, UnsuitableError
from ...analysis.threads import Progress, no_progress
from ...data_catalog.entries import DEFAULT_EXAMPLE
from ..banner import Banner, ProgressLine
from ..exports import Exports, Makers
from ..field_keeper import FieldKeeper
from ..jobs import Jobs, detached, message_of
from ..layouts import SHRINKABLE, page_layout
from ..privacy import as_it_is
from ..standalone import Slide, slide_of, to_html
from ..state import DataSource, State
from ..values import settings_of, to_text, values_of
from .steps import Memory, S, T

_NOTEBOOK_HEIGHT = 680


class View(Viewer):
    """Building a view is cheap: it draws and computes nothing until it is shown or asked for its result.

    `data` is a `State`, a dataset, or anything that `open_dataset` opens. Keyword arguments set the
    view's parameters and those of its `state`.
    """

    key: ClassVar[str]
    """Its name in links."""
    title: ClassVar[str]
    _table_help: ClassVar[str]
    _example: ClassVar[str] = DEFAULT_EXAMPLE

    def __init__(self, data: State | DataSource, **params: Any) -> None:
        super().__init__()
        self.state = data if isinstance(data, State) else State(data)
        self._layout: Any = None
        self._awake, self._stale, self._has_drawn = False, True, False
        self._result: xr.Dataset | xr.DataArray | None = None
        self._error: Exception | None = None
        self._memory: Memory = {}
        self._settling = False
        self._fit_to_data()
        for name, value in params.items():
            owner = self.state if name in settings_of(self.state) else self
            if name not in owner.param:
                raise TypeError(f"{type(self).__name__} has no parameter {name!r}.")
            setattr(owner, name, value)
        self.state.param.watch(lambda *_: self._changed(None), settings_of(self.state))
        self.param.watch(lambda *events: self._changed({event.name for event in events}), settings_of(self))

    @property
    def result(self) -> Any:
        """What the view shows now, as an xarray object. Raises the error that it shows instead, if any."""
        self._wake()
        if self._error:
            raise self._error
        return self._result

    def python(self) -> str:
        """A script that leaves this view's `result` in a variable of that name."""
        self._wake()
        return self._python()

    def html(self) -> str:
        """One page that shows this view with no server and no network, with its main slider working."""
        _ = self.result
        return self._html()(no_progress).decode()

    def check(self) -> None:
        """Raise `InputError` for a value that does not suit the data. Reads no traces."""

    def fill_page(self) -> Any:
        self._wake()
        return self._layout

    def sleep(self) -> None:
        """Stop following changes until the view is shown again."""
        if self._awake:
            self._awake, self._stale = False, self._stale or self._jobs.busy
            self._jobs.cancel()

    def __panel__(self) -> Any:
        return pn.Column(self.fill_page(), height=_NOTEBOOK_HEIGHT, sizing_mode="stretch_width")

    def _fit_to_data(self) -> None:
        """Set the choices and defaults that come from the data."""

    def _build(self) -> list[Any]:
        """Make the plots, put them in `self._plots`, and return the controls."""
        raise NotImplementedError

    def _update(self, changed: set[str] | None) -> None:
        """Start the work that the changed parameters call for. None means all of it."""
        raise NotImplementedError

    def _table(self) -> pd.DataFrame:
        raise NotImplementedError

    def _python(self) -> str:
        raise NotImplementedError

    def _slide(self) -> Slide | None:
        """The slider that an exported page keeps: the first that is on show."""
        sliders = self._layout.select(pmui.EditableFloatSlider)
        return next((slide_of(one) for one in sliders if one.visible and not one.disabled), None)

    def _settings(self) -> dict[str, Any]:
        return values_of(self) | {"choice": self.state.choice()}

    def _work(
        self,
        label: str,
        kind: type[S],
        settings: dict[str, Any],
        work: Callable[[S], T],
        finish: Callable[[T], None],
    ) -> None:
        """Call one method of a study in the background."""
        self._jobs.run(label, lambda progress: work(kind(settings, self._memory, progress)), finish)

    @contextlib.contextmanager
    def _quietly(self) -> Iterator[None]:
        """Values set in here reach the controls and the link, but start no work."""
        self._settling = True
        try:
            yield
        finally:
            self._settling = False

    def _html(self) -> Callable[[Progress], bytes]:
        """The work is done on a copy, so that the visitor's own view stays free."""
        shared, own, memory = values_of(self.state), values_of(self), dict(self._memory)
        given = {name: to_text(value, ", ") for name, value in (shared | own).items()}
        settings = "; ".join(f"{name} {text}" for name, text in given.items() if text)

        def work(progress: Progress) -> bytes:
            with detached():
                copy = type(self)(State(self.state.basis, **shared), **own)
                copy._memory |= memory
                _ = copy.result
                parts = copy._plots, copy._banner.pane, copy._slide()
                return to_html(self.title, *parts, self.state.data, settings, progress)

        return work

    def _wake(self) -> None:
        if self._layout is None:
            self._assemble()
        self._awake = True
        if self._stale:
            self._changed(None)

    def _changed(self, changed: set[str] | None) -> None:
        if self._settling:
            return
        if self._awake:
            changed = None if self._stale or self._error else changed
            self._stale, self._error = False, None
            self._jobs.guard(self.title, lambda: self._update(changed))
        else:
            self._stale = True

    def _assemble(self) -> None:
        self._banner = Banner(self.state.data, self.state.basis.hider or as_it_is)
        self._progress = ProgressLine(self._cancel)
        self._jobs = Jobs(self._progress.show, self._fail, self._push)
        makers = Makers(lambda: self.result, self._table, self._html, self._python)
        self._exports = Exports(self.key, makers, self._table_help, self._progress, self._banner)
        self._plots = pn.Column(sizing_mode="stretch_both", margin=(0, 4, 4, 0), styles=SHRINKABLE)
        tools = [self._exports.layout, self._progress.layout, FieldKeeper(margin=0)]
        self._layout = page_layout(self._build(), self._banner.pane, tools, self._plots)

    def _succeed(self, result: xr.Dataset | xr.DataArray) -> None:
        self._result, self._has_drawn = result, True
        self._plots.styles = SHRINKABLE | {"opacity": "1"}  # the browser keeps a style that is only left out
        self._exports.enable(True)

    def _fail(self, error: Exception) -> None:
        # Bad input before any result means that the data, as they are, give none.
        unsuited = isinstance(error, UnsuitableError) or (
            isinstance(error, InputError) and not self._has_drawn
        )
        self._withdraw(error, self._offer() if unsuited else "")

    def _withdraw(self, error: Exception, offer: str = "", *, fade: bool = True) -> None:
        """The plots of the last good result fade, so that they are not taken for the answer."""
        self._jobs.cancel()
        self._result, self._error = None, error
        self._banner.show_error(message_of(error), offer)
        self._plots.styles = SHRINKABLE | {"opacity": "1" if not fade else "0.25" if self._has_drawn else "0"}
        self._exports.enable(False)

    def _offer(self) -> str:
        """As markup: the example that suits this view, which on a served page is a link."""
        if self.state.basis.origin == self._example:
            return ""
        link = f'<a href="?data={self._example}&amp;tab={self.key}" target="_blank">{self._example}</a>'
        return f"The example {link if self._jobs.served else self._example} suits this view."

    def _cancel(self, label: str) -> None:
        self._withdraw(InputError(f"{label} was cancelled. Change any control to start again."))

    def _push(self) -> None:
        """A notebook hears of changes to Bokeh's own objects only when told."""
        pn.io.push_notebook(self._layout)

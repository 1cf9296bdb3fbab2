"""A view's result as netCDF, its tables as CSV, its page as HTML, and the Python that repeats it."""

import base64
import re
from collections.abc import Callable
from html import escape
from typing import Any, NamedTuple

import pandas as pd
import panel as pn
import panel_material_ui as pmui
import xarray as xr
from panel.custom import JSComponent

from ..analysis.threads import Progress
from ..data_catalog.storage import to_netcdf_bytes
from . import theme
from .banner import Banner, ProgressLine
from .jobs import Jobs, message_of

_BUTTON: dict[str, Any] = {
    "variant": "outlined",
    "size": "small",
    "margin": (8, 3, 2, 3),
    "sx": {"textTransform": "none", "minWidth": 0},
    "stylesheets": [theme.TOOLTIPS],
}


# What a spreadsheet takes for a formula, a number, a truth value, or a date such as MAR1 or 1-2.
_NOT_TEXT = re.compile(
    r"\s*([=+@-].*|[\d.,]+(e[+-]?\d+)?%?|\d{1,2}[-/:]\d+|true|false"
    r"|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)-?\d+)\s*",
    re.IGNORECASE | re.DOTALL,
)
# Where a spreadsheet that expects semicolons or tabs would start a new cell with a formula.
_INNER_FORMULA = re.compile(r"""([;\t\r\n][ "]*)(?=[=+@-])""")


def to_csv(table: pd.DataFrame) -> bytes:
    """Text that a spreadsheet would take for anything else gets a leading apostrophe."""

    def as_text(value: Any) -> Any:
        if not isinstance(value, str):
            return value
        return "'" * bool(_NOT_TEXT.fullmatch(value)) + _INNER_FORMULA.sub(r"\1'", value)

    return table.map(as_text).rename(columns=as_text).to_csv(index=False).encode()


class Download(JSComponent):
    """Makes a file off the event loop, with progress and Cancel, and hands it to the browser."""

    _esm = """
    export function render({model}) {
      model.on("msg:custom", async ({name, content}) => {
        const file = await (await fetch(`data:application/octet-stream;base64,${content}`)).blob()
        const href = URL.createObjectURL(file)
        Object.assign(document.createElement("a"), {href, download: name}).click()
        setTimeout(() => URL.revokeObjectURL(href), 60_000)
      })
    }
    """

    def __init__(self, progress: ProgressLine, banner: Banner) -> None:
        super().__init__(margin=0)
        self._jobs = Jobs(progress.show, lambda error: banner.show_error(message_of(error)), lambda: None)
        self._progress = progress

    def start(self, name: str, work: Callable[[Progress], bytes]) -> None:
        self._progress.cancel_with(label := f"Making {name}", self._jobs.cancel)
        self._jobs.run(
            label,
            lambda progress: base64.b64encode(work(progress)).decode(),
            lambda content: self._send_msg({"name": name, "content": content}),
        )


def small_button(label: str, description: str, action: Callable[[], object]) -> Any:
    return pmui.Button(label=label, description=description, on_click=lambda _: action(), **_BUTTON)


class Makers(NamedTuple):
    result: Callable[[], xr.Dataset | xr.DataArray]
    table: Callable[[], pd.DataFrame]
    html: Callable[[], Callable[[Progress], bytes]]
    """Notes the settings of the moment, and returns the work."""
    python: Callable[[], str]


class Exports:
    def __init__(
        self, name: str, make: Makers, table_help: str, progress: ProgressLine, banner: Banner
    ) -> None:
        self._python = make.python
        self.download = Download(progress, banner)
        self._code = pn.pane.HTML(sizing_mode="stretch_width", disable_math=True)
        self._dialog = pmui.Dialog(
            self._code,
            title="The Python that repeats this view",
            show_close_button=True,
            close_on_click=True,
            width_option="md",
            margin=0,
        )
        start = self.download.start
        self._buttons = [
            small_button(
                "netCDF",
                "Download this view's result",
                lambda: start(f"{name}.nc", lambda _: to_netcdf_bytes(make.result())),
            ),
            small_button("CSV", table_help, lambda: start(f"{name}.csv", lambda _: to_csv(make.table()))),
            small_button(
                "HTML",
                "Download this view as one page that needs no server, with its first slider working",
                lambda: start(f"{name}.html", make.html()),
            ),
            small_button("Python", "Show the code that repeats this view", self._show_code),
        ]
        self.layout = pn.Row(*self._buttons, self._dialog, self.download)
        self.enable(False)

    def enable(self, ready: bool) -> None:
        for button in self._buttons:
            button.disabled = not ready

    def _show_code(self) -> None:
        self._code.object = (
            f'<pre style="white-space: pre-wrap; user-select: all">{escape(self._python())}</pre>'
        )
        self._dialog.open = True

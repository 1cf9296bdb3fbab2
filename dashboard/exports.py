"""A view's result as netCDF, its tables as CSV, and the Python that repeats it."""

import io
import re
from collections.abc import Callable
from html import escape
from typing import Any

import pandas as pd
import panel as pn
import panel_material_ui as pmui
import xarray as xr

from ..data_catalog.storage import to_netcdf_bytes

_BUTTON: dict[str, Any] = {
    "variant": "outlined",
    "size": "small",
    "margin": (8, 3, 2, 3),
    "sx": {"textTransform": "none", "minWidth": 0, "& .MuiButton-startIcon": {"display": "none"}},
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


def download_button(label: str, filename: str, description: str, content: Callable[[], bytes]) -> Any:
    return pmui.FileDownload(
        label=label,
        filename=filename,
        description=description,
        callback=lambda: io.BytesIO(content()),
        **_BUTTON,
    )


class Exports:
    def __init__(
        self,
        name: str,
        result: Callable[[], xr.Dataset | xr.DataArray],
        table: Callable[[], pd.DataFrame],
        table_help: str,
        python: Callable[[], str],
    ) -> None:
        self._python = python
        self._code = pn.pane.HTML(sizing_mode="stretch_width", disable_math=True)
        self._dialog = pmui.Dialog(
            self._code,
            title="The Python that repeats this view",
            show_close_button=True,
            close_on_click=True,
            width_option="md",
            margin=0,
        )
        self._buttons = [
            download_button(
                "netCDF", f"{name}.nc", "Download this view's result", lambda: to_netcdf_bytes(result())
            ),
            download_button("CSV", f"{name}.csv", table_help, lambda: to_csv(table())),
            pmui.Button(
                label="Python",
                description="Show the code that repeats this view",
                on_click=self._show_code,
                **_BUTTON,
            ),
        ]
        self.layout = pn.Row(*self._buttons, self._dialog)
        self.enable(False)

    def enable(self, ready: bool) -> None:
        for button in self._buttons:
            button.disabled = not ready

    def _show_code(self, _: Any) -> None:
        self._code.object = (
            f'<pre style="white-space: pre-wrap; user-select: all">{escape(self._python())}</pre>'
        )
        self._dialog.open = True

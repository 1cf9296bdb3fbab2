"""A view's result as netCDF, its tables as CSV, and the Python that repeats it."""

import io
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


def to_csv(table: pd.DataFrame) -> bytes:
    """Text that a spreadsheet would take for a formula gets a leading apostrophe."""

    def as_text(value: Any) -> Any:
        return (
            f"'{value}"
            if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
            else value
        )

    return table.map(as_text).to_csv(index=False).encode()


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
            pmui.FileDownload(
                label="netCDF",
                filename=f"{name}.nc",
                description="Download this view's result",
                callback=lambda: io.BytesIO(to_netcdf_bytes(result())),
                **_BUTTON,
            ),
            pmui.FileDownload(
                label="CSV",
                filename=f"{name}.csv",
                description=table_help,
                callback=lambda: io.BytesIO(to_csv(table())),
                **_BUTTON,
            ),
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

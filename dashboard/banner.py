"""The answer in words above a view's plots, and the progress of long work."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from html import escape

import panel as pn
import panel_material_ui as pmui
import xarray as xr

from ..data_catalog.summary import is_synthetic, true_answer
from . import theme
from .privacy import as_it_is

STYLE = f"""
div.text {{ height: 100px; overflow-y: auto; font: 13px/1.4 {theme.FONT}; color: {theme.TEXT}; }}
.answer {{ font-size: 18px; font-weight: 600; line-height: 1.4; }}
.detail {{ color: {theme.MUTED}; }}
.warning {{ color: {theme.WARNING}; }}
.error {{ color: {theme.ERROR}; font-size: 16px; }}
.unsuited {{ font-size: 16px; }}
a {{ color: {theme.LINK}; font-weight: 600; }}
div {{ font-variant-ligatures: none; }} /* or --option would lose a hyphen */
.synthetic {{ {theme.SYNTHETIC} font-weight: 600; }}
"""


class Banner:
    """Everything that is shown is escaped, because station names and messages hold users' text."""

    def __init__(self, data: xr.Dataset, for_visitors: Callable[[str], str] = as_it_is) -> None:
        self._label, self._for_visitors = "", for_visitors
        if is_synthetic(data):
            truth = f" True answer: {escape(true_answer(data))}." if true_answer(data) else ""
            self._label = f'<div class="detail"><span class="synthetic">Synthetic data</span>{truth}</div>'
        self.pane = pn.pane.HTML(
            height=100,
            sizing_mode="stretch_width",
            margin=(4, 8, 0, 12),
            stylesheets=[STYLE],
            disable_math=True,
        )
        self.show("Working…")

    def show(self, answer: str, detail: str = "", warnings: Sequence[str] = ()) -> None:
        lines = [("answer", answer), ("detail", detail), ("warning", self._for_visitors(" ".join(warnings)))]
        self._write("".join(f'<div class="{kind}">{escape(text)}</div>' for kind, text in lines if text))

    def show_error(self, message: str, offer: str = "") -> None:
        """An `offer`, which is markup, makes it a matter of the data and no fault of the user's."""
        message = self._for_visitors(message)
        self._write(
            f'<div class="{"unsuited" if offer else "error"}" role="alert">{escape(message)} {offer}</div>'
        )

    def _write(self, markup: str) -> None:
        self.pane.object = f'<div class="text">{markup}{self._label}</div>'


class ProgressLine:
    """One bar for whichever long job spoke last, with a button that cancels it."""

    def __init__(self, cancel: Callable[[str], None]) -> None:
        self._label = ""
        self._cancels: dict[str, Callable[[str], None]] = defaultdict(lambda: cancel)
        self._text = pn.pane.HTML(
            margin=0, styles={"font-size": "12px", "color": theme.MUTED}, disable_math=True
        )
        self._bar = pmui.LinearProgress(variant="determinate", value=0, sizing_mode="stretch_width", margin=0)
        stop = pmui.Button(
            label="Cancel",
            variant="text",
            size="small",
            margin=0,
            on_click=lambda _: self._cancels[self._label](self._label),
        )
        self._line = pn.Row(
            pn.Column(self._text, self._bar, sizing_mode="stretch_width"),
            stop,
            sizing_mode="stretch_width",
            visible=False,
        )
        self.layout = pn.Column(self._line, height=36, sizing_mode="stretch_width", margin=(4, 4))

    def cancel_with(self, label: str, cancel: Callable[[str], None]) -> None:
        self._cancels[label] = cancel

    def show(self, label: str, fraction: float | None) -> None:
        """A fraction of None ends the job."""
        if fraction is not None:
            self._label, self._text.object, self._bar.value = label, f"{label}…", round(100 * fraction)
        if label == self._label:
            self._line.visible = fraction is not None

"""Rows and columns that share a page's room without scrolling."""

from typing import Any

import panel as pn

from . import theme

SHRINKABLE = {"min-height": "0", "min-width": "0"}


def page_layout(controls: list[Any], banner: Any, tools: list[Any], plots: Any) -> Any:
    """Controls on the left, and the banner and its tools above the plots."""
    styles = {
        "overflow": "hidden auto",
        "border-right": f"1px solid {theme.RULE}",
        "padding-top": "8px",
        "min-height": "0",
    }
    side = pn.Column(*controls, width=270, sizing_mode="stretch_height", styles=styles)
    top = pn.Row(banner, pn.Column(*tools, width=262), sizing_mode="stretch_width", height=104)
    main = pn.Column(top, plots, sizing_mode="stretch_both", styles=SHRINKABLE)
    return pn.Row(side, main, sizing_mode="stretch_both", styles=SHRINKABLE)


def beside(*parts: Any, share: float = 1) -> Any:
    """A row that takes `share` parts of the room in its parent."""
    return pn.Row(*parts, sizing_mode="stretch_both", styles=SHRINKABLE | {"flex": f"{share} 1 0"})


def stacked(*parts: Any, share: float = 1) -> Any:
    return pn.Column(*parts, sizing_mode="stretch_both", styles=SHRINKABLE | {"flex": f"{share} 1 0"})

"""The catalog as a table, with a button for each view that a dataset suits."""

from collections.abc import Callable, Mapping
from typing import Any, ClassVar

import pandas as pd
import param
from panel.custom import JSComponent

from ...analysis.checks import counted
from ...data_catalog.listing import region_in_words
from .. import theme


class CatalogTable(JSComponent):
    """Its cells are shown as text, never as markup."""

    rows = param.List()

    _stylesheets: ClassVar = [
        f"""
        .frame {{ position: absolute; inset: 0; overflow: auto; }}
        table {{ width: 100%; border-collapse: collapse; font: 13px/1.4 {theme.FONT}; }}
        th, td {{ padding: 7px 8px; text-align: left; vertical-align: top;
            border-bottom: 1px solid {theme.RULE}; }}
        th {{ position: sticky; top: 0; background: {theme.PAPER}; color: {theme.MUTED}; font-weight: 500; }}
        td:first-child {{ overflow-wrap: anywhere; width: 40%; }}
        .size, .region {{ white-space: pre; }}
        .about, .credit {{ color: {theme.MUTED}; }}
        .credit {{ font-size: 12px; }}
        .synthetic {{ {theme.SYNTHETIC} margin-left: 8px; }}
        button {{ font: inherit; color: {theme.LINK}; background: none; border: 1px solid {theme.OUTLINE};
            cursor: pointer;
                 border-radius: 4px; padding: 1px 7px; margin: 0 4px 4px 0; white-space: nowrap; }}
        button:hover {{ background: {theme.CHOSEN}; }}
        """
    ]
    _esm = """
    export function render({model}) {
      const add = (parent, tag, textContent = "", className = "") =>
        parent.appendChild(Object.assign(document.createElement(tag), {textContent, className}))
      const frame = Object.assign(document.createElement("div"), {className: "frame"})
      const table = add(frame, "table"), head = table.createTHead().insertRow(), body = table.createTBody()
      for (const text of ["Dataset", "Size", "Region", "Credit", "Suits"]) add(head, "th", text)
      const fill = () => {
        body.replaceChildren()
        for (const row of model.rows) {
          const line = body.insertRow(), first = add(line, "td")
          add(first, "b", row.title)
          if (row.synthetic) add(first, "span", "synthetic", "synthetic")
          add(first, "div", row.about, "about")
          for (const key of ["size", "region", "credit"]) add(line, "td", row[key], key)
          const last = add(line, "td")
          for (const [tab, label] of row.views) {
            add(last, "button", label).onclick = () => model.send_msg([row.title, tab])
          }
        }
      }
      model.on("rows", fill)
      fill()
      return frame
    }
    """

    def __init__(self, titles: Mapping[str, str], on_choice: Callable[[str, str], None]) -> None:
        """`titles` are the tabs' by their keys. `on_choice` is given a dataset's name and a key."""
        layout = {"sizing_mode": "stretch_both", "margin": (0, 8), "styles": {"position": "relative"}}
        super().__init__(css_classes=["catalog"], **layout)
        self._titles, self._on_choice = titles, on_choice

    def fill(self, catalog: pd.DataFrame) -> None:
        self.rows = [self._row(entry) for entry in catalog.reset_index().to_dict("records")]

    def _row(self, entry: dict) -> dict[str, Any]:
        fetch = f"Download {entry['download']:g} MB for " if entry["download"] else ""
        size = f"{counted(entry['stations'], 'station')}\n{counted(entry['pairs'], 'pair')}"
        return {
            "title": entry["name"],
            "synthetic": bool(entry["synthetic"]),
            "about": entry["description"],
            "size": size if entry["pairs"] else "cannot be\nopened",
            "region": region_in_words(entry["region"]).replace("to ", "to\n"),
            "credit": entry["credit"] or "none stated",
            "views": [[key, fetch + self._titles[key]] for key in entry["views"]],
        }

    def _handle_msg(self, data: Any) -> None:
        if any(data == [row["title"], key] for row in self.rows for key, _ in row["views"]):
            self._on_choice(*data)

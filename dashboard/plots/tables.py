"""A small table whose rows can be chosen. Its cells are shown as text, never as markup."""

from collections.abc import Callable, Sequence
from html import escape
from typing import Any, ClassVar

import param
from panel.custom import JSComponent

from .. import theme


class Table(JSComponent):
    headings = param.List()
    rows = param.List()
    marked = param.Integer(default=-1)

    _stylesheets: ClassVar = [
        f"""
        .frame {{ position: absolute; inset: 0; overflow: auto; }}
        table {{ width: 100%; border-collapse: collapse; font: 12.5px {theme.FONT}; }}
        th, td {{ padding: 4px 6px; text-align: left; white-space: nowrap;
            border-bottom: 1px solid {theme.RULE}; }}
        th {{ position: sticky; top: 0; background: {theme.PAPER}; color: {theme.MUTED}; font-weight: 500; }}
        tbody tr {{ cursor: pointer; }}
        tbody tr:hover {{ background: {theme.TINT}; }}
        tbody tr.marked {{ background: {theme.CHOSEN}; font-weight: 600; }}
        """
    ]
    _esm = """
    export function render({model}) {
      const frame = document.createElement("div"), table = frame.appendChild(document.createElement("table"))
      frame.className = "frame"
      const head = table.createTHead().insertRow(), body = table.createTBody()
      for (const text of model.headings) head.appendChild(document.createElement("th")).textContent = text
      const mark = () => [...body.rows].forEach((row, n) => row.classList.toggle("marked", n == model.marked))
      const fill = () => {
        body.replaceChildren()
        model.rows.forEach((cells, n) => {
          const row = body.insertRow()
          for (const text of cells) row.insertCell().textContent = text
          row.tabIndex = 0
          row.onclick = () => model.send_msg(n)
          row.onkeydown = event => { if (event.key == "Enter") model.send_msg(n) }
        })
        mark()
      }
      model.on("rows", fill)
      model.on("marked", mark)
      fill()
      return frame
    }
    """

    def __init__(self, name: str, headings: Sequence[str], on_row: Callable[[int], object]) -> None:
        layout = {"sizing_mode": "stretch_both", "min_height": 110, "styles": {"position": "relative"}}
        super().__init__(headings=list(headings), margin=8, css_classes=[name], **layout)
        self._on_row = on_row

    def markup(self) -> str:
        """For a page without this component."""

        def row(cells: Sequence[str], tag: str, marked: bool = False) -> str:
            inner = "".join(f"<{tag}>{escape(str(text))}</{tag}>" for text in cells)
            return f'<tr class="{"marked" * marked}">{inner}</tr>'

        body = "".join(row(cells, "td", place == self.marked) for place, cells in enumerate(self.rows))
        return f"<table>{row(self.headings, 'th')}{body}</table>"

    def _handle_msg(self, data: Any) -> None:
        if isinstance(data, int) and 0 <= data < len(self.rows):
            self._on_row(data)

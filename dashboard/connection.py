"""Telling a visitor that the page has lost its server."""

from typing import ClassVar

from panel.custom import JSComponent

from . import theme


class ConnectionNotice(JSComponent):
    """Without it the controls would still move, beside plots that no longer follow."""

    _stylesheets: ClassVar = [
        f"""
        dialog {{ font: 15px/1.5 {theme.FONT}; color: {theme.TEXT}; background: {theme.PAPER};
            border: 1px solid {theme.OUTLINE}; border-radius: 6px; padding: 18px 22px; max-width: 380px; }}
        button {{ font: inherit; color: white; background: {theme.HEADER}; border: 0; border-radius: 4px;
            padding: 6px 16px; margin: 12px 8px 0 0; cursor: pointer; }}
        button + button {{ color: {theme.LINK}; background: none; }}
        """
    ]
    _esm = """
    export function render({view}) {
      const dialog = document.createElement("dialog")
      const add = (tag, fields) => dialog.appendChild(Object.assign(document.createElement(tag), fields))
      add("b", {textContent: "The connection to the server is lost"})
      add("div", {textContent: "The plots no longer follow the controls. A reload brings back this view."})
      add("button", {textContent: "Reload", onclick: () => location.reload()})
      add("button", {textContent: "Keep looking", onclick: () => dialog.close()})
      // Leaving the page closes the connection too.
      view.model.document.on_event("connection_lost", () => setTimeout(() => dialog.showModal(), 1000))
      return dialog
    }
    """

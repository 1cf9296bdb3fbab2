"""The page's state as a query string.

Panel's own `location.sync` turns strings such as `00` into numbers, drops good values beside a bad one
and accepts reversed ranges, so links are read here, one value at a time.
"""

from collections.abc import Mapping
from typing import Any, ClassVar
from urllib.parse import urlencode

import param
from panel.custom import JSComponent

from .values import from_text, settings_of, to_text

Owners = Mapping[str, Any]
"""Objects with parameters and a `check` method, by the prefix of their keys."""


def write_query(head: Mapping[str, str], owners: Owners) -> str:
    """Values worked out from the data are written out, so that a link outlives a change in those rules."""
    query = dict(head)
    for prefix, owner in owners.items():
        for name in settings_of(owner):
            if (value := getattr(owner, name)) != type(owner).param[name].default:
                query[prefix + name] = to_text(value)
    return urlencode(query, safe=",*")


def apply_query(query: Mapping[str, str], owners: Owners) -> list[str]:
    """Set every good value, and return a notice for each bad one."""
    notices, unused = [], dict(query)
    for prefix, owner in owners.items():
        for name in settings_of(owner):
            if (text := unused.pop(prefix + name, None)) is None:
                continue
            before = getattr(owner, name)
            try:
                setattr(owner, name, from_text(owner.param[name], text))
                owner.check()
            except ValueError as error:
                setattr(owner, name, before)
                notices.append(ignored(prefix + name, text, str(error)))
    return notices + [ignored(key, text, "There is no such setting.") for key, text in unused.items()]


def ignored(key: str, text: str, reason: str) -> str:
    return f"Ignored {key[:40]}={text[:40]} in the link. {reason}"


class LinkButton(JSComponent):
    """Keeps the address bar at `query` without filling the history, and copies the link when pressed."""

    query = param.String()

    _stylesheets: ClassVar = [
        """
        button { font: 500 14px/1 sans-serif; color: white; background: none; width: 100%; height: 36px;
                 border: 1px solid #fff9; border-radius: 4px; cursor: pointer; }
        button:hover { background: #fff2; }
        """
    ]
    _esm = """
    export function render({model}) {
      const link = () => `${location.origin}${location.pathname}?${model.query}`
      let timer
      const follow = () => {
        clearTimeout(timer)
        timer = setTimeout(() => history.replaceState(null, "", link()), 150)
      }
      model.on("query", follow)
      follow()

      const button = document.createElement("button")
      button.textContent = "Copy link"
      button.title = "Copy a link that opens this dataset with every control as it is now"
      button.onclick = async () => {
        try {
          await navigator.clipboard.writeText(link())
          button.textContent = "Copied"
          setTimeout(() => { button.textContent = "Copy link" }, 1500)
        } catch {
          prompt("Copy this link", link())  // the clipboard needs https or localhost
        }
      }
      return button
    }
    """

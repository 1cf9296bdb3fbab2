"""The light and the dark theme."""

import param
from bokeh.themes import Theme
from panel.custom import JSComponent

FONT = "Roboto, Helvetica, Arial, sans-serif"

TEXT = "light-dark(#22303c, #e6eaee)"
MUTED = "light-dark(#555, #aab2ba)"
WARNING = "light-dark(#8a4b00, #f0b866)"
ERROR = "light-dark(#b3261e, #ff9c94)"
LINK = "light-dark(#1f4e79, #90c2f0)"
PAPER = "light-dark(#fff, #121212)"
TINT = "light-dark(#f4f7fa, #1c2127)"
CHOSEN = "light-dark(#d9e7f5, #24405a)"
NOTICE = "light-dark(#fff4e5, #3a2c14)"
RULE = "light-dark(#dde2e6, #363c42)"
OUTLINE = "light-dark(#9db4c9, #55708a)"
SYNTHETIC = "background: #ffe08a; color: #3d2e00; border-radius: 3px; padding: 0 5px;"

MATERIAL = {
    mode: {"palette": {"primary": {"main": colour}}, "typography": {"fontSize": 12.5}}
    for mode, colour in (("light", "#1f4e79"), ("dark", "#5b9bd5"))
}
HEADER = "#1f4e79"

# The page restyles every kind of Bokeh object that the theme does not name. A filter darkens plots.
PLOTS = Theme(
    json={"attrs": {kind: {} for kind in ("Title", "Axis", "Grid", "Legend", "ColorBar", "Figure")}}
)
PLOT_STYLES = {"filter": "var(--plot-filter, none)"}


def styles_for(dark: bool) -> dict[str, str]:
    """Plots keep their hues and turn their lightness over, colour bars and all. White becomes PAPER."""
    return {
        "color-scheme": "dark" if dark else "light",
        "--plot-filter": "invert(0.93) hue-rotate(180deg)" if dark else "none",
    }


class ThemeMemory(JSComponent):
    """Starts in the visitor's last choice, or else in the system's. A link does not carry the theme."""

    dark = param.Boolean()

    _esm = """
    export function render({model}) {
      const key = "noisescope-theme", system = matchMedia("(prefers-color-scheme: dark)").matches
      let stored = {}
      try { stored = localStorage } catch {}
      const wanted = stored[key] ? stored[key] == "dark" : system
      model.on("dark", () => {
        if (model.dark == system) delete stored[key]
        else stored[key] = model.dark ? "dark" : "light"
      })
      // Panel drops changes made while the page is still being drawn.
      const start = () => setTimeout(() => { model.dark = wanted }), page = Bokeh.documents[0]
      page.is_idle ? start() : page.idle.connect(start)
    }
    """

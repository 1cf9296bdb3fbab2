"""The light and the dark theme."""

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

# A tooltip lies over the next control, which must still get the pointer.
TOOLTIPS = ".MuiTooltip-popper { pointer-events: none !important; }"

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


class ThemeMemory(JSComponent):
    """Starts in the visitor's last choice, or else in the system's. A link does not carry the theme.

    Dark plots keep their hues and turn their lightness over, colour bars too; white becomes PAPER.
    """

    _esm = """
    export function render({view}) {
      const key = "noisescope-theme", system = matchMedia("(prefers-color-scheme: dark)").matches
      const root = document.documentElement
      const apply = dark => {
        root.style.colorScheme = root.dataset.theme = dark ? "dark" : "light"  // which the widgets follow
        root.style.setProperty("--plot-filter", dark ? "invert(0.93) hue-rotate(180deg)" : "none")
      }
      let stored = {}
      try { stored = localStorage } catch {}
      apply(stored[key] ? stored[key] == "dark" : system)
      let page = view
      while (page.model.class_name != "Page") page = page.parent
      const toggle = page.model.data
      toggle.properties.dark_theme.change.connect(() => {
        apply(toggle.dark_theme)
        if (toggle.dark_theme == system) delete stored[key]
        else stored[key] = root.dataset.theme
      })
    }
    """

"""The plots and words of the Source models tab."""

from collections.abc import Callable
from typing import Any

import numpy as np
import xarray as xr

from ....analysis import sections
from ....analysis.checks import counted
from ....analysis.grid import Region
from ....data_catalog.summary import is_synthetic, planted_places
from ...layouts import beside
from ...plots.live import ACCENT, GREEN, marks
from ...plots.maps import MapPlot
from ...plots.sections import POSITION_LABELS, SectionPlot, binned, bins_for
from .study import Comparison


def describe(comparison: Comparison) -> tuple[str, str]:
    model = comparison.result.attrs
    envelope, waveform = model["envelope_fit"], model["waveform_fit"]
    answer = f"This model fits the envelopes at {envelope:.2f} and the waveforms at {waveform:.2f}"
    sources = counted(model["sources"], f"{model['mechanism']} source")
    if model["sources"] > 1:
        sources += ", all firing at once" if model["timing"] == "simultaneous" else ", uncorrelated"
    damping = f"Q {model['q']:g}" if np.isfinite(model["q"]) else "no attenuation"
    detail = (
        f"Mean correlation coefficient of {counted(comparison.result.sizes['pair'], 'pair')} (1 is perfect). "
        f"{sources}; {model['velocity']:g} km/s, {model['frequency']:g} Hz Ricker, {damping}."
    )
    return answer, detail


class ModelsDisplay:
    def __init__(
        self, holder: Any, data: xr.Dataset, region: Region, on_place: Callable[[float, float], None]
    ) -> None:
        over = {
            "planted": marks("circle", 22, None, GREEN, line_width=2.5),
            "sources": marks("star", 14, ACCENT, ACCENT),
        }
        self._map = MapPlot("layout", region, over=over)
        planted = planted_places(data)
        self._map.mark_places("planted", planted)
        self._map.show_stations(data)
        self._map.size_by("sources", "size")
        self._map.set_title(f"★ model sources{', ○ true' if planted else ''}; tap to place")
        self._map.on_tap_place(on_place)
        self._observed, self._modelled = SectionPlot("observed"), SectionPlot("modelled")
        self._observed.set_title("Observed")
        self._observed.mark_synthetic(is_synthetic(data))
        self._map.mark_synthetic(is_synthetic(data))
        self._modelled.mark_synthetic()
        self._modelled.set_title("Synthetic, from this model")
        self._modelled.figure.update(
            x_range=self._observed.figure.x_range, y_range=self._observed.figure.y_range
        )
        self._modelled.figure.yaxis.visible = False
        parts = (self._map, 9), (self._observed, 7), (self._modelled, 7)
        holder.objects = [beside(*(beside(plot.pane, share=share) for plot, share in parts))]

    def show(self, comparison: Comparison, order: str) -> None:
        sources = comparison.sources
        latitude, longitude, strength = (
            sources[name].values for name in ("latitude", "longitude", "strength")
        )
        size = np.clip(40 / len(strength) ** 0.3, 4, 18) * np.sqrt(strength / strength.max()).clip(0.4)
        self._map.show_stations(comparison.observed)
        self._map.show_places("sources", latitude, longitude, size=size)
        bins = bins_for(comparison.observed.sizes["pair"], most=160)
        strongest = latitude[strength.argmax()], longitude[strength.argmax()]
        for plot, traces in ((self._observed, comparison.observed), (self._modelled, comparison.modelled)):
            section = (
                sections.section_from_place(traces, strongest, None, bins)
                if order == "source"
                else binned(traces, order, bins)
            )
            plot.show_binned(section, is_envelope=comparison.is_envelope, colour_bar=plot is self._modelled)
            plot.set_position_label(POSITION_LABELS[order])

    def clear_model(self) -> None:
        self._map.clear("sources")
        self._modelled.clear("image", "wiggles")

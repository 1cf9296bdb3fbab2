"""The Phases tab: which two waves make this spurious arrival?"""

from functools import partial
from typing import Any

import param

from ....analysis.beams.choosing import members
from ....analysis.phases import tables
from ....analysis.phases.averaging import PERIODS
from ....analysis.phases.sections import LAYOUTS
from ... import controls
from ...values import open_number
from ..beams.view import ARRAY_HELP
from ..stepped import SteppedView
from ..steps import Step
from .averaging import Averaging
from .resolution import Resolution
from .section import Section
from .study import MEASURED, PhaseStudy
from .track import Track

STEPS: dict[str, type[Step]] = {
    kind.__name__.lower(): kind for kind in (Track, Resolution, Averaging, Section)
}
_SLIDERS = {
    "distance": (1.0, 180.0, 0.5),
    "delay": (0.0, 2000.0, 1.0),
    "first_slowness": (0.0, 10.0, 0.02),
    "second_slowness": (0.0, 10.0, 0.02),
    "period": (1.0, 30.0, 0.2),
}


class PhasesView(SteppedView):
    """Explains an arrival by two deep phases. `result` is that of the function behind the current `step`.

    It starts from the data's strongest beam. Given the distance, delay and both slownesses, any data will do.
    """

    key = "phases"
    title = "Phases"
    _table_help = "Download this step's table"
    _example = "japan-finland"
    _step_kinds, _sliders, _study_kind = STEPS, _SLIDERS, PhaseStudy

    step = param.Selector(
        default="track", objects=list(STEPS), doc="Find the phases, then see why they add up."
    )
    distance = open_number("Distance (°)", "Between the arrays' centres.", (0.1, 180))
    delay = open_number(
        "Delay (s)", "From the array that the noise reaches first to the second.", (0, 20_000)
    )
    first_slowness = open_number(
        "First (s/°)", "The slowness at the array that the noise reaches first.", (0, 60)
    )
    second_slowness = open_number(
        "Second (s/°)", "The slowness at the array that the noise reaches second.", (0, 60)
    )
    first_array = param.String(default="", label="First array", doc=ARRAY_HELP)
    second_array = param.String(default="", label="Second array", doc=ARRAY_HELP)
    phases = param.String(
        default="", label="Phases to try", doc="TauP names, as in P PcP PKP. Empty tries 22 common ones."
    )
    model = param.Selector(default="iasp91", objects=["iasp91"], label="Earth model", doc="One of TauP's.")
    match = param.Integer(default=1, bounds=(1, 10), doc="The row of the table that is shown.")
    first = param.String(default="", label="First phase", doc="A TauP name. Empty takes the chosen match's.")
    second = param.String(
        default="", label="Second phase", doc="As in PKPab, PKPbc or PP. Empty takes the chosen match's."
    )
    period = param.Number(default=6.2, bounds=PERIODS, label="Period (s)", doc="Of the wavelet.")
    sources = param.Selector(
        default="circle",
        objects=list(LAYOUTS),
        label="Sources on the",
        doc="The great circle through the stations, or the whole sphere.",
    )
    waves = param.Selector(
        default="rays",
        objects=["rays", "seismograms"],
        doc="Equal wavelets at the rays' times, or the synthetics given with --event, muted.",
    )

    def check(self) -> None:
        for choice in filter(None, (self.first_array, self.second_array)):
            members(self.state.data, choice)
        for name in filter(None, (self.first, self.second)):
            tables.table(name, str(self.model))
        if self.phases:
            tables.tables(self.phases, str(self.model))

    def _fit_to_data(self) -> None:
        self.param["model"].objects = list(tables.models())

    def _update(self, changed: set[str] | None) -> None:
        """Averaging keeps its phases as the distance moves, so the link must name them."""
        follows = changed is not None and "distance" in changed and changed <= Averaging.live
        with self._quietly():
            if follows and self.step == "averaging" and self._prepared:
                self.first, self.second = self._prepared[1][0]
            elif changed == {"match"}:
                self.first = self.second = ""
        super()._update(changed)

    def _resolved(self, study: PhaseStudy) -> dict[str, Any]:
        """A measured beam may have turned the arrays round."""
        if "strongest" not in study.results:
            return {}
        return {
            name: value
            for name, value in study.measurement().items()
            if "array" in name or getattr(self, name) is None
        }

    def _special_widget(self, name: str) -> Any:
        if name == "measure":
            forget = partial(self.param.update, dict.fromkeys(MEASURED))
            return controls.button("Back to the strongest beam", "Measure it on the data again.", forget)
        if name in ("first", "second"):
            return controls.field(self, name, "the match's")
        return controls.menu(self, name) if name == "model" else None

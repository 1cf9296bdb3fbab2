"""The Beams tab: which way did an arrival leave, which way did it come, and what is it?"""

import contextlib
import math
from collections.abc import Callable
from typing import Any

import numpy as np
import panel_material_ui as pmui
import param

from ....analysis import checks, find_arrays
from ....analysis.beams.arrivals import MAX_ARRIVALS
from ....analysis.beams.beamformer import Beam, Beamformer
from ....analysis.beams.choosing import members, short_name
from ....analysis.beams.defaults import ARRIVAL_COUNT, SLOWNESSES, check_window
from ....analysis.checks import InputError
from ....analysis.rounding import round_step
from ... import controls
from ...values import Numbers, open_number
from ..stepped import SteppedView
from ..steps import Step
from .arrays import Arrays
from .beams import Beams
from .body import BodyWaves
from .paths import Paths
from .sections import Sections
from .study import ROLES, BeamStudy, measured, unit_of

STEPS: dict[str, type[Step]] = {
    "arrays": Arrays,
    "beams": Beams,
    "sections": Sections,
    "paths": Paths,
    "body waves": BodyWaves,
}
_SLIDERS = {
    "source_slowness": (0.0, 1.0, 0.01),
    "source_azimuth": (0.0, 360.0, 1.0),
    "receiver_slowness": (0.0, 1.0, 0.01),
    "receiver_backazimuth": (0.0, 360.0, 1.0),
    "lag": (-10.0, 10.0, 0.1),
    "min_velocity": (0.4, 6.0, 0.1),
}
_STEERING = (*Beam._fields, "lag")
_SEARCH = ("source_array", "receiver_array", "lags", "max_slowness")
ARRAY_HELP = (
    "Ids or globs, as in SY.A* or a network's TA.*; or cluster:1. Empty takes the best-connected cluster."
)


class BeamsView(SteppedView):
    """Double beamforming between two arrays. `result` is that of the function behind the current `step`.

    Its slownesses are in s/km, though the page shows s/degree for teleseismic sets.
    """

    key = "beams"
    title = "Beams"
    _table_help = "Download this step's table"
    _example = "fournaise-arrays"
    _step_kinds, _sliders, _study_kind = STEPS, _SLIDERS, BeamStudy

    step = param.Selector(
        default="beams", objects=list(STEPS), doc="Choose the arrays, then look at what joins them."
    )
    source_array = param.String(default="", label="Source array", doc=ARRAY_HELP)
    receiver_array = param.String(default="", label="Receiver array", doc=ARRAY_HELP)
    lasso = param.Selector(
        default="source",
        objects=list(ROLES),
        label="Choose the",
        doc="The array that a lasso or a group sets.",
    )
    lags = Numbers(
        "T0 T1",
        check=lambda *lags: check_window(lags),
        label="Lag window (s)",
        doc="Where to search. Empty takes both signs of lag.",
    )
    max_slowness = open_number(
        "Greatest slowness (s/km)", "How far the search and the slices reach.", (1e-6, SLOWNESSES[1])
    )
    count = param.Integer(
        default=ARRIVAL_COUNT, bounds=(1, MAX_ARRIVALS), label="Arrivals", doc="The most to list."
    )
    source_slowness = open_number(
        "Source", "The slowness of the wave as it crosses the source array.", SLOWNESSES
    )
    source_azimuth = open_number(
        "Azimuth (°)", "Where the wave goes as it leaves the source array.", (-360, 720)
    )
    receiver_slowness = open_number(
        "Receiver", "The slowness of the wave as it crosses the receiver array.", SLOWNESSES
    )
    receiver_backazimuth = open_number(
        "Back azimuth (°)", "Where the wave comes from at the receiver array.", (-360, 720)
    )
    lag = open_number("Lag (s)", "Positive for a wave that reaches the sources first.", (-1e6, 1e6))
    envelope = param.Boolean(default=False, label="Envelope", doc="Of each bin's stack.")
    min_velocity = open_number(
        "Faster than (km/s)", "The beams along the direct path above this are averaged.", checks.VELOCITIES
    )

    carry_to: Callable[[dict[str, Any]], None] | None = None
    """Set by the page, to hand a measured beam to the Phases tab."""

    def check(self) -> None:
        for role in ROLES:
            if choice := getattr(self, f"{role}_array"):
                members(self.state.data, choice, f"{role} ")

    def fit_sliders(self, former: Beamformer) -> None:
        reach = former.max_slowness * self.unit.scale
        step = round_step(reach / 150)
        for name in Beam._fields[::2]:
            self.set_range(name, 0.0, round(math.floor(reach / step) * step, 9), step)
        step = round_step(min(former.width / 8, np.ptp(former.window) / 50))
        first, last = math.ceil(former.window[0] / step) * step, math.floor(former.window[1] / step) * step
        self.set_range("lag", round(first, 9), round(last, 9), step)
        for names, array in zip((Beam._fields[:2], Beam._fields[2:]), former.arrays.arrays, strict=True):
            for name in names:
                self._widget(name).disabled = array.is_point  # one station has no direction to steer

    def assign_stations(self, choice: list[str] | str) -> None:
        """Give them to the array that `lasso` names, and take them from the other."""
        data, other = self.state.data, ROLES[self.lasso == ROLES[0]] + "_array"
        values = {
            f"{self.lasso}_array": choice if isinstance(choice, str) else short_name(data, choice),
            other: "",
        }
        with contextlib.suppress(InputError):
            before = members(data, getattr(self, other))
            after = before & ~members(data, choice)
            values[other] = (
                getattr(self, other)
                if (before == after).all()
                else short_name(data, data["station"].values[after])
            )
        self.param.update(values)

    def _fit_to_data(self) -> None:
        self.unit, self._searched = unit_of(self.state.data), None

    def _special_widget(self, name: str) -> Any:
        if name in Beam._fields[::2]:
            slider = controls.slider(self, name, *_SLIDERS[name], scale=self.unit.scale)
            slider.label = f"{slider.label} ({self.unit.name})"
            return slider
        if name == "swap":
            return controls.button("Swap the arrays", "This reverses the sign of the lag.", self._swap)
        if name == "explain":
            button = controls.button(
                "Explain in Phases", "Find the two phases that give this beam.", self._explain
            )
            button.visible = self.carry_to is not None and self.unit.scale > 1
            return button
        return self._groups() if name == "presets" else None

    def _groups(self) -> Any:
        data = self.state.data
        ids = data["station"].values
        networks = sorted({name.split(".")[0] for name in ids if "." in name})
        groups = {f"Network {network}": f"{network}.*" for network in networks[:30]}
        with contextlib.suppress(InputError):
            clusters = list(find_arrays(data).items())[:30]
            groups |= {
                f"{name.replace(':', ' ').capitalize()}: {checks.some_of(found, 1)}": name
                for name, found in clusters
            }
        menu = pmui.Select(
            label="A network or cluster",
            description="Sets that array to a whole group.",
            options={"Choose…": "-"} | groups,
            value="-",
            sizing_mode="stretch_width",
            size="small",
            margin=(7, 12),
            css_classes=["control-group"],
        )

        def chosen(event: Any) -> None:
            if event.new != "-":
                self.assign_stations(event.new)
                menu.value = "-"

        menu.param.watch(chosen, "value")
        return menu

    def _swap(self) -> None:
        lags = self.lags and (-self.lags[1], -self.lags[0])
        self.param.update(source_array=self.receiver_array, receiver_array=self.source_array, lags=lags)

    def _resolved(self, study: BeamStudy) -> dict[str, Any]:
        return dict(zip(("source_array", "receiver_array"), study.names(), strict=True))

    def _started(self) -> None:
        self._searched = self._search()

    def _search(self) -> Any:
        return [getattr(self, name) for name in _SEARCH], self.state.choice()

    def _explain(self) -> None:
        if self.carry_to and self._prepared and self.lag is not None:
            self.carry_to(measured(self._prepared[0], self._settings()))

    def _update(self, changed: set[str] | None) -> None:
        """A new search steers to its own strongest arrival, unless the same change says where to steer."""
        search = self._search()
        is_new, self._searched = self._searched not in (None, search), search
        if is_new and not (changed or set()) & set(_STEERING):
            with self._quietly():
                self.param.update(dict.fromkeys(_STEERING))
        super()._update(changed)

    def _outgrown(self, study: BeamStudy) -> bool:
        if not isinstance(self._current, Beams) or not self._prepared:
            return False
        return (
            max(self.source_slowness or 0, self.receiver_slowness or 0) > 1.2 * self._prepared[1].max_slowness
        )

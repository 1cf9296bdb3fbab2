"""The Processing tab: what does the recipe do to the records, and which windows does it keep?"""

import json
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import param
import xarray as xr

from ....analysis.checks import InputError, UnsuitableError, counted
from ....analysis.correlating import recipes, resolving
from ....analysis.correlating.outcomes import CAUSES, Outcome
from ....analysis.correlating.steps import STEPS
from ....analysis.threads import no_progress
from ....data_catalog.raw.inspecting import day_of
from ....data_catalog.raw.planning import FILE_CHOICES
from ....data_catalog.raw.times import timestamp
from ....data_catalog.summary import import_warnings
from ... import controls
from ...layouts import beside, stacked
from ...privacy import as_it_is
from ...values import Numbers, fill_when_empty, keywords, open_choice, open_number
from ..base import View
from .plots import AvailabilityPlot, HistogramPlot, KurtosisPlot, StepsPlot
from .study import ProcessingStudy, steps_of


class ProcessingView(View):
    """Shows one window of the raw records at each step. `result` is that of `inspect_records`.

    It needs the `State`'s records, which a dataset saved by `correlate_records` brings along.
    """

    key = "processing"
    title = "Processing"
    _table_help = "Download the kurtosis and outcome of each window of this station's day"
    _example = "kilauea-tremor"

    station = param.String(default="", doc="Whose records are shown. A tap on the availability sets it too.")
    day = param.String(
        default="", label="Day (UTC)", doc="As in 2024-01-31. The nearest with records is shown."
    )
    number = param.Integer(
        default=1,
        bounds=(1, 10**6),
        label="Window",
        doc="Its place in the day. A tap on a kurtosis sets it too.",
    )
    recipe = open_choice(
        "Recipe", "Sets the steps below. The other tabs keep the dataset as it was made.", recipes.RECIPES
    )
    max_kurtosis = open_number(
        "Kurtosis threshold", "Windows of greater excess kurtosis are dropped. 0 keeps all.", (0, 1e6)
    )
    clip = open_number("Clip (deviations)", "Clip at so many standard deviations. 0 does not clip.", (0, 100))
    corners = Numbers("FMIN FMAX", label="Band (Hz)", doc="Of the band-pass and the whitening.")
    window = open_number("Window length (s)", "From a second to a day.", recipes.WINDOWS)
    normalisation = open_choice(
        "Normalisation in time", "What evens out the amplitude.", recipes.NORMALISATIONS
    )
    whitening = open_choice(
        "Whitening", "Full whitening gives cross-coherence.", ("none", "smoothed", "full")
    )
    kurtosis_step = open_choice(
        "Kurtosis of the trace", "The step at which it is measured.", recipes.KURTOSIS_STEPS
    )

    def check(self) -> None:
        if self.day:
            timestamp(self.day, "The day")

    def _fit_to_data(self) -> None:
        self._shown: Any = None
        self._run = _settings_of_run(self.state.data)
        if self.state.basis.records:
            run = self._run or recipes.RECIPES["bensen"]
            self.param.update(corners=run.get("band"), window=run.get("window"))
            fill_when_empty(self, recipe=run.get("recipe", "bensen"), **steps_of(run))
            self.param.watch(self._follow_recipe, "recipe")

    def _follow_recipe(self, *_: Any) -> None:
        if self.recipe:
            self.param.update(steps_of(recipes.RECIPES[self.recipe]))

    def _build(self) -> list[Any]:
        self._steps, self._histogram = StepsPlot(), HistogramPlot()
        self._kurtosis, self._availability = KurtosisPlot(), AvailabilityPlot()
        self._kurtosis.on_tap(self._choose_window)
        self._availability.on_tap(self._choose_station)
        if not self.state.basis.records:
            return []
        left = stacked(beside(self._steps.pane, share=1.9), beside(self._kurtosis.pane), share=1.45)
        right = stacked(beside(self._histogram.pane), beside(self._availability.pane, share=1.3))
        self._plots.objects = [beside(left, right)]
        self._stations = controls.text_menu(self, "station")
        self._number = controls.slider(self, "number", 1, 2, 1)
        more = controls.field(self, "corners", "automatic"), controls.field(self, "window", "automatic")
        menus = (controls.menu(self, name) for name in ("normalisation", "whitening", "kurtosis_step"))
        return [
            self._stations,
            controls.field(self, "day"),
            self._number,
            controls.menu(self, "recipe"),
            controls.slider(self, "max_kurtosis", 0, 10, 0.1),
            controls.slider(self, "clip", 0, 8, 0.1),
            controls.folded("Band, window and steps", *more, *menus),
        ]

    def _settings(self) -> dict[str, Any]:
        measured = self.clip if self.kurtosis_step == "clipped" else None
        more = {"records": self.state.basis.records, "run": self._run, "measured_clip": measured}
        return super()._settings() | more

    def _update(self, changed: set[str] | None) -> None:
        if not self.state.basis.records:
            return self._fail(
                UnsuitableError(
                    "This dataset came without its raw records. Serve the output of noisescope correlate "
                    "beside its work folder, or name the records with --records."
                )
            )
        self._work(
            "Reading the records",
            ProcessingStudy,
            self._settings(),
            lambda study: (study, study.result()),
            self._show,
        )

    def _show(self, answered: tuple[ProcessingStudy, xr.Dataset]) -> None:
        study, result = answered
        if study.availability() is not self._shown:
            self._shown = study.availability()
            self._availability.show_shares(self._shown)
            self._stations.options = list(self._shown["station"].values)
        self._settle(study, result)
        self._steps.show(result)
        self._histogram.show(result)
        self._kurtosis.show(result, study.place())
        self._availability.mark(result)
        self._succeed(result)
        told = import_warnings(self.state.data) * self._jobs.served  # in the page's notices
        for_visitors = self.state.basis.hider or as_it_is
        warnings = [text for text in study.plan().warnings if for_visitors(text) not in told]
        self._banner.show(*_summary(result, study.place()), warnings)

    def _settle(self, study: ProcessingStudy, result: xr.Dataset) -> None:
        """Write what was left open into the controls, unless they have moved on."""
        found = {
            "station": result.attrs["station"],
            "day": day_of(study.station_day()),
            "number": study.place() + 1,
        }
        self._number.end = max(result.sizes["window"], 2)
        with self._quietly():
            self.param.update(
                {name: value for name, value in found.items() if getattr(self, name) == study[name]}
            )

    def _choose_window(self, x: float, _: float) -> None:
        if len(self._kurtosis.middles):
            self.number = int(np.abs(self._kurtosis.middles - x).argmin()) + 1

    def _choose_station(self, x: float, y: float) -> None:
        if (shares := self._shown) is None or self._result is None:
            return
        cell = shares[np.clip(round(-y), 0, len(shares) - 1), np.clip(round(x), 0, shares.shape[1] - 1)]
        moment = cell["period"].values
        chosen: dict[str, Any] = {"station": cell["station"].item(), "day": str(moment)[:10]}
        if shares.attrs["period_seconds"] < recipes.DAY and chosen["day"] == self.day:
            middles = self._result["window"].values + np.timedelta64(
                round(self._result.attrs["window"] * 500), "ms"
            )
            chosen["number"] = int(np.abs(middles - moment).argmin()) + 1
        self.param.update(chosen)

    def _table(self) -> pd.DataFrame:
        return self.result[["kurtosis", "outcome"]].to_dataframe().reset_index()

    def _python(self) -> str:
        records, result = self.state.basis.records, self.result
        assert records
        hidden = self.state.basis.hider is not None
        settings: dict[str, Any] = {"stations": (not hidden and records.stations) or None}
        settings |= ProcessingStudy(self._settings(), self._memory, no_progress).arguments()
        for name in FILE_CHOICES:
            if hidden and isinstance(settings.get(name), str):
                settings[name] = f"path/to/{Path(settings[name]).name}"
        arguments = keywords(settings)
        return "\n".join(
            [
                "from noisescope.data_catalog import correlate_records, inspect_records",
                "",
                f"records = {'path/to/records' if hidden else records.paths!r}",
                f"settings = dict({arguments})",
                f"result = inspect_records(records, station={result.attrs['station']!r}, "
                f"time={result.attrs['start']!r}, **settings)",
                '# correlate_records(records, "stack.nc", **settings) correlates with these steps',
            ]
        )


def _settings_of_run(data: xr.Dataset) -> dict[str, Any]:
    """Only what is valid, because the attribute is any file's word."""
    try:
        stored = json.loads(data.attrs["correlation_settings"])
        known = {name: stored[name] for name in recipes.SETTINGS if name in stored}
        return resolving.resolve(known, resolving.Survey(known["rate"], recipes.DAY, (1, 1))).settings()
    except (KeyError, TypeError, ValueError, InputError):
        return {}


def _summary(result: xr.Dataset, place: int) -> tuple[str, str]:
    outcome, kurtosis = str(result["outcome"].values[place]), float(result["kurtosis"][place])
    threshold, counts = result.attrs["max_kurtosis"], Counter(result["outcome"].values)
    reached = STEPS[: STEPS.index(result.attrs["kurtosis_step"]) + 1]
    step = next(step for step in reversed(reached) if step in result["step"].values)
    measured = f"its {step} kurtosis is {kurtosis:.2f}"
    if outcome in ("kept", "kurtosis"):
        against = f", against a threshold of {threshold:g}" * bool(threshold)
        answer = f"This window is {'kept' if outcome == 'kept' else 'dropped'}: {measured}{against}"
    else:
        answer = f"This window is dropped for {CAUSES[Outcome[outcome.upper()]][0]}"
    lost = [
        f"{count:,} for {CAUSES[Outcome[key.upper()]][0]}" for key, count in counts.items() if key != "kept"
    ]
    return answer, (
        f"{result.attrs['station']} keeps {counts['kept']:,} of {counted(result.sizes['window'], 'window')} "
        f"of {result.attrs['window']:g} s on this day{'; it drops ' * bool(lost)}{', '.join(lost)}. Band "
        f"{result.attrs['band'][0]:.3g} to {result.attrs['band'][1]:.3g} Hz at {result.attrs['rate']:g} Hz."
    )

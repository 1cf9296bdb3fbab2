"""One window at each step of a recipe, beside the rest of its day and of the archive."""

from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from ...analysis.checks import InputError, some_of
from ...analysis.correlating import steps
from ...analysis.correlating.outcomes import Outcome
from ...analysis.correlating.recipes import DAY, Recipe
from ...analysis.correlating.windows import Coverage
from ...analysis.labels import described
from ...analysis.threads import Progress, no_progress
from ..paths import Paths
from .planning import make_plan
from .plans import End, Plan
from .scanning import open_archive
from .station_days import StationDay, prepared, resampled
from .times import date_of, datetimes, timestamp

_MOST_DAYS = 4000
_SHORT_PERIODS = (0.1, 1, 2, 10, 60, 600, 3600)  # s
_EDGES = np.linspace(-8, 8, 65)


def inspect_records(
    paths: Paths,
    *,
    stations: Paths | None = None,
    station: str | None = None,
    time: Any = None,
    **settings: Any,
) -> xr.Dataset:
    """What `correlate_records` with the same `settings` does to one window of one station.

    `time` picks the nearest window. By default it is the first window of the first station. Of a horizontal
    component, the north channel is shown.

    Returns `trace` on (step, time), with its `histogram` and `step_kurtosis`; the `kurtosis` and `outcome` of
    every `window` of that station's day; and `availability` on (station, period), the share of each day that
    has records. Records of under two days get shorter periods.
    """
    plan = make_plan(open_archive(paths, stations), settings)
    end = end_named(plan, station)
    moment = None if time is None else timestamp(time, "time")
    day = nearest_day(plan, end, moment)
    place = 0 if moment is None else int(np.abs(day.schedule.starts(day.windows) - moment).argmin())
    return combined(one_window(day, place), whole_day(day), availability(plan), day.recipe)


def end_named(plan: Plan, station: str | None) -> End:
    ids = [end.station.id for end in plan.ends]
    if station and station not in ids:
        raise InputError(f"There are no records of a station {station!r}. The ids are {some_of(ids)}.")
    return plan.ends[ids.index(station) if station else 0]


def nearest_day(plan: Plan, end: End, moment: float | None) -> StationDay:
    for day in sorted(plan.days, key=lambda day: 0 if moment is None else abs(day - moment // DAY)):
        if found := plan.station_day(end, plan.days[day]):
            return found
    raise InputError(
        f"No window of {plan.recipe.window:g} s reaches the records of {end.station.id}. Shorten it."
    )


def with_recipe(day: StationDay, **changed: Any) -> StationDay:
    return replace(day, schedule=replace(day.schedule, recipe=replace(day.recipe, **changed)))


def whole_day(day: StationDay, progress: Progress = no_progress) -> xr.Dataset:
    """Every window's kurtosis, and its outcome but for the threshold, which `combined` applies."""
    outcomes, kurtosis = np.empty(len(day.windows), np.uint8), np.full(len(day.windows), np.nan)
    for places, done in prepared(replace(with_recipe(day, max_kurtosis=np.inf), earthquakes=()), outcomes):
        progress(int(places[0]), len(outcomes))
        kurtosis[places] = done.kurtosis
    starts = day.schedule.starts(day.windows)
    outcomes[Coverage(day.earthquakes).seconds_within(starts, day.recipe.window) > 0] = Outcome.EARTHQUAKE
    names = np.array([outcome.key for outcome in Outcome], object)[outcomes]
    return xr.Dataset(
        {
            "kurtosis": ("window", kurtosis, described(f"excess kurtosis, {day.recipe.kurtosis_step}")),
            "outcome": ("window", names, {"long_name": "kept, or why not"}),
        },
        {"window": datetimes(starts)},
    )


def one_window(day: StationDay, place: int) -> xr.Dataset:
    """A window that cannot be processed has only its raw trace. Gaps are NaN."""
    day, recipe = replace(day, windows=day.windows[[place]], earthquakes=()), day.recipe
    names = [step for step in steps.STEPS if step in ("raw", "filtered") or _is_on(step, day)]
    traces, kurtosis = np.full((len(names), recipe.samples), np.nan, np.float32), np.full(len(names), np.nan)
    if found := [done for _, done in prepared(day, np.empty(1, np.uint8), inspect=True)]:
        present = found[0].present
        for row, name in enumerate(names):
            traces[row] = np.where(present, found[0].traces[name], np.nan)[0, 0]
            kurtosis[row] = steps.kurtosis(found[0].traces[name], present)[0]
    elif grids := [resampled(day, sensor, day.windows) for sensor in day.sensors]:
        values, state = min(grids, key=lambda grid: np.count_nonzero(grid[1]))
        traces[0] = np.where(state == Outcome.KEPT, values[0], np.nan)
    start = datetimes(day.schedule.starts(day.windows))[0]
    corrected = any(one.response for sensor in day.sensors for s in sensor.setups for one in s.instruments)
    units = ["counts", "nm/s" if corrected else "counts", "1", "1", "1"][: len(names)]
    if names[2:] == ["clipped"]:
        units[2] = units[1]
    return xr.Dataset(
        {
            "trace": (("step", "time"), traces, {"long_name": "the window after each step; see step_units"}),
            "step_kurtosis": ("step", kurtosis, described("excess kurtosis")),
            "histogram": (
                ("step", "amplitude"),
                [_density(one) for one in traces],
                described("probability density"),
            ),
        },
        {
            "step": np.array(names, object),
            "step_units": ("step", np.array(units, object)),
            "time": ("time", np.arange(recipe.samples) / recipe.rate, described("time in the window", "s")),
            "amplitude": ("amplitude", (_EDGES[1:] + _EDGES[:-1]) / 2, described("standard deviations")),
        },
        {"station": day.station, "start": str(start.astype("datetime64[ms]")).removesuffix(".000")},
    )


def availability(plan: Plan) -> xr.DataArray:
    first, last = plan.schedule.starts([plan.days[min(plan.days)][0], plan.days[max(plan.days)][-1]])
    last += plan.recipe.window * 0.999
    length = (
        next((one for one in _SHORT_PERIODS if last - first <= 100 * one), DAY)
        if last - first < 2 * DAY
        else DAY
    )
    periods = (
        np.arange(first // length, last // length + 1) if last - first < _MOST_DAYS * DAY else list(plan.days)
    )
    starts = np.multiply(periods, length)
    shares = {end.station.id: end.coverage.seconds_within(starts, length) / length for end in plan.ends}
    return xr.DataArray(
        np.array(list(shares.values()), np.float32),
        {"station": np.array(list(shares), object), "period": datetimes(starts)},
        attrs=described("share of the period that has records") | {"period_seconds": float(length)},
    )


def combined(window: xr.Dataset, day: xr.Dataset, available: xr.DataArray, recipe: Recipe) -> xr.Dataset:
    spiky = (day["outcome"].values == Outcome.KEPT.key) & (
        day["kurtosis"].values > (recipe.max_kurtosis or np.inf)
    )
    outcome = day["outcome"].copy(data=np.where(spiky, Outcome.KURTOSIS.key, day["outcome"].values))
    settings = {
        name: int(value) if isinstance(value, bool) else value for name, value in recipe.settings().items()
    }
    return window.assign(kurtosis=day["kurtosis"], outcome=outcome, availability=available).assign_attrs(
        settings
    )


def day_of(day: StationDay) -> str:
    return date_of(float(day.schedule.periods(day.windows[0], DAY)) * DAY, "D")


def _is_on(step: str, day: StationDay) -> bool:
    recipe = day.recipe
    return {
        "normalised": recipe.normalisation != "none",
        "whitened": recipe.whiten and not day.keeps_echoes,
        "clipped": recipe.clip > 0,
    }[step]


def _density(trace: np.ndarray) -> np.ndarray:
    values = trace[np.isfinite(trace)].astype(float)
    if not len(values) or not values.std():
        return np.full(len(_EDGES) - 1, np.nan)
    return np.histogram((values - values.mean()) / values.std(), _EDGES)[0] / len(values) / np.diff(_EDGES)

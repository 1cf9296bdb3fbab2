"""What a run will do, and what it dropped, as plain values and in words."""

from typing import Any

import numpy as np

from ...analysis.checks import InputError, counted, some_of
from ...analysis.correlating.outcomes import CAUSES, Outcome
from ...analysis.correlating.pairs import lengths
from ...analysis.correlating.recipes import DAY
from .blocks import sizes_of
from .plans import Plan
from .running import Run
from .times import date_of


def plan_facts(run: Run) -> dict[str, Any]:
    plan, sizes = run.plan, sizes_of(run.plan)
    distance, dates = lengths(plan.places, plan.pairs), [date_of(day * DAY, "D") for day in plan.days]
    absent = sorted(run.folder.finished_days(plan.recipe) - set(dates))
    elsewhere = (
        f"Earlier runs to this output did {counted(len(absent), 'day')} that these records lack "
        f"({some_of(absent)}). To have them in the stack, give their records too: they are not done again."
    )
    return {
        "stations": len({end.station.id for end in plan.ends}),
        "pairs": len(plan.pairs),
        "distances": [float(distance.min()), float(distance.max())],
        "blocks": len(run.blocks),
        "days": len(dates),
        "days_done": sum(files.done for files in run.days),
        "dates": [dates[0], dates[-1]],
        "windows": sum(map(len, plan.days.values())),
        "output_bytes": sizes.output,
        "work_bytes": sizes.work,
        "settings": plan.recipe.settings(),
        "steps": plan.recipe.describe(),
        "warnings": plan.warnings + [elsewhere] * bool(absent),
    }


def dropped(plan: Plan, counts: np.ndarray) -> dict[str, dict[str, int]]:
    """Windows by cause and then by station. `counts` is on (end, outcome)."""
    result: dict[str, dict[str, int]] = {}
    for outcome in CAUSES:
        for end in np.argsort(-counts[:, outcome], kind="stable")[: np.count_nonzero(counts[:, outcome])]:
            stations, name = result.setdefault(outcome.key, {}), plan.ends[end].station.id
            stations[name] = stations.get(name, 0) + int(counts[end, outcome])
    return result


def history(plan: Plan, counts: np.ndarray) -> list[str]:
    recipe = plan.recipe
    overlap = f", overlapping by {recipe.overlap:.0%}" if recipe.overlap else ""
    return [
        *plan.notes,
        f"Correlated by the {recipe.recipe} recipe in windows of {recipe.window:g} s{overlap}: "
        f"{recipe.describe()}.",
        f"Kept {counts[:, Outcome.KEPT].sum():,} of {counted(int(counts.sum()), 'station window')}.",
        *(f"Dropped {_listed(key, stations)}." for key, stations in dropped(plan, counts).items()),
    ]


def empty_pairs(plan: Plan, counts: np.ndarray, windows: np.ndarray) -> list[str]:
    """Warnings that name the stations and pairs which the dataset lacks. An error if that is all of them."""
    if not windows.any():
        raise InputError(
            f"No pair has a window in common, so nothing was written. {_why_empty(plan, counts)}"
        )
    silent = counts[:, Outcome.KEPT] == 0
    named = [
        f"{plan.ends[n].station.id} ({CAUSES[_main_cause(counts[[n]])][0]})" for n in np.flatnonzero(silent)
    ]
    lines = [f"No window is left of {some_of(named, 10)}."] * bool(named)
    apart = plan.pairs[(windows == 0) & ~silent[plan.pairs].any(axis=1)]
    names = [" to ".join(plan.ends[end].station.id for end in pair) for pair in apart]
    return lines + [
        f"Left out {counted(len(names), 'pair')} with no window in common: {some_of(names)}."
    ] * bool(names)


def _listed(key: str, stations: dict[str, int]) -> str:
    cause = CAUSES[Outcome[key.upper()]][0]
    where = some_of([f"{name} {count:,}" for name, count in stations.items()], 6)
    return f"{counted(sum(stations.values()), 'window')} for {cause} ({where})"


def _main_cause(counts: np.ndarray) -> Outcome:
    """A fault in the records explains more than their absence does."""
    totals = counts.sum(axis=0)
    return max(CAUSES, key=lambda outcome: totals[outcome] if outcome != Outcome.NO_DATA else 0.5)


def _why_empty(plan: Plan, counts: np.ndarray) -> str:
    causes = "; ".join(_listed(key, stations) for key, stations in dropped(plan, counts).items())
    return f"Dropped {causes}. {CAUSES[_main_cause(counts)][1]}"

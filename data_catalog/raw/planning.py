"""From an archive and the user's settings to a plan."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from ...analysis import checks, geometry
from ...analysis.checks import InputError, some_of
from ...analysis.correlating import recipes, resolving
from ...analysis.correlating.pairs import choose_pairs, lengths
from ...analysis.correlating.recipes import Recipe
from ...analysis.correlating.resolving import Survey
from ...analysis.correlating.windows import Coverage, Schedule, schedule_for
from ..paths import PathLike
from ..station_tables.matching import loosely
from . import lists, plan_notes
from .archive import Archive, Station
from .findings import added_to_errors
from .plans import End, Plan
from .sensors import families, motion_of, ranked, sensor_of
from .times import date_of, timestamp

_EVENT = 60.0  # s; shorter records were most likely cut around one
_STEPS = ("recipe", "normalisation", "running_window", "comb_periods", "whiten", "smoothing")
_SLOWEST_WAVE, _CODA, _UNPLACED = 2.5, 600.0, 3600.0  # km/s, s, s


@dataclass(frozen=True)
class Choice:
    """The settings that say which records are correlated, and with which."""

    select: str | None = None
    channels: str | None = None
    start: Any = None
    end: Any = None
    pairs: PathLike | Sequence[Sequence[str]] | None = None
    source_array: str | None = None
    receiver_array: str | None = None
    distances: Sequence[float] | None = None
    earthquakes: PathLike | None = None
    min_magnitude: float = 5.0
    whiten_autocorrelations: bool | None = None
    """By default only if whitening was asked for by name, and not merely by the recipe."""


CHOICES = tuple(field.name for field in fields(Choice))
FILE_CHOICES = ("pairs", "earthquakes")  # those that may name a file


def check_names(settings: Mapping[str, Any]) -> None:
    if unknown := sorted(settings.keys() - {*recipes.SETTINGS, *CHOICES}):
        raise TypeError(
            f"There is no setting {unknown[0]!r}. They are {', '.join(recipes.SETTINGS + CHOICES)}."
        )


def make_plan(archive: Archive, settings: Mapping[str, Any]) -> Plan:
    check_names(settings)
    warnings = list(archive.warnings)
    with added_to_errors(warnings):
        return _plan(archive, settings, warnings)


def _plan(archive: Archive, settings: Mapping[str, Any], warnings: list[str]) -> Plan:
    choice = Choice(**{name: settings[name] for name in CHOICES if settings.get(name) is not None})
    component = resolving.component_of(dict(settings))
    motions = [motion_of(letter) for letter in component]
    chosen = archive.stations(choice.select, choice.channels)
    stations = chosen.stations
    notes = [*archive.notes, *chosen.notes]
    warnings += chosen.warnings
    pairs = _pairs(stations, component, choice, notes, warnings)
    notes += plan_notes.of_directions([stations[n] for n in np.unique(pairs)], motions, warnings)
    pairs = _with_motions(stations, pairs, motions, warnings)
    survey = _survey(stations, pairs, motions, choice)
    given = {name: settings.get(name) for name in recipes.SETTINGS}
    if survey.duration < _EVENT and all(given[name] is None for name in _STEPS):
        given["recipe"] = "plain"
        warnings.append(
            f"The records last only {survey.duration:.3g} s, as those of a shot or an earthquake do, and "
            "normalising in time would hide it. So the default is to use --recipe plain; "
            "for noise, give --recipe bensen."
        )
    recipe = resolving.resolve(given, survey)
    keep_echoes = recipe.whiten and not _whitens_autocorrelations(choice, settings)
    ends, pairs = _ends(stations, pairs, recipe, keep_echoes, _earthquakes(choice, warnings), warnings)
    schedule, limits = _schedule(ends, recipe, choice)
    notes += plan_notes.of_sensors(ends)
    notes += plan_notes.of_responses(ends, recipe, warnings)
    notes += plan_notes.of_single_stations(ends, pairs, recipe, warnings)
    if recipe.recipe == "one-bit" and not choice.earthquakes:
        warnings.append("No earthquakes were left out: give a catalogue with --earthquakes.")
    if survey.duration < _EVENT and recipe.normalisation != "none":
        warnings.append(
            f"The records last only {survey.duration:.3g} s. If they hold a shot or an earthquake, "
            "normalising in time will hide it: use --recipe plain."
        )
    plan = Plan(archive, schedule, limits, ends, pairs, notes, warnings)
    if not plan.days:
        raise InputError(
            f"No window of {recipe.window:g} s fits into the records, which last about "
            f"{survey.duration:.4g} s at a stretch. Shorten --window."
        )
    return plan


def _whitens_autocorrelations(choice: Choice, settings: Mapping[str, Any]) -> bool:
    if choice.whiten_autocorrelations is not None:
        return bool(choice.whiten_autocorrelations)
    return bool(settings.get("whiten")) or settings.get("smoothing") is not None


def _pairs(
    stations: list[Station], component: str, choice: Choice, notes: list[str], warnings: list[str]
) -> np.ndarray:
    ids, places = [one.id for one in stations], np.array([one.position[:2] for one in stations])
    listed: Any = choice.pairs
    if not isinstance(listed, list | tuple | None):
        listed = lists.read_pairs(listed, warnings)
    chosen = choose_pairs(
        ids,
        places,
        pairs=listed,
        source_array=choice.source_array,
        receiver_array=choice.receiver_array,
        distances=choice.distances,
        both_orders=component[0] != component[1],
        loosely=loosely,
    )
    notes += chosen.notes
    warnings += chosen.warnings
    return chosen.pairs


def _with_motions(
    stations: list[Station], pairs: np.ndarray, motions: list[str], warnings: list[str]
) -> np.ndarray:
    """The pairs whose stations have the channels that the component needs."""
    able = np.array([[bool(families(one.channels, motion)) for motion in motions] for one in stations])
    usable = able[pairs, [0, 1]]
    if unable := [stations[n] for n in np.unique(pairs[~usable])]:
        lacking = " or ".join(dict.fromkeys(motions)).replace("horizontal", "pair of horizontal channels")
        named = [f"{one.id} ({' '.join(c.code.channel for c in one.channels)})" for one in unable]
        problem = (
            f"no {lacking.replace('vertical', 'vertical channel')} of known direction at {some_of(named, 8)}"
        )
        if not usable.all(axis=1).any():
            raise InputError(
                f"There is {problem}. Give orientations with --stations, or another --component."
            )
        warnings.append(f"Left out pairs, because there is {problem}.")
    return pairs[usable.all(axis=1)]


def _times(choice: Choice) -> tuple[float, float]:
    start = -math.inf if choice.start is None else timestamp(choice.start, "--start")
    end = math.inf if choice.end is None else timestamp(choice.end, "--end")
    if start >= end:
        raise InputError(f"--end {choice.end} must be later than --start {choice.start}.")
    return start, end


def _survey(stations: list[Station], pairs: np.ndarray, motions: list[str], choice: Choice) -> Survey:
    used, (start, end) = [stations[n] for n in np.unique(pairs)], _times(choice)
    rates = [max(channel.rate for channel in one.channels if channel.motion in motions) for one in used]
    stretches = [_stretches(one) for one in used]
    longest = np.array([(own.ends.clip(start, end) - own.starts.clip(start, end)).max() for own in stretches])
    if not longest.any():
        first, last = min(own.starts[0] for own in stretches), max(own.ends[-1] for own in stretches)
        raise InputError(
            f"No record lies between --start and --end. They run from {date_of(first)} to {date_of(last)}."
        )
    length = lengths(np.array([one.position[:2] for one in stations]), pairs)
    duration = float(np.sort(longest[longest > 0])[-2:][0])
    return Survey(min(rates), duration, (float(np.median(length)), float(length.max())))


def _stretches(station: Station) -> Coverage:
    """Breaks that are short beside the records do not set the window's length."""
    exact = station.coverage()
    return station.coverage(0.2 * float((exact.ends - exact.starts).max()))


def _earthquakes(choice: Choice, warnings: list[str]) -> np.ndarray:
    least = checks.within("--min-magnitude", choice.min_magnitude, (-5, 10))
    rows = lists.read_earthquakes(choice.earthquakes, warnings) if choice.earthquakes else np.empty((0, 4))
    return rows[~(rows[:, 3] < least)]


def _ends(
    stations: list[Station],
    pairs: np.ndarray,
    recipe: Recipe,
    keep_echoes: bool,
    earthquakes: np.ndarray,
    warnings: list[str],
) -> tuple[list[End], np.ndarray]:
    """With `keep_echoes`, a station has ends of its own for its pair with itself."""
    motions = [motion_of(letter) for letter in recipe.component]
    wanted = sorted(
        {(int(n), motion) for side, motion in enumerate(motions) for n in np.unique(pairs[:, side])}
    )
    usable = {(n, motion): ranked(families(stations[n].channels, motion), recipe) for n, motion in wanted}
    able = np.array([[bool(usable.get((n, motion))) for motion in motions] for n in range(len(stations))])
    if slow := sorted({stations[n].id for (n, _), found in usable.items() if not found}):
        problem = f"{some_of(slow, 10)}, sampled too slowly for a band that reaches {recipe.band[1]:g} Hz"
        if not len(pairs := pairs[able[pairs, [0, 1]].all(axis=1)]):
            raise InputError(f"No pair is left without {problem}. Lower the band.")
        warnings.append(f"Left out {problem}.")
    spared = ((pairs[:, 0] == pairs[:, 1]) & keep_echoes).astype(int)
    needed = np.zeros((len(stations), 2, 2), bool)  # on (station, side, spared)
    needed[pairs, [0, 1], spared[:, None]] = True
    ends, place = [], np.zeros(needed.shape, int)
    for n, motion in wanted:
        station, found = stations[n], usable[n, motion]
        sides = [side for side in (0, 1) if motions[side] == motion]
        for is_spared in np.flatnonzero(needed[n, sides].any(axis=0)):
            place[n, sides, is_spared] = len(ends)
            sensors = [sensor_of(family, station.position, recipe) for family in found]
            ends.append(End(station, motion, found, sensors, _shaking(station, earthquakes), bool(is_spared)))
    return ends, place[pairs, [0, 1], spared[:, None]]


def _shaking(station: Station, earthquakes: np.ndarray) -> np.ndarray:
    """From each origin until the slowest surface waves and their coda have passed."""
    distance = geometry.distance_azimuth(*station.position[:2], earthquakes[:, 1], earthquakes[:, 2])[0]
    lasts = np.nan_to_num(distance / _SLOWEST_WAVE + _CODA, nan=_UNPLACED)
    return np.c_[earthquakes[:, 0], earthquakes[:, 0] + lasts]


def _schedule(ends: list[End], recipe: Recipe, choice: Choice) -> tuple[Schedule, range]:
    start, end = _times(choice)
    bounds = np.array([(one.coverage.starts[0], one.coverage.ends[-1]) for one in ends]).clip(start, end)
    first, last = np.sort(bounds, axis=0)[len(bounds) // 2]
    schedule = schedule_for(recipe, first, last)
    return schedule, schedule.within(bounds[:, 0].min(), bounds[:, 1].max())

"""Working out the settings that a recipe leaves to the records, and refusing those that cannot work."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import checks, filtering
from ..checks import InputError
from ..filtering import Band
from ..rounding import round_step, significant
from .recipes import DAY, KURTOSIS_STEPS, NORMALISATIONS, RECIPES, STACKS, SUBSTACKS, WINDOWS, Recipe

_COMB_PERIODS = (3.0, 5.0, 10.0, 20.0, 40.0, 80.0, 200.0)
_USUAL: dict[str, Any] = {
    "component": "ZZ",
    "overlap": 0.0,
    "max_gap": 0.05,
    "remove_response": True,
    "normalisation": "none",
    "whiten": False,
    "clip": 0.0,
    "max_kurtosis": 0.0,
    "kurtosis_step": "whitened",
    "equal_windows": True,
    "stack": "linear",
    "stack_power": 2.0,
    "substack": "none",
}
# The papers' own values, which hold only where the records can bear them.
_PAPERS: dict[str, dict[str, Any]] = {
    "kurtosis": {"window": 14_400.0, "band": (0.01, 1.0), "rate": 5.0},
    "comb": {"window": 14_400.0, "band": (1 / 200, 1 / 3), "rate": 1.0, "max_lag": 3000.0},
}


@dataclass(frozen=True)
class Survey:
    """What the defaults need to know of the records."""

    rate: float
    """The lowest, over stations, of a station's highest sampling rate."""
    duration: float
    """The seconds that the two longest records last without a long break."""
    distances: tuple[float, float]
    """The median and the greatest length of a pair, in km."""


def component_of(settings: dict[str, Any]) -> str:
    component = str(settings.get("component") or "ZZ").upper().replace("U", "Z")  # up, to some programs
    if len(component) != 2 or not set(component) <= set("ZRTNE"):
        raise InputError(f"--component must be two of Z, R, T, N and E, such as ZZ or RT, not {component!r}.")
    return component


def resolve(settings: dict[str, Any], survey: Survey) -> Recipe:
    """Fill in the settings that are absent or None, and refuse any that cannot work."""
    given = {name: value for name, value in settings.items() if value is not None}
    name = checks.one_of("recipe", given.get("recipe", "bensen"), list(RECIPES))
    chosen = _USUAL | RECIPES[name] | given
    chosen |= {"recipe": name, "component": component_of(given)}
    for key, unit in (("rate", "Hz"), ("max_lag", "s"), ("running_window", "s")):
        if key in chosen:
            checks.positive(_flag(key), chosen[key], unit)
    paper = _PAPERS.get(name, {})
    window = _window(chosen, paper, survey)
    band, rate = _band_and_rate(chosen, paper, survey, window)
    window = max(round(window * rate), 1) / rate
    max_lag = chosen.get("max_lag") or min(_max_lag(paper, band, survey), window / 2)
    defaults = {
        "running_window": significant(0.5 / band[0]),
        "smoothing": significant(max(band[0] / 10, 10 / window)),
        "comb_periods": _comb_periods(band),
    }
    chosen = defaults | chosen | {"band": band, "rate": rate, "window": window, "max_lag": max_lag}
    return _checked(chosen)


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _window(chosen: dict[str, Any], paper: dict[str, Any], survey: Survey) -> float:
    if "window" in chosen:
        return checks.within("--window", chosen["window"], WINDOWS, "s")
    usual = 3600.0 if chosen["substack"] == "hourly" else paper.get("window", 3600.0)
    if chosen.get("max_lag", 0) > usual / 2:
        usual = min(3600 * math.ceil(chosen["max_lag"] / 900), DAY)
    return max(1.0, min(usual, math.floor(survey.duration * 1.001)))


def _band_and_rate(
    chosen: dict[str, Any], paper: dict[str, Any], survey: Survey, window: float
) -> tuple[Band, float]:
    fastest = significant(survey.rate, 5)
    ceiling = 0.4 * min(chosen.get("rate", math.inf), fastest)
    if "band" in chosen:
        low, high = filtering.rising_band(chosen["band"])
    elif "comb_periods" in chosen:
        periods = _checked_periods(chosen["comb_periods"])
        low, high = 1 / periods[-1], 1 / periods[0]
    elif paper and window >= 10 / paper["band"][0]:
        low, high = paper["band"][0], min(paper["band"][1], ceiling)
    else:
        low, high = _band_for(survey.distances[0], window, ceiling)
    rate = paper["rate"] if (low, high) == paper.get("band") else _round_up(4 * high)
    # One slow station is left out, rather than refusing a band that was asked for.
    rate = chosen.get("rate") or (min(rate, fastest) if high < 0.5 * fastest else rate)
    if high >= rate / 2:
        raise InputError(
            f"The band reaches {high:g} Hz, but --rate {rate:g} holds only what is below {rate / 2:g} Hz. "
            "Lower the band or raise the rate."
        )
    if min(low, high - low) * window < 0.999:
        raise InputError(
            f"Windows of {window:g} s cannot resolve the band {low:g} to {high:g} Hz. Start it at "
            f"{1 / window:.2g} Hz or more and make it at least that wide, or lengthen --window."
        )
    return (low, high), float(rate)


def _band_for(distance: float, window: float, ceiling: float) -> Band:
    """Around the frequency that puts three wavelengths on a typical pair."""
    speed = float(np.clip(0.5 * distance**0.4, 0.1, 3.0))  # km/s; waves on small arrays are shallow and slow
    middle = 3 * speed / max(distance, 1e-3)
    high = min(max(round_step(8 * middle), 0.4, _round_up(16 / window)), ceiling)
    low = min(max(round_step(middle / 3), 0.01), round_step(high / 8))
    return min(max(low, _round_up(4 / window)), high / 2), significant(high, 3)


def _max_lag(paper: dict[str, Any], band: Band, survey: Survey) -> float:
    """Past the slowest direct wave, with room for a coda and the noise level."""
    longest = survey.distances[1]
    slowest = float(np.clip(0.15 * longest**0.4, 0.07, 1.5))
    if band == paper.get("band") and "max_lag" in paper:
        return paper["max_lag"]
    return _round_up(max(longest / slowest, 10 / band[0]))


def _round_up(value: float) -> float:
    """To 1, 2 or 5 times a power of ten."""
    return next(step for m in (1, 2, 2.5) if (step := round_step(value * m)) >= value * (1 - 1e-9))


def _comb_periods(band: Band) -> tuple[float, ...]:
    """The paper's six bands, stretched in log period to fill this one."""
    logs = np.log(_COMB_PERIODS)
    stretched = np.exp(np.interp(logs, logs[[0, -1]], -np.log(band[::-1])))
    return tuple(significant(period, 6) for period in stretched)


def _checked_periods(periods: Any) -> tuple[float, ...]:
    periods = checks.numbers("--comb-periods", periods, "PERIOD " * int(np.clip(len(periods), 2, 33)))
    if periods[0] <= 0 or (np.diff(periods) <= 0).any():
        raise InputError(f"--comb-periods must rise from above 0 s, not run {periods}.")
    return periods


def _checked(chosen: dict[str, Any]) -> Recipe:
    choices = {
        "normalisation": NORMALISATIONS,
        "kurtosis_step": KURTOSIS_STEPS,
        "stack": STACKS,
        "substack": list(SUBSTACKS),
    }
    for name, allowed in choices.items():
        checks.one_of(_flag(name), chosen[name], allowed)
    bounds = {
        "overlap": (0, 0.9),
        "max_gap": (0, 0.5),
        "clip": (0, 100),
        "max_kurtosis": (0, 1e6),
        "stack_power": (0, 10),
        "smoothing": (0, max(chosen["rate"], 10 / chosen["window"]) * 1.1),
        "running_window": (0, DAY),
        "max_lag": (0, DAY),
        "rate": (0, 1e6),
    }
    chosen |= {name: checks.within(_flag(name), chosen[name], limits) for name, limits in bounds.items()}
    chosen |= {name: bool(chosen[name]) for name in ("remove_response", "whiten", "equal_windows")}
    chosen["comb_periods"] = _checked_periods(chosen["comb_periods"])
    recipe = Recipe(**chosen)
    if recipe.samples < 8:
        raise InputError(
            f"A window of {recipe.window:g} s holds fewer than 8 samples. Raise --window or --rate."
        )
    if not 4 <= recipe.reach <= recipe.samples:
        raise InputError(
            f"--max-lag must be from 4 samples ({4 / recipe.rate:g} s) to the window's "
            f"{recipe.window:g} s, not {recipe.max_lag:g}."
        )
    if recipe.substack == "hourly" and recipe.window > 3600.5:
        raise InputError(f"Hourly sub-stacks need a --window of 3600 s or less, not {recipe.window:g}.")
    if recipe.normalisation == "comb" and recipe.comb_periods[0] * recipe.rate <= 2:
        raise InputError(f"--comb-periods must start above {2 / recipe.rate:g} s, which is two samples.")
    return recipe

"""How often the verdict of `migrate` is right, with no options, on random synthetic scenes.

python benchmarks/calibrate_sources.py [SCENES [FIRST_SEED]]

The thresholds were set on seeds from 1,000 up. The figures in the docs are for seeds from 0.
"""

import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from matplotlib.path import Path
from pyproj import Geod
from report import heading, verdict
from scenes import KINDS, Recipe, correlations, random_recipe

from noisescope.analysis import locate_sources

_GEOD = Geod(ellps="WGS84")


def _changed(kind: str, seed: int, change: Callable[[Recipe, np.random.Generator], dict]) -> Recipe:
    recipe = random_recipe(kind, seed)
    return replace(recipe, **change(recipe, np.random.default_rng([seed, 7])))


def _two_sources(recipe: Recipe, random: np.random.Generator) -> dict:
    east, north, _ = recipe.sources[0]
    return {"sources": ((east, north, 1.0), (east - np.sign(east) * 0.35, random.uniform(-0.4, 0.4), 0.5))}


SCENES: dict[str, Callable[[int], Recipe]] = {
    "isotropic": partial(random_recipe, "isotropic"),
    "source": partial(random_recipe, "source"),
    "direction": partial(random_recipe, "direction"),
    "no waves": lambda seed: replace(random_recipe("isotropic", seed), diffuse=0, body_wave=0, coda=0),
    "bursts": lambda seed: _changed(
        "isotropic",
        seed,
        lambda _, r: {"diffuse": 0, "body_wave": 0, "coda": 0, "bursts": int(r.integers(1, 8))},
    ),
    "small array": lambda seed: _changed("isotropic", seed, lambda _, r: {"wavelengths": r.uniform(1.5, 6)}),
    "small array, direction": lambda seed: _changed(
        "direction", seed, lambda _, r: {"wavelengths": r.uniform(1.5, 6), "body_wave": 0}
    ),
    "lone source": lambda seed: _changed(
        "source", seed, lambda _, r: {"diffuse": r.uniform(0, 0.2), "coda": 0}
    ),
    "small array, source": lambda seed: _changed(
        "source", seed, lambda _, r: {"wavelengths": r.uniform(5, 8)}
    ),
    "two sources": lambda seed: _changed("source", seed, _two_sources),
}
"""The first three are the main kinds. The others, with half as many scenes, try the verdict's limits."""


@dataclass(frozen=True)
class Outcome:
    """One scene's answer against its truth. What the verdict does not give is NaN."""

    stations: int
    verdict: str
    sources: int
    in_region: float = np.nan
    radius: float = np.nan
    """In wavelengths."""
    velocity_held: float = np.nan
    azimuth_held: float = np.nan
    azimuth_error: float = np.nan


def outcome(kind: str, seed: int) -> Outcome:
    recipe = SCENES[kind](seed)
    # The verdict depends on neither the map's velocity nor its grid, so one coarse map will do.
    spacing = recipe.aperture / 111 / 10
    found = locate_sources(correlations(recipe, seed), recipe.velocity, spacing=spacing)
    result = Outcome(recipe.stations, found.verdict, found.sizes.get("source", 0))
    if recipe.sources and found.verdict == "source":
        first = found.isel(source=0)
        outline = first["outline_latitude"].values, first["outline_longitude"].values
        return replace(
            result,
            in_region=any(_holds(outline, recipe.place(east, north)) for east, north, _ in recipe.sources),
            radius=float(first["source_error"]) / recipe.wavelength,
            velocity_held=bool(
                abs(first["source_velocity"] - recipe.group_velocity) <= first["source_velocity_error"]
            ),
        )
    if recipe.sector and found.verdict == "direction":
        off = abs((found.noise_azimuth - recipe.sector[0] + 180) % 360 - 180)
        error = found.noise_azimuth_error
        return replace(result, azimuth_held=off <= error, azimuth_error=error)
    return result


def _holds(outline: Sequence[np.ndarray], place: tuple[float, float]) -> bool:
    latitude, longitude = (np.full(len(outline[0]), value) for value in place)
    azimuth, _, metres = _GEOD.inv(longitude, latitude, outline[1], outline[0])
    turn = np.radians(azimuth)
    return Path(np.column_stack([metres * np.sin(turn), metres * np.cos(turn)])).contains_point((0, 0))


def column(outcomes: Sequence[Outcome], name: str) -> np.ndarray:
    values = np.array([getattr(one, name) for one in outcomes], float)
    return values[np.isfinite(values)]


def share(outcomes: Sequence[Outcome], *verdicts: str) -> float:
    return float(np.mean([one.verdict in verdicts for one in outcomes]))


def describe(kind: str, outcomes: Sequence[Outcome]) -> None:
    counts = (
        f"{sum(one.verdict == name for one in outcomes)} {name}" for name in ("source", "direction", "none")
    )
    print(f"  {kind}: {', '.join(counts)}; {sum(one.sources > 1 for one in outcomes)} with a second source")
    if len(held := column(outcomes, "in_region")):
        for name, group in (("6 to 11", range(6, 12)), ("12 to 60", range(12, 61))):
            some = [one for one in outcomes if one.stations in group]
            print(f"    {name} stations: found in {sum(one.sources > 0 for one in some)} of {len(some)}")
        print(
            f"    the region holds {held.mean():.1%}, with a median radius of "
            f"{np.median(column(outcomes, 'radius')):.2f} wavelengths; "
            f"the velocity's error holds {column(outcomes, 'velocity_held').mean():.1%}"
        )
    if len(held := column(outcomes, "azimuth_held")):
        median = np.median(column(outcomes, "azimuth_error"))
        print(f"    the azimuth's error holds {held.mean():.1%}, with a median of {median:.0f} degrees")


def meets_targets(results: dict[str, list[Outcome]]) -> bool:
    isotropic, sources, directions = (results[kind] for kind in ("isotropic", "source", "direction"))
    at_most = {
        "false sources in isotropic noise": (share(isotropic, "source"), 0.02),
        "false sources in noise from one side": (share(directions, "source"), 0.02),
        "false directions in isotropic noise": (share(isotropic, "direction"), 0.05),
        "median radius, in wavelengths": (float(np.median(column(sources, "radius"))), 1),
    }
    at_least = {
        "sources found, from 12 stations up": share([one for one in sources if one.stations >= 12], "source"),
        "regions that hold the source": column(sources, "in_region").mean(),
        "velocity errors that hold": column(sources, "velocity_held").mean(),
        "azimuth errors that hold": column(directions, "azimuth_held").mean(),
    }
    met = [
        verdict(claim, value, value <= most, f"{most:g} or less") for claim, (value, most) in at_most.items()
    ]
    met += [verdict(claim, value, value >= 0.9, "0.9 or more") for claim, value in at_least.items()]
    return all(met)


def main(count: int = 200, first_seed: int = 0) -> None:
    heading(f"Verdicts on {count} synthetic scenes of each main kind, from seed {first_seed}")
    results = {}
    with ProcessPoolExecutor() as pool:
        for kind in SCENES:
            seeds = range(first_seed, first_seed + (count if kind in KINDS else count // 2))
            results[kind] = list(pool.map(partial(outcome, kind), seeds))
            describe(kind, results[kind])
    sys.exit(not meets_targets(results))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

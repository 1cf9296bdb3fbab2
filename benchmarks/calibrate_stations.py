"""How often `check_stations` accuses a sound station, finds a fault, and holds the truth in its error.

    python benchmarks/calibrate_stations.py [--first SEED] [--scenes N]

Each scene is checked as it is, and again with one wrong clock, one flipped sensor and one dead station.
Every fourth is also given ten noisy daily sub-stacks, in which one clock drifts.
"""

import argparse
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import scenes
import xarray as xr
from scipy import fft

from noisescope.analysis import check_stations


@dataclass(frozen=True)
class Faults:
    """By the station's number."""

    clocks: dict[int, float]
    """Seconds late."""
    flipped: tuple[int, ...] = ()
    dead: tuple[int, ...] = ()


def random_faults(recipe: scenes.Recipe, seed: int) -> Faults:
    """The clock is off by a fifth of a period to twenty periods, as far as the lags hold that."""
    random = np.random.default_rng([seed, 7])
    late, flipped, dead = map(int, random.choice(recipe.stations, 3, replace=False))
    most = min(20, 2 * recipe.wavelengths)
    periods = random.choice([-1, 1]) * np.exp(random.uniform(np.log(0.2), np.log(most)))
    return Faults({late: periods * recipe.period}, (flipped,), (dead,))


def planted(data: xr.Dataset, faults: Faults, seed: int = 0) -> xr.Dataset:
    """On whole traces, codas included. A dead station's keep their spectra, with random phases."""
    ids = data["station"].values
    count = data.sizes["lag"]
    frequency = fft.rfftfreq(count, float(data["lag"][1] - data["lag"][0]))
    spectra = fft.rfft(data["ccf"].values)
    for station, late in faults.clocks.items():
        sign = (data["receiver"].values == ids[station]) * 1 - (data["source"].values == ids[station])
        spectra *= np.exp(-2j * np.pi * np.outer(sign * late, frequency))
    for station in faults.flipped:
        spectra[_pairs_of(data, station)] *= -1
    if faults.dead:
        rows = np.any([_pairs_of(data, station) for station in faults.dead], axis=0)
        spectra[rows] *= np.exp(2j * np.pi * np.random.default_rng(seed).random(spectra[rows].shape))
    return data.assign(ccf=data["ccf"].copy(data=fft.irfft(spectra, count)))


def with_substacks(
    data: xr.Dataset, drifts: dict[int, float], days: int = 10, noise: float = 1.0
) -> xr.Dataset:
    """Clocks drift by these s a day, and are right in the middle. Each day's noise has `noise` times the
    energy of its trace. The stack is the days' mean.
    """
    everyone = tuple(range(data.sizes["station"]))
    substacks = []
    for day in range(days):
        late = {station: rate * (day - (days - 1) / 2) for station, rate in drifts.items()}
        chance = planted(data, Faults({}, dead=everyone), day)["ccf"].values
        substacks.append(planted(data, Faults(late))["ccf"].values + np.float32(np.sqrt(noise)) * chance)
    time = np.datetime64("2024-03-01", "ns") + np.arange(days) * np.timedelta64(1, "D")
    data = data.assign(ccf=data["ccf"].copy(data=np.mean(substacks, axis=0)))
    return data.assign(substack=(("time", "pair", "lag"), np.array(substacks))).assign_coords(time=time)


def drift_outcome(data: xr.Dataset, recipe: scenes.Recipe, seed: int) -> pd.DataFrame:
    """One clock gains or loses a fifth of a period to five periods over the ten days."""
    random = np.random.default_rng([seed, 8])
    rates = np.zeros(recipe.stations)
    station = int(random.integers(recipe.stations))
    rates[station] = (
        random.choice([-1, 1]) * np.exp(random.uniform(np.log(0.2), np.log(5))) * recipe.period / 9
    )
    report = check_stations(with_substacks(data, {station: rates[station]}))
    return report.drop_dims("epoch").to_dataframe().assign(true_drift=rates)


def _pairs_of(data: xr.Dataset, station: int) -> np.ndarray:
    name = data["station"].values[station]
    return (data["source"].values == name) | (data["receiver"].values == name)


def outcome(report: xr.Dataset, faults: Faults, period: float) -> pd.DataFrame:
    """A row for each station, with its truth. Times are in periods."""
    table = report.to_dataframe().reset_index()
    table["true_clock"] = [faults.clocks.get(number, 0.0) for number in table.index]
    table["fault"] = "none"
    for fault, stations in (("clock", faults.clocks), ("flip", faults.flipped), ("dead", faults.dead)):
        table.loc[list(stations), "fault"] = fault
    table[["clock", "clock_error", "true_clock"]] /= period
    table["held"] = (table["clock"] - table["true_clock"]).abs() <= table["clock_error"]
    return table.assign(planted=bool(faults.clocks))


def figures(table: pd.DataFrame) -> dict[str, str]:
    told = table[table["clock"].notna()]
    sound, late, flipped, dead = (table[table["fault"] == one] for one in ("none", "clock", "flip", "dead"))
    clean = table[~table["planted"]].groupby(["kind", "seed"])["faulty"].any()
    shares = {
        "clocks told": table.loc[table["fault"] != "dead", "clock"].notna(),
        "polarities told": table.loc[table["fault"] != "dead", "polarity"].notna(),
        "95% error holds": told["held"],
        "... for wrong clocks": told.loc[told["fault"] == "clock", "held"],
        "sound stations accused": sound["faulty"],
        "sound scenes with any accused": clean,
        "wrong clocks found": late["mistimed"],
        "wrong clocks found, of those told": late.loc[late["clock"].notna(), "mistimed"],
        "wrong clocks called flips": late["flipped"],
        "flips found": flipped["flipped"],
        "flips found, of those told": flipped.loc[flipped["polarity"].notna(), "flipped"],
        "flips named ambiguous": flipped["ambiguous"],
        "flips called sound": flipped["polarity"] > 0,
        "flips called clocks": flipped["mistimed"],
        "dead stations found": dead["dead"],
    }
    return _in_words(shares) | {"median error, periods": f"{told['clock_error'].median():.3f}"}


def drift_figures(table: pd.DataFrame) -> dict[str, str]:
    told = table[table["drift"].notna()]
    steady = table["true_drift"] == 0
    shares = {
        "drifts told": table["drift"].notna(),
        "95% error holds": (told["drift"] - told["true_drift"]).abs() <= told["drift_error"],
        "steady stations accused": table.loc[steady, "faulty"],
        "drifts found": table.loc[~steady, "drifting"],
    }
    return _in_words(shares)


def _in_words(shares: dict[str, pd.Series]) -> dict[str, str]:
    return {name: f"{one.mean():.1%} ({one.sum()}/{len(one)})" for name, one in shares.items()}


def print_figures(table: pd.DataFrame, figures: Callable[[pd.DataFrame], dict[str, str]] = figures) -> None:
    columns = {kind: figures(table[table["kind"] == kind]) for kind in scenes.KINDS}
    print(pd.DataFrame(columns).to_string())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=1000, help="the thresholds were set on seeds below 1000")
    parser.add_argument("--scenes", type=int, default=200, help="of each kind")
    given = parser.parse_args()
    tables = []
    drifts = []
    for kind in scenes.KINDS:
        for seed in range(given.first, given.first + given.scenes):
            recipe = replace(scenes.random_recipe(kind, seed), clocks={})
            data = scenes.correlations(recipe, seed)
            for faults in (Faults({}), random_faults(recipe, seed)):
                report = check_stations(planted(data, faults, seed))
                tables.append(outcome(report, faults, recipe.period).assign(kind=kind, seed=seed))
            if seed % 4 == 0:
                drifts.append(drift_outcome(data, recipe, seed).assign(kind=kind))
    print_figures(pd.concat(tables))
    print_figures(pd.concat(drifts), drift_figures)


if __name__ == "__main__":
    main()

"""How often coda-Q's 95% intervals hold the truth, and how often it claims a Q where there is no coda.

The thresholds were set on seeds below 10,000. An argument gives the first seed.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
import shapely
import xarray as xr
from report import heading, verdict

from noisescope.analysis import coda_q, coda_q_cells, measure_coda, station_coda_q

sys.path.append(str(Path(__file__).parents[1] / "tests"))

from coda_scenes import CodaScene, random_scene

FIRST_SEED = 10_000
WITH_CODA, WITHOUT_CODA, FADING = 300, 200, 100
COLUMNS = ["coda_q", "coda_q_error", "coda_q_low", "coda_q_high"]


def answer(scene: CodaScene) -> xr.Dataset:
    return coda_q(measure_coda(scene.data, band=scene.band))


def headline(scene: CodaScene, result: xr.Dataset) -> dict[str, float]:
    found = {name: result.attrs[name] for name in [*COLUMNS, "mean_q", "mean_q_error"]}
    hangs = "hangs on" in result.attrs["warnings"]
    return found | {"truth": scene.q, "level": scene.level, "hangs": hangs}


def stations_and_cells(scene: CodaScene, result: xr.Dataset) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The truth of each is the mean of 1/Q over the pairs that it has, in the distance range."""
    data = scene.data
    near, far = result.attrs["distances"]
    used = (data["distance"].values >= near) & (data["distance"].values <= far)
    ends = np.array([data["source"].values, data["receiver"].values])

    def table(values: xr.Dataset, pairs: list[np.ndarray]) -> pd.DataFrame:
        truth = [1 / np.mean(1 / scene.pair_q[used & its]) for its in pairs]
        return pd.DataFrame({name: values[name].values for name in COLUMNS} | {"truth": np.array(truth)})

    stations = station_coda_q(result)
    cells = coda_q_cells(result)
    places = data[["longitude", "latitude"]].reset_coords().to_dataframe()
    paths = shapely.linestrings(np.stack([places.loc[end].to_numpy() for end in ends], axis=1))
    outlines = shapely.polygons(np.stack([cells["corner_longitude"], cells["corner_latitude"]], axis=2))
    # The margin allows for a path's bend in degrees.
    margins = 0.02 * np.sqrt(shapely.area(outlines))
    crossing = [shapely.dwithin(paths, *cell) for cell in zip(outlines, margins, strict=True)]
    of_stations = [(ends == name).any(axis=0) for name in stations["station"].values]
    return table(stations, of_stations), table(cells, crossing)


def coverage(name: str, values: pd.DataFrame) -> float:
    """Print one row, and return the share of the values given whose interval holds the truth."""
    told = values.dropna(subset="coda_q")
    held = told["truth"].between(told["coda_q_low"], told["coda_q_high"]).mean()
    within_errors = (abs(told["coda_q"] - told["truth"]) <= 1.96 * told["coda_q_error"]).mean()
    error = (told["coda_q_error"] / told["coda_q"]).median()
    bias = (told["coda_q"] / told["truth"]).median() - 1
    print(
        f"  {name:<26}{len(values):7,}{len(told):7,}{held:10.1%}{within_errors:13.1%}{error:8.1%}{bias:+8.1%}"
    )
    return float(held)


def with_coda(first: int) -> bool:
    rows, stations, cells = [], [], []
    for seed in range(first, first + WITH_CODA):
        scene = random_scene(seed)
        result = answer(scene)
        rows.append(headline(scene, result))
        of_stations, of_cells = stations_and_cells(scene, result)
        stations.append(of_stations)
        cells.append(of_cells)
    scenes = pd.DataFrame(rows)
    fading = (random_scene(first + 1000 + number, fading=0.3) for number in range(FADING))
    heading(f"Scenes with a coda, from seed {first:,}")
    print(f"  {'':<26}{'values':>7}{'told':>7}{'interval':>10}{'1.96 errors':>13}{'error':>8}{'bias':>8}")
    held = {
        "headline": coverage("headline", scenes),
        "weak codas": coverage("  coda under 10 × noise", scenes[scenes["level"] < 10]),
        "high Q": coverage("  Q over 500", scenes[scenes["truth"] > 500]),
        "stations": coverage("stations", pd.concat(stations)),
        "cells": coverage("cells", pd.concat(cells)),
    }
    local = pd.concat(stations + cells)
    coverage("  both, Q over 500", local[local["truth"] > 500])
    coverage("noise that fades by 30%", pd.DataFrame([headline(scene, answer(scene)) for scene in fading]))
    paper = scenes.dropna(subset="mean_q")
    paper_held = (abs(paper["mean_q"] - paper["truth"]) <= 1.96 * paper["mean_q_error"]).mean()
    print(f"  The paper's estimate is within 1.96 errors in {paper_held:.1%} of {len(paper)} scenes.")
    print(f"  {scenes['hangs'].sum()} answers are said to hang on one station.")
    met = [verdict(f"{name}: share held", part, part >= 0.9, "0.9 or more") for name, part in held.items()]
    return all(met)


def without_coda(first: int) -> bool:
    claims = papers = 0
    for number in range(WITHOUT_CODA):
        result = answer(random_scene(first + 2000 + number, level=0, fading=0.3 * (number % 2)))
        claims += np.isfinite(result.attrs["coda_q"])
        papers += np.isfinite(result.attrs["mean_q"])
    heading(f"{WITHOUT_CODA} scenes with no coda, half with noise that fades by 30%")
    print(f"  A Q is claimed in {claims}. The paper's estimate gives one in {papers}.")
    return verdict("share with a Q", claims / WITHOUT_CODA, claims <= 0.02 * WITHOUT_CODA, "0.02 or less")


if __name__ == "__main__":
    first_seed = int(sys.argv[1]) if len(sys.argv) > 1 else FIRST_SEED
    sys.exit(not all([with_coda(first_seed), without_coda(first_seed)]))

"""A station check in words and as JSON, for the command and the page alike."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ..checks import counted, some_of
from ..correlations import is_synthetic

HEADINGS = ("Station", "Finding", "Clock (s)", "Polarity", "Drift (s a day)", "Pairs", "Cannot tell, since")

_LONGEST_HEADLINE = 80  # characters


@dataclass(frozen=True)
class StationSummary:
    """`rows` follow `HEADINGS`, with the faulty stations first."""

    headline: str
    details: list[str]
    warnings: list[str]
    json: dict[str, Any]
    rows: list[list[str]]


def summarize_stations(report: xr.Dataset) -> StationSummary:
    """Of a result of `check_stations`."""
    stations = {str(name): row for name, row in station_table(report).to_dict("index").items()}
    warnings = report.attrs["warnings"].splitlines()
    answer = {
        "stations": {name: _as_json(station) for name, station in stations.items()},
        "faulty": [name for name, station in stations.items() if station["faulty"]],
        "group_velocity": _number(report.attrs["group_velocity"]),
        "band": [float(corner) for corner in report.attrs["band"]],
        "warnings": warnings,
        "synthetic": is_synthetic(report),
    }
    order = sorted(stations, key=lambda name: not stations[name]["faulty"])
    rows = [_as_row(name, stations[name]) for name in order]
    return StationSummary(_headline(report, stations), _details(report), warnings, answer, rows)


def station_table(report: xr.Dataset) -> pd.DataFrame:
    return report.drop_dims("epoch", errors="ignore").to_dataframe()


def _headline(report: xr.Dataset, stations: dict[str, Any]) -> str:
    faults = [f"{name} is {_finding(station)}" for name, station in stations.items() if station["faulty"]]
    if len(faults) == 1 or 0 < len("; ".join(faults)) <= _LONGEST_HEADLINE:
        return "; ".join(faults)
    if faults:
        names = some_of(list(report["station"].values[report["faulty"].values]))
        return f"{len(faults):,} of {len(stations):,} stations are faulty: {names}"
    told = int(report["clock"].count())
    if not told:
        only = "; only drifts can" if report["drift"].count() else ""
        return f"Clocks and polarities cannot be told from these data{only}"
    if told < len(stations):
        return f"No fault found, but only {told:,} of {len(stations):,} clocks can be told"
    return f"No fault found in {counted(len(stations), 'station')}"


def _details(report: xr.Dataset) -> list[str]:
    attrs = report.attrs
    band = "At {:.3g} to {:.3g} Hz".format(*attrs["band"])
    if math.isnan(attrs["group_velocity"]):
        details = [f"{band}, with no clear direct wave."]
    else:
        details = [f"{band}, from the direct wave at {attrs['group_velocity']:.3g} km/s."]
    if told := int(report["clock"].count()):
        reference = some_of(attrs["reference"].split()) or "the median station"
        details.append(
            f"{counted(told, 'clock')} told against {reference}, typically to "
            f"±{float(report['clock_error'].median()):.2g} s (95%), "
            f"and the polarity of {int(report['polarity'].count()):,}."
        )
    if told := int(report["drift"].count()):
        error = float(report["drift_error"].median())
        details.append(f"{counted(told, 'drift')} told, typically to ±{error:.2g} s a day.")
    return details


def _finding(station: dict[str, Any]) -> str:
    faults = []
    if station["mistimed"]:
        amount = _with_error(abs(station["clock"]), station["clock_error"], "")
        faults.append(f"{amount} s {'late' if station['clock'] > 0 else 'early'}")
    if station["drifting"]:
        faults.append(f"drifting by {_with_error(station['drift'], station['drift_error'])} s a day")
    if station["flipped"]:
        faults.append("flipped")
    if station["ambiguous"]:
        faults.append("flipped or half a period off")
    if station["dead"]:
        faults.append("dead")
    return " and ".join(faults)


def _as_row(name: str, station: dict[str, Any]) -> list[str]:
    if station["faulty"]:
        finding = _finding(station)
    else:
        finding = "not known" if math.isnan(station["clock"]) else "no fault found"
    return [
        name,
        finding,
        _with_error(station["clock"], station["clock_error"]),
        {1: "normal", -1: "flipped"}.get(station["polarity"], "-"),
        _with_error(station["drift"], station["drift_error"]),
        str(station["pairs"]),
        station["reason"],
    ]


def _as_json(station: dict[str, Any]) -> dict[str, Any]:
    answer: dict[str, Any] = {
        key: _number(station[key]) for key in ("clock", "clock_error", "drift", "drift_error")
    }
    answer["flipped"] = None if math.isnan(station["polarity"]) else bool(station["flipped"])
    answer["dead"] = bool(station["dead"]) if station["dead"] or station["live"] else None
    answer["faulty"] = bool(station["faulty"])
    answer["pairs"] = int(station["pairs"])
    answer["reason"] = station["reason"] or None
    return answer


def _number(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def _with_error(value: float, error: float, sign: str = "+") -> str:
    """To the error's second digit."""
    if math.isnan(value):
        return "-"
    decimals = int(np.clip(1 - math.floor(math.log10(max(error, 1e-12))), 0, 12))
    return f"{round(value, decimals) + 0.0:{sign}.{decimals}f} ± {error:.{decimals}f}"

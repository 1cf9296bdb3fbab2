"""From records to a correlation dataset: the steps that follow every reader."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import xarray as xr

from ...analysis import correlations, geometry
from ...analysis.checks import InputError, counted, some_of
from ..station_tables import TableRow
from ..validation import validated
from .lags import common_lags
from .records import MAX_BYTES, Record, Report
from .stacking import stack_pairs
from .stations import identify_stations

_CHECKED_AT_ONCE = 512


@dataclass(frozen=True)
class Settings:
    table: Sequence[TableRow] = ()
    """Replaces the files' coordinates."""
    spare_table: Callable[[], Sequence[TableRow]] = tuple
    """Asked only for the coordinates that are still missing."""
    component: str | None = None
    variant: str | None = None
    one_sided: bool = False
    centered: bool = False
    flip: bool = False
    lag_correction: bool = True
    limit: int = MAX_BYTES

    def __post_init__(self) -> None:
        if self.one_sided and self.centered:
            raise InputError("Traces are either --one-sided or --centered. Give only one of them.")


def assemble(records: list[Record], component: str, settings: Settings, report: Report) -> xr.Dataset:
    records = _with_signal(records, report)
    lag, traces = common_lags(records, report, one_sided=settings.one_sided, centered=settings.centered)
    pairs, positions = identify_stations(records, settings.table, settings.spare_table, report)
    stacks = stack_pairs(records, pairs, traces, lag, settings.limit, report)
    synthetic = int(any(record.synthetic for record in records))
    data = correlations.build(
        stacks.ccf,
        lag,
        stacks.pairs,
        dict(sorted(positions.items())),
        component=component,
        synthetic=synthetic,
    )
    data = data.assign({name: ("pair", values) for name, values in stacks.amounts.items()})
    if stacks.substack is not None:
        data = data.assign(substack=(("time", "pair", "lag"), stacks.substack)).assign_coords(
            time=stacks.time
        )
    _check_stated_distances([records[row] for row in stacks.first_rows], data, report)
    data.attrs |= {"history": "\n".join(report.notes), "import_warnings": "\n".join(report.warnings)}
    return validated(flipped(data) if settings.flip else data, str(records[0].path))


def flipped(data: xr.Dataset) -> xr.Dataset:
    """With the sign of the lag reversed. One-sided traces have their stations swapped instead."""
    if correlations.is_one_sided(data):
        data = correlations.turned_round(data, np.ones(data.sizes["pair"], bool))
    else:
        data = data.isel(lag=slice(None, None, -1))
        data = data.assign_coords(lag=("lag", 0.0 - data["lag"].values, data["lag"].attrs))
    return correlations.with_history(data, "Then reversed the sign of the lag, as asked.")


def _with_signal(records: list[Record], report: Report) -> list[Record]:
    usable: list[bool] = []
    for start in range(0, len(records), _CHECKED_AT_ONCE):
        traces = [record.samples for record in records[start : start + _CHECKED_AT_ONCE]]
        blocks = [traces] if len(set(map(len, traces))) == 1 else [[trace] for trace in traces]
        with np.errstate(over="ignore", invalid="ignore"):
            usable += [ok for block in blocks for ok in correlations.has_signal(np.array(block, np.float32))]
    dead = [record.path for record, good in zip(records, usable, strict=True) if not good]
    files = list(dict.fromkeys(dead))
    if not any(usable):
        raise InputError(
            f"Every trace is flat or holds NaN ({some_of(files)}). Check the step that made them."
        )
    if dead:
        report.warn(f"Skipped {counted(len(dead), 'flat or NaN trace')}: {some_of(files, 10)}.")
    return [record for record, good in zip(records, usable, strict=True) if good]


def _check_stated_distances(records: list[Record], data: xr.Dataset, report: Report) -> None:
    """A file's own distance is never used, but one that fits no unit betrays wrong coordinates."""
    stated = np.array([record.distance for record in records])

    def misfits(distance: np.ndarray) -> np.ndarray:
        fits = [np.isclose(stated * km, distance, rtol=0.02, atol=0.01) for km in (1, 0.001, 111.19)]
        return np.flatnonzero((stated > 0) & ~np.any(fits, axis=0))

    if not len(odd := misfits(data["distance"].values)):
        return
    files = some_of(list(dict.fromkeys(records[index].path.name for index in odd)))
    swapped = np.array([data["longitude"].values, data["latitude"].values])
    start, end = (swapped[:, indices] for indices in correlations.station_indices(data))
    if records[odd[0]].source.position is None and not len(
        misfits(geometry.distance_azimuth(*start, *end)[0])
    ):
        raise InputError(
            f"The distances in {files} fit the station table only with latitude and longitude swapped. "
            "Check the table's columns."
        )
    report.warn(f"The header's distance disagrees with the coordinates, which were used, in {files}.")

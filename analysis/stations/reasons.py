"""Why a check cannot tell something, and what its reader must know."""

import numpy as np
import xarray as xr

from ..checks import counted, some_of
from ..waves import Waves
from .clocks import Clocks
from .network import Network
from .symmetry import CLEAR_SNR, is_reciprocal

_UNSTEADY = 0.15  # periods off the line, in two epochs running

_NO_CLOCK = {
    "one-sided": "the traces are one-sided",
    "components": "the two sides of a correlation of unlike components do not mirror each other",
    "no wave": "no direct wave stands out in this band",
    "no pairs": "no pair has its two direct waves apart and within the lags",
    "one side": "the noise comes from one side only",
    "weak": "too few pairs show both direct waves",
}
_ONLY_TWO = (
    "Only the difference between {} and {} can be told, and each is given half of it. "
    "Name the one that you trust as the reference."
)
_NO_POLARITY = {
    "cycle": "a flip and half a period of clock fit alike in so narrow a band",
    "phase": "too few like paths agree in phase",
}


def by_station(
    values: dict[str, np.ndarray], waves: Waves, network: Network, clocks: Clocks | None
) -> np.ndarray:
    """The reason for a missing clock, else for a missing polarity, else nothing."""
    reasons = np.full(network.size, "", object)
    if waves.one_sided:
        reasons[:] = _NO_CLOCK["one-sided"]
    elif not is_reciprocal(waves.data):
        reasons[:] = _NO_CLOCK["components"]
    elif clocks is None:
        reasons[:] = _NO_CLOCK["weak" if len(waves.distance) < 3 else "no wave"]
    else:
        reasons[np.isnan(values["polarity"])] = _NO_POLARITY["phase"]
        reasons[values["ambiguous"]] = _NO_POLARITY["cycle"]
        symmetry = clocks.symmetry
        lit = network.totals(symmetry.lit)
        lopsided = network.totals(symmetry.lit & (symmetry.snr.min(axis=0) < CLEAR_SNR)) > 0.7 * lit
        testable = network.totals(symmetry.snr.max(axis=0) > 0)
        unknown = np.isnan(clocks.clock)
        reasons[unknown] = _NO_CLOCK["weak"]
        reasons[unknown & lopsided & (lit > testable / 4)] = _NO_CLOCK["one side"]
        reasons[unknown & (testable == 0)] = _NO_CLOCK["no pairs"]
    reasons[values["dead"]] = "it is dead"
    return reasons


def warnings(report: xr.Dataset, network: Network, clocks: Clocks | None, trusted: np.ndarray) -> list[str]:
    ids = report["station"].values
    found = []
    for what, texts in (("Neither clock nor polarity", _NO_CLOCK), ("No polarity", _NO_POLARITY)):
        for text in texts.values():
            if len(names := ids[report["reason"].values == text]):
                who = "any station" if len(names) == len(ids) else some_of(list(names))
                found.append(f"{what} can be told for {who}: {text}.")
    if "clock_change" in report:
        found += _drift_warnings(report)
    if clocks is None or not clocks.used.any():
        return found
    known = np.isfinite(clocks.clock)
    groups, sizes = np.unique(clocks.groups[known], return_counts=True)
    if len(groups) > 1:
        found.append(
            f"No clear pair joins {counted(len(groups), 'group')} of stations, so each has a zero of its own."
        )
    if trusted.any() and not np.isin(groups, clocks.groups[trusted]).all():
        found.append("Clocks that no clear pair ties to the reference are referred to their median instead.")
    for group in groups[(sizes == 2) & ~np.isin(groups, clocks.groups[trusted])]:
        found.append(_ONLY_TWO.format(*ids[clocks.groups == group]))
    if sizes.max() > 2 and network.is_bipartite():
        found.append(
            "Every pair runs between two sets of stations. A flip of one whole set cannot be seen, and a "
            "clock error that one set shares is put down to the smaller."
        )
    return found


def _drift_warnings(report: xr.Dataset) -> list[str]:
    ids = report["station"].values
    told = report["drift"].notnull().values
    found = []
    if len(untold := ids[~told & ~report["dead"].values]):
        who = "any station" if len(untold) == len(ids) else some_of(list(untold))
        found.append(f"No drift can be told for {who}: the sub-stacks are not alike on both sides.")
    if len(ids) == told.sum() == 2 and not report.attrs["reference"] and report["clock"].isnull().all():
        found.append(_ONLY_TWO.format(*ids[told]))
    days = (report["epoch"] - np.datetime64(report.attrs["clock_time"])) / np.timedelta64(1, "D")
    misfit = (report["clock_change"] - report["drift"] * days).values
    off = np.sign(misfit) * (np.abs(misfit) > _UNSTEADY * report.attrs["period"])
    unsteady = (off[1:] * off[:-1] > 0).any(axis=0)
    if unsteady.any():
        found.append(
            f"The clock of {some_of(list(ids[unsteady]))} jumps or wanders from one sub-stack to "
            "another, and no steady drift corrects that."
        )
    return found

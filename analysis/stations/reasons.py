"""Why a check cannot tell something, and what its reader must know."""

import numpy as np
import xarray as xr

from ..checks import counted, some_of
from ..direct_wave import DirectWave
from ..waves import Waves
from .clocks import Clocks
from .network import Network

_LIT = 2.5  # the SNR of a wave that is surely there

_NO_CLOCK = {
    "one-sided": "the traces are one-sided",
    "no wave": "no direct wave stands out in this band",
    "no pairs": "no pair has its two direct waves apart and within the lags",
    "one side": "the noise comes from one side only",
    "weak": "too few pairs show both direct waves",
}
_NO_POLARITY = {
    "cycle": "in so narrow a band, a flip looks like half a period of clock",
    "phase": "too few like paths agree in phase",
}


def by_station(
    values: dict[str, np.ndarray], waves: Waves, wave: DirectWave, network: Network, clocks: Clocks | None
) -> np.ndarray:
    """The reason for a missing clock, else for a missing polarity, else nothing."""
    reasons = np.full(network.size, "", object)
    if clocks is None:
        reasons[:] = _NO_CLOCK["one-sided" if waves.one_sided else "no wave"]
    else:
        reasons[np.isnan(values["polarity"])] = _NO_POLARITY["phase"]
        reasons[~clocks.cycle_known] = _NO_POLARITY["cycle"]
        weaker, stronger = np.sort(clocks.symmetry.snr, axis=0)
        lit = network.totals(stronger > _LIT)
        lopsided = network.totals((stronger > _LIT) & (weaker < _LIT)) > 0.7 * lit
        testable = network.totals(stronger > 0)
        unknown = np.isnan(clocks.clock)
        reasons[unknown] = _NO_CLOCK["weak"]
        reasons[unknown & lopsided & (lit > testable / 4)] = _NO_CLOCK["one side"]
        reasons[unknown & (network.totals(wave.window(waves.distance)[1] < waves.covered) == 0)] = _NO_CLOCK[
            "no pairs"
        ]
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
        first, second = ids[clocks.groups == group]
        found.append(
            f"Only the difference between {first} and {second} can be told, and each is given half of it. "
            "Name the one that you trust as the reference."
        )
    if sizes.max() > 2 and network.is_bipartite():
        found.append(
            "Every pair runs between two sets of stations. A flip of one whole set cannot be seen, and a "
            "clock error that one set shares is put down to the smaller."
        )
    return found

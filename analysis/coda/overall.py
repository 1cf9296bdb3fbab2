"""The whole set's Q, and what a reader must be told beside it."""

from typing import Any

import numpy as np
import xarray as xr

from .averaging import AveragedDecay, GroupDecays, Members
from .estimates import chosen_estimate, geometric_mean
from .wording import with_error

_DISAGREEMENT = 1.2  # factor between the two estimates
_UNEVEN_FLOOR = 0.2
_MOST_SHARE = 0.8  # of the coda, in one station's pairs
_LEAST_SHIFT = 0.1  # of Q, on leaving one station out
_SURE = 0.15  # of Q: an error so small that the value has not just scraped through


def overall_q(result: xr.Dataset) -> tuple[dict[str, Any], list[str]]:
    """The attributes of `coda_q` that hold the answer, and their warnings."""
    paper = geometric_mean(result["q"].values, _one_group(result["accepted"].values), 1)
    decay = AveragedDecay(result)
    averaged = decay.of_groups(_one_group(result["eligible"].values), 1)
    columns = paper | {"q_averaged": averaged.q, "q_averaged_error": averaged.error}
    values = chosen_estimate(columns, result.attrs["estimate"]) | {
        "mean_q": paper["q"],
        "mean_q_error": paper["q_error"],
        "averaged_q": averaged.q,
        "averaged_q_error": averaged.error,
    }
    found: dict[str, Any] = {name: float(value[0]) for name, value in values.items()}
    found |= {"floor_error": averaged.floor_error, "untold": _why_untold(averaged)}
    return found, _disagreement(found) + _hangs_on_one_station(result, decay, averaged)


def _one_group(chosen: np.ndarray) -> Members:
    traces = np.flatnonzero(chosen)
    return np.zeros(len(traces), int), traces


def _why_untold(averaged: GroupDecays) -> str:
    if np.isfinite(averaged.q[0]):
        return ""
    if averaged.above_noise[0] and not averaged.rate[0] > 0:
        return "the coda does not decay beyond its spreading"
    if averaged.floor_error > _UNEVEN_FLOOR:
        return "the noise floor is not level"
    if not averaged.above_noise[0]:
        return "no coda stands clear of the noise"
    return "the coda has no clear rate of decay"


def _disagreement(found: dict[str, Any]) -> list[str]:
    paper = found["mean_q"]
    averaged = found["averaged_q"]
    if np.isnan(paper):
        return []
    if found["untold"]:
        return [f"The paper's geometric mean is not to be trusted here: {found['untold']}."]
    if paper > _DISAGREEMENT * averaged:
        cause = "The noise floor raises the geometric mean where the coda is weak"
    elif averaged > _DISAGREEMENT * paper:
        cause = "The limits on a trace's Q lower the geometric mean where Q is high"
    else:
        return []
    return [
        f"The two estimates disagree: {averaged:.0f} from the averaged decay, {paper:.0f} by the paper's "
        f"geometric mean. {cause}."
    ]


def _hangs_on_one_station(result: xr.Dataset, decay: AveragedDecay, averaged: GroupDecays) -> list[str]:
    told = np.isfinite(averaged.q[0])
    share = averaged.jackknife.share.toarray()[0]
    names = result["station"].values
    if told and share.max() > _MOST_SHARE:
        return [f"The answer hangs on {names[share.argmax()]}: its pairs hold nearly all of the coda."]
    shift = averaged.jackknife.shift.toarray()[0]
    if told and shift.max() < _LEAST_SHIFT / 2 * averaged.rate[0]:  # spares the second fit
        return []
    station = shift.argmax()
    others = result["eligible"].values & (result["ends"].values != station).all(axis=0)
    rest = decay.of_groups(_one_group(others), 1)
    q = float(rest.q[0])
    error = float(rest.error[0])
    moves_it = abs(averaged.q[0] - q) > max(_LEAST_SHIFT * q, 2 * error)
    spoils_it = not told and error < _SURE * q
    if not (moves_it or spoils_it):
        return []
    without = with_error(q, error)
    return [f"The answer hangs on {names[station]}: without it the averaged decay gives {without}."]

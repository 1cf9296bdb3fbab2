"""Telling records that are already ground motion, whose response must not be removed a second time."""

from collections.abc import Sequence

import numpy as np

from ...analysis.checks import InputError
from . import files, responses
from .findings import Finding
from .metadata import Epoch
from .responses import Calibration
from .spans import Span
from .units import VELOCITY, Motion

_ORDERS = {6: 0, 7: 1, 8: 2}  # by SAC's idep
_PROBED = 1000  # samples
_METRE_SIZED = 0.01  # no noise is so large in metres, or so small in nanometres or counts
_QUIETEST = 0.05  # nm/s, well below the noise of any site

_BY_HEADER = (
    "The SAC headers of {} say that they are already corrected, so the response was not removed again. "
    "If they are counts, set idep to unknown."
)
_WHOLE_NUMBERS = (
    "The SAC headers of {} say that they are already corrected, but the samples are whole numbers. "
    "They were taken for counts."
)
_BY_SIZE = (
    "The samples of {} are far too small for counts. They were taken for m/s that are already corrected, "
    "and the response was not removed again."
)


def allowing_for_samples(listed: Calibration, epoch: Epoch, spans: Sequence[Span]) -> Calibration:
    """What the metadata give, unless the records themselves show that they are not counts."""
    order = _ORDERS.get(epoch.idep or 0)
    reached = [span for span in spans if epoch.overlaps(span.start, span.end)]
    if not reached or (order is None and listed.response is None):
        return listed
    span = reached[0]
    samples = _some_samples(span, max(span.start, epoch.start), min(span.end, epoch.end))
    are_whole = bool(len(samples)) and bool((samples == samples.round()).all())
    are_metres = bool(len(samples)) and np.abs(samples).max() < _METRE_SIZED
    if are_whole:
        if order is not None and listed.response:
            listed.findings.append(Finding(_WHOLE_NUMBERS, str(span.code)))
        return listed
    rate = max(one.rate for one in spans)
    if order is not None:
        units = Motion(1.0 if are_metres else 1e-9, order)
        findings = [Finding(_BY_HEADER, f"{span.code} ({units.quantity})")] if listed.response else []
        change = None if units == Motion(1e-9, 1) else responses.flat(1.0, units, rate)
        return Calibration(change, is_done=True, findings=findings)
    if are_metres and listed.response and samples.std() < _QUIETEST * _usual_gain(listed, rate):
        findings = [Finding(_BY_SIZE, str(span.code))]
        return Calibration(responses.flat(1.0, VELOCITY, rate), is_done=True, findings=findings)
    return listed


def _usual_gain(listed: Calibration, rate: float) -> float:
    assert listed.response
    return float(np.interp(rate / 10, listed.response.frequency, np.abs(listed.response.values)))


def _some_samples(span: Span, start: float, end: float) -> np.ndarray:
    """From the middle, because the ends may be tapered. A dead stretch gives none."""
    middle = (start + end) / 2
    try:
        segments, _ = files.read([span], middle, min(middle + _PROBED / span.rate, end))
    except InputError:  # the run itself will say so
        return np.empty(0)
    samples = np.concatenate([np.empty(0), *(segment.samples for segment in segments)])
    samples = samples[np.isfinite(samples)]
    return samples if len(samples) and np.ptp(samples) else np.empty(0)

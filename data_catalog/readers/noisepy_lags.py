"""Where NoisePy puts zero lag, which its files do not state.

It trims each trace by a time axis that starts one sample late. An FFT of odd length adds another.
"""

from collections import Counter

import numpy as np

from .records import Record, Report

_PLACES = {0: "the middle sample", 1: "one sample after the middle", 2: "two samples after the middle"}
_USUAL = 1
_TRACES_ASKED = 50
_WIPED = 1e-3  # of its neighbours; about 1e-5 is left


def with_true_lags(records: list[Record], correct: bool, report: Report) -> list[Record]:
    if not correct:
        report.note("Zero lag is the middle sample, as asked. NoisePy 0.9.93 puts it one sample later.")
        return records
    late, evidence = _samples_late(records, report)
    if not late:
        report.note(f"Zero lag is the middle sample, {evidence}.")
        return records
    report.note(
        f"Zero lag is {_PLACES[late]}, {evidence}; --no-lag-correction takes the middle. "
        "NoisePy wipes the sample at zero lag, and it is left so."
    )
    return [record._replace(first_lag=(record.first_lag or 0) - late * record.interval) for record in records]


def _samples_late(records: list[Record], report: Report) -> tuple[int, str]:
    """And how that is known."""
    alone = [record for record in records if record.source == record.receiver]
    tests = (
        ("autocorrelations", _centre_of_symmetry, alone, 0),
        ("wiped samples", _wiped_sample, records, 0.25),  # a trace may cross zero there by chance
    )
    for witnesses, test, asked, least_share in tests:
        asked = asked[:: len(asked) // _TRACES_ASKED + 1]
        votes = Counter(test(record.samples.astype(float)) for record in asked)
        seen = [late for late in _PLACES if votes[late] > least_share * len(asked)]
        if len(seen) > 1:
            report.warn(f"The {witnesses} disagree on zero lag. Import each NoisePy run on its own.")
        if seen:
            return max(seen, key=lambda late: (votes[late], late == _USUAL)), f"as the {witnesses} show"
    return _USUAL, "as NoisePy 0.9.93 writes it unless the length of its FFT is odd"


def _centre_of_symmetry(trace: np.ndarray) -> int | None:
    """In samples after the middle, if the trace is far more symmetric about one place than the others."""
    middle = len(trace) // 2
    reach = np.arange(1, middle - max(_PLACES))
    odd = [np.abs(trace[middle + late + reach] - trace[middle + late - reach]).sum() for late in _PLACES]
    least, next_least, _ = sorted(odd)
    return int(np.argmin(odd)) if least < 0.1 * next_least else None


def _wiped_sample(trace: np.ndarray) -> int | None:
    """NoisePy takes the mean out of each spectrum, which leaves next to nothing at zero lag."""
    middle = len(trace) // 2
    sizes = np.abs(trace[middle - 1 : middle + max(_PLACES) + 2])
    if len(sizes) < len(_PLACES) + 2:
        return None
    wiped = np.flatnonzero(sizes[1:-1] < _WIPED * np.minimum(sizes[:-2], sizes[2:]))
    return int(wiped[0]) if len(wiped) == 1 else None

"""One stack for each pair, and its hours or days as sub-stacks."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ...analysis.checks import InputError, counted, some_of
from .dates import DAY
from .records import Record, Report, Span

Pair = tuple[str, str]

_LAST_DATE = 7e9  # s after 1970, and within what datetime64[ns] holds


class Stacks(NamedTuple):
    pairs: list[Pair]
    first_rows: list[int]
    """One of each pair's records."""
    ccf: np.ndarray
    amounts: dict[str, np.ndarray]
    """`windows` and `days`, where every pair has them."""
    time: np.ndarray | None
    substack: np.ndarray | None


class _Rows(NamedTuple):
    stack: list[int]
    """Their weighted mean is the pair's stack."""
    parts: list[int]


@dataclass
class _Sorter:
    """Decides what each of a pair's records is, and keeps the names of the files that it leaves out."""

    records: list[Record]
    traces: np.ndarray
    repeats: list[str] = field(default_factory=list)
    overlapped: list[str] = field(default_factory=list)
    other_channels: set[str] = field(default_factory=set)

    def rows(self, pair: Pair, rows: list[int]) -> _Rows:
        if len(rows) == 1:
            return _Rows(rows, rows if self.records[rows[0]].span.partial else [])
        rows = self._distinct(pair, self._one_instrument(rows))
        parts = [row for row in rows if self.records[row].span.partial]
        whole = [row for row in rows if not self.records[row].span.partial]
        if len(whole) > 1:
            whole = self._without_overlap(pair, whole)
        return _Rows(whole or parts, parts or (whole if len(whole) > 1 else []))

    def _one_instrument(self, rows: list[int]) -> list[int]:
        counts = Counter(self.records[row].channels for row in rows)
        best = max(sorted(counts), key=counts.__getitem__)
        self.other_channels |= counts.keys() - {best}
        return [row for row in rows if self.records[row].channels == best]

    def _distinct(self, pair: Pair, rows: list[int]) -> list[int]:
        seen: dict[tuple, int] = {}
        for row in rows:
            span = self.records[row].span
            first = seen.setdefault((span.partial, str(span.start), span.partial or str(span.seconds)), row)
            if first != row:
                self._drop_copy(pair, first, row)
        return list(seen.values())

    def _drop_copy(self, pair: Pair, kept: int, copy: int) -> None:
        if not np.array_equal(self.traces[kept], self.traces[copy]):
            raise InputError(
                f"{self.records[kept].path} and {self.records[copy].path} hold different traces of {pair[0]} "
                f"to {pair[1]}, and no dates tell them apart. Give only the folder of one stack, or put each "
                "file's date in its name, as in 2020-01-31."
            )
        self.repeats.append(self.records[copy].path.name)

    def _without_overlap(self, pair: Pair, rows: list[int]) -> list[int]:
        """Several finished stacks are sub-stacks if their dates follow one another. The longest go first."""
        spans = {row: self.records[row].span for row in rows}
        if any(math.isnan(span.start) for span in spans.values()):
            for row in rows[1:]:
                self._drop_copy(pair, rows[0], row)
            return rows[:1]
        if not all(span.seconds > 0 for span in spans.values()):
            return rows
        kept: list[int] = []
        for row in sorted(rows, key=lambda row: -spans[row].seconds):
            start, seconds = spans[row][:2]
            if any(-seconds < start - spans[other].start < spans[other].seconds for other in kept):
                self.overlapped.append(self.records[row].path.name)
            else:
                kept.append(row)
        return kept


def stack_pairs(
    records: list[Record], pairs: list[Pair], traces: np.ndarray, lag: np.ndarray, limit: int, report: Report
) -> Stacks:
    """`limit` is the most bytes that the sub-stacks may take. Autocorrelations come last."""
    by_pair: dict[Pair, list[int]] = defaultdict(list)
    for row, pair in enumerate(pairs):
        by_pair[pair].append(row)
    sorter = _Sorter(records, traces)
    groups = {pair: sorter.rows(pair, by_pair[pair]) for pair in sorted(by_pair, key=lambda p: p[0] == p[1])}
    unlike = _drop_reversed(groups, sorter, lag)
    _report_left_out(sorter, unlike, report)
    kept = list(groups.values())
    first_rows = [group.stack[0] for group in kept]
    ccf = traces if first_rows == list(range(len(traces))) else traces[first_rows]
    if averaged := [index for index, group in enumerate(kept) if len(group.stack) > 1]:
        for index in averaged:
            ccf[index] = _mean(kept[index].stack, records, traces)
        report.note(
            f"Stacked the dated traces of {counted(len(averaged), 'pair')} by their mean, weighted by "
            "windows or duration where the files give one."
        )
    amounts = {
        "windows": np.array([sum(records[row].span.windows for row in group.stack) for group in kept]),
        "days": np.array([sum(_days(records[row].span) for row in group.stack) for group in kept]),
    }
    known = {name: values for name, values in amounts.items() if np.isfinite(values).all()}
    return Stacks(list(groups), first_rows, ccf, known, *_substacks(kept, records, traces, limit, report))


def _days(span: Span) -> float:
    """The dates of a finished stack say what was asked for, not how much there was."""
    return span.seconds / DAY if span.partial else span.days


def _mean(rows: list[int], records: list[Record], traces: np.ndarray) -> np.ndarray:
    if len(rows) == 1:
        return traces[rows[0]]
    amounts = np.array([(records[row].span.windows, records[row].span.seconds, 1) for row in rows]).T
    weights = next(values for values in amounts if (values > 0).all() and np.isfinite(values).all())
    return np.average(traces[rows], axis=0, weights=weights)


def _drop_reversed(groups: dict[Pair, _Rows], sorter: _Sorter, lag: np.ndarray) -> list[str]:
    """Keeps the first order of a pair stored in both. Returns the files that are not the other's reverse."""
    unlike = []
    for pair in list(groups):
        if pair in groups and pair[0] != pair[1] and (other := groups.pop((pair[1], pair[0]), None)):
            files = [sorter.records[row].path.name for row in dict.fromkeys(other.stack + other.parts)]
            sorter.repeats += files
            both = (_mean(group.stack, sorter.records, sorter.traces) for group in (groups[pair], other))
            if not _mirror_images(next(both), next(both), lag):
                unlike.append(files[0])
    return unlike


def _mirror_images(first: np.ndarray, second: np.ndarray, lag: np.ndarray) -> bool:
    if lag[0] < 0:
        shared = np.abs(lag) <= min(-lag[0], lag[-1]) * (1 + 1e-9)
        first, second = first[shared], second[shared][::-1]
    first, second = first.astype(float), second.astype(float)
    return bool(first @ second >= 0.95 * np.linalg.norm(first) * np.linalg.norm(second))


def _report_left_out(sorter: _Sorter, unlike: list[str], report: Report) -> None:
    if sorter.repeats:
        report.warn(
            f"Kept each pair once, leaving out {counted(len(sorter.repeats), 'trace')} that stored one "
            f"twice: {some_of(sorter.repeats)}."
        )
    if unlike:
        report.warn(
            f"Not the reverse of the same pair in the other order, so check the sign: {some_of(unlike)}."
        )
    if sorter.overlapped:
        report.warn(f"Left out stacks whose dates overlap a longer one's: {some_of(sorter.overlapped)}.")
    if sorter.other_channels:
        report.warn(
            "Where a pair has several instruments, kept the one with most traces, leaving out "
            f"{some_of(sorted(sorter.other_channels))}."
        )


def _substacks(
    groups: list[_Rows], records: list[Record], traces: np.ndarray, limit: int, report: Report
) -> tuple[np.ndarray | None, np.ndarray | None]:
    """The times, and the (time, pair, lag) traces, which are zero where a pair has none."""
    if all(len(group.parts) < 2 for group in groups):
        return None, None
    starts = [np.array([records[row].span.start for row in group.parts]) for group in groups]
    if not all((np.abs(times) < _LAST_DATE).all() for times in starts):
        report.warn("Made no sub-stacks, because some traces have impossible dates.")
        return None, None
    slots = _slots(starts)
    if (merged := math.ceil(len(slots) / max(1, limit // (len(groups) * traces[0].nbytes)))) > 1:
        report.warn(f"Merged every {merged} sub-stacks into one, to stay within {limit / 2**30:g} GiB.")
    slots = slots[::merged]
    substack = np.zeros((len(slots), len(groups), traces.shape[1]), np.float32)
    for index, (group, times) in enumerate(zip(groups, starts, strict=True)):
        rows: dict[int, list[int]] = defaultdict(list)
        for slot, row in zip(np.searchsorted(slots, times, "right").tolist(), group.parts, strict=True):
            rows[slot - 1].append(row)
        for slot, members in rows.items():
            substack[slot, index] = _mean(members, records, traces)
    time = np.round(slots).astype("datetime64[s]")
    first, last = (str(moment).replace("T", " ") for moment in time[[0, -1]])
    report.note(f"Made {counted(len(time), 'sub-stack')}, from {first} to {last} UTC.")
    return time.astype("datetime64[ns]"), substack


def _slots(starts: list[np.ndarray]) -> np.ndarray:
    """Times far closer than any pair's own steps are one, since each pair's hour may start a little apart."""
    gap = max(1.0, min(np.diff(np.sort(times)).min() for times in starts if len(times) > 1) / 2)
    slots = [-math.inf]
    for time in np.unique(np.concatenate(starts)).tolist():
        if time - slots[-1] >= gap:
            slots.append(time)
    return np.array(slots[1:])

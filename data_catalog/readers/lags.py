"""Putting every trace on one lag axis, with zero lag on a sample."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from scipy import fft

from ...analysis.checks import InputError, counted, some_of
from .records import Record, Report

_NEGLIGIBLE_SHIFT = 0.01  # samples
_LARGEST = float(np.finfo(np.float32).max)
_NEAR_THE_MIDDLE = 2.01  # samples, within which a stated zero lag is the better one


def common_lags(
    records: Sequence[Record], report: Report, *, one_sided: bool, centered: bool
) -> tuple[np.ndarray, np.ndarray]:
    """The lags that all records cover, and the (record, lag) traces on them."""
    interval = _common_interval(records)
    exact = np.array([_first_lag(record, one_sided, centered) for record in records]) / interval
    starts = np.round(exact).astype(int)
    stops = starts + [len(record.samples) for record in records]
    start, stop = starts.max(), stops.min()
    if start == 0 and starts.min() < 0:
        half, whole = (records[int(index)].path for index in (starts.argmax(), starts.argmin()))
        raise InputError(f"{half} is one-sided and {whole} is not. Import them separately.")
    lag = np.round(np.arange(start, stop) * interval, 10)
    if np.ptp(starts) or np.ptp(stops):
        shortest = min(records, key=lambda record: len(record.samples)).path
        report.warn(
            f"Cut all traces to the lags that they share, {lag[0]:g} to {lag[-1]:g} s. "
            f"The shortest is {shortest}."
        )
    traces = np.empty((len(records), len(lag)), np.float32)
    shifts = np.where(np.abs(exact - starts) > _NEGLIGIBLE_SHIFT, exact - starts, 0)
    for row, (record, shift, skip) in enumerate(
        zip(records, shifts.tolist(), (start - starts).tolist(), strict=True)
    ):
        traces[row] = _delayed(record.samples, shift)[skip : skip + len(lag)]
    if shifts.any():
        report.note(
            f"Interpolated {counted(int(np.count_nonzero(shifts)), 'trace')} whose lags fell between samples."
        )
    if one_sided and any(record.first_lag is None for record in records):
        report.note("Zero lag is the first sample, as asked.")
    if centered:
        _report_centering(records, report)
    return lag, traces


def _report_centering(records: Sequence[Record], report: Report) -> None:
    moved = [record for record in records if _needs_centering(record)]
    if moved:
        later = " (the later of two)" if len(moved[0].samples) % 2 == 0 else ""
        report.note(f"Zero lag is the middle sample{later}, as asked.")
    if overruled := [record.path.name for record in moved if _holds_zero_lag(record)]:
        report.warn(f"--centered overruled the zero lag that is stated in {some_of(overruled)}.")
    if halves := [record.path.name for record in records if record.first_lag == 0]:
        report.warn(f"--centered was not applied to traces known to be one-sided: {some_of(halves)}.")


def _needs_centering(record: Record) -> bool:
    if record.first_lag is None:
        return True
    off_middle = record.first_lag / record.interval + len(record.samples) // 2
    return record.first_lag != 0 and abs(off_middle) > _NEAR_THE_MIDDLE


def _holds_zero_lag(record: Record) -> bool:
    """With lags on both sides of it."""
    first = record.first_lag or 0
    return first < 0 < first + (len(record.samples) - 1.5) * record.interval


def _common_interval(records: Sequence[Record]) -> float:
    counts = Counter(record.interval for record in records)
    usual = counts.most_common(1)[0][0]
    for record in records:
        if abs(record.interval - usual) * len(record.samples) > 0.1 * usual:
            example = next(other for other in records if other.interval == usual)
            raise InputError(
                f"The sampling rates differ: {1 / record.interval:.8g} Hz in {record.path}, "
                f"but {1 / usual:.8g} Hz "
                f"in {example.path}. Resample them to one rate, or import each rate on its own."
            )
    return usual


def _first_lag(record: Record, one_sided: bool, centered: bool) -> float:
    first = record.first_lag
    if centered and _needs_centering(record):
        return -(len(record.samples) // 2) * record.interval
    if first is None:
        if one_sided:
            return 0.0
        raise InputError(
            f"{record.path} starts at b = 0, which does not say where zero lag is. If it is a correlation, "
            "run `noisescope import` with --one-sided (the first sample) or --centered (the middle one)."
        )
    if first == 0:  # stated, and so one-sided
        return first
    if not _holds_zero_lag(record):
        last = first + (len(record.samples) - 1) * record.interval
        raise InputError(
            f"{record.path} runs from {first:g} to {last:g} s, without zero lag. "
            "Correct its b, or use --centered if zero lag is the middle sample."
        )
    if one_sided:
        raise InputError(
            f"{record.path} has lags from {first:g} s, so it is not one-sided. Leave out --one-sided."
        )
    return first


def _delayed(samples: np.ndarray, shift: float) -> np.ndarray:
    """Band-limited interpolation, `shift` samples later. Mirrored ends keep the edges from ringing."""
    if not shift:
        return samples
    margin = 64
    size = fft.next_fast_len(len(samples) + 2 * margin, real=True)
    padded = np.pad(samples.astype(float), (margin, size - len(samples) - margin), "reflect")
    spectrum = fft.rfft(padded) * np.exp(-2j * np.pi * fft.rfftfreq(size) * shift)
    delayed = np.asarray(fft.irfft(spectrum, size))[margin : margin + len(samples)]
    return delayed.clip(-_LARGEST, _LARGEST)

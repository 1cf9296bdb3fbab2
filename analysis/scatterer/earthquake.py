"""The check of section 5: a true scatterer also scatters an earthquake's waves."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr
from scipy import fft, ndimage, signal

from .. import checks, geometry
from ..checks import InputError
from ..correlations import has_signal, provenance
from ..filtering import unit_peak
from ..labels import described, labels
from ..rounding import significant

SIDES = {"backward": -1, "forward": 1}

_SAMPLES_A_PERIOD = 20
_VELOCITIES = np.geomspace(0.55, 1.45, 161)  # times the expected one
_MUTE = (0.6, 1.1)  # periods from the direct arrival, between which the mute opens
_FARTHEST = 8.0  # wavelengths
_FEWEST_STATIONS = 5
_MOST_STATIONS = 100
_MOST_SAMPLES = 20_000
_COHERENT = 0.6


def event_records(
    traces: np.ndarray, time: np.ndarray, stations: Mapping[str, Sequence[float]], **attrs: Any
) -> xr.Dataset:
    """One vertical `record` a station, on (station, time). NaN stands where a station has no samples."""
    latitude, longitude = np.array([place[:2] for place in stations.values()], float).T
    coords = {
        "station": np.array(list(stations), object),
        "latitude": ("station", latitude, labels("latitude")),
        "longitude": ("station", longitude, labels("longitude")),
        "time": ("time", time, described("time", "s")),
    }
    record = (("station", "time"), np.asarray(traces, np.float32), described("record"))
    return xr.Dataset({"record": record}, coords, attrs)


def confirm_scatterer(
    event: xr.Dataset, latitude: float, longitude: float, *, period: float = 10.0, velocity: float = 3.0
) -> xr.Dataset:
    """Look in an earthquake's records, from `open_event`, for a wave that spreads from the place.

    The records are low-passed to periods above `period` s, and the strongest direct arrival is taken out.
    They are stacked on each side along t = t0 + distance / v, for v within 45% of `velocity` km/s.

    Returns the `section` on (station, time), sorted by `offset`: the km from the place, negative on the side
    towards the earthquake. On `side` are the scattered wave's `velocity`, `zero_offset_time` and `semblance`,
    and whether it is `seen`. The attribute `confirmed` is 1 if a wave is seen that leaves the place within a
    period of `direct_time`, when the direct arrival reaches it; `statement` says so in words.
    """
    place = checks.place(latitude, longitude)
    wavelength = checks.velocity(velocity) * checks.positive("low-pass period", period, "s")
    event, offset, beyond = _sorted(event, place)
    time, wave = _low_passed(event, period)
    near = np.argsort(np.abs(offset), kind="stable")[:_MOST_STATIONS]
    near = near[np.abs(offset[near]) <= _FARTHEST * wavelength]
    if len(near) < _FEWEST_STATIONS:
        raise InputError(
            f"The check needs {_FEWEST_STATIONS} records within {_FARTHEST * wavelength:.3g} km of the "
            f"scatterer, and there are {len(near)}. The nearest is {np.abs(offset).min():.3g} km away."
        )
    direct = _direct_times(time, wave[near], beyond[near], period)
    rest = _without_direct(time, wave[near], direct[1:], period)
    gap = np.abs(time - direct[1:, None]) / period
    opening = np.sin(np.pi / 2 * np.clip((gap - _MUTE[0]) / np.ptp(_MUTE), 0, 1)) ** 2
    sides, distance = [sign * offset[near] > 0 for sign in SIDES.values()], np.abs(offset[near])
    found = np.array(
        [_slant_stack(time, rest[on], opening[on], distance[on], velocity, period) for on in sides]
    )
    confirmed, statement = _statement(found, float(direct[0]), period)
    variables = {
        "section": (("station", "time"), np.real(wave), described("low-passed record")),
        "velocity": ("side", found[:, 0], labels("velocity")),
        "zero_offset_time": ("side", found[:, 1], described("time at the scatterer", "s")),
        "semblance": ("side", found[:, 2], described("semblance")),
        "seen": ("side", found[:, 3] > 0, described("a coherent wave is seen")),
    }
    coords = {name: event[name].variable for name in ("station", "latitude", "longitude")} | {
        "offset": ("station", offset, described("signed distance from the scatterer", "km")),
        "time": ("time", time, event["time"].attrs),
        "side": np.array(list(SIDES), object),
    }
    attrs = {"confirmed": int(confirmed), "statement": statement, "direct_time": significant(direct[0], 5)}
    attrs |= {"scatterer_latitude": place[0], "scatterer_longitude": place[1], "period": float(period)}
    attrs |= {"expected_velocity": float(velocity), "time_zero": event.attrs.get("time_zero", "first sample")}
    return xr.Dataset(variables, coords, attrs | provenance(event))


def _sorted(event: xr.Dataset, place: tuple[float, float]) -> tuple[xr.Dataset, np.ndarray, np.ndarray]:
    """The live records by signed distance, that distance, and the km that each lies beyond the place."""
    if "record" not in event or "epicentre" not in event.attrs:
        raise InputError("The event must be records with an epicentre, as open_event gives them.")
    event = event.isel(station=has_signal(np.nan_to_num(event["record"].values)))
    if not event.sizes["station"]:
        raise InputError("Every record of the event is flat.")
    stations = event["latitude"].values, event["longitude"].values
    epicentre = checks.place(*event.attrs["epicentre"])
    distance, azimuth = geometry.distance_azimuth(*place, *stations)
    to_epicentre, towards = geometry.distance_azimuth(*place, *epicentre)
    offset = distance * np.where(np.cos(np.radians(azimuth - towards)) > 0, -1, 1)
    order = np.argsort(offset, kind="stable")
    beyond = geometry.distance_azimuth(*epicentre, *stations)[0] - to_epicentre
    return event.isel(station=order), offset[order], beyond[order]


def _low_passed(event: xr.Dataset, period: float) -> tuple[np.ndarray, np.ndarray]:
    """Times, and each record's analytic signal with a peak of 1. Periods over ten times longer go too."""
    time, traces = event["time"].values, event["record"].values.astype(float)
    interval, length = float(time[1] - time[0]), float(time[-1] - time[0])
    if not max(2.5 * interval, length * _SAMPLES_A_PERIOD / _MOST_SAMPLES) <= period <= length / 6:
        raise InputError(
            f"A low-pass at {period:g} s does not suit records of {length:g} s sampled every {interval:g} "
            f"s. Use {max(2.5 * interval, length * _SAMPLES_A_PERIOD / _MOST_SAMPLES):.2g} to "
            f"{length / 6:.3g} s, or cut them."
        )
    for trace in traces:
        present = np.isfinite(trace)
        trace -= np.polynomial.Polynomial.fit(time[present], trace[present], 1)(time)
        inside = ndimage.distance_transform_edt(np.pad(present, 1))[1:-1] * interval / period  # type: ignore[index]
        trace[:] = np.nan_to_num(trace) * np.sin(np.pi / 2 * np.minimum(inside, 1)) ** 2
    size = fft.next_fast_len(len(time) + math.ceil(20 * period / interval))
    frequency = fft.rfftfreq(size, interval)
    sections = np.vstack(
        [
            signal.butter(4, 1 / period, "lowpass", fs=1 / interval, output="sos"),
            signal.butter(2, 0.1 / period, "highpass", fs=1 / interval, output="sos"),
        ]
    )
    spectra = fft.rfft(traces, size) * np.abs(signal.freqz_sos(sections, frequency, fs=1 / interval)[1]) ** 2
    count = math.ceil(size * interval * _SAMPLES_A_PERIOD / period)
    new_time = time[0] + np.arange(count) * size * interval / count
    wave = fft.ifft(spectra[:, : count // 2], count)
    return new_time[new_time <= time[-1]], unit_peak(wave[:, new_time <= time[-1]])


def _direct_times(time: np.ndarray, wave: np.ndarray, beyond: np.ndarray, period: float) -> np.ndarray:
    """When the strongest arrival reaches the place and then each station: a robust parabola in distance."""
    peak = time[np.abs(wave).argmax(axis=1)]
    scaled = np.append(0, beyond / max(np.abs(beyond).max(), 1e-9))
    design = np.vander(scaled, 3 if len(peak) >= 10 else 2)
    weight, fitted = np.ones(len(peak)), np.zeros(len(design))
    for _ in range(50):  # least absolute deviations, by reweighting
        fitted = design @ np.linalg.lstsq(design[1:] * weight[:, None], peak * weight)[0]
        weight = 1 / np.sqrt(np.maximum(np.abs(fitted[1:] - peak), period / 20))
    return fitted


def _without_direct(time: np.ndarray, wave: np.ndarray, direct: np.ndarray, period: float) -> np.ndarray:
    """Take from each record the waveform that they all share along the direct arrival."""
    delay = np.linspace(-4 * period, 4 * period, 8 * _SAMPLES_A_PERIOD + 1)
    aligned = np.array([np.interp(at + delay, time, row, 0, 0) for at, row in zip(direct, wave, strict=True)])
    centre = np.exp(-((delay / period) ** 2))
    strongest = np.linalg.svd(aligned * centre, full_matrices=False)[0][:, 0]
    shared = strongest.conj() @ aligned * signal.windows.tukey(len(delay), 0.3)
    rows = zip(strongest, direct, strict=True)
    return wave - np.array([share * np.interp(time - at, delay, shared, 0, 0) for share, at in rows])


def _slant_stack(
    time: np.ndarray,
    wave: np.ndarray,
    opening: np.ndarray,
    distance: np.ndarray,
    velocity: float,
    period: float,
) -> tuple[float, float, float, bool]:
    """Velocity, zero-offset time and semblance of the strongest outgoing wave, and whether it counts."""
    if len(distance) < _FEWEST_STATIONS or np.ptp(distance) < velocity * period:
        return math.nan, math.nan, math.nan, False
    muted, velocities = wave * opening, velocity * _VELOCITIES

    def shifted(values: np.ndarray, speed: float) -> np.ndarray:
        rows = zip(distance, values, strict=True)
        return np.array([np.interp(time + km / speed, time, row, 0, 0) for km, row in rows])

    stacks = np.array([np.abs(shifted(muted, speed).sum(axis=0)) for speed in velocities])
    best, moment = np.unravel_index(stacks.argmax(), stacks.shape)
    window = np.abs(time - time[moment]) <= period / 2
    aligned, weight = (shifted(values, velocities[best])[:, window] for values in (muted, opening))
    stations = float(np.sum(weight**2, axis=0).mean())
    semblance = np.sum(np.abs(np.sum(aligned * weight, axis=0)) ** 2) / max(
        stations * np.sum(np.abs(aligned) ** 2), 1e-30
    )
    # The best of many trials on a few stations is coherent by chance.
    seen = (
        semblance >= _COHERENT and semblance * stations >= _FEWEST_STATIONS and 0 < best < len(velocities) - 1
    )
    return (
        significant(velocities[best], 3),
        round(float(time[moment]), 4),
        min(float(semblance), 1.0),
        bool(seen),
    )


def _statement(found: np.ndarray, direct: float, period: float) -> tuple[bool, str]:
    seen = [(side, row[0], row[1], row[2]) for side, row in zip(SIDES, found, strict=True) if row[3]]
    if not seen:
        if np.isnan(found[:, 0]).all():
            return (
                False,
                "Too few stations, or too short a spread of them, lie on either side to follow a wave.",
            )
        return False, "No coherent wave spreads from this place in these records."
    timely = [wave for wave in seen if abs(wave[2] - direct) <= period]
    side, velocity, time, semblance = (timely or seen)[0]
    facts = f"A {side} wave of {velocity:g} km/s (semblance {semblance:.2f}) leaves the place at {time:.4g} s"
    if timely:
        return True, f"{facts}, as the strongest direct arrival reaches it ({direct:.4g} s)."
    return False, f"{facts}, but the strongest direct arrival reaches it at {direct:.4g} s."

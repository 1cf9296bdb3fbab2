"""One wave as each station records it: with a gain, a phase and a delay of its own.

The pairs' spectra are fitted by wavelet(f) × source term(f) × receiver term(f), one array at a time. That
holds clock errors, flipped sensors, site effects and a curved front, which a plane wave would leave behind.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import fft

from .beamformer import RECEIVER, SOURCE, Beamformer

RMS_OVER_MEDIAN = 1.2  # of the envelope of Gaussian noise

_ROUNDS = 3
_CLEAR = 4.0  # a station's amplitude over its noise, from which its envelope can be timed
_REACH = 1.5  # widths by which a station may be out of step
_WAVELET_WIDTHS = (1.5, 5.0)  # the least and the most that is kept on each side of the peak


@dataclass(frozen=True)
class StationTerms:
    """How the stations of one array depart from the beam that was steered."""

    gain: np.ndarray
    """Complex, at the wave's frequency."""
    shift: np.ndarray
    """The seconds by which each station's envelope lies at a later lag. Zero unless `is_clear`."""
    snr: float
    """Of the median station."""

    @property
    def is_clear(self) -> bool:
        return self.snr >= _CLEAR


@dataclass(frozen=True)
class FittedWave:
    wavelet: np.ndarray
    frequency: float
    """The centre of the wavelet's power, in Hz."""
    bandwidth: float
    """The standard deviation of that power, in Hz."""
    terms: list[StationTerms]
    factors: list[np.ndarray]
    """For each array, what multiplies the wavelet, on (frequency, station)."""

    def spectra(self, former: Beamformer) -> np.ndarray:
        """What the wave adds to the beamformer's spectra."""
        at_sources = self.wavelet.astype(np.complex64)[:, None] * self.factors[SOURCE]
        return at_sources[:, :, None] * self.factors[RECEIVER][:, None, :] * (former.count / former.pairs)


def fit_wave(former: Beamformer, spectra: np.ndarray, steering: list[np.ndarray], lag: float) -> FittedWave:
    """The wave near `lag`, starting from each array's `steering` on (frequency, station)."""
    share = former.count / former.pairs
    weights = list(steering)
    powers = [np.ones(count) for count in share.shape]
    terms = [StationTerms(np.ones(count, complex), np.zeros(count), math.inf) for count in share.shape]
    for side in (SOURCE, RECEIVER) * _ROUNDS:
        other = 1 - side
        summed = _over_the_other_array(spectra, side, weights[other])
        norm = np.maximum((share if side == SOURCE else share.T) @ powers[other], 1e-30)
        wavelet = _windowed(former, (summed * weights[side]).sum(axis=1) / (norm @ powers[side]), lag)
        if len(norm) == 1:
            continue
        terms[side] = _match(former, summed * steering[side] / norm, wavelet, lag)
        weights[side] = steering[side] * _as_spectra(former, terms[side], wavelet).conj()
        powers[side] = np.maximum(np.abs(terms[side].gain) ** 2, 1e-12)
    beam = (_over_the_other_array(spectra, SOURCE, weights[RECEIVER]) * weights[SOURCE]).sum(axis=1)
    wavelet = _windowed(former, beam / (powers[SOURCE] @ share @ powers[RECEIVER]), lag)
    return FittedWave(wavelet, *_moments(former, wavelet), terms, [one.conj() for one in weights])


def _over_the_other_array(spectra: np.ndarray, side: int, weights: np.ndarray) -> np.ndarray:
    """Each station's beam over the other array, on (frequency, station)."""
    if side == SOURCE:
        return (spectra @ weights[:, :, None])[:, :, 0]
    return (weights[:, None, :] @ spectra)[:, 0]


def _moments(former: Beamformer, wavelet: np.ndarray) -> tuple[float, float]:
    power = np.abs(wavelet).astype(float) ** 2 + 1e-300
    centre = float(np.average(former.frequency, weights=power))
    return centre, math.sqrt(np.average((former.frequency - centre) ** 2, weights=power))


def _windowed(former: Beamformer, spectrum: np.ndarray, lag: float) -> np.ndarray:
    """The part of a beam about `lag`. A dispersed train is kept for as long as it lasts."""
    centred = former.advance(np.array(lag))
    size = fft.next_fast_len(2 * len(spectrum))
    beam = fft.ifft(spectrum * centred, size)
    widths = fft.fftfreq(size, 1 / former.period) / former.width
    envelope = np.abs(beam)
    is_quiet = envelope < max(0.1 * envelope[0], 2 * np.median(envelope))
    taper = np.ones(size)
    for outwards in (widths, -widths):
        end = outwards[is_quiet & (outwards > 0)].min(initial=math.inf)
        taper *= np.cos(np.pi / 2 * np.clip(outwards - np.clip(end, *_WAVELET_WIDTHS), 0, 1)) ** 2
    return fft.fft(beam * taper)[: len(spectrum)] / centred


def _match(former: Beamformer, by_station: np.ndarray, wavelet: np.ndarray, lag: float) -> StationTerms:
    """Correlate each station's beam with the wavelet."""
    cross = by_station * (wavelet.conj() / max(np.vdot(wavelet, wavelet).real, 1e-300))[:, None]
    size = fft.next_fast_len(2 * len(wavelet))
    envelopes = np.abs(fft.ifft(cross.astype(np.complex64), size, axis=0)) * size
    seconds = fft.fftfreq(size, 1 / former.period)
    near = np.flatnonzero(np.abs(seconds) <= _REACH * former.width)
    peak = near[envelopes[near].argmax(axis=0)]
    stations = np.arange(len(peak))
    before, top, after = (envelopes[(peak + step) % size, stations] for step in (-1, 0, 1))
    noise = RMS_OVER_MEDIAN * np.median(envelopes[former.has_data(lag + seconds)][::3])
    snr = float(np.median(top) / max(noise, 1e-12))
    if snr < _CLEAR:
        return StationTerms(cross.sum(axis=0), np.zeros(len(peak)), snr)
    between = 0.5 * (after - before) / np.maximum(2 * top - before - after, 1e-30)
    shift = seconds[peak] + np.clip(between, -0.5, 0.5) * seconds[1]
    carrier = np.exp(-2j * np.pi * _moments(former, wavelet)[0] * shift)
    gain = (cross * former.advance(shift)).sum(axis=0) * carrier
    # A flank is not a peak: that station is further out of step, and counts as not having the wave.
    return StationTerms(np.where(top >= np.maximum(before, after), gain, 0), shift, snr)


def _as_spectra(former: Beamformer, terms: StationTerms, wavelet: np.ndarray) -> np.ndarray:
    """The terms on (frequency, station): the shift moves the envelope and leaves the phase."""
    carrier = np.exp(2j * np.pi * _moments(former, wavelet)[0] * terms.shift)
    return former.advance(-terms.shift) * (terms.gain * carrier).astype(np.complex64)

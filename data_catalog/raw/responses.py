"""A channel's response from station metadata, as a table that workers can use without ObsPy."""

import copy
import math
import warnings
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np

from ...analysis.correlating.instruments import Response
from ..station_tables.inventories import in_brief, obspy_lock
from .findings import Finding
from .units import VELOCITY, Motion, canonical, motion_in

_STEPS = (100, 400, 1600, 6400, 25_600)  # to the Nyquist frequency; each holds a delay of as many samples
_PROBE = 0.382  # of a step; no regular turning of the phase can hide from this fraction
_PHASE_ERROR = 0.05  # radians
_GAIN_ERROR = 0.05  # as evalresp allows

_NOT_MOTION = "The response of {} is not to ground motion in any known unit, so it was not removed."
_NO_UNITS = "The response of {} names no input unit. It was taken to be m/s."
_ONLY_SENSITIVITY = "The response stages of {} cannot be evaluated, so only the sensitivity was removed."
_UNUSABLE = "The response of {} is there, but cannot be evaluated, so it was not removed."
_UNITS_DIFFER = "The response stages of {} disagree in their units. They were used as they stand."
_GAINS_DIFFER = "The response stages of {} disagree with the stated sensitivity. The stages were used."
_PHASE_TURNS = "The phase of the response of {} turns too fast to follow, so its times may be wrong."
_OBSPY = "ObsPy warns of the response of {}."


@dataclass
class Calibration:
    """How the samples of one epoch become ground velocity."""

    response: Response | None = None
    is_done: bool = False
    """Whether the records were corrected before they came. `response` then only changes their units."""
    is_flat: bool = False
    """Whether only the sensitivity is known."""
    findings: list[Finding] = field(default_factory=list)

    @property
    def is_known(self) -> bool:
        return self.is_done or self.response is not None


def has_stages(response: Any) -> bool:
    return bool(response and response.response_stages)


def input_units(response: Any) -> str:
    """Those of the first stage, or else of the sensitivity."""
    first = _stages(response)[0].input_units if has_stages(response) else None
    overall = response.instrument_sensitivity if response else None
    return str(first if canonical(first) else (overall and overall.input_units) or "")


def flat(gain: float, units: Motion, rate: float) -> Response:
    """Of so many counts for each of these units."""
    frequency = _frequencies(rate, _STEPS[0])
    return Response(frequency, _per_velocity(gain, units, frequency) * 1e-9)


def calibration_of(response: Any, rate: float, channel: str, any_quantity: bool = False) -> Calibration:
    """Without usable stages the sensitivity alone is used.

    With `any_quantity`, a response to something else than ground motion is removed in its own unit.
    """
    result = Calibration()

    def report(sentence: str, detail: str = "") -> None:
        result.findings.append(Finding(sentence, f"{channel} ({detail})" if detail else channel))

    def unit_of(name: object) -> Motion | None:
        return VELOCITY if any_quantity or not canonical(name) else motion_in(name)

    overall = response.instrument_sensitivity if response else None
    has_sensitivity = bool(overall and overall.value and math.isfinite(overall.value))
    if not has_stages(response) and not has_sensitivity:
        return result
    stated = input_units(response)
    if not canonical(stated):
        report(_NO_UNITS)
    fault = f"they start from {stated}"
    if has_stages(response) and (units := unit_of(stated)):
        try:
            result.response, said = _evaluated(response, units, rate)
        except Exception as error:  # ObsPy raises many kinds
            fault = in_brief(error)
        else:
            for sentence, detail in said + _disagreements(response, units):
                report(sentence, detail)
            return result
    if overall and has_sensitivity and (units := unit_of(overall.input_units or stated)):
        result.response = flat(overall.value, units, rate)
        result.is_flat = True
        if has_stages(response):
            report(_ONLY_SENSITIVITY, fault)
    elif unit_of(stated):
        report(_UNUSABLE, fault)
    else:
        report(_NOT_MOTION, stated)
    return result


def _stages(response: Any) -> list[Any]:
    return sorted(response.response_stages, key=lambda stage: stage.stage_sequence_number)


def _frequencies(rate: float, steps: int) -> np.ndarray:
    logarithmic = np.geomspace(1e-6 * min(rate, 10), rate / 2, 4 * steps)
    return np.union1d(logarithmic, np.linspace(0, rate / 2, steps + 1)[1:])


def _per_velocity(gain: float, units: Motion, frequency: Any) -> Any:
    return gain / units.metres * (2j * np.pi * frequency) ** (units.order - 1)


def _evaluated(response: Any, units: Motion, rate: float) -> tuple[Response, list[tuple[str, str]]]:
    """Sampled ever more closely, until the phase between the samples is what interpolation gives."""
    chain, said = _in_plain_units(response, units), []
    overall = response.instrument_sensitivity
    reference = float(overall.frequency or 0) if overall and overall.value else 0.0
    table = None
    for steps in _STEPS:
        frequency = _frequencies(rate, steps)
        probes = (np.arange(80) * (steps // 100) + _PROBE) * rate / 2 / steps  # below the anti-alias filter
        values, said = _evalresp(chain, np.r_[frequency, probes, reference or rate / 4])
        values /= units.metres
        if not (np.isfinite(values[:-1]).all() and values.any()):
            raise ValueError("they give no finite gain")
        table = Response(frequency, values[: len(frequency)] * 1e-9)
        if reference > 0:
            said += _gain_mismatch(values[-1], overall, units)
        errors = np.angle(values[len(frequency) : -1] * np.exp(-1j * table.phase_at(probes)))
        if np.count_nonzero(np.abs(errors) > _PHASE_ERROR) <= 2:  # a notch may spoil one or two
            return table, said
    assert table
    return table, [*said, (_PHASE_TURNS, "")]


def _in_plain_units(response: Any, units: Motion) -> Any:
    """A copy that evalresp accepts. It knows few spellings, and refuses stages whose units do not join."""
    chain = copy.copy(response)
    chain.response_stages = [copy.copy(stage) for stage in _stages(response)]
    for stage in chain.response_stages:
        stage.input_units = stage.output_units = "COUNTS"
    chain.response_stages[0].input_units = units.si_name
    return chain


def _evalresp(chain: Any, frequency: np.ndarray) -> tuple[np.ndarray, list[tuple[str, str]]]:
    with obspy_lock, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("ignore")
        warnings.simplefilter("always", UserWarning)  # the others are about ObsPy's code, not the response
        # `_gain_mismatch` makes that comparison, which evalresp would only print.
        values = chain.get_evalresp_response_for_frequencies(
            frequency, "VEL", hide_sensitivity_mismatch_warning=True
        )
    return values, [(_OBSPY, in_brief(one.message)) for one in caught]


def _gain_mismatch(computed: complex, overall: Any, units: Motion) -> list[tuple[str, str]]:
    stated = _per_velocity(overall.value, motion_in(overall.input_units) or units, overall.frequency)
    ratio = abs(computed / stated)
    if abs(ratio - 1) <= _GAIN_ERROR:
        return []
    return [(_GAINS_DIFFER, f"{ratio:.3g} times it at {overall.frequency:g} Hz")]


def _disagreements(response: Any, units: Motion) -> list[tuple[str, str]]:
    stages, overall = _stages(response), response.instrument_sensitivity
    named = [stage for stage in stages if canonical(stage.input_units) and canonical(stage.output_units)]
    found = [
        (
            _UNITS_DIFFER,
            f"stage {after.stage_sequence_number} takes {after.input_units}, not {before.output_units}",
        )
        for before, after in pairwise(named)
        if canonical(before.output_units) != canonical(after.input_units)
        and after.stage_sequence_number == before.stage_sequence_number + 1
    ]
    if overall and overall.value:
        if math.prod(stage.stage_gain or 1 for stage in stages) * overall.value < 0:
            found.append((_GAINS_DIFFER, "opposite in sign"))
        if (stated := motion_in(overall.input_units)) and stated.order != units.order:
            found.append((_GAINS_DIFFER, f"{units.quantity} against {stated.quantity}"))
    return found

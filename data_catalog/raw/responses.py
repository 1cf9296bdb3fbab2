"""A channel's response from station metadata, as a table that workers can use without ObsPy."""

import re
import threading
import warnings
from typing import Any

import numpy as np

from ...analysis.correlating.instruments import Response

_METRES = {"M": 1.0, "CM": 1e-2, "MM": 1e-3, "UM": 1e-6, "NM": 1e-9}
_MOTION = re.compile(r"(M|CM|MM|UM|NM)(/\(?S(?:EC)?)?(\*\*2|\^?2|/S(?:EC)?)?\)?")

_evalresp = threading.Lock()  # it keeps its state in global variables


def has_stages(response: Any) -> bool:
    return bool(response and response.response_stages)


def sampled(response: Any, rate: float) -> Response | None:
    """None where the metadata hold no usable response. Without stages, the sensitivity alone is used."""
    frequency = np.union1d(
        np.geomspace(1e-6 * min(rate, 10), rate / 2, 400), np.linspace(0, rate / 2, 101)[1:]
    )
    if has_stages(response):
        try:
            with _evalresp, warnings.catch_warnings():
                warnings.simplefilter("ignore")
                values = response.get_evalresp_response_for_frequencies(
                    frequency, "VEL", hide_sensitivity_mismatch_warning=True
                )
        except Exception:  # ObsPy raises many kinds
            return None
    elif response and (overall := response.instrument_sensitivity) and overall.value:
        units = _MOTION.fullmatch(str(overall.input_units or "M/S").upper().replace(" ", ""))
        metres, power = (_METRES[units[1]], bool(units[2]) + bool(units[3]) - 1) if units else (1.0, 0)
        values = overall.value / metres * (2j * np.pi * frequency) ** power
    else:
        return None
    return Response(frequency, values * 1e-9) if np.isfinite(values).all() and values.any() else None

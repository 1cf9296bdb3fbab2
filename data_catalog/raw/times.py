"""Seconds from 1970, to and from dates."""

import re
from datetime import UTC, date, datetime
from typing import Any

import numpy as np

from ...analysis.checks import InputError


def timestamp(value: Any, name: str) -> float:
    """Seconds from 1970 of an ISO text, a date or an ObsPy time. Without a zone, it is UTC."""
    text = value.isoformat() if isinstance(value, date) else str(value).strip()
    try:
        moment = datetime.fromisoformat(
            re.sub(r"^(\d{4})[/.](\d\d)[/.]", r"\1-\2-", text).removesuffix(" UTC")
        )
    except ValueError:
        raise InputError(
            f"{name} must be like 2024-01-31 or 2024-01-31T12:00:00, not {text[:40]!r}."
        ) from None
    return (moment if moment.tzinfo else moment.replace(tzinfo=UTC)).timestamp()


def date_of(seconds: float, unit: str = "s") -> str:
    return str(np.datetime64(round(seconds), "s").astype(f"datetime64[{unit}]"))


def datetimes(seconds: np.ndarray) -> np.ndarray:
    return np.round(seconds * 1e6).astype(np.int64).astype("datetime64[us]").astype("datetime64[ns]")

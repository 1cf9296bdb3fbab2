"""Travel times and slownesses by distance, from ObsPy's TauP. Each table is made once."""

import contextlib
import functools
import io
import re
from collections.abc import Sequence
from dataclasses import dataclass
from importlib import resources
from typing import Any

import numpy as np

from .. import checks
from ..checks import InputError

# fmt: off
COMMON = (
    "P", "PcP", "PP", "PPP", "Pdiff", "PKPab", "PKPbc", "PKIKP", "PKiKP", "PcS", "PcPPcP", "SKPab", "SKPbc",
    "PKKPab", "PKKPbc", "PKPPKPab", "PKPPKPbc", "S", "ScS", "SS", "SKS", "PS",
)
# fmt: on
DISTANCE = np.arange(7201) / 20
"""Degrees travelled, which may pass the antipode."""

_ALIASES = {"PKPdf": "PKIKP", "PKPcd": "PKiKP"}
_NAME = re.compile(r"([A-Za-z0-9^.]{1,24}?)(ab|bc)?")


@dataclass(frozen=True, eq=False)
class Table:
    """The earliest arrival of one phase or branch on `DISTANCE`, and NaN where it has none."""

    name: str
    time: np.ndarray
    slowness: np.ndarray
    phase: Any
    """TauP's own."""

    def time_at(self, distance: Any) -> np.ndarray:
        return np.interp(distance, DISTANCE, self.time, np.nan, np.nan)

    def slowness_at(self, distance: Any) -> np.ndarray:
        return np.interp(distance, DISTANCE, self.slowness, np.nan, np.nan)


@functools.cache
def models() -> tuple[str, ...]:
    files = (resources.files("obspy") / "taup" / "data").iterdir()
    return tuple(sorted(file.name.removesuffix(".npz") for file in files if file.name.endswith(".npz")))


@functools.cache
def earth(model: str) -> Any:
    """TauP's model for a source at the surface. Only its own can be named, never a file."""
    from obspy.taup import TauPyModel

    path = resources.files("obspy") / "taup" / "data" / f"{checks.one_of('model', model, models())}.npz"
    return TauPyModel(str(path)).model.depth_correct(0.0)


def tables(names: Sequence[str] | None, model: str) -> list[Table]:
    """A bare PKP stands for both its branches."""
    if names is None:
        return [found for name in COMMON if (found := _table(name, model))]
    names = names.replace(",", " ").split() if isinstance(names, str) else list(names)
    checks.whole("number of phases", len(names), (1, 60))
    listed = (branch for name in names for branch in (("PKPab", "PKPbc") if name == "PKP" else (name,)))
    return [table(name, model) for name in dict.fromkeys(listed)]


def table(name: str, model: str = "iasp91") -> Table:
    if name == "PKP":
        raise InputError("PKP has several branches. Name one: PKPab, PKPbc or PKIKP.")
    if not (found := _table(name, model)):
        raise InputError(
            f"The phase {name[:30]!r} is unknown, or does not exist in {model}. Use a TauP name, with its "
            f"capitals, such as {', '.join(COMMON[:8])}."
        )
    return found


def first_arrival(distance: float) -> float:
    return float(np.nanmin([table(name).time_at(distance) for name in ("P", "Pdiff", "PKIKP")]))


@functools.lru_cache(256)
def _table(name: str, model: str) -> Table | None:
    from obspy.taup.seismic_phase import SeismicPhase

    tau_model, parts = earth(model), _NAME.fullmatch(_ALIASES.get(name, name))
    if not parts:
        return None
    try:
        with contextlib.redirect_stdout(io.StringIO()):
            phase: Any = SeismicPhase(parts[1], tau_model)
    except Exception:  # TauP's parser raises many kinds
        return None
    if phase.ray_param is None or phase.dist is None or len(phase.dist) < 2:
        return None
    rays = np.array([np.degrees(phase.dist), phase.time, np.radians(phase.ray_param)])
    if parts[2]:  # the rays run from the largest slowness, through the caustic, to the smallest
        caustic = int(rays[0].argmin())
        if "K" not in parts[1] or not 0 < caustic < rays.shape[1] - 1:
            return None
        rays = rays[:, : caustic + 1] if parts[2] == "ab" else rays[:, caustic:]
    time, slowness = _earliest(rays)
    return Table(name, time, slowness, phase) if np.isfinite(time).any() else None


def _earliest(rays: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Between two rays the slowness is linear in distance, and the time is its integral."""
    time, slowness = np.full(len(DISTANCE), np.inf), np.full(len(DISTANCE), np.nan)
    for (x0, t0, p0), (x1, t1, p1) in zip(rays.T[:-1], rays.T[1:], strict=True):
        if x0 == x1 or (p0 == p1 and rays.shape[1] > 2):  # the second is a jump over a shadow zone
            continue
        nodes = np.arange(
            np.searchsorted(DISTANCE, min(x0, x1)), np.searchsorted(DISTANCE, max(x0, x1), "right")
        )
        share = (DISTANCE[nodes] - x0) / (x1 - x0)
        here = t0 + (t1 - t0) * share - (p1 - p0) * (x1 - x0) * share * (1 - share) / 2
        earlier = here < time[nodes]
        time[nodes[earlier]], slowness[nodes[earlier]] = here[earlier], (p0 + (p1 - p0) * share)[earlier]
    time[np.isinf(time)] = np.nan
    time.flags.writeable = slowness.flags.writeable = False
    return time, slowness


def ray_path(found: Table, distance: float) -> np.ndarray:
    """Degrees from the source and km of depth along the ray, on (2, point), for drawing.

    TauP takes long to trace one, so the ray of the nearest whole degree is stretched to fit.
    """
    traced = (
        float(round(distance)) if distance > 5 and np.isfinite(found.time_at(round(distance))) else distance
    )
    return _traced(found, traced) * np.array([[distance / traced if traced else 1], [1]])


@functools.lru_cache(500)
def _traced(found: Table, distance: float) -> np.ndarray:
    wanted = float(found.slowness_at(distance))
    rays = [ray for ray in found.phase.calc_path(distance) if abs(ray.purist_distance - distance) < 1]
    if not rays:
        return np.empty((2, 0))
    path = min(rays, key=lambda ray: abs(ray.ray_param_sec_degree - wanted)).path
    return np.array([np.degrees(path["dist"]), path["depth"]])

"""The adaptive grid of Schaefer et al. (2011) as the paper uses it, and the rays through its cells."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from .. import checks, geometry
from ..labels import described, labels
from .estimates import as_variables
from .selecting import check_selected, inherited

_VELOCITY = 3.0  # km/s, for the wavelength
_FEWEST_RAYS, _FEWEST_A_SECTOR = 10, 3
_DEEPEST = 9
_PIECE = 50_000
_CORNERS = np.array([[0, 1, 1, 0], [0, 0, 1, 1]])  # anticlockwise, as GeoJSON wants


def crosses(start: np.ndarray, end: np.ndarray, bounds: np.ndarray) -> np.ndarray:
    """Whether each segment, on (2, n), meets its west, east, south, north, on (4, n)."""
    (west, east, south, north), step = bounds, end - start
    overlap = (np.minimum(start, end) <= (east, north)).all(axis=0) & (
        np.maximum(start, end) >= (west, south)
    ).all(axis=0)
    aside = step[0] * ((south + north) / 2 - start[1]) - step[1] * ((west + east) / 2 - start[0])
    return overlap & (
        np.abs(aside) <= (np.abs(step[0]) * (north - south) + np.abs(step[1]) * (east - west)) / 2
    )


def in_cell(result: xr.Dataset, cell: xr.Dataset) -> np.ndarray:
    """The mask of the traces whose paths cross one cell of `coda_q_cells`."""
    stations = geometry.east_north(
        tuple(cell.attrs["centre"]), result["latitude"].values, result["longitude"].values
    )
    start, end = (stations[:, end] for end in result["ends"].values)
    return crosses(start, end, np.broadcast_to(cell["bounds"].values.reshape(4, 1), (4, start.shape[1])))


@dataclass(frozen=True)
class Quadtree:
    """On a plane about `centre`, so that cells keep their shape across 180 degrees and near a pole."""

    centre: tuple[float, float]
    stations: np.ndarray
    bounds: np.ndarray
    resolved: np.ndarray
    members: tuple[np.ndarray, np.ndarray]

    @classmethod
    def of(cls, result: xr.Dataset, min_size: float | None = None) -> "Quadtree":
        check_selected(result)
        smallest = (
            _VELOCITY * result.attrs["period"]
            if min_size is None
            else checks.positive("least size", min_size, "km")
        )
        places, ends = (result["latitude"].values, result["longitude"].values), result["ends"].values
        centre = geometry.centre(*places)
        stations, trace = geometry.east_north(centre, *places), np.flatnonzero(result["eligible"].values)
        trace = trace.astype(np.int32)
        (start, end), accepted = stations[:, ends].transpose(1, 0, 2), result["accepted"].values
        sector = (np.degrees(np.arctan2(*(end - start))) % 180 // 45).astype(int) % 4

        def is_resolved(cell: np.ndarray, trace: np.ndarray, cells: int) -> np.ndarray:
            counts = np.bincount(4 * cell + sector[trace], accepted[trace], 4 * cells).reshape(-1, 4)
            return (counts.sum(axis=1) >= _FEWEST_RAYS) & ((counts >= _FEWEST_A_SECTOR).sum(axis=1) >= 3)

        used = stations[:, np.unique(ends[:, trace])]
        size = np.maximum(np.ptp(used, axis=1) * 1.001, smallest)
        corner = ((used.min(axis=1) + used.max(axis=1) - size) / 2)[None]
        cell = np.zeros(len(trace), np.int32)
        resolved, leaves = is_resolved(cell, trace, 1), []
        for depth in range(_DEEPEST + 1):
            splits = resolved & (size.min() / 2 >= smallest) & (depth < _DEEPEST)
            parts = (corner[:, None] + _CORNERS.T * size / 2).reshape(-1, 2)
            part, crossing = _into_parts(cell[splits[cell]], trace[splits[cell]], parts, size / 2, start, end)
            part_resolved = is_resolved(part, crossing, len(parts))
            splits &= part_resolved.reshape(-1, 4).sum(axis=1) >= 3
            leaves.append((_bounds(corner[~splits], size), resolved[~splits], *_keep(~splits, cell, trace)))
            if not (kept := np.repeat(splits, 4)).any():
                break
            corner = parts[kept]
            size = size / 2
            resolved = part_resolved[kept]
            cell, trace = _keep(kept, part, crossing)
        offsets = np.cumsum([0, *(len(leaf[0]) for leaf in leaves)])
        bounds, resolved, _, trace = map(np.concatenate, zip(*leaves, strict=True))
        cell = np.concatenate([leaf[2] + int(offset) for leaf, offset in zip(leaves, offsets, strict=False)])
        return cls(centre, stations, bounds, resolved, (cell, trace))

    def dataset(self, columns: dict[str, np.ndarray], result: xr.Dataset) -> xr.Dataset:
        """Without the cells that have no Q by either estimate."""
        east, north = self.bounds[:, _CORNERS[0]], self.bounds[:, 2 + _CORNERS[1]]
        middle = geometry.from_east_north(self.centre, east.mean(axis=1), north.mean(axis=1))
        corners = geometry.from_east_north(self.centre, east, north)
        coords = {"bounds": (("cell", "edge"), self.bounds, described("west, east, south, north", "km"))}
        for index, name in enumerate(("latitude", "longitude")):
            coords |= {
                name: ("cell", middle[index], labels(name)),
                f"corner_{name}": (("cell", "corner"), corners[index], labels(name)),
            }
        variables = as_variables("cell", columns) | {
            "resolved": ("cell", self.resolved, {"long_name": "has rays enough, in three directions"})
        }
        has_q = (columns["count"] > 0) | np.isfinite(columns.get("coda_q", np.nan))
        return xr.Dataset(variables, coords, inherited(result) | {"centre": self.centre}).isel(cell=has_q)


def _bounds(corner: np.ndarray, size: np.ndarray) -> np.ndarray:
    return np.repeat(corner, 2, axis=1) + np.array([0, size[0], 0, size[1]])


def _into_parts(
    cell: np.ndarray,
    trace: np.ndarray,
    parts: np.ndarray,
    size: np.ndarray,
    start: np.ndarray,
    end: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """The memberships of the four parts of each cell, worked out a piece at a time to spare memory."""
    bounds, found = np.ascontiguousarray(_bounds(parts, size).T), [np.empty((2, 0), np.int32)]
    for first in range(0, len(cell), _PIECE):
        cells, traces = cell[first : first + _PIECE], trace[first : first + _PIECE]
        ends = start[:, traces], end[:, traces]
        for quarter in range(4):
            meets = crosses(*ends, bounds.take(4 * cells + quarter, axis=1))
            found.append(np.array([4 * cells[meets] + quarter, traces[meets]], np.int32))
    part, crossing = np.hstack(found)
    return part, crossing


def _keep(kept: np.ndarray, cell: np.ndarray, trace: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The memberships of the kept cells, which are numbered afresh."""
    return (np.cumsum(kept, dtype=np.int32) - 1)[cell[kept[cell]]], trace[kept[cell]]

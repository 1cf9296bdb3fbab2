"""Looking at the arrivals: their lags, virtual-source profiles, and the precursor's spectrum."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import xarray as xr

from .. import checks, geometry
from ..checks import InputError
from ..correlations import (
    provenance,
    read_traces,
    station_index,
    station_indices,
    station_ranges,
    without_idle_stations,
)
from ..filtering import mirrored, mirrored_lags, unit_peak
from ..geometry import Place
from ..labels import described, labels
from ..rounding import significant
from ..sections import gather
from ..selection import between_stations
from .evidence import align
from .observed import Observed, windowed_spectra

_FEWEST_IN_LINE = 8
_SPECTRA = 20


def scatterer_lags(data: xr.Dataset, latitude: float, longitude: float, velocity: float) -> xr.Dataset:
    """Each pair's `direct`, `precursor` and `coda` lag in s, for a scatterer at this place.

    `velocity` is the group velocity in km/s. The direct wave and the coda also come at minus their lag.
    """
    first, second = station_ranges(data, latitude, longitude)
    paths = {"direct": data["distance"].values, "precursor": second - first, "coda": second + first}
    variables = {
        name: ("pair", path / checks.velocity(velocity), described(f"{name} lag", "s"))
        for name, path in paths.items()
    }
    attrs = {"latitude": latitude, "longitude": longitude, "velocity": velocity}
    return xr.Dataset(variables, data["distance"].coords, attrs | provenance(data))


def virtual_source_profile(data: xr.Dataset, station: str, *, along_line: bool = True) -> xr.Dataset:
    """The correlations of one station, turned to run from it, sorted by a signed distance `offset` in km.

    The sign is positive towards the attribute `profile_azimuth`, which is the direction that most stations
    line up in. With `along_line`, a line of 8 or more leaves out the stations that are off it.
    """
    data = between_stations(data, station).drop_dims("time", errors="ignore")
    line = line_through(data, station, along_line)
    offset = ("pair", line.offset, described("signed distance", "km"))
    profile = gather(data.isel(pair=line.rows), station).assign_coords(offset=offset)
    return without_idle_stations(profile).assign_attrs(profile_azimuth=line.azimuth)


@dataclass(frozen=True)
class Line:
    """One station's pairs by rising `offset`: their `rows`, which are `turned`, and the `others`' ids."""

    station: str
    rows: np.ndarray
    turned: np.ndarray
    others: np.ndarray
    offset: np.ndarray
    azimuth: float

    def only(self, kept: np.ndarray) -> "Line":
        columns = self.rows[kept], self.turned[kept], self.others[kept], self.offset[kept]
        return Line(self.station, *columns, self.azimuth)


def line_through(data: xr.Dataset, station: str, along_line: bool) -> Line:
    index, (source, receiver) = station_index(data, station), station_indices(data)
    rows = np.flatnonzero((source == index) | (receiver == index))
    others, distance = (source + receiver - index)[rows], data["distance"].values[rows]
    latitude, longitude = data["latitude"].values, data["longitude"].values
    east, north = geometry.east_north(
        (latitude[index], longitude[index]), latitude[others], longitude[others]
    )
    azimuth = np.radians(np.arange(-89, 91))[:, None]
    leeway = 0.005 * distance + 0.025 * np.median(distance) + 1e-9
    across = np.abs(east * np.cos(azimuth) - north * np.sin(azimuth)) / leeway
    best = int(np.exp(-(across**2)).sum(axis=1).argmax())
    offset = np.where(east * np.sin(azimuth[best]) + north * np.cos(azimuth[best]) < 0, -distance, distance)
    in_line = across[best] < 1.5
    is_line = along_line and in_line.sum() >= max(_FEWEST_IN_LINE, len(distance) / 4)
    kept = np.flatnonzero(in_line | (not is_line))
    kept = kept[np.argsort(offset[kept], kind="stable")]
    names, heading = data["station"].values[others[kept]], float(round(np.degrees(azimuth[best, 0])) % 360)
    return Line(station, rows[kept], source[rows[kept]] != index, names, offset[kept], heading)


def precursor_spectrum(
    data: xr.Dataset,
    latitude: float,
    longitude: float,
    velocity: float | None = None,
    *,
    band: Sequence[float] | None = None,
    group_velocity: float | None = None,
) -> xr.Dataset:
    """The unfiltered amplitude spectra of the 20 clearest precursors and direct waves, each set's mean.

    A scatterer only passes the noise on, so the two should peak together; a source would have no reason to.
    `velocity` (km/s) times the precursors, and is by default the direct wave's. Returns `precursor` and
    `direct` on `frequency`, with the attributes `precursor_peak` and `direct_peak` in Hz.
    """
    place, observed = checks.place(latitude, longitude), Observed(data, band, group_velocity)
    return spectra(observed, place, observed.velocity if velocity is None else checks.velocity(velocity))


def spectra(observed: Observed, place: Place, velocity: float) -> xr.Dataset:
    early = align(observed, place, velocity, "precursor").rows[:_SPECTRA]
    if not len(early):
        raise InputError("No pair has its precursor from this place clear of the direct wave.")
    direct, side = observed.clearest_direct(_SPECTRA)
    arrivals = {
        "precursor": (early, observed.arrivals(place, velocity)[0][early]),
        "direct": (direct, side * observed.distance[direct] / observed.velocity),
    }
    lag = observed.data["lag"].values
    lag = mirrored_lags(lag) if observed.one_sided else lag
    result = xr.Dataset(
        attrs={"latitude": place[0], "longitude": place[1], "velocity": velocity} | observed.attrs
    )
    for name, (rows, centre) in arrivals.items():
        traces = read_traces(observed.data["ccf"].variable.isel(pair=np.sort(rows)))
        traces, centre = mirrored(traces) if observed.one_sided else traces, centre[np.argsort(rows)]
        half = observed.width / 2
        frequency, amplitude = windowed_spectra(traces, lag, centre - half, centre + half, observed.width)
        shown = (frequency >= observed.band[0] / 3) & (frequency <= 3 * observed.band[1])
        mean = unit_peak(unit_peak(amplitude[:, shown]).mean(axis=0))
        result[name] = ("frequency", mean, described(f"spectrum of the {name} wave"))
        result.coords["frequency"] = ("frequency", frequency[shown], labels("frequency"))
        result.attrs[f"{name}_peak"] = significant(frequency[shown][mean.argmax()])
    return result


def clearest_pair(
    observed: Observed, place: Place, velocity: float, station: str | None = None
) -> tuple[str, str]:
    """The pair that best shows the coda, or else the precursor, from `station` or from its nearer end."""
    distance, ids = observed.bearings(place)[1], observed.data["station"].values[observed.ends]
    rows = [align(observed, place, velocity, name).rows for name in ("coda", "precursor")]
    rows = np.concatenate([*rows, np.argsort(-observed.distance)])
    rows = rows[(ids[:, rows] == station).any(axis=0)] if station else rows
    apart = np.minimum(distance.min(axis=0), observed.distance)[rows] > 2 * observed.wavelength
    first, second = ids[distance[:, rows[apart.argmax()]].argsort(), rows[apart.argmax()]]
    return (second, first) if second == station else (first, second)

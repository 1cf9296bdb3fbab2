"""What the correlations show: a source, a direction only, or nothing.

The clearest arrival before the direct waves is tested, located and set aside, and then the next is sought.
"""

import math
from dataclasses import replace

import numpy as np
import xarray as xr

from .. import geometry
from ..direct_wave import DirectWave
from ..threads import Progress, no_progress
from ..waves import Waves
from .arrival_times import ArrivalTimes, pick_times
from .distant_noise import REFRACTION, Direction, DistantNoise
from .findings import BodyWave, Findings, Source
from .precursors import Candidate, Precursors, Support
from .thresholds import FIRST_ARRIVAL, IN_A_LONG_STACK, LATER_ARRIVAL, LEAST_SHARE, LEAST_SHARE_OUTSIDE
from .uncertainty import Likelihood, Location, locate

FEWEST_STATIONS = 5  # one more than latitude, longitude, velocity and origin time

_SELF_CHECKING = 8  # stations, from which a wrong one stands out
_MOST_ARRIVALS = 4
_FASTEST_SURFACE_WAVE = 1.3  # times the direct wave's velocity
_MOST_PLANE_WAVE_ODDS = 1e-4
_DOMINANCE = 2.0  # times the direct waves
_VELOCITY_SPREAD = 0.08  # of a source's velocity about the direct wave's
_UNKNOWN_VELOCITY_SPREAD = 0.25


def examine(
    waves: Waves, direct: DirectWave, velocities: tuple[float, float], progress: Progress = no_progress
) -> Findings:
    """Seek sources with a velocity between the two given, in km/s."""
    return _Examination(waves, direct, velocities).run(progress)


class _Examination:
    """Fills in one `Findings`."""

    def __init__(self, waves: Waves, direct: DirectWave, velocities: tuple[float, float]) -> None:
        self.waves = waves
        self.direct = direct
        self.precursors = Precursors(waves, direct, velocities)
        self.around = self.precursors.surroundings
        room = np.quantile(waves.distance, 2 / 3) / self.precursors.velocity / self.precursors.width
        self.findings = Findings(direct, self.around.centre, self.precursors.width, bool(room > 3))
        self.explained: list[np.ndarray] = []
        """The lags of arrivals that are no distant surface wave."""
        self.thresholds = (*FIRST_ARRIVAL, IN_A_LONG_STACK) if direct.is_surface_wave else FIRST_ARRIVAL
        self.first: Support | None = None
        """That of the first arrival to stand out, body waves aside."""
        self.fan: Direction | None = None
        """The rough direction of an arrival that lines up in only some pairs."""

    def run(self, progress: Progress) -> Findings:
        findings = self.findings
        findings.obstacle = self._obstacle()
        if findings.resolved:
            for _ in range(_MOST_ARRIVALS):
                if not self._explain_next(progress):
                    break
        distant = DistantNoise(self.waves, self.around, self._direct_windows(), self.precursors.velocity)
        if not self.waves.one_sided:
            findings.azimuthal = xr.Dataset({"strength": distant.strength(), "beam": distant.slowness_map()})
            findings.direction = self._direction(distant)
        return findings

    def _obstacle(self) -> str:
        if (stations := self.waves.data.sizes["station"]) < FEWEST_STATIONS:
            return f"it takes {FEWEST_STATIONS} stations to test a place, and there are {stations}"
        if not self.findings.resolved:
            return (
                "in this band an arrival lasts about as long as it takes to cross the pairs, "
                "and a source nearby would pass for a direction"
            )
        if self.precursors.sites.max() + 1 < FEWEST_STATIONS:
            return (
                f"the stations stand in fewer than {FEWEST_STATIONS} groups, which is too few to test a place"
            )
        return ""

    def _explain_next(self, progress: Progress) -> bool:
        """False once nothing more stands out."""
        precursors = self.precursors
        body = precursors.best_body_wave()
        support = precursors.support(body)
        place = precursors.best_place(progress)
        scores_better = support.score >= 4 and body.score >= 0.9 * place.score
        is_stronger = (
            support.score >= 5 and support.share >= 0.8 and support.height > precursors.support(place).height
        )
        if not (scores_better or is_stronger):
            return self._set_aside_place(place)
        self._set_aside_body_wave(body, support)
        return True

    def _stands_out(self, support: Support) -> bool:
        if self.first is None:
            return any(one.is_met(support, self.waves.one_sided) for one in self.thresholds)
        enough_pairs = support.pairs >= self.first.pairs / 4 or support.height > self.first.height
        return enough_pairs and LATER_ARRIVAL.is_met(support, self.waves.one_sided)

    def _note_lone_station(self, support: Support) -> None:
        rescued = replace(support, least_score=math.inf)
        if self.first is None and support.least_score < support.score / 2 and self._stands_out(rescued):
            station = self._name(support.key_station)
            self.findings.warnings.append(
                f"Some early arrivals line up, but that hangs on one station, {station}. "
                "A wrong clock, or noise from far away, would do the same."
            )

    def _set_aside_body_wave(self, body: Candidate, support: Support) -> None:
        """One that is only suspected is set aside too, but goes unnamed."""
        assert body.slowness is not None
        one_way = support.mirror_score < 0.7 * support.score
        # Along a line of stations, any wave from the side seems as fast.
        is_line = self.around.mirror() is not None
        if not is_line and any(one.is_met(support, one_sided=True) for one in self.thresholds):
            east, north = body.slowness.tolist()
            self.findings.body_waves.append(BodyWave(east, north, one_way))
        for lags in [body.lags] if one_way else [body.lags, -body.lags]:
            self.precursors.close(lags)
            self.explained.append(lags)

    def _set_aside_place(self, place: Candidate) -> bool:
        """False if it does not stand out."""
        precursors, findings = self.precursors, self.findings
        support = precursors.support(place)
        if not self._stands_out(support):
            self._note_lone_station(support)
            return False
        is_open = precursors.is_open(place.lags)
        dominant = support.height > 0.5 and self._is_dominant(place.lags, is_open)
        arrivals = pick_times(precursors, place.lags, is_open | (dominant and not findings.body_waves))
        if arrivals is None:
            return False
        self.first = self.first or support
        location = self._locate(place, arrivals)
        # Noise from a fan of directions lines up only in the pairs that nearly point at it.
        is_sharp = support.broadside_share >= LEAST_SHARE
        if is_sharp and self._is_near(location, support) and not findings.obstacle:
            findings.sources.append(self._source(location, support, dominant))
            findings.sources.sort(key=lambda source: -source.height)
            self._note_stations(location)
            self.explained.append(arrivals.lags)
        elif self._is_distant_surface_wave(location):
            self._note_direction(location, support, is_sharp)
        elif is_sharp and not findings.sources:
            findings.obstacle = (
                findings.obstacle or "an arrival lines up, but these stations cannot fix its place"
            )
            self.explained.append(arrivals.lags)
        precursors.close(arrivals.lags)
        if self.waves.one_sided:
            precursors.close(-arrivals.lags)
        return True

    def _locate(self, place: Candidate, arrivals: ArrivalTimes) -> Location:
        assert place.point is not None
        velocity, spread = place.velocity, _UNKNOWN_VELOCITY_SPREAD
        if self.direct.is_surface_wave and abs(math.log(velocity / self.direct.velocity)) < 0.25:
            velocity, spread = self.direct.velocity, _VELOCITY_SPREAD
        likelihood = Likelihood(self.around, arrivals, place.point, velocity, spread, self.precursors.width)
        return locate(likelihood, place.point, 4 * self.precursors.width * velocity)

    def _is_near(self, location: Location, support: Support) -> bool:
        if self._is_outside(location) and min(support.share, support.broadside_share) < LEAST_SHARE_OUTSIDE:
            return False
        return location.plane_wave_odds < _MOST_PLANE_WAVE_ODDS and location.error < 1.5 * self.around.radius

    def _is_distant_surface_wave(self, location: Location) -> bool:
        if self.direct.is_surface_wave and location.velocity > _FASTEST_SURFACE_WAVE * self.direct.velocity:
            return False
        return self._is_outside(location) and location.azimuth_error < 45

    def _is_outside(self, location: Location) -> bool:
        """Farther out, on its own azimuth, than any station."""
        outermost = (geometry.heading(location.azimuth) @ self.around.stations).max()
        return bool(np.hypot(*location.position) > outermost)

    def _note_direction(self, location: Location, support: Support, is_sharp: bool) -> None:
        if self.waves.one_sided:
            return
        # The fewer pairs line up, the wider the fan, and the less its brightest edge says of its middle.
        error = math.hypot(location.azimuth_error, REFRACTION, 40 * (1 - support.broadside_share))
        direction = Direction(location.azimuth, error, "a plane wave's arrival times")
        if is_sharp:
            self.findings.direction = self.findings.direction or direction
        else:
            self.fan = self.fan or direction

    def _is_dominant(self, lags: np.ndarray, is_open: np.ndarray) -> bool:
        precursors = self.precursors
        arrival = precursors.distance / precursors.velocity
        apart = is_open & (np.abs(lags) < arrival - 2 * precursors.width)
        if not apart.any():
            return False
        own, ahead, behind = (
            precursors.at(precursors.envelope, lag)[apart] for lag in (lags, arrival, -arrival)
        )
        return bool(np.median(own / np.maximum(np.maximum(ahead, behind), 1e-9)) > _DOMINANCE)

    def _source(self, location: Location, support: Support, dominant: bool) -> Source:
        latitude, longitude = geometry.from_east_north(self.around.centre, *location.position)
        return Source(
            latitude=float(latitude),
            longitude=float(longitude),
            error=location.error,
            outline=np.array(geometry.from_east_north(self.around.centre, *location.outline)),
            azimuth=location.azimuth,
            azimuth_error=location.azimuth_error,
            velocity=location.velocity,
            velocity_error=location.velocity_error,
            significance=support.score,
            pairs=support.pairs,
            height=support.height,
            dominant=dominant,
        )

    def _note_stations(self, location: Location) -> None:
        if len(self.findings.sources) > 1:
            return
        stations = self.waves.data.sizes["station"]
        warnings = self.findings.warnings
        if location.has_mirror_image:
            warnings.append(
                "The stations lie along a line, so a mirror image fits as well. The region holds both."
            )
        if location.suspect is not None:
            warnings.append(
                f"The source's arrival at {self._name(location.suspect)} disagrees with the other stations, "
                "and was given little weight. Check that station's clock."
            )
        elif location.pivot is not None:
            station = self._name(location.pivot)
            warnings.append(f"The place hangs on one station: without {station} it leaves its region.")
        elif stations < _SELF_CHECKING and not self.direct.is_surface_wave:
            warnings.append(
                f"With {stations} stations and no direct wave, the answer can hang on any one station: "
                "a wrong clock would pass for another place and velocity."
            )

    def _name(self, station: int) -> str:
        return str(self.waves.data["station"].values[station])

    def _direct_windows(self) -> np.ndarray:
        """On (pair, lag), less the arrivals that are explained."""
        waves, width = self.waves, self.precursors.width
        if self.direct.is_surface_wave:
            start, end = self.direct.window(waves.distance)
        else:
            arrival = waves.distance / self.precursors.velocity
            start, end = 0.7 * arrival - 2 * width, 1.3 * arrival + 2 * width
        window = (np.abs(waves.lag) >= start[:, None]) & (np.abs(waves.lag) <= end[:, None])
        for lags in self.explained:
            window &= np.abs(waves.lag - lags[:, None]) > 2.5 * width
        return window

    def _direction(self, distant: DistantNoise) -> Direction | None:
        if any(source.dominant for source in self.findings.sources):
            return self.findings.direction  # what is left of it would make the traces lopsided
        sharp = self.findings.direction if self.findings.resolved else distant.from_beam()
        return sharp or distant.from_asymmetry() or self.fan

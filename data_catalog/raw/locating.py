"""Each station's position from the best source of it, judged against the other sources."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ...analysis.checks import InputError, some_of
from ...analysis.correlating.windows import Coverage
from ..station_tables import Position, places
from ..station_tables.rows import apart
from .metadata import Epoch, Metadata
from .spans import Code

_WIDEST_ARRAY = 100.0  # km


class Locator:
    """Places stations one by one, and keeps what there is to say about them all."""

    def __init__(self, ranks: Sequence[Metadata]) -> None:
        self._ranks = ranks
        self._placed: dict[str, Position] = {}
        self._lost: list[str] = []
        self._implausible: dict[str, None] = {}
        self._moved: list[str] = []
        self._compared: dict[tuple[str, str], dict[str, tuple[Position, Position]]] = defaultdict(dict)

    def locate(
        self, name: str, codes: Sequence[Code], headers: Sequence[Epoch], coverage: Coverage
    ) -> tuple[Position, set[str]] | None:
        """The position of one sensor's channels, and the files whose channel epochs may say that it moved."""
        sources: list[tuple[str, list[Epoch]]] = []
        for rank in self._ranks:
            sources.append(("table", rank.tabled(codes[0])))
            sources.append(("channels", [epoch for code in codes for epoch in rank.epochs(code)]))
            sources.append(("station", rank.station_epochs(codes[0])))
        sources.append(("channels", list(headers)))
        stating = [(level, best) for level, epochs in sources if (best := _main_epoch(epochs, coverage))]
        self._judge(name, sources, coverage, is_placed=bool(stating))
        if not stating:
            self._lost.append(name)
            return None
        level, chosen = stating[0]
        assert chosen.position
        self._placed[name] = chosen.position
        self._compare(name, chosen, sources, coverage, is_element=bool(codes[0].location))
        source = next(epochs for _, epochs in sources if chosen in epochs)
        return chosen.position, {epoch.origin for epoch in source} if level == "channels" else set()

    def finish(self, warnings: list[str]) -> None:
        """Add to `warnings`. It is an error if no station has coordinates."""
        if implausible := list(self._implausible):
            warnings += implausible[:3]
            if len(implausible) > 3:
                warnings.append(f"{len(implausible) - 3:,} more positions are as unusable.")
        if self._lost:
            warnings += [fault for rank in self._ranks for fault in rank.refused_tables]
        if not self._placed:
            read = [path for rank in self._ranks for path in rank.files]
            where = f" in {some_of(read)}" if read else ""
            raise InputError(
                f"There are no coordinates for {some_of(sorted(self._lost))}{where}. "
                "Give StationXML, dataless SEED or a table of these stations with --stations."
            )
        if self._lost:
            warnings.append(f"Left out {some_of(sorted(self._lost), 10)}, for want of coordinates.")
        if self._moved:
            warnings.append(f"There are several positions during the records for {some_of(self._moved)}.")
        for (used, other), positions in self._compared.items():
            warnings += places.disagreement(used, other, positions)
        warnings += places.doubts(self._placed)

    def _judge(
        self, name: str, sources: Sequence[tuple[str, list[Epoch]]], coverage: Coverage, is_placed: bool
    ) -> None:
        for level, epochs in sources:
            for epoch in epochs:
                if not epoch.position or places.is_plausible(epoch.position):
                    continue
                # Channels and headers are often left at 0, 0, which does no harm where another source serves.
                if is_placed and level == "channels" and epoch.position[:2] == (0, 0):
                    continue
                if not is_placed or epoch.overlaps(coverage.starts[0], coverage.ends[-1]):
                    self._implausible[places.implausible(name, epoch.position, epoch.origin)] = None

    def _compare(
        self,
        name: str,
        chosen: Epoch,
        sources: Sequence[tuple[str, list[Epoch]]],
        coverage: Coverage,
        is_element: bool,
    ) -> None:
        """An array's element, which has a location code, may lie far from the position of its station."""
        assert chosen.position
        for level, epochs in sources:
            for origin in dict.fromkeys(epoch.origin for epoch in epochs):
                own = [epoch for epoch in epochs if epoch.origin == origin]
                other = _main_epoch(own, coverage)
                if other is chosen:
                    if (spread := _spread(chosen.position, own, coverage)) > places.SAME_PLACE:
                        self._moved.append(f"{name} ({spread:.3g} km apart in {origin})")
                elif other and other.position:
                    distance = apart(chosen.position, other.position)
                    if distance > (_WIDEST_ARRAY if level == "station" and is_element else places.FAR):
                        both = self._compared[chosen.origin, _told_apart(origin, chosen.origin, level)]
                        both.setdefault(name, (chosen.position, other.position))


def _told_apart(origin: str, used: str, level: str) -> str:
    if origin != used:
        return origin
    return "its entry for the whole station" if level == "station" else f"the other {origin}"


def _spread(position: Position, epochs: Sequence[Epoch], coverage: Coverage) -> float:
    during = [epoch for epoch in epochs if epoch.overlaps(coverage.starts[0], coverage.ends[-1])]
    stated = [one.position for one in during if one.position and places.is_plausible(one.position)]
    return max((apart(position, other) for other in stated), default=0.0)


def _main_epoch(epochs: Sequence[Epoch], coverage: Coverage) -> Epoch | None:
    """One from where the station was for most of its records, or else nearest to them in time."""
    held: dict[tuple[float, float], list[float]] = defaultdict(list)
    latest = {}
    for epoch in sorted(epochs, key=lambda epoch: -epoch.start):
        if epoch.position and places.is_plausible(epoch.position):
            start, end = max(epoch.start, coverage.starts[0]), min(epoch.end, coverage.ends[-1])
            seconds = coverage.seconds_within(start, end - start) if end > start else end - start
            held[epoch.position[:2]].append(float(seconds))
            latest.setdefault(epoch.position[:2], epoch)
    best = max(held, key=lambda place: (sum(np.maximum(held[place], 0)), max(held[place])), default=None)
    return latest.get(best)

"""Filling an SDS archive from an FDSN data centre, a day of a channel at a time."""

import re
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from ...analysis import checks
from ...analysis.checks import InputError, counted, some_of
from ...analysis.correlating.recipes import DAY
from ...analysis.threads import Progress, no_progress
from ..paths import PathLike
from .channel_days import ChannelDay, Fetched, fetch_day, is_served
from .data_centre import DataCentre, between
from .download_metadata import fetch_earthquakes, fetch_response, listed_networks
from .providers import login_of
from .spans import Code
from .times import date_of, timestamp

MAX_REQUESTS = 2_000_000

_CONNECTIONS = 3  # data centres ask for few
_MOST_FAILURES = 12  # in a row; then the data centre may be down
_SAFE = re.compile(r"[A-Za-z0-9_-]{0,8}")


def download_records(
    output: PathLike,
    *,
    provider: str,
    network: str,
    start: Any,
    end: Any,
    station: str = "*",
    location: str = "*",
    channel: str = "BHZ",
    region: Sequence[float] | None = None,
    min_magnitude: float | None = None,
    credentials: tuple[str, str] | None = None,
    eida_token: PathLike | None = None,
    progress: Progress = no_progress,
) -> pd.DataFrame:
    """Download continuous records into an SDS archive, with each channel's StationXML in `stations/`.

    The same call fetches only what is still missing.

    Parameters
    ----------
    provider
        A name that ObsPy knows, such as EARTHSCOPE, or a URL.
    network, station, location, channel
        Codes, which may hold wildcards and commas.
    start, end
        In UTC. `end` is the first moment left out.
    region
        West, east, south and north, in degrees.
    min_magnitude
        The provider's earthquakes from this size are added to `earthquakes.xml`.
    credentials
        A user and password, for restricted records.
    eida_token
        In their place, the file that holds an EIDA token, or its text.
    progress
        Called with (channel days done, channel days).

    Returns
    -------
    A row for each channel and day, whose `status` is downloaded, present, empty, restricted or failed, and
    whose `detail` says what went wrong. `attrs["warnings"]` names what was passed over, and
    `attrs["failures"]` the records, responses and earthquakes that another call should fetch.
    """
    root = Path(output).expanduser()
    first = timestamp(start, "--start")
    stop = min(timestamp(end, "--end"), time.time())
    if not first < stop:
        raise InputError(f"--start {start} must be before --end {end}, and in the past.")
    if min_magnitude is not None:
        min_magnitude = checks.within("--min-magnitude", min_magnitude, (0, 10))
    codes = {"network": network, "station": station, "location": location or "--", "channel": channel}
    query = codes | _box(region)
    centre = DataCentre(provider, login_of(credentials, eida_token))
    download = _Download(centre, root, first, stop)
    try:
        table = download.run(query, min_magnitude, progress)
    except InputError as error:
        # What was noticed on the way may be the cause.
        raise InputError(" ".join([str(error), *download.failures, *download.warnings])) from None
    table.attrs = {"warnings": download.warnings, "failures": download.failures}
    return table


class _Download:
    """One run, and what it has to report."""

    def __init__(self, centre: DataCentre, root: Path, start: float, end: float) -> None:
        self.warnings = list(centre.warnings)
        self.failures: list[str] = []
        self._centre = centre
        self._root = root
        self._start = start
        self._end = end
        self._days: list[ChannelDay] = []
        self._closed_channels: set[str] = set()

    def run(self, query: dict[str, Any], min_magnitude: float | None, progress: Progress) -> pd.DataFrame:
        self._centre.log_in()
        self._days = self._channel_days(query)
        try:
            (self._root / "stations").mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"Cannot make the archive {self._root}: {error.strerror}.") from error
        if min_magnitude is not None:
            self._earthquakes(min_magnitude)
        with ThreadPoolExecutor(_CONNECTIONS) as pool:
            try:
                self._responses(pool)
                table = self._records(pool, progress)
            finally:
                self._centre.close()
                pool.shutdown(cancel_futures=True)
        self._report(table)
        return table

    def _channel_days(self, query: dict[str, Any]) -> list[ChannelDay]:
        start, end = self._start, self._end
        wanted: dict[Code, set[int]] = {}
        unsafe = set()
        count = 0
        for code, epoch, is_closed in _epochs(listed_networks(self._centre, query | between(start, end))):
            first = max(start, epoch.start_date.timestamp if epoch.start_date else start)
            stop = min(end, epoch.end_date.timestamp if epoch.end_date else end)
            if not all(map(_SAFE.fullmatch, code)):  # the codes become paths
                unsafe.add(repr(str(code)[:40]))
            elif first < stop:
                known = wanted.setdefault(code, set())
                added = set(range(int(first // DAY), int(-(-stop // DAY)))) - known
                known |= added
                count += len(added)
            if is_closed:
                self._closed_channels.add(str(code))
            if count > MAX_REQUESTS:
                raise InputError(f"That is past the limit of {MAX_REQUESTS:,} channel days. Ask for fewer.")
        if unsafe:
            self.warnings.append(f"Passed over {some_of(sorted(unsafe))}: such codes cannot name a file.")
        if not wanted:
            codes = ".".join(query[name] for name in ("network", "station", "location", "channel"))
            raise InputError(
                f"{self._centre.address} has no channel {codes} from {date_of(start)} to {date_of(end)}. "
                "Check the codes, the region and the dates, or try another --provider."
            )
        return [
            ChannelDay(code, max(day * DAY, start), min((day + 1) * DAY, end), self._root)
            for day, code in sorted((day, code) for code, days in wanted.items() for day in days)
        ]

    def _earthquakes(self, magnitude: float) -> None:
        path = self._root / "earthquakes.xml"
        status, detail = fetch_earthquakes(self._centre, path, self._start, self._end, magnitude)
        if status == "failed":
            self.failures.append(f"Could not save the earthquakes ({detail}).")
        elif status == "empty":
            self.warnings.append(
                f"The provider lists no earthquake from magnitude {magnitude:g} at that time."
            )

    def _responses(self, pool: ThreadPoolExecutor) -> None:
        last_days = list({day.code: day for day in self._days}.values())
        table = _table(self._fetched(pool, fetch_response, last_days))
        if len(failed := table.query("status == 'failed'")):
            self.failures.append(f"Could not fetch the response of {_channels(failed)} ({_cause(failed)}).")
        if len(empty := table.query("status == 'empty'")):
            self.warnings.append(f"The provider has no response for {_channels(empty)}.")

    def _records(self, pool: ThreadPoolExecutor, progress: Progress) -> pd.DataFrame:
        results = []
        for result in self._fetched(pool, fetch_day, self._days):
            results.append(result)
            progress(len(results), len(self._days))
        return _table(results)

    def _fetched(
        self,
        pool: ThreadPoolExecutor,
        fetch: Callable[[DataCentre, ChannelDay], Fetched],
        days: list[ChannelDay],
    ) -> Iterator[tuple[ChannelDay, Fetched]]:
        """In order, until the data centre turns out to be down."""
        failed: list[ChannelDay] = []
        for day, result in zip(days, pool.map(partial(fetch, self._centre), days), strict=True):
            yield day, result
            if result.status == "failed":
                failed.append(day)
            elif result.status in ("downloaded", "restricted"):  # the others may have needed no request
                failed.clear()
            if len(failed) >= _MOST_FAILURES:
                if not self._serves_other_days(failed):
                    cure = "Check the login." if "401" in result.detail else "Run again later to resume."
                    raise InputError(f"{self._centre.address} keeps failing ({result.detail}). {cure}")
                failed.clear()

    def _serves_other_days(self, failed: list[ChannelDay]) -> bool:
        """Tells an outage from a fault in some stations or days, by asking for a second of some others."""
        stations = {day.code.station for day in failed}
        others = [day for day in self._days if day.code.station not in stations] or self._days
        tried = dict.fromkeys([others[-1], others[len(others) // 2], others[0]])
        return any(is_served(self._centre, day) for day in tried)

    def _report(self, table: pd.DataFrame) -> None:
        if len(failed := table.query("status == 'failed'")):
            self.failures.insert(0, f"Could not fetch {_channel_dates(failed)} ({_cause(failed)}).")
        if len(damaged := table.query("status == 'downloaded' and detail != ''")):
            self.warnings.append(
                f"Some records are damaged in {_channel_dates(damaged)}. The rest are saved."
            )
        cure = "This login does not open them." if self._centre.login.name else "Give --user or --eida-token."
        if len(restricted := table.query("status == 'restricted'")):
            days = counted(len(restricted), "restricted channel day")
            self.warnings.append(f"Passed over {days} of {_channels(restricted)}. {cure}")
        # Many data centres answer for closed channels as if there were no records.
        answered = set(table.query("status != 'empty'")["channel"])
        if closed := sorted(self._closed_channels.intersection(table["channel"]) - answered):
            self.warnings.append(f"No records came for {some_of(closed, 10)}, listed as restricted. {cure}")
        if not answered:
            raise InputError(
                f"{self._centre.address} lists {_channels(table)}, but gave no records for these days. "
                "They may be restricted (see --user and --eida-token), or held by another data centre."
            )


def _box(region: Sequence[float] | None) -> dict[str, float]:
    if region is None:
        return {}
    west, east, south, north = checks.numbers("region", region, "W E S N")
    if not (-90 <= south < north <= 90 and max(abs(west), abs(east)) <= 180):
        raise InputError("--region must be W E S N in degrees, with longitudes from -180 to 180.")
    return {"minlongitude": west, "maxlongitude": east, "minlatitude": south, "maxlatitude": north}


def _epochs(networks: list[Any]) -> Iterator[tuple[Code, Any, bool]]:
    """Each channel epoch with its code, and whether it is restricted."""
    for network in networks:
        for station in network:
            for channel in station:
                code = Code(network.code, station.code, channel.location_code.strip(" -"), channel.code)
                access = channel.restricted_status or station.restricted_status or network.restricted_status
                yield code, channel, access == "closed"


def _table(results: Iterable[tuple[ChannelDay, Fetched]]) -> pd.DataFrame:
    rows = [(str(day.code), date_of(day.start, "D"), *result) for day, result in results]
    return pd.DataFrame(rows, columns=["channel", "day", "status", "detail"])


def _channels(rows: pd.DataFrame) -> str:
    return some_of(list(dict.fromkeys(rows["channel"])), 10)


def _channel_dates(rows: pd.DataFrame) -> str:
    return some_of(list(rows["channel"] + " " + rows["day"]))


def _cause(rows: pd.DataFrame) -> str:
    return some_of(list(dict.fromkeys(rows["detail"])), 2)

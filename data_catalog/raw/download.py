"""Filling an SDS archive from an FDSN data centre, a day of a channel at a time."""

import io
import json
import re
import time
import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...analysis import checks
from ...analysis.checks import InputError, some_of
from ...analysis.correlating.recipes import DAY
from ...analysis.threads import Progress, no_progress
from ..drafts import write_atomically, writing
from ..paths import PathLike
from ..text import as_xml, decoded
from .miniseed_headers import headers
from .spans import Code
from .times import date_of, timestamp

MAX_REQUESTS = 2_000_000

_CONNECTIONS = 3  # data centres ask for few
_PAUSES = (1.0, 5.0)  # s before each further attempt
_MOST_FAILURES = 12  # in a row; then the data centre is taken to be down
_SETTLED = 2 * DAY  # records younger than this may still be on their way to the data centre
_SAFE = re.compile(r"[A-Za-z0-9_-]{0,8}")


class _RequestError(Exception):
    pass


@dataclass(frozen=True)
class _ChannelDay:
    code: Code
    start: float
    end: float
    root: Path

    @property
    def path(self) -> Path:
        network, station, _, channel = self.code
        moment = time.gmtime(self.start)
        name = f"{self.code}.D.{moment.tm_year}.{moment.tm_yday:03d}"
        return self.root / str(moment.tm_year) / network / station / f"{channel}.D" / name

    @property
    def query(self) -> dict[str, str]:
        return self.code._replace(location=self.code.location or "--")._asdict()

    @property
    def receipt(self) -> Path:
        """Beside a day that is empty or not whole: what was asked for, and of whom."""
        return self.path.with_name(f".{self.path.name}.json")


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
    progress: Progress = no_progress,
) -> pd.DataFrame:
    """Download continuous records into an SDS archive, with each channel's StationXML in `stations/`.

    The same call fetches only what is still missing. `provider` is a name that ObsPy knows, such as
    EARTHSCOPE, or a URL. Codes may hold wildcards and commas. `end` is the first moment left out, and
    `region` is west, east, south and north. With `min_magnitude`, the provider's earthquakes are saved as
    `earthquakes.xml`.

    Returns a row for each channel and day, whose `status` is downloaded, present, empty or failed.
    """
    root, first, stop = Path(output).expanduser(), timestamp(start, "--start"), timestamp(end, "--end")
    if not first < (stop := min(stop, time.time())):
        raise InputError(f"--start {start} must be before --end {end}, and in the past.")
    client = _client(provider, credentials)
    codes = {"network": network, "station": station, "location": location or "--", "channel": channel}
    days = _channel_days(client, codes | _box(region), first, stop, root)
    try:
        (root / "stations").mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot make the archive {root}: {error.strerror}.") from error
    if min_magnitude is not None:
        _save_earthquakes(client, root, first, stop, checks.within("--min-magnitude", min_magnitude, (0, 10)))
    rows, failures, last_days = [], 0, {day.code: day for day in days}
    with ThreadPoolExecutor(_CONNECTIONS) as pool:
        try:
            list(pool.map(partial(_save_response, client), last_days.values()))
            for day, (status, detail) in zip(days, pool.map(partial(_fetch, client), days), strict=True):
                rows.append((str(day.code), date_of(day.start, "D"), status, detail))
                progress(len(rows), len(days))
                failures = failures + 1 if status == "failed" else failures * (status == "present")
                if failures >= _MOST_FAILURES:
                    raise InputError(f"{provider} keeps failing ({detail}). Run again later to resume.")
        finally:
            pool.shutdown(cancel_futures=True)
    table = pd.DataFrame(rows, columns=["channel", "day", "status", "detail"])
    if set(table["status"]) == {"empty"}:
        raise InputError(
            f"{provider} lists {some_of(list(dict.fromkeys(table['channel'])))}, but gave no records for "
            "these days. They may be restricted (see --user), or held by another data centre."
        )
    return table


def _client(provider: str, credentials: tuple[str, str] | None) -> Any:
    from obspy.clients.fdsn import Client
    from obspy.clients.fdsn.header import URL_MAPPINGS

    if provider.upper() not in URL_MAPPINGS and not re.match(r"https?://[^/\s]+", provider):
        raise InputError(f"--provider must be a URL or one of {', '.join(sorted(URL_MAPPINGS))}.")
    user, password = credentials or (None, None)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            # Only the standard's own parameters are used, so there is nothing to discover.
            return Client(provider, user=user, password=password, _discover_services=False)
    except ValueError as error:
        raise InputError(f"--provider {provider} is not a valid URL.") from error


def _box(region: Sequence[float] | None) -> dict[str, float]:
    if region is None:
        return {}
    west, east, south, north = checks.numbers("region", region, "W E S N")
    if not (-90 <= south < north <= 90 and max(abs(west), abs(east)) <= 180):
        raise InputError("--region must be W E S N in degrees, with longitudes from -180 to 180.")
    return {"minlongitude": west, "maxlongitude": east, "minlatitude": south, "maxlatitude": north}


def _between(start: float, end: float) -> dict[str, Any]:
    from obspy import UTCDateTime

    return {"starttime": UTCDateTime(start), "endtime": UTCDateTime(end)}


def _answer(ask: Callable[..., Any], check: Callable[[bytes], bool] = bool, **query: Any) -> bytes:
    """Empty where the data centre has nothing."""
    from obspy.clients.fdsn import header

    final = header.FDSNBadRequestException, header.FDSNUnauthorizedException, header.FDSNForbiddenException
    for pause in (*_PAUSES, None):
        try:
            ask(filename=(answer := io.BytesIO()), **query)
            if check(answer.getvalue()):
                return answer.getvalue()
            raise _RequestError("the answer was cut off or of another format")
        except header.FDSNNoDataException:
            return b""
        except Exception as error:  # ObsPy lets many kinds through from the network
            if pause is None or isinstance(error, final):
                raise _RequestError(" ".join(str(error).split())[:200]) from error
            time.sleep(pause)
    raise AssertionError


def _inventory(client: Any, what: str, **query: Any) -> Any:
    import obspy

    try:
        content = _answer(client.get_stations, lambda content: b"FDSNStationXML>" in content[-200:], **query)
        if not content:
            return obspy.Inventory()
        return obspy.read_inventory(io.BytesIO(as_xml(decoded(content))), format="STATIONXML")
    except Exception as error:  # ObsPy's parsers raise many kinds
        raise InputError(
            f"{client.base_url} did not give {what} ({error}). Check --provider and the network, "
            "and run again."
        ) from error


def _channel_days(
    client: Any, query: dict[str, Any], start: float, end: float, root: Path
) -> list[_ChannelDay]:
    wanted: dict[Code, set[int]] = {}
    for network in _inventory(client, "its stations", level="channel", **query, **_between(start, end)):
        for station in network:
            for channel in station:
                code = Code(network.code, station.code, channel.location_code.strip(" -"), channel.code)
                first = max(start, channel.start_date.timestamp if channel.start_date else start)
                stop = min(end, channel.end_date.timestamp if channel.end_date else end)
                if first < stop and all(map(_SAFE.fullmatch, code)):  # the codes become paths
                    wanted.setdefault(code, set()).update(range(int(first // DAY), int(-(-stop // DAY))))
        if sum(map(len, wanted.values())) > MAX_REQUESTS:
            raise InputError(f"That is past the limit of {MAX_REQUESTS:,} channel days. Ask for fewer.")
    if not wanted:
        codes = ".".join(query[name] for name in ("network", "station", "location", "channel"))
        raise InputError(
            f"{client.base_url} has no channel {codes} from {date_of(start)} to {date_of(end)}. "
            "Check the codes, the region and the dates, or try another --provider."
        )
    return [
        _ChannelDay(code, max(day * DAY, start), min((day + 1) * DAY, end), root)
        for day, code in sorted((day, code) for code, days in wanted.items() for day in days)
    ]


def _save_response(client: Any, last: _ChannelDay) -> None:
    """Every epoch of a channel, in a file of its own, so that later downloads only add to them."""
    path = last.root / "stations" / f"{last.code}.xml"
    if path.exists() and path.stat().st_mtime > last.end:
        return
    if inventory := _inventory(client, f"the response of {last.code}", level="response", **last.query):
        inventory.write(content := io.BytesIO(), format="STATIONXML")
        write_atomically(path, content.getvalue())


def _save_earthquakes(client: Any, root: Path, start: float, end: float, magnitude: float) -> None:
    try:
        content = _answer(client.get_events, minmagnitude=magnitude, **_between(start - DAY / 4, end))
    except _RequestError as error:
        raise InputError(
            f"{client.base_url} gave no earthquakes ({error}). Leave out --min-magnitude."
        ) from error
    if content:
        write_atomically(root / "earthquakes.xml", content)


def _is_whole(content: bytes) -> bool:
    found = headers(np.frombuffer(content, np.uint8))
    return not content or (len(found.offset) > 0 and not found.stray_bytes)


def _fetch(client: Any, day: _ChannelDay) -> tuple[str, str]:
    asked, whole = _receipt(day), (day.start // DAY * DAY, (day.start // DAY + 1) * DAY)
    start, end = asked.get("times", whole if day.path.exists() else (day.start, day.end))
    known = day.path.exists() or asked.get("asked") == [client.base_url, client.user]
    if known and start <= day.start and end >= day.end and asked.get("settled", True):
        return ("present" if day.path.exists() else "empty"), ""
    # A wider request replaces a narrower one, so that nothing fetched before is lost.
    times = min(start, day.start), max(end, day.end)
    try:
        content = _answer(client.get_waveforms, _is_whole, **day.query, **_between(times[0], times[1] - 1e-6))
    except _RequestError as error:
        return "failed", str(error)
    with writing(day.path):
        day.path.parent.mkdir(parents=True, exist_ok=True)
    settled = times[1] < time.time() - _SETTLED
    receipt = {"times": times, "asked": [client.base_url, client.user], "settled": settled}
    if content:
        # Until the file is in place, the day must not count as done.
        write_atomically(day.receipt, json.dumps(receipt | {"settled": False}).encode())
        write_atomically(day.path, content)
    if content and settled and times == whole:
        day.receipt.unlink()
    else:
        write_atomically(day.receipt, json.dumps(receipt | {"empty": not content}).encode())
    return ("downloaded" if content else "present" if day.path.exists() else "empty"), ""


def _receipt(day: _ChannelDay) -> dict[str, Any]:
    try:
        receipt = json.loads(day.receipt.read_bytes())
    except OSError:
        return {}
    except ValueError:  # it is damaged, and there would be none for a day that is known to be whole
        return {"settled": False}
    return receipt if receipt.get("empty") or day.path.exists() else {}

"""Asking an FDSN data centre: trying again, waiting when told to, and staying logged in."""

import copy
import io
import re
import threading
import urllib.request
from collections.abc import Callable
from email.message import Message
from email.utils import parsedate_to_datetime
from http import HTTPStatus
from time import monotonic, time
from typing import Any, NamedTuple, TypeVar

from ...analysis.checks import InputError
from .providers import Login, client_of, token_address

_PAUSES = (1.0, 5.0)  # s before each further attempt
_LONGEST_WAIT = 900.0  # s; told to wait for longer, the run ends
_MOST_WAITS = 6  # for one request
_SHORTEST_PART = 60.0  # s of a request that is split

_Result = TypeVar("_Result")


class RequestError(Exception):
    """A request that failed, in words that hold no secret."""


class RestrictedError(RequestError):
    """The data centre works, but these data are closed to this user."""


class TooLargeError(RequestError):
    """The data centre wants to be asked for less at a time."""


class Answer(NamedTuple):
    """The body of a reply, which is empty where the data centre has nothing."""

    content: bytes
    has_length: bool = False
    """Then all that the server meant to send has arrived."""


class _LastReply(urllib.request.BaseHandler):
    """Keeps the status and headers, which ObsPy does not pass on."""

    def __init__(self) -> None:
        self.status = 0
        self.headers = Message()

    def http_response(self, _request: Any, response: Any) -> Any:
        self.status = response.status
        self.headers = response.headers
        return response

    https_response = http_response


class DataCentre:
    """One provider, shared by the threads of a download."""

    def __init__(self, provider: str, login: Login) -> None:
        self._client, self.warnings = client_of(provider)
        self.address: str = self._client.base_url
        self.login = login
        self._credentials = login.credentials
        self._secrets = (login.token or "").split() + list(login.credentials or ())[1:]
        self._not_before = 0.0
        self._lock = threading.Lock()
        self._login_lock = threading.Lock()
        self._closed = threading.Event()

    def close(self) -> None:
        """Ends every wait, so that an interrupted run stops at once."""
        self._closed.set()

    def ask(self, service: str, read: Callable[[Answer], _Result], **query: Any) -> _Result:
        """`service` is waveforms, stations or events. If `read` raises, the request is tried again."""

        def request(reply: _LastReply) -> _Result:
            return read(self._answer(service, query, reply))

        return self._with_retries(request)

    def ask_in_parts(
        self, service: str, read: Callable[[Answer], _Result], start: float, end: float, **query: Any
    ) -> list[_Result]:
        """Halves the time until the data centre takes the request."""
        last = end - 1e-6 if service == "waveforms" else end  # the sample at `end` belongs to what follows
        try:
            return [self.ask(service, read, **query, **between(start, last))]
        except TooLargeError:
            if end - start < 2 * _SHORTEST_PART:
                raise
        middle = round((start + end) / 2)
        earlier = self.ask_in_parts(service, read, start, middle, **query)
        return earlier + self.ask_in_parts(service, read, middle, end, **query)

    def log_in(self) -> None:
        """Exchanges an EIDA token for a temporary password."""
        if not self.login.token:
            return
        try:
            self._with_retries(self._exchange_token, renews_login=False)
        except RequestError as error:
            raise InputError(
                f"{self.address} did not accept the EIDA token ({error}). "
                "Check that it has not expired, and that --provider is an EIDA node."
            ) from None

    def _answer(self, service: str, query: dict[str, Any], reply: _LastReply) -> Answer:
        from obspy.clients.fdsn.header import FDSNNoDataException

        # urllib's digest handler counts errors until it refuses for good, so each request gets its own.
        client = copy.copy(self._client)
        client.set_credentials(*(self._credentials or (None, None)))
        client._url_opener.add_handler(reply)
        content = io.BytesIO()
        try:
            getattr(client, f"get_{service}")(filename=content, **query)
        except FDSNNoDataException:
            return Answer(b"")
        return Answer(content.getvalue(), "Content-Length" in reply.headers)

    def _exchange_token(self, reply: _LastReply) -> None:
        # ObsPy's own exchange would send the token on to wherever it is redirected.
        headers = self._client.request_headers | {"Content-Type": "application/octet-stream"}
        token = (self.login.token or "").encode()
        request = urllib.request.Request(token_address(self._client), token, headers)
        with urllib.request.build_opener(reply).open(request, timeout=self._client.timeout) as response:
            found = re.fullmatch(r"([^\s:]+):(\S+)", response.read(1000).decode("latin-1").strip())
        if not found:
            raise RequestError("the answer held no login")
        self._secrets += found.groups()
        self._credentials = found[1], found[2]

    def _with_retries(self, request: Callable[[_LastReply], _Result], renews_login: bool = True) -> _Result:
        pauses = list(_PAUSES)
        waits = 0
        may_renew = renews_login and bool(self.login.token)
        while True:
            self._await_turn()
            reply = _LastReply()
            credentials = self._credentials
            try:
                return request(reply)
            except Exception as error:  # ObsPy lets many kinds through from the network
                failure = self._failure(reply.status, error)
            wait = _retry_after(reply.headers) if reply.status >= HTTPStatus.BAD_REQUEST else None
            if wait is not None and waits < _MOST_WAITS:
                waits += 1
                self._hold_all(wait)
            elif reply.status == HTTPStatus.UNAUTHORIZED and may_renew:
                may_renew = False
                self._renew(credentials)
            elif not pauses or _is_final(reply.status):
                raise failure  # outside the handler, so that no traceback shows the server's own words
            elif reply.status == HTTPStatus.TOO_MANY_REQUESTS:
                self._hold_all(pauses.pop(0))
            else:
                self._pause(pauses.pop(0))

    def _renew(self, expired: tuple[str, str] | None) -> None:
        with self._login_lock:
            if self._credentials == expired:  # or else another thread has renewed it
                self.log_in()

    def _hold_all(self, seconds: float) -> None:
        with self._lock:
            self._not_before = max(self._not_before, monotonic() + seconds)

    def _await_turn(self) -> None:
        while (left := self._not_before - monotonic()) > 0:
            if left > _LONGEST_WAIT:
                raise InputError(
                    f"{self.address} asks for no requests for {left / 60:,.0f} minutes. "
                    "Run again then to resume."
                )
            self._pause(left)

    def _pause(self, seconds: float) -> None:
        if self._closed.wait(seconds):
            raise RequestError("the download was stopped")

    def _failure(self, status: int, error: Exception) -> RequestError:
        words = str(error).rpartition("Detailed response of server:")[2]
        for secret in sorted(filter(None, self._secrets), key=len, reverse=True):
            words = words.replace(secret, "***")
        words = " ".join(words.split())[:200]
        if status >= HTTPStatus.MULTIPLE_CHOICES and not words.startswith("HTTP"):
            words = f"HTTP {status}: {words}"
        if status == HTTPStatus.UNAUTHORIZED and self._credentials:
            return RequestError("HTTP 401: the login was refused")
        if status in (HTTPStatus.UNAUTHORIZED, HTTPStatus.FORBIDDEN):
            return RestrictedError(words)
        # The USGS calls a search with too many events a bad request.
        if status == HTTPStatus.REQUEST_ENTITY_TOO_LARGE or "exceeds search limit" in words:
            return TooLargeError(words)
        return RequestError(words)


def between(start: float, end: float) -> dict[str, Any]:
    from obspy import UTCDateTime

    return {"starttime": UTCDateTime(start), "endtime": UTCDateTime(end)}


def _is_final(status: int) -> bool:
    """Asking again would bring the same answer."""
    return 300 <= status < 500 and status not in (HTTPStatus.REQUEST_TIMEOUT, HTTPStatus.TOO_MANY_REQUESTS)


def _retry_after(headers: Message) -> float | None:
    """In seconds. A date is counted from the server's own clock, where it gives that."""
    value = headers.get("Retry-After", "").strip()
    if re.fullmatch(r"[0-9]{1,12}(\.[0-9]*)?", value):
        return float(value)
    try:
        now = parsedate_to_datetime(headers["Date"]).timestamp() if "Date" in headers else time()
        return max(parsedate_to_datetime(value).timestamp() - now, 0.0)
    except (ValueError, OverflowError):
        return None

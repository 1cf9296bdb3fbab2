"""Which FDSN data centre a name or URL stands for, and the login that it is given."""

import hashlib
import re
import warnings
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from ...analysis.checks import InputError
from ..paths import PathLike, read_within
from ..text import decoded

# ObsPy still takes these names, but their services have moved or ended.
_RETIRED = ("IRIS", "IRISDMC", "IRISPH5", "RESIF")
# EarthScope has no event service, so its earthquakes come from the USGS.
_SERVED_BY = dict.fromkeys(("EARTHSCOPE", "IRIS", "IRISDMC"), "EARTHSCOPE+USGS") | {"RESIF": "EPOSFR"}
_LOOPBACK = ("127.0.0.1", "localhost")
_TOKEN_MARK = re.compile(r"BEGIN PGP (SIGNED )?MESSAGE")
_MAX_TOKEN_BYTES = 2**16


@dataclass(frozen=True)
class Login:
    """A user and password, an EIDA token, or neither."""

    credentials: tuple[str, str] | None = field(default=None, repr=False)
    token: str | None = field(default=None, repr=False)

    @property
    def name(self) -> str | None:
        """Tells one login from another, and is safe to save."""
        if self.token:
            return f"EIDA {hashlib.sha256(self.token.encode()).hexdigest()[:12]}"
        return self.credentials[0] if self.credentials else None


def login_of(credentials: tuple[str, str] | None, eida_token: PathLike | None) -> Login:
    if eida_token is None:
        return Login(credentials)
    if credentials:
        raise InputError("Give either --user or --eida-token, not both.")
    return Login(token=_token(eida_token))


def client_of(provider: str) -> tuple[Any, list[str]]:
    """ObsPy's client, which has asked nothing yet, and ObsPy's warnings about that name."""
    from obspy.clients.fdsn import Client
    from obspy.clients.fdsn.header import URL_MAPPINGS

    if "@" in provider:  # and so it is not repeated here
        raise InputError("--provider must not hold a login. Give that with --user or --eida-token.")
    name = provider.upper()
    if name not in URL_MAPPINGS and not re.match(r"https?://[^/\s]+", provider):
        offered = sorted(URL_MAPPINGS.keys() - _RETIRED)
        raise InputError(f"--provider must be a URL or one of {', '.join(offered)}.")
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            # Only the standard's own parameters are used, so there is nothing to discover.
            client = Client(provider, _discover_services=False)
    except ValueError as error:
        raise InputError(f"--provider {provider} is not a valid URL.") from error
    said = [f"ObsPy says: {warning.message}" for warning in caught]
    if name in _SERVED_BY:
        client = Client(_SERVED_BY[name], _discover_services=False)
        if name in _RETIRED:
            said.append(f"Used {_SERVED_BY[name]} in place of {name}.")
    return client, said


def token_address(client: Any) -> str:
    """Where a token is exchanged for a temporary password. It leaves this machine only by HTTPS."""
    address = urlsplit(f"{client.base_url}{client.url_subpath}/dataselect/1/auth")
    if address.hostname not in _LOOPBACK:
        address = address._replace(scheme="https")
    return address.geturl()


def _token(given: PathLike) -> str:
    """No message repeats what was given, since it may be a token that was pasted in part."""
    if isinstance(given, str) and _TOKEN_MARK.search(given):
        return given
    try:
        with Path(given).expanduser().open("rb") as file:
            token = decoded(read_within(file, _MAX_TOKEN_BYTES) or b"")
    except OSError as error:
        raise InputError(f"Cannot read the file of --eida-token: {error.strerror}. Check its path.") from None
    if not _TOKEN_MARK.search(token):
        raise InputError("The file of --eida-token holds no PGP message. Give the token as EIDA issued it.")
    return token

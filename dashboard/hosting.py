"""How a server is reached, and who may enter."""

import re
from dataclasses import dataclass, field
from urllib.parse import urlsplit

from ..analysis.checks import InputError

LOOPBACK = ("127.0.0.1", "::1", "localhost")
EVERY_INTERFACE = ("0.0.0.0", "::")
MAX_PROCESSES = 64


@dataclass
class Hosting:
    port: int = 5006
    address: str = LOOPBACK[0]
    prefix: str = ""
    origins: list[str] = field(default_factory=list)
    password: str = field(default="", repr=False)
    oauth_provider: str = ""
    cookie_secret: str = field(default="", repr=False)
    processes: int = 1
    cache_size: float = 1.0
    """GB, for each process."""

    def __post_init__(self) -> None:
        if not 0 <= self.port <= 65535:
            raise InputError(f"--port must be from 0 to 65535, not {self.port}.")
        if not 1 <= self.processes <= MAX_PROCESSES:
            raise InputError(f"--processes must be from 1 to {MAX_PROCESSES}, not {self.processes}.")
        if not 0 <= self.cache_size <= 10_000:
            raise InputError(f"--cache-size must be from 0 to 10,000 GB, not {self.cache_size:g}.")
        if self.password and self.oauth_provider:
            raise InputError("Give a password or an OAuth provider, not both.")
        self.prefix = f"/{self.prefix.strip('/')}".rstrip("/")
        if not re.fullmatch(r"(/[\w~-][\w.~-]*)*", self.prefix, re.ASCII):
            raise InputError(f"--prefix must be a plain path such as /noise, not {self.prefix!r}.")
        self.origins = [host for origin in self.origins for host in _hosts(origin)]

    @property
    def is_shared(self) -> bool:
        """Whether the visitors may be other people than the one who started the server."""
        return self.address not in LOOPBACK or any(
            (self.prefix, self.origins, self.password, self.oauth_provider)
        )

    @property
    def is_exposed(self) -> bool:
        return self.address not in LOOPBACK and not (self.password or self.oauth_provider)

    @property
    def host(self) -> str:
        """As it stands in a link on this machine."""
        if self.address in (LOOPBACK[0], *EVERY_INTERFACE):
            return "localhost"
        return f"[{self.address}]" if ":" in self.address else self.address


def _hosts(origin: str) -> list[str]:
    """As Bokeh compares them. A browser names no port for either 80 or 443, which Bokeh reads as 80."""
    try:
        parts = urlsplit(origin if "//" in origin else f"//{origin}")
        name, port = parts.hostname, parts.port
    except ValueError:
        name = port = None
    if not name or not re.fullmatch(r"[\w.*-]+", name):
        raise InputError(
            f"--allow-origin takes a host such as noise.example.org or localhost:8080, not {origin!r}."
        )
    return (
        ["*"]
        if name == "*"
        else [f"{name}:{one}" for one in ([port] if port not in (None, 443) else [80, 443])]
    )

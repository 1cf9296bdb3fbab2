"""Serving the dashboard."""

import contextlib
import hmac
import importlib.util
import logging
import os
import re
import secrets
import signal
import warnings
import webbrowser
from collections.abc import Callable
from typing import Any, cast

import panel as pn
from panel.io.resources import LOCAL_DIST
from panel.io.server import get_server
from tornado.ioloop import PeriodicCallback
from tornado.process import task_id
from tornado.web import RedirectHandler, RequestHandler
from tornado.websocket import WebSocketClosedError

from ..analysis.checks import InputError
from .app import App
from .delivery import deliver_every_message
from .hosting import Hosting
from .housekeeping import Housekeeper
from .jobs import detached, log_failure, start_thread, stop_all_jobs
from .library import Library
from .login import PasswordLogin

_WARM_SAMPLES = 5_000_000  # a larger set's sweep is long, and nobody could cancel it
_NOT_REDIRECTING = ("pam", "password")  # these show Panel's form, which loses the link


class _Health(RequestHandler):
    """Needs no login, and starts no work."""

    def get(self) -> None:
        self.write({"status": "ok"})

    def head(self) -> None:
        pass


def serve(library: Library, hosting: Hosting, *, show: bool, on_ready: Callable[[str], None]) -> None:
    """Serve until interrupted."""
    for name in ("asyncio", "bokeh.server.views.ws", "bokeh.server.contexts"):
        logging.getLogger(name).addFilter(_is_worth_logging)
    # A component that joined the page late sends its whole self with its first message, which does no harm.
    warnings.filterwarnings("ignore", "reference already known")
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # an orderly exit deletes the uploads
    deliver_every_message()
    parent = os.getpid()
    with contextlib.suppress(KeyboardInterrupt):
        server = _listening(library, hosting)  # with several processes, only the children return
        _stop_on_signals(server.io_loop)
        server.start()
        Housekeeper(server)
        if task_id() is not None:
            PeriodicCallback(lambda: server.io_loop.stop() if os.getppid() != parent else None, 500).start()
        if not task_id():
            link = f"http://{hosting.host}:{server.port}{hosting.prefix}/"
            server.io_loop.add_callback(on_ready, link)
            if show:
                server.io_loop.run_in_executor(None, webbrowser.open, link)
        start_thread(lambda: _warm_up(library))
        server.io_loop.start()
    stop_all_jobs()  # also where the parent process has gone


def _stop_on_signals(loop: Any) -> None:
    """Not by an exception, which would be lost if it came up in a finalizer."""

    def stop(number: int, _: Any) -> None:
        signal.signal(number, signal.SIG_DFL)  # a second one does not wait for the running jobs
        stop_all_jobs()
        loop.asyncio_loop.call_soon_threadsafe(loop.stop)

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, stop)


def _listening(library: Library, hosting: Hosting) -> Any:
    def visit() -> Any:
        # Or a visit that starts at its websocket, as it may in another process, would use Panel's CDN.
        variables = cast(Any, pn.state.curdoc).template_variables
        variables["dist_url"] = LOCAL_DIST
        variables["app_favicon"] = f"{LOCAL_DIST}images/favicon.ico"  # Panel's own is missing under a prefix
        query = {key: values[-1].decode(errors="replace") for key, values in pn.state.session_args.items()}
        return App(library, query).page()

    try:
        server = get_server(
            visit,
            port=hosting.port,
            address=hosting.address,
            prefix=hosting.prefix,
            num_procs=hosting.processes,
            use_xheaders=hosting.is_shared,
            extra_patterns=[("/health", _Health)],
            title="noisescope",
            location=False,
            check_unused_sessions_milliseconds=5000,
            unused_session_lifetime_milliseconds=40_000,  # or a class's pages expire while they queue
            **_login(hosting),
        )
    except OSError as error:
        raise InputError(
            f"Cannot listen on {hosting.address}:{hosting.port} ({error.strerror}). "
            "Choose another --port or --address."
        ) from error
    # Added afterwards, because only now is the port known.
    own = (f"{name}:{server.port}" for name in (hosting.host, "localhost", "127.0.0.1"))
    server._tornado.websocket_origins.update(own, hosting.origins)
    if hosting.prefix:  # the page's own links are relative, and need the slash
        server._tornado.add_handlers(
            ".*", [(re.escape(hosting.prefix), RedirectHandler, {"url": f"{hosting.prefix}/"})]
        )
    return server


def _login(hosting: Hosting) -> dict[str, Any]:
    secret = hosting.cookie_secret or pn.config.cookie_secret or secrets.token_hex(32)
    if hosting.oauth_provider:
        _check_oauth(hosting.oauth_provider)
        # Panel learnt of the prefix along with this module. Before, a login had to be told its way home.
        home = None if importlib.util.find_spec("panel.io.proxy") else f"{hosting.prefix}/"
        return {"oauth_provider": hosting.oauth_provider, "cookie_secret": secret, "root_path": home}
    # The page's token would carry these, and it travels in a header that proxies keep short.
    options: dict[str, Any] = {"include_headers": [], "include_cookies": []}
    if hosting.password:
        # A new password ends the logins of the old one.
        options["cookie_secret"] = hmac.new(secret.encode(), hosting.password.encode(), "sha256").hexdigest()
        options["auth_provider"] = PasswordLogin(hosting.password)
    return options


def _check_oauth(provider: str) -> None:
    from panel.auth import AUTH_PROVIDERS

    known = sorted(set(AUTH_PROVIDERS) - set(_NOT_REDIRECTING))
    if provider not in known:
        raise InputError(f"--oauth-provider must be one of {', '.join(known)}; not {provider!r}.")
    if not pn.config.oauth_key or not (pn.config.oauth_secret or provider == "auth_code"):
        raise InputError(
            "OAuth needs the client's id and secret. Set PANEL_OAUTH_KEY and PANEL_OAUTH_SECRET."
        )


def _warm_up(library: Library) -> None:
    """Work out the first page while the first browser is still on its way."""
    try:
        with detached(), contextlib.suppress(InputError):  # which the first visitor is told
            if library.open(library.default).data["ccf"].size <= _WARM_SAMPLES:
                App(library, {})
    except Exception:
        log_failure("Preparing the first page")


def _is_worth_logging(record: logging.LogRecord) -> bool:
    """A visitor who leaves while a plot is on its way is no fault."""
    closed = record.exc_info and isinstance(record.exc_info[1], WebSocketClosedError)
    return not closed and not re.search("as connection was closed|came back to life", record.getMessage())

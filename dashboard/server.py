"""Serving the dashboard."""

import contextlib
import logging
import signal
import warnings
import webbrowser
from collections.abc import Callable, Mapping
from typing import Any

import panel as pn
import xarray as xr
from panel.io.server import get_server
from tornado.websocket import WebSocketClosedError

from ..analysis.checks import InputError
from ..data_catalog.listing import Entry
from .app import App

_EVERY_INTERFACE = ("0.0.0.0", "::")


def serve(
    datasets: Mapping[str, Entry],
    *,
    event: xr.Dataset | None,
    port: int,
    address: str,
    show: bool,
    on_ready: Callable[[str], None],
) -> None:
    """Serve the examples and `datasets`, by name, until interrupted."""

    def visit() -> Any:
        query = {key: values[-1].decode(errors="replace") for key, values in pn.state.session_args.items()}
        return App(datasets, query, event).page()

    host = (
        "localhost"
        if address in ("127.0.0.1", *_EVERY_INTERFACE)
        else f"[{address}]"
        if ":" in address
        else address
    )
    try:
        server = get_server(
            visit,
            port=port,
            address=address,
            title="noisescope",
            location=False,
            liveness="health",
            verbose=False,
        )
    except OSError as error:
        raise InputError(
            f"Cannot listen on {address}:{port} ({error.strerror}). Choose another --port or --address."
        ) from error
    # Bokeh admits only pages from localhost unless told of other names. BOKEH_ALLOW_WS_ORIGIN replaces these.
    server._tornado.websocket_origins.update(
        f"{name}:{server.port}" for name in (host, "localhost", "127.0.0.1")
    )
    link = f"http://{host}:{server.port}/"
    for name in ("asyncio", "bokeh.server.views.ws"):
        logging.getLogger(name).addFilter(_is_worth_logging)
    # A component that joined the page late sends its whole self with its first message, which does no harm.
    warnings.filterwarnings("ignore", "reference already known")
    server.start()
    server.io_loop.add_callback(on_ready, link)
    if show:
        server.io_loop.run_in_executor(None, webbrowser.open, link)
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # an orderly exit deletes the uploads
    with contextlib.suppress(KeyboardInterrupt):
        server.io_loop.start()


def _is_worth_logging(record: logging.LogRecord) -> bool:
    """A visitor who leaves while a plot is on its way is no fault."""
    closed = record.exc_info and isinstance(record.exc_info[1], WebSocketClosedError)
    return not closed and "as connection was closed" not in record.getMessage()

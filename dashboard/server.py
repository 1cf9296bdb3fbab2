"""Serving the dashboard."""

import contextlib
import logging
import webbrowser
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import panel as pn
import xarray as xr
from panel.io.server import get_server
from tornado.websocket import WebSocketClosedError

from ..analysis.checks import InputError
from ..data_catalog.entries import EXAMPLES
from .app import App, Served

_EVERY_INTERFACE = ("0.0.0.0", "::")


def serve(
    datasets: Mapping[str, xr.Dataset],
    *,
    event: xr.Dataset | None,
    port: int,
    address: str,
    show: bool,
    on_ready: Callable[[str], None],
) -> None:
    """Serve the examples and `datasets`, each under what `open_dataset` was given, until interrupted."""
    named = _by_short_name(datasets, event)

    def visit() -> Any:
        query = {key: values[-1].decode(errors="replace") for key, values in pn.state.session_args.items()}
        return App(named, query).page()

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
    server.start()
    server.io_loop.add_callback(on_ready, link)
    if show:
        server.io_loop.run_in_executor(None, webbrowser.open, link)
    with contextlib.suppress(KeyboardInterrupt):
        server.io_loop.start()


def _is_worth_logging(record: logging.LogRecord) -> bool:
    """A visitor who leaves while a plot is on its way is no fault."""
    closed = record.exc_info and isinstance(record.exc_info[1], WebSocketClosedError)
    return not closed and "as connection was closed" not in record.getMessage()


def _by_short_name(datasets: Mapping[str, xr.Dataset], event: xr.Dataset | None) -> dict[str, Served]:
    """Each under its file or folder name, so that links hold no paths."""
    named: dict[str, Served] = {}
    for origin, data in datasets.items():
        name = stem = origin if origin in EXAMPLES else Path(origin).resolve().name
        copy = 1
        while name in named or (name in EXAMPLES and name != origin):
            copy += 1
            name = f"{stem}-{copy}"
        named[name] = Served(origin, data, event)
    return named

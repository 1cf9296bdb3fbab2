"""Keeping a long-lived server's memory, and its pauses, small."""

import contextlib
import ctypes
import gc
from typing import Any

from tornado.ioloop import PeriodicCallback

_EVERY = 5000  # ms
_M_ARENA_MAX = -8


class Housekeeper:
    """Make it once the libraries are imported, in the process that serves."""

    def __init__(self, server: Any) -> None:
        self._server = server
        self._seen: set[str] = set()
        """The visits since garbage was last collected."""
        # Garbage is collected on the event loop, and the libraries need not be walked each time.
        gc.freeze()
        self._glibc: Any = None
        with contextlib.suppress(OSError):
            self._glibc = ctypes.CDLL("libc.so.6")
            self._glibc.mallopt(_M_ARENA_MAX, 1)  # each job's thread would start a heap, never given back
        self._forget, server._tornado.client_lost = server._tornado.client_lost, self._client_lost
        PeriodicCallback(self._tidy, _EVERY).start()

    def _client_lost(self, connection: Any) -> None:
        """A page never connects twice. Bokeh would keep its visit as long as one that has yet to connect."""
        self._server.io_loop.add_callback(self._end, connection.application_context, connection.session)
        self._seen.add(connection.session.id)
        self._forget(connection)

    async def _end(self, context: Any, session: Any) -> None:
        """A visit that is still busy is left to Bokeh's next round."""
        session.request_expiration()
        if not (session.expiration_blocked or session.destroyed or session.connection_count):
            await context._discard_session(session, lambda _: True)
            self._server.io_loop.add_callback(self._tidy)

    def _tidy(self) -> None:
        """Once half the visitors have left, so that each pays a like share of the pause."""
        present = {session.id for session in self._server.get_sessions()}
        self._seen |= present
        if self._seen and len(self._seen) >= 2 * len(present):
            gc.collect()
            self._seen = present
        if self._glibc:
            self._glibc.malloc_trim(0)

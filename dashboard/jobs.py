"""Running a view's work off the server's event loop, newest request first."""

import contextlib
import logging
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeVar

import panel as pn
from bokeh.document import Document
from panel.io.state import set_curdoc
from tornado.ioloop import IOLoop

from ..analysis.checks import InputError
from ..analysis.threads import Progress

T = TypeVar("T")

_REPORT_EVERY = 0.3  # s

log = logging.getLogger(__name__)

_stopping = threading.Event()


def stop_all_jobs() -> None:
    """For a server that is ending: its jobs stop at their next step, and their errors go untold."""
    _stopping.set()


def start_thread(work: Callable[[], object]) -> None:
    """Not a daemon: Python would end one inside compiled code, which aborts the process."""
    threading.Thread(target=work, daemon=False).start()


def log_failure(label: str) -> None:
    """Call it while handling an error. An ending process refuses work for its threads, which is no fault."""
    if not _stopping.is_set():
        log.exception("%s failed", label)


def detached() -> contextlib.AbstractContextManager[None]:
    """Views made in here belong to no visitor's page, so their jobs run at once."""
    return set_curdoc(Document())


def once_loaded(action: Callable[[], None]) -> None:
    """A visitor can use a control while the page is still being drawn, when Panel would drop the outcome."""
    document = pn.state.curdoc
    if document is None or pn.state.loaded:
        action()
        return

    def in_session() -> None:
        with set_curdoc(document):
            action()

    def schedule() -> None:
        document.add_next_tick_callback(in_session)

    pn.state.onload(schedule)


def message_of(error: Exception) -> str:
    """Only bad input is told in full, because other errors may hold the server's paths."""
    if isinstance(error, InputError):
        return str(error)
    return f"This failed ({type(error).__name__}). The server's log has the details."


def _server_loop(document: Any) -> IOLoop:
    """Not the current thread's loop: from Bokeh 3.10 on, pages are built on other threads."""
    application = getattr(document.session_context.server_context, "application_context", None)
    return application.io_loop if application else IOLoop.current()


class _CancelledError(Exception):
    pass


@dataclass(eq=False)
class _Job:
    label: str
    work: Callable[[Progress], Any]
    finish: Callable[[Any], None]
    cancelled: bool = False
    superseded: bool = False
    reported: float = field(default_factory=time.monotonic)


class Jobs:
    """Jobs of one label run one at a time, and of those that wait only the newest is kept.

    A running job that a newer one supersedes stops at its next progress call. One that makes none is short,
    so it finishes and is shown, which keeps plots moving during a drag. Without a server (a notebook, a
    script) each job runs at once, so that the result is there when the assignment returns.

    Only `work` runs on another thread; every other callback and all the bookkeeping hold the document's lock.
    """

    def __init__(
        self,
        on_progress: Callable[[str, float | None], None],
        on_error: Callable[[Exception], None],
        on_shown: Callable[[], None],
    ) -> None:
        self._on_progress, self._on_error, self._on_shown = on_progress, on_error, on_shown
        document = pn.state.curdoc
        self._document = document if document is not None and document.session_context else None
        self._running: dict[str, _Job] = {}
        self._waiting: dict[str, _Job] = {}
        if self._document is not None:
            self._loop = _server_loop(self._document)
            self._document.on_session_destroyed(lambda _: self.cancel())

    @property
    def served(self) -> bool:
        return self._document is not None

    @property
    def busy(self) -> bool:
        return bool(self._running)

    def run(self, label: str, work: Callable[[Progress], T], finish: Callable[[T], None]) -> None:
        job = _Job(label, work, finish)
        if self._document is None:
            self._show(job, *self._attempt(job))
        elif label in self._running:
            self._running[label].superseded = True
            self._waiting[label] = job
        else:
            self._start(job)

    def cancel(self, *labels: str) -> None:
        """Drop the jobs of these labels, or all, along with their results."""
        for label in labels or list(self._running):
            self._waiting.pop(label, None)
            if label in self._running:
                self._running[label].cancelled = True

    def _start(self, job: _Job) -> None:
        self._running[job.label] = job
        job.reported = time.monotonic()
        # A thread of its own, because a shared pool would let long jobs hold up other visitors.
        start_thread(lambda: self._post(self._ended, job, *self._attempt(job)))

    def _attempt(self, job: _Job) -> tuple[Any, Exception | None]:
        try:
            return job.work(partial(self._progress, job)), None
        except (InputError, _CancelledError) as error:
            return None, error
        except Exception as error:
            log_failure(job.label)
            return None, error

    def _progress(self, job: _Job, done: int, total: int) -> None:
        if job.cancelled or job.superseded or _stopping.is_set():
            raise _CancelledError
        if time.monotonic() - job.reported > _REPORT_EVERY:
            job.reported = time.monotonic()
            self._post(self._on_progress, job.label, done / total)

    def _post(self, callback: Callable[..., None], *arguments: Any) -> None:
        if self._document is None:
            callback(*arguments)
        else:
            self._loop.add_callback(self._with_lock, partial(self._in_session, callback, *arguments))

    async def _with_lock(self, callback: Callable[[], None]) -> None:
        """Not as a next-tick callback, which is lost if another thread is just releasing held events."""

        async def locked(_: Document) -> None:
            callback()

        if self._document is not None and (visit := self._document.session_context):
            await visit.with_locked_document(locked)

    def _in_session(self, callback: Callable[..., None], *arguments: Any) -> None:
        with set_curdoc(self._document):
            if pn.state.loaded:
                with pn.io.hold(self._document):
                    callback(*arguments)
            else:
                # Panel drops changes made while the browser is still drawing the page.
                pn.state.onload(partial(self._post, callback, *arguments))

    def _ended(self, job: _Job, result: Any, error: Exception | None) -> None:
        del self._running[job.label]
        if newer := self._waiting.pop(job.label, None):
            self._start(newer)
        self._show(job, result, error)

    def _show(self, job: _Job, result: Any, error: Exception | None) -> None:
        self._on_progress(job.label, None)
        if job.cancelled or (job.superseded and error):
            return
        if error:
            self._on_error(error)
        else:
            self.guard(job.label, partial(job.finish, result))
        self._on_shown()

    def guard(self, label: str, action: Callable[[], object]) -> None:
        """Do something now, and show its error as a job's."""
        try:
            action()
        except Exception as error:
            if not isinstance(error, InputError):
                log_failure(label)
            self._on_error(error)

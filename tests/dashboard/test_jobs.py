import asyncio
import contextlib
import functools
import queue
import threading
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace
from unittest.mock import Mock

import pytest
from bokeh.document import Document
from panel.io import document

from noisescope.analysis import InputError
from noisescope.dashboard.delivery import deliver_every_message
from noisescope.dashboard.jobs import Jobs


@pytest.fixture
def served(monkeypatch):
    """Jobs on a stand-in for a server's document, whose callbacks run when `settle` is called."""
    ticks, errors = queue.Queue(), []
    jobs = Jobs(lambda *_: None, errors.append, lambda: None)
    touched_by = set()

    async def with_locked_document(callback):
        touched_by.add(threading.current_thread())
        await callback(jobs._document)

    def run(coroutine, *arguments):
        with contextlib.suppress(StopIteration):
            coroutine(*arguments).send(None)

    jobs._document = SimpleNamespace(
        session_context=SimpleNamespace(with_locked_document=with_locked_document)
    )
    jobs._loop = SimpleNamespace(add_callback=lambda *call: ticks.put(functools.partial(run, *call)))
    monkeypatch.setattr(jobs, "_in_session", lambda callback, *arguments: callback(*arguments))

    def settle():
        while jobs.busy:
            ticks.get(timeout=30)()

    return SimpleNamespace(jobs=jobs, settle=settle, errors=errors, touched_by=touched_by)


def test_only_the_newest_waiting_value_is_computed(served):
    release, computed, shown = threading.Event(), [], []

    def work(value):
        release.wait(30)
        computed.append(value)
        return value

    for value in range(20):
        served.jobs.run("map", lambda _, value=value: work(value), shown.append)
    release.set()
    served.settle()
    assert computed == shown == [0, 19]


@pytest.mark.parametrize("supersede", [True, False])
def test_long_work_stops_and_blocks_nothing(served, supersede):
    shown, stopped, other_ran = [], threading.Event(), threading.Event()

    def endless(progress):
        with contextlib.ExitStack() as stack:
            stack.callback(stopped.set)
            while not stopped.wait(0.005):
                progress(1, 2)

    served.jobs.run("sweep", endless, shown.append)
    served.jobs.run("map", lambda _: other_ran.set(), lambda _: None)
    assert other_ran.wait(30) and not stopped.is_set()
    if supersede:
        served.jobs.run("sweep", lambda _: "new", shown.append)
    else:
        served.jobs.cancel("sweep")
    served.settle()
    assert stopped.is_set() and shown == ["new"] * supersede and not served.errors


def test_an_error_reaches_the_view(served):
    def refuse(_):
        raise InputError("no pairs")

    served.jobs.run("map", refuse, pytest.fail)
    served.settle()
    assert [str(error) for error in served.errors] == ["no pairs"]


def test_only_the_event_loop_touches_the_document(served):
    served.jobs.run("map", lambda _: None, lambda _: None)
    served.settle()
    assert served.touched_by == {threading.current_thread()}


@pytest.mark.parametrize("mended", [False, True])
def test_a_message_queued_during_a_write_is_delivered(mended, monkeypatch):
    """The race is in just those releases of Panel that the mend applies to."""
    has_race = hasattr(document, "_WRITE_MSGS")
    doc, sent = Document(), []
    connection = Mock(_socket=object(), protocol=SimpleNamespace(create=lambda _, events: events))

    async def send(message):
        sent.append(message)
        if message == "first":
            document.schedule_write_events(doc, [connection], "second")

    monkeypatch.setitem(document.extra_socket_handlers, object, lambda _, msg: [send(msg)])
    monkeypatch.setattr(document, "_dispatch_msgs", document._dispatch_msgs)
    if mended:
        deliver_every_message()

    async def run():
        document.schedule_write_events(doc, [connection], "first")
        for _ in range(10):
            await asyncio.sleep(0)

    with ThreadPoolExecutor(1) as pool:  # Playwright may be running a loop on this thread
        pool.submit(asyncio.run, run()).result()
    assert sent == (["first"] if has_race and not mended else ["first", "second"])

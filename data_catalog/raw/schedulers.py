"""Running a Dask graph on this machine's threads, or on a cluster."""

import contextlib
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from importlib.metadata import version
from pathlib import Path
from typing import Any, Protocol

from ...analysis import checks
from ...analysis.checks import InputError
from ...analysis.threads import THREADS

Graph = dict[str, tuple]

_CONNECT_SECONDS = 15


class Scheduler(Protocol):
    def threads(self) -> int: ...

    def run(self, graph: Graph, tick: Callable[[], None]) -> dict[str, Any]:
        """Every task's result. `tick` is called as each one ends."""
        ...


class Local:
    def __init__(self, pool: ThreadPoolExecutor, workers: int) -> None:
        self._pool, self._workers = pool, workers

    def threads(self) -> int:
        return self._workers

    def run(self, graph: Graph, tick: Callable[[], None]) -> dict[str, Any]:
        from dask.threaded import get

        after_each = (None, None, None, lambda *_: tick(), None)
        return dict(zip(graph, get(graph, list(graph), pool=self._pool, callbacks=[after_each]), strict=True))


class Cluster:
    """When a worker dies, Dask gives its tasks to the others."""

    def __init__(self, client: Any) -> None:
        self._client = client

    def threads(self) -> int:
        return max(sum(self._client.nthreads().values()), 1)

    def run(self, graph: Graph, tick: Callable[[], None]) -> dict[str, Any]:
        from distributed import KilledWorker, as_completed

        futures, results = self._client.get(graph, list(graph), sync=False), {}
        try:
            for future in as_completed(futures, loop=self._client.loop):
                results[future.key] = future.result()
                tick()
        except KilledWorker as error:
            raise InputError(
                "One task killed several workers, most likely for want of memory. "
                "Give the workers more, or lower --memory, and run again to resume."
            ) from error
        except CancelledError as error:
            raise InputError("The scheduler went away. Start it and run again to resume.") from error
        finally:
            if self._client.status == "running":
                self._client.cancel(futures)
        return results


@contextlib.contextmanager
def scheduler_for(address: Any, workers: int | None, say: Callable[[str], None]) -> Iterator[Scheduler]:
    """`address` is a scheduler's, its scheduler file, a `distributed.Client`, or None for this machine."""
    if address is None:
        workers = THREADS if workers is None else checks.whole("--workers", workers, (1, 1024))
        with ThreadPoolExecutor(workers, thread_name_prefix="noisescope-correlate") as pool:
            yield Local(pool, workers)
        return
    if workers is not None:
        raise InputError("--workers counts this machine's threads. Leave it out with --scheduler.")
    with (
        contextlib.nullcontext(address) if hasattr(address, "submit") else _connected(str(address)) as client
    ):
        if not client.nthreads():
            say("Waiting for the scheduler's first worker.")
        _check_workers(client)
        yield Cluster(client)


def _connected(address: str) -> Any:
    from distributed import Client

    if address.endswith(".json") and not Path(address).is_file():
        raise InputError(f"The scheduler file {address} does not exist. Start the scheduler first.")
    where: dict[str, Any] = {"scheduler_file" if address.endswith(".json") else "address": address}
    try:
        return Client(**where, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address} ({error}). Start one with `dask scheduler`, "
            "or leave out --scheduler."
        ) from error


def _check_workers(client: Any) -> None:
    try:
        theirs = client.submit(version, "noisescope", pure=False).result()
    except ModuleNotFoundError:
        theirs = "none"
    if theirs != (ours := version("noisescope")):
        raise InputError(f"The workers have noisescope {theirs}, not {ours}. Start them in this environment.")

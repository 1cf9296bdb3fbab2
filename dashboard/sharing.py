"""Results that visitors share: each is computed once, and kept until the memory limit needs its room."""

import gc
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from types import FunctionType, MethodType, ModuleType
from typing import Any, TypeVar

import numpy as np

from ..analysis.threads import Progress, no_progress

T = TypeVar("T")

_OVERHEAD = 50_000  # bytes for the Python objects of one result, which also bounds their number
_PATIENCE = 0.1  # s between a waiting visitor's chances to cancel


def arrays_in(thing: object, skip: tuple[type, ...] = ()) -> dict[int, int]:
    """The bytes of every array that `thing` keeps alive, by the id of the array that owns them."""
    found, seen, waiting = {}, set(), [thing]
    while waiting:
        if id(item := waiting.pop()) in seen:
            continue
        seen.add(id(item))
        if isinstance(item, np.ndarray):
            while isinstance(item.base, np.ndarray):
                item = item.base
            found[id(item)] = item.nbytes
        elif not isinstance(item, (type, ModuleType, FunctionType, MethodType, *skip)):
            waiting += gc.get_referents(item)
    return found


@dataclass
class _Flight:
    """Work that one visitor has started, and that others wait for."""

    ended: threading.Event = field(default_factory=threading.Event)
    reached: tuple[int, int] = (0, 1)


class SharedResults:
    """A result must not be changed once it is here. The one that was used longest ago leaves first.

    Results are measured by `size_of`, as `arrays_in` does, so that an array in two of them counts once.
    """

    def __init__(self, limit: float) -> None:
        self.limit = limit
        self._kept: OrderedDict[Hashable, tuple[Any, dict[int, int]]] = OrderedDict()
        self._flights: dict[Hashable, _Flight] = {}
        self._lock = threading.Lock()

    @property
    def size(self) -> int:
        with self._lock:
            return self._size()

    def get(
        self,
        key: Hashable,
        work: Callable[[Progress], T],
        progress: Progress = no_progress,
        size_of: Callable[[object], dict[int, int]] = arrays_in,
    ) -> T:
        """If the visitor who is doing this work cancels it or fails, one who waits does it instead."""
        while True:
            with self._lock:
                if key in self._kept:
                    self._kept.move_to_end(key)
                    return self._kept[key][0]
                if (flight := self._flights.get(key)) is None:
                    flight = self._flights[key] = _Flight()
                    break
            while not flight.ended.wait(_PATIENCE):
                progress(*flight.reached)

        def report(done: int, total: int) -> None:
            flight.reached = done, total
            progress(done, total)

        try:
            result = work(report)
            self._keep(key, result, size_of((key, result)))
            return result
        finally:
            with self._lock:
                del self._flights[key]
            flight.ended.set()

    def _keep(self, key: Hashable, result: Any, arrays: dict[int, int]) -> None:
        if sum(arrays.values()) + _OVERHEAD > self.limit:
            return
        with self._lock:
            self._kept[key] = result, arrays
            while self._size() > self.limit:
                self._kept.popitem(last=False)

    def _size(self) -> int:
        arrays = {owner: size for _, some in self._kept.values() for owner, size in some.items()}
        return sum(arrays.values()) + _OVERHEAD * len(self._kept)

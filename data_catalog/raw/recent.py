"""Keeping what was last decoded, since each station and each stretch of a day asks for its file again."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

T = TypeVar("T")


class RecentResults:
    """A cache bounded in bytes, which drops what was used least lately."""

    def __init__(self, limit: int) -> None:
        self._limit = limit
        self._held = 0
        self._items: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: Hashable, make: Callable[[], T], size_of: Callable[[T], int]) -> T:
        with self._lock:
            if key in self._items:
                self._items.move_to_end(key)
                return self._items[key][0]
        value = make()
        size = size_of(value)
        with self._lock:
            if size <= self._limit and key not in self._items:
                self._items[key] = value, size
                self._held += size
            while self._held > self._limit:
                _, (_, dropped) = self._items.popitem(last=False)
                self._held -= dropped
        return value

"""The parts of a tab that has several steps: what a step provides, and the slow stages that steps share."""

import functools
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any, ClassVar, NamedTuple, TypeVar

import pandas as pd
import xarray as xr

from ...analysis.threads import Progress
from ...data_catalog.summary import is_synthetic
from ..plots.live import LivePlot

T = TypeVar("T")
S = TypeVar("S", bound="Stages")


class _Kept(NamedTuple):
    key: tuple[Any, ...]
    result: Any
    used: "Memory"
    """The stages behind it, which whoever takes the result may ask for on the event loop."""


Memory = dict[str, _Kept]


class Stages:
    """A view's settings at one moment, for work on another thread.

    All of one view's share `memory`, and all visitors of a dataset share what their `choice` leads to.
    """

    def __init__(self, settings: dict[str, Any], memory: Memory, progress: Progress) -> None:
        self.settings, self.memory, self.progress = settings, memory, progress
        self.results: Memory = {}  # its own, in case a newer study replaces them in the memory
        self._using: Memory = {}

    def __getitem__(self, name: str) -> Any:
        return self.settings[name]

    def kept(self, name: str, depends_on: Iterable[str], work: Callable[[], T]) -> T:
        """The result of `work`, which is done again only when one of those settings has changed."""
        if name not in self.results:
            key = tuple(self.settings[one] for one in depends_on)
            if (kept := self.memory.get(name)) is None or kept.key != key:
                work_out = functools.partial(self._work_out, key, work)
                kept = self["choice"].basis.shared((type(self), name, key), work_out, self.progress)
            self.results |= kept.used | {name: kept}
            self.memory |= kept.used | {name: kept}
        self._using |= self.results[name].used | {name: self.results[name]}
        return self.results[name].result

    def _work_out(self, key: tuple[Any, ...], work: Callable[[], Any], progress: Progress) -> _Kept:
        outer = self._using, self.progress
        self._using, self.progress = {}, progress
        try:
            return _Kept(key, work(), self._using)
        finally:
            self._using, self.progress = outer


def stage(*names: str) -> Callable[[Callable[[S], T]], Callable[[S], T]]:
    """Keep the result for as long as these settings stay as they are. It must not be changed afterwards."""

    def decorate(work: Callable[[S], T]) -> Callable[[S], T]:
        return functools.wraps(work)(lambda study: study.kept(work.__name__, names, lambda: work(study)))

    return decorate


@dataclass(frozen=True)
class Shown:
    result: xr.Dataset
    answer: str
    detail: str = ""
    warnings: list[str] = field(default_factory=list)


class Step:
    """`prepare` and `frame` run on another thread, and must leave the plots alone."""

    label: ClassVar[str]
    """Of its slow work."""
    live: ClassVar[set[str]] = set()
    """The settings whose change needs only a new frame."""
    controls: ClassVar[tuple[str | tuple[str, ...], ...]]
    """Names of settings and buttons. A tuple folds its own under its first item."""
    layout: Any

    def __init__(self, view: Any) -> None:
        self.view = view

    def prepare(self, study: Any) -> Any:
        """The scene that frames reuse. Other visitors may be given it too, so nothing may change it."""
        raise NotImplementedError

    def start(self, study: Any, scene: Any) -> dict[str, Any]:
        """Draw what frames do not change, and return values for the settings that are still open."""
        return {}

    def frame(self, scene: Any, settings: dict[str, Any], progress: Progress) -> Any:
        """What the live settings change. A step without any needs none."""

    def show(self, study: Any, scene: Any, frame: Any) -> Shown:
        raise NotImplementedError

    def table(self, study: Any, result: xr.Dataset) -> pd.DataFrame:
        raise NotImplementedError

    def python(self, study: Any) -> tuple[list[str], list[str]]:
        """The names to import, and the lines that follow `data` and `band`."""
        raise NotImplementedError

    def label_plots(self, *plots: LivePlot) -> None:
        for plot in plots:
            plot.mark_synthetic(is_synthetic(self.view.state.data))

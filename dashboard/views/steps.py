"""The parts of a tab that has several steps: what a step provides, and the slow stages that steps share."""

import functools
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, ClassVar, TypeVar

import pandas as pd
import xarray as xr

from ...analysis.threads import Progress
from ...data_catalog.summary import is_synthetic
from ..plots.live import LivePlot

T = TypeVar("T")
S = TypeVar("S", bound="Stages")
Memory = dict[str, tuple[Any, Any]]


class Stages:
    """A view's settings at one moment, for work on another thread. All of one view's share `memory`."""

    def __init__(self, settings: dict[str, Any], memory: Memory, progress: Progress) -> None:
        self.settings, self.memory, self.progress = settings, memory, progress
        self.results: dict[str, Any] = {}

    def __getitem__(self, name: str) -> Any:
        return self.settings[name]


def stage(*names: str) -> Callable[[Callable[[S], T]], Callable[[S], T]]:
    """Keep the last result, for as long as these settings stay as they are."""

    def decorate(work: Callable[[S], T]) -> Callable[[S], T]:
        @functools.wraps(work)
        def remembered(study: S) -> T:
            key = [study.settings[name] for name in names]
            # A study keeps its own results too, in case a newer one replaces them in the shared memory.
            if (name := work.__name__) not in study.results:
                known, result = study.memory.get(name, (None, None))
                study.results[name] = result if known == key else work(study)
                study.memory[name] = key, study.results[name]
            return study.results[name]

        return remembered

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
    live: ClassVar[set[str]]
    """The settings whose change needs only a new frame."""
    controls: ClassVar[tuple[str | tuple[str, ...], ...]]
    """Names of settings and buttons. A tuple folds its own under its first item."""
    layout: Any

    def __init__(self, view: Any) -> None:
        self.view = view

    def prepare(self, study: Any) -> Any:
        """The scene that frames reuse."""
        raise NotImplementedError

    def start(self, study: Any, scene: Any) -> dict[str, Any]:
        """Draw what frames do not change, and return values for the settings that are still open."""
        raise NotImplementedError

    def frame(self, scene: Any, settings: dict[str, Any], progress: Progress) -> Any:
        raise NotImplementedError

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

"""Doing the days that the work folder lacks."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import numpy as np

from ...analysis.correlating.instruments import component_weights
from ...analysis.correlating.outcomes import Outcome
from ...analysis.correlating.pairs import radial_azimuths
from ...analysis.correlating.stacking import sums_type
from ...analysis.threads import Progress
from ..drafts import write_atomically, writing
from .blocks import days_at_once
from .plans import Plan
from .schedulers import Scheduler
from .station_days import StationDay
from .tasks import Correlate, Transform
from .work import WorkFolder, digest, holds_array, keep_only


@dataclass(frozen=True)
class DayFiles:
    day: int
    outcomes: Path
    sums: list[Path | None]
    """Of each block, or None where no pair of it has records at both ends."""
    done: bool

    def counts(self) -> np.ndarray:
        """Windows on (end, outcome)."""
        return _counts(self.outcomes)


class Run:
    def __init__(self, plan: Plan, blocks: list[np.ndarray], folder: WorkFolder) -> None:
        self.plan, self.blocks, self.folder = plan, blocks, folder
        radial = radial_azimuths(plan.places, plan.pairs)
        self._weights = [component_weights(plan.recipe.component[side], radial[:, side]) for side in (0, 1)]
        self._members = [np.unique(plan.pairs[rows], return_inverse=True) for rows in blocks]
        self._shapes = [
            digest(pairs, *(weights[rows] for weights in self._weights))
            for rows, (_, pairs) in zip(blocks, self._members, strict=True)
        ]
        self.days = [self._files(day, self._station_days(day)) for day in plan.days]

    def complete(self, scheduler: Scheduler, progress: Progress) -> None:
        missing = [files for files in self.days if not files.done]
        each, waiting = len(self.plan.ends) + len(self.blocks), iter(missing)
        total, done = each * len(missing), 0

        def tick(steps: int = 1) -> None:
            nonlocal done
            progress(done := done + steps, total)

        # A few days at a time, so that neither the graph nor the spectra on disk grow with the run.
        while wave := list(islice(waiting, days_at_once(self.plan, scheduler.threads()))):
            jobs = [self._station_days(files.day) for files in wave]
            graph = {key: task for one in zip(wave, jobs, strict=True) for key, task in self._tasks(*one)}
            tick(each * len(wave) - len(graph))
            results = scheduler.run(graph, tick)
            for files, days in zip(wave, jobs, strict=True):
                self._finish(
                    files, [results[_name(self._spectra(files, one))] if one else None for one in days]
                )

    def _station_days(self, day: int) -> list[StationDay | None]:
        """Made again when needed, because those of all the days would grow with the run."""
        return [self.plan.station_day(end, self.plan.days[day]) for end in self.plan.ends]

    def _files(self, day: int, jobs: list[StationDay | None]) -> DayFiles:
        folder, keys = self.folder.of_day(self.plan.recipe, day), [job and job.key for job in jobs]
        recording, sums = np.array([job is not None for job in jobs]), []
        for (members, pairs), shape in zip(self._members, self._shapes, strict=True):
            name = digest(shape, self.plan.days[day], [keys[n] for n in members])
            sums.append(folder / f"{name}.npy" if recording[members[pairs]].all(axis=1).any() else None)
        outcomes = folder / f"{digest(keys, self.plan.days[day])}.json"
        done = self._adds_up(day, outcomes) and not any(
            self._lacks(day, block, path) for block, path in enumerate(sums)
        )
        return DayFiles(day, outcomes, sums, done)

    def _adds_up(self, day: int, outcomes: Path) -> bool:
        """Every window of every station has one outcome, unless the file is missing or damaged."""
        try:
            counts = _counts(outcomes)
        except (OSError, ValueError, TypeError):
            return False
        shape = len(self.plan.ends), len(Outcome)
        return counts.shape == shape and bool((counts.sum(axis=1) == len(self.plan.days[day])).all())

    def _lacks(self, day: int, block: int, path: Path | None) -> bool:
        size = len(self.blocks[block]) * sums_type(self.plan.recipe, len(self.plan.groups(day)[0])).itemsize
        return path is not None and not holds_array(path, size)

    def _spectra(self, files: DayFiles, job: StationDay) -> Path:
        return files.outcomes.parent / "spectra" / f"{job.key}.npz"

    def _tasks(self, files: DayFiles, jobs: list[StationDay | None]) -> Iterator[tuple[str, tuple]]:
        with writing(files.outcomes.parent):
            (files.outcomes.parent / "spectra").mkdir(parents=True, exist_ok=True)
        paths = [self._spectra(files, job) if job else None for job in jobs]
        yield from (
            (_name(path), (Transform(job, path),))
            for job, path in zip(jobs, paths, strict=True)
            if job and path
        )
        windows, groups = self.plan.days[files.day], self.plan.groups(files.day)[1]
        for block, (rows, (members, pairs), path) in enumerate(
            zip(self.blocks, self._members, files.sums, strict=True)
        ):
            if path and self._lacks(files.day, block, path):
                spectra = [paths[n] for n in members]
                weights = (self._weights[0][rows], self._weights[1][rows])
                task = Correlate(self.plan.recipe, windows, groups, spectra, pairs, weights, path)
                yield _name(path), (task, *(_name(one) for one in spectra if one))

    def _finish(self, files: DayFiles, counts: list[list[int] | None]) -> None:
        table = np.array([row or [0] * len(Outcome) for row in counts])
        table[:, Outcome.NO_DATA] += len(self.plan.days[files.day]) - table.sum(axis=1)
        write_atomically(files.outcomes, json.dumps(table.tolist()).encode())
        keep_only(files.outcomes.parent, {path.name for path in (files.outcomes, *files.sums) if path})


def _counts(outcomes: Path) -> np.ndarray:
    return np.array(json.loads(outcomes.read_bytes()), int)


def _name(path: Path) -> str:
    """Of the whole path, because runs with other settings or outputs may share the cluster."""
    return f"{'transform' if path.suffix == '.npz' else 'correlate'}-{digest(str(path))}"

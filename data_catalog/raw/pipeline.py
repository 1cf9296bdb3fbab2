"""From continuous records to a correlation dataset."""

import contextlib
import json
import os
import shutil
import tempfile
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from ...analysis.checks import InputError, size_in_words
from ...analysis.threads import Progress, no_progress
from ..drafts import scratch_folder, write_atomically, writing
from ..outputs import check_output
from ..paths import PathLike, Paths
from ..storage import write_dataset
from ..stored import open_stored
from . import assembling, reports
from .blocks import DEFAULT_MEMORY, blocks_of
from .findings import added_to_errors
from .planning import CHOICES, FILE_CHOICES, check_names, make_plan
from .running import Run
from .scanning import listed, open_archive
from .schedulers import scheduler_for
from .work import WorkFolder

Say = Callable[[str], None]


def _silent(text: str) -> None:
    """The default `Say`."""


def correlate_records(
    paths: Paths,
    output: PathLike | None = None,
    *,
    stations: Paths | None = None,
    scheduler: Any = None,
    workers: int | None = None,
    memory: float = DEFAULT_MEMORY,
    progress: Progress = no_progress,
    **settings: Any,
) -> xr.Dataset:
    """Correlate the miniSEED and SAC records in files and folders, at any depth and under any names.

    `paths` may also be the example `kilauea-tremor`.

    With an `output`, a `.nc` or `.zarr` path, the work is kept in a folder beside it, so that the same call
    resumes a killed run or adds new days. Without one, the dataset is returned in memory. Its attribute
    `history` says what was done and dropped, and `dropped_windows` gives the counts as JSON.

    Parameters
    ----------
    stations
        StationXML, SeisComP XML, dataless SEED, XML-SEED, RESP, SAC pole-zero files or station tables. Those
        that lie among the records need not be named.
    scheduler
        A Dask scheduler's address or scheduler file, or a `distributed.Client`. By default the work runs on
        `workers` threads of this machine, one for each core.
    memory
        The GB that each worker's arrays may take. Pairs are correlated in blocks that fit.
    settings
        The options of `noisescope correlate`, with underscores: `recipe`, `band`, `rate`, `window`,
        `max_lag`, `component`, `stack`, `substack`, `distances`, `pairs` and the rest. Those left out suit
        the records.
    """
    if output:
        job = Correlation(paths, output, stations, settings, memory, progress)
        with added_to_errors(job.facts["warnings"]):
            return job.finish(scheduler, workers, progress)
    if scheduler is not None:
        raise InputError("A cluster needs an output on a file system that its workers share. Give one.")
    with writing("a temporary folder"):
        scratch = scratch_folder(Path(tempfile.gettempdir()), "noisescope-correlate-")
    try:
        job = Correlation(paths, Path(scratch, "stack.nc"), stations, settings, memory, progress)
        with added_to_errors(job.facts["warnings"]), job.computed(None, workers, progress) as data:
            return data.load()
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


class Correlation:
    """Making one reads the headers and checks everything, but writes nothing."""

    def __init__(
        self,
        paths: Paths,
        output: PathLike,
        stations: Paths | None,
        settings: Mapping[str, Any],
        memory: float,
        progress: Progress,
    ) -> None:
        check_names(settings)
        lists = [given for name in FILE_CHOICES if isinstance(given := settings.get(name), str | os.PathLike)]
        output = check_output(output, [*listed(paths), *listed(stations), *lists])
        self._output, self._settings = output.resolve() if output.is_symlink() else output, settings
        folder = WorkFolder.beside(self._output)
        plan = make_plan(open_archive(paths, stations, index=folder.index, progress=progress), settings)
        with added_to_errors(plan.warnings):
            self._run = Run(plan, blocks_of(plan, memory), folder)
        self.facts = reports.plan_facts(self._run)

    def finish(self, address: Any, workers: int | None, progress: Progress, say: Say = _silent) -> xr.Dataset:
        with self.computed(address, workers, progress, say) as data:
            write_dataset(data, self._output)
            write_atomically(self._run.folder.origin, self._origin())
        return open_stored(self._output)

    @contextlib.contextmanager
    def computed(
        self, address: Any, workers: int | None, progress: Progress, say: Say = _silent
    ) -> Iterator[xr.Dataset]:
        """The dataset, whose traces can be read for as long as this holds the work folder."""
        import dask

        run, plan = self._run, self._run.plan
        self._check_room()
        with scheduler_for(address, workers, say) as scheduler, run.folder.held(plan.recipe):
            write_atomically(run.folder.index, plan.archive.index())
            run.complete(scheduler, progress)
            sums, counts = assembling.Sums(run), np.sum([files.counts() for files in run.days], axis=0)
            warnings = self.facts["warnings"] + reports.empty_pairs(plan, counts, sums.windows)
            data = assembling.dataset(
                sums,
                history="\n".join(reports.history(plan, counts)),
                import_warnings="\n".join(warnings),
                dropped_windows=json.dumps(reports.dropped(plan, counts)),
            )
            with dask.config.set(scheduler="synchronous"):  # type: ignore[attr-defined]
                yield data

    def _check_room(self) -> None:
        facts, free = self.facts, shutil.disk_usage(self._output.absolute().parent).free
        needed = facts["output_bytes"] + facts["work_bytes"] * (1 - facts["days_done"] / facts["days"])
        if needed > free:
            raise InputError(
                f"The output and its work folder need {size_in_words(needed)}, but {size_in_words(free)} "
                "are free. Write elsewhere, or lower --max-lag or --rate, "
                "or choose fewer pairs or sub-stacks."
            )

    def _origin(self) -> bytes:
        """For the Processing tab. The dataset itself names no path, since it may be passed on."""

        def plain(value: Any) -> str:
            return str(Path(value).expanduser().resolve() if isinstance(value, os.PathLike) else value)

        archive = self._run.plan.archive
        choices = {name: value for name in CHOICES if (value := self._settings.get(name)) is not None}
        choices |= {name: Path(choices[name]) for name in FILE_CHOICES if isinstance(choices.get(name), str)}
        if "distances" in choices:
            choices["distances"] = [float(value) for value in choices["distances"]]
        if any(end.keeps_echoes for end in self._run.plan.ends):
            choices["whiten_autocorrelations"] = (
                False  # the tab spells out the whitening, which would ask for it
            )
        origin = {"paths": archive.paths, "stations": archive.station_files, "choices": choices}
        return json.dumps(origin, default=plain).encode()

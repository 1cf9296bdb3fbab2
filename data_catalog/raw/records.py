"""Where a dataset's continuous records are, for looking at how they were processed."""

import contextlib
import json
import threading
from pathlib import Path
from typing import Any

from ...analysis.threads import Progress, no_progress
from ..paths import Paths
from .archive import Archive
from .scanning import EXAMPLE_RECORDS, listed, open_archive
from .work import WorkFolder


class Records:
    """Their headers are read once, when first needed, for all who share this object."""

    def __init__(
        self, paths: Paths, stations: Paths | None = None, index: Path | None = None, **choices: Any
    ) -> None:
        self.paths = paths if isinstance(paths, str) else [str(path) for path in listed(paths)]
        self.stations, self.choices = [str(path) for path in listed(stations)], choices
        self._index, self._lock = index, threading.Lock()
        self._archive: Archive | None = None

    @classmethod
    def behind(cls, origin: str) -> "Records | None":
        """Those of an example, or of the last run that wrote this path, if its work folder is there."""
        if origin in EXAMPLE_RECORDS:
            return cls(origin)
        with contextlib.suppress(OSError, ValueError, KeyError, TypeError):
            folder = WorkFolder.beside(Path(origin).expanduser())
            run = json.loads(folder.origin.read_bytes())
            return cls(run["paths"], run["stations"], folder.index, **run["choices"])
        return None

    def archive(self, progress: Progress = no_progress) -> Archive:
        with self._lock:
            if self._archive is None:
                self._archive = open_archive(self.paths, self.stations, index=self._index, progress=progress)
            return self._archive

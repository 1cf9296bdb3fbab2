"""Finding the datasets in a folder, which may hold one or many."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import xarray as xr

from ..analysis.checks import InputError, counted, some_of
from ..analysis.threads import Progress, no_progress
from .importing import NothingReadError, import_correlations, import_surveyed, may_be_table
from .readers import hdf5
from .readers.assembly import Settings
from .readers.dates import without_dates
from .readers.records import Budget, Offer
from .readers.survey import Survey, surveyed
from .stored import is_stored, open_stored

_LAYOUT = re.compile(r"|\d+|[ZRTNE12]{2}|(sub)?stacks?|daily|hourly|monthly|days?", re.IGNORECASE)
_MSNOISE_LAYOUT = re.compile(r"STACKS2?|REF|_output|all|[a-z_]+_\d+|\d+[A-Za-z]*_\w+")


class Found(NamedTuple):
    """A dataset in a folder, or why it does not open."""

    path: Path
    data: xr.Dataset | None
    problem: str = ""
    """Why there is no data."""
    alone: bool = True
    """Whether `open_dataset(path)` gives the same."""


def is_saved(path: Path) -> bool:
    """As opposed to NoisePy's Zarr stores and MSNoise's netCDF files."""
    if not is_stored(path):
        return False
    if path.is_dir():
        return not any(any(path.glob(f"{'*/' * depth}*T*/.zarray")) for depth in range(3))
    return "taxis" not in hdf5.top_level(path)


def open_path(path: Path, progress: Progress) -> xr.Dataset:
    """A saved dataset, or correlations to import, or else the one saved dataset that a folder holds."""
    if is_saved(path):
        return open_stored(path)
    try:
        return import_correlations(path, progress=progress)
    except NothingReadError as error:
        saved = list(dict.fromkeys(_saved_sets(error.others)))
        if not saved:
            raise
    if len(saved) > 1:
        names = some_of([one.relative_to(path) for one in saved])
        raise InputError(f"{path} holds {counted(len(saved), 'saved dataset')}: {names}. Name one of them.")
    return open_stored(saved[0])


def saved_sets_opened(folder: Path) -> list[Path]:
    """Those that `open_path` could open for a folder: none if it holds correlations to import."""
    if not folder.is_dir() or is_saved(folder):
        return []
    if not any(path.suffix.lower() in (".nc", ".zarr") for path in folder.rglob("*")):
        return []
    survey = surveyed([folder], Budget(), no_progress)
    return [] if survey.offers else list(_saved_sets(survey.others))


def datasets_in(folder: Path, tables: Sequence[Path] = (), progress: Progress = no_progress) -> list[Found]:
    """Each saved dataset, and each folder of correlations together with the subfolders of its layout.

    Coordinates that a set lacks come from the tables among its files, then `tables` or those above it.
    """
    survey = surveyed([folder], Budget(), progress)
    saved = dict.fromkeys(_saved_sets(survey.others))
    found = [_attempt(path, True, open_stored, path) for path in saved]
    groups = _groups(survey.offers, folder)
    if not groups and not found:
        import_surveyed(survey, str(folder), Settings(), progress)  # which says why
    for root, offers in groups.items():
        apart = [other for other in groups if root in other.parents]
        part = Survey(
            offers,
            [file for file in survey.others if _inside(file, root, apart)],
            [fault for fault in survey.faults if _inside(fault[0], root, apart)],
        )
        above = [file for file in survey.others if file.parent in root.parents and may_be_table(file)]
        result = _attempt(root, not apart, import_surveyed, part, str(root), Settings(), no_progress)
        if result.data is None and (spare := [*tables] or above):
            result = _attempt(root, False, import_surveyed, part, str(root), Settings(), no_progress, spare)
        found.append(result)
    return sorted(found, key=lambda one: (one.data is None, one.path))


def _attempt(path: Path, alone: bool, open_it: Callable[..., xr.Dataset], *arguments: Any) -> Found:
    try:
        return Found(path, open_it(*arguments), alone=alone)
    except InputError as error:
        return Found(path, None, str(error))


def _inside(file: Path, root: Path, apart: list[Path]) -> bool:
    return file.is_relative_to(root) and not any(file.is_relative_to(other) for other in apart)


def _saved_sets(files: Sequence[Path]) -> Iterator[Path]:
    """Saved results and other netCDF files have no `ccf`."""
    for file in files:
        if file.suffix.lower() == ".nc" and "ccf" in hdf5.top_level(file):
            yield file
        elif file.name == "ccf" and is_stored(file.parent):
            yield file.parent


def _groups(offers: list[Offer], folder: Path) -> dict[Path, list[Offer]]:
    """By the first folder upwards that is not named after a station, date, component or kind of stack."""
    by_folder: dict[Path, list[Offer]] = defaultdict(list)
    for offer in offers:
        by_folder[offer.path.parent].append(offer)
    groups: dict[Path, list[Offer]] = defaultdict(list)
    for root, members in by_folder.items():
        codes = {code for offer in members for pair in offer.pairs for code in pair} - {""}
        while folder in root.parents and _is_layout(root.name, codes, members[0].variant[0]):
            root = root.parent
        groups[root] += members
    if len(groups) == 1 or _are_one_array(list(groups.values())):
        return {folder: offers}
    return {_widened(root, folder, list(groups)): members for root, members in groups.items()}


def _is_layout(name: str, codes: set[str], producer: str) -> bool:
    if _LAYOUT.fullmatch(without_dates(name).strip("-_.")) or codes & set(re.split(r"[-_.]", name)):
        return True
    return producer == "msnoise" and bool(_MSNOISE_LAYOUT.fullmatch(name))


def _widened(root: Path, folder: Path, roots: list[Path]) -> Path:
    """The outermost folder below `folder` that holds no other set, which has the more telling name."""
    while (
        folder not in (root, root.parent) and sum(other.is_relative_to(root.parent) for other in roots) == 1
    ):
        root = root.parent
    return root


def _are_one_array(groups: list[list[Offer]]) -> bool:
    """Whether folders of one producer hold different pairs that link up, as batches of one run do."""
    if len(groups) < 2 or len({offer.variant[0] for offers in groups for offer in offers}) > 1:
        return False
    pairs = [{pair for offer in offers for pair in offer.pairs} for offers in groups]
    if len(set().union(*pairs)) < sum(map(len, pairs)):
        return False
    linked, *others = ({code for pair in some for code in pair} for some in pairs)
    while joining := [codes for codes in others if codes & linked]:
        others = [codes for codes in others if not codes & linked]
        linked = linked.union(*joining)
    return not others

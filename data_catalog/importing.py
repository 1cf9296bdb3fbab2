"""From files on disk to a correlation dataset."""

import contextlib
import gc
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import xarray as xr

from ..analysis.checks import InputError, counted, some_of
from ..analysis.threads import Progress, no_progress
from . import inputs
from .paths import PathLike, Paths, as_list, note_on_hidden
from .raw.findings import added_to_errors
from .readers import choosing, msnoise, noisepy, noisepy_lags
from .readers.assembly import Settings, assemble
from .readers.formats import PRODUCERS
from .readers.records import Budget, Report
from .readers.survey import Survey, read_offers, surveyed
from .station_tables import TableRow, read_station_table
from .station_tables.reading import mentions_any

_TABLE_SUFFIXES = (
    "",
    ".xml",
    ".stationxml",
    ".seed",
    ".dataless",
    ".csv",
    ".tsv",
    ".txt",
    ".dat",
    ".lst",
    ".xlsx",
)
_MOST_TABLES = 1000
_MOST_TABLE_BYTES = 64 * 2**20


class NothingReadError(InputError):
    """No file held a correlation that could be read."""

    others: Sequence[Path] = ()
    """The files, where all of them are of no known format."""


def import_correlations(
    paths: Paths,
    *,
    stations: PathLike | None = None,
    component: str | None = None,
    variant: str | None = None,
    one_sided: bool = False,
    centered: bool = False,
    flip: bool = False,
    lag_correction: bool = True,
    progress: Progress = no_progress,
) -> xr.Dataset:
    """Read the correlations in files and folders, at any depth, into one dataset.

    SAC, NoisePy, MSNoise, SeisMIC, yam and EGFAnalysis text are recognised from the files. Hourly or daily
    traces become sub-stacks. The attribute `history` says what was read and assumed, and `import_warnings`
    what was skipped and why.

    Parameters
    ----------
    stations
        A station table, whose coordinates replace those in the files. Without one, coordinates that the files
        lack are taken from the tables that lie among them.
    component
        Which to read where the files hold several. ZZ if left out.
    variant
        Which filter, stack method or copy to read where the files hold several: a name from the report, such
        as `msnoise/02/sac`, or some of its words, such as `02` or `pws`.
    one_sided, centered
        For SAC whose lag starts at b = 0: zero lag is the first sample, or the middle one. `centered` also
        overrules a b that is wrong.
    flip
        Reverse the sign of the lag, after the producer's own convention has been allowed for.
    lag_correction
        Allow for NoisePy storing zero lag one or two samples after the middle.
    progress
        Called with (files read, files found).
    """
    settings = Settings(
        table=read_station_table(stations) if stations else (),
        component=component,
        variant=variant,
        one_sided=one_sided,
        centered=centered,
        flip=flip,
        lag_correction=lag_correction,
    )
    given = [Path(path).expanduser() for path in as_list(paths)]
    inputs.remember_import([*given, stations] if stations else given)
    with _without_cycle_collection():
        return import_surveyed(surveyed(given, Budget(), progress), some_of(given), settings, progress)


@contextlib.contextmanager
def _without_cycle_collection() -> Iterator[None]:
    """Python would walk all the records again and again, which takes a third of a large import."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def import_surveyed(
    survey: Survey, origin: str, settings: Settings, progress: Progress, tables: Sequence[Path] = ()
) -> xr.Dataset:
    """`tables` may give the coordinates that neither the files nor the tables among them do."""
    report, survey = Report(), replace(survey, faults=list(survey.faults))
    if not survey.offers:
        raise _nothing_read(survey, origin)
    offers, component = choosing.one_component(survey.offers, settings.component, report)
    offers = choosing.one_variant(offers, settings.variant, report)
    if not (records := read_offers(offers, survey, progress)):
        raise _nothing_read(survey, origin)
    producer = PRODUCERS[offers[0].variant[0]]
    files = len({id(record.path) for record in records})
    traces = f"{counted(len(records), 'trace')} from " if len(records) != files else ""
    report.notes.insert(0, f"Read {traces}{counted(files, f'{producer.name} file')}.")
    if survey.others:
        names = [file.name for file in survey.others]
        report.note(f"Passed over {counted(len(names), 'file')} without correlations: {some_of(names)}.")
    if survey.hidden:
        report.note(note_on_hidden(survey.hidden))
    if survey.faults:
        report.warn(f"Skipped {counted(len(survey.faults), 'unreadable file')}: {_faults(survey, 10)}.")
    report.note(producer.convention)
    if offers[0].variant[0] == "noisepy":
        records = noisepy_lags.with_true_lags(records, settings.lag_correction, report)
        records = noisepy.with_distinct_times(records, report)
    elif offers[0].variant[0] == "msnoise":
        records = msnoise.with_window_starts(records, offers[0].variant, report)
    refusals: list[str] = []

    def spare_table() -> list[TableRow]:
        codes = {end.code for record in records for end in (record.source, record.receiver)}
        nearby = [file for file in survey.others if may_be_table(file)]
        return _rows(nearby, codes, report, refusals) or _rows(tables, codes, report, refusals)

    with added_to_errors(refusals):
        return assemble(records, component, replace(settings, spare_table=spare_table), report)


def may_be_table(file: Path) -> bool:
    return (
        file.suffix.lower() in _TABLE_SUFFIXES and file.is_file() and file.stat().st_size <= _MOST_TABLE_BYTES
    )


def _rows(files: Sequence[Path], codes: set[str], report: Report, refusals: list[str]) -> list[TableRow]:
    """The stations of every file that reads as a table. Why a likely one does not joins `refusals`."""
    rows, used = [], []
    for file in files[:_MOST_TABLES]:
        try:
            rows += read_station_table(file)
            used.append(file.name)
        except InputError as error:
            if len(refusals) < 3 and mentions_any(file, codes):
                refusals.append(str(error))
    if used:
        report.note(f"Looked for the missing coordinates in {some_of(used)}.")
    return rows


def _faults(survey: Survey, most: int) -> str:
    return some_of([f"{file} {fault}" for file, fault in survey.faults], most)


def _nothing_read(survey: Survey, origin: str) -> NothingReadError:
    cause = _faults(survey, 2) or f"found {counted(survey.files, 'file')} of no known format"
    known = ", ".join(producer.name for producer in PRODUCERS.values())
    message = f"No correlation could be read from {origin}: {cause}. Give the output of {known}."
    if any(file.suffix.lower() in (".zip", ".gz") for file in survey.others):
        message += " Unpack archives first."
    if survey.hidden:
        message += f" {note_on_hidden(survey.hidden)}"
    error = NothingReadError(message)
    error.others = () if survey.faults else survey.others
    return error

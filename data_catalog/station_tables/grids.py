"""A file's cells as text: each sheet of a workbook, or each way to split its lines."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

from ...analysis.checks import InputError
from ..text import decoded, plain

MAX_ROWS = 200_000
MAX_BYTES = 64 * 2**20

_MAX_COLUMNS = 100
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
# A word keeps the unit in brackets that follows it, and a decimal number its hemisphere.
_WORD = re.compile(r'"([^"]*)"(?!\S)|(\d+[.,]\d+°? +[NSEW](?!\S)|\S+(?: [(\[][^()\[\]]{0,30}[)\]])?)')


class Grid(NamedTuple):
    lines: list[tuple[int, list[str]]]
    """Each line's number and cells. Empty lines, and empty cells at the end of a line, are left out."""
    by_spaces: bool = False
    """Then an empty cell cannot be seen, and one with a space looks like two."""
    is_tentative: bool = False
    """If it gives no stations, the next reading may be tried without risk of a misread."""


def readings(content: bytes) -> Iterator[Grid]:
    _check_size(len(content))
    if content.startswith(_OLD_EXCEL):
        raise InputError("this is an old or password-protected Excel file. Save it as plain xlsx or as CSV.")
    if content.startswith(b"PK\x03\x04"):
        yield from map(_grid, _sheets(content))
        return
    text = decoded(content)
    if "\0" in text[:1000].rstrip("\0"):
        raise InputError("this is not StationXML, dataless SEED, xlsx or text. Give one of those.")
    _check_size(len(content), text.count("\n"))
    for separator in "\t;|,":
        if separator in text:
            grid = _grid(_split(text, separator))
            yield grid._replace(is_tentative=separator == "\t" and all(all(cells) for _, cells in grid.lines))
    words = [
        ["".join(word) for word in _WORD.findall(line.lstrip("#% ").rstrip(",; "))]
        for line in text.split("\n")
    ]
    for line, cells in zip(text.split("\n"), words, strict=True):
        if cells and line.lstrip().startswith(("#", "%")):
            cells[0] = f"#{cells[0]}"
    yield _grid(words)._replace(by_spaces=True, is_tentative=True)
    # A lone N, S, E or W after a number was taken for its side, but may be a station's name.
    yield _grid([[part for word in cells for part in _without_side(word)] for cells in words])._replace(
        by_spaces=True
    )


def _without_side(word: str) -> tuple[str, ...]:
    found = re.fullmatch(r"(\S+) +([NSEW])", word)
    return found.groups() if found else (word,)


def _split(text: str, separator: str) -> list[list[str]]:
    if separator == "|":  # FDSN text knows no quoting, and a site's name may hold a lone quote
        return [[cell.strip(' "') for cell in line.split("|")] for line in text.split("\n")]
    cells = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    try:
        return list(cells)
    except csv.Error as error:
        raise InputError(f"line {cells.line_num} cannot be split ({error}). Check its quotes.") from None


def _check_size(size: int, rows: int = 0) -> None:
    if size > MAX_BYTES or rows > MAX_ROWS:
        raise InputError(
            f"the table is past the limit of {MAX_ROWS:,} rows and {MAX_BYTES // 2**20} MiB. "
            "Keep only the stations that you need."
        )


def _grid(rows: list[list[str]]) -> Grid:
    lines = []
    for number, row in enumerate(rows, 1):
        cells = [cell.strip() for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            lines.append((number, cells))
    return Grid(lines)


def _sheets(content: bytes) -> Iterator[list[list[str]]]:
    from openpyxl import load_workbook

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            _check_size(sum(entry.file_size for entry in archive.infolist()))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions
            book = load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
        for sheet in sorted(book.worksheets, key=lambda sheet: sheet.sheet_state != "visible"):
            sheet.reset_dimensions()  # type: ignore[attr-defined]  # some programs state them wrongly
            rows = [[_text(cell) for cell in row[:_MAX_COLUMNS]] for row in islice(sheet.rows, MAX_ROWS + 1)]
            _check_size(0, len(rows))
            yield rows
    except InputError:
        raise
    except Exception as error:  # openpyxl raises many kinds
        raise InputError(
            f"this is no readable xlsx workbook ({str(error)[:100]}). Save it as CSV."
        ) from error


def _text(cell: Any) -> str:
    """A code such as 007 may be stored as the number 7, with its zeros in the cell's format."""
    if isinstance(cell.value, int) and set(cell.number_format) == {"0"}:
        return str(cell.value).zfill(len(cell.number_format))
    return "" if cell.value is None else plain(str(cell.value))

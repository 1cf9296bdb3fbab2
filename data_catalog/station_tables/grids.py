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
MAX_CELLS = 5_000_000

Line = tuple[int, list[str]]

_MAX_COLUMNS = 100
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
# A word keeps the unit in brackets that follows it, and a decimal number its hemisphere.
_WORD = re.compile(r'"([^"]*)"(?!\S)|(\d+[.,]\d+°? +[NSEW](?!\S)|\S+(?: [(\[][^()\[\]]{0,30}[)\]])?)')


class Grid(NamedTuple):
    """One way to read a file as cells."""

    lines: list[Line]
    """Each line's number and cells. Empty lines, and empty cells at the end of a line, are left out."""
    by_spaces: bool = False
    """Then an empty cell cannot be seen, and one with a space looks like two."""
    is_tentative: bool = False
    """If it gives no stations, the next reading may be tried without risk of a misread."""
    sheet: str = ""
    """Its name, in a workbook."""
    is_hidden: bool = False


def readings(content: bytes) -> Iterator[Grid]:
    if is_workbook(content):
        yield from _sheets(content)
        return
    text = text_of(content)
    for separator in "\t;|,":
        if separator in text:
            grid = _grid(_split(text, separator))
            yield grid._replace(is_tentative=separator == "\t" and all(all(cells) for _, cells in grid.lines))
    _check_size(cells=sum(1 for _ in islice(re.finditer(r"\S+", text), MAX_CELLS + 1)))
    words = [_words(line) for line in text.split("\n")]
    yield _grid(words)._replace(by_spaces=True, is_tentative=True)
    # A lone N, S, E or W after a number was taken for its side, but may be a station's name.
    yield _grid([[part for word in cells for part in _without_side(word)] for cells in words])._replace(
        by_spaces=True
    )


def is_workbook(content: bytes) -> bool:
    return content.startswith(b"PK\x03\x04")


def text_of(content: bytes) -> str:
    """Of a file that is no workbook, if it is within the limits."""
    _check_size(size=len(content))
    if content.startswith(_OLD_EXCEL):
        raise InputError("this is an old or password-protected Excel file. Save it as plain xlsx or as CSV.")
    text = decoded(content)
    if "\0" in text[:1000].rstrip("\0"):
        raise InputError("this is not XML, dataless SEED, xlsx or text. Give one of those.")
    _check_size(rows=text.count("\n"), cells=max(map(text.count, "\t;|,")))
    return text


def split_again(cells: list[str], width: int) -> list[str] | None:
    """A line that was typed with another separator than its header, if one gives it the header's width."""
    line = " ".join(cells)
    for separator in ("\t", ";", "|", ",", None):
        parts = [part.strip(' "') for part in line.split(separator)]
        if len(parts) == width:
            return parts
    return None


def _words(line: str) -> list[str]:
    words = ["".join(word) for word in _WORD.findall(line.lstrip("#% \t").rstrip(",; "))]
    if words and line.lstrip().startswith(("#", "%")):
        words[0] = f"#{words[0]}"
    return words


def _without_side(word: str) -> tuple[str, ...]:
    found = re.fullmatch(r"(\S+) +([NSEW])", word)
    return found.groups() if found else (word,)


def _split(text: str, separator: str) -> list[list[str]]:
    if separator == "|":  # FDSN text knows no quoting, and a site's name may hold a lone quote
        return [[cell.strip(' "') for cell in line.split("|")] for line in text.split("\n")]
    lines = text.split("\n")
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    rows: list[list[str]] = []
    try:
        for row in reader:
            own = lines[len(rows) : reader.line_num]
            if len(own) > 1 and _swallows_rows(row, separator):
                rows += [[cell.strip(' "') for cell in line.split(separator)] for line in own]
            else:  # a cell may hold line breaks, and the later lines keep their numbers
                rows += [row] + [[] for _ in own[1:]]
    except csv.Error as error:
        raise InputError(f"line {len(rows) + 1} cannot be split ({error}). Check its quotes.") from None
    return rows


def _swallows_rows(row: list[str], separator: str) -> bool:
    """A stray quote, such as a ditto mark, makes one cell of the rows that follow it."""
    return any(
        line.count(separator) >= min(place, 2) and re.search(r"\d", line)
        for place, cell in enumerate(row)
        for line in cell.split("\n")[1:]
    )


def _check_size(size: int = 0, rows: int = 0, cells: int = 0) -> None:
    if size > MAX_BYTES or rows > MAX_ROWS or cells > MAX_CELLS:
        raise InputError(
            f"the table is past the limit of {MAX_ROWS:,} rows, {MAX_CELLS:,} cells and "
            f"{MAX_BYTES // 2**20} MiB. Keep only the rows that you need."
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


def _sheets(content: bytes) -> Iterator[Grid]:
    from openpyxl import load_workbook

    _check_size(size=len(content))
    row_count = cell_count = 0
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            _check_size(size=sum(entry.file_size for entry in archive.infolist()))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions
            book = load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
        for sheet in sorted(book.worksheets, key=lambda sheet: sheet.sheet_state != "visible"):
            sheet.reset_dimensions()  # type: ignore[attr-defined]  # some programs state them wrongly
            rows = []
            for row in sheet.rows:
                row_count += 1
                cell_count += len(row)
                _check_size(rows=row_count, cells=cell_count)
                rows.append([_text(cell) for cell in row[:_MAX_COLUMNS]])
            yield _grid(rows)._replace(sheet=sheet.title, is_hidden=sheet.sheet_state != "visible")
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

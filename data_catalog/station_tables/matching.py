"""The one rule that matches a record's codes to a station's."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from ...analysis.checks import InputError
from .places import SAME_PLACE, is_plausible
from .rows import TableRow, apart

Entry = TypeVar("Entry")


def loosely(code: str) -> str:
    """A spreadsheet may have changed the case of a code, or made 7 of 007."""
    if code.isdigit():
        return code.lstrip("0") or "0"
    return code.upper()


def same_network(first: str, second: str) -> bool:
    """A network that is not given matches any."""
    return not first or not second or loosely(first) == loosely(second)


def preferring(entries: Sequence[Entry], is_better: Callable[[Entry], object]) -> list[Entry]:
    """Those that pass the test, or all of them if none does."""
    return [entry for entry in entries if is_better(entry)] or list(entries)


class StationIndex:
    """Rows of station tables, to be looked up by the codes of a record."""

    def __init__(self, rows: Iterable[TableRow] = ()) -> None:
        self._by_code: dict[str, list[TableRow]] = defaultdict(list)
        self.add(rows)

    def add(self, rows: Iterable[TableRow]) -> None:
        for row in rows:
            self._by_code[loosely(row.code)].append(row)

    def row_for(
        self, network: str, code: str, location: str = "", tolerance: float = SAME_PLACE
    ) -> TableRow | None:
        """The row that fits best: by the code as it is spelt, then by location, then by network.

        Rows that fit equally well must lie within `tolerance` km of each other.
        """
        spellings = loosely(code), loosely(f"{network}_{code}")
        rows = [row for spelling in spellings for row in self._by_code.get(spelling, [])]
        rows = [row for row in rows if same_network(row.network, network)]
        rows = preferring(rows, lambda row: row.code == code)
        rows = preferring(rows, lambda row: is_plausible(row.position))
        rows = preferring(rows, lambda row: loosely(row.location) in ("", loosely(location)))
        rows = preferring(rows, lambda row: loosely(row.location) == loosely(location))
        if network:
            rows = preferring(rows, lambda row: row.network)
        if not rows:
            return None
        first = rows[0]
        if not is_plausible(first.position):
            return first
        if all(apart(row.position, first.position) <= tolerance for row in rows):
            return first
        if location and loosely(first.location) not in ("", loosely(location)):
            return None  # the rows are of the array's other elements
        raise InputError(
            f"The station table puts {code} at several positions. Keep only the right network and epoch."
        )

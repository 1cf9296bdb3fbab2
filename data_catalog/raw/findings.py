"""Warnings about channels, worded once for all the channels that share them."""

import contextlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ...analysis.checks import InputError, some_of


class Finding(NamedTuple):
    """Something about one channel that the user should know."""

    sentence: str
    """With {} where the channels are listed."""
    subject: str
    """The channel, and in brackets what is particular to it."""
    motion: str = ""
    """The only motion that it bears on, if it does not bear on both."""
    is_harmless: bool = False
    """Then it is a note, and not a warning."""


def worded(findings: Iterable[Finding]) -> list[str]:
    subjects: dict[str, list[str]] = defaultdict(list)
    for finding in dict.fromkeys(findings):
        subjects[finding.sentence].append(finding.subject)
    return [sentence.replace("{}", some_of(named, 6)) for sentence, named in subjects.items()]


@contextlib.contextmanager
def added_to_errors(warnings: Sequence[str]) -> Iterator[None]:
    """An error takes along the warnings so far, since its cause is often among them."""
    try:
        yield
    except InputError as error:
        if untold := [warning for warning in warnings if warning not in str(error)]:
            error.args = (f"{error} Warnings so far: {' '.join(untold)}",)
        raise

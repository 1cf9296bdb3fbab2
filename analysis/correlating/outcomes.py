"""What becomes of a sample or a window."""

from enum import IntEnum


class Outcome(IntEnum):
    """The numbers are stored in work folders."""

    KEPT = 0
    GAP = 1
    METADATA = 2
    FLAT = 3
    DAMAGED = 4
    OVERLAP = 5
    EARTHQUAKE = 6
    KURTOSIS = 7
    NO_DATA = 8

    @property
    def key(self) -> str:
        return self.name.lower()


CAUSES = {
    Outcome.GAP: ("a gap, or the record's end", "Shorten --window or raise --max-gap."),
    Outcome.METADATA: (
        "no single response, orientation and position",
        "Check the dates of the epochs in the station metadata, or give --no-remove-response.",
    ),
    Outcome.FLAT: ("a flat trace: dead, or filled with a constant", "Check the channels."),
    Outcome.DAMAGED: ("damaged records or NaN", "Copy or download the files again."),
    Outcome.OVERLAP: ("overlapping records that disagree", "Give only one version of the records."),
    Outcome.EARTHQUAKE: ("a catalogued earthquake", "Raise --min-magnitude."),
    Outcome.KURTOSIS: ("kurtosis above the threshold", "Raise --max-kurtosis or shorten --window."),
    Outcome.NO_DATA: ("no record", "Check that the stations recorded at the same time."),
}
"""Why a window was dropped, and the cure."""

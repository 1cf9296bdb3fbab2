"""Seeded random tables and lists: what is well written reads back, and the rest gives a message.

NOISESCOPE_FUZZ_ROUNDS makes the run longer.
"""

import os
import random
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from noisescope.analysis import InputError
from noisescope.data_catalog.raw.lists import read_earthquakes, read_pairs
from noisescope.data_catalog.station_tables import read_station_table

ROUNDS = int(os.environ.get("NOISESCOPE_FUZZ_ROUNDS", "60"))
WORDS = {"N": "North", "S": "south", "E": "EAST", "W": "West"}
PIECES = [
    *",;\t| \n\"'#%-+.:/()°NSEWO\0²٣",
    *("sta", "lat", "lon", "min", "sec", "NS", "km", "time", "date", "year", "hour", "mag", "source", "tz"),
    *(
        "receiver",
        "UTC",
        "JST",
        "Asia/",
        "+99",
        "1e999",
        "nan",
        "0000",
        "9999-12-31",
        "24:60",
        "9" * 400,
        "<",
    ),
]


def angle_columns(rng, name, sides, values):
    """Columns of a header and cells, in one of the accepted ways. `values` are in hundredths of a second."""

    def columns(value):
        side = sides[value < 0]
        sign = "-" if value < 0 else ""
        decimal = f"{abs(value) / 360_000:.9f}"
        degrees, rest = divmod(abs(value), 360_000)
        minutes = f"{rest / 6000:.7f}"
        whole, seconds = str(rest // 6000), f"{rest % 6000 / 100:.2f}"
        turned = f"{-value / 360_000:.9f}"
        return [
            {name: sign + decimal},
            {name: decimal + side},
            {name: side + decimal},
            {name: f"{degrees}°{whole}'{seconds}''{side}"},
            {name: f"{sign}{degrees}:{whole}:{seconds}"},
            {name: f"{degrees}{side}{minutes}"},
            {f"{name}(positive_{WORDS[sides[1]]})": turned},
            {name: decimal, sides: side},
            {f"{name}_hem": WORDS[side], name: decimal},
            {f"{name}_deg": f"{sign}{degrees}", f"{name}_min": minutes},
            {name: str(degrees), "min": minutes, "/".join(sides): side},
            {name: str(degrees), "min": whole, "sec": seconds, "hemisphere": WORDS[side]},
            {f"{name}_d": f"{sign}{degrees}", f"{name}_m": whole, f"{name}_s": seconds},
        ]

    way = rng.randrange(len(columns(0)))
    rows = [columns(value)[way] for value in values]
    return [[header, *(row[header] for row in rows)] for header in rows[0]]


def time_columns(rng, moments):
    hours, formats = rng.choice(
        [
            (0, {"time": "%Y-%m-%dT%H:%M:%S.%fZ"}),
            (0, {"Date": "%Y/%m/%d", "UTC": "%H:%M:%S.%f"}),
            (0, {"date": "%d.%m.%Y", "hour": "%H", "minute": "%M", "second": "%S.%f"}),
            (0, {"yr": "%Y", "mo": "%m", "dy": "%d", "hr": "%H", "mn": "%M", "sec": "%S.%f"}),
            (0, {"year": "%Y", "doy": "%j", "time": "%H%M%S.%f"}),
            (9, {"date": "%d-%b-%Y", "time(JST)": "%I:%M:%S.%f%p"}),
            (-3.5, {"time": "%Y-%m-%dT%H:%M:%S.%f-03:30"}),
            (5.75, {"time": "%Y-%m-%dT%H:%M:%S.%f", "timezone": "+0545"}),
        ]
    )
    local = [moment + timedelta(hours=hours) for moment in moments]
    return [[header, *(moment.strftime(form) for moment in local)] for header, form in formats.items()]


def placed(rng, *groups):
    """A table of these groups of columns and of three random places, and the places."""
    north = [rng.randint(-limit, limit) for limit in (90 * 360_000, 360_000, 90 * 360_000)]
    east = [rng.randint(-limit, limit) for limit in (180 * 360_000 - 1, 360_000, 90 * 360_000)]
    groups = [*groups, angle_columns(rng, "lat", "NS", north), angle_columns(rng, "lon", "EW", east)]
    rng.shuffle(groups)
    separator = rng.choice([",", ";", "\t", "|", "  "])
    rows = zip(*(column for group in groups for column in group), strict=True)
    return "\n".join(map(separator.join, rows)), np.c_[north, east] / 360_000


def stations(rng):
    return placed(rng, [["station", "A", "007", "B2"]], [["elev", "1", "20", "300"]])


def earthquakes(rng):
    seconds = [rng.randrange(200_000_000_000) / 100 for _ in range(3)]
    times = time_columns(rng, [datetime.fromtimestamp(second, UTC) for second in seconds])
    text, places = placed(rng, times, [[rng.choice(["mag", "Mw", "ML", "mb", "Ms"]), "5.5", "-0.3", "7"]])
    return text, np.c_[seconds, places, [5.5, -0.3, 7]]


def pairs(rng):
    listed = [(f"XX.A{rng.randrange(99)}", f"{rng.randrange(99):03}") for _ in range(3)]
    lines = [rng.choice([*",;\t| ", ", "]).join(pair) + rng.choice(["", " # a, b", ",,"]) for pair in listed]
    return "\n".join([rng.choice(["", "source,receiver", "# a list"]), *lines]), listed


def damaged(rng, text):
    for _ in range(rng.randint(1, 6)):
        at = rng.randrange(len(text) + 1)
        text = text[:at] + rng.choice([*PIECES, "", text[at // 2 : at]]) + text[at + rng.choice([0, 1, 5]) :]
    return text.encode(rng.choice(["utf-8"] * 4 + ["utf-16", "cp1252"]), "replace")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "typed.txt"


def test_any_way_to_write_a_place_reads_back(path):
    for seed in range(ROUNDS):
        text, places = stations(random.Random(seed))
        path.write_text(text, "utf-8")
        found = [row.position for row in read_station_table(path)]
        np.testing.assert_allclose(found, np.c_[places, [1, 20, 300]], rtol=0, atol=1e-8, err_msg=text)


def test_any_way_to_write_an_earthquake_reads_back(path):
    for seed in range(ROUNDS):
        text, expected = earthquakes(random.Random(seed))
        path.write_text(text, "utf-8")
        np.testing.assert_allclose(read_earthquakes(path), expected, rtol=0, atol=1e-6, err_msg=text)


def test_any_way_to_write_a_pair_reads_back(path):
    for seed in range(ROUNDS):
        text, expected = pairs(random.Random(seed))
        path.write_text(text, "utf-8")
        assert read_pairs(path) == expected, text


@pytest.mark.parametrize(
    ("make", "read", "is_sound"),
    [
        (
            stations,
            read_station_table,
            lambda row: abs(row.position[0]) <= 90 and abs(row.position[1]) <= 180,
        ),
        (earthquakes, read_earthquakes, lambda row: np.isfinite(row[0]) and not abs(row[1]) > 90),
        (pairs, read_pairs, all),
    ],
    ids=["stations", "earthquakes", "pairs"],
)
def test_damaged_text_gives_a_result_or_a_message(path, make, read, is_sound):
    for seed in range(ROUNDS):
        rng = random.Random(seed)
        path.write_bytes(content := damaged(rng, make(rng)[0]))
        try:
            rows = read(path) if read is read_station_table else read(path, [])
        except InputError as error:
            assert path.name in str(error), content
        else:
            assert all(map(is_sound, rows)), content

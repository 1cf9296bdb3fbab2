"""A file past its limit is refused before it is read."""

import struct
import tracemalloc

import producers
import pytest
from builders import write_sac

from noisescope.analysis import InputError
from noisescope.data_catalog import import_correlations, open_event
from noisescope.data_catalog.raw.lists import read_earthquakes, read_pairs
from noisescope.data_catalog.station_tables import read_inventory, read_station_table

MIB = 2**20


def grown(path, size):
    """Without taking the room."""
    with path.open("ab") as file:
        file.truncate(size)
    return path


def unread(read, path, limit):
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=f"the limit of {limit}"):
            read(path)
        return tracemalloc.get_traced_memory()[1] < 8 * MIB
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("read", "start", "size", "limit"),
    [
        (read_station_table, "station,lat,lon\n", 65, "64 MiB"),
        (read_inventory, "station,lat,lon\n", 65, "64 MiB"),
        (read_station_table, "\ufeff<?xml version='1.0'?>", 513, "512 MiB"),
        (read_pairs, "AAA BBB\n", 65, "64 MiB"),
        (read_earthquakes, "time\n", 65, "64 MiB"),
        (open_event, "", 1025, "1 GiB"),
    ],
)
def test_tables_lists_and_events(tmp_path, read, start, size, limit):
    (path := tmp_path / "large").write_text(start.ljust(1000), "utf-8")
    assert unread(read, grown(path, size * MIB), limit)


def test_sac(tmp_path):
    content = bytearray(write_sac(path := tmp_path / "large.sac", byteorder="little").read_bytes())
    struct.pack_into("<i", content, 316, 2**30 + 1)
    path.write_bytes(content)
    assert unread(import_correlations, grown(path, 5000 * MIB), "4 GiB")


def test_msnoise(tmp_path):
    producers.msnoise_miniseed(tmp_path)
    file = min(path for path in tmp_path.rglob("*") if path.is_file())
    assert unread(import_correlations, grown(file, 5000 * MIB), "4 GiB")

"""One rule matches records to stations and judges their coordinates, whichever command reads them."""

import numpy as np
import pytest
from recording import PLACES, brief, epoch, planned, said, write, write_inventory, write_sac, write_table

from noisescope.analysis import InputError
from noisescope.data_catalog import from_arrays, open_event
from noisescope.data_catalog.station_tables import TableRow
from noisescope.data_catalog.station_tables.matching import StationIndex


def renamed(code):
    one = brief("AAA")
    one.stats.station = code
    return one


def by_correlate(folder, codes, table):
    plan = planned(folder, *map(renamed, codes), stations=table)
    return {end.station.id: end.station.position[:2] for end in plan.ends}, said(plan)


def by_event(folder, codes, table):
    return placed(open_event(write(folder, *map(renamed, codes)), stations=table, epicentre=(40, 7)))


def by_import(folder, codes, table):
    pairs = [(f"XX.{codes[0]}", f"XX.{code}") for code in codes[1:]]
    return placed(
        from_arrays(np.ones((len(pairs), 1)) * np.hanning(9), np.arange(-4, 5), pairs, stations=table)
    )


def placed(data):
    places = zip(data.latitude.values, data.longitude.values, strict=True)
    return dict(zip(data.station.values, places, strict=True)), data.attrs.get("import_warnings", "")


@pytest.fixture(params=[by_correlate, by_event, by_import])
def locate(request, tmp_path):
    def located(places, codes=None):
        return request.param(tmp_path, codes or list(places), write_table(tmp_path, places))

    return located


def test_codes_match_whatever_a_spreadsheet_made_of_them(locate):
    found, _ = locate({"7": (45, 7), "abc": (45.1, 7), "XX_DEF": (45, 7.1)}, ["007", "ABC", "DEF"])
    assert found == {"XX.007": (45, 7), "XX.ABC": (45.1, 7), "XX.DEF": (45, 7.1)}


def test_zero_zero_is_never_a_place(locate):
    try:
        found, warned = locate(PLACES | {"CCC": (0, 0)})
    except InputError as error:
        found, warned = {}, str(error)
    assert "XX.CCC" not in found and "CCC is at latitude 0, longitude 0 in" in warned


@pytest.mark.parametrize(
    ("place", "words"),
    [
        ((44.98, -7.09), "wrong sign of longitude"),
        ((7.09, 44.98), "latitude and longitude swapped"),
        (PLACES["AAA"], "XX.AAA = XX.CCC"),
    ],
)
def test_a_slip_is_seen_beside_the_other_stations(locate, place, words):
    assert words in locate(PLACES | {"CCC": place})[1]


def test_a_distant_station_is_no_slip(locate):
    assert "coordinates" not in locate(PLACES | {"CCC": (-30, 140)})[1]


def test_a_table_is_held_against_inventory_and_headers(tmp_path):
    write_inventory(tmp_path / "in", epoch("AAA"), epoch("CCC"))
    write_sac(tmp_path / "in", brief("BBB"), stla=45.03, stlo=7.05)
    table = write_table(tmp_path, {"AAA": (45, -7), "BBB": (7.05, 45.03), "CCC": (0, 0)})
    plan = planned(tmp_path / "in", brief("AAA"), brief("CCC"), stations=table)
    assert plan.places.tolist() == [[45, -7], [7.05, 45.03], list(PLACES["CCC"])]
    for words in (
        "from those in meta (XX.AAA at 45, -7 against 45, 7). One of the two has the wrong sign of longitude",
        "headers (XX.BBB at 7.05, 45.03 against 45.03, 7.05). One of the two has latitude and longitude",
        "XX.CCC is at latitude 0, longitude 0 in sites.csv",
    ):
        assert words in said(plan)


def test_a_channel_is_held_against_its_station_and_its_other_epochs(tmp_path):
    moved = epoch("BBB", last=30, place=(45.04, 7.05)), epoch("BBB", first=30)
    write_inventory(tmp_path, epoch("AAA", place=(45.5, 7)), *moved)
    warned = said(planned(tmp_path, brief("AAA"), brief("BBB")))
    assert "entry for the whole station (XX.AAA at 45.5, 7" in warned and "XX.BBB (1.11 km apart" in warned


def test_an_event_takes_the_epoch_of_its_time_and_has_its_epicentre_judged(tmp_path):
    inventory = write_inventory(tmp_path, epoch("AAA", last=-10, place=(46, 8)), epoch("AAA", first=-10))
    unset = write_sac(tmp_path, brief("AAA"), evla=0, evlo=0)
    assert open_event(unset, stations=inventory, epicentre=(40, 7)).latitude.item() == 45
    assert "earthquake is at latitude 0, longitude 0" in open_event(unset, stations=inventory).import_warnings
    with pytest.raises(InputError, match=r"earthquake is at latitude 95.* --epicentre"):
        open_event(write_sac(tmp_path, brief("AAA"), evla=95, evlo=7), stations=inventory)
    stated = write_sac(tmp_path, brief("AAA"), evla=40, evlo=7)
    assert "swapped" in open_event(stated, stations=inventory, epicentre=(7, 40)).import_warnings


def test_the_row_that_fits_best_wins():
    keys = [
        ("", "7", ""),
        ("", "007", ""),
        ("XX", "007", ""),
        ("XX", "007", "01"),
        ("", "A", "01"),
        ("", "A", "02"),
    ]
    rows = [
        TableRow(network, code, (n + 1, 0, 0), location) for n, (network, code, location) in enumerate(keys)
    ]
    index = StationIndex(rows)
    assert [index.row_for(network or "YY", *rest) for network, *rest in keys] == rows
    assert index.row_for("XX", "007", "02") == rows[2] and index.row_for("XX", "A", "03") is None
    with pytest.raises(InputError, match="several positions"):
        index.row_for("XX", "A")

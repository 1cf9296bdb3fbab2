"""Which channel is correlated, and which way it is taken to point."""

import numpy as np
import pytest
from recording import (
    PLACES,
    brief,
    correlated,
    epoch,
    planned,
    said,
    seismometer,
    write,
    write_inventory,
    write_sac,
)

from noisescope.analysis import InputError
from noisescope.data_catalog import open_event


def used(plan, station="XX.BBB"):
    end = next(end for end in plan.ends if end.station.id == station)
    return [[channel.code.channel for channel in family] for family in end.channels]


def pointing(plan):
    """The azimuth and dip of each of the receiver's channels."""
    return [(one.azimuth, one.dip) for one in plan.ends[-1].sensors[0].setups[0].instruments]


def stating(units):
    response = seismometer(1, 1e9)[1]
    response.response_stages[0].input_units = response.instrument_sensitivity.input_units = units
    return response


@pytest.fixture(scope="module")
def ocean_bottom(tmp_path_factory):
    folder = tmp_path_factory.mktemp("obs")
    channels = ("BH1", "BH2", "BHZ", "BDH", "BMZ")
    write(folder, *(brief(name, code, location="00") for name in ("AAA", "BBB") for code in channels))
    return folder


@pytest.mark.parametrize("glob", [None, "*", "00.BH?", "B*", "*Z", "BH[12Z]", "BHZ BDH", "B?Z BH1"])
def test_a_glob_only_narrows_the_choice(ocean_bottom, glob):
    plan = planned(ocean_bottom, channels=glob)
    assert used(plan) == [["BHZ"]] and "Z was taken" not in said(plan)


@pytest.mark.parametrize(("glob", "channel"), [("BDH", "BDH"), ("?D?", "BDH"), ("BH1", "BH1")])
def test_a_channel_that_is_spelt_out_stands_in_for_z_and_is_named(ocean_bottom, glob, channel):
    plan = planned(ocean_bottom, channels=glob)
    assert used(plan) == [[channel]] and f"Z was taken from XX.AAA.00.{channel}" in said(plan)


@pytest.mark.parametrize(("glob", "cause"), [("BH[12]", "no vertical channel"), ("*H", "--channels BDH")])
def test_a_glob_that_leaves_no_vertical_is_refused(ocean_bottom, glob, cause):
    with pytest.raises(InputError, match=cause):
        planned(ocean_bottom, channels=glob)


@pytest.mark.parametrize(
    ("cmpinc", "vertical", "dip"),
    [
        ({"1": 90, "2": 90, "Z": 180}, "Z", 90),
        ({"1": 0, "2": 0, "Z": 90}, "Z", -90),
        ({"1": 0, "2": 0, "Z": -90}, "Z", -90),
        ({"1": 0, "2": 0, "Z": 0}, "Z", -90),
        ({"1": 0, "2": 0, "3": 90}, "3", -90),
        ({"1": 0, "2": 90, "3": 90}, "1", -90),
    ],
)
def test_cmpinc_is_read_as_its_writer_meant_it(tmp_path, cmpinc, vertical, dip):
    for name in ("AAA", "BBB"):
        place = dict(zip(("stla", "stlo"), PLACES[name], strict=True))
        for letter, angle in cmpinc.items():
            one = brief(name, f"DP{letter}", delay=None if letter == vertical else 40)
            write_sac(tmp_path, one, cmpinc=angle, cmpaz=120 if letter == "2" else 30, **place)
    plan = planned(tmp_path)
    assert used(plan) == [[f"DP{vertical}"]] and pointing(plan) == [(0, dip)]
    assert ("cmpinc is not" in said(plan)) == (cmpinc["2"] == 0)
    assert sorted(pointing(planned(tmp_path, component="RR"))) == [(30, 0), (120, 0)]
    event = open_event(tmp_path, epicentre=(40, 7))
    np.testing.assert_allclose(event.record.sel(station="XX.BBB"), -np.sign(dip) * brief("BBB").data)


@pytest.mark.parametrize("names", [("U", "N", "E"), ("EHU", "EHN", "EHE"), ("UD", "NS", "EW")])
def test_a_vertical_called_u(tmp_path, names):
    write(tmp_path, *(brief(station, name) for station in ("AAA", "BBB") for name in names))
    plan = planned(tmp_path, component="UU")
    assert used(plan) == [[names[0]]] and plan.recipe.component == "ZZ"
    assert pointing(planned(tmp_path, component="UT")) == [(90, 0), (0, 0)]


def test_u_of_a_tilted_triad_is_no_vertical(tmp_path):
    write(tmp_path, brief("AAA"), *(brief("BBB", f"BH{letter}") for letter in "UVW"), brief("CCC", "BHU"))
    write_inventory(tmp_path, epoch("AAA"), epoch("BBB", "LHZ"), epoch("CCC", "BHU", dip=-35.3))
    with pytest.raises(InputError, match=r"no vertical .*XX.BBB.*Warnings so far.*CCC..BHU \(-35.3°\)"):
        planned(tmp_path)


@pytest.mark.parametrize(
    ("listed", "component", "expected", "words"),
    [
        ({"Z": (0, 0)}, "ZZ", [(0, -90)], "BHZ (dip 0°) says vertical"),
        ({"Z": (0, -90), "1": (0, -90)}, "ZZ", [(0, -90)], "BH1 says vertical, but the sensor has a Z"),
        ({"E": (90, 0), "N": (0, -90)}, "ZR", [(90, 0), (0, 0)], "BHN (dip -90°) says horizontal"),
        ({"E": (0, 0), "N": (90, 0)}, "ZR", [(0, 0), (90, 0)], "BHN (90°) is far from"),
        ({"E": (0, 0), "N": (0, 0)}, "ZR", [(90, 0), (0, 0)], "(0° and 0°) are parallel"),
        ({"1": (10, 0), "2": (80, 0)}, "ZR", [(10, 0), (80, 0)], "not at right angles"),
    ],
)
def test_letters_and_angles_that_contradict_are_reported(tmp_path, listed, component, expected, words):
    epochs = [epoch("BBB", f"BH{letter}", azimuth=a, dip=d) for letter, (a, d) in listed.items()]
    write_inventory(tmp_path, epoch("AAA"), *epochs)
    plan = planned(tmp_path, brief("AAA"), *(brief("BBB", f"BH{one}") for one in listed), component=component)
    assert pointing(plan) == expected and len(used(plan)) == 1 and words in said(plan)


def test_numbered_horizontals_with_one_azimuth_are_refused_for_that(tmp_path):
    for name in ("AAA", "BBB"):
        for letter in "12":
            write_sac(tmp_path, brief(name, f"BH{letter}"), cmpinc=90, cmpaz=0)
    with pytest.raises(InputError, match=r"parallel, so they cannot be rotated.*cmpaz"):
        planned(tmp_path, component="TT")


def test_records_whose_codes_the_metadata_lack_are_named_with_what_they_have(tmp_path):
    turned = epoch("BBB", "BH2", azimuth=60, dip=0), epoch("BBB", "BH3", azimuth=150, dip=0)
    write_inventory(tmp_path, epoch("AAA"), *turned)
    traces = brief("AAA", location="00"), brief("BBB", "BHN"), brief("BBB", "BHE")
    warned = said(planned(tmp_path, *traces, component="ZR"))
    assert "BHN (only BH2 at 60°, BH3 at 150°)" in warned and "XX.AAA.00.BHZ (only --.BHZ)" in warned


def test_a_header_that_contradicts_the_inventory_is_reported(tmp_path):
    write_inventory(tmp_path, epoch("AAA"), epoch("BBB", dip=90))
    write_sac(tmp_path, brief("BBB"), cmpinc=0)
    plan = planned(tmp_path, brief("AAA"))
    assert pointing(plan) == [(0, 90)] and "dip 90° against -90° in the records' headers" in said(plan)


def test_units_that_contradict_the_letters_are_reported(tmp_path):
    responses = {"AAA": stating("M/S"), "BBB": stating("M/S**2"), "CCC": stating("Pa")}
    write_inventory(tmp_path, *(epoch(name, response=one) for name, one in responses.items()))
    plan = planned(tmp_path, *map(brief, responses))
    assert [end.station.id for end in plan.ends] == ["XX.AAA", "XX.BBB"]
    assert "BBB..BHZ (M/S**2) contradicts" in said(plan) and "CCC..BHZ (Pa) say ground motion" in said(plan)


def test_sensors_at_one_place_are_refused_for_that(tmp_path):
    write(tmp_path, *(brief("AAA", location=code) for code in ("01", "02")))
    with pytest.raises(InputError, match=r"XX.AAA.01, XX.AAA.02 .* same coordinates"):
        planned(tmp_path)
    assert "Did not pair the sensors" in " ".join(planned(tmp_path, brief("BBB")).notes)


def test_a_pair_in_both_orders_is_kept_twice_only_where_the_orders_differ(tmp_path):
    write(tmp_path, *(brief(name, f"BH{letter}") for name in ("AAA", "BBB") for letter in "ZNE"))
    both = [("AAA", "BBB"), ("bbb", "XX.AAA")]
    data = correlated(tmp_path, pairs=both, component="ZN")
    assert data.lag[data.ccf.argmax("lag")].values.tolist() == [1.5, -1.5]
    plan = planned(tmp_path, pairs=both)
    assert len(plan.pairs) == 1 and "Left out XX.BBB to XX.AAA" in " ".join(plan.notes)


def test_what_a_list_of_pairs_passes_over_is_a_warning(tmp_path):
    (tmp_path / "pairs").write_text("XX.AAA XX.BBB\nXX.AAA XX.BBB\nXX.CCC\n")
    plan = planned(tmp_path / "in", brief("AAA"), brief("BBB"), pairs=tmp_path / "pairs")
    assert len(plan.pairs) == 1 and "In pairs, " in said(plan)

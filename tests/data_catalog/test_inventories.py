"""The formats of station metadata, whole and damaged."""

import pickle
from pathlib import Path

import numpy as np
import obspy
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from obspy.io.xseed import Parser
from recording import NOON, brief, epoch, planned, said, seismometer, write, write_inventory, write_sac

from noisescope.analysis import InputError
from noisescope.data_catalog.raw.responses import calibration_of
from noisescope.data_catalog.station_tables import read_inventory, read_station_table
from noisescope.data_catalog.station_tables.reading import read_station_file

SAMPLES = Path(obspy.__file__).parent / "io"
HEADER = (
    "#Network|Station|Location|Channel|Latitude|Longitude|Elevation|Depth|Azimuth|Dip|SensorDescription|"
    "Scale|ScaleFreq|ScaleUnits|SampleRate|StartTime|EndTime"
)


def sample(package, name):
    return SAMPLES / package / "tests" / "data" / name


def instrument(plan):
    return plan.ends[-1].sensors[0].setups[0].instruments[0]


@pytest.mark.parametrize(
    ("path", "reference", "stages"),
    [
        (sample("xseed", "RESP.BW.FURT..EHZ"), sample("xseed", "dataless.seed.BW_FURT"), None),
        (sample("xseed", "dataless.seed.BW_FURT.xml"), sample("xseed", "dataless.seed.BW_FURT"), None),
        (sample("seiscomp", "EB_response_sc3ml"), sample("seiscomp", "EB_response_stationXML"), None),
        # Poles and zeros hold the sensor and the gain, but not the digital filters.
        (sample("sac", "SAC_PZs_NZ_CRLZ_HHZ"), sample("sac", "RESP.NZ.CRLZ.10.HHZ"), 2),
        (sample("sac", "NZCRLZ_HHZ10.pz"), sample("sac", "RESP.NZ.CRLZ.10.HHZ"), 2),
    ],
    ids=lambda value: getattr(value, "name", ""),
)
def test_each_format_gives_the_response_that_obspy_reads_from_another(path, reference, stages):
    ours, theirs = (
        one.select(channel="*Z")[0][0] for one in (read_inventory(path), obspy.read_inventory(reference))
    )
    table = calibration_of(ours[0].response, 20, "").response
    near = (table.frequency > 0.1) & (table.frequency < 1)
    expected = theirs[0].response.get_evalresp_response_for_frequencies(
        table.frequency[near], end_stage=stages
    )
    np.testing.assert_allclose(table.values[near], expected * 1e-9, rtol=1e-3)
    assert ours.code == theirs.code


def test_pole_zero_files_keep_their_epochs_places_and_dips(tmp_path):
    epochs = epoch("AAA", last=50), epoch("AAA", first=50, dip=90), epoch("AAA", "BH1", azimuth=33, dip=0)
    for one in epochs:
        one[0].response = seismometer(1, 1e9)[1]
    obspy.Inventory([obspy.core.inventory.Network("XX", epochs)]).write(str(tmp_path / "pz"), "SACPZ")
    found = [(c.code, c.azimuth, c.dip, c.end_date) for s in read_inventory(tmp_path / "pz")[0] for c in s]
    assert found == [("BHZ", 0, -90, NOON + 50), ("BHZ", 0, 90, None), ("BH1", 33, 0, None)]
    assert read_station_table(tmp_path / "pz")[0].position == (45, 7, 0)


def test_resp_among_the_records_takes_its_dip_from_elsewhere_and_outranks_pole_zeros(tmp_path):
    resp = sample("sac", "RESP.NZ.CRLZ.10.HHZ").read_text().replace("CRLZ", "BBB")
    (tmp_path / "RESP.BBB").write_text(resp.replace(" NZ", " XX"))
    (tmp_path / "SAC_PZs_XX_BBB_HHZ_10").write_text("ZEROS 1\nPOLES 0\nCONSTANT 5")
    write_sac(tmp_path, brief("BBB", "HHZ", location="10"), cmpinc=180)
    found = instrument(planned(tmp_path, brief("AAA")))
    at_1_hz = np.interp(1, found.response.frequency, np.abs(found.response.values))
    assert found.dip == 90 and at_1_hz == pytest.approx(0.83886, rel=0.01)
    with pytest.raises(InputError, match="RESP, with responses but no coordinates"):
        read_station_table(tmp_path / "RESP.BBB")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"ZEROS 3\nPOLES 1\n-4 0\nCONSTANT 4e8", "pole-zero file, but .* which channel"),
        (b"* STATION: A\n* CHANNEL: BHZ\nZEROS 99999999999\nCONSTANT 1", "announces 99999999999 zeros"),
        (b"<quakeml/>", "SeisComP inventories and XML-SEED"),
        (pickle.dumps(obspy.Inventory()), "this is not"),
    ],
    ids=["unnamed", "endless", "events", "pickle"],
)
def test_what_cannot_be_used_is_named_for_what_it_is(tmp_path, content, cause):
    (tmp_path / "meta").write_bytes(content)
    with pytest.raises(InputError, match=cause):
        read_station_file(tmp_path / "meta")


@pytest.mark.parametrize(
    ("sound", "faulty", "channels", "words"),
    [
        (">123.0<", ">362.0<", 2, "XX.CCC..BHN has the azimuth 362°, which was read as 2°"),
        (">1.5<", ">95<", 2, "XX.CCC..BHN has the dip 95°"),
        (">44.5<", ">144.5<", 2, "XX.CCC..BHN is at latitude 144.5"),
        (">77.0<", "><", 2, ""),
        ("LAPLACE (RADIANS/SECOND)", "LAPLAS", 2, "XX.CCC..BHN has a response that cannot be read"),
        (' locationCode=""', "", 1, "cannot be read"),
    ],
)
def test_one_bad_channel_costs_only_itself(tmp_path, sound, faulty, channels, words):
    bad = epoch("CCC", "BHN", azimuth=123, dip=1.5, response=seismometer(1, 1e9)[1], place=(44.5, 7))
    bad[0].depth = 77
    path = write_inventory(tmp_path, epoch("BBB", dip=90), bad)
    before, _, after = path.read_text().rpartition(sound)
    path.write_text(before + faulty + after)
    file = read_station_file(path)
    assert len(file.inventory.get_contents()["channels"]) == channels
    assert file.inventory[0][0][0].dip == 90 and words in " ".join(one.text for one in file.remarks)


def test_a_bad_azimuth_in_dataless_seed_is_mended(tmp_path):
    parser = Parser(str(sample("xseed", "bug165.dataless")))
    parser.blockettes[52][0].azimuth = 365.0
    (tmp_path / "seed").write_bytes(parser.get_seed())
    file = read_station_file(tmp_path / "seed")
    assert file.inventory[0][0][0].azimuth == 5 and file.inventory[0][0][0].response.response_stages
    assert "has the azimuth 365°" in file.remarks[0].text


def test_warnings_survive_a_later_error(tmp_path):
    path = write_inventory(tmp_path, epoch("AAA"), epoch("BBB"))
    path.write_text(path.read_text()[:-40])
    with pytest.raises(InputError, match=r"no coordinates .*meta is not valid StationXML"):
        planned(tmp_path, brief("AAA"), brief("BBB"))


@pytest.mark.parametrize(
    ("separator", "dates"),
    [
        ("|", ("17/09/2009 00:00", "01/03/2020 11:00")),
        (",", ("9/17/2009 0:00", "3/1/2020 11:00 AM")),
        (";", ("01.09.2009", "01.03.2020 11:00:00")),
        ("\t", ("2009-09-17 00:00:00", "2020/03/01 11:00")),
        ("xlsx", ("2009-09-17", "2020-03-01T11:00")),
    ],
)
def test_fdsn_text_keeps_its_dips_and_dates_through_a_spreadsheet(tmp_path, separator, dates):
    lines = [HEADER, "XX|AAA|0|BHZ|45|7|0|0|0|-90|a|8E+08|1|M/S|10|{0}|"]
    lines += [
        f"XX|BBB|0|BHZ|45.1|7|0|0|0|{rest}"
        for rest in ("-90|a|1|1|M/S|10|{0}|{1}", "90|a|8E+08|1|M/S|10|{1}|")
    ]
    rows = [line.format(*dates).split("|") for line in lines]
    path = tmp_path / "channels"
    if separator == "xlsx":
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(path)
    else:
        path.write_text("\n".join(separator.join(row) for row in rows))
    write(tmp_path / "in", brief("AAA", location="00"), brief("BBB", location="00"))
    plan = planned(tmp_path / "in", stations=path)
    assert instrument(plan).dip == 90 and plan.places[1].tolist() == [45.1, 7]
    assert instrument(plan).response.values == pytest.approx(0.8)


def test_epochs_whose_dates_could_be_either_way_are_not_guessed(tmp_path):
    rows = [
        f"XX|BBB||BHZ|45.03|7.05|0|0|0|{rest}|"
        for rest in ("-90|a||||10|01/02/2020", "90|a||||10|03/02/2020")
    ]
    (tmp_path / "channels.txt").write_text("\n".join([HEADER, *rows]))
    plan = planned(tmp_path, brief("AAA"), brief("BBB"))
    assert not plan.ends[-1].sensors[0].setups and "BBB..BHZ has epochs whose dates are unclear" in said(plan)


@settings(max_examples=30, deadline=None, derandomize=True)
@given(
    st.sampled_from(["* STATION : A\n* CHANNEL : BHZ\nZEROS 1\nCONSTANT 2\n", f"{HEADER}\nXX|A||BHZ|"]),
    st.lists(
        st.sampled_from([*"|\n -,", "POLES 2", "* DIP : ", "1e999", "nan", "400", "0", "31/02/2020"]),
        max_size=25,
    ),
)
def test_any_text_gives_channels_or_a_message(tmp_path_factory, start, pieces):
    (path := tmp_path_factory.getbasetemp() / "generated").write_text(start + "".join(pieces))
    try:
        file = read_station_file(path)
    except InputError as error:
        assert "generated" in str(error)
    else:
        assert file.rows or all(station.code for network in file.inventory for station in network)

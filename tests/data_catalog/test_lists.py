"""Lists of earthquakes and of pairs, as people type and save them."""

import io
from datetime import UTC, datetime

import numpy as np
import pytest
from obspy.core import event
from openpyxl import Workbook
from recording import USUAL, correlated, trace

from noisescope.analysis import InputError
from noisescope.cli import main
from noisescope.data_catalog.raw.lists import read_earthquakes, read_pairs

ISO = "2010-09-13T07:05:09"
ORIGIN = datetime(2010, 9, 13, 7, 5, 9, tzinfo=UTC)
QUAKE = [ORIGIN.timestamp(), -14.5, -70.75, 5.9]
REST = "-14.5,-70.75,5.9"
PAIRS = [("XX.AAA", "XX.BBB"), ("XX.AAA", "XX.007")]


@pytest.fixture
def read(tmp_path):
    def read(reader, content):
        path = tmp_path / "list.txt"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        warnings = []
        found = reader(path, warnings)
        return np.array(found).tolist() if reader is read_earthquakes else found, " ".join(warnings)

    return read


@pytest.mark.parametrize(
    "text",
    [
        f"date,hour,minute,second,lat,lon,mag\n2010-09-13,7,5,9,{REST}",
        f"Year,Month,Day,Time,Lat,Lon,ML\n2010,Sep,13,7:05:09,{REST}",
        f"year,doy,hr,mn,sec,lat,lon,mb\n2010.0,256,07,05,09.0,{REST}",
        "# yyyy mm dd hh mm ss lat lon Ms\n2010 9 13 7 5 9 -14.5 -70.75 5.9  # felt",
        f"Date,UTC,latitude_deg,longitude_deg,Mag (Mw)\n2010-09-13,07:05:09,{REST}",
        f"Date,Origin time,Lat,Lon,Mag\n9/13/2010,7:05:09 AM,{REST}",
        f"Date,Time,Lat,Lon,Mag\n20100913,70509,{REST}",
        "Datum;Zeit;Breite;Länge;Magnitude\n13.09.2010;07:05:09,0;-14,5;-70,75;ML 5,9",
        "Date;Time UTC;Latitude;Longitude;Depth;Magnitude Type;Magnitude;Region name;Last update\n"
        "13-Sep-2010;07:05:09;-14.5;-70.75;12;Mw;5.9;PERU;2010-09-14 01:00",
        f"time,Lat (°S),Lon (°W),Mag\n{ISO},14.5,70.75,5.9",
        f"time,lat,lon,mag\nUTC,°S,°W,\n{ISO},14.5,70.75,5.9",
        "date,hour,min,sec,lat,min,NS,lon,min,EW,M\n2010-09-13,7,5,9,14,30,S,70,45,W,5.9",
        f"time,lat,lon,mag\n2010-09-13T02:05:09-05:00,{REST}",
        f"time,lat,lon,mag\n2010/09/13 16:05:09 JST,{REST}",
        f"time,timezone,lat,lon,mag\n2010-09-13 09:05:09,Europe/Rome,{REST}",
        "Times of 2010-2011\ntime lat lon mag region\n2010-09-13 07:05:09 14.5 S 70.75 W 5.9 near Puno",
        f"# Origin time, lat, lon and ML, the local magnitude\ntime,lat,lon,mag\n{ISO},{REST}",
        f"lat min N/S lon mag time\n14 30.0 S -70.75 5.9 {ISO}",
        f"time,lat,lon,mag\n{ISO};-14.5;-70.75;5.9",
    ],
)
def test_earthquakes_as_catalogues_list_them(read, text):
    assert read(read_earthquakes, text) == ([QUAKE], "")


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (f"Time (JST),lat,lon,mag\n2010-09-13 16:05:09,{REST}", "times to be in UTC+09:00"),
        (f"Local time (UTC-5),lat,lon,mag\n2010-09-13 02:05:09,{REST}", "times to be in UTC-05:00"),
        (f"# All times in NZST\ntime,lat,lon,mag\n2010-09-13 19:05:09,{REST}", "times to be in UTC+12:00"),
        (f"date,time,lat,lon,mag\n,JST,deg,deg\n2010-09-13,16:05:09,{REST}", "times to be in UTC+09:00"),
        (f"Local time,Time UTC,lat,lon,mag\n2010-09-13 02:05:09,{ISO},{REST}", "1 column: Local time"),
        (f"# Lima time\ntime,lat,lon,mag\n{ISO},{REST}", "remark '# Lima time'"),
        (f"time (UTC),timezone,lat,lon,mag\n{ISO},America/Lima,{REST}", "1 column: timezone"),
        (f"time,lat,lon,mag\n{ISO},{REST},ISC,6.0", "past the header on line 2"),
        (f"time (Lima),lat,lon,mag\n{ISO},{REST}", "all of the header time (Lima)"),
        (f"time,lat,lon,mb,Ms,Mw\n{ISO},{REST},0.0,-", "largest of mb, Ms, Mw"),
        (f"time,lat,lon,mag,use\n{ISO},{REST},no", "did not read 1 column: use"),
        (
            f"time,lat,lon,mag\n{ISO},{REST}\nTotal: 1",
            "passed over 1 line without an earthquake: 3 (Total: 1)",
        ),
    ],
)
def test_what_a_catalogue_is_taken_to_mean_is_told(read, text, warning):
    rows, said = read(read_earthquakes, text)
    assert rows == [QUAKE] and "In list.txt, " in said and warning in said


def test_a_missing_place_or_magnitude_is_told(read):
    rows, said = read(read_earthquakes, f"time,x,y,size\n{ISO},1,2,3")
    assert rows[0][0] == QUAKE[0] and np.isnan(rows[0][1:]).all()
    assert "x, y, size" in said and f"no magnitude was read for 1 earthquake ({ISO})" in said
    assert "no place was read" in said


def test_joined_catalogues_follow_each_header(read):
    text = f"time,lat,lon,mag\n{ISO},{REST}\nmag,lon,lat,time\n5.9,-70.75,-14.5,{ISO}"
    assert read(read_earthquakes, text) == ([QUAKE] * 2, "")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"Local time,mag\n{ISO},6", "time zone cannot be told from 'Local time'"),
        (f"time (CST),mag\n{ISO},6", "time zone cannot be told"),
        ("date (JST),time (UTC),mag\n2010-09-13,07:05,6", "time zone cannot be told"),
        (f"time,mag\n{ISO} IST,6", "'IST' on line 2"),
        ("time,tz\n2010-10-31 02:30,Europe/Rome", "no single moment"),
        ("date,mag\n2010-09-13,6", "line 2 must be like .* time of day"),
        ("date,hour,mag\n2010-09-13,7,6", "line 2 must be like"),
        ("date,time,mag\n2010-09-13,7.05,6", "line 2 must be like"),
        ("time,mag\n1284361509,6", "line 2 must be like"),
        (f"time lat lon depth mag nsta\n{ISO} 37.9 141.7   6.2 4", "line 2 has 5 cells"),
        (f"time,lat,lon,mag\n{ISO},-14,5,-70,75,5,9", "line 2 has 7 cells"),
        (f"time lat lon mag depth region\n{ISO} 37.9 141.7  8 off Honshu", "a word for its depth"),
        (f"time,lat,lon\n{ISO},141.7,37.9", "141.7 on line 2 is not a latitude"),
        ("time,mag\nyesterday,6", "line 2 .* has no time"),
        (f"time,mag\n{ISO},big", "'big' on line 2 is not a magnitude"),
    ],
)
def test_an_ambiguous_catalogue_gets_its_cause(read, text, cause):
    with pytest.raises(InputError, match=rf"list\.txt: .*{cause}"):
        read(read_earthquakes, text)


def test_a_workbook_holds_dates_and_times_as_such(read):
    book = Workbook()
    book.active.append(["Date", "Time", "Lat", "Lon", "Mag"])
    book.active.append([ORIGIN.date(), ORIGIN.time(), *QUAKE[1:]])
    book.copy_worksheet(book.active)
    book.save(content := io.BytesIO())
    assert read(read_earthquakes, content.getvalue()) == ([QUAKE] * 2, "")


def test_quakeml_loses_no_event_silently(read):
    origin = event.Origin(time=ISO, latitude=-14.5, longitude=-70.75)
    quake = event.Event(origins=[origin], magnitudes=[event.Magnitude(mag=5.9)], event_type="earthquake")
    catalogue = event.Catalog([quake, event.Event(resource_id="smi:local/untimed")])
    catalogue.write(content := io.BytesIO(), "QUAKEML")
    rows, said = read(read_earthquakes, content.getvalue().replace(b">earthquake<", b">volcano_tectonic<"))
    assert rows == [QUAKE] and "1 event without a time: smi:local/untimed" in said
    with pytest.raises(InputError, match=f"{ISO} has an impossible place"):
        read(read_earthquakes, content.getvalue().replace(b"-14.5<", b"999<"))


@pytest.mark.parametrize(
    "text",
    [
        "XX.AAA XX.BBB\nXX.AAA XX.007  # across the summit\n# XX.BBB XX.007",
        'XX.AAA\tXX.BBB\n"XX.AAA", "XX.007",,\n;;',
        "XX AAA XX BBB\nXX,AAA,XX,007",
        "XX.AAA_XX.BBB\nXX.AAA -> XX.007",
        "# pairs from east to west\n# km receiver source\n3.5 XX.BBB XX.AAA\n4 XX.007 XX.AAA",
        'net1,sta1,note,net2,sta2\nXX,AAA,"a, b",XX,BBB\nXX,AAA,,XX,="007"',
        "Station 1;Station 2\nXX.AAA;XX.BBB\nreceiver;source\nXX.007 XX.AAA",
    ],
)
def test_pairs_as_people_type_them(read, text):
    assert read(read_pairs, text) == (PAIRS, "")


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (
            "XX.AAA,XX.BBB\nXX.AAA,XX.007,check clock",
            "first two names on 1 line: 2 (XX.AAA XX.007 check clock)",
        ),
        ("XX.AAA XX.BBB\nXX.CCC\nXX.AAA XX.007", "1 line without a pair: 2 (XX.CCC)"),
        ("Pairs for March\nXX.AAA XX.BBB\nXX.AAA XX.007", "1 line without a pair: 1 (Pairs for March)"),
        ("source,receiver,use\nXX.AAA,XX.BBB,no\nXX.AAA,XX.007", "did not read 1 column: use"),
        ("source,receiver\nXX.AAA,XX.BBB\n,XX.CCC\nXX.AAA,XX.007", "1 line without a pair: 3"),
    ],
)
def test_what_a_list_of_pairs_holds_besides_is_named(read, text, warning):
    pairs, said = read(read_pairs, text)
    assert pairs == PAIRS and warning in said


def test_the_warnings_of_both_lists_reach_the_result_and_the_command(tmp_path, capsys):
    (pairs := tmp_path / "pairs.txt").write_text("XX.AAA XX.BBB\nXX.CCC")
    (events := tmp_path / "events.csv").write_text("time (JST),lat,lon,ML\n2020-03-01 21:03:40,45,7,5.5")
    traces = trace("AAA", 0, 300), trace("BBB", 0, 300)
    data = correlated(tmp_path / "records", *traces, pairs=pairs, earthquakes=events)
    assert data.windows.item() == 200 / USUAL["window"]
    options = "--pairs", pairs, "--earthquakes", events, "-o", tmp_path / "out.nc", "--dry-run"
    assert main(["correlate", *map(str, (tmp_path / "records", *options))]) == 0
    for said in (data.import_warnings, capsys.readouterr().err):
        assert "In pairs.txt, passed over 1 line" in said and "In events.csv, took the times" in said

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from obspy.core.inventory import Channel, Inventory, Network, Response, Station
from openpyxl import Workbook

from noisescope.analysis import InputError
from noisescope.data_catalog.station_tables import TableRow, read_inventory, read_station_table

SEEDED = settings(max_examples=100, deadline=None, derandomize=True, database=None)
CLEAN = [TableRow("NA", "007", (-21.25, 55.5, 1250.0)), TableRow("NA", "NA", (45.5, -110.75, 3.0))]
FDSN = """#Network | Station | Latitude | Longitude | Elevation | SiteName | StartTime | EndTime
NA|007|-21.25|55.5|1250|"Piton, nord|2020-01-01T00:00:00|
NA|NA|45.5|-110.75|3|Zürich|2020-01-01T00:00:00|
"""


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "stations.txt"

    def read(text, encoding="utf-8"):
        path.write_bytes(text if isinstance(text, bytes) else text.encode(encoding))
        return read_station_table(path)

    return read


@pytest.mark.parametrize(
    "text",
    [
        FDSN,
        "net,sta,lat,lon,elev\nNA,007,-21.25,55.5,1250\nNA,NA,45.5,-110.75,3",
        "sep=;\nStation lat lon list\n;;\nNetz;Station;Breite;Länge;Höhe\nNA;007;-21,25;55,5;1.250\n;;;\n"
        "NA;NA;45,5;-110,75;3,0\nTotal",
        'ID,Lon (°),Lat (°),Elev (km)\n,deg,deg,km\nNA.007,55.5°E,21.25°S,1.25\nNA.NA,"W 110,75",N45.5,0.003',
        "# net sta lat [deg] lon [deg] elev note\nNA 007 21.25 S 55.5 E 1,250 on a roof\n# gone 1 2 3\n"
        "NA NA 45.5 249.25 3m",
        'net\tsta\tlat\tlon\talt\nNA\t="007"\t21°15\'00"S\t55 30 E\t1 250\nNA\t\'NA\t45:30\t−110.75\t3',
        "net,sta,lat,NS,lon,EW,z\nNA,007,21.25,S,55.5,E,1250\nNA,NA,45.5,N,110.75,W,3\nNA,LATER,,,,,",
        "name,code,net,x,y,lat,lon,z\nA b,007,NA,5e5,4e6,-21.25,55.5,1250\nC,NA,NA,5e5,4e6,45.5,-110.75,3",
        ",net,lat,lon,z\n007,NA,-21.25,55.5,1250\nNA,NA,45.5,-110.75,3",
        '"net"|"sta"|"lat"|"lon"|"z"\n"na"|"007"|"-21.25"|"55.5"|"1250"\n"NA."|"\uff2eA"|45.5|-110.75|3',
        "net\tsta\tlat\tlon\tz\nNA 007 -21.25\t55.5 1250\nNA NA 45.5 -110.75 3;",
        "NA 007 55.5 -21.25 1250\nNA NA -110.75 45.5 3",
        "id,NS,lat,EW,lon,z\nNA.007,S,21.25,E,55.5,1250\nNA.NA,N,45.5,W,110.75,3",
        "id,lat,hemisphere,lon,side,z\nNA.007,21.25,South,55.5,East,1250\nNA.NA,45.5,north,110.75,West,3",
        "id,lat,lon,z,hemisphere\nNA.007,21.25,55.5,1250,SE\nNA.NA,45.5,110.75,3,NW",
        "id,lat (d m s),lon (°-E),z,sensor direction\nNA.007,-21 15 0,55.5,1250,W\nNA.NA,45 30 0,-110.75,3,W",
        "id,lat,type,lon,z\nNA.007,-21.25,S,55.5,1250\nNA.NA,45.5,S,-110.75,3",
        "id;latitud;longitud;z\nNA.007;21,25 Sur;55,5 E;1250\nNA.NA;45,5 N;110,75 O;3",
        "id,lat deg,lon deg,lat min,lon min,z\nNA.007,-21,55,15,30,1250\nNA.NA,45.0,-110,30.0,45,3",
        "id lat min lon min z\nNA.007 21S 15 55 30.0 E 1250 # roof\nNA.NA 45N 30 110 45.0 W 3",
        "id,lat_d,lat_m,lat_s,lon_d,lon_m,lon_s,z\nNA.007,-21,15,0,55,30,,1250\nNA.NA,45,30,0,-110,45,0,3",
        "id,Latitude,,,Longitude,,,Height\n,deg,min,N/S,deg,min,E/W,km\nNA.007,21,15,S,55,30,E,1.25\n"
        "NA.NA,45,30,N,110,45,W,0.003",
        "id lat lon z\n# deg deg km\nNA.007 21S15.0 55E30.0 1.25\nNA.NA 45N30.0 110W45.0 0.003",
        "id,lat (N/S),lon (west negative),z,unit\nNA.007,-21.25,55.5,1.25,km\nNA.NA,45.5,-110.75,3,m",
        "# Longitude is positive west; elevations in km\nid,lat (+N -S),lon,z\nNA.007,-21.25,-55.5,1.25\n"
        "NA.NA,45.5,110.75,0.003",
        "id lat lon z\n# north west\nNA.007 -21.25 55.5 1250\nid lon lat z\nNA.NA -110.75 45.5 3",
        "id,lat,lon,z\nNA.007,-21.25,55.5,1250\nNA.NA,45.5,-110.75,3\nTotal,24.25,-55.25,1253",
        "id,lat,lon,z\nNA.007,−21.25°,55.5,1250\n".encode() + "NA.NA,45.5°,–110.75,3".encode("cp1252"),
        "id,lat,lon,z\nNA.007,-21.25,55.5,1250\nNA.NA 45.5 -110.75 3",
        'id,lat,lon,z,note\nNA.007,-21.25,55.5,1250,"\nNA.NA,45.5,-110.75,3,"',
        'id,note,lat,lon,z\nNA.007,"roof,\nnorth",-21.25,55.5,1250\nNA.NA,,45.5,-110.75,3',
    ],
)
def test_tables_as_people_save_them_read_like_a_clean_one(read, text):
    assert read(text) == CLEAN


def test_what_a_table_leaves_out_is_empty(read):
    (row,) = read("station\t latitude   longitude \nREF      44.513482  10.823968\n")
    assert (row.network, row.code, row.location, row.position[:2]) == ("", "REF", "", (44.513482, 10.823968))
    assert math.isnan(row.position[2])


def test_locations_and_the_units_of_a_header(read):
    rows = read("sta,loc,lat,lon (°W),elev_ft\nA,0,1,2,100\nA,--,1,2,100\nB,Paris,1,2,100")
    assert [row.location for row in rows] == ["00", "", ""] and rows[0].position == (1, -2, 30.48)
    assert read("sta,X,Y,Z\nA,10.5,45.25,1\nB,10.6,45.3,1")[0].position == (45.25, 10.5, 1)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("sta,lat,lon\nA,4984000,579000", "line 2 .* projected"),
        ("sta;northing;easting\nA;4.984.000,5;579.000,1", "line 2 .* metres"),
        ("sta,x (m),y (m)\nA,10.5,45.5", "projected"),
        ("sta,x,y\nA,0,0\nB,12.5,30", "may be projected"),
        ("sta,lat,lon\nA,10,45\nB,-110.75,45.5", "line 3 .* swapped"),
        ("sta,lat,lon\nA,10.5E,45.5N", "line 2 .* swapped"),
        ("sta,lat,lon\nA,-10.5N,45.5", "line 2 has '-10.5N'"),
        ("sta,lat,lon (W)\nA,10.5,-45.5", "says W"),
        ("sta,lat,lon\nA,45.5,", "line 2 has '' for the longitude"),
        ("sta,lat,lon,note\nA,45,5,10,5", "line 2 has 5 cells"),
        ("sta\tlat\tlon\telev\tnote\nA\t45.5\t\t120\ton a roof", "line 2 has '' for the longitude"),
        ("sta lat lon elev\nA 45.5 120", "line 2 has 3 cells"),
        ("sta loc lat lon elev\nA 45.5 10.5 20", "line 2 has 4 cells"),
        ("sta town lat lon\nA Route 66 45.5 10.5", "line 2 has 5 cells"),
        ("sta,lat,lat,lon\nA,1,2,3", "could each be the latitude"),
        ("thing,lat,lon\nA,1,2", "no station column"),
        ("sta,lat,lon\n,1,2", "line 2 .* no station"),
        ("sta,lat,NS,lon\nA,1.5,S,2\nB,1.6,,2", "line 3 has no N or S"),
        ("sta,lat,NS,lon\nA,-1.5,N,2", "line 2 .* but N for its side"),
        ("sta,lat,NS,lon\nA,1.5,X,2", "line 2 has 'X' for the side"),
        ("sta,lat,lon,z,h\nA,1.5,2.5,3,S", "column h may give the side of the latitude"),
        ("sta,lat,lon,road side\nA,1.5,2.5,W", "column road side may give the side of the longitude"),
        ("sta,lat,lon,hemisphere\nA,1.5,2.5,-1", "line 2 has .* for the side"),
        ("sta,lat,lon (O)\nA,1.5,2.5", "east or west"),
        ("sta,lat,min,lon,min\nA,1.5,10,2,10", "line 2 .* also 10 minutes"),
        ("sta,lat,min,lon,min\nA,1,61,2,10", "line 2 has '1 61'"),
        ("sta,lat,a,lon,b\nA,41,23.3,19,10.2", "may be minutes"),
        ("sta,lat (dd.mm),lon (dd.mm)\nA,41.23,19.10", "line 2 .* run together"),
        ("sta,lat,lon\n,rad,rad\nA,0.5,0.6", "another unit"),
        ("sta lat lon z\nkm\nA 1.5 2.5 3", "line 2 gives units, but not for every column"),
        ("sta,lat,lon,datum\nA,1.5,2.5,NAD27", "NAD27, not WGS84"),
        ("sta,lat,lon,z\nA,1.5,2.5,3\nB 1.6 2.6", "line 3 seems to hold coordinates"),
        ("sta,lat,lon,z\nA,1.5,2.5,1e999", "line 2 .* for the elevation"),
        ("sta,lat,lon" + ",m" * 2500 + "\nA,1,2" * 2000, "5,000,000 cells"),
        ("," * 5_000_001, "5,000,000 cells"),
        ("A 45.5 10.5 120", "no header"),
        ("sta,lat,lon\n", "no stations"),
        ("", "no header"),
        ("\n" * 200_001, "200,000 rows"),
        (b"\xd0\xcf\x11\xe0", "old .* Excel"),
        (b"PK\x03\x04", "no readable xlsx"),
        ('<!DOCTYPE a [<!ENTITY b SYSTEM "b.txt">]><a>&b;</a>', "not valid StationXML .*DOCTYPE"),
    ],
    ids=lambda value: repr(value[:30]),
)
def test_what_is_ambiguous_gets_its_cause(read, text, cause):
    with pytest.raises(InputError, match=rf"stations\.txt.*{cause}"):
        read(text)


def test_a_workbook_keeps_every_sheet_and_the_zeros_of_a_code(tmp_path):
    book = Workbook()
    book.active.append(["Field notes"])
    sheet = book.create_sheet()
    for row in (["Array"], [], ["Net", "Station", "Lat", "Lon", "Elev"], ["NA", 7, -21.25, "55,5", 1250]):
        sheet.append(row)
    later = book.create_sheet()
    later.append(["Station", "Lon", "Lat", "Elev"])
    later.append(["NA.NA", -110.75, 45.5, 3])
    sheet["B4"].number_format = "000"
    book.save(path := tmp_path / "stations.xlsx")
    assert read_station_table(path) == CLEAN and read_inventory(path) is None


def test_inventories_keep_their_responses_and_sensors(tmp_path):
    response = Response.from_paz([0j], [-1 + 0j], 1500.0, input_units="M/S", output_units="COUNTS")
    channels = [
        Channel("BHZ", loc, north, 10, 5, 0, response=response) for loc, north in (("00", 45), ("10", 46))
    ]
    path = tmp_path / "stations"
    Inventory([Network("XX", [Station("A", 45, 10, 5, channels)])]).write(str(path), "STATIONXML")
    path.write_text("\n" + path.read_text(), "utf-16")
    assert read_station_table(path) == [
        TableRow("XX", "A", (45, 10, 5)),
        TableRow("XX", "A", (46, 10, 5), "10"),
    ]
    assert read_inventory(path)[0][0][0].response.response_stages[0].stage_gain == 1500
    path.write_text(FDSN.replace('"', ""), "utf-8-sig")
    assert [station.code for station in read_inventory(path)[0]] == ["007", "NA"]


@pytest.mark.parametrize("separator", [",", "  "])
def test_a_station_named_like_a_side_stays_a_station(read, separator):
    text = "lat,station,lon\n-1.5,N,2.5".replace(",", separator)
    assert [(row.code, *row.position[:2]) for row in read(text)] == [("N", -1.5, 2.5)]


def test_real_station_files(recordings):
    assert len(read_station_table(recordings / "nirano-drone-shot/stations_file.txt")) == 11
    seed = recordings / "undervolc-day/YA_dataless.seed"
    assert TableRow("YA", "UV05", (-21.2486, 55.7141, 2528)) in read_station_table(seed)


@SEEDED
@given(
    stations=st.dictionaries(
        st.sampled_from(["NA", "007", "1E5", "NULL", "N", "E", "NAN", "TRUE", "M07A", "12"]),
        st.tuples(
            st.integers(-9_000_000, 9_000_000), st.integers(-17_999_999, 18_000_000), st.integers(-99, 8000)
        ),
        min_size=1,
    ),
    order=st.permutations(range(4)),
    separator=st.sampled_from([",", ";", "\t", "   ", " | ", ", "]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "cp850"]),
    newline=st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
    title=st.sampled_from(["", "Réseau 2020, version 2", "# lat lon of each station"]),
    case=st.sampled_from([str.lower, str.upper, str.title]),
    comma=st.booleans(),
    letters=st.booleans(),
)
def test_any_spelling_gives_the_same_stations(
    read, stations, order, separator, encoding, newline, title, case, comma, letters
):
    def angle(value, sides):
        text = f"{abs(value) / 1e5:.5f}{sides[value < 0]}" if letters else f"{value / 1e5:.5f}"
        return text.replace(".", ",") if comma and "," not in separator else text

    rows = [[case(name) for name in ("station", "latitude", "lon", "elevation")]]
    rows += [[code, angle(n, "NS"), angle(e, "EW"), str(up)] for code, (n, e, up) in stations.items()]
    text = newline.join([title, *(separator.join(row[place] for place in order) for row in rows)])
    expected = [TableRow("", code, (n / 1e5, e / 1e5, up)) for code, (n, e, up) in stations.items()]
    assert read(text, encoding) == expected


@SEEDED
@given(
    st.lists(
        st.sampled_from([*',;\t \n"#-.°NW\0', "sta", "lat", "lon", "x", "45.5", "1e999", "A"]), max_size=30
    )
)
def test_any_text_gives_places_on_earth_or_a_message(read, pieces):
    try:
        rows = read("sta,lat,lon\n" * (len(pieces) % 2) + "".join(pieces))
    except InputError as error:
        assert "stations.txt" in str(error)
    else:
        assert all(row.code and abs(row.position[0]) <= 90 and np.isfinite(row.position[1]) for row in rows)

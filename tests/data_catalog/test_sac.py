import numpy as np
import pytest
from builders import PLACES, km, wavelet, write_sac
from hypothesis import given, settings
from hypothesis import strategies as st

from noisescope.analysis import InputError, bandpass, envelope
from noisescope.data_catalog import import_correlations

TABLE = """#Network|Station|Latitude|Longitude|Elevation|SiteName|StartTime|EndTime
XX|AAA|45.0|10.0|100|Zürich|2020-01-01T00:00:00|
XX|BBB|45.0|10.5|200|B|2020-01-01T00:00:00|
"""


def pairs(data):
    return list(zip(data.source.values, data.receiver.values, strict=True))


def arrival(data, pair=0):
    return float(data.ccf[pair].idxmax())


@pytest.mark.parametrize("byteorder", ["little", "big"])
def test_the_event_is_the_source_and_its_wave_is_at_positive_lag(tmp_path, byteorder):
    write_sac(tmp_path / "deep" / "er" / "no [extension]", byteorder=byteorder, stel=350.0)
    data = import_correlations(tmp_path)
    assert pairs(data) == [("XX.AAA", "XX.BBB")] and arrival(data) == 12
    assert data.ccf.dtype == np.float32 and data.format_version == 1 and data.import_warnings == ""
    np.testing.assert_array_equal(data.elevation, [np.nan, 350])


def test_flip_reverses_even_lopsided_lags(tmp_path):
    data = import_correlations(write_sac(tmp_path / "a.sac", b=-20.0), flip=True)
    assert arrival(data) == -12 and (data.lag[0], data.lag[-1]) == (-80, 20)


@pytest.mark.parametrize(
    ("path", "header", "expected"),
    [
        ("COR_YY_AAA_ZZ_BBB.SAC", {"kevnm": "AAA", "knetwk": "YY"}, ("YY.AAA", "ZZ.BBB")),
        ("YY.AAA_XX.BBB.ZZ.sac", {"kevnm": None, "knetwk": None}, ("YY.AAA", "XX.BBB")),
        ("XX.BBB-YY.AAA.sac", {"kevnm": None}, ("YY.AAA", "XX.BBB")),
        ("YY.AAA.00.BHZ--XX.BBB.00.BHZ.sac", {"kevnm": None, "kstnm": None}, ("YY.AAA", "XX.BBB")),
        ("YY_AAA_XX_BBB/2020-01-01.sac", {"kevnm": None, "kstnm": None}, ("YY.AAA", "XX.BBB")),
        ("YY.AAA/XX.BBB.sac", {"kevnm": None}, ("YY.AAA", "XX.BBB")),
        ("YY.AAA/XX.BBB.sac", {"kevnm": None, "kstnm": None}, ("YY.AAA", "XX.BBB")),
        ("AAA.BBB.sac", {"kevnm": None}, ("AAA", "XX.BBB")),
        ("ZZ_AAA_BBB.sac", {"kevnm": None, "knetwk": None}, ("AAA", "BBB")),
        ("A1_B2.sac", {"kevnm": None, "kstnm": "B2", "knetwk": None}, ("A1", "B2")),
        ("trace.sac", {"kevnm": "YY.AAA-XX.BBB"}, ("YY.AAA", "XX.BBB")),
        ("trace.sac", {"kevnm": "AAA_BBB"}, ("AAA", "XX.BBB")),
        ("trace.sac", {"kevnm": "YY_AAA"}, ("YY.AAA", "XX.BBB")),
        ("trace.sac", {"kevnm": "YY.LONGNAME.00"}, ("YY.LONGNAME", "XX.BBB")),
        ("trace.sac", {"kevnm": "007", "kstnm": "NA", "knetwk": None}, ("007", "NA")),
    ],
)
def test_names_come_from_the_header_and_then_the_path(tmp_path, path, header, expected):
    write_sac(tmp_path / path, **header)
    data = import_correlations(tmp_path)
    assert pairs(data) == [expected]
    assert data.longitude.sel(station=expected[0]) == 10


@pytest.mark.parametrize("whose", [0, 1])
def test_knetwk_of_either_station_never_splits_a_station(tmp_path, whose):
    networks = {"AAA": "N1", "BBB": "N2", "CCC": "N3"}
    for number, pair in enumerate([("AAA", "BBB"), ("AAA", "CCC"), ("BBB", "CCC")]):
        write_sac(tmp_path / f"{number}.sac", *pair, kevnm=pair[0], knetwk=networks[pair[whose]])
    ids = import_correlations(tmp_path).station.values
    assert len(ids) == 3 and set(ids) <= {*networks, *(f"{net}.{code}" for code, net in networks.items())}
    assert sum("." in name for name in ids) == 2


def test_unnamed_stations_are_told_apart_by_position(tmp_path):
    for number, pair in enumerate([("AAA", "BBB"), ("AAA", "CCC"), ("BBB", "CCC")]):
        write_sac(tmp_path / f"{number}.sac", *pair, kevnm=None, knetwk=None)
    assert pairs(import_correlations(tmp_path)) == [("SITE1", "BBB"), ("SITE1", "CCC"), ("BBB", "CCC")]


def test_a_location_is_kept_only_to_tell_sensors_apart(tmp_path):
    for location, time in (("00", 12), ("10", 13)):
        write_sac(tmp_path / f"{location}.sac", khole=location, arrival=time)
    write_sac(tmp_path / "other.sac", "AAA", "CCC", khole="00")
    assert import_correlations(tmp_path).station.values.tolist() == [
        "XX.AAA",
        "XX.BBB.00",
        "XX.BBB.10",
        "XX.CCC",
    ]


def test_one_code_in_two_networks_is_two_stations(tmp_path):
    write_sac(tmp_path / "1.sac", "AAA", "CCC", kevnm="N1.ABC")
    write_sac(tmp_path / "2.sac", "BBB", "CCC", kevnm="N2.ABC")
    assert import_correlations(tmp_path).sizes["station"] == 3


def test_longitudes_to_360_and_distances_in_metres(tmp_path):
    metres = 1000 * km((45, -119.1711), (45, -118))
    write_sac(tmp_path / "1.sac", evlo=240.8289, stlo=242.0, dist=metres, lcalda=False)
    write_sac(tmp_path / "2.sac", "AAA", "CCC", evlo=-119.1711)
    data = import_correlations(tmp_path)
    np.testing.assert_allclose(data.longitude[:2], [-119.1711, -118], atol=1e-9)
    assert data.distance[0] == pytest.approx(metres / 1000) and data.import_warnings == ""


def test_a_header_distance_that_fits_no_unit_is_reported(tmp_path):
    assert (
        "disagrees"
        in import_correlations(write_sac(tmp_path / "1.sac", dist=500.0, lcalda=False)).import_warnings
    )


@settings(max_examples=30, deadline=None, derandomize=True, database=None)
@given(fraction=st.floats(-0.5, 0.5), delta=st.sampled_from([0.1, 0.25, 1 / 3, 1.0]))
def test_b_between_samples_keeps_the_timing(tmp_path_factory, fraction, delta):
    half = round(60 / delta)
    path = write_sac(
        tmp_path_factory.mktemp("sac") / "a.sac", b=(fraction - half) * delta, delta=delta, npts=2 * half + 1
    )
    data = import_correlations(path)
    assert 0.0 in data.lag.values
    np.testing.assert_allclose(data.ccf[0], wavelet(data.lag.values - 12), atol=0.007 * delta)


def test_b_zero_is_asked_about(tmp_path):
    path = write_sac(tmp_path / "a.sac", b=0.0, arrival=62)
    with pytest.raises(InputError, match=r"a\.sac.*--one-sided.*--centered"):
        import_correlations(path)
    assert arrival(import_correlations(path, centered=True)) == 12
    one_sided = import_correlations(path, one_sided=True)
    assert arrival(one_sided) == 62 and one_sided.lag[0] == 0
    assert pairs(import_correlations(path, one_sided=True, flip=True)) == [("XX.BBB", "XX.AAA")]


def test_lags_that_contradict_the_options_are_refused(tmp_path):
    with pytest.raises(InputError, match="not one-sided"):
        import_correlations(write_sac(tmp_path / "a.sac"), one_sided=True)
    with pytest.raises(InputError, match="without zero lag"):
        import_correlations(write_sac(tmp_path / "a.sac", b=5.0))


@pytest.mark.parametrize(("reverse_arrival", "suspect"), [(-12, False), (12, True)])
def test_a_pair_in_both_orders_is_kept_once(tmp_path, reverse_arrival, suspect):
    write_sac(tmp_path / "1.sac")
    write_sac(tmp_path / "2.sac", "BBB", "AAA", arrival=reverse_arrival)
    data = import_correlations(tmp_path)
    assert data.sizes["pair"] == 1 and arrival(data) == 12
    assert "twice: 2.sac" in data.import_warnings and ("check the sign" in data.import_warnings) == suspect


@pytest.mark.parametrize(
    ("second", "cause"),
    [
        ({"second": "CCC", "evla": 45.01}, r"XX\.AAA is at two positions.*1\.sac.*2\.sac"),
        ({"second": "CCC", "stla": 0.0, "stlo": 0.0}, r"XX\.CCC is at latitude 0, longitude 0 in .*2\.sac"),
        ({"second": "CCC", "stla": 4.5e6}, r"XX\.CCC is at latitude 4.5e\+06"),
        ({"second": "CCC", "stla": None}, r"no coordinates for XX\.CCC.*--stations"),
        ({"second": "CCC", "delta": 0.25, "b": -25.0}, r"4 Hz in .*2\.sac, but 2 Hz in .*1\.sac"),
        ({"arrival": 20}, r"1\.sac and .*2\.sac hold different traces"),
    ],
)
def test_faults_name_the_station_and_the_files(tmp_path, second, cause):
    write_sac(tmp_path / "1.sac")
    write_sac(tmp_path / "2.sac", **second)
    with pytest.raises(InputError, match=cause):
        import_correlations(tmp_path)


def test_bad_files_cost_only_themselves(tmp_path):
    whole = write_sac(tmp_path / "good.sac").read_bytes()
    write_sac(tmp_path / "zero.sac", "AAA", "CCC", data=np.zeros(201, np.float32))
    write_sac(tmp_path / "nan.sac", "BBB", "CCC", data=np.full(201, np.nan, np.float32))
    contents = {
        "cut.sac": whole[:900],
        "stub.sac": whole[:100],
        "text.sac": b"x" * 999,
        "notes.txt": b"hello",
        "._good.sac": b"mac",
    }
    for name, content in contents.items():
        (tmp_path / name).write_bytes(content)
    (tmp_path / "loop").symlink_to(tmp_path)
    data = import_correlations(tmp_path)
    assert data.sizes["pair"] == 1 and "notes.txt" in data.history
    for text in (
        "cut.sac is cut off (67 of 201",
        "stub.sac is cut off",
        "text.sac is not",
        "zero.sac",
        "nan.sac",
    ):
        assert text in data.import_warnings
    with pytest.raises(InputError, match=r"cut\.sac is cut off"):
        import_correlations(tmp_path / "cut.sac")


@settings(max_examples=150, deadline=None, derandomize=True, database=None)
@given(st.dictionaries(st.integers(0, 157), st.binary(min_size=4, max_size=4), max_size=40))
def test_a_scrambled_header_opens_or_gets_a_message(tmp_path_factory, words):
    path = write_sac(tmp_path_factory.mktemp("sac") / "a.sac")
    content = bytearray(path.read_bytes())
    for word, value in words.items():
        content[4 * word : 4 * word + 4] = value
    path.write_bytes(content)
    try:
        assert np.isfinite(import_correlations(path).distance).all()
    except InputError as error:
        assert "a.sac" in str(error)


def test_traces_of_different_lengths_are_cut_to_what_they_share(tmp_path):
    write_sac(tmp_path / "long.sac")
    write_sac(tmp_path / "short.sac", "AAA", "CCC", b=-30.0, npts=121)
    data = import_correlations(tmp_path)
    assert (arrival(data, 0), arrival(data, 1), data.lag[-1]) == (
        12,
        12,
        30,
    ) and "short.sac" in data.import_warnings


@pytest.mark.parametrize("where", ["header", "name", "folder"])
def test_components_are_not_mixed(tmp_path, where):
    for component, time in (("ZZ", 12), ("TT", 9)):
        path = {"header": f"{time}.sac", "name": f"AAA_BBB.{component}.sac", "folder": f"{component}/a.sac"}[
            where
        ]
        write_sac(tmp_path / path, arrival=time, kcmpnm=component if where == "header" else "BHZ")
    assert arrival(import_correlations(tmp_path)) == 12
    transverse = import_correlations(tmp_path, component="tt")
    assert arrival(transverse) == 9 and transverse.component == "TT"
    with pytest.raises(InputError, match="from TT, ZZ"):
        import_correlations(tmp_path, component="RR")


def test_a_vertical_called_u_is_read_as_z(tmp_path):
    write_sac(tmp_path / "a.sac", kcmpnm="UU")
    write_sac(tmp_path / "b.sac", kcmpnm="NN", arrival=9)
    for component in (None, "UU"):
        data = import_correlations(tmp_path, component=component)
        assert data.component == "ZZ" and arrival(data) == 12


def test_a_refused_table_among_the_files_is_named_when_coordinates_are_missing(tmp_path):
    write_sac(tmp_path / "a.sac", stla=None, stlo=None)
    (tmp_path / "sites.csv").write_text("name,lat,lon\nBBB,45,east of the barn\n")
    (tmp_path / "notes.txt").write_text("It rained.\n")
    with pytest.raises(InputError, match=r"sites\.csv.*barn") as refusal:
        import_correlations(tmp_path)
    assert "notes.txt" not in str(refusal.value)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_station_file_replaces_the_headers(tmp_path, encoding):
    (table := tmp_path / "stations.txt").write_text(TABLE, encoding, newline="\r\n")
    data = import_correlations(write_sac(tmp_path / "a.sac", evla=0.0, evlo=0.0, stla=None), stations=table)
    assert data.distance[0] == pytest.approx(km(PLACES["AAA"], PLACES["BBB"]))
    assert data.elevation.values.tolist() == [100, 200]


def test_a_folder_named_after_a_network_is_not_a_component(tmp_path):
    write_sac(tmp_path / "NN" / "a.sac", knetwk="NN", kcmpnm="BHZ")
    write_sac(tmp_path / "XX" / "b.sac", "AAA", "CCC", kcmpnm="BHZ")
    data = import_correlations(tmp_path)
    assert data.sizes["pair"] == 2 and data.component == "ZZ"


def test_usarray_has_one_id_for_each_station(usarray):
    assert (usarray.sizes["station"], usarray.sizes["pair"]) == (34, 64) and usarray.import_warnings == ""
    assert {"BK.JCC", "TA.M07A", "US.KSU1"} < set(usarray.station.values)


def test_graefenberg_waves_reach_brmo_at_122_s(recordings):
    data = import_correlations(recordings / "graefenberg-ccf")
    assert (data.sizes["station"], data.sizes["pair"]) == (15, 26)
    to_brmo = envelope(bandpass(data.isel(pair=data.source == "BRMO"), (0.1, 0.2))).ccf
    assert to_brmo.sel(lag=slice(None, -60)).idxmax("lag").median() == pytest.approx(-122, abs=12)


def test_msnoise_sac_is_known_to_be_centred(recordings):
    folder = recordings / "peer-formats"
    data = import_correlations(folder / "msnoise16/STACKS/01/REF", stations=folder / "inv.xml")
    assert pairs(data) == [("XX.AAA", "XX.BBB")] and arrival(data) == 2

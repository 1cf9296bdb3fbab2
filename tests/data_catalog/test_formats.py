"""What is particular to one format, and the choice between several."""

import json
from datetime import timedelta

import h5py
import numpy as np
import producers
import pytest
import xarray as xr
from builders import write_sac
from hypothesis import given, settings
from hypothesis import strategies as st
from obspy import Trace, UTCDateTime
from producers import DAYS, LAG, TABLE, made, noisepy_attributes, noisepy_span, put, wave

from noisescope.analysis import InputError
from noisescope.data_catalog import import_correlations
from noisescope.data_catalog.importing import import_surveyed
from noisescope.data_catalog.readers.assembly import Settings
from noisescope.data_catalog.readers.records import Budget
from noisescope.data_catalog.readers.survey import surveyed

SEEDED = settings(max_examples=40, deadline=None, derandomize=True, database=None)
PAIR = ("AAA", "BBB")
STACK = "AuxiliaryData/Allstack_linear/ZZ"
FIRST, SECOND = DAYS


def peak(data):
    return float(data.ccf[0].idxmax()), round(float(data.ccf[0].max()), 3)


def test_the_lowest_filter_is_read_unless_another_has_more_pairs_or_is_asked_for(tmp_path):
    (tmp_path / "stations.csv").write_text(TABLE)
    for number, kind, scale in (("02", "MSEED", 1), ("02", "SAC", 2), ("10", "SAC", 3)):
        producers.msnoise_miniseed(tmp_path, kind, number, scale)
    (tmp_path / "STACKS/10/001_DAYS").rename(tmp_path / "STACKS/10/005_DAYS")
    data = import_correlations(tmp_path)
    assert peak(data) == (2, 4) and "only msnoise/02/sac" in data.history and "msnoise/10/sac" in data.history
    assert peak(import_correlations(tmp_path, variant="MSEED")) == (2, 2)
    assert "substack" not in import_correlations(tmp_path, variant="10")
    with pytest.raises(InputError, match=r"no variant 03.* msnoise/02/sac, "):
        import_correlations(tmp_path, variant="03")
    for path in tmp_path.rglob("02/**/XX_BBB_XX_CCC*"):
        path.rename(path.with_name("." + path.name))
    assert peak(import_correlations(tmp_path)) == (2, 6)


def test_stack_methods_components_and_other_producers(tmp_path):
    producers.noisepy_asdf(tmp_path)
    write_sac(tmp_path / "copy.sac", kcmpnm="ZZ")
    write_sac(tmp_path / "unknown.sac")
    data = import_correlations(tmp_path)
    assert "unknown component: unknown.sac" in data.import_warnings
    assert peak(data) == (2, 2) and "only noisepy/linear/asdf" in data.import_warnings
    assert peak(import_correlations(tmp_path, variant="pws")) == (2, 5)
    assert peak(import_correlations(tmp_path, component="ZR")) == (2, 7)
    assert peak(import_correlations(tmp_path, lag_correction=False)) == (2.25, 2)
    assert peak(import_correlations(tmp_path, variant="sac")) == (12, 1)


@pytest.mark.parametrize("late", [0, 1])
def test_noisepys_autocorrelations_say_where_zero_lag_is(tmp_path, late):
    for pair in (("AAA", "AAA"), PAIR):
        put(tmp_path / "XX.{}_XX.{}.h5".format(*pair), STACK, wave(pair, late=late), noisepy_attributes(pair))
    put(tmp_path / "XX.AAA_XX.CCC.h5", STACK, 0 * LAG, noisepy_attributes(("AAA", "CCC")))
    data = import_correlations(tmp_path)
    assert data.ccf.idxmax("lag").values.tolist() == [2, 0] and "autocorrelations show" in data.history
    assert "1 flat or NaN trace" in data.import_warnings


def test_stacks_of_spans_that_follow_are_substacks_and_those_that_overlap_are_not_summed(tmp_path):
    def write(first, last, amplitude):
        path = tmp_path / "XX.AAA/XX.BBB" / f"{noisepy_span(first, last)}.h5"
        put(path, STACK, wave(PAIR, amplitude, late=1), noisepy_attributes(PAIR))

    write(FIRST, FIRST, 1), write(SECOND, SECOND, 3)
    data = import_correlations(tmp_path)
    assert peak(data) == (2, 2) and data.sizes["time"] == 2 and data.windows == 94
    write(FIRST, SECOND, 9)
    data = import_correlations(tmp_path)
    assert peak(data) == (2, 9) and "overlap" in data.import_warnings


def test_a_second_instrument_is_not_mixed_in(tmp_path):
    for channels, amplitude in (("hhz_hhz", 5), ("bhz_bhz", 1)):
        name = f"AuxiliaryData/XX.AAA_XX.BBB/{channels}"
        put(tmp_path / "day.h5", name, wave(PAIR, amplitude, late=1), noisepy_attributes(PAIR))
    data = import_correlations(tmp_path)
    assert peak(data) == (2, 1) and "leaving out HHZ-HHZ" in data.import_warnings


def test_seismic_stacks_weigh_by_their_duration_and_hours_line_up(tmp_path):
    hour, second = timedelta(hours=1), timedelta(seconds=1)
    producers.seismic_trace(tmp_path, PAIR, FIRST, FIRST + hour, wave(PAIR, 24))
    producers.seismic_trace(tmp_path, PAIR, FIRST + hour, SECOND, wave(PAIR, 48))
    producers.seismic_trace(tmp_path, ("AAA", "CCC"), FIRST + hour + second, SECOND, wave(PAIR))
    data = import_correlations(tmp_path)
    assert peak(data) == (2, 47) and data.days[0] == pytest.approx(1)
    assert data.substack.max("lag").values.tolist() == [[24, 0], [48, 2]]


def test_msnoise_2_moving_stacks_and_raw_records_beside_them(tmp_path):
    (tmp_path / "stations.csv").write_text(TABLE)
    coords = {"times": np.array(["2020-01-01", "2020-01-02"], "datetime64[ns]"), "taxis": LAG}
    path = made(tmp_path / "filter_1/stack_1/_output/1D_1D/ZZ/XX.AAA.--_XX.BBB.--.nc")
    xr.Dataset({"CCF": (("times", "taxis"), [wave(PAIR, 1), wave(PAIR, 3)])}, coords).to_netcdf(
        path, engine="h5netcdf"
    )
    Trace(wave(PAIR), {"starttime": UTCDateTime(FIRST)}).write(str(tmp_path / "XX_AAA_00_BHZ.mseed"), "MSEED")
    data = import_correlations(tmp_path)
    assert peak(data) == (2, 2)
    assert (data.time == coords["times"] - np.timedelta64(1, "D")).all()  # MSNoise labels the ends
    assert "Passed over 2 files" in data.history and data.import_warnings == ""


def test_a_table_with_swapped_columns_is_caught_by_what_the_files_say(tmp_path):
    (table := tmp_path / "swapped.csv").write_text(TABLE.replace("lat,lon", "lon,lat"))
    producers.yam(tmp_path / "yam")
    with pytest.raises(InputError, match="latitude and longitude swapped"):
        import_correlations(tmp_path / "yam", stations=table)
    assert "swapped" in import_correlations(write_sac(tmp_path / "a.sac"), stations=table).import_warnings


def test_a_table_finds_codes_that_a_spreadsheet_changed_and_tells_sensors_apart(tmp_path):
    (table := tmp_path / "table.csv").write_text("sta,loc,lat,lon\n7,,1,1\nbbb,00,2,2\nbbb,10,3,3")
    for location in ("00", "10"):
        write_sac(tmp_path / f"{location}.sac", kevnm="XX.007", khole=location, evla=None, stla=None)
    latitude = import_correlations(tmp_path, stations=table).latitude.to_series().to_dict()
    assert latitude == {"XX.007": 1, "XX.BBB.00": 2, "XX.BBB.10": 3}


@pytest.mark.parametrize(
    ("pattern", "header", "second"),
    [
        ("AAA_BBB/2020-01-0{}.sac", False, "2020-01-02"),
        ("2020010{}/AAA_BBB.sac", False, "2020-01-02"),
        ("XX.AAA_XX.BBB.2020.00{}.sac", False, "2020-01-02"),
        ("AAA_BBB_2020-01-01T0{}.sac", False, "2020-01-01T02"),
        ("AAA_BBB_2020-0{}.sac", False, "2020-02-01"),
        ("{}.sac", True, "2020-01-01T02"),
        ("2020-01-01/{}.sac", True, "2020-01-01T02"),
    ],
)
def test_dated_sac_files_are_substacks(tmp_path, pattern, header, second):
    folder = tmp_path / "run 2024-05-06"
    for number in (1, 2):
        dated = {"nzyear": 2020, "nzjday": 1, "nzhour": number} if header else {}
        write_sac(folder / pattern.format(number), arrival=number, **dated)
    if not header:
        write_sac(folder / "stack.sac")
    data = import_correlations(folder)
    assert data.time[1] == np.datetime64(second) and data.substack.idxmax("lag").values.tolist() == [[1], [2]]
    assert data.ccf.idxmax("lag") == (1.5 if header else 12)


def test_a_station_that_looks_like_a_year_is_no_date(tmp_path):
    data = import_correlations(write_sac(tmp_path / "XX.AAA.10_XX.2001.10.sac", kstnm="2001"))
    assert data.receiver == "XX.2001" and "days" not in data


def test_limits_on_samples_and_on_substacks(tmp_path):
    for day in range(1, 9):
        write_sac(tmp_path / f"2020-01-0{day}.sac")
    with pytest.raises(InputError, match=r"2020-01-03\.sac the traces pass the limit"):
        surveyed([tmp_path], Budget(2000), print)
    data = import_surveyed(surveyed([tmp_path], Budget(), print), "", Settings(limit=3300), print)
    assert data.sizes["time"] == 4 and "Merged every 2" in data.import_warnings


@pytest.mark.parametrize("kind", ["link", "external", "virtual", "huge"])
def test_an_hdf5_file_leads_to_no_other(tmp_path, kind):
    put(other := tmp_path / "other.h5", STACK, wave(PAIR), noisepy_attributes(PAIR))
    (raw := tmp_path / "other.raw").write_bytes(wave(PAIR).tobytes())
    with h5py.File(path := tmp_path / "XX.AAA_XX.BBB.h5", "w") as file:
        if kind == "link":
            file[STACK] = h5py.ExternalLink(other, STACK)
        elif kind == "external":
            file.create_dataset(STACK, LAG.shape, "f4", external=str(raw))
        elif kind == "virtual":
            (layout := h5py.VirtualLayout(LAG.shape, "f4"))[:] = h5py.VirtualSource(other, STACK, LAG.shape)
            file.create_virtual_dataset(STACK, layout)
        else:
            file.create_dataset(STACK, (10**11,), "f4", chunks=True)
        if kind != "link":
            file[STACK].attrs.update(noisepy_attributes(PAIR))
    with pytest.raises(InputError, match="pass the limit" if kind == "huge" else "another file"):
        import_correlations(path)


def test_no_store_is_unpickled(tmp_path):
    class Touch:
        def __reduce__(self):
            return (tmp_path / "ran").touch, ()

    description = {"metadata": [["ZZ", "Allstack_linear", noisepy_attributes(PAIR)]]}
    producers.write_tar(path := tmp_path / "a.tar.gz", np.array([Touch()]), description)
    with pytest.raises(InputError, match="allow_pickle"):
        import_correlations(path)
    producers.noisepy_zarr(tmp_path / "zarr")
    for layout in tmp_path.rglob(".zarray"):
        layout.write_text(json.dumps(json.loads(layout.read_text()) | {"compressor": {"id": "pickle"}}))
    with pytest.raises(InputError, match="not stored as NoisePy does it"):
        import_correlations(tmp_path / "zarr")
    assert not (tmp_path / "ran").exists()


@SEEDED
@given(
    number=st.sampled_from(["{:.7e}", "{:.8f}", "{:+.7E}", "{:.8g}"]),
    separator=st.sampled_from(["   ", "\t", ",", ", ", ";", " ; "]),
    comma=st.booleans(),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    newline=st.sampled_from(["\n", "\r\n", "\r", " \n\n"]),
    title=st.sampled_from(["", "% Corrélation", "2020 survey"]),
    name=st.sampled_from(["AAA_BBB.dat", "GFcn.AAA-BBB_10-50s_360d.dat", "ZZ_AAA-BBB_30d.txt"]),
)
def test_text_in_any_spelling_gives_the_same_trace(
    tmp_path_factory, number, separator, comma, encoding, newline, title, name
):
    mark = "," if comma and "," not in separator else "."
    lines = [
        separator.join(number.format(v).replace(".", mark) for v in row) for row in producers.text_rows(PAIR)
    ]
    (path := tmp_path_factory.mktemp("text") / name).write_bytes(
        newline.join([title, *lines]).encode(encoding)
    )
    data = import_correlations(path)
    np.testing.assert_allclose(data.ccf[0], wave(PAIR), atol=1e-6)
    np.testing.assert_array_equal(data.lag, LAG)
    assert data.longitude.to_series().to_dict() == {"AAA": 10, "BBB": 10.5}


@SEEDED
@given(
    line=st.integers(0, 81),
    spoilt=st.sampled_from(["", "1 2", "1 2 3 4", "oops", "99 1 1", "1 nan 1", "1,2.3.4"]),
)
def test_a_spoilt_line_of_text_never_shifts_the_trace(tmp_path_factory, line, spoilt):
    lines = [" ".join(map(str, row)) for row in producers.text_rows(PAIR)]
    lines[line] = spoilt
    (path := tmp_path_factory.mktemp("text") / "AAA_BBB.dat").write_text("\n".join(lines))
    if line < 2 and spoilt in ("1 2", "99 1 1"):  # which are places
        assert peak(import_correlations(path)) == (2, 2)
    else:
        with pytest.raises(InputError, match=r"AAA_BBB\.dat"):
            import_correlations(path)

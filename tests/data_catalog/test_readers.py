"""One suite for every reader."""

import shutil

import numpy as np
import producers
import pytest
from builders import PLACES, km
from producers import ARRIVALS, TABLE, WITHOUT_COORDINATES, WRITERS

from noisescope.analysis import InputError, bandpass, envelope
from noisescope.data_catalog import catalog, import_correlations, open_dataset


@pytest.fixture(scope="module", params=WRITERS, ids=lambda writer: writer.__name__)
def writer(request):
    return request.param


@pytest.fixture(scope="module")
def folder(writer, tmp_path_factory):
    writer(folder := tmp_path_factory.mktemp("any") / "output [1]")
    if writer in WITHOUT_COORDINATES:
        (folder / "stations.csv").write_text(TABLE)
    return folder


@pytest.fixture(scope="module")
def data(folder):
    return open_dataset(folder)


def by_pair(data):
    return data.set_xindex(["source", "receiver"])


def test_sign_zero_lag_and_geometry(data):
    assert data.station.values.tolist() == ["XX.AAA", "XX.BBB", "XX.CCC"] and data.sizes["pair"] == 3
    for (first, second), arrival in ARRIVALS.items():
        pair = by_pair(data).sel(source=f"XX.{first}", receiver=f"XX.{second}")
        np.testing.assert_allclose(pair.ccf, 2 * producers.wavelet(data.lag - arrival, 0.4), atol=2e-3)
        assert pair.distance == pytest.approx(km(PLACES[first], PLACES[second]))
        assert (
            data.latitude.sel(station=f"XX.{first}"),
            data.longitude.sel(station=f"XX.{first}"),
        ) == PLACES[first]


def test_days_become_substacks(data):
    np.testing.assert_array_equal(data.time, np.array(["2020-01-01", "2020-01-02"], "datetime64[ns]"))
    np.testing.assert_allclose(data.substack, data.ccf.values * [[[0.5]], [[1.5]]], atol=2e-3)


def test_the_report_names_the_format_and_the_convention(data, writer):
    assert writer.__name__.split("_")[0] in data.history.splitlines()[0].lower()
    assert ("at negative lag, so" if writer is producers.yam else "at positive lag") in data.history
    assert data.import_warnings == "" and data.component == "ZZ"


def test_flip_and_progress(folder, data):
    calls = []
    flipped = import_correlations(folder, flip=True, progress=lambda *call: calls.append(call))
    np.testing.assert_array_equal(flipped.substack.idxmax("lag"), -data.substack.idxmax("lag"))
    assert "reversed the sign" in flipped.history
    assert len(calls) > 1 and calls == sorted(calls) and calls[-1][0] <= calls[-1][1]


def test_a_served_folder_is_one_dataset(folder):
    assert catalog(folder).iloc[:2].pairs.to_dict() == {"output [1]": 3, "italy-source": 630}


def test_a_file_that_is_cut_off_is_named(folder, writer, tmp_path):
    copy = shutil.copytree(folder, tmp_path / "copy")
    files = sorted(path for path in copy.rglob("[!.]*") if path.is_file() and path.name != "stations.csv")
    content = files[0].read_bytes()
    files[0].write_bytes(content[: len(content) * 3 // 5 - 3])
    try:
        said = import_correlations(copy).import_warnings
    except InputError as error:
        said = str(error)
        assert len(files) == 1
    assert str(files[0].parent if writer is producers.noisepy_zarr else files[0]) in said


def test_missing_coordinates_are_asked_for(folder, writer, tmp_path):
    files = [path for path in folder.iterdir() if path.name != "stations.csv"]
    if writer in WITHOUT_COORDINATES:
        with pytest.raises(InputError, match=r"no coordinates for XX\.AAA.*--stations"):
            import_correlations(files)
    (table := tmp_path / "table.txt").write_text(TABLE.replace("\n", ",9\n").replace("lon,9", "lon,elev"))
    assert import_correlations(files, stations=table).elevation.values.tolist() == [9, 9, 9]


@pytest.mark.parametrize(
    ("name", "variant"),
    [
        *[("msnoise16", kind) for kind in ("sac", "mseed")],
        *[(f"noisepy/{store}", None) for store in ("", "ccf", "stack_asdf", "stack_numpy", "stack_zarr")],
        *[("seismic", tag) for tag in ("subdivision", "stack_86400")],
        ("yam", None),
    ],
)
def test_what_the_tools_themselves_wrote_peaks_at_two_seconds(recordings, name, variant):
    folder = recordings / "peer-formats"
    data = import_correlations(folder / name, stations=folder / "inv.xml", variant=variant)
    pair = by_pair(data).sel(source="XX.AAA", receiver="XX.BBB")
    assert pair.ccf.idxmax() == 2 and pair.distance == pytest.approx(6.3077, abs=1e-3)
    assert data.import_warnings == ""


def test_three_tools_agree_on_the_sign_of_one_real_day(recordings, tmp_path):
    folder = recordings / "undervolc-day-by-peers"
    placed = import_correlations(folder / "seismic")
    placed[["latitude", "longitude"]].to_dataframe().to_csv(table := tmp_path / "stations.csv")
    others = (
        import_correlations(folder / "yam/stack.h5", stations=table),
        import_correlations(folder / "msnoise", stations=table),
    )
    first, *rest = (
        bandpass(data.drop_dims("time", errors="ignore"), (0.2, 0.8))
        .ccf.sel(lag=np.arange(-150, 151) / 10, method="nearest")
        .values
        for data in (placed, *others)
    )
    for traces in rest:
        for ours, theirs in zip(first, traces, strict=True):
            assert np.corrcoef(ours, theirs)[0, 1] > np.corrcoef(ours, theirs[::-1])[0, 1] + 0.1


@pytest.mark.parametrize(
    ("name", "band", "velocity"), [("feidong-ccf", (0.3, 1), 2.3), ("noisepy-socal", (0.1, 0.3), 2.7)]
)
def test_real_sets_have_their_known_velocity(recordings, name, band, velocity):
    data = open_dataset(recordings / name)
    outline = envelope(bandpass(data.isel(pair=data.distance > 0), band)).ccf
    direct = outline.where((abs(outline.lag) > outline.distance / 5) & (abs(outline.lag) < outline.distance))
    assert (outline.distance / abs(direct.idxmax("lag"))).median() == pytest.approx(velocity, rel=0.15)

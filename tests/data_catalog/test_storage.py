from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from builders import BAND, array_with_source, assert_listed_truly, km

from noisescope.analysis import InputError, migrate, select
from noisescope.data_catalog import catalog, open_dataset, save_dataset
from noisescope.data_catalog.examples import italy as italy_example

FORMATS = Path(__file__).parents[1] / "formats"


@pytest.fixture
def data():
    return array_with_source()[0]


@pytest.mark.parametrize("name", ["set.nc", "set.zarr", "odd [name] *.nc"])
@pytest.mark.main_job
def test_round_trip_and_plain_xarray(italy, tmp_path, name):
    small = select(italy, stations="SY.S0?")
    save_dataset(small, tmp_path / name)
    with open_dataset(tmp_path / name) as opened:
        assert not opened.ccf.variable._in_memory and not opened.substack.variable._in_memory
        xr.testing.assert_identical(migrate(opened, 3.0), migrate(small, 3.0))
        xr.testing.assert_identical(opened, small)
    if "*" not in name:
        with xr.open_dataset(tmp_path / name) as plain:
            xr.testing.assert_equal(plain, small)
    assert [path.name for path in tmp_path.iterdir()] == [name]


@pytest.mark.parametrize("name", ["version-1.nc", "version-1.zarr"])
@pytest.mark.main_job
def test_files_of_every_released_format_open_whole(name):
    with open_dataset(FORMATS / name) as data:
        assert data.station.values.tolist() == ["XX.AAA", "XX.BBB.00", "007"]
        assert data.receiver.values.tolist() == ["XX.BBB.00", "007"]
        np.testing.assert_array_equal(data.ccf, np.arange(18).reshape(2, 9))
        np.testing.assert_array_equal(data.substack, [data.ccf - 1, data.ccf + 1])
        np.testing.assert_array_equal(data.lag, np.arange(-4, 5) / 2)
        np.testing.assert_array_equal(data.time, np.array(["2020-01-01", "2020-01-02"], "datetime64[ns]"))
        np.testing.assert_array_equal([data.windows, data.days], [[48, 40], [2, 2]])
        np.testing.assert_array_equal(data.elevation, [120, np.nan, -5])
        assert data.distance[0] == pytest.approx(km((45, 10), (45, 10.5)))
        assert (data.component, data.synthetic, data.credit) == ("ZZ", 1, "Synthetic test file")


def test_distance_is_recomputed_and_foreign_layouts_are_standardised(data, tmp_path):
    foreign = data.assign_coords(distance=data.distance * 1000, longitude=data.longitude + 200).transpose(
        "lag", ...
    )
    foreign.reset_coords().drop_vars("elevation").to_netcdf(tmp_path / "a.nc", engine="h5netcdf")
    opened = open_dataset(tmp_path / "a.nc")
    np.testing.assert_allclose(opened.distance, data.distance)
    assert opened.ccf.dims == ("pair", "lag") and (opened.longitude < 0).all()


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (
            lambda d: d.assign_attrs(format_version=2).drop_vars("ccf"),
            "format_version 2 comes from a later noisescope",
        ),
        (lambda d: d.drop_attrs(), "no format_version"),
        (lambda d: d.assign_attrs(format_version="one"), "whole number"),
        (lambda d: d.drop_vars("latitude"), "needs latitude"),
        (lambda d: d.assign_coords(lag=d.lag**3), "even steps"),
        (lambda d: d.assign_coords(lag=d.lag + 1000), "include zero"),
        (lambda d: d.isel(station=slice(1, None)), "XX.S0, which station does not list"),
        (lambda d: d.assign_coords(latitude=d.latitude * 1e5), "not in degrees"),
        (lambda d: d.assign_coords(station=["A"] * 9), "more than once"),
        (lambda d: d.assign(ccf=d.ccf[0].variable), r"must lie on \(pair, lag\)"),
    ],
)
def test_a_faulty_file_is_refused_by_name(data, tmp_path, spoil, cause):
    spoil(data).to_netcdf(tmp_path / "faulty.nc", engine="h5netcdf")
    with pytest.raises(InputError, match=rf"faulty\.nc.*{cause}"):
        open_dataset(tmp_path / "faulty.nc")


@pytest.mark.parametrize("keep", [0, 100, -100])
def test_a_cut_off_file_is_refused_by_name(data, tmp_path, keep):
    save_dataset(data, path := tmp_path / "cut.nc")
    path.write_bytes(path.read_bytes()[:keep])
    with pytest.raises(InputError, match=r"cut\.nc is cut off"):
        open_dataset(path)


def test_a_damaged_zarr_chunk_is_a_message_when_it_is_read(data, tmp_path):
    save_dataset(data, path := tmp_path / "cut.zarr")
    (path / "ccf" / "0.0").write_bytes((path / "ccf" / "0.0").read_bytes()[:10])
    with pytest.raises(InputError, match=r"cut\.zarr.*damaged"):
        migrate(open_dataset(path), 3.0)


@pytest.mark.parametrize(("name", "writer"), [("a.nc", "to_netcdf"), ("a.zarr", "to_zarr")])
def test_a_failed_write_leaves_the_old_file(data, tmp_path, monkeypatch, name, writer):
    save_dataset(data, tmp_path / name)

    write = getattr(xr.Dataset, writer)

    def disk_full(self, place, **options):
        write(self.drop_vars("ccf"), place, **options)
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(xr.Dataset, writer, disk_full)
    with pytest.raises(InputError, match="No space left"):
        save_dataset(data.isel(pair=[0]), tmp_path / name)
    assert open_dataset(tmp_path / name).sizes["pair"] == 36 and len(list(tmp_path.iterdir())) == 1


@pytest.mark.parametrize("name", ["a.nc", "a.zarr"])
def test_saving_over_the_file_that_is_open(data, tmp_path, name):
    save_dataset(data, tmp_path / name)
    save_dataset(open_dataset(tmp_path / name).isel(pair=[5, 2]), tmp_path / name)
    np.testing.assert_array_equal(open_dataset(tmp_path / name).ccf, data.ccf[[5, 2]])


def test_a_folder_that_is_not_a_dataset_is_never_replaced(data, tmp_path):
    (tmp_path / "thesis.zarr").mkdir()
    with pytest.raises(InputError, match="not a dataset"):
        save_dataset(data, tmp_path / "thesis.zarr")


@pytest.mark.parametrize("name", ["map.nc", "map.zarr"])
def test_a_result_is_saved_with_its_parameters(data, tmp_path, name):
    save_dataset(migrate(data, 3.0, band=BAND), tmp_path / name)
    saved = xr.open_dataset(tmp_path / name).amplitude
    assert (saved.velocity, tuple(saved.band), saved.units, saved.synthetic) == (3.0, BAND, "1", 1)


def test_the_example_is_seeded_cached_and_survives_a_damaged_cache(italy, tmp_path, monkeypatch):
    assert catalog().loc["italy-source", "synthetic"] and italy.sizes["station"] == 36
    monkeypatch.setenv("NOISESCOPE_CACHE", str(tmp_path))
    xr.testing.assert_identical(open_dataset("italy-source"), italy)
    (cached,) = tmp_path.iterdir()
    content = cached.read_bytes()
    cached.write_bytes(content[: len(content) // 2] + bytes(4096) + content[len(content) // 2 + 4096 :])
    xr.testing.assert_identical(open_dataset("italy-source"), italy)
    (cached,) = tmp_path.iterdir()
    cached.write_bytes(b"damaged")
    xr.testing.assert_identical(open_dataset("italy-source"), italy)
    monkeypatch.setattr(italy_example, "_daily_spectra", None)
    xr.testing.assert_identical(open_dataset("italy-source"), italy)


def test_the_catalog_describes_the_example(italy):
    assert_listed_truly("italy-source", italy)

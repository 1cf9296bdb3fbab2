"""A dataset that is replaced while it is open never gives its old pairs with the new traces."""

import os
import pickle
import shutil

import numpy as np
import pytest
import xarray as xr
from builders import array_with_source

from noisescope.analysis import InputError
from noisescope.data_catalog import catalog, open_dataset, save_dataset

OLD = array_with_source(count=5)[0]
NEW = OLD.sortby("distance")  # the same size, in another order


def copy_over(path):
    """As `cp` and `scp` do."""
    save_dataset(NEW, new := path.with_stem("new"))
    shutil.copytree(new, path, dirs_exist_ok=True) if new.is_dir() else shutil.copyfile(new, path)


def save_again(path):
    save_dataset(NEW, path)


def copy_then_save(path):
    copy_over(path)
    save_again(path)


def remove(path):
    shutil.rmtree(path) if path.is_dir() else path.unlink()


@pytest.fixture(params=["set.nc", "set.zarr"])
def path(request, tmp_path):
    save_dataset(OLD, path := tmp_path / request.param)
    for file in (path, *path.rglob("*")):
        os.utime(file, (1e9, 1e9))  # as if it were older than a tick of the disk's clock
    return path


@pytest.mark.parametrize("change", [copy_over, save_again, copy_then_save, remove])
def test_the_open_set_stays_whole_or_says_that_it_changed(path, change):
    held = open_dataset(path)
    change(path)
    if change is not remove:
        xr.testing.assert_identical(open_dataset(path), NEW)
    if path.suffix == ".nc" and change in (save_again, remove):
        xr.testing.assert_identical(held, OLD)
    else:
        with pytest.raises(InputError, match=f"{path.name} was changed or removed"):
            held.isel(pair=[3, 1]).load()


def test_a_closed_or_pickled_set_reads_only_the_same_file(path):
    early, late = open_dataset(path), open_dataset(path)
    packed = pickle.dumps(early)
    early.close()
    late.close()
    for data in (early, pickle.loads(packed)):
        np.testing.assert_array_equal(data.ccf[:2], OLD.ccf[:2])
    save_again(path)
    for data in (late, pickle.loads(packed)):
        with pytest.raises(InputError, match="was changed"):
            data.load()


def test_an_untouched_set_outlasts_a_change_of_folder_and_of_rights(path, monkeypatch):
    monkeypatch.chdir(path.parent)
    held = open_dataset(path.name)
    monkeypatch.chdir(path.parent.parent)
    path.chmod(0o700)
    assert f"{path.parent.name}/{path.name}" in catalog(path.parent).index
    xr.testing.assert_identical(held.chunk(pair=3).compute(), OLD)
    held.ccf[0, 0] = 7
    assert held.ccf[0, 0] == 7

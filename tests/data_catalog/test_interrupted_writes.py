"""A full disk, a killed writer, and caches that cannot be trusted."""

import asyncio
import contextlib
import gc
import importlib.util
import os
import subprocess
import sys
import time
from pathlib import Path
from unittest import mock

import numpy as np
import pytest
import xarray as xr
import zarr
from builders import array_with_source
from recording import correlated, trace

from noisescope.analysis import InputError
from noisescope.data_catalog import drafts, open_dataset, save_dataset, save_sac
from noisescope.data_catalog.examples.cache import cached_example
from noisescope.data_catalog.uploads import Upload

resource = pytest.importorskip("resource")

SMALL, LARGE = array_with_source(count=3)[0], array_with_source(count=40)[0]


@contextlib.contextmanager
def no_room(size):
    """Files cannot grow past this size, as on a disk that fills."""
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, usual[1]))
    try:
        with mock.patch("sys.dont_write_bytecode", True):  # Python would keep a file that it has cut short
            yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)


@pytest.mark.parametrize("lazy", [False, True])
def test_a_disk_that_fills_at_any_point_leaves_the_old_file(tmp_path, lazy):
    save_dataset(LARGE, tmp_path / "set.nc")
    size = (tmp_path / "set.nc").stat().st_size
    save_dataset(SMALL, tmp_path / "set.nc")
    for room in (0, 2000, 50_000, size // 2, size - 20_000, size - 1):
        with pytest.raises(InputError, match=r"set\.nc: File too large. Free some room"), no_room(room):
            save_dataset(LARGE.chunk(pair=100) if lazy else LARGE, tmp_path / "set.nc")
    gc.collect()
    xr.testing.assert_identical(open_dataset(tmp_path / "set.nc"), SMALL)
    assert [path.name for path in tmp_path.iterdir()] == ["set.nc"]


def test_every_other_writer_says_so_too(tmp_path):
    save_dataset(SMALL, tmp_path / "set.zarr")
    correlated(tmp_path / "records", trace("AAA"), trace("BBB"))
    writers = [
        lambda: save_dataset(LARGE, tmp_path / "set.zarr"),
        lambda: save_sac(SMALL, tmp_path / "sac"),
        lambda: correlated(tmp_path / "records", output=tmp_path / "stack.nc"),
        lambda: Upload([("a", 5000)]).receive(bytes(5000)),
    ]
    for write in writers:
        with (
            pytest.raises(InputError, match=r"File too large\. (Free some room|The server's disk)"),
            no_room(2000),
        ):
            write()
    xr.testing.assert_identical(open_dataset(tmp_path / "set.zarr"), SMALL)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["records", "set.zarr", "stack.nc.work"]


def test_no_chunk_is_still_being_written_after_the_error(tmp_path):
    many = xr.Dataset({"values": (("x", "y"), np.random.default_rng(0).random((3000, 2000)))})
    with pytest.raises(InputError, match="File too large"), no_room(2000):
        save_dataset(many, tmp_path / "set.zarr")
    assert not asyncio.all_tasks(zarr.core.sync.loop[0]) and not any(tmp_path.iterdir())


def test_a_full_cache_costs_an_example_nothing(tmp_path, monkeypatch):
    monkeypatch.setenv("NOISESCOPE_CACHE", str(tmp_path))
    with no_room(100_000):
        assert cached_example("ring", lambda: LARGE) is LARGE
    assert not any(tmp_path.iterdir())


def test_a_kernel_runs_whatever_the_state_of_its_cache(tmp_path, monkeypatch):
    (source := tmp_path / "doubling.py").write_text(
        "from noisescope.analysis.compiling import compiled\n@compiled()\ndef double(x):\n    return 2 * x\n"
    )
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path / "cache"))

    def comes_from_the_cache():
        spec = importlib.util.spec_from_file_location("doubling", source)
        monkeypatch.setitem(sys.modules, "doubling", module := importlib.util.module_from_spec(spec))
        spec.loader.exec_module(module)
        assert module.double(21) == 42
        return bool(module.double.stats.cache_hits)

    with no_room(100):
        assert not comes_from_the_cache()
    assert [comes_from_the_cache(), comes_from_the_cache()] == [False, True]
    for suffix, spoil in (
        ("nbi", lambda content: content[:20]),
        ("nbc", lambda content: content[:20]),
        ("nbc", lambda content: content[:300] + bytes(200) + content[500:]),
    ):
        (file,) = tmp_path.rglob(f"*.{suffix}")
        file.write_bytes(spoil(file.read_bytes()))
        assert [comes_from_the_cache(), comes_from_the_cache()] == [False, True]


@pytest.fixture
def killed(monkeypatch):
    """Runs a write as a process that has ended since, and that cleared nothing."""
    with subprocess.Popen([sys.executable, "-S", "-c", ""]) as ended:
        pass

    def killed(write):
        with monkeypatch.context() as patch:
            patch.setattr(os, "getpid", lambda: ended.pid)
            patch.setattr(drafts, "_clear", lambda _: None)
            with pytest.raises(KeyboardInterrupt):
                write()

    return killed


def half_written(path):
    with drafts.draft_of(path) as draft:
        draft.write_bytes(b"half")
        raise KeyboardInterrupt


def test_the_next_write_clears_the_drafts_of_the_dead_and_no_others(tmp_path, killed, monkeypatch):
    killed(lambda: half_written(tmp_path / "set.nc"))
    with monkeypatch.context() as patch:
        patch.setattr(drafts, "_machine", lambda: "0123abcd")
        for _ in range(2):
            killed(lambda: half_written(tmp_path / "elsewhere.nc"))
    recent, old = tmp_path.glob(".noisescope-0123abcd-*")
    (mine := tmp_path / ".noisescope-settings").mkdir()
    for path in (mine, old, *old.iterdir()):
        os.utime(path, (time.time() - 2 * 86_400,) * 2)
    with drafts.draft_of(tmp_path / "running.txt") as running:
        running.write_text("whole")
        save_dataset(SMALL, tmp_path / "set.nc")
    assert {path.name for path in tmp_path.iterdir()} == {"set.nc", "running.txt", recent.name, mine.name}


def test_a_store_that_had_stepped_aside_comes_back(tmp_path, killed, monkeypatch):
    save_dataset(SMALL, tmp_path / "set.zarr")
    rename = Path.rename

    def die_between_the_renames(path, target):
        rename(path, target)
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(Path, "rename", die_between_the_renames)
        killed(lambda: save_dataset(SMALL.isel(pair=[0]), tmp_path / "set.zarr"))
    assert not (tmp_path / "set.zarr").exists()
    np.testing.assert_array_equal(open_dataset(tmp_path / "set.zarr").ccf, SMALL.ccf)
    assert [path.name for path in tmp_path.iterdir()] == ["set.zarr"]


def test_drafts_in_a_work_folder_are_cleared_and_are_no_days(tmp_path, killed):
    first = correlated(tmp_path / "records", trace("AAA"), trace("BBB"), output=tmp_path / "out.nc").load()
    for file in list(tmp_path.glob("out.nc.work/**/*.json")):
        killed(lambda file=file: half_written(file))
    assert len(list(tmp_path.rglob(".noisescope-*"))) >= 3
    xr.testing.assert_identical(correlated(tmp_path / "records", output=tmp_path / "out.nc"), first)
    assert not list(tmp_path.rglob(".noisescope-*"))

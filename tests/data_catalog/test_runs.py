"""Resuming, adding days, blocks, workers and a real cluster."""

import json
import os
import shutil
import signal
import subprocess
import sys
import threading
import time
from types import SimpleNamespace

import numpy as np
import pytest
import xarray as xr
from distributed import Client, LocalCluster
from recording import PLACES, USUAL, assert_on_time, correlated, trace, write, write_table

from noisescope.analysis import InputError
from noisescope.cli import main
from noisescope.data_catalog.raw import blocks, tasks
from noisescope.data_catalog.raw.work import WorkFolder

FLAGS = "--band 0.3 3 --rate 10 --window 100 --max-lag 8 --substack daily".split()  # noqa: SIM905


def write_days(folder, days):
    for day in days:
        for name in PLACES:
            write(folder / name, trace(name, 86400 * day, 86400 * day + 300), name=str(day))
    write_table(folder)


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    write_days(folder := tmp_path_factory.mktemp("archive"), range(12))
    return folder


@pytest.fixture(scope="module")
def whole(archive):
    data = correlated(archive, substack="daily", workers=1)
    assert data.windows.values.tolist() == [36] * 6 and data.sizes["time"] == 12
    assert_on_time(data)
    return data


@pytest.fixture
def transformed(monkeypatch):
    """The day of each station's day that is read and transformed."""
    days, original = [], tasks.prepared
    monkeypatch.setattr(tasks, "prepared", lambda day, outcomes: days.append(day) or original(day, outcomes))
    return days


def assert_same(data, whole):
    xr.testing.assert_equal(data.load(), whole)
    assert data.dropped_windows == whole.dropped_windows


def test_the_result_depends_on_neither_workers_nor_blocks_nor_format(archive, whole, tmp_path, monkeypatch):
    monkeypatch.setattr(blocks, "_MOST_STATIONS", 1)
    assert_same(correlated(archive, output=tmp_path / "out.zarr", substack="daily", workers=5), whole)
    assert len(list(tmp_path.glob("out.zarr.work/*/2020-03-01/*.npy"))) == 6


def test_a_killed_run_resumes_to_the_same_result(archive, whole, tmp_path, transformed):
    output = tmp_path / "out.nc"
    command = [
        sys.executable,
        "-m",
        "noisescope",
        "correlate",
        archive,
        "-o",
        output,
        *FLAGS,
        "--workers",
        "1",
    ]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None and not any((tmp_path / "out.nc.work").glob("*/2020-03-05")):
            time.sleep(0.002)
        process.kill()
    assert process.returncode == -signal.SIGKILL and not output.exists()
    assert_same(correlated(archive, output=output, substack="daily"), whole)
    assert 0 < len(transformed) <= 4 * 8 and not list(tmp_path.glob("*.work/*/*/spectra"))


def test_new_days_are_added_and_changed_files_are_done_again(whole, tmp_path, transformed):
    folder, output = tmp_path / "in", tmp_path / "in" / "out.nc"
    write_days(folder, range(10))
    correlated(folder, output=output, substack="daily").close()
    write_days(folder, (10, 11))
    transformed.clear()
    assert_same(correlated(folder, output=output, substack="daily"), whole)
    assert len(transformed) == 2 * 4
    write(folder / "BBB", trace("BBB", 0, 200), name="0")
    cut = next(folder.glob("*.work/*/2020-03-04/*.npy"))
    cut.write_bytes(cut.read_bytes()[:500])
    transformed.clear()
    again = correlated(folder, output=output, substack="daily")
    assert len(transformed) == 2 * 4 and again.windows.values.tolist() == [35, 36, 36, 35, 35, 36]
    assert (
        "did 11 days that these records lack"
        in correlated(folder, output=output, substack="daily", end="2020-03-02").import_warnings
    )


def zeroed_half(content):
    return content[: len(content) // 2].ljust(len(content), b"\0")


def one_bit_off(content):
    return content[:-99] + bytes([content[-99] ^ 1]) + content[-98:]


@pytest.mark.parametrize(
    ("pattern", "spoil", "done_again"),
    [
        ("*/*/*.json", lambda content: b"", True),
        ("*/*/*.json", lambda content: b"{}", True),
        ("*/*/*.json", lambda content: content.replace(b"3", b"2", 1), True),
        ("*/*/*.npy", lambda content: bytes(len(content)), True),
        ("*/*/*.npy", zeroed_half, True),
        ("*/*/*.npy", one_bit_off, True),
        ("index.json", lambda content: content.replace(b"20.0", b"10.0", 1), False),
        # As they were written before they had checksums.
        ("*/*/*.npy", lambda content: content[:-4], False),
        ("*/*/*.npy", lambda content: zeroed_half(content[:-4]), True),
    ],
)
def test_a_damaged_work_file_is_made_again(tmp_path, transformed, pattern, spoil, done_again):
    write_days(tmp_path / "in", range(2))
    sound = correlated(tmp_path / "in", output=tmp_path / "out.nc").load()
    file = min((tmp_path / "out.nc.work").glob(pattern))
    content = file.read_bytes()
    assert spoil(content) != content
    file.write_bytes(spoil(content))
    transformed.clear()
    xr.testing.assert_identical(correlated(tmp_path / "in", output=tmp_path / "out.nc"), sound)
    assert len(transformed) == 4 * done_again


@pytest.mark.main_job
def test_a_second_run_gives_its_own_result_and_leaves_the_first(archive, tmp_path):
    first, second = (
        correlated(archive, output=tmp_path / "out.nc", end="2020-03-02", max_lag=lag) for lag in (8, 5)
    )
    assert (first.ccf.values.shape, second.ccf.values.shape) == ((6, 161), (6, 101))
    assert_on_time(first)
    assert_on_time(second)


def test_too_little_room_is_told_in_figures_that_differ(archive, tmp_path, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=1000))
    with pytest.raises(InputError, match=r"need 5\d\.\d kB, but 1 kB are free"):
        correlated(archive, output=tmp_path / "out.nc")


@pytest.mark.parametrize(
    "changed",
    [{"recipe": "one-bit"}, {"band": (0.5, 2)}, {"max_gap": 0}, {"pairs": [("DDD", "AAA")]}, {"clip": 2}],
)
def test_changed_settings_never_mix_with_old_work(archive, tmp_path, changed):
    correlated(archive, output=tmp_path / "out.nc", end="2020-03-03").close()
    again = correlated(archive, output=tmp_path / "out.nc", end="2020-03-03", **changed)
    assert_same(again, correlated(archive, end="2020-03-03", **changed))


def test_two_runs_cannot_share_an_output_and_too_little_memory_is_refused(archive, tmp_path):
    def meanwhile(done, total):
        if (tmp_path / "out.nc.work").exists():
            correlated(archive, output=tmp_path / "out.nc")

    with pytest.raises(InputError, match="Another run is using"):
        correlated(archive, output=tmp_path / "out.nc", progress=meanwhile)
    with pytest.raises(InputError, match=r"past --memory 0\.2"):
        correlated(archive, rate=50_000, memory=0.2)


@pytest.mark.slow
def test_a_cluster_gives_the_same_result_when_a_worker_is_killed(archive, whole, tmp_path):
    output, seen = tmp_path / "out.nc", {}
    loopback = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
    }
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, local_directory=tmp_path, **loopback) as cluster,
        Client(cluster) as client,
    ):
        pids = client.run(os.getpid)

        def kill_a_busy_one():
            while not seen:
                busy = [address for address, keys in client.processing().items() if keys]
                if busy and any(WorkFolder.beside(output).root.glob("*/*/spectra/*.npz")):
                    os.kill(pids[busy[0]], signal.SIGKILL)
                    seen.update(killed=busy[0], finished=output.exists())

        threading.Thread(target=kill_a_busy_one, daemon=True).start()
        try:
            status = main(
                [
                    "correlate",
                    str(archive),
                    "-o",
                    str(output),
                    *FLAGS,
                    "--scheduler",
                    cluster.scheduler_address,
                ]
            )
        finally:
            seen.setdefault("finished", True)
        assert status == 0 and not seen["finished"] and seen["killed"] not in client.nthreads()
    assert_same(xr.load_dataset(output), whole)


@pytest.mark.main_job
def test_the_command_prints_its_plan_and_its_report(archive, tmp_path, capsys):
    folder, output = shutil.copytree(archive, tmp_path / "in"), tmp_path / "out.nc"
    (folder / "CCC" / "3").write_bytes(b"")
    table = (folder / "sites.csv").rename(tmp_path / "elsewhere.csv")
    command = ["correlate", str(folder), "-o", str(output), "--stations", str(table), *FLAGS]
    assert main([*command, "--dry-run"]) == 0 and sorted(os.listdir(tmp_path)) == ["elsewhere.csv", "in"]  # noqa: PTH208
    plan = capsys.readouterr().out
    assert "6 of 4 stations" in plan and "12, 2020-03-01 to 2020-03-12" in plan and "50.2 kB" in plan
    assert main([*command, "--json"]) == 0
    out, err = capsys.readouterr()
    answer = json.loads(out)
    assert (
        answer["dropped"] == {"no_data": {"XX.CCC": 3}} and answer["pairs"] == 6 and answer["substacks"] == 12
    )
    assert answer["plan"]["settings"].items() >= (USUAL | {"band": [0.3, 3]}).items()
    assert "Correlating: 100%" in err and "Dropped 3 windows for no record (XX.CCC 3)" in err
    with xr.open_dataset(output) as data:
        assert data.ccf.nbytes + data.substack.nbytes == answer["plan"]["output_bytes"]
        assert np.isnan(data.substack[3, 1]).all() and str(tmp_path) not in str(data.attrs)

"""No command or function writes over its input, or deletes a folder that noisescope did not write."""

import json
import shutil
from pathlib import Path

import numpy as np
import producers
import pytest
import xarray as xr
from builders import BAND, array_with_source
from recording import correlated, trace, write, write_table

from noisescope.analysis import InputError, match_phases, migrate, scatterer_response
from noisescope.cli import main
from noisescope.data_catalog import import_correlations, open_dataset, save_dataset, save_geojson, save_sac

RING = array_with_source(count=4)[0]
MAP = migrate(RING, 3.0, band=BAND, spacing=0.5)
MIGRATE = "--periods 5 20 --velocity 3 --spacing 0.5"


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path))


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.fixture
def refused(capsys):
    def refused(command, cause="would destroy the input"):
        before = contents()
        assert main(command.split()) == 1
        said = capsys.readouterr().err
        assert cause in said and said.count("\n") == 1 and contents() == before

    return refused


@pytest.mark.parametrize("kind", ["nc", "zarr"])
@pytest.mark.parametrize(
    ("data", "output"),
    [
        ("set", "set"),
        ("set", "./sub/../set"),
        ("~/set", "set"),
        ("set", "~/set"),
        ("link", "set"),
        ("set", "link"),
        ("set", "here/set"),
    ],
)
def test_the_input_is_known_under_any_spelling(refused, kind, data, output):
    save_dataset(RING, f"set.{kind}")
    Path("sub").mkdir()
    Path(f"link.{kind}").symlink_to(f"set.{kind}")
    Path("here").symlink_to(".")
    refused(f"migrate {data}.{kind} {MIGRATE} -o {output}.{kind}")


@pytest.mark.parametrize(
    "command",
    [
        "migrate set.nc",
        "dbf set.nc",
        "coda-q set.nc",
        "scatterer locate set.nc",
        "scatterer fit set.nc",
        "scatterer confirm set.nc",
        "scatterer confirm peru-scatterer --event set.nc",
        "phases --distance 63 --delay 429 --slowness 4.7 4.2 --seismograms set.nc",
        "import set.nc",
        "import sac --stations set.nc",
        "correlate set.nc",
        "correlate records --stations set.nc",
        "correlate records --pairs set.nc",
        "correlate records --earthquakes set.nc",
    ],
)
def test_every_command_guards_each_of_its_inputs(refused, command):
    save_dataset(RING, "set.nc")
    Path("hard.nc").hardlink_to("set.nc")
    refused(f"{command} -o hard.nc")


@pytest.mark.parametrize("kind", ["nc", "zarr"])
def test_the_saved_set_that_a_folder_opens_as_is_its_input(refused, kind):
    Path("folder").mkdir()
    save_dataset(RING, f"folder/set.{kind}")
    refused(f"migrate folder -o folder/set.{kind}")
    refused(f"check folder --corrected folder/set.{kind}")


def test_a_link_does_not_lead_geojson_onto_the_input(refused):
    save_dataset(RING, "set.nc")
    Path("cells.geojson").symlink_to("set.nc")
    refused("coda-q set.nc --geojson cells.geojson")


def test_a_file_that_is_read_from_a_folder_is_input_too(refused):
    producers.msnoise_2(Path("msnoise"))
    Path("msnoise/stations.csv").write_text(producers.TABLE)
    file = min(Path("msnoise").rglob("*.nc"))
    Path("table.nc").symlink_to("msnoise/stations.csv")
    for output in (file, "table.nc"):
        refused(f"import msnoise -o {output}")
        refused(f"migrate msnoise -o {output}")
    data, before = import_correlations("msnoise"), contents()
    with pytest.raises(InputError, match="would destroy the input"):
        save_dataset(data, file)
    Path("cells.geojson").symlink_to(file)
    with pytest.raises(InputError, match="would destroy the input"):
        save_geojson(data, "cells.geojson")
    assert before.items() <= contents().items()


def test_records_are_not_written_over():
    write_table(Path("records"))
    file = write(Path("records"), trace("AAA"), trace("BBB"), name="day.nc")
    with pytest.raises(InputError, match="would destroy the input records"):
        correlated(Path("records"), output=file)


def test_the_store_that_is_imported_survives(refused):
    producers.noisepy_zarr(Path("noisepy.zarr"))
    Path("noisepy.zarr/.zgroup").write_text('{"zarr_format": 2}')
    refused("import noisepy.zarr -o noisepy.zarr")
    refused(f"import {next(Path('noisepy.zarr').glob('XX*'))} -o noisepy.zarr")


@pytest.mark.parametrize("kind", ["nc", "zarr"])
def test_a_result_does_not_replace_the_correlations_that_gave_it(kind):
    save_dataset(RING, f"set.{kind}")
    Path(f"link.{kind}").symlink_to(f"set.{kind}")
    result, before = migrate(open_dataset(f"set.{kind}"), 3.0, band=BAND, spacing=0.5), contents()
    for name in ("set", "link"):
        with pytest.raises(InputError, match="would destroy the correlations"):
            save_dataset(result, f"{name}.{kind}")
    assert contents() == before


@pytest.mark.parametrize("zarr_format", [2, 3])
@pytest.mark.filterwarnings("ignore:Consolidated metadata")
def test_another_programs_zarr_folder_is_never_deleted(refused, zarr_format):
    save_dataset(RING, "set.nc")
    xr.Dataset({"topography": ("x", np.arange(5.0))}).to_zarr("other.zarr", zarr_format=zarr_format)
    refused(f"migrate set.nc {MIGRATE} -o other.zarr", "noisescope did not write")
    with pytest.raises(InputError, match="did not write"):
        save_dataset(RING, "other.zarr")


@pytest.mark.parametrize("added", ["notes.txt", "ccf/notes.txt", "figures/0", ".git/HEAD"])
def test_our_own_store_is_kept_once_it_holds_other_files(added):
    save_dataset(RING, "set.zarr")
    (file := Path("set.zarr", added)).parent.mkdir(exist_ok=True)
    file.write_text("mine")
    with pytest.raises(InputError, match=f"it holds {Path(added).parts[0]}"):
        save_dataset(RING, "set.zarr")
    assert file.read_text() == "mine"


@pytest.mark.parametrize("kind", ["nc", "zarr"])
def test_any_other_file_is_replaced(kind):
    save_sac(RING, "sac")
    for old in (RING, MAP, xr.Dataset({"bare": ("x", [1.0])})):
        for output in (f"out.{kind}", f"sac/out.{kind}"):
            save_dataset(old, output)
            assert main(f"migrate sac {MIGRATE} -o {output}".split()) == 0
            assert "amplitude" in xr.load_dataset(output)
    Path("notes.nc").write_text("not netCDF")
    Path("link.nc").symlink_to("notes.nc")
    save_dataset(RING, "link.nc")
    assert Path("link.nc").is_symlink() and open_dataset("notes.nc").sizes["pair"] == 6


@pytest.mark.parametrize(
    "make",
    [
        lambda: RING,
        lambda: MAP,
        lambda: scatterer_response(2.0, 0.5),
        lambda: match_phases(63, 429, (4.7, 4.2), phases=["P", "PKPab"]),
    ],
)
def test_a_store_from_before_the_mark_is_replaced(make):
    save_dataset(make(), "old.zarr")
    listing = json.loads(Path("old.zarr/.zmetadata").read_text())
    del listing["written_by"]
    Path("old.zarr/.zmetadata").write_text(json.dumps(listing))
    Path("old.zarr/.DS_Store").touch()
    save_dataset(RING, "old.zarr")
    assert open_dataset("old.zarr").sizes["pair"] == 6


def test_a_store_of_format_1_is_replaced():
    shutil.copytree(Path(__file__).parents[1] / "formats" / "version-1.zarr", "old.zarr")
    save_dataset(RING, "old.zarr")
    assert open_dataset("old.zarr").sizes["pair"] == 6


def test_an_export_leaves_what_came_into_its_folder_meanwhile():
    Path("sac").mkdir()
    with pytest.raises(InputError, match="not an empty folder"):
        save_sac(RING, "sac", progress=lambda *_: Path("sac/notes.txt").write_text("mine"))
    assert list(contents()) == [Path("sac/notes.txt")]

"""What a server makes of its own files: those that change, and those whose place is private."""

import shutil
from pathlib import Path

import pytest
import xarray as xr
from builders import array_with_source
from recording import USUAL, trace, write, write_table
from viewing import text

from noisescope.analysis import migrate
from noisescope.dashboard.app import App
from noisescope.dashboard.library import Library
from noisescope.dashboard.privacy import PathHider
from noisescope.data_catalog import correlate_records, open_dataset, save_dataset, save_sac
from noisescope.data_catalog.listing import own_datasets

RING = array_with_source(count=5)[0]
OTHER = array_with_source((50, 20), count=6, velocity=2.5)[0]
QUERY = {"sources.spacing": "0.2", "sources.velocities": "2,3,0.5", "band": "0.05,0.2"}


@pytest.mark.parametrize("name", ["set.nc", "set.zarr"])
def test_a_replaced_set_is_opened_again_at_the_next_move(tmp_path, name):
    save_dataset(RING, tmp_path / name)
    library = Library(own_datasets([tmp_path / name]))
    app = App(library, QUERY)
    assert app.views["sources"].result.pairs == 10
    save_dataset(OTHER, tmp_path / name)
    assert library.catalog().loc[name, "pairs"] == 15
    app.views["sources"].velocity = 2.5
    assert f"{name} has changed on disk" in app._notice.object
    view = app.views["sources"]
    xr.testing.assert_allclose(view.result, migrate(OTHER, 2.5, band=(0.05, 0.2), spacing=0.2))


def test_a_set_that_is_half_copied_says_so_until_it_is_whole(tmp_path):
    save_dataset(RING, path := tmp_path / "set.nc")
    save_dataset(OTHER, tmp_path / "new.nc")
    library = Library(own_datasets([path]), hider=PathHider([path]))
    library.open("set.nc")
    path.write_bytes((tmp_path / "new.nc").read_bytes()[:5000])
    for said in (App(library, QUERY)._message.pane.object, library.catalog().loc["set.nc", "description"]):
        assert "set.nc is cut off" in said and tmp_path.name not in said
    shutil.copyfile(tmp_path / "new.nc", path)
    assert library.open("set.nc").data.sizes["pair"] == 15


@pytest.mark.parametrize(
    ("said", "shown"),
    [
        ("Skipped: /srv/my data/sacs/a/cut.sac is cut off.", "Skipped: sacs/a/cut.sac is cut off."),
        ("Skipped: ../private/more/cut.sac is cut off.", "Skipped: more/cut.sac is cut off."),
        ("/home/ana/My Data (2)/a.sac, /b/c.sac and /d/e.sac", "a.sac, c.sac and e.sac"),
        ("/home/ana/a.sac holds 3 km/s (see '/var/log/x')", "a.sac holds 3 km/s (see 'x')"),
        (r"Cannot read C:\Users\ana\a.sac or ~/work/b.sac.", "Cannot read a.sac or b.sac."),
        ("3 km/s, v1/v0, msnoise/02/sac, https://example.org/a/b and </b>", None),
    ],
)
def test_paths_are_shortened_and_other_text_is_left(said, shown):
    assert PathHider(["/srv/my data/sacs", "../private/more"])(said) == (shown or said)


@pytest.mark.parametrize("hosted", [False, True])
def test_only_a_hosted_page_hides_the_folders_in_its_warnings(tmp_path, hosted):
    (private := tmp_path / "private place").mkdir()
    save_sac(RING, private / "sacs")
    (private / "sacs" / "cut.sac").write_bytes(next((private / "sacs").iterdir()).read_bytes()[:700])
    save_dataset(open_dataset(private / "sacs"), tmp_path / "saved.nc")
    for path in (private / "sacs", tmp_path / "saved.nc"):
        library = Library(own_datasets([path]), hider=PathHider([path]) if hosted else None)
        app = App(library, {"tab": "open"})
        for said in (app._notice.object, str(app.state.data.attrs)):
            assert "cut.sac is cut off" in said and ("private" not in said) == hosted


def test_the_processing_tab_names_no_folder_of_the_records(tmp_path):
    records = tmp_path / "private place" / "records"
    write(records, trace("AAA"), trace("BBB"))
    write_table(records)
    (pairs := records.parent / "pairs.txt").write_text("AAA BBB\nAAA ZZZ\n")
    correlate_records(records, output := tmp_path / "stack.nc", pairs=pairs, **USUAL)

    def hosted():
        return App(Library(own_datasets([output]), hider=PathHider([output])), {"tab": "processing"})

    view = hosted().views["processing"]
    assert "pairs='path/to/pairs.txt'" in view.python() and "private" not in view.python() + text(view)
    Path(records).rename(tmp_path / "moved")
    said = text(hosted().views["processing"])
    assert "records does not exist" in said and "private" not in said

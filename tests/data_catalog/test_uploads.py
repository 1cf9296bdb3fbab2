import stat
import tempfile
import zipfile

import h5py
import producers
import pytest
from builders import array_with_source, uploaded, write_sac, zipped

from noisescope.analysis import InputError
from noisescope.data_catalog import save_dataset, uploads
from noisescope.data_catalog.readers.assembly import Settings
from noisescope.data_catalog.uploads import MAX_BYTES, MAX_FILES, Upload

LINK = zipfile.ZipInfo("link.sac")
LINK.external_attr = stat.S_IFLNK << 16
BZIP2 = zipfile.ZipInfo("a.sac")
BZIP2.compress_type = zipfile.ZIP_BZIP2


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    (folder := tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    return folder


def read(files, **settings):
    upload = uploaded(files)
    upload.unpack()
    return upload.read(Settings(**settings))


def test_a_zip_keeps_its_folders_and_leaves_nothing_behind(tmp_path, scratch):
    producers.noisepy_zarr(tmp_path / "store")
    outcome = read({"store.zip": zipped(tmp_path / "store"), "cut.sac": b"", "notes.txt": b"hello"})
    assert outcome.data.ccf.idxmax("lag").values.tolist() == [2, -3, 4.5]
    assert outcome.data.import_warnings == "Skipped 1 unreadable file: cut.sac is cut off."
    assert outcome.components == ["ZR", "ZZ"] and outcome.variants[1] == "noisepy/pws/zarr"
    assert not list(scratch.iterdir())


@pytest.mark.parametrize(
    "name", ["../../../a.sac", "{}/a.sac", "b\\..\\..\\..\\..\\a.sac", "C:/a.sac", "b/" * 40 + "a"]
)
def test_no_name_leaves_the_upload(tmp_path, name):
    name = name.format(tmp_path)
    for files in ({name: b"x"}, {"a.zip": zipped({name: b"x"})}):
        with pytest.raises(InputError, match="not that of a file inside"):
            read(files)
    assert not list(tmp_path.rglob("a.sac"))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (zipped({LINK: b"../a.sac"}), "is a link"),
        (zipped({BZIP2: b"x"}), "unusual compression"),
        (zipped({"a.sac": b"x" * 99})[:-30], "cut off or damaged"),
        (zipped({"a": b"x", "a/b": b"x"}), "cannot be kept"),
    ],
    ids=["link", "bzip2", "cut", "clash"],
)
def test_a_bad_zip_gets_its_cause(content, cause):
    with pytest.raises(InputError, match=cause):
        read({"a.zip": content})


def test_limits_hold_before_anything_is_written(scratch, monkeypatch):
    for files in ([("a", MAX_BYTES + 1)], [("a", 1)] * (MAX_FILES + 1)):
        with pytest.raises(InputError, match="500 MiB, 1 GiB unpacked, and 20,000 files"):
            Upload(files)
    assert not list(scratch.iterdir())
    with pytest.raises(InputError, match="changed"):
        Upload([("a", 1)]).receive(b"xx")
    for limit, value in (("MAX_UNPACKED", 2500), ("MAX_FILES", 2), ("_MOST_DIRECTORY", 100)):
        with monkeypatch.context() as patch:
            patch.setattr(uploads, limit, value)
            upload = uploaded({"a.zip": zipped({f"{name}.sac": bytes(1000) for name in "abc"})})
            with pytest.raises(InputError, match="past the limit"):
                upload.unpack()
            assert not list(scratch.rglob("*.sac"))


def test_a_saved_dataset_opens_unless_it_leads_elsewhere(tmp_path):
    data = array_with_source()[0]
    save_dataset(data, path := tmp_path / "ring.nc")
    assert (read({"ring.nc": path.read_bytes()}, flip=True).data.ccf.values == data.ccf.values[:, ::-1]).all()
    with h5py.File(path, "a") as file:
        file.create_dataset("more", (4,), "f4", external=str(tmp_path / "other"))
    assert read({"ring.nc": path.read_bytes()}).problem.startswith(
        "ring.nc keeps its samples in another file"
    )


def test_the_temporary_folder_lends_no_names(tmp_path):
    content = write_sac(tmp_path / "a.sac", kevnm=None, kstnm=None, knetwk=None).read_bytes()
    assert read({"first.sac": content}).data.station.values.tolist() == ["SITE1", "SITE2"]

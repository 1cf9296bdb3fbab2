import gc
import os
import sys

import pytest

# Jupyter's schemas work without it, and its import builds a parser for four seconds in each worker.
sys.modules["rfc3987_syntax"] = None

_SLOWEST_FIRST = [
    "browser",
    "tests",
    "dashboard",
    "analysis",
    "data_catalog",
]  # so that the workers end together


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A file stays in one worker, with its fixtures. So do all browser tests, with one browser and server."""
    for item in items:
        if item.get_closest_marker("browser") and not item.get_closest_marker("main_job"):
            item.add_marker(pytest.mark.slow)
        item.add_marker(pytest.mark.xdist_group("browser" if "browser" in item.keywords else item.path.name))
    items.sort(key=lambda item: _SLOWEST_FIRST.index(item.path.parent.name))


def pytest_configure():
    gc.set_threshold(50_000)


def pytest_collection_finish():
    """The collector would otherwise walk the libraries again and again."""
    gc.freeze()


def open_dataset(source):
    """Imported late, or the process that only starts the workers would keep them waiting for it."""
    from noisescope import data_catalog

    return data_catalog.open_dataset(source)


@pytest.fixture(scope="session", autouse=True)
def example_cache(tmp_path_factory):
    """New for each run, and shared by its workers."""
    own = tmp_path_factory.getbasetemp()
    os.environ["NOISESCOPE_CACHE"] = str(
        (own.parent if "PYTEST_XDIST_WORKER" in os.environ else own) / "cache"
    )


@pytest.fixture(scope="session")
def italy(example_cache):
    return open_dataset("italy-source")


@pytest.fixture(scope="session")
def recordings():
    from builders import SHARED_DATA

    if not SHARED_DATA.is_dir():
        pytest.skip("other people's recordings are not in ../shared/data")
    return SHARED_DATA


@pytest.fixture(scope="session")
def usarray(recordings):
    return open_dataset(recordings / "usarray-ta-ccf")


@pytest.fixture(scope="session")
def fournaise(example_cache):
    return open_dataset("fournaise-arrays")


@pytest.fixture(scope="session")
def japan_finland(example_cache):
    return open_dataset("japan-finland")


@pytest.fixture(scope="session")
def alps(example_cache):
    return open_dataset("alps-coda-q")


@pytest.fixture(scope="session")
def peru(example_cache):
    return open_dataset("peru-scatterer")

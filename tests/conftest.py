import os

import pytest
from builders import SHARED_DATA

from noisescope.data_catalog import open_dataset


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

import ast
import json
import os
import shutil
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
LAYERS = ["analysis", "data_catalog", "dashboard", "cli"]


def imported_by(path):
    """The top-level folder or package of each import."""
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.level in (0, len(path.relative_to(ROOT).parts)):
            yield from [node.module.split(".")[0]] if node.module else (alias.name for alias in node.names)


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_run_one_way(layer):
    found = {name for path in (ROOT / layer).rglob("*.py") for name in imported_by(path)}
    assert found & set(LAYERS) == set(LAYERS[: LAYERS.index(layer)])
    assert "noisescope" not in found
    assert layer == "dashboard" or not found & {"panel", "bokeh", "holoviews", "param"}


def test_only_serving_imports_the_plotting_stack():
    code = "import sys, noisescope.cli; print(sorted({'panel', 'bokeh', 'holoviews'} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


@pytest.mark.slow
def test_a_wheel_holds_every_module_and_runs_outside_the_checkout(tmp_path):
    source = tmp_path / "source"
    for name in (*LAYERS, "noisescope"):
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, source)
    build = "import setuptools.build_meta as backend; backend.build_wheel('..')"
    subprocess.run([sys.executable, "-c", build], cwd=source, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(site := tmp_path / "site")
    for layer in LAYERS:
        packed = {
            path.relative_to(site / "noisescope") for path in (site / "noisescope" / layer).rglob("*.py")
        }
        assert packed == {path.relative_to(ROOT) for path in (ROOT / layer).rglob("*.py")}
    # -S leaves out the editable install; the dependencies come in by path.
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(site), sysconfig.get_path("purelib")])}
    command = [
        sys.executable,
        "-S",
        "-m",
        "noisescope",
        "migrate",
        "italy-source",
        "--velocity",
        "3",
        "--json",
    ]
    assert json.loads(subprocess.check_output(command, cwd=site, env=environment))["pairs"] == 630
    assert len(list(site.glob("noisescope/data_catalog/examples/kilauea_records/*"))) == 3

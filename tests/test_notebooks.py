import re
from pathlib import Path

import nbformat
import pytest
from jupyter_client import AsyncKernelManager
from jupyter_core.utils import run_sync
from nbclient import NotebookClient

pytestmark = pytest.mark.slow

EXAMPLES = Path(__file__).parents[1] / "examples"
# Frozen objects are not walked again, by the reset or during the next notebook.
AFRESH = "import gc; gc.freeze(); gc.set_threshold(50_000)\n%reset -f"
# A plot that its view must hold, and what it must print.
EXPECTED = {
    "locate_a_source": ("map.amplitude", r"42.0 N, 15.5 E at 3.0 km/s.*39.6 N, 14.9 E"),
    "model_the_sources": ("modelled.image", r"one source: 0.8\d.*two sources: 0.9\d"),
    "size_a_scatterer": ("correlogram.image", r"sigma 2.[123] km, contrast 0.5"),
    "steer_a_double_beam": ("azimuths.image", r"direct at 3.7 s.*reflected at 5.2 s"),
    "explain_a_spurious_phase": ("tracks.match", r"P with PKPab, from (8[789]|9[01]) degrees"),
    "map_coda_q": ("map.cells", r"Q from [12]\d\d to [456]\d\d"),
    "correlate_records": ("steps.raw", r"Kept \d+ of 84 station windows"),
}


@pytest.fixture(scope="module")
def kernel(example_cache):
    """One for all, to import the plotting stack once."""
    yield (manager := AsyncKernelManager())
    run_sync(manager.shutdown_kernel)(now=True)


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.ipynb")), ids=lambda path: path.stem)
def test_a_notebook_shows_its_view_and_finds_the_answer(path, kernel):
    notebook, (plot, printed) = nbformat.read(path, as_version=4), EXPECTED[path.stem]
    notebook.cells.insert(0, nbformat.v4.new_code_cell(AFRESH))
    (client := NotebookClient(notebook, kernel, timeout=180)).execute()
    client.kc.stop_channels()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert re.search(printed, "".join(output.get("text", "") for output in outputs), re.DOTALL)
    assert any(plot in output.get("data", {}).get("text/html", "") for output in outputs)

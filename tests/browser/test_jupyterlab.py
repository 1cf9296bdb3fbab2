import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest
from browsing import details, drag
from playwright.sync_api import expect

pytestmark = pytest.mark.browser


@pytest.fixture
def lab(browser, tmp_path):
    shutil.copy(Path(__file__).parents[2] / "examples" / "locate_a_source.ipynb", tmp_path)
    folders = {f"JUPYTER_{kind}_DIR": str(tmp_path / kind) for kind in ("CONFIG", "DATA", "RUNTIME")}
    options = [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        "--port=0",
        "--ServerApp.jpserver_extensions=jupyter_lsp=False",
        "--LabApp.news_url=None",
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    # As in conftest.py, without the slow and optional parser.
    start = "import sys; sys.modules['rfc3987_syntax'] = None; from jupyterlab.labapp import main; main()"
    command = [sys.executable, "-c", start, *options]
    with subprocess.Popen(command, cwd=tmp_path, env=os.environ | folders) as server:
        try:
            while not (opened := list(tmp_path.glob("RUNTIME/jpserver-*-open.html"))):
                assert server.poll() is None
                time.sleep(0.1)
            found = json.loads(opened[0].with_name(opened[0].name.replace("-open.html", ".json")).read_text())
            yield f"http://localhost:{found['port']}/doc/tree/locate_a_source.ipynb?token={found['token']}"
        finally:
            server.terminate()


def test_a_slider_moved_in_jupyterlab_changes_the_result_in_the_kernel(lab, visit):
    page = visit(lab, in_vain=r"\.css")  # Panel asks its CDN for three stylesheets, and does without
    page.set_viewport_size({"width": 1366, "height": 1600})
    expect(page.get_by_text("(ipykernel) | Idle")).to_be_visible()
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator(".lm-Menu-itemLabel").get_by_text("Run All Cells", exact=True).click()
    expect(page.get_by_text("39.6 N, 14.9 E")).to_be_attached()
    expect(details(page)).to_contain_text("for 3 km/s")

    page.locator(".control-velocity").scroll_into_view_if_needed()
    drag(page, "velocity", 0.6, 0.2)
    velocity = float(page.locator(".control-velocity input[type=range]").input_value())
    assert velocity == pytest.approx(2, abs=0.05)
    expect(details(page)).to_contain_text(f"for {velocity:g} km/s")
    cell = page.locator(".jp-CodeCell", has_text="report(view.result)")
    cell.locator(".cm-content").click()
    page.keyboard.press("Control+Enter")
    expect(cell.locator(".jp-OutputArea")).to_contain_text(f"at {velocity} km/s")

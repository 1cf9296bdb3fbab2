import json
import re
from pathlib import Path

import numpy as np
import pytest
from browsing import VIEW, answer, column, on_screen
from playwright.sync_api import expect

pytestmark = pytest.mark.browser


def test_changing_the_band_and_tapping_a_path(site, visit):
    page = visit(site + "?data=alps-coda-q")
    expect(answer(page)).to_contain_text(re.compile(r"Coda-Q [34]\d\d ± \d+ at 5 to 10 s \(95%: "))
    expect(page.get_by_text(re.compile(r"Rejected: distance [\d,]+, "))).to_be_visible()
    with page.expect_download() as download:
        page.get_by_text("Cells as GeoJSON").click()
    assert len(json.loads(Path(download.value.path()).read_text())["features"]) == len(
        column(page, "map.cells", "q")
    )

    page.get_by_role("button", name="2.5-5", exact=True).click()
    expect(answer(page)).to_contain_text(re.compile(r"Coda-Q [78]\d\d ± \d+ at 2.5 to 5 s"))
    page.get_by_role("button", name="Paths", exact=True).click()
    page.wait_for_function(f"({VIEW})('azimuth').model.title.text.startsWith('Path')")
    before = page.evaluate(f"({VIEW})('waveform').model.title.text")
    page.mouse.click(*on_screen(page, "map", 10.3, 45.1))
    page.wait_for_function(f"({VIEW})('waveform').model.title.text != {before!r}")
    (west, east), (south, north) = (sorted(column(page, "map.chosen", name)) for name in "xy")
    assert west - 0.1 < 10.3 < east + 0.1 and south - 0.1 < 45.1 < north + 0.1
    assert np.isfinite(np.array(column(page, "decay.fit", "y"), float)).sum() > 20

    width = column(page, "map.amplitude", "dw")[0]
    page.mouse.wheel(0, -400)
    page.wait_for_function(
        f"Bokeh.documents[0].get_model_by_name('map.amplitude').data.dw[0] < {0.8 * width}"
    )

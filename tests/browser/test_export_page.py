import re

import numpy as np
import pytest
from browsing import column, details, enter
from builders import ring_named
from playwright.sync_api import expect

from noisescope.analysis import migrate
from noisescope.dashboard import DataView

pytestmark = pytest.mark.browser

IMAGE = "Array.from(Bokeh.documents[0].get_model_by_name('map.amplitude').data.image[0])"
MARKUP = "</script><img src=x onerror=window.broken=1>"


def test_an_exported_page_slides_with_no_server(site, visit, tmp_path, italy):
    page = visit(f"{site}?sources.velocity=2.93&sources.spacing=0.1")
    enter(page, "band", "0.06, 0.1")
    expect(page.get_by_text("The best velocity is")).to_be_visible()
    expect(page).to_have_url(re.compile("band=0.06,0.1"))
    with page.expect_download(timeout=90_000) as download:
        page.get_by_text("HTML", exact=True).click()
    download.value.save_as(path := tmp_path / download.value.suggested_filename)
    expect(details(page)).to_contain_text("for 2.93 km/s")
    page.close()
    page.context.set_offline(True)

    saved = visit(path.as_uri())
    expect(details(saved)).to_contain_text("for 2.93 km/s")
    expect(saved.locator("footer")).to_contain_text("at 22 values: 1.5, ")
    expect(saved.get_by_text("Synthetic data")).to_be_visible()
    for key, velocity in (("End", 4), ("Home", 1.5)):
        saved.get_by_role("slider").press(key)
        expect(details(saved)).to_contain_text(f"for {velocity:g} km/s")
        expected = migrate(italy, velocity, band=(0.06, 0.1), spacing=0.1)
        np.testing.assert_allclose(saved.evaluate(IMAGE), expected.values.ravel(), atol=1e-5)
        assert column(saved, "sweep.current", "x") == [velocity]


def test_a_station_name_stays_text_in_an_exported_page(visit, tmp_path):
    view = DataView(ring_named(MARKUP).assign_attrs(credit=MARKUP), station=MARKUP)
    (path := tmp_path / "data.html").write_text(view.html(), "utf-8")
    page = visit(path.as_uri())
    page.get_by_role("slider").press("Home")
    expect(page.get_by_text(f"Shown: {MARKUP} to")).to_be_visible()
    assert page.evaluate("window.broken") is None

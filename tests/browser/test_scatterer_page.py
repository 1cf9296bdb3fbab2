import re

import numpy as np
import pytest
from browsing import answer, close_dialog, column, drag, enter, on_screen
from playwright.sync_api import expect

from noisescope.analysis import Body

pytestmark = pytest.mark.browser


def body_on(page):
    return [
        float(x)
        for x in re.match(r"Sigma ([\d.]+) km .* contrast ([\d.]+):", answer(page).inner_text()).groups()
    ]


def test_dragging_sigma_and_contrast_changes_the_correlation(site, visit):
    page = visit(site + "?data=peru-scatterer&scatterer.draws=200&scatterer.velocities=2.6,2.8,0.1")
    expect(answer(page)).to_have_text(re.compile(r"A scatterer at 16\.\d\d°S 71\.\d\d°W, for 2\.7 km/s"))
    expect(page.get_by_text("The 95% region reaches")).to_be_visible()
    curve = column(page, "profile.coda", "x")[0]
    page.mouse.click(*on_screen(page, "map", -73, -15))
    page.wait_for_function(f"Bokeh.documents[0].get_model_by_name('profile.coda').data.x[0] != {curve}")
    page.get_by_text("Back to the peak").click()

    page.get_by_role("button", name="Size", exact=True).click()
    expect(answer(page)).to_contain_text("cross-section")
    traces = [column(page, "trace.model", "y")]
    moves = ("sigma", 0.45, 0.73, r"Sigma 3\.[5-8]"), ("contrast", 0.17, 0.7, r"contrast 1\.4")
    for control, start, end, words in moves:
        drag(page, control, start, end)
        expect(answer(page)).to_contain_text(re.compile(words))
        page.wait_for_timeout(700)
        traces.append(column(page, "trace.model", "y"))
    assert (np.abs(np.diff(traces, axis=0)).max(axis=1) > 0.03).all()

    page.get_by_text("Python", exact=True).click()
    script = page.locator("pre").inner_text()
    exec(script, names := {})
    assert names["body"] == Body(*body_on(page))
    assert np.corrcoef(names["result"]["stack"], traces[-1])[0, 1] > 0.9999
    close_dialog(page)

    enter(page, "contrast", "0")
    expect(page.get_by_role("alert")).to_contain_text("The contrast must be above 0")
    faded = """node => {
      for (; node; node = node.parentElement ?? node.getRootNode().host)
        if (node.style.opacity == '0.25') return true
    }"""
    assert page.locator("canvas").first.evaluate(faded)
    enter(page, "contrast", "0.6")
    expect(answer(page)).to_contain_text("contrast 0.6")
    assert not page.locator("canvas").first.evaluate(faded)

import re

import numpy as np
import pytest
from browsing import answer, column, drag, on_screen
from playwright.sync_api import expect

pytestmark = pytest.mark.browser


def test_sweeping_a_slowness_carrying_the_beam_and_lassoing_an_array(site, visit):
    page = visit(site + "?data=japan-finland&beams.lags=350,700")
    expect(answer(page)).to_contain_text(
        re.compile(r"Directional noise at 429\.\d s: leaves at 4\.[67]\d s/°")
    )
    expect(page.locator(".arrivals tbody tr").first).to_contain_text("337°±1°")
    strongest = max(column(page, "beam.envelope", "y"))
    drag(page, "receiver_slowness", 0.42, 0.85)
    expect(answer(page)).to_contain_text(re.compile(r"Beam at .* arrives at 8\.[4-7]"))
    page.wait_for_timeout(500)
    assert max(column(page, "beam.envelope", "y")) < strongest / 3
    page.locator(".arrivals tbody tr").nth(1).click()
    expect(answer(page)).to_contain_text("Direct at 628")
    page.locator(".arrivals tbody tr").first.click()
    expect(answer(page)).to_contain_text("Directional noise")

    page.get_by_text("Explain in Phases").click()
    expect(answer(page)).to_have_text("P at 89° with PKPab at 152°")
    expect(page.locator(".matches tr.marked")).to_contain_text("P–PKPab")
    assert np.nanmin(np.hypot(column(page, "rays.second", "x"), column(page, "rays.second", "y"))) < 3480

    page.get_by_role("tab", name="Beams").click()
    expect(page.locator(".arrivals tr.marked")).to_contain_text("429")
    page.get_by_role("button", name="Arrays", exact=True).click()
    expect(answer(page)).to_contain_text("41 sources and 38 receivers")
    corners = [on_screen(page, "map", x, y) for x, y in ((125, 37), (150, 37), (150, 50), (125, 50))]
    page.mouse.move(*corners[0])
    page.mouse.down()
    for corner in corners[1:]:
        page.mouse.move(*corner, steps=4)
    page.mouse.up()
    expect(answer(page)).to_contain_text(re.compile(r"^[12]\d sources and 38 receivers"))

import io
import re

import numpy as np
import pytest
import xarray as xr
from browsing import MARKUP, VIEW, SlowLine, answer, choose, close_dialog, details, enter, on_screen
from PIL import Image
from playwright.sync_api import expect

from noisescope.analysis import migrate

pytestmark = pytest.mark.browser


MAP_IMAGE = f"({VIEW})('map').model.renderers[0].data_source.data.image[0]"


def map_values(page):
    return np.array(page.evaluate(f"Array.from({MAP_IMAGE})"))


@pytest.mark.main_job
def test_the_slider_moves_the_map_and_the_link_brings_it_back(site, visit, italy):
    page = visit(site)
    expect(answer(page)).to_have_text(re.compile(r"A source at 42\.0\d°N 15\.(49|50)°E, within \d\d km"))
    expect(details(page)).to_contain_text("for 3 km/s")
    expect(page.get_by_text("The best velocity is 3 km/s")).to_be_visible()
    expect(page.get_by_text("Synthetic data")).to_be_visible()
    spot = on_screen(page, "map", 15.5, 42.8)
    patch = {"x": spot[0] - 60, "y": spot[1] - 30, "width": 120, "height": 60}
    before = page.screenshot(clip=patch)

    rail = page.locator(".control-velocity .MuiSlider-root").bounding_box()
    page.locator(".control-velocity .MuiSlider-thumb").hover()
    page.mouse.down()
    page.mouse.move(rail["x"] + 0.2 * rail["width"], rail["y"] + rail["height"] / 2, steps=25)
    page.mouse.up()
    velocity = float(page.locator(".control-velocity input[type=range]").input_value())
    assert velocity == pytest.approx(2, abs=0.05)
    expect(details(page)).to_contain_text(f"for {velocity:g} km/s")
    np.testing.assert_allclose(map_values(page), migrate(italy, velocity).values.ravel(), atol=1e-5)
    page.wait_for_timeout(300)
    assert page.screenshot(clip=patch) != before

    enter(page, "band", "0.07, 0.11")
    choose(page, "anchor", "SY.S11")
    expect(page.get_by_text("from 35 pairs")).to_be_visible()
    page.mouse.click(*on_screen(page, "map", 14.9, 39.6))
    expect(page).to_have_url(re.compile(r"sources\.point=39\.[56]\d*,14\.[89]"))
    page.get_by_role("button", name="Copy link").click()
    link = page.evaluate("navigator.clipboard.readText()")
    assert link == page.url

    again = visit(link)
    expect(answer(again)).to_have_text(answer(page).inner_text())
    np.testing.assert_array_equal(map_values(again), map_values(page))
    expect(again.locator(".control-band input")).to_have_value("0.07, 0.11")
    expect(again.locator(".control-velocity input[type=range]")).to_have_value(f"{velocity:g}")
    expect(again).to_have_url(link)


def test_the_map_is_true_to_shape_and_keeps_its_zoom(site, visit):
    page = visit(f"{site}?sources.velocities=1.5,4,0.25")
    expect(details(page)).to_contain_text("for 3 km/s")
    page.mouse.move(*on_screen(page, "map", 15.5, 42))
    page.mouse.wheel(0, -400)
    (x0, y0), (x1, y1) = on_screen(page, "map", 15, 41), on_screen(page, "map", 16, 42)
    assert (x1 - x0) / (y0 - y1) == pytest.approx(np.cos(np.radians(40.3)), rel=0.02)
    page.mouse.click(*on_screen(page, "sweep", 2.5, 0.7))
    expect(details(page)).to_contain_text("for 2.5 km/s")
    page.get_by_role("button", name="Coherent").click()
    expect(page).to_have_url(re.compile("coherent"))
    assert on_screen(page, "map", 15, 41) == pytest.approx([x0, y0], abs=8)

    page.get_by_text("Search the visible area").click()
    expect(page).to_have_url(re.compile(r"sources\.region=1[345]\."))
    page.get_by_text("Grid and sweep").click()
    enter(page, "spacing", "0.0001")
    expect(page.get_by_role("alert")).to_contain_text("past the limit")


def test_a_typed_velocity_outlasts_one_that_is_on_its_way_from_the_server(site, visit):
    """A tap on the sweep sends one just as the sweep's end does, and at a moment of the test's choice."""
    line = SlowLine()
    page = visit(f"{site}?data=ring.nc", prepare=line.attach)
    expect(page.get_by_text("The best velocity is")).to_be_visible()
    field = page.locator(".control-velocity input").first
    slow, fast = (on_screen(page, "sweep", velocity, 0.98) for velocity in (2.5, 3.5))
    with line.holding():
        page.mouse.click(*slow)
        line.wait_for("for 2.5 km/s")
        field.click()
        field.fill("2.")
    expect(details(page)).to_contain_text("for 2.5 km/s")
    page.keyboard.type("2\n")
    expect(details(page)).to_contain_text("for 2.2 km/s")

    with line.holding():
        page.mouse.click(*fast)
        line.wait_for("for 3.5 km/s")
        enter(page, "velocity", "3.3")
        line.wait_for("for 3.3 km/s")
    expect(details(page)).to_contain_text("for 3.3 km/s")
    expect(field).to_have_value("3.3")


def test_bad_values_are_notices_and_messages(site, visit):
    page = visit(f"{site}?band=0.1,9&sources.velocity=2.5&sources.stack=<b>")
    expect(details(page)).to_contain_text("for 2.5 km/s")
    expect(page.locator(".notices")).to_contain_text("Ignored band=0.1,9")
    expect(page.locator(".notices")).to_contain_text("Ignored sources.stack=<b>")
    enter(page, "band", "0.1, 0.7")
    expect(page.get_by_role("alert")).to_contain_text("Nyquist")
    enter(page, "band", "low, high")
    expect(page.get_by_text("'low' is not a number")).to_be_visible()
    enter(page, "band", "0.06, 0.1")
    expect(details(page)).to_contain_text("for 2.5 km/s")


def test_every_tab_works_and_exports(site, visit):
    page = visit(f"{site}?tab=data")
    expect(answer(page)).to_contain_text("630 pairs among 36 stations")
    page.mouse.click(*on_screen(page, "stations", 15.52, 40.76))
    expect(page.get_by_text("Shown: SY.S11 to")).to_be_visible()

    # The tooltip of one button lies over the next.
    page.get_by_text("HTML", exact=True).hover()
    expect(page.get_by_role("tooltip").locator("> div")).to_have_css("opacity", "1")
    box = page.get_by_text("Python", exact=True).bounding_box()
    page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    expect(page.locator("pre")).to_contain_text("open_dataset('italy-source')")
    close_dialog(page)

    page.get_by_role("tab", name="Source models").click()
    expect(answer(page)).to_contain_text("waveforms at 0.8")
    choose(page, "layout", "coast")
    expect(page.get_by_text("100 explosive sources")).to_be_visible()
    page.mouse.click(*on_screen(page, "layout", 17, 39))
    expect(page.get_by_text("1 explosive source;")).to_be_visible()
    with page.expect_download() as download:
        page.get_by_text("netCDF", exact=True).click()
    assert xr.load_dataset(download.value.path(), engine="h5netcdf").ccf.sizes["pair"] == 630
    page.get_by_text("Python", exact=True).click()
    expect(page.locator("pre")).to_contain_text("model_correlations(data, sources, 3.0")
    close_dialog(page)

    page.get_by_role("tab", name="Data").click()
    expect(page.get_by_text("Shown: SY.S11 to")).to_be_visible()
    choose(page, "dataset", "ring.nc")
    expect(answer(page)).to_contain_text("36 pairs among 9 stations")
    choose(page, "station", MARKUP)
    expect(page.get_by_text(f"Shown: {MARKUP} to")).to_be_visible()
    assert page.evaluate("window.broken") is None


def test_long_work_shows_progress_blocks_nobody_and_can_be_cancelled(site, visit):
    other = visit(f"{site}?tab=open")
    expect(answer(other)).to_contain_text("Choose one of")
    busy = visit(
        f"{site}?sources.velocity=3&sources.velocities=1,5,0.005&sources.spacing=0.01&sources.stack=coherent"
    )
    expect(busy.get_by_text("Velocity sweep…")).to_be_visible()
    # The sweep takes every core, so the other page was loaded ahead. A new visitor is only sent theirs.
    assert "Bokeh" in other.request.get(f"{site}?tab=data").text()
    other.get_by_role("tab", name="Data").click()
    expect(answer(other)).to_contain_text("630 pairs")
    busy.get_by_role("button", name="Cancel").click()
    expect(busy.get_by_text("Velocity sweep…")).to_be_hidden()
    expect(details(busy)).to_contain_text("for 3 km/s")


@pytest.mark.main_job
def test_real_data_open_from_their_folder_and_show_the_26_s_microseism(site, visit, recordings):
    page = visit(f"{site}?data=usarray-ta-ccf")
    expect(page.get_by_text("from 64 pairs")).to_be_visible()
    expect(page.get_by_text("The best velocity is")).to_be_visible()
    expect(page.get_by_text("Synthetic data")).to_have_count(0)
    enter(page, "band", "0.036, 0.040")
    enter(page, "velocity", "3.5")
    page.get_by_role("button", name="Coherent").click()
    page.get_by_role("button", name="Global").click()
    expect(answer(page)).to_have_text(re.compile(r"A direction only: noise from the east, at (6\d|7[0-5])°"))
    expect(details(page)).to_contain_text("for 3.5 km/s")
    # The verdict is the same on the regional map, which may still be on show.
    page.wait_for_function(
        f"() => {{ try {{ return {MAP_IMAGE}.length === 181 * 360 }} catch {{ return false }} }}"
    )
    values = map_values(page).reshape(181, 360)
    assert (values >= values[90 + 3, 180 + 6]).mean() <= 0.002


def test_the_dark_theme_is_remembered_and_is_not_in_the_link(site, visit):
    page = visit(f"{site}?data=kilauea-tremor")
    expect(answer(page)).to_contain_text("This window is kept")
    enter(page, "max_kurtosis", "0.001")
    expect(page.get_by_text("for kurtosis above the threshold")).to_be_visible()
    page.get_by_role("button", name="Toggle theme").click()
    expect(answer(page)).to_have_css("color", "rgb(230, 234, 238)")
    page.reload()
    expect(answer(page)).to_have_css("color", "rgb(230, 234, 238)")
    expect(page.get_by_text("for kurtosis above the threshold")).to_be_visible()
    assert "theme" not in page.url
    assert np.median(np.asarray(Image.open(io.BytesIO(page.screenshot())).convert("L"))[300:, 300:]) < 30

import base64
import re

import numpy as np
import pytest
from browsing import answer, details, enter
from builders import array_with_source, km, offset, write_sac, zipped
from playwright.sync_api import expect

pytestmark = pytest.mark.browser

MARKUP = "<img src=x onerror=window.broken=1>.sac"
DROP = """(place, [name, content]) => {
  const dataTransfer = new DataTransfer()
  dataTransfer.items.add(new File([Uint8Array.from(atob(content), c => c.charCodeAt())], name))
  place.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true, composed: true}))
}"""


@pytest.mark.main_job
def test_a_dropped_zip_of_sac_files_is_flipped_and_migrated(site, visit, tmp_path):
    data, source = array_with_source(source=offset((40, 15), 90, 70))
    for index in range(data.sizes["pair"]):
        pair = data.isel(pair=index)
        first, second = (pair.sel(station=pair[end].item()) for end in ("source", "receiver"))
        places = [end[key].item() for end in (first, second) for key in ("latitude", "longitude")]
        header = dict(zip(("evla", "evlo", "stla", "stlo"), places, strict=True))
        header |= {"kevnm": pair.source.item(), "kstnm": pair.receiver.item()[3:]}
        write_sac(tmp_path / f"{index}.sac", b=-300.0, delta=1.0, data=pair.ccf.values[::-1], **header)
    (tmp_path / MARKUP).write_bytes(b"")
    (tmp_path / "padding").write_bytes(np.random.default_rng(1).bytes(2**21))  # so that it goes in two pieces

    page = visit(f"{site}?tab=data")
    expect(answer(page)).to_contain_text("630 pairs")
    page.get_by_role("tab", name="Open").click()
    expect(page.locator(".catalog")).to_contain_text("Schippkus")
    page.locator(".catalog").evaluate(DROP, ["ring.zip", base64.b64encode(zipped(tmp_path)).decode()])
    expect(answer(page)).to_contain_text("Imported 36 pairs among 9 stations")
    expect(page.locator(".report")).to_contain_text(f"ring/{MARKUP} is cut off")
    expect(page.get_by_text("come from the west")).to_be_visible()
    page.get_by_text("Flip the sign", exact=True).click()
    expect(page.get_by_text("come from the east")).to_be_visible()

    with (huge := tmp_path / "huge.sac").open("wb") as file:
        file.truncate(2**30)
    page.locator(".drop-correlations input").first.set_input_files(huge)
    expect(page.get_by_role("alert")).to_contain_text("1,024 MiB of files are past the limit")

    page.get_by_role("tab", name="Sources").click()
    expect(page.get_by_text("The best velocity is")).to_be_visible()
    enter(page, "velocity", "3")
    expect(details(page)).to_contain_text("for 3 km/s")
    found = re.search(r"([\d.]+)°N ([\d.]+)°E", answer(page).inner_text())
    assert km((float(found[1]), float(found[2])), source) < 5 and page.evaluate("window.broken") is None

    expect(page).to_have_url(re.compile(r"data=upload%3A\+ring&tab=sources"))
    other = visit(page.url)
    expect(other.locator(".notices")).to_contain_text("only its own visit")
    expect(other.locator(".control-dataset")).to_contain_text("italy-source")

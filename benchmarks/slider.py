"""Velocity slider to paint in Chromium, against the same page with its frames computed beforehand.

Two servers run the real dashboard. In one, each frame is remembered after a first pass, so a move sends
and draws the same plots with no computing. Moves alternate between the two pages.
"""

import contextlib
import shutil
import statistics
import subprocess
import sys
from collections.abc import Iterator
from typing import Any

from playwright.sync_api import Browser, Page, sync_playwright
from report import heading, verdict

STEPS = 12
ROUNDS = 3

# Resolves once every plot has painted new data and the browser has shown that frame.
MOVE = """async ([slider, key]) => {
  const doc = Bokeh.documents[0]
  const painted = ([plot, layer]) => new Promise(resolve => {
    const view = Bokeh.index.find_one(doc.get_model_by_name(plot))
    const source = doc.get_model_by_name(`${plot}.${layer}`), before = source.data
    const check = () => { if (source.data !== before) { view.repainted.disconnect(check); resolve() } }
    view.repainted.connect(check)
  })
  const all = Promise.all([["map", "amplitude"], ["section", "image"], ["sweep", "current"]].map(painted))
  const start = performance.now()
  slider.dispatchEvent(new KeyboardEvent("keydown", {key, shiftKey: false, bubbles: true, composed: true}))
  await all
  await new Promise(resolve => requestAnimationFrame(() => setTimeout(resolve)))
  return performance.now() - start
}"""


def serve(remember: bool) -> None:
    from noisescope.cli import main
    from noisescope.dashboard.views import sources

    compute, frames = sources._make_frame, {}

    def remembered(scene: Any, velocity: float, *rest: Any) -> Any:
        if velocity not in frames:
            frames[velocity] = compute(scene, velocity, *rest)
        return frames[velocity]

    if remember:
        sources._make_frame = remembered
    main(["serve", "--port", "0", "--no-browser"])


@contextlib.contextmanager
def opened(browser: Browser, mode: str) -> Iterator[Page]:
    with subprocess.Popen([sys.executable, __file__, mode], stdout=subprocess.PIPE, text=True) as server:
        try:
            page = browser.new_page(viewport={"width": 1366, "height": 768})
            page.goto(server.stdout.readline().split()[3])
            page.get_by_text("The best velocity is").wait_for(timeout=60_000)
            yield page
        finally:
            server.terminate()


def move(page: Page, key: str) -> float:
    page.wait_for_timeout(400)
    return page.evaluate(MOVE, [page.locator(".control-velocity input[type=range]").element_handle(), key])


def main() -> bool:
    keys = ["ArrowRight"] * STEPS + ["ArrowLeft"] * STEPS
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-gpu"])
        with opened(browser, "live") as live, opened(browser, "remembered") as remembered:
            times = [(move(live, key), move(remembered, key)) for key in keys * (ROUNDS + 1)][len(keys) :]
    with_work, without = (statistics.median(column) for column in zip(*times, strict=True))
    heading("Velocity slider to paint, italy-source at 1366 × 768")
    print(f"  median of {len(times)} moves: {with_work:.0f} ms, and {without:.0f} ms with no computing")
    return verdict("with computing / without", with_work / without, with_work <= 2 * without, "2 or less")


if __name__ == "__main__":
    if len(sys.argv) > 1:
        serve(remember=sys.argv[1] == "remembered")
    else:
        sys.exit(not main())

"""From following a link to the painted answer, in Chromium, against the same page with no computing.

Each case gets a new server, whose examples are on disk. Its first visitor comes as soon as the link is
printed, and waits for everything. The next finds every result in the shared cache, and is sent and draws the
same plots. Each has a browser with nothing cached. ONLY=Beams runs the cases whose name holds that text.
"""

import os
import shutil
import statistics
import sys
import time

import psutil
from playwright.sync_api import Browser, sync_playwright
from report import heading, served, verdict

from noisescope.data_catalog import open_dataset

CASES = {
    "The first page: Sources": ("italy-source", "sources", "The best velocity is"),
    "Data": ("italy-source", "data", "630 pairs"),
    "Source models": ("italy-source", "models", "waveforms at"),
    "Scatterer": ("peru-scatterer", "scatterer", "A scatterer at"),
    "Beams": ("fournaise-arrays", "beams", "Direct at"),
    "Phases": ("japan-finland", "phases", "with PKPab at"),
    "Coda-Q": ("alps-coda-q", "coda", "traces accepted"),
    "Processing": ("kilauea-tremor", "processing", "This window is"),
}


def load(browser: Browser, link: str, ready: str) -> float:
    with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        page, start = context.new_page(), time.perf_counter()
        page.goto(link)
        page.get_by_text(ready).wait_for(timeout=120_000)
        page.evaluate("new Promise(resolve => requestAnimationFrame(() => setTimeout(resolve)))")
        return time.perf_counter() - start


def measure(browser: Browser, name: str, data: str, tab: str, ready: str) -> bool:
    open_dataset(data)
    with served("-m", "noisescope", "serve", "--port", "0", "--no-browser") as (site, pid):
        link = f"{site}?data={data}&tab={tab}"
        first, server = load(browser, link, ready), psutil.Process(pid)
        while server.cpu_percent(0.5) > 10:
            pass
        later = [load(browser, link, ready) for _ in range(2)]
    without = statistics.mean(later)
    print(f"  {name}: {first:.1f} s, and {without:.1f} s with no computing")
    return verdict("with computing / without", first / without, first <= 2 * without, "2 or less")


def main() -> bool:
    heading("First load at 1366 × 768")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-gpu"])
        only = os.environ.get("ONLY", "")
        return all([measure(browser, name, *case) for name, case in CASES.items() if only in name])  # noqa: C419


if __name__ == "__main__":
    sys.exit(not main())

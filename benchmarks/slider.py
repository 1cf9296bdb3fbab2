"""Slider to paint in Chromium, against the same page with its frames computed beforehand.

Two servers run the real dashboard. In one, each frame is remembered after a first pass, so a move sends
and draws the same plots with no computing. Moves alternate between the two pages. ONLY=Beams runs
the cases whose name holds that text.
"""

import itertools
import os
import shutil
import signal
import statistics
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np
from copies import with_pairs
from playwright.sync_api import Browser, Page, sync_playwright
from report import heading, served, verdict

STEPS = 8
ROUNDS = 2


class Case(NamedTuple):
    link: str
    ready: str
    slider: str
    layers: list[str]


SIZE = "?data=peru-scatterer&scatterer.step=size", "cross-section"
SIZE_LAYERS = ["trace.model", "correlogram.image", "misfit.current"]
BEAM_LAYERS = ["azimuths.image", "source.image", "receiver.image", "slownesses.image", "beam.waveform"]
CASES = {
    "Data, band": Case("?tab=data", "630 pairs", "quick_band", ["section.image"]),
    "Source models, velocity": Case("?tab=models", "waveforms at", "velocity", ["modelled.image"]),
    "Processing, window": Case(
        "?data=kilauea-tremor", "This window is", "number", ["steps.raw", "histogram.raw"]
    ),
    "Sources, velocity": Case(
        "", "The best velocity is", "velocity", ["map.amplitude", "section.image", "sweep.current"]
    ),
    "Beams, source slowness": Case("?data=fournaise-arrays", "Direct at", "source_slowness", BEAM_LAYERS),
    "Beams on japan-finland, lag": Case("?data=japan-finland", "Directional noise at", "lag", BEAM_LAYERS),
    "Phases, delay": Case(
        "?data=japan-finland&tab=phases",
        "with PKPab at",
        "delay",
        ["tracks.match", "rays.first", "globe.region"],
    ),
    "Coda-Q cells, SNR": Case(
        "?data=alps-coda-q", "traces accepted", "least_snr", ["map.cells", "decay.fit"]
    ),
    "Coda-Q, 40,000 paths, SNR": Case(
        "?data=many.nc&tab=coda&coda.layer=paths",
        "traces accepted",
        "least_snr",
        ["map.amplitude", "decay.fit"],
    ),
    "Scatterer, sigma": Case(*SIZE, "sigma", SIZE_LAYERS),
    "Scatterer, contrast": Case(*SIZE, "contrast", SIZE_LAYERS),
    "Scatterer profiles, sigma": Case(
        "?data=peru-scatterer&scatterer.step=profiles", "seen from", "sigma", ["synthetic.wiggles"]
    ),
}

# Resolves once every plot has painted new data and the browser has shown that frame.
MOVE = """async ([slider, key, layers]) => {
  const doc = Bokeh.documents[0]
  const painted = ([plot, layer]) => new Promise(resolve => {
    const view = Bokeh.index.find_one(doc.get_model_by_name(plot))
    const source = doc.get_model_by_name(`${plot}.${layer}`), before = source.data
    const check = () => { if (source.data !== before) { view.repainted.disconnect(check); resolve() } }
    view.repainted.connect(check)
  })
  const all = Promise.all(layers.map(name => name.split(".")).map(painted))
  const start = performance.now()
  slider.dispatchEvent(new KeyboardEvent("keydown", {key, shiftKey: false, bubbles: true, composed: true}))
  await all
  await new Promise(resolve => requestAnimationFrame(() => setTimeout(resolve)))
  return performance.now() - start
}"""


def remembering(compute: Callable[..., Any], key_of: Callable[..., Any]) -> Callable[..., Any]:
    frames = {}

    def remembered(*arguments: Any, **options: Any) -> Any:
        if (key := key_of(*arguments)) not in frames:
            frames[key] = compute(*arguments, **options)
        return frames[key]

    return remembered


def remember_data_tab() -> None:
    """It bins the section and filters the pair while it draws, by the same calls for each band."""
    from noisescope.dashboard import DataView
    from noisescope.dashboard.plots import sections
    from noisescope.dashboard.views.data import display

    calls: Iterator[Any] = iter(())

    def in_order(compute: Callable[..., Any]) -> Callable[..., Any]:
        return remembering(compute, lambda *_: next(calls))

    def show(view: Any, scene: Any, show: Callable[..., None] = DataView._show) -> None:
        nonlocal calls
        calls = zip(itertools.repeat(scene.choice.band), itertools.count())
        show(view, scene)

    DataView._show, sections.binned = show, in_order(sections.binned)
    display.sections = SimpleNamespace(for_sections=in_order(display.sections.for_sections))
    for name in ("bandpass", "envelope", "spectrum"):
        setattr(display, name, in_order(getattr(display, name)))


def serve(remember: bool) -> None:
    from noisescope.cli import main
    from noisescope.dashboard import BeamsView, CodaView, PhasesView, ScattererView
    from noisescope.dashboard.views.models.study import ModelsStudy
    from noisescope.dashboard.views.processing.study import ProcessingStudy
    from noisescope.dashboard.views.sources import view as sources
    from noisescope.data_catalog import open_dataset, save_dataset

    if remember:
        remember_data_tab()
        sources.frame_at = remembering(sources.frame_at, lambda _, velocity, *rest: velocity)
        ModelsStudy.compare = remembering(ModelsStudy.compare, lambda study: study["velocity"])
        ProcessingStudy.result = remembering(ProcessingStudy.result, lambda study: study["number"])
        for view in (ScattererView, BeamsView, PhasesView, CodaView):
            for step in view._step_kinds.values():
                step.frame = remembering(
                    step.frame, lambda step, _, given, __: tuple(map(given.get, step.live))
                )
    with tempfile.TemporaryDirectory() as folder:
        alps = open_dataset("alps-coda-q").drop_dims("time").sel(lag=slice(-1000, 1000))
        mapped = np.flatnonzero((alps["distance"].values >= 50) & (alps["distance"].values <= 200))
        save_dataset(with_pairs(alps.isel(pair=mapped), 21_000), path := Path(folder, "many.nc"))
        signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that the folder is removed
        # The shared cache would spare the live server the work of a value that comes round again.
        cache = "1" if remember else "0"
        main(["serve", "italy-source", str(path), "--port", "0", "--no-browser", "--cache-size", cache])


def opened(browser: Browser, site: str, case: Case) -> Page:
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.goto(site + case.link)
    page.get_by_text(case.ready).wait_for(timeout=90_000)
    return page


def move(page: Page, case: Case, key: str) -> float:
    page.wait_for_timeout(400)
    slider = page.locator(f".control-{case.slider} input[type=range]").first.element_handle()
    return page.evaluate(MOVE, [slider, key, case.layers])


def measure(browser: Browser, sites: tuple[str, str], name: str, case: Case) -> bool:
    keys = ["ArrowRight"] * STEPS + ["ArrowLeft"] * STEPS
    pages = [opened(browser, site, case) for site in sites]
    times = [[move(page, case, key) for page in pages] for key in keys * (ROUNDS + 1)][len(keys) :]
    for page in pages:
        page.close()
    with_work, without = (statistics.median(column) for column in zip(*times, strict=True))
    print(
        f"  {name}, median of {len(times)} moves: {with_work:.0f} ms, and {without:.0f} ms with no computing"
    )
    return verdict("with computing / without", with_work / without, with_work <= 2 * without, "2 or less")


def main() -> bool:
    heading("Slider to paint at 1366 × 768")
    with (
        sync_playwright() as playwright,
        served(__file__, "live") as (live, _),
        served(__file__, "remembered") as (remembered, _),
    ):
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-gpu"])
        met = [
            measure(browser, (live, remembered), name, case)
            for name, case in CASES.items()
            if os.environ.get("ONLY", "") in name
        ]
    return all(met)


if __name__ == "__main__":
    if len(sys.argv) > 1:
        serve(remember=sys.argv[1] == "remembered")
    else:
        sys.exit(not main())

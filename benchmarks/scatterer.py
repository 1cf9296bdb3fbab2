"""The series against finite differences on the same pairs, and the paper's bootstrap against one map."""

import resource
import sys
import time

import numpy as np
from report import heading, median_ms, verdict

from noisescope.analysis import Body
from noisescope.analysis.scatterer import bootstrap, noise, synthetics
from noisescope.analysis.scatterer.bodies import as_field
from noisescope.analysis.scatterer.finite_difference import ring_field
from noisescope.analysis.scatterer.observed import Observed
from noisescope.analysis.scatterer.ring import SeriesModel, waveforms
from noisescope.analysis.scatterer.search import Search
from noisescope.data_catalog import open_dataset

PLACE, BODY = (-16.1, -71.6), Body(5**0.5, 0.5)
PAIRS = (("SY.PE13", "SY.PE07"), ("SY.PF25", "SY.PF49"))


def engines(observed: Observed, pair: tuple[str, str], repeats: int) -> bool:
    ends, waves = synthetics.pair_ends(observed.data, [pair]), synthetics.observed_waves(observed)
    ring = synthetics.ring_for(observed.data, PLACE, ends, waves)
    weights = noise.ring_weights(noise.measure_strength(observed, PLACE), ring.azimuth)
    model, correlogram = SeriesModel(ring, weights, 5.5), synthetics.Correlogram(ring, weights, PLACE, pair)
    synthesis, traces = ring.synthesis(correlogram.lag), {}

    def series() -> None:
        traces["series"] = waveforms(model.spectra(BODY), synthesis)

    def differences() -> None:
        traces["differences"] = waveforms(ring.stack(ring_field(ring, as_field(BODY))[0], weights), synthesis)

    fast, slow = median_ms(series, 200), median_ms(differences, repeats)
    by_source = median_ms(lambda: correlogram.traces(model.field(BODY)), 50)
    apart = np.linalg.norm(traces["series"] - traces["differences"]) / np.linalg.norm(traces["series"])
    print(
        f"  {pair[0]} with {pair[1]}: series {fast:.2f} ms, finite differences {slow:,.0f} ms, "
        f"{apart:.2%} apart"
    )
    print(
        f"    with every source's trace, the series takes {by_source:.1f} ms: "
        f"{slow / by_source:,.0f} times less"
    )
    return verdict(
        "finite differences / series", slow / fast, slow >= 200 * fast and apart < 0.02, "200 or more"
    )


def bootstrapping(observed: Observed) -> bool:
    search, velocities = Search(observed), bootstrap.velocities_around(2.7)
    one = median_ms(lambda: search.maps(2.7), 15)
    bootstrap.bootstrap(search, velocities[:1], 10)
    start = time.perf_counter()
    result = bootstrap.bootstrap(search, velocities, 20_000, 2000)
    whole = 1000 * (time.perf_counter() - start)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
    print(
        f"  one map of {result.size:,} cells and {result.pairs:,} pairs {one:.0f} ms; "
        f"the bootstrap {whole:,.0f} ms"
    )
    quick = verdict("bootstrap / one map", whole / one, whole <= 100 * one, "100 or less")
    return verdict("peak memory of the whole process, GB", peak, peak <= 2, "2 or less") and quick


def main() -> bool:
    observed = Observed(open_dataset("peru-scatterer"), (0.1, 0.2))
    heading("Bootstrap of 5 velocities × 20,000 draws of 2,000 pairs, peru-scatterer")
    met = [bootstrapping(observed)]
    heading("A sigma or contrast move, peru-scatterer at 5 to 10 s")
    return all(met + [engines(observed, pair, repeats) for pair, repeats in zip(PAIRS, (5, 1), strict=True)])


if __name__ == "__main__":
    sys.exit(not main())

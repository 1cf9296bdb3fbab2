"""Times Pyrocko's parstack on the arrays in an .npz file. Pyrocko needs NumPy 1, so this runs apart."""

import json
import os
import sys

import numpy as np
from pyrocko.parstack import parstack
from report import median_ms

given = np.load(sys.argv[1])
traces, distances, source, receiver = (given[name] for name in ("traces", "distances", "source", "receiver"))
samples_per_km, zero = float(given["samples_per_km"]), int(given["zero"])
by_cell = np.ascontiguousarray(distances.T)
weights = np.ones((len(by_cell), len(traces)))
arrays, offsets = [trace.astype(float) for trace in traces], np.full(len(traces), -zero, np.int32)


def delay_table() -> np.ndarray:
    return np.rint((by_cell[:, source] - by_cell[:, receiver]) * samples_per_km).astype(np.int32, order="C")


def stack(delays: np.ndarray) -> np.ndarray:
    return parstack(arrays, offsets, delays, weights, 0, lengthout=1, offsetout=0, nparallel=os.cpu_count())[
        0
    ]


table = delay_table()
np.save(sys.argv[2], stack(table).ravel() / len(traces))
print(
    json.dumps(
        {
            "with_table": median_ms(lambda: stack(delay_table()), 5),
            "alone": median_ms(lambda: stack(table), 5),
        }
    )
)

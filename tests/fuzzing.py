"""Seeded damage to small miniSEED and SAC files. For a long run: `python tests/fuzzing.py SECONDS SEED`."""

import contextlib
import gzip
import io
import sys
import tempfile
import time
import tracemalloc
import warnings
from collections import Counter
from pathlib import Path

import numpy as np
import obspy
import pymseed
from obspy.io.sac import SACTrace

from noisescope.analysis import InputError
from noisescope.data_catalog import import_correlations
from noisescope.data_catalog.raw.streams import read_traces

MOST_BYTES = 32 * 2**20
MOST_SECONDS = 5

_EXTREMES = [
    np.array(value, order + kind).tobytes()
    for order in "<>"
    for kind, values in {
        "i2": (0, 1, -1, 48, 1000, 10000, 32767, -32768),
        "i4": (0, 6, 7, -12345, 2**31 - 1, -(2**31)),
        "f4": (np.nan, np.inf, 1e-45, 1e-30, 3e38, -3e38),
        "f8": (np.nan, 5e-324, 1e300, -1e300),
    }.items()
    for value in values
]


def written(item, *arguments, **options):
    item.write(file := io.BytesIO(), *arguments, **options)
    return file.getvalue()


def without_blockettes(content, length=512):
    records = np.frombuffer(content, np.uint8).reshape(-1, length).copy()
    records[:, 39] = 0
    records[:, 46:56] = 0
    return records.tobytes()


def version_3(samples, length, rate=20.0):
    record = pymseed.MS3Record()
    record.sourceid = "FDSN:XX_AAA__B_H_Z"
    record.reclen = length
    record.formatversion = 3
    record.samprate = rate
    record.encoding = pymseed.DataEncoding.INT32
    record.set_starttime_str("2020-03-01T12:00:00Z")
    return b"".join(record.generate(samples.tolist(), "i"))


def sound_files():
    """Each with the length of its records, and of the header in each."""
    samples = np.random.default_rng(0).integers(-9999, 9999, 401, np.int32)
    trace = obspy.Trace(samples, {"station": "AAA", "channel": "BHZ", "sampling_rate": 20.000016})
    plain = obspy.Trace(samples, {"station": "AAA"})
    places = {"evla": 45.0, "evlo": 7.0, "stla": 45.1, "stlo": 7.1}
    sac = SACTrace(data=np.float32(samples), delta=0.5, b=-100, kstnm="BBB", kevnm="AAA", **places)
    binary = bytearray(written(sac, byteorder="little"))
    binary[304] = 7
    return [
        (written(trace, "MSEED", reclen=256), 256, 80),
        (written(trace, "MSEED", reclen=512, encoding="INT32", byteorder="<"), 512, 80),
        (without_blockettes(written(plain, "MSEED", reclen=512, encoding="STEIM1")), 512, 80),
        (version_3(samples, 2**16), 2**16, 60),
        (version_3(samples, 258), 258, 60),
        (written(sac, byteorder="big"), 2**16, 632),
        (bytes(binary) + np.array([0.5, -100] + [0] * 20, "<f8").tobytes(), len(binary), 360),
        (written(sac, ascii=True), 2**16, 1700),
    ]


def damaged(random, content, length, header):
    content = bytearray(content)
    for _ in range(random.integers(1, 6)):
        record = length * random.integers(len(content) // length + 1)
        at = record + random.integers(header) if random.random() < 0.8 else random.integers(len(content) + 1)
        how = random.random()
        if how < 0.45:
            value = _EXTREMES[random.integers(len(_EXTREMES))]
            at -= at % min(len(value), 4)
            content[at : at + len(value)] = value
        elif how < 0.85:
            content[at : at + 1] = random.bytes(1)
        elif how < 0.9:
            del content[at:]
        elif how < 0.95:
            content[at:at] = content[: random.integers(600)]
        else:
            del content[at : at + random.integers(100)]
    if random.random() < 0.9:
        return bytes(content)
    packed = gzip.compress(content, mtime=0)
    return packed if random.random() < 0.5 else damaged(random, packed, 2**16, 20)


def outcome(path):
    """Anything but a result or our own error is raised."""
    found = "refused"
    with warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        with contextlib.suppress(InputError):
            traces, _ = read_traces([path], 10**6)
            assert all(len(trace) and 0 < trace.stats.sampling_rate < np.inf for trace in traces)
            found = "read"
        with contextlib.suppress(InputError):
            assert np.isfinite(import_correlations(path).ccf).all()
            found = "imported"
    return found


def fuzz(folder, seed, cases, seconds):
    """How often each outcome came. Stops after so many cases or seconds."""
    files = sound_files()
    outcomes = Counter()
    for number, (content, *_) in enumerate(files):  # which also loads and compiles all that is needed
        (path := folder / f"sound {number}").write_bytes(content)
        assert outcome(path) != "refused", number
    deadline = time.monotonic() + seconds
    tracemalloc.start()
    try:
        for case in range(cases):
            if time.monotonic() > deadline:
                break
            random = np.random.default_rng([seed, case])
            (path := folder / f"case {case}").write_bytes(damaged(random, *files[case % len(files)]))
            tracemalloc.reset_peak()
            held, began = tracemalloc.get_traced_memory()[0], time.process_time()
            try:
                outcomes[outcome(path)] += 1
                assert time.process_time() - began < MOST_SECONDS
                assert tracemalloc.get_traced_memory()[1] - held < MOST_BYTES
            except Exception as error:
                error.add_note(f"Seed {seed}, case {case}")
                raise
            path.unlink()
    finally:
        tracemalloc.stop()
    return outcomes


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        print(fuzz(Path(scratch), int(sys.argv[2]), 10**9, float(sys.argv[1])))

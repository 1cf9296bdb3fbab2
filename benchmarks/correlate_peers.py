"""Runs yam or SeisMIC on the benchmark's archive, in that tool's own environment, and saves one stack."""

import json
import sys
from pathlib import Path

import h5py
import numpy as np

tool, archive, work, settings = sys.argv[1], Path(sys.argv[2]), Path(sys.argv[3]), json.loads(sys.argv[4])
low, high = settings["band"]


def run_yam() -> None:
    import yam.correlate
    from yam.main import run

    # yam keeps each window's short correlation as a view of the whole one, which would take over 20 GB.
    whole = yam.correlate.obscorr
    yam.correlate.obscorr = lambda *arguments, **options: whole(*arguments, **options).copy()
    name = "{network}.{station}.{location}.{channel}.D.{t.year}.{t.julday:03d}"
    io = {
        "inventory": str(archive / "stations.xml"),
        "data": f"{archive}/{{t.year}}/{{network}}/{{station}}/{{channel}}.D/{name}",
        "data_format": "MSEED",
        "corr": str(work / "corr.h5"),
        "stack": str(work / "stack.h5"),
    }
    recipe = {
        "startdate": settings["first"],
        "enddate": settings["last"],
        "length": settings["window"],
        "overlap": 0,
        "downsample": settings["rate"],
        "filter": [low, high],
        "max_lag": settings["max_lag"],
        "normalization": ["1bit"],
        "stack": "1d",
    }
    (work / "conf.json").write_text(json.dumps({"io": io, "correlate": {"1": recipe}, "logfile": None}))
    run("correlate", str(work / "conf.json"), corrid="1", njobs=settings["cores"])


def run_seismic() -> None:
    from seismic.correlate.correlate import Correlator

    steps = {
        "detrend": {"type": "linear"},
        "TDfilter": {"type": "bandpass", "freqmin": low, "freqmax": high},
        "signBitNormalization": {},
    }
    correlation = {
        "subdir": "corr",
        "read_start": f"{settings['first']} 00:00:00",
        "read_end": f"{settings['last']} 23:59:59",
        "read_len": 86400,
        "read_inc": 86400,
        "sampling_rate": settings["rate"],
        "remove_response": False,
        "joint_norm": False,
        "combination_method": "betweenStations",
        "preProcessing": [],
        "subdivision": {
            "corr_inc": settings["window"],
            "corr_len": settings["window"],
            "recombine_subdivision": True,
            "delete_subdivision": True,
        },
        "corr_args": {
            "TDpreProcessing": [
                {"function": f"seismic.correlate.preprocessing_td.{name}", "args": args}
                for name, args in steps.items()
            ],
            "FDpreProcessing": [],
            "lengthToSave": settings["max_lag"],
            "center_correlation": True,
            "normalize_correlation": True,
            "combinations": [],
        },
    }
    options = {
        "proj_dir": str(work),
        "log_subdir": "log",
        "log_level": "ERROR",
        "fig_subdir": "figures",
        "sds_dir": str(archive),
        "stationxml_file": str(archive / "stations.xml"),
        "net": {"network": "XX", "station": "*", "component": "Z"},
        "co": correlation,
    }
    Correlator(options).pxcorr()


def first_pair() -> np.ndarray:
    """S000 to S001 at positive lag."""
    traces = []

    def collect(name: str, item: object) -> None:
        if isinstance(item, h5py.Dataset) and ("S000-S001" in name or "S000-XX.S001" in name):
            traces.append(item[()].astype(float))

    for path in [work / "stack.h5"] if tool == "yam" else work.glob("corr/*S000-S001*.h5"):
        with h5py.File(path) as file:
            file.visititems(collect)
    return np.mean(traces, axis=0)[:: -1 if tool == "yam" else 1]


if __name__ == "__main__":
    if sys.argv[5:] == ["stack"]:
        np.save(work / "first.npy", first_pair())
    else:
        {"yam": run_yam, "seismic": run_seismic}[tool]()

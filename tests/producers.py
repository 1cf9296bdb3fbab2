"""Synthetic correlations, laid out as each producer writes them, with its own sign and zero lag."""

import io
import json
import tarfile
from datetime import UTC, datetime, timedelta

import h5py
import numpy as np
import xarray as xr
import zarr
from builders import PLACES, km, wavelet, write_sac
from numcodecs import Blosc
from obspy import Trace, UTCDateTime

STEP = 0.25
LAG = np.arange(-80, 81) * STEP
ARRIVALS = {("AAA", "BBB"): 2.0, ("AAA", "CCC"): -3.0, ("BBB", "CCC"): 4.5}
DAYS = {datetime(2020, 1, 1, tzinfo=UTC): 1.0, datetime(2020, 1, 2, tzinfo=UTC): 3.0}
"""Each day's amplitude. The stack's is their mean, 2."""
ONE_DAY = timedelta(1)
TABLE = "net,sta,lat,lon\n" + "".join(f"XX,{code},{north},{east}\n" for code, (north, east) in PLACES.items())


def wave(pair, amplitude=2.0, late=0):
    return (amplitude * wavelet(LAG - late * STEP - ARRIVALS.get(pair, 0), 0.4)).astype(np.float32)


def made(path):
    path.parent.mkdir(parents=True, exist_ok=True)
    return path


def put(path, name, samples, attributes):
    with h5py.File(made(path), "a") as file:
        file.create_dataset(name, data=samples).attrs.update(attributes)


def sac(folder):
    for pair in ARRIVALS:
        for day, amplitude in DAYS.items():
            path = folder / f"{day:%Y/%j}" / "_".join(pair)
            write_sac(path, *pair, b=LAG[0], delta=STEP, data=wave(pair, amplitude))


def noisepy_attributes(pair, time=0.0):
    (north, east), (to_north, to_east) = PLACES[pair[0]], PLACES[pair[1]]
    places = {"latS": north, "lonS": east, "latR": to_north, "lonR": to_east}
    return places | {"dt": STEP, "maxlag": 99, "comp": "RR", "ngood": 47, "time": time}


def noisepy_span(first, last):
    return f"{first:%Y_%m_%d_%H_%M_%S}T{last + ONE_DAY:%Y_%m_%d_%H_%M_%S}"


def noisepy_rows(pair):
    rows = [("ZZ", "Allstack_linear", wave(pair, late=1)), ("ZZ", "Allstack_pws", wave(pair, 5, late=1))]
    rows += [("ZZ", f"T{day.timestamp():.0f}", wave(pair, size, late=1)) for day, size in DAYS.items()]
    return [*rows, ("ZR", "Allstack_linear", wave(pair, 7, late=1))]


def noisepy_place(folder, pair, suffix):
    return made(folder / f"XX.{pair[0]}" / f"XX.{pair[1]}" / (noisepy_span(*DAYS) + suffix))


def noisepy_asdf(folder, old=False):
    for pair in ARRIVALS:
        path = folder / "XX.{0}/XX.{0}_XX.{1}.h5".format(*pair) if old else noisepy_place(folder, pair, ".h5")
        for component, group, samples in noisepy_rows(pair):
            put(path, f"AuxiliaryData/{group}/{component}", samples, noisepy_attributes(pair))


def noisepy_old_asdf(folder):
    noisepy_asdf(folder, old=True)


def noisepy_unstacked(folder):
    for pair in ARRIVALS:
        rows = [wave(pair, amplitude, late=1) for amplitude in DAYS.values()]
        attributes = noisepy_attributes(pair, [day.timestamp() for day in DAYS]) | {"ngood": [47, 47]}
        name = "AuxiliaryData/XX.{}_XX.{}/BHZ_00_BHZ_00".format(*pair)
        put(folder / f"{noisepy_span(*DAYS)}.h5", name, rows, attributes)


def _noisepy_store(pair):
    rows = noisepy_rows(pair)
    metadata = [[component, group, noisepy_attributes(pair)] for component, group, _ in rows]
    return np.array([samples for *_, samples in rows]), {"metadata": metadata, "version": 1.0}


def write_tar(path, array, description):
    np.save(content := io.BytesIO(), array)
    with tarfile.open(path, "w:gz") as archive:
        for name, data in (
            ("array.npy", content.getvalue()),
            ("params.json", json.dumps(description).encode()),
        ):
            (member := tarfile.TarInfo(name)).size = len(data)
            archive.addfile(member, io.BytesIO(data))


def noisepy_numpy(folder):
    for pair in ARRIVALS:
        write_tar(noisepy_place(folder, pair, ".tar.gz"), *_noisepy_store(pair))


def noisepy_unstacked_numpy(folder):
    for pair in ARRIVALS:
        for day, amplitude in DAYS.items():
            description = {
                "metadata": [["BHZ", "00", "BHZ", "00", noisepy_attributes(pair, day.timestamp())]]
            }
            path = noisepy_place(folder, pair, "").with_name(f"{noisepy_span(day, day)}.tar.gz")
            write_tar(path, wave(pair, amplitude, late=1)[None, None], description)


def noisepy_zarr(folder):
    for pair in ARRIVALS:
        array, description = _noisepy_store(pair)
        path = noisepy_place(folder, pair, "")
        zarr.create_array(path, data=array, attributes=description, compressors=Blosc(), zarr_format=2)
    (folder / ".zgroup").write_text('{"zarr_format": 2}')


def _msnoise_layout(pair, name, reference, daily):
    yield f"{reference}/ZZ/{name}", wave(pair)
    for day, amplitude in DAYS.items():
        yield f"{daily}/ZZ/{name}/{day:%Y-%m-%d}", wave(pair, amplitude)


def msnoise_miniseed(folder, kind="MSEED", number="01", scale=1):
    for pair in ARRIVALS:
        for name, samples in _msnoise_layout(pair, "XX_{}_XX_{}".format(*pair), "REF", "001_DAYS"):
            start = UTCDateTime(LAG[0] if kind == "SAC" else 0)
            trace = Trace(scale * samples, {"delta": STEP, "station": "XX_AA", "starttime": start})
            trace.write(str(made(folder / "STACKS" / number / f"{name}.{kind}")), kind)


def msnoise_sac(folder):
    msnoise_miniseed(folder, "SAC")


def msnoise_2(folder):
    for pair in ARRIVALS:
        ids = "XX.{}.--_XX.{}.00".format(*pair)
        for name, samples in _msnoise_layout(pair, ids, "stack_1/refstack_1/_output/REF", "_output/daily"):
            content = xr.Dataset({"REF" if "REF" in name else "CCF": ("taxis", samples)}, {"taxis": LAG})
            content.to_netcdf(made(folder / "preprocess_1/cc_1/filter_1" / f"{name}.nc"), engine="h5netcdf")


def seismic_trace(folder, pair, start, end, samples, tag="subdivision"):
    stamps = [f"{time:%Y%jT%H%M%S}.0000Z" for time in (start, end)]
    codes = {"network": "XX-XX", "station": "-".join(pair), "location": "-", "channel": "BHZ-BHZ"}
    places = dict(zip(("stla", "stlo", "evla", "evlo"), PLACES[pair[0]] + PLACES[pair[1]], strict=True))
    times = {"corr_start": stamps[0], "corr_end": stamps[1], "start_lag": LAG[0], "sampling_rate": 1 / STEP}
    name = "/".join([tag, *codes.values(), *stamps])
    put(folder / (".".join(codes.values()) + ".h5"), name, samples, codes | places | times)


def seismic(folder):
    for pair in ARRIVALS:
        for day, amplitude in DAYS.items():
            seismic_trace(folder, pair, day, day + ONE_DAY, wave(pair, amplitude))


def yam(folder):
    for pair in ARRIVALS:
        for day, amplitude in DAYS.items():
            stats = {"network": pair[0], "station": "BHZ", "key": "c1_s1d", "delta": STEP, "num": 24}
            stats |= {"starttime": str(UTCDateTime(day)), "dist": 1000 * km(*map(PLACES.get, pair))}
            for end, code in enumerate(pair, 1):
                stats |= {f"network{end}": "XX", f"station{end}": code, f"channel{end}": "BHZ"}
            name = "c1_s1d/XX.{}-XX.{}/{:%Y-%m-%dT%H:%M}".format(*pair, day)
            put(folder / "stack.h5", name, wave(pair, amplitude)[::-1].astype(np.float16), stats)
    with h5py.File(folder / "stack.h5", "a") as file:
        file.attrs["file_format"] = "obspyh5"


def text_rows(pair, amplitude=2.0):
    samples, zero = wave(pair, amplitude), len(LAG) // 2
    return [
        *(PLACES[code][::-1] for code in pair),
        *zip(LAG[zero:], samples[zero:], samples[zero::-1], strict=True),
    ]


def text(folder):
    for pair in ARRIVALS:
        for day, amplitude in DAYS.items():
            lines = ("".join(f"{value:16.7e}" for value in row) for row in text_rows(pair, amplitude))
            made(folder / "XX.{}_XX.{}_{:%Y%m%d}.dat".format(*pair, day)).write_text("\n".join(lines))


WRITERS = [
    *(sac, noisepy_asdf, noisepy_old_asdf, noisepy_unstacked, noisepy_numpy, noisepy_zarr),
    *(noisepy_unstacked_numpy, msnoise_miniseed, msnoise_sac, msnoise_2, seismic, yam, text),
]
WITHOUT_COORDINATES = (msnoise_miniseed, msnoise_sac, msnoise_2, yam)

"""Small inputs with known answers, made from pyproj and a closed-form wavelet alone."""

import io
import zipfile
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import numpy as np
from obspy.io.sac import SACTrace
from pyproj import Geod

from noisescope.analysis.correlations import build
from noisescope.data_catalog.entries import EXAMPLES
from noisescope.data_catalog.listing import facts_of
from noisescope.data_catalog.uploads import Upload

GEOD = Geod(ellps="WGS84")
BAND = (0.05, 0.2)

SHARED_DATA = Path(__file__).parents[2] / "shared" / "data"


def km(first, second):
    """Between two (latitude, longitude)."""
    return GEOD.inv(first[1], first[0], second[1], second[0])[2] / 1000


def offset(place, azimuth, distance):
    longitude, latitude, _ = GEOD.fwd(place[1], place[0], azimuth, 1000 * distance)
    return latitude, longitude


def wavelet(time, frequency=0.1):
    return np.exp(-((time * frequency) ** 2)) * np.cos(2 * np.pi * frequency * time)


def array_with_source(centre=(40.0, 15.0), *, scale=1.0, velocity=3.0, source=None, count=9):
    """A ring of stations and one source. `scale` shrinks distances and times together."""
    source = source or offset(centre, 50, 45 * scale)
    radii = np.random.default_rng(1).uniform(100, 160, count) * scale
    stations = {f"XX.S{i}": offset(centre, 360 * i / count, radii[i]) for i in range(count)}
    pairs, lag = list(combinations(stations, 2)), np.arange(-300, 301) * scale
    arrivals = [(km(source, stations[b]) - km(source, stations[a])) / velocity for a, b in pairs]
    return build([wavelet(lag - t, 0.1 / scale) for t in arrivals], lag, pairs, stations, synthetic=1), source


def ring_named(name):
    """With another name for its first station."""
    data = array_with_source()[0]
    keys = ("station", "source", "receiver")
    return data.assign_coords(
        {key: (data[key].dims, [one.replace("XX.S0", name) for one in data[key].values]) for key in keys}
    )


def swapped(data, which):
    """The same waves with some pairs stored in the other order."""
    stations = dict(
        zip(data.station.values, zip(data.latitude.values, data.longitude.values, strict=True), strict=True)
    )
    ends = zip(data.source.values, data.receiver.values, which, strict=True)
    traces = np.where(np.asarray(which)[:, None], data.ccf.values[:, ::-1], data.ccf.values)
    return build(traces, data.lag.values, [(b, a) if swap else (a, b) for a, b, swap in ends], stations)


def peak_of(source_map):
    return source_map.attrs["peak_latitude"], source_map.attrs["peak_longitude"]


PLACES = {"AAA": (45.0, 10.0), "BBB": (45.0, 10.5), "CCC": (45.4, 10.2)}


def write_sac(
    path, first="AAA", second="BBB", *, b=-50.0, delta=0.5, npts=201, arrival=12.0, byteorder=None, **header
):
    """A wave from `first` to `second`. A header value of None leaves that field unset."""
    fields = {
        "kevnm": f"XX.{first}",
        "kstnm": second,
        "knetwk": "XX",
        "evla": PLACES[first][0],
        "evlo": PLACES[first][1],
        "stla": PLACES[second][0],
        "stlo": PLACES[second][1],
        "data": wavelet(b + delta * np.arange(npts) - arrival).astype(np.float32),
    } | header
    path.parent.mkdir(parents=True, exist_ok=True)
    SACTrace(b=b, delta=delta, **{key: value for key, value in fields.items() if value is not None}).write(
        str(path), byteorder=byteorder
    )
    return path


def assert_listed_truly(name, data):
    """The catalog's facts of an example. Called where it is made anyway, since that takes seconds."""
    stated, found = EXAMPLES[name].facts, facts_of(data)
    assert replace(found, views=stated.views) == stated and set(stated.views) <= set(found.views)


def zipped(entries):
    """The bytes of a zip, from a folder or from contents by name."""
    if not isinstance(entries, dict):
        entries = {str(p.relative_to(entries)): p.read_bytes() for p in entries.rglob("*") if p.is_file()}
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in entries.items():
            archive.writestr(name, data)
    return content.getvalue()


def uploaded(files):
    """From contents by name, as it is once the last byte has arrived."""
    upload = Upload([(name, len(content)) for name, content in files.items()])
    for content in filter(None, files.values()):
        upload.receive(content)
    return upload

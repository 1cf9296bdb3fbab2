"""Reading an earthquake's records, and the check that they feed."""

import numpy as np
import pytest
from builders import km, offset
from obspy import Stream, Trace, UTCDateTime
from obspy.io.sac import SACTrace
from scattering import CENTRE, blank

from noisescope.analysis import InputError, confirm_scatterer
from noisescope.data_catalog import open_event

ORIGIN, EPICENTRE = UTCDateTime(2011, 6, 8, 3, 6, 20), offset(CENTRE, 0, 400)
STATIONS = {f"XX.S{n:02}": offset(CENTRE, 3 + 180 * (n % 2), 8 + 6 * n) for n in range(24)}


def record(place, time, scattered=0.3):
    """S at 6 km/s, and a wave of 2.6 km/s that leaves the centre with it."""
    arrivals = km(EPICENTRE, place) / 6, 400 / 6 + km(CENTRE, place) / 2.6
    direct, late = (np.exp(-(((time - at) / 5) ** 2)) * np.cos((time - at) / 2) for at in arrivals)
    noise = np.random.default_rng(int(1e4 * place[0])).standard_normal(len(time))
    return (1e3 * (direct + scattered * late + 0.05 * noise) + 5e3 + 3 * time).astype(np.float32)


def write_sac(folder, scattered=0.3, **header):
    for n, (name, place) in enumerate(STATIONS.items()):
        delta, start = (0.2, 0.5)[n % 3 == 0], 0.37 * n
        fields = {"kstnm": name[3:], "knetwk": "XX", "kcmpnm": "BHZ", "stla": place[0], "stlo": place[1]}
        fields |= {"evla": EPICENTRE[0], "evlo": EPICENTRE[1], "o": 0.0} | header
        samples = record(place, start + np.arange(0, 220, delta), scattered)
        SACTrace(
            data=samples, b=start, delta=delta, **{k: v for k, v in fields.items() if v is not None}
        ).write(str(folder / f"[{n}].sac"), byteorder=("big", "little")[n % 2])
    return folder


def write_miniseed(path):
    stream, time = Stream(), np.arange(0, 220, 0.1)
    for name, place in STATIONS.items():
        for channel, sign in (("HHZ", 1), ("HHE", -1)):
            header = {
                "network": "XX",
                "station": name[3:],
                "channel": channel,
                "delta": 0.1,
                "starttime": ORIGIN,
            }
            whole = Trace(sign * record(place, time).astype(np.int32), header)
            stream.extend([whole.slice(None, ORIGIN + 190), whole.slice(ORIGIN + 200)])
    stream.write(path, format="MSEED")
    return path


def assert_measured(result):
    assert result.confirmed and result.seen.all() and result.direct_time == pytest.approx(400 / 6, abs=1)
    assert result.velocity.values == pytest.approx(2.6, rel=0.04)
    assert result.zero_offset_time.values == pytest.approx(400 / 6, abs=2.5)
    assert (np.diff(result.offset) > 0).all() and (result.latitude[result.offset < 0] > CENTRE[0]).all()


def test_sac_with_mixed_rates_and_starts_gives_the_velocity_and_time(tmp_path):
    (write_sac(tmp_path) / "notes.txt").write_text("picked on Tuesday")
    (tmp_path / "cut.sac").write_bytes((tmp_path / "[0].sac").read_bytes()[:900])
    event = open_event(tmp_path)
    assert event.time_zero == "origin" and "cut.sac is cut off" in event.import_warnings
    assert_measured(confirm_scatterer(event, *CENTRE))


def test_miniseed_with_gaps_takes_coordinates_from_a_table_or_a_dataset(tmp_path):
    path = write_miniseed(tmp_path / "event")
    rows = [
        f"XX|{name[3:]}|{place[0]}|{place[1]}|0|x|2000-01-01T00:00:00|" for name, place in STATIONS.items()
    ]
    (table := tmp_path / "stations.txt").write_text(
        "\n".join(["#Network|Station|Latitude|Longitude|Elevation|SiteName|StartTime|EndTime", *rows[1:]])
    )
    event = open_event(path, stations=table, epicentre=EPICENTRE)
    assert (
        "Left out XX.S00" in event.import_warnings and event.record.sel(time=slice(191, 199)).isnull().all()
    )
    assert_measured(confirm_scatterer(event, *CENTRE))
    assert_measured(
        confirm_scatterer(open_event(path, stations=blank(STATIONS), epicentre=EPICENTRE), *CENTRE)
    )
    with pytest.raises(InputError, match=r"no coordinates .* --stations"):
        open_event(path, epicentre=EPICENTRE)
    with pytest.raises(InputError, match="--epicentre"):
        open_event(path, stations=table)


def test_no_scattered_wave_or_the_wrong_place_confirms_nothing(tmp_path):
    assert not confirm_scatterer(open_event(write_sac(tmp_path)), *offset(CENTRE, 0, 80)).confirmed
    result = confirm_scatterer(open_event(write_sac(tmp_path, scattered=0)), *CENTRE)
    assert not result.confirmed and not result.seen.any()


def test_the_examples_earthquake_confirms_its_scatterer():
    result = confirm_scatterer(open_event("peru-scatterer"), -16.1, -71.6)
    backward = result.sel(side="backward")
    assert result.confirmed and result.synthetic and float(backward.velocity) == pytest.approx(3.0, rel=0.03)
    s_wave = np.hypot(210, km((-15.0, -70.3), (-16.1, -71.6))) / 4.4
    assert float(backward.zero_offset_time) == pytest.approx(s_wave, abs=2)


def test_a_real_distant_earthquake_reads_and_confirms_nothing(recordings):
    event = open_event(recordings / "earthquake-alps")
    assert event.sizes["station"] == 41 and km(event.epicentre, (46.8, 8.2)) > 3000
    assert not confirm_scatterer(event, 46.8, 8.2).confirmed


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ({"kcmpnm": "BHE"}, "None .* is vertical"),
        ({"evla": None}, "--epicentre"),
        ({"kstnm": None, "knetwk": None}, "name no station"),
    ],
)
def test_bad_headers_are_named(tmp_path, header, message):
    with pytest.raises(InputError, match=message):
        open_event(write_sac(tmp_path, **header))


def test_bad_requests_are_named(tmp_path):
    with pytest.raises(InputError, match="No record was found"):
        open_event(tmp_path)
    with pytest.raises(InputError, match="has no earthquake"):
        open_event("italy-source")
    event = open_event(write_sac(tmp_path))
    with pytest.raises(InputError, match="does not suit records"):
        confirm_scatterer(event, *CENTRE, period=0.5)
    with pytest.raises(InputError, match="needs 5 records within"):
        confirm_scatterer(event, 0, 0)

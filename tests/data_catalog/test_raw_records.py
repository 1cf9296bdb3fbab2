"""Records as they really are: each fault gives the right result, or drops only its own windows."""

import numpy as np
import obspy
import pymseed
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from recording import (
    DELAYS,
    MIDNIGHT,
    NOON,
    PLACES,
    assert_on_time,
    correlated,
    dropped,
    epoch,
    motion,
    peak_lag,
    seismometer,
    through,
    trace,
    write,
    write_inventory,
    write_table,
)

from noisescope.analysis import InputError
from noisescope.analysis.correlating.segments import Segment, on_grid
from noisescope.data_catalog.raw.lists import read_pairs
from noisescope.data_catalog.raw.miniseed_headers import headers
from noisescope.data_catalog.raw.pipeline import correlate_records


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return correlated(tmp_path_factory.mktemp("clean"), trace("AAA"), trace("BBB"))


def assert_as_clean(data, clean, within=2e-4):
    assert data.windows.values.tolist() == [6] and not dropped(data)
    np.testing.assert_allclose(data.ccf, clean.ccf, atol=within)


def test_a_wave_from_source_to_receiver_is_at_positive_lag(clean):
    assert (clean.source.item(), clean.receiver.item()) == ("XX.AAA", "XX.BBB")
    assert peak_lag(clean) == pytest.approx(1.537, abs=0.001) and 0.9 < clean.ccf.max() <= 1
    assert "No responses were found" in clean.import_warnings and clean.days.item() == 600 / 86400


@pytest.mark.parametrize("rate", [8, 12.5, 40, 100, 40.000016])
def test_any_rate_and_a_start_between_samples_give_the_same(tmp_path, clean, rate):
    data = correlated(tmp_path, trace("AAA", -9.9871, 610, 100), trace("BBB", -10.0113, 610, rate))
    assert_as_clean(data, clean, 2e-3)
    assert_on_time(data)


def test_timing_starts_afresh_after_each_gap(tmp_path):
    pieces = [trace("BBB", first, first + 198) for first in (0.013, 200.037, 400.021)]
    data = correlated(tmp_path, trace("AAA"), *pieces)
    assert data.windows.item() == 6
    assert_on_time(data)


def test_a_drifting_clock_and_small_tears_do_not_add_up(tmp_path):
    """ObsPy reads this as one trace, which ends six samples early."""
    pieces = [trace("BBB", 10.005 * n, 10.005 * n + 10) for n in range(60)]
    assert len(obspy.read(write(tmp_path, *pieces))) == 1
    assert_on_time(correlated(tmp_path, trace("AAA")))


@pytest.mark.parametrize("kind", ["MSEED", "SAC"])
@pytest.mark.parametrize("rate", [40.000016, 25])
def test_timing_holds_to_a_tenth_of_a_sample_at_the_end_of_a_day(tmp_path, kind, rate):
    """The first is 1.4 samples ahead of 40 Hz by then, and 0.04 s is not exact in SAC's single precision."""
    day = trace("BBB", -43200, -43100, rate)
    day.data = np.zeros(round(86400 * rate), np.int32)
    day.data[-8000:] = 1e4 * motion(-43200 + np.arange(len(day))[-8000:] / rate - DELAYS["BBB"])
    write(tmp_path, day, kind=kind, **({"reclen": 4096} if kind == "MSEED" else {}))
    data = correlated(tmp_path, trace("AAA", 43100, 43200), start="2020-03-01T23:58:20")
    assert_on_time(data, 0.03 / rate)


def test_the_last_window_of_a_day_is_kept_and_records_run_across_midnight(tmp_path):
    first = MIDNIGHT - NOON - 300
    write(tmp_path / "a", trace("AAA", first, first + 600))
    write(tmp_path / "b" / "c", trace("BBB", first, first + 311))
    write(tmp_path / "b" / "d", trace("BBB", first + 311, first + 600))
    data = correlated(tmp_path, substack="daily")
    assert data.windows.item() == 6 and not dropped(data)
    assert data.time.dt.day.values.tolist() == [1, 2]
    assert correlated(tmp_path, window=200).windows.item() == 3  # the second one spans midnight
    assert_on_time(data)


def test_a_gap_drops_only_its_window_and_a_short_one_is_bridged(tmp_path, clean):
    pieces = [trace("BBB", *times) for times in ((0, 120), (150, 330), (332, 600))]
    data = correlated(tmp_path, trace("AAA"), trace("CCC"), *pieces)
    assert data.windows.values.tolist() == [5, 6, 5] and dropped(data) == {"gap": {"XX.BBB": 1}}
    assert "Dropped 1 window for a gap" in data.history
    assert np.corrcoef(data.ccf[0], clean.ccf[0])[0, 1] > 0.995
    assert correlated(tmp_path, max_gap=0).windows.values.tolist() == [4, 6, 4]


def test_duplicates_and_overlaps_that_agree_count_once(tmp_path, clean):
    for times in ((0, 250), (0, 250), (200, 450), (210, 220), (449, 600)):
        write(tmp_path, trace("BBB", *times))
    write(tmp_path, trace("BBB", 100, 500), kind="SAC")
    assert_as_clean(correlated(tmp_path, trace("AAA"), trace("AAA")), clean, 1e-6)


def test_overlaps_that_disagree_drop_their_window(tmp_path):
    data = correlated(tmp_path, trace("AAA"), trace("BBB"), trace("BBB", 210, 290, delay=-4))
    assert dropped(data) == {"overlap": {"XX.BBB": 1}} and data.windows.item() == 5
    assert_on_time(data)


def test_records_out_of_order_in_a_file_of_several_channels(tmp_path, clean):
    path = write(tmp_path, trace("AAA"), trace("BBB"), trace("BBB", channel="BHN", delay=5))
    np.random.default_rng(1).permutation(np.fromfile(path, "V512")).tofile(path)
    assert_as_clean(correlated(tmp_path), clean, 1e-6)


@pytest.mark.parametrize(
    "options",
    [{"byteorder": "<"}, {"encoding": "STEIM1", "reclen": 4096}, {"encoding": "INT32"}, {"kind": "SAC"}],
)
def test_every_encoding_reads_alike(tmp_path, clean, options):
    write(tmp_path, trace("BBB"), **options)
    assert_as_clean(correlated(tmp_path, trace("AAA")), clean, 1e-6)


def test_miniseed_3(tmp_path, clean):
    traces = pymseed.MS3TraceList.from_file(str(write(tmp_path / "old", trace("BBB"))), unpack_data=True)
    (tmp_path / "new").mkdir()
    traces.to_file(
        str(path := tmp_path / "new" / "three"), format_version=3, encoding=pymseed.DataEncoding.STEIM2
    )
    assert path.read_bytes().startswith(b"MS\x03")
    assert_as_clean(correlated(tmp_path / "new", trace("AAA")), clean, 1e-6)


@pytest.mark.parametrize("rate", [0.1, 1, 19.5, 40.000016, 250])
@pytest.mark.parametrize("order", "<>")
def test_record_headers_equal_libmseeds(tmp_path, rate, order):
    path = write(tmp_path, trace("AAA", 0.123456, 3000 / rate, rate, location="00"), byteorder=order)
    records = np.fromfile(path, np.uint8).reshape(-1, 512)
    records[1:3, 40:44] = np.array([-1234], f"{order}i4").view(np.uint8)  # a time correction
    records[2, 36] |= 2  # which here has been applied
    theirs = [
        (one.starttime / 1e9, one.samplecnt, one.samprate)
        for one in pymseed.MS3Record.from_buffer(records.tobytes())
    ]
    ours = headers(records.ravel())
    np.testing.assert_allclose(np.c_[ours.start, ours.count], np.array(theirs)[:, :2], rtol=0, atol=1e-6)
    np.testing.assert_allclose(ours.rate, np.array(theirs)[:, 2], rtol=1e-7)
    assert ours.codes == [("XX", "AAA", "00", "BHZ")] and ours.stray_bytes == 0


def test_dead_filled_and_nan_stretches_drop_their_windows(tmp_path):
    filled, broken, dead = trace("BBB"), trace("CCC"), trace("DDD")
    filled.data[2400:3000], broken.data, dead.data[:] = 0, broken.data * 1.0, 17
    broken.data[4100:4500], broken.data[9000] = np.nan, np.inf
    write(tmp_path, broken)
    data = correlated(tmp_path, trace("AAA"), filled, dead)
    assert dropped(data) == {"flat": {"XX.DDD": 6, "XX.BBB": 1}, "damaged": {"XX.CCC": 1}}
    assert data.windows.values.tolist() == [5, 5, 4] and "No window is left of XX.DDD" in data.import_warnings
    assert_on_time(data)


@pytest.mark.parametrize("recipe", ["plain", "bensen", "one-bit", "kurtosis", "comb", "coherence"])
def test_spectra_with_exact_zeros_stay_finite(tmp_path, recipe):
    traces = [trace(name, rate=10) for name in ("AAA", "BBB", "CCC")]
    traces[0].data = np.tile(np.int32([1, 1, 1, 1, -1, -1, -1, -1]), 750)
    traces[1].data = np.roll(traces[0].data, 1)
    traces[2].data = np.arange(6000, dtype=np.int32)  # nothing but a trend
    data = correlated(tmp_path, *traces, recipe=recipe, max_kurtosis=0)
    assert np.isfinite(data.ccf).all() and data.ccf[0].sel(lag=0.1) > 0.9 * data.ccf[0].max() > 0


def test_unreadable_files_and_records_are_reported(tmp_path):
    path = write(tmp_path, trace("BBB"), name="hurt.mseed")
    content = bytearray(path.read_bytes())
    content[512 * 15 + 100 : 512 * 15 + 200] = b"\x55" * 100  # fails its check value
    path.write_bytes(content[: 512 * 30] + b"junk of odd length!" + content[512 * 30 :] + content[:300])
    (tmp_path / "empty.mseed").touch()
    (tmp_path / "noise.sac").write_bytes(np.random.default_rng(0).bytes(5000))
    (tmp_path / "notes.md").write_text("field notes")
    (tmp_path / "gone.mseed").symlink_to(tmp_path / "nowhere")
    sac = write(tmp_path, trace("CCC"), kind="SAC", name="short")
    sac.write_bytes(sac.read_bytes()[: 632 + 4 * 8000])
    data = correlated(tmp_path, trace("AAA"))
    assert dropped(data) == {"damaged": {"XX.BBB": 1}, "no_data": {"XX.CCC": 2}}
    for said in (
        "hurt.mseed is cut off or",
        "empty.mseed is empty",
        "noise.sac is not",
        "broken link",
        "short is cut",
    ):
        assert said in data.import_warnings
    assert "notes.md" in data.history
    assert_on_time(data)


def test_location_codes_are_told_apart_only_where_needed(tmp_path):
    traces = trace("AAA", location="00"), trace("BBB", location="00"), trace("BBB", location="10", delay=3)
    data = correlated(tmp_path, *traces)
    assert data.receiver.values.tolist() == ["XX.BBB.00", "XX.BBB.10"] and set(data.source.values) == {
        "XX.AAA"
    }
    assert [round(peak_lag(data, pair), 2) for pair in (0, 1)] == [1.54, 3]
    assert correlated(tmp_path, channels="00.BH?").receiver.values.tolist() == ["XX.BBB"]


def test_bh_and_hh_give_each_window_once_and_stand_in_for_each_other(tmp_path, clean):
    others = [trace("BBB", rate=100, channel="HNZ", delay=-3), trace("BBB", channel="VMZ", delay=-3)]
    data = correlated(
        tmp_path, trace("AAA"), trace("BBB", 0, 350), trace("BBB", 200, 600, 100, "HHZ"), *others
    )
    assert_as_clean(data, clean, 2e-3)
    assert "Did not use XX.BBB..HNZ" in data.history


def test_a_station_too_slow_for_the_band_or_without_coordinates_is_named(tmp_path):
    write_table(tmp_path, {name: PLACES[name] for name in ("AAA", "BBB", "CCC")} | {"SPARE": (1, 2)})
    data = correlated(tmp_path, trace("AAA"), trace("BBB"), trace("CCC", rate=1, channel="LHZ"), trace("DDD"))
    assert data.station.values.tolist() == ["XX.AAA", "XX.BBB"]
    assert "XX.CCC, sampled too slowly" in data.import_warnings and "XX.DDD, for want" in data.import_warnings


def test_sac_headers_give_coordinates_and_polarity(tmp_path, clean):
    for name, sign in (("AAA", 1), ("BBB", -1)):
        one = trace(name)
        one.data *= sign
        one.stats.sac = {"stla": PLACES[name][0], "stlo": PLACES[name][1], "cmpinc": 90 - 90 * sign}
        write(tmp_path, one, kind="SAC")
    data = correlate_records(tmp_path, band=(0.3, 3), rate=10, window=100, max_lag=8)
    assert_as_clean(data, clean, 1e-5)
    assert data.distance.item() == pytest.approx(clean.distance.item())


BROAD, SHORT = seismometer(0.01, 1.5e9), seismometer(2.0, 4e8)


@pytest.fixture(scope="module")
def true_motion(tmp_path_factory):
    return correlated(tmp_path_factory.mktemp("true"), trace("AAA"), trace("BBB"), recipe="plain")


def test_removing_responses_gives_the_true_motion(tmp_path, true_motion):
    write_inventory(tmp_path, epoch("AAA", response=BROAD[1]), epoch("BBB", dip=90, response=SHORT[1]))
    down = through(SHORT[0], trace("BBB"))
    down.data *= -1
    data = correlated(tmp_path, through(BROAD[0], trace("AAA")), down, recipe="plain")
    assert_as_clean(data, true_motion, 0.003 * float(true_motion.ccf.max()))
    assert data.ccf.units == "nm2/s2" and not data.import_warnings
    assert abs(peak_lag(correlated(tmp_path, remove_response=False)) - 1.537) > 0.05


@pytest.mark.parametrize("old_end", [250, 249, None])
def test_a_change_of_response_drops_only_its_window(tmp_path, old_end):
    """Also where the old epoch was left open, and where the new one is listed twice."""
    old, new = epoch("BBB", last=old_end, response=BROAD[1]), epoch("BBB", first=250, response=SHORT[1])
    write_inventory(tmp_path, epoch("AAA", response=BROAD[1]), new, old, new)
    recorded = through(BROAD[0], trace("BBB"))
    recorded.data[5000:] = through(SHORT[0], trace("BBB")).data[5000:]
    data = correlated(tmp_path, through(BROAD[0], trace("AAA")), recorded)
    assert dropped(data) == {"metadata": {"XX.BBB": 1}} and ("overlap" in data.import_warnings) == (
        not old_end
    )
    assert_on_time(data)


def test_epochs_that_contradict_lapse_or_move_drop_their_windows(tmp_path):
    write_inventory(
        tmp_path,
        epoch("AAA", last=500, response=BROAD[1]),
        *(epoch("BBB", first=0, last=100, response=one[1]) for one in (BROAD, SHORT)),
        epoch("BBB", first=100, response=BROAD[1]),
        epoch("CCC", last=200, place=(46, 8)),
        epoch("CCC", first=200),
    )
    data = correlated(tmp_path, *(through(BROAD[0], trace(name)) for name in ("AAA", "BBB", "CCC")))
    assert dropped(data) == {"metadata": {"XX.CCC": 2, "XX.AAA": 1, "XX.BBB": 1}}
    assert (
        data.latitude.values[2] == PLACES["CCC"][0]
        and "No response was found for XX.CCC" in data.import_warnings
    )


def test_a_sensitivity_alone_is_used_with_its_units(tmp_path, true_motion):
    def only(value, units):
        sensitivity = obspy.core.inventory.InstrumentSensitivity(value, 1, units, "COUNTS")
        return obspy.core.inventory.Response(instrument_sensitivity=sensitivity)

    write_inventory(
        tmp_path, epoch("AAA", response=only(2, "nm/s")), epoch("BBB", response=only(5e8, "M/S**2"))
    )
    traces = through(([], [], 2e9), trace("AAA")), through(([0], [], 5e8), trace("BBB"))
    data = correlated(tmp_path, *traces, recipe="plain")
    assert_as_clean(data, true_motion, 0.003 * float(true_motion.ccf.max()))
    assert "Only the sensitivity" in data.history


@pytest.mark.parametrize(
    ("traces", "settings", "cause"),
    [
        ([("AAA", 0, 300), ("BBB", 300, 600)], {}, "no record .* at the same time"),
        ([("AAA", 0, 60), ("BBB", 0, 60)], {}, "No window of 100 s fits .* 60 s"),
        ([("AAA", 0, 300)], {}, "two stations, but there is only XX.AAA"),
        (
            [("AAA",), ("BBB",)],
            {"max_kurtosis": 1e-9, "clip": 0, "kurtosis_step": "filtered", "recipe": "plain"},
            "kurtosis above",
        ),
        ([("AAA",), ("BBB",)], {"component": "RR"}, "no pair of horizontal channels .* XX.AAA \\(BHZ\\)"),
        ([("AAA",), ("BBB",)], {"start": "2021-01-01"}, "They run from 2020-03-01T12:00:00"),
        ([("AAA",), ("BBB",)], {"channels": "HH?"}, "Choose --channels from XX.AAA..BHZ"),
        ([("AAA",), ("BBB",)], {"select": "AAA"}, "matches no station"),
        ([("AAA",), ("BBB",)], {"distances": (50, 60)}, "the pairs run from 5.16"),
        ([("AAA",), ("BBB",)], {"band": (5, 12), "rate": 50}, "sampled too slowly"),
    ],
)
def test_an_empty_result_is_an_error_with_its_reason(tmp_path, traces, settings, cause):
    traces = [trace(*one) for one in traces]
    if "max_kurtosis" in settings:
        traces[0].data[1000::2000] += 10**6
    with pytest.raises(InputError, match=cause):
        correlated(tmp_path / "in", *traces, output=tmp_path / "out.nc", **settings)
    assert not (tmp_path / "out.nc").exists()


def test_no_records_and_no_coordinates_say_so(tmp_path):
    (tmp_path / "notes.txt").write_text("nothing")
    with pytest.raises(InputError, match="none of its 1 file is miniSEED or SAC"):
        correlate_records(tmp_path)
    write(tmp_path, trace("AAA"), trace("BBB"))
    with pytest.raises(InputError, match=r"no coordinates for XX\.AAA, XX\.BBB.*--stations"):
        correlate_records(tmp_path)


@settings(max_examples=40, deadline=None, derandomize=True)
@given(
    st.sampled_from([9.0, 10.0, 20.0, 33.3, 100.0]),
    st.floats(0, 1),
    st.lists(st.tuples(st.integers(0, 500), st.integers(100, 900)), min_size=1, max_size=5),
)
def test_any_overlapping_pieces_resample_to_the_wave_itself(rate, shift, pieces):
    count = round(rate * 3)
    time = shift + np.arange(150 * count) / rate
    wave = np.sin(2 * np.pi * 0.7 * time) + np.cos(2 * np.pi * 3.1 * time)
    cuts = [(first * count // 10, (first + length) * count // 10) for first, length in pieces]
    segments = [Segment(wave[a:b], rate, np.array([0]), time[[a]]) for a, b in cuts]
    values, state = on_grid(segments, [], 0.0, 4500, 10.0)
    grid = np.arange(4500) / 10
    inside = np.any([(grid > time[a] + 4) & (grid < time[b - 1] - 4) for a, b in cuts], axis=0)
    outside = np.all([(grid < time[a] - 0.2) | (grid > time[b - 1] + 0.2) for a, b in cuts], axis=0)
    error = (values - np.sin(2 * np.pi * 0.7 * grid) - np.cos(2 * np.pi * 3.1 * grid))[inside]
    assert not state[inside].any() and state[outside].all() and np.ptp(error) < 2e-3


def test_resampling_does_not_alias():
    time = np.arange(60_000) / 100
    values, _ = on_grid(
        [Segment(np.sin(2 * np.pi * 5.6 * time), 100, np.array([0]), time[:1])], [], 10, 5000, 10
    )
    assert np.ptp(values) < 2e-4


def test_a_list_of_pairs_follows_its_header(tmp_path):
    (path := tmp_path / "pairs.csv").write_text("Pairs\nkm;Receiver;source\n3,5;XX.BBB;007\n", "utf-16")
    assert read_pairs(path) == [("007", "XX.BBB")]

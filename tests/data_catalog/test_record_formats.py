"""Every format of records gives the samples and times that were written, or that ObsPy reads."""

import gzip
import io
import struct
from pathlib import Path

import numpy as np
import obspy
import pytest
from fuzzing import fuzz, version_3, without_blockettes, written
from obspy.io.gse2 import libgse2
from obspy.io.sac import SACTrace
from obspy.io.segy.segy import SEGYTraceHeader
from recording import NOON, assert_on_time, correlated, trace, write

from noisescope.analysis import InputError
from noisescope.data_catalog.raw import files
from noisescope.data_catalog.raw.recent import RecentResults
from noisescope.data_catalog.raw.scanning import open_archive
from noisescope.data_catalog.raw.streams import read_traces
from noisescope.data_catalog.readers import unpacking

SAMPLES = np.random.default_rng(0).integers(-9999, 9999, 2003, np.int32)


def known(samples=SAMPLES, **header):
    header = {"station": "AAA", "channel": "BHZ", "sampling_rate": 20.0, "starttime": NOON} | header
    return obspy.Trace(samples, header)


def read(folder, content, name="file", names=None):
    (path := folder / name).write_bytes(content)
    if names:
        (folder / "trace-names.txt").write_text(names)
    return read_traces([path], 10**6)


def obspys(module, name):
    path = Path(obspy.__file__).parent / "io" / module / "tests" / "data" / name
    if not path.exists():
        pytest.skip("ObsPy was installed without its test data")
    return path


def sac(**options):
    return written(SACTrace.from_obspy_trace(known()), **options)


def sac_with_leftovers():
    content = bytearray(sac())
    content[440:448] = b"AAA\0\xe9\xfc\xff "
    content[584:592] = b"Z\xfcrich  "
    return bytes(content)


def with_fraction_10000(order="big"):
    content = written(known(), "MSEED", reclen=512, encoding="INT32", byteorder=int(order == "big"))
    records = np.frombuffer(content, np.uint8).reshape(-1, 512).copy()
    records[0, 24:27] = 11, 59, 59
    records[0, 28:30] = tuple((10000).to_bytes(2, order))
    return records.tobytes()


def with_noise_records():
    content = written(known(), "MSEED", reclen=512)
    noise = b"000002".ljust(512)
    return noise + content[:512] + 3 * noise + content[512:] + noise


def gse2():
    one = known(calib=1.0)
    libgse2.write(dict(one.stats), one.data.copy(), file := io.BytesIO())
    return file.getvalue()


def gse2_message_on_long_lines():
    head, data = gse2().split(b"DAT2\n")
    data, check = data.split(b"CHK2 ")
    one_line = b"".join(data.split())
    return (
        b"BEGIN GSE2.0\nDATA_TYPE WAVEFORM\n" + head + b"DAT2\n" + one_line + b"\nCHK2 " + check + b"STOP\n"
    )


def segy(*traces, delay=0, first=1):
    for number, one in enumerate(traces, first):
        header = SEGYTraceHeader()
        header.trace_number_within_the_original_field_record = number
        header.delay_recording_time = delay
        one.stats.segy = {"trace_header": header}
    return written(obspy.Stream(list(traces)), "SEGY", data_encoding=2)


def win(seconds, rate=20):
    """Channels a100 and a101, whose samples are those of SAMPLES at that time, and their negative."""
    blocks = []
    for second in seconds:
        body = bytes.fromhex((NOON + second).strftime("%y%m%d%H%M%S"))
        for channel, sign in ((0xA100, 1), (0xA101, -1)):
            values = sign * SAMPLES[rate * second : rate * (second + 1)]
            body += (
                struct.pack(">HHi", channel, 0x2000 + rate, values[0])
                + np.diff(values).astype(">i2").tobytes()
            )
        blocks.append(struct.pack(">I", len(body) + 4) + body)
    return b"".join(blocks)


WRITERS = {
    "SAC with bytes past ASCII": sac_with_leftovers,
    "alphanumeric SAC": lambda: sac(ascii=True),
    "alphanumeric SAC, edited": lambda: b"\r\n".join(line.rstrip() for line in sac(ascii=True).split(b"\n")),
    "bare Steim 1": lambda: without_blockettes(written(known(), "MSEED", reclen=512, encoding="STEIM1")),
    "bare Steim 2": lambda: without_blockettes(written(known(), "MSEED", reclen=4096), 4096),
    "fraction of 10000": with_fraction_10000,
    "fraction of 10000, little-endian": lambda: with_fraction_10000("little"),
    "noise records": with_noise_records,
    "one record of 1 MiB": lambda: written(known(), "MSEED", reclen=2**20),
    "GSE2": gse2,
    "GSE2 in a message": gse2_message_on_long_lines,
}


@pytest.mark.parametrize("pack", [bytes, gzip.compress], ids=["plain", "gzip"])
@pytest.mark.parametrize("kind", WRITERS)
def test_what_was_written_is_read(tmp_path, kind, pack):
    (found,), warnings = read(tmp_path, pack(WRITERS[kind]()))
    np.testing.assert_array_equal(found.data, SAMPLES)
    assert (found.id, found.stats.starttime, found.stats.sampling_rate) == (".AAA..BHZ", NOON, 20)
    assert warnings == []


def test_a_record_of_miniseed_3_may_be_large(tmp_path):
    (found,), warnings = read(tmp_path, version_3(np.arange(72_000), 2**20))
    np.testing.assert_array_equal(found.data, np.arange(72_000))
    assert warnings == []


def test_a_day_that_dropped_a_fraction_of_10000_is_filed_anew(tmp_path):
    (path := tmp_path / "file").write_bytes(with_fraction_10000())
    assert [span.sample_type for span in files.scan(path).spans] == ["mended"]


def test_an_encoding_that_cannot_be_confirmed_is_not_guessed(tmp_path):
    with pytest.raises(InputError, match="has damaged records"):
        read(tmp_path, without_blockettes(written(known(), "MSEED", reclen=512, encoding="INT32")))


@pytest.mark.parametrize(
    ("module", "name", "kind", "ids", "scale"),
    [
        ("mseed", "bizarre/mseed_no_blkt_1000.mseed", "MSEED", None, 1),
        ("mseed", "mseed_not_a_single_blkt_48byte_data_offset.mseed", "MSEED", None, 1),
        ("mseed", "microsecond_wrap.mseed", "MSEED", None, 1),
        ("sac", "testxy.sac", "SACXY", None, 1),
        ("gse2", "boa___00_07a.gse", "GSE2", None, 1),
        ("gcf", "20160603_1955n.gcf", "GCF", [".6018.4.HHN"], 1),
        ("reftek", "104800000_000093F8", "REFTEK130", [".TL01..HHZ", ".TL01..HHN", ".TL01..HHE"], 1),
        ("rg16", "one_channel_many_traces.fcnt", "RG16", ["4.1.1.DPZ"] * 10, -1),
        ("segy", "ld0042_file_00018.sgy_first_trace", "SEGY", [".AAA..Z"], 1),
        ("win", "25112618_ch0000.24bits", "WIN", ["XX.BBB..Z"], 1),
    ],
)
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_loggers_files_equal_obspys_reading(tmp_path, module, name, kind, ids, scale):
    expected = obspy.read(path := obspys(module, name), kind)
    found, _ = read(tmp_path, path.read_bytes(), names="1 AAA\n0000 XX.BBB")
    found.sort(key=lambda one: "ZNE".find(one.id[-1]))  # as the logger numbers them
    assert [one.id for one in found] == (ids or [one.id for one in expected])
    for ours, theirs in zip(found, expected, strict=True):
        np.testing.assert_array_equal(ours.data, scale * theirs.data)
        assert (ours.stats.starttime, ours.stats.delta) == (theirs.stats.starttime, theirs.stats.delta)


def test_rg16_is_read_between_two_times_with_its_vertical_upwards():
    path = obspys("rg16", "three_chans_six_traces.fcnt")
    expected = obspy.read(path, "RG16", contacts_north=True).select(component="Z").merge()[0]
    (span,) = (span._replace(path=str(path)) for span in files.scan(path).spans if span.code.channel == "DPZ")
    (segment,), _ = files.read([span], span.start + 40, span.start + 41)
    first = round((segment.start - span.start) * 500)
    assert abs(first - 20_000) <= 1 and len(segment.samples) >= 500
    np.testing.assert_array_equal(segment.samples, expected.data[first : first + len(segment.samples)])


@pytest.mark.parametrize(
    ("name", "start"),
    [
        ("20180307_031245000.0.seg2", "2018-03-07T03:12:44.99"),  # DELAY is -0.01
        ("20130107_103041000.CET.3c.cont.0.seg2.gz", "2013-01-07T09:30:41"),  # ACQUISITION_TIME_UTC
    ],
)
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_seg2_has_its_delay_time_zone_and_gain(tmp_path, name, start):
    expected = obspy.read(path := obspys("seg2", name), "SEG2")[0]
    (found,), _ = read(tmp_path, path.read_bytes(), names="1 AAA")
    assert found.stats.starttime == obspy.UTCDateTime(start)
    np.testing.assert_allclose(found.data, expected.data * float(expected.stats.seg2.DESCALING_FACTOR))


def test_rg16_that_claims_more_traces_than_it_holds_is_refused(tmp_path):
    with pytest.raises(InputError, match="file is cut off"):
        read(tmp_path, obspys("rg16", "one_channel_many_traces.fcnt").read_bytes()[:9000])


def test_gse2_gives_the_place_and_dip_of_its_station():
    sensor = files.scan(obspys("gse2", "boa___00_07a.gse")).sensor
    assert (sensor["position"], sensor["dip"]) == ((37.12345, -112.12345, 254), -90)


def test_segy_has_its_delay_and_takes_the_interval_from_the_file_header(tmp_path):
    content = bytearray(segy(known(sampling_rate=50.0), delay=-250))
    content[3600 + 116 : 3600 + 118] = bytes(2)
    (found,), _ = read(tmp_path, content, "XX.AAA.00.DPZ.sgy")
    assert (found.id, found.stats.starttime, found.stats.delta) == ("XX.AAA.00.DPZ", NOON - 0.25, 0.02)


def test_win_keeps_its_gaps_and_its_whole_seconds(tmp_path):
    found, warnings = read(tmp_path, win([0, 1, 5, 6, 7])[:-3], names="A101 XX.AAA..BHN  # north")
    assert [(one.id, one.stats.starttime - NOON) for one in found] == [("XX.AAA..BHN", 0), ("XX.AAA..BHN", 5)]
    np.testing.assert_array_equal(found[1].data, -SAMPLES[100:140])
    assert all(text in " ".join(warnings) for text in ("cut off", "JST", "such as a100 in file"))


def test_a_damaged_block_of_gcf_costs_only_itself(tmp_path):
    known(100 * SAMPLES, station="AAAA").write(str(tmp_path / "whole"), "GCF")
    content = bytearray((tmp_path / "whole").read_bytes())
    content[1024 + 100] ^= 1
    (before, after), warnings = read(tmp_path, content)
    first = round((after.stats.starttime - NOON) * 20)
    np.testing.assert_array_equal(after.data, 100 * SAMPLES[first : first + len(after)])
    assert 0 < len(before) < first and "damaged" in warnings[0]


def test_numbered_traces_are_asked_about_and_a_changed_list_is_followed(tmp_path):
    folder = tmp_path / "records"
    folder.mkdir()
    (folder / "line.sgy").write_bytes(segy(*(trace(name, 0, 200, 50) for name in ("BBB", "AAA")), first=11))
    with pytest.raises(InputError, match=r"such as 11, 12 in line\.sgy.*trace-names\.txt.*`11 XX"):
        correlated(folder)
    (names := folder / "trace-names.txt").write_text("11 XX.CCC\n12 XX.AAA")
    (index := tmp_path / "index.json").write_bytes(open_archive(folder).index())
    names.write_text("l*.sgy, 11, XX.BBB..DPZ\n12 XX.AAA\nother.sgy 11 XX.DDD")
    (scan,) = (scan for scan in open_archive(folder, index=index).scans.values() if scan.spans)
    assert [str(span.code) for span in scan.spans] == ["XX.BBB..DPZ", "XX.AAA..Z"]
    data = correlated(folder)
    assert data.receiver.item() == "XX.BBB" and "trace-names.txt" in data.history
    assert_on_time(data)


@pytest.mark.parametrize(
    ("names", "cause"), [("a100 AAA\nAAA", "Line 2 of"), ("a100 AAA\n* a100 BBB", "Keep one line")]
)
def test_a_faulty_list_of_names_is_refused(tmp_path, names, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, win([0]), names=names)


def test_a_blank_network_hides_no_file_and_hidden_ones_are_named(tmp_path):
    write(tmp_path, trace("AAA", 0, 9), name=".AAA..BHZ.D.2020.061")
    write(tmp_path / ".BBB", trace("BBB", 0, 9), name=".bbb.00.BHZ")
    write(tmp_path, trace("CCC", 0, 9), name=".XX.CCC..BHZ.a1B2c3")
    (tmp_path / ".DS_Store").touch()
    archive = open_archive(tmp_path)
    assert {span.code.station for scan in archive.scans.values() for span in scan.spans} == {"AAA", "BBB"}
    assert "Passed over as hidden: .XX.CCC..BHZ.a1B2c3." in archive.notes


def test_gzip_is_bounded_and_what_is_left_of_it_is_used(tmp_path, monkeypatch):
    packed = gzip.compress(sac())
    (found,), warnings = read(tmp_path, packed[: len(packed) // 2])
    np.testing.assert_array_equal(found.data, SAMPLES[: len(found)])
    assert len(found) > 500 and "cut off" in warnings[0]
    with pytest.raises(InputError, match="damaged gzip"):
        read(tmp_path, packed[:-8] + bytes(8))
    monkeypatch.setattr(unpacking, "MAX_BYTES", 2**20)
    with pytest.raises(InputError, match="limit of 1 MiB"):
        read(tmp_path, gzip.compress(sac() + bytes(2**20)))


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_obspys_pickles_are_not_records(tmp_path, pack):
    known().write(str(tmp_path / "stream"), "PICKLE")
    with pytest.raises(InputError, match="none of its 1 file is"):
        read(tmp_path, pack((tmp_path / "stream").read_bytes()))


def test_a_header_that_claims_ages_is_refused(tmp_path):
    with pytest.raises(InputError, match="impossible time or rate"):
        read(tmp_path, written(SACTrace(data=np.float32(SAMPLES), kstnm="AAA", delta=1e9)))
    content = bytearray(written(known(), "MSEED", reclen=512))
    content[32:36] = struct.pack(">2h", -32768, -32768)
    (found,), warnings = read(tmp_path, content)
    assert found.stats.sampling_rate == 20 and "damaged in part" in warnings[0]


def test_a_sac_scan_keeps_the_text_that_work_folders_are_filed_under(tmp_path):
    header = {"idep": "ivel", "cmpinc": -90, "cmpaz": 12.5, "nzyear": 2020, "nzjday": 61, "nzmsec": 123}
    content = written(SACTrace(data=np.ones(20, "f4"), kstnm="AAA", delta=0.05, **header), byteorder="little")
    (path := tmp_path / "file").write_bytes(content)
    scan = files.scan(path)
    assert repr(scan.spans) == (
        "[Span(code=Code(network='', station='AAA', location='', channel=''), start=1583020800.123, "
        "end=1583020801.123, rate=20.0, first_byte=632, stop_byte=712, sample_type='<f4', path='', stamp='')]"
    )
    assert [scan.sensor[key] for key in ("idep", "cmpinc", "cmpaz")] == [7, -90, 12.5]


def test_decoded_files_are_kept_within_a_limit():
    recent = RecentResults(5)
    made = []
    for text in ("aa", "bb", "aa", "cc", "aa", "bb", "too long", "too long", "aa"):
        assert recent.get(text, lambda text=text: made.append(text) or text, len) == text
    assert made == ["aa", "bb", "cc", "bb", "too long", "too long"]


def test_damaged_miniseed_and_sac_give_a_result_or_our_own_error(tmp_path):
    outcomes = fuzz(tmp_path, seed=0, cases=32, seconds=20)
    assert outcomes["read"] and outcomes["refused"] and outcomes["imported"]

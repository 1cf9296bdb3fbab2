import json
import socket
import subprocess
import sys
from pathlib import Path

import interface
import numpy as np
import producers
import pytest
import xarray as xr
from builders import km, write_sac
from scattering import CENTRE, by_rays

from noisescope.cli import main
from noisescope.data_catalog import save_dataset


@pytest.fixture
def run(capsys):
    def run(*arguments):
        arguments = [str(argument) for argument in arguments]
        try:
            status = main(arguments)
        except SystemExit as stop:
            status = stop.code
        out, err = capsys.readouterr()
        if not status:
            assert_as_released(arguments, out)
        return status, out, err

    return run


def assert_as_released(arguments, out):
    """Every JSON key, saved variable and attribute that the release gave for this command."""
    command, released = " ".join(arguments[: 1 + (arguments[0] == "scatterer")]), interface.released()
    if "--json" in arguments and command in released["json"]:
        assert set(released["json"][command].split()) <= json.loads(out).keys()
    if "-o" in arguments and command in released["saved"]:
        with xr.open_dataset(arguments[arguments.index("-o") + 1]) as saved:
            assert set(released["saved"][command].split()) <= {*saved.variables, *saved.attrs}


@pytest.mark.main_job
def test_the_installed_command_finds_the_planted_source(tmp_path):
    (tmp_path / "analysis.py").write_text("raise SystemExit('shadowed')")
    command = [Path(sys.executable).with_name("noisescope"), "migrate", "italy-source", "--json"]
    answer = json.loads(subprocess.check_output(command, cwd=tmp_path))
    assert km((answer["latitude"], answer["longitude"]), (42, 15.5)) < 10
    assert answer["velocity"] == 3.0 and answer["synthetic"] is True


@pytest.mark.main_job
def test_migrate_takes_every_option_and_saves(run, tmp_path):
    options = "--periods 10 16 --velocities 2.8 3.2 0.1 --region 14 19 38 43 --spacing 0.1 --stack coherent"
    more = "--anchor SY.S11 --min-snr 5 --distances 50 400 --select !SY.S36 --track --resolution --json"
    status, out, _ = run(
        "migrate", "italy-source", *options.split(), *more.split(), "-o", tmp_path / "map.nc"
    )
    answer, saved = json.loads(out), xr.open_dataset(tmp_path / "map.nc")
    assert status == 0 and (answer["latitude"], answer["longitude"], answer["velocity"]) == (42, 15.5, 3)
    assert answer["band"] == [1 / 16, 0.1] and answer["pairs"] < 34
    assert [row["velocity"] for row in answer["sweep"]] == [2.8, 2.9, 3.0, 3.1, 3.2] and len(
        answer["track"]
    ) == 14
    assert saved.amplitude.shape == saved.resolution.shape == (51, 51) and saved.sweep_amplitude.size == 5


def test_plain_output_labels_synthetic_data(run):
    for arguments in (
        ["catalog"],
        ["info", "italy-source"],
        ["migrate", "italy-source", "--velocity", 3, "--track", "--resolution"],
    ):
        status, out, _ = run(*arguments)
        assert status == 0 and "synthetic" in out
    assert json.loads(run("catalog", "--json")[1])["datasets"][0]["name"] == "italy-source"


def test_import_then_info(run, tmp_path):
    write_sac(tmp_path / "sac" / "a.sac", b=0.0)
    (tmp_path / "sac" / "cut.sac").write_bytes(b"")
    status, out, err = run("import", tmp_path / "sac", "-o", tmp_path / "set.zarr", "--centered", "--json")
    assert status == 0 and json.loads(out)["pairs"] == 1 and "cut.sac is cut off" in err
    facts = json.loads(run("info", tmp_path / "set.zarr", "--json")[1])
    assert (facts["stations"], facts["sampling_rate"], facts["lags"]) == (2, 2, [-50, 50])


def test_import_chooses_a_variant_and_export_gives_it_back(run, tmp_path):
    producers.noisepy_asdf(tmp_path / "noisepy")
    options = ["--variant", "pws", "--no-lag-correction", "--credit", "A survey"]
    status, out, _ = run("import", tmp_path / "noisepy", "-o", tmp_path / "set.nc", *options)
    assert status == 0 and "only noisepy/pws/asdf, as asked" in out and "-20 to 20 s" in out
    assert run("export", tmp_path / "set.nc", "-o", tmp_path / "sac", "--substacks")[0] == 0
    assert json.loads(run("info", tmp_path / "sac", "--json")[1])["substacks"] == 2
    listed = json.loads(run("catalog", tmp_path, "--json")[1])["datasets"][:3]
    assert [Path(entry["name"]).name for entry in listed] == ["noisepy", "sac", "set.nc"]
    assert (listed[2]["credit"], listed[2]["region"]) == ("A survey", [10, 10.5, 45, 45.4])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("migrate italy-source --band 0.1 2", "Nyquist"),
        ("migrate italy-source --periods 0 5", "--periods"),
        ("migrate italy-source --spacing 0.0001", "limit of 2,000,000"),
        ("migrate italy-source --velocities 1 4 1e-9", "1,000 velocities"),
        ("migrate italy-source --velocities 4 1 1", "must rise"),
        ("migrate italy-source --velocity -3", "velocity"),
        ("migrate italy-source --velocity 1e-300", "velocity"),
        ("migrate italy-source --velocity fast", "--velocity"),
        ("migrate italy-source --min-snr 9999", "Lower the minimum"),
        ("migrate italy-source -o map.png", ".nc or .zarr"),
        ("migrate italy-source -o nowhere/map.nc", "does not exist"),
        ("info nothing-here", "nothing-here"),
        ("import nothing-here -o a.nc", "nothing-here"),
        ("serve --port 99999", "--port"),
        ("", "COMMAND"),
    ],
)
def test_bad_input_is_one_line_and_a_failure(run, arguments, cause):
    status, out, err = run(*arguments.split())
    assert status and not out and cause in err and len(err.splitlines()) == 1


@pytest.mark.slow
def test_a_port_in_use_is_one_line():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        command = [
            sys.executable,
            "-m",
            "noisescope",
            "serve",
            "--no-browser",
            "--port",
            str(taken.getsockname()[1]),
        ]
        result = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert result.returncode == 1 and "--port" in result.stderr and len(result.stderr.splitlines()) == 1


def test_scatterer_locate_bootstraps_and_saves(run, tmp_path):
    save_dataset(by_rays(CENTRE), path := tmp_path / "rays.nc")
    options = (
        "--periods 5 10 --velocities 2.5 2.9 0.1 --region 14 16 39 41 --spacing 0.05 --bootstrap 300 --json"
    )
    status, out, _ = run("scatterer", "locate", path, *options.split(), "-o", tmp_path / "map.nc")
    answer, saved = json.loads(out), xr.open_dataset(tmp_path / "map.nc")
    assert status == 0 and answer["scatterer"] and km((answer["latitude"], answer["longitude"]), CENTRE) < 10
    assert answer["velocity"] == max(answer["sweep"], key=lambda row: row["amplitude"])["velocity"]
    assert answer["bootstrap"]["draws"] == 300 and float(saved.probability.sum()) == pytest.approx(1)
    assert "none found" in run("scatterer", "locate", "italy-source", "--velocity", 3)[1]


def test_scatterer_response_fit_and_confirm(run, tmp_path):
    options = ["--sigma", 5**0.5, "--contrast", 0.5, "--velocity", 3, "--period", 6, "--json"]
    assert json.loads(run("scatterer", "response", *options)[1])["cross_section"] == pytest.approx(
        9.5362, 1e-4
    )
    common = ["peru-scatterer", "--place", -16.1, -71.6, "--json", "-o", tmp_path / "result.nc"]
    pairs = ["--pair", "SY.PE13", "SY.PE07", "--pair", "SY.PF25", "SY.PF49"]
    answer = json.loads(run("scatterer", "fit", *common, *pairs, "--xi", 0, 0.75, "--sigmas", 1.5, 3, 4)[1])
    assert abs(answer["contrast"] - 0.5) < 0.2 and 1.5 <= answer["sigma"] <= 3 and answer["misfit"] < 0.3
    with xr.open_dataset(tmp_path / "result.nc") as saved:
        assert set(saved.kind.values) == {"coda", "precursor"} and saved.misfit.shape == (2, 3, 4, 8)
    answer = json.loads(run("scatterer", "confirm", *common)[1])
    assert answer["confirmed"] and answer["backward"]["velocity"] == pytest.approx(3, abs=0.1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("scatterer response --sigma 2 --contrast 0", "contrast must be above 0"),
        ("scatterer response --sigma 2 --contrast -1", "contrast must be above 0"),
        ("scatterer response --sigma 2", "--contrast"),
        ("scatterer locate italy-source --bootstrap 0", "number of draws"),
        ("scatterer fit italy-source", "No scatterer was found"),
        ("scatterer fit italy-source --sigmas 1 3 1e9", "count of sigmas"),
        ("scatterer confirm --place 1 2", "--event"),
        ("dbf italy-source --source-array none", "source array is empty"),
        ("dbf italy-source --source-array SY.S0* --receiver-array SY.S01", "overlap"),
        ("coda-q italy-source", "lags are too short"),
        ("coda-q alps-coda-q --distances 5000 6000 --select SY.A00*", "leaves none"),
        ("dbf italy-source --lags 900 950", "outside the data"),
        ("phases --distance 63 --delay 430 --slowness 4.7 4.2 --phases P Q", "'Q' is unknown"),
    ],
)
def test_the_methods_refuse_bad_input_in_one_line(run, arguments, message):
    status, out, err = run(*arguments.split())
    assert status and not out and message in err and err.count("\n") == 1


def test_dbf_then_phases_explain_the_spurious_arrival(run, tmp_path):
    options = (
        "japan-finland --source-array XJ.* --receiver-array XF.* --periods 5 10 --lags 400 460 "
        "--max-slowness 0.08"
    )
    beam = json.loads(
        run("dbf", *options.split(), "--body-waves", 7, "--json", "-o", tmp_path / "beams.nc")[1]
    )
    assert (
        beam["kind"] == "directional noise"
        and abs(beam["source_azimuth"] - 337) < 2
        and beam["body_waves"]["snr_beam"] > 10
    )
    slownesses = [111.195 * beam[f"{side}_slowness"] for side in ("source", "receiver")]
    measured = ["--distance", beam["distance_degrees"], "--delay", beam["lag"], "--slowness", *slownesses]
    best = json.loads(
        run("phases", *measured, "--json", "--section", "circle", "-o", tmp_path / "phases.nc")[1]
    )["matches"][0]
    assert (best["first"], best["second"], best["condition"]) == ("P", "PKPab", "quasi-stationary")
    assert (round(best["first_distance"]), round(best["second_distance"])) == (89, 152) and abs(
        best["delay"] - 430
    ) < 2
    assert xr.open_dataset(tmp_path / "phases.nc").pulse_lag.sel(distance=63) == pytest.approx(430, abs=6.2)
    assert (
        "P-PKPab" in run("phases", *measured)[1]
        and "s/degree towards 337°" in run("dbf", *options.split())[1]
    )
    single = json.loads(run("dbf", *options.replace("XF.*", "XF.F01").split(), "--json")[1])
    assert single["receiver_slowness"] is None and single["receiver_backazimuth"] is None


def test_coda_q_counts_saves_and_exports(run, tmp_path):
    files = ["-o", tmp_path / "q.nc", "--geojson", tmp_path / "q.geojson"]
    answer = json.loads(
        run(
            "coda-q", "alps-coda-q", "--periods", 5, 10, "--distances", 50, 150, "--strict", "--json", *files
        )[1]
    )
    saved = xr.open_dataset(tmp_path / "q.nc")
    cells = json.loads((tmp_path / "q.geojson").read_text())["features"]
    assert (
        answer["accepted"] + sum(answer["rejected"].values()) == saved.sizes["trace"]
        and answer["rejected"]["few days"]
    )
    assert answer["q"] == pytest.approx(10 ** float(np.log10(saved.q[saved.accepted]).mean()), rel=1e-5)
    assert answer["stations"] == saved.station_coda_q.to_series().dropna().to_dict()
    assert [cell["properties"]["q"] for cell in cells] == saved.cell_q.values.tolist()
    assert "geometric mean (synthetic data)" in run("coda-q", "alps-coda-q", "--select", "SY.A00*")[1]


@pytest.mark.parametrize(
    ("variable", "value"), [("NOISESCOPE_PASSWORD", ""), ("NOISESCOPE_PROCESSES", "two")]
)
def test_a_bad_hosting_variable_is_named(variable, value, monkeypatch, capsys):
    monkeypatch.setenv(variable, value)
    assert main(["serve", "--no-browser"]) == 1 and variable in capsys.readouterr().err

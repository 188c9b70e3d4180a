"""The command line, and the files that a run leaves."""

import json
import os
import pty
import subprocess
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest
from cases import grid
from harness import ENVIRONMENT, LEAKY_ENVIRONMENT, PROGRAM, ROOT, Output, command

PROBLEMS = sorted(path.stem for path in (ROOT / "inputs").glob("*.ini"))
SMALL_STEP = ["forward_step", *grid(30, 10), "output.interval=2"]


def test_list_names_every_problem():
    listed = json.loads(command("list", "--json").stdout)["problems"]
    assert [item["name"] for item in listed] == PROBLEMS
    printed = command("list").stdout
    assert all(name in printed for name in PROBLEMS + ["hancock"])


@pytest.mark.parametrize("name", PROBLEMS)
def test_each_problem_is_shown_checked_and_started(run, name):
    text = command("show", name).stdout
    assert text == (ROOT / "inputs" / f"{name}.ini").read_text() and text.startswith("# ")
    checked = command("check", name).stdout
    assert "Memory needed" in checked
    output = run(checked, "time.max_steps=2")
    assert output.summary["steps"] == 2 and "warning" not in output.result.stderr


@pytest.mark.parametrize("words, cause", [
    ([], "usage"), (["rnu", "sod"], "'run'"), (["run"], "usage"), (["run", "sodd"], "'sod'"),
    (["show", "lex"], "'lax'"), (["run", "no/such.ini"], "No such file"),
    (["run", "sod", "--thraeds", "2"], "--threads"), (["run", "sod", "--threads"], "needs a value"),
    (["run", "sod", "--threads", "0"], "from 1"), (["run", "sod", "--threads", "2x"], "whole"),
    (["run", "sod", "--simd", "neon"], "baseline"), (["run", "sod", "-o", ""], "needs a value"),
    (["run", "sod", "--wall-time", "10:00"], "HH:MM:SS"), (["list", "--force"], "--force"),
    (["run", "sod", "-o", "/dev/null/x"], "is a file"), (["resume", "nowhere"], "no checkpoint"),
    (["converge", "sod"], "--cells"), (["converge", "sod", "--cells", "50,x"], "whole"),
    (["converge", "sod", "--cells", "50", "--schemes", "roe,utl1"], "'ult1'")])
def test_bad_usage_gets_status_2_and_one_line(run, words, cause):
    result = command(*words, status=2, cwd=run.folder)
    assert cause in result.stderr and result.stderr.count("\n") == 1
    assert result.stdout == "" and not os.listdir(run.folder)


def test_help_and_version():
    assert "resume DIR" in command("--help").stdout
    assert "--wall-time" in command("run", "--help").stdout
    assert "history_steps" in command("help", "keys").stdout
    assert command("--version").stdout.startswith("machstem ")


def test_default_folder_is_named_after_the_input(run):
    (run.folder / "my.case.ini").write_text(command("show", "sod").stdout)
    for problem, name in (("sod", "sod"), ("./my.case.ini", "my.case")):
        assert f"out/{name}" in command("run", problem, cwd=run.folder).stdout
        assert sorted(os.listdir(run.folder / "out" / name)) == [
            "checkpoint.h5", "history.csv", "input.ini", "mesh.h5", "series.xmf",
            "snapshot_0000.h5", "snapshot_0001.h5", "summary.json"]


def test_summary(run):
    output = run("sod", "--json", "--quiet", "--simd", "baseline", "--threads", "1")
    summary = json.loads(output.result.stdout)
    assert summary == output.summary and output.result.stderr == ""
    assert {"status": "finished", "time": 0.1644, "threads": 1, "ranks": 1, "simd": "baseline",
            "fallback_faces": 0, "retried_steps": 0}.items() <= summary.items()
    assert summary["cell_updates_per_second"] > 200 * summary["steps"] / summary["wall_seconds"]
    assert 0 < summary["computed_fraction"] <= 1


def test_2d_snapshot_and_history(run):
    output = run(*SMALL_STEP, "output.history_steps=50")
    with h5py.File(output.snapshots[-1]) as file:
        assert {"format_version": 1, "gamma": 1.4, "scheme": "hancock", "input": output.text(
            "input.ini"), "step": output.summary["steps"]}.items() <= dict(file.attrs).items()
        assert file["time"].shape == () and file["solid"].dtype == np.uint8
        assert file["density"].shape == (10, 30) and file["velocity"].shape == (10, 30, 3)
        assert [axis[0].name for axis in file["pressure"].dims] == ["/y", "/x"]
    assert output["x"] == pytest.approx(np.arange(30) / 10 + 0.05)
    assert not output["velocity"][..., 2].any()
    history, steps = output.history, output.summary["steps"]
    assert list(history["step"]) == [*range(0, steps, 50), steps]
    fluid = output["solid"] == 0
    assert history["mass"][-1] == pytest.approx(output["density"][fluid].sum() * 0.01)
    assert history["min_pressure"][-1] == pytest.approx(output["pressure"][fluid].min())


def test_1d_and_scalar_snapshots(run):
    assert {name: values.shape for name, values in run("advection").last.items()} == {
        "x": (100,), "u": (100,), "exact_u": (100,), "time": (), "t": (1,)}
    assert run("sod")["velocity"].shape == (200,)


def test_residual_is_the_mean_rate_of_change(run):
    output = run("advection", "time.max_steps=1")
    change = np.abs(output["u"] - output.first["u"]).mean()
    assert output.history["residual"][-1] == pytest.approx(change / output["time"])


def test_a_long_row_is_written_in_blocks(run):
    output = run("advection", "grid.nx=150001", "state.wave.u=x", "time.end=0")
    assert output["u"] == pytest.approx(output["x"]) and output["x"][-1] == 1 - 0.5 / 150001


def assert_series_is_whole(folder, times):
    steps = ElementTree.parse(folder / "series.xmf").findall("./Domain/Grid/Grid")
    assert [float(step.find("Time").get("Value")) for step in steps] == times
    for item in (item for step in steps for item in step.iter("DataItem")):
        name, dataset = item.text.split(":")
        with h5py.File(folder / name) as file:
            assert name.startswith("./")
            assert file[dataset].size == np.prod([int(n) for n in item.get("Dimensions").split()])
            assert file[dataset].dtype.itemsize == int(item.get("Precision"))


def test_a_moved_folder_with_spaces_and_accents_still_opens_and_resumes(run):
    folder = run.folder / "débit <1> & co"
    command("run", *SMALL_STEP, "-o", folder)
    moved = folder.rename(run.folder / "ailleurs où")
    assert_series_is_whole(moved, [0, 2, 4])
    (moved / "snapshot_0001.h5").unlink()
    command("resume", moved, "time.end=5", "output.precision=single")
    assert_series_is_whole(moved, [0, 4, 5])


def test_precision_and_compression(run):
    case = ["forward_step", *grid(300, 250), "time.max_steps=5"]
    plain, packed = run(*case), run(*case, "output.compress=on")
    packed.assert_same_results(plain)
    assert packed.snapshots[-1].stat().st_size < 0.2 * plain.snapshots[-1].stat().st_size
    single = run(*case, "output.precision=single")
    assert single["density"].dtype == np.float32 and single["x"].dtype == np.float64
    assert (single["velocity"] == plain["velocity"].astype(np.float32)).all()
    assert "single" in run("sod", "state.left.pressure=1e40", "output.precision=single",
                           status=1).result.stderr


def test_threads_come_from_the_flag_or_the_environment_and_too_many_are_warned_of(run):
    many = len(os.sched_getaffinity(0)) + 1
    output = run("sod", f"grid.nx={4096 * many}", "time.max_steps=1",
                 env={**ENVIRONMENT, "OMP_NUM_THREADS": str(many)})
    assert output.summary["threads"] == many and output.has_warning("too_many_threads")
    assert output.warning("too_many_threads") in output.result.stderr
    assert "warning" not in run("sod", "--threads", "1").result.stderr


def test_the_locale_changes_nothing(run):
    locales = run.folder / "locales"
    locales.mkdir()
    made = subprocess.run(["localedef", "-i", "de_DE", "-f", "ISO-8859-1", locales / "de_DE"])
    assert made.returncode == 0, "this test needs the package locales"
    # glibc's newlocale leaks its copy of LOCPATH.
    german = {**LEAKY_ENVIRONMENT, "LOCPATH": str(locales), "LC_ALL": "de_DE"}
    assert command("%.1f", "0,5", program="/usr/bin/printf", env=german).stdout == "0,5"
    run("lax", env=german).assert_same_results(run("lax"))


def test_progress_is_a_bar_on_a_terminal(run):
    screen, terminal = pty.openpty()
    child = subprocess.Popen([PROGRAM, "run", "sod", "grid.nx=20000", "time.end=1000", "-o",
                              run.folder / "out"], stderr=terminal, env=ENVIRONMENT)
    os.close(terminal)
    try:
        shown = b""
        while b" left" not in shown:
            shown += os.read(screen, 4096)
    finally:
        child.terminate()
    assert child.wait() == 3 and b"\r[" in shown
    os.close(screen)
    assert Output(run.folder / "out").summary["status"] == "stopped"


def test_a_failed_write_to_standard_output_is_a_failure():
    with open("/dev/full", "w") as full:
        result = subprocess.run([PROGRAM, "list"], stdout=full, stderr=subprocess.PIPE)
    assert result.returncode == 1 and b"standard output" in result.stderr


def test_converge_prints_a_table():
    lines = command("converge", "density_wave", "--cells", "100,50", "--schemes", "lw,roe").stdout
    rows = [line.split() for line in lines.splitlines()[3:]]
    assert [row[:2] for row in rows] == [["lw", "50"], ["lw", "100"], ["roe", "50"], ["roe", "100"]]
    assert rows[0][5] == "-" and float(rows[1][5]) == pytest.approx(2, abs=0.05)


def test_relative_errors_are_fractions_of_the_exact_fields_mean_size(run):
    output = run("vortex", "grid.nx=16", "grid.ny=16", "time.end=1")
    study = run.converge("vortex", [16], "hancock", "time.end=1")[0]
    for name in ("density", "velocity", "pressure"):
        exact = output[f"exact_{name}"].reshape(256, -1)
        error = np.linalg.norm(output[name].reshape(256, -1) - exact, axis=1)
        expected = error.sum() / np.linalg.norm(exact, axis=1).sum()
        assert output.summary["errors"][name]["relative_l1"] == pytest.approx(expected)
        assert study["errors"][name]["relative_l1"] == pytest.approx(expected)
        assert f"relative mean {expected:.3e}" in output.result.stdout


def test_an_error_relative_to_nothing_is_null(run):
    output = run("sod", "exact.state=still", "state.still.density=1", "state.still.pressure=1")
    errors = output.summary["errors"]["velocity"]
    assert errors["l1"] > 0 and errors["relative_l1"] is None
    assert output.result.stdout.count("relative") == 2


def test_libraries_are_not_taken_from_the_current_folder(tmp_path):
    (tmp_path / "libm.so.6").write_text("not a library")
    assert "sod" in command("list", cwd=tmp_path).stdout

"""machstem-plot."""

import json
import os
import sys

import numpy as np
import pytest
from cases import gas, grid
from harness import ENVIRONMENT, PLOT, ROOT, Runner, command
from PIL import Image

sys.path.insert(0, str(ROOT / "tools"))

from machstem_plot import command_line, flows, snapshots  # noqa: E402


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    run = Runner(tmp_path_factory.mktemp("results"))
    paths = {"step": run("forward_step", *grid(60, 20), "output.interval=2").folder,
             "sod": run("sod", r"problem.title=$\frac$ 5% <a>").folder,
             "roe": run("sod", scheme="roe").folder, "scalar": run("burgers_sine").folder,
             "study": run.folder / "study.json", "bench": run.folder / "bench.json"}
    paths["study"].write_text(command("converge", "advection", "--cells", "20,40", "--schemes",
                                      "roe,lw", "--json").stdout)
    paths["bench"].write_text(command("bench", "--schemes", "lxf", "--cells", "32", "--repeats",
                                      "1",
                                      "--json").stdout)
    return paths


def words(results, text):
    return [str(results.get(word, word)) for word in text.split()]


def figure_of(arguments):
    parsed = command_line.parser().parse_args(arguments)
    return command_line.draw(parsed, command_line.options_of(parsed))


@pytest.mark.parametrize("text", [
    "step", "step --style contours", "step --style schlieren --zoom -1,1,0,0.5",
    "step --field mach,entropy,vorticity", "step --cut y=0.5", "step --cut x=0.5 --field speed",
    "step step --time 2 --range 0,7", "step --history", "sod", "sod roe --zoom 0.4,0.9", "scalar",
    "sod roe --history --field mass,residual", "study", "bench", "study study"])
def test_each_kind_of_figure_is_drawn(results, tmp_path, text):
    assert command_line.main([*words(results, text), "-o", str(tmp_path / "a.png"), "--dpi",
                              "40"]) == 0
    assert np.asarray(Image.open(tmp_path / "a.png").convert("L")).std() > 10


@pytest.mark.parametrize("name, start",
                         [("a.pdf", b"%PDF"), ("a.svg", b"<?xml"), ("a.gif", b"GIF")])
def test_formats(results, tmp_path, name, start):
    assert command_line.main([str(results["step"]), "-o", str(tmp_path / name)]) == 0
    assert (tmp_path / name).read_bytes().startswith(start) and os.listdir(tmp_path) == [name]
    assert name != "a.gif" or Image.open(tmp_path / name).n_frames == 3


def test_it_needs_only_a_path_and_no_display(results, tmp_path):
    bare = {name: value for name, value in ENVIRONMENT.items() if name != "DISPLAY"}
    assert command(results["step"], program=PLOT, cwd=tmp_path, env=bare).stdout == "run1.png\n"
    assert Image.open(tmp_path / "run1.png").width > 1000


def test_a_map_has_true_aspect_and_shows_the_solid(results):
    axes = figure_of(words(results, "step")).axes[0]
    assert axes.get_aspect() == 1 and axes.get_xlim() == pytest.approx((0, 3))
    field, solid = (image.get_array() for image in axes.images)
    assert field.count() == 60 * 20 - 48 * 4 and solid.count() == 48 * 4


def test_contours_are_thirty_and_equally_spaced(results, monkeypatch):
    drawn = []
    monkeypatch.setattr("matplotlib.axes.Axes.contour", lambda *given, **_: drawn.append(given[4]))
    figure_of(words(results, "step --style contours --range 0,3.1"))
    assert drawn[0] == pytest.approx(np.arange(1, 31) / 10)


def test_a_profile_is_symbols_over_the_exact_line(results):
    exact, computed = figure_of(words(results, "roe")).axes[0].lines
    assert exact.get_linestyle() == "-"
    assert (computed.get_linestyle(), computed.get_marker()) == ("None", "o")
    assert exact.get_ydata()[120] == pytest.approx(0.42632, abs=1e-5)


def test_derived_fields(run):
    output = run(gas(20, 10, 0, density=2, velocity_x="-3*y", velocity_y="5*x", pressure=7),
                 "initial.sampling=center", "solid.where=x > 0.5 && y < 0.3")
    snapshot = snapshots.read(output.snapshots[0])
    fluid = ~snapshot.solid
    speed = np.hypot(*np.meshgrid(5 * snapshot.x, 3 * snapshot.y))
    assert snapshot.field("vorticity")[fluid] == pytest.approx(8)
    assert snapshot.field("mach")[fluid] == pytest.approx(speed[fluid] / np.sqrt(1.4 * 7 / 2))
    assert snapshot.field("entropy")[fluid] == pytest.approx(np.log(7 / 2**1.4))


def test_an_animation_keeps_one_scale(results):
    parsed = command_line.parser().parse_args(words(results, "step"))
    low, high = flows.shared_ranges(parsed.paths, command_line.options_of(parsed))["density"]
    assert low < 1.4 < 5 < high


@pytest.mark.parametrize("text, cause", [
    ("nowhere", "no file"), ("step --field mahc", "mach"), ("step sod", "--cut"),
    ("step study", "cannot share"), ("step --cut y=7", "outside"), ("sod --field vorticity", "1D"),
    ("step --zoom 8,9", "no fluid"), ("scalar --field density", "only u"),
    ("step -o a.jpg", ".png"), ("study -o a.gif", "animated")])
def test_a_bad_request_gets_status_2_and_no_file(results, tmp_path, monkeypatch, capsys, text,
                                                 cause):
    monkeypatch.chdir(tmp_path)
    assert command_line.main(words(results, text)) == 2
    assert cause in capsys.readouterr().err and not os.listdir(tmp_path)


@pytest.mark.parametrize("name", ["mesh.h5", "summary.json", "input.ini"])
def test_a_file_of_another_kind_is_refused(results, tmp_path, name):
    assert command_line.main([str(results["step"] / name), "-o", str(tmp_path / "a.png")]) == 2


def test_a_missing_module_gets_the_install_hint(results):
    result = command("-S", PLOT, results["sod"], program=sys.executable, status=1,
                     env={**ENVIRONMENT, "MACHSTEM_PLOT_RESTARTED": "1"})
    assert "apt install" in result.stderr and "python3-h5py" in result.stderr


def test_bench_reports_its_figures_and_compares_with_a_baseline(results):
    report = json.loads(results["bench"].read_text())
    assert report["machine"]["cpu"] and "-ffp-contract=off" in report["machine"]["flags"]
    assert {(row["part"], row["measure"]) for row in report["results"]} == {
        ("kernels", "kernel"), ("kernels", "x_sweep"), ("kernels", "y_sweep"), ("kernels", "step"),
        ("threads", "step"), ("sizes", "step")}
    subset = ["bench", "--schemes", "lxf", "--parts", "kernels", "--simd", "baseline", "--baseline"]
    again = json.loads(command(*subset, results["bench"], "--json").stdout)["results"]
    before = [row for row in report["results"]
              if (row["simd"], row["part"]) == ("baseline", "kernels")]
    assert [row["baseline_ratio"] for row in again] == pytest.approx(
        [new["median"] / old["median"] for new, old in zip(again, before)])
    assert command(*subset, results["bench"]).stdout.splitlines()[-1].count("×") == 4
    assert "bench --json" in command(*subset, results["study"], status=2).stderr


def test_bench_times_single_precision():
    subset = ["--schemes", "lxf", "--parts", "kernels", "--simd", "baseline", "--repeats", 1]
    report = json.loads(command("bench", "scheme.precision=single", *subset, "--json").stdout)
    assert {row["precision"] for row in report["results"]} == {"single"}
    assert "usage" in command("bench", "scheme.precision=half", status=2).stderr


def test_an_axis_of_one_cell_has_its_true_extent(run):
    output = run("sod", "grid.ny=1", "grid.ymin=-2", "grid.ymax=1/2")
    assert snapshots.read(output.snapshots[0]).edges("y") == pytest.approx((-2, 0.5))

"""machstem-plot."""

import json
import os
import shutil
import sys

import h5py
import matplotlib.backends.backend_agg
import numpy as np
import pytest
from cases import gas, grid
from harness import ENVIRONMENT, PLOT, ROOT, Runner, command
from PIL import Image
from interruptions import ENDLESS, NO_LIMIT, WITH_FAULTS, resume

sys.path.insert(0, str(ROOT / "tools" / "python"))

from machstem.plotter import command_line, flows, snapshots  # noqa: E402


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    run = Runner(tmp_path_factory.mktemp("results"))
    paths = {"step": run("forward_step", *grid(60, 20), "output.interval=2").folder,
             "sod": run("sod", r"problem.title=$\frac$ 5% <a>").folder,
             "roe": run("sod", scheme="roe").folder,
             "scalar": run("burgers_sine", "probe.a_u.x=0.5").folder,
             "tunnel": run("shock_tunnel", *grid(60, 2), "problem.tracers=air",
                           "state.driven.tracer_air=1").folder,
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
    "sod roe --history --field mass,residual", "study", "bench", "study study",
    "step --wall", "scalar --probes", "tunnel tunnel --probes --field mach,tracer_air"])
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


def test_it_needs_only_a_path_and_no_display_or_locks(results, tmp_path):
    bare = {name: value for name, value in WITH_FAULTS.items() if name != "DISPLAY"}
    bare["NO_LOCKS"] = "1"
    assert command(results["step"], program=PLOT, cwd=tmp_path, env=bare).stdout == "run1.png\n"
    assert Image.open(tmp_path / "run1.png").width > 1000


def test_a_map_has_true_aspect_and_shows_the_solid(results):
    axes = figure_of(words(results, "step")).axes[0]
    assert axes.get_aspect() == 1 and axes.get_xlim() == pytest.approx((0, 3))
    field, solid = (image.get_array() for image in axes.images)
    assert field.count() == 60 * 20 - 48 * 4 and solid.count() == 48 * 4


def grey_area(folder, *flags):
    """Of the solids in a picture."""
    figure = figure_of([str(folder), "--colormap", "gray", "--range=-1,0", *flags])
    axes = figure.axes[0]
    axes.collections[0].set_visible(False)  # the walls' line, which has a width
    axes.set_axis_off()
    canvas = matplotlib.backends.backend_agg.FigureCanvasAgg(figure)
    canvas.draw()
    left, bottom, right, top = axes.bbox.extents.round().astype(int)
    darkness = 255.0 - np.asarray(canvas.buffer_rgba())[::-1][bottom:top, left:right, 0]
    return darkness.mean() / (255 - 0x9a) * np.prod(np.diff([axes.get_xlim(), axes.get_ylim()]))


@pytest.mark.parametrize("solid, flags, area", [
    ("abs(x - 0.5) + abs(y - 0.5) < 0.3", [], 0.18), ("y < 0.37*x", ["--mirror"], 0.37),
    ("abs(y - 0.33 - 0.3*x) < 0.015", [], 0.03), ("abs(y - 0.33 - 0.3*x) > 0.1", [], 0.8)])
def test_a_body_is_drawn_with_its_true_area(run, solid, flags, area):
    output = run(gas(10, 10, 0), f"solid.where={solid}")
    assert grey_area(output.folder, *flags) == pytest.approx(area, rel=0.02)


def test_a_snapshot_without_walls_still_shows_a_cut_cell_body(run):
    output = run(gas(20, 20, 0), "solid.where=y < 0.2 + 0.37*x")
    with h5py.File(output.snapshots[0], "r+") as file:
        del file["wall"]
    x, y = figure_of([str(output.folder)]).axes[0].collections[0].get_paths()[0].vertices.T
    assert np.abs(y - 0.2 - 0.37 * x)[(y > 0.1) & (abs(x - 0.5) < 0.49)].max() < 0.25 / 20


def test_each_wall_is_drawn_in_order_from_its_least_x(run):
    output = run(gas(60, 60, 0, pressure="2 + y"),
                 "solid.where=(x - 0.5)^2 + (y - 0.6)^2 < 0.09 || y < 0.1")
    floor, disc = figure_of([str(output.folder), "--wall"]).axes[1].lines
    assert floor.get_xdata() == pytest.approx((np.arange(60) + 0.5) / 60)
    distance, pressure = disc.get_data()
    assert distance[-1] == pytest.approx(0.6 * np.pi, abs=1 / 60)
    assert pressure == pytest.approx(2.6 + 0.3 * np.sin(distance / 0.3), abs=1 / 60)


def test_contours_are_thirty_and_equally_spaced(results, monkeypatch):
    drawn = []
    monkeypatch.setattr("matplotlib.axes.Axes.contour", lambda *given, **_: drawn.append(given[4]))
    figure_of(words(results, "step --style contours --range 0,3.1"))
    assert drawn[0] == pytest.approx(np.arange(1, 31) / 10)


def test_logarithmic_contours_have_equal_ratios(results, monkeypatch):
    drawn = []
    monkeypatch.setattr("matplotlib.axes.Axes.contour", lambda *given, **_: drawn.append(given[4]))
    figure_of(words(results, "step --style contours --log --levels 3 --range 0.5,8"))
    assert drawn[0] == pytest.approx([1, 2, 4])


def test_logarithmic_colours_leave_no_cell_blank(results):
    axes = figure_of(words(results, "step --field velocity_y --log --range 0.01,1")).axes[0]
    image = axes.images[0]
    assert image.norm(0.1) == pytest.approx(0.5)
    assert image.norm(image.get_array().compressed()).count() == 60 * 20 - 48 * 4


def test_the_default_colours_are_far_from_the_solids_grey(results):
    colours = figure_of(words(results, "step")).axes[0].images[0].cmap(np.arange(256))[:, :3]
    assert np.abs(colours - 0x9a / 255).max(axis=1).min() > 0.25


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
    assert snapshot.field("internal_energy")[fluid] == pytest.approx(7 / 2 / 0.4)
    assert snapshot.field("temperature")[fluid] == pytest.approx(7 / 2)


@pytest.mark.parametrize("bottom", [0, 0.25])
def test_the_mirror_image_has_the_opposite_radial_speed(run, bottom):
    output = run(gas(4, 4, 0, velocity_y="y"), "problem.geometry=axisymmetric",
                 f"grid.ymin={bottom}", "initial.sampling=center")
    axes = figure_of([str(output.folder), "--mirror", "--field", "velocity_y"]).axes[0]
    assert axes.get_ylim() == pytest.approx((-1, 1))
    assert sum(image.get_array().size for image in axes.images) == 32
    for image in axes.images:
        faces = np.linspace(*image.get_extent()[2:], len(image.get_array()) + 1)
        assert list(image.get_array()[:, 0]) == pytest.approx((faces[1:] + faces[:-1]) / 2)


def test_temperatures_and_tracers_are_drawn_in_their_own_units(results):
    snapshot = snapshots.choose(results["tunnel"], 0)
    assert snapshot.field("temperature") == pytest.approx(293.15)
    assert snapshot.field("tracer_air")[0] == pytest.approx(1.0 * (snapshot.x > 0))
    history = figure_of(words(results, "tunnel --history"))
    panels = {axes.get_ylabel(): axes for axes in history.axes}
    assert panels["tracer_air"].lines[0].get_ydata()[0] == pytest.approx(
        1e5 / (287.05 * 293.15) * 4 * np.pi * 0.05**2)


def test_each_probe_has_a_line_and_a_torn_row_is_left_out(results, tmp_path):
    path = shutil.copytree(results["tunnel"], tmp_path / "run") / "probes.csv"
    rows = len(path.read_text().splitlines()) - 1
    os.truncate(path, path.stat().st_size - 5)
    for axes, start in zip(figure_of([str(path), "--field", "pressure,temperature"]).axes,
                           (1e5, 293.15)):
        assert [line.get_label() for line in axes.lines] == ["middle", "near_end", "end"]
        assert [line.get_ydata()[0] for line in axes.lines] == pytest.approx([start] * 3)
        assert len(axes.lines[0].get_xdata()) == rows - 1


def test_an_animation_keeps_one_scale(results):
    parsed = command_line.parser().parse_args(words(results, "step"))
    low, high = flows.shared_ranges(parsed.paths, command_line.options_of(parsed))["density"]
    assert low < 1.4 < 5 < high


@pytest.mark.parametrize("text, cause", [
    ("nowhere", "no file"), ("step --field mahc", "mach"), ("step sod", "--cut"),
    ("step study", "cannot share"), ("step --cut y=7", "outside"), ("sod --field vorticity", "1D"),
    ("step --zoom 8,9", "no fluid"), ("scalar --field density", "only u"),
    ("step --field tracer_air", "no tracer"), ("sod --mirror", "2D"),
    ("sod --wall", "no walls"), ("step --wall --field density", "only pressure"),
    ("step --wall --cut x=1", "does not go"),
    ("sod --probes", "[probe.NAME]"), ("tunnel --probes --field vorticity", "vorticity"),
    ("scalar --probes --field mach", "no column"), ("tunnel --probes -o a.gif", "animated"),
    ("step --zoom 0,1,-1e149,1e149", "cannot draw"),
    ("step --style contours --range 1,1.0000000000000002", "cannot draw"),
    ("step --log --field velocity_y", "above 0"), ("sod --log", "2D"), ("study --log", "2D"),
    ("step -o a.jpg", ".png"), ("study -o a.gif", "animated")])
def test_a_bad_request_gets_status_2_and_no_file(results, tmp_path, monkeypatch, capsys, text,
                                                 cause):
    monkeypatch.chdir(tmp_path)
    assert command_line.main(words(results, text)) == 2
    assert cause in capsys.readouterr().err and not os.listdir(tmp_path)


@pytest.mark.parametrize("text", [
    "--fps 0.001", "--fps nan", "--dpi 0.001", "--levels 0", "--time nan", "--zoom 0,1e-320",
    "--range -1e308,1e308"])
def test_a_number_that_cannot_be_drawn_is_a_usage_error(results, capsys, text):
    with pytest.raises(SystemExit) as ending:
        command_line.main(words(results, f"sod -o a.gif {text}"))
    assert ending.value.code == 2 and f"{text.split()[0]}: expected" in capsys.readouterr().err


def test_a_damaged_snapshot_is_refused_and_an_unknown_group_is_not(results, tmp_path, capsys):
    path = shutil.copy(results["sod"] / "snapshot_0001.h5", tmp_path)
    with h5py.File(path, "r+") as file:
        file["notes/density"] = [1, 2]
    assert snapshots.read(tmp_path / path).size == "200"
    with h5py.File(path, "r+") as file:
        del file["pressure"]
        file["pressure"] = [1, 2]
    assert command_line.main([path, "-o", str(tmp_path / "a.png")]) == 2
    assert "shape" in capsys.readouterr().err


def test_it_says_that_a_stopped_run_got_further(results, run, capsys):
    output = resume(run(*ENDLESS, "time.max_steps=9"), NO_LIMIT, "--wall-time", "00:00:01",
                    status=3)
    snapshots.choose(results["step"], None)
    snapshots.choose(output.snapshots[0], None)
    assert capsys.readouterr().err == ""
    snapshots.choose(output.folder, None)
    assert f"got further, to t = {output.summary['time']:g}," in capsys.readouterr().err


def test_an_old_matplotlib_is_named(results, tmp_path):
    (tmp_path / "matplotlib.py").write_text("__version__ = '3.3.4'")
    result = command(results["sod"], program=PLOT, status=1,
                     env={**ENVIRONMENT, "PYTHONPATH": str(tmp_path)})
    assert "matplotlib is 3.3, and must be 3.5" in result.stderr


@pytest.mark.parametrize("name", ["mesh.h5", "summary.json", "input.ini"])
def test_a_file_of_another_kind_is_refused(results, tmp_path, name):
    assert command_line.main([str(results["step"] / name), "-o", str(tmp_path / "a.png")]) == 2


def test_a_missing_module_gets_the_install_hint(results):
    result = command("-S", PLOT, results["sod"], program=sys.executable, status=1,
                     env={**ENVIRONMENT, "MACHSTEM_PLOT_RESTARTED": "1"})
    assert "apt install" in result.stderr and "python3-h5py" in result.stderr


def test_a_benchmark_has_a_roofline_and_shows_its_spreads(results):
    figure = figure_of([str(results["bench"])])
    rows = json.loads(results["bench"].read_text())["results"]
    assert {(row["part"], row["measure"]) for row in rows} == {
        ("kernels", "kernel"), ("kernels", "x_sweep"), ("kernels", "y_sweep"), ("kernels", "step"),
        ("threads", "step"), ("sizes", "step")}
    rooflines = [axes for axes in figure.axes if "per byte" in axes.get_xlabel()]
    assert all(axes.containers for axes in figure.axes if axes not in rooflines)  # error bars
    step = next(row for row in rows if row["measure"] == "step")
    counts = step["per_update"]
    assert len(rooflines) == (counts["operations"] is not None)
    for axes in rooflines:
        operations = counts["operations"] + counts["divisions"] + counts["roots"]
        point = [operations / counts["bytes"], operations * step["median"] / 1e9]
        assert any(np.allclose(line.get_xydata()[0], point) for line in axes.lines)


def test_an_axis_of_one_cell_has_its_true_extent(run):
    output = run("sod", "grid.ny=1", "grid.ymin=-2", "grid.ymax=1/2")
    assert snapshots.read(output.snapshots[0]).edges("y") == pytest.approx((-2, 0.5))


@pytest.fixture(scope="module")
def small_run(tmp_path_factory):
    """Its times and places have ticks such as 0.0025 and -0.0075."""
    return Runner(tmp_path_factory.mktemp("small"))(
        gas(16, 24, 0.02, velocity_x=0.1), "grid.xmin=-0.01", "grid.xmax=0.01", "grid.ymax=0.03",
        "solid.where=x^2 + (y - 0.015)^2 < 0.004^2", "probe.a.x=0.008", "probe.a.y=0.01").folder


def assert_labels_apart(figure):
    canvas = matplotlib.backends.backend_agg.FigureCanvasAgg(figure)
    canvas.draw()
    for axes in figure.axes:
        low, high = axes.get_xlim()
        boxes = [label.get_window_extent(canvas.get_renderer()) for label in axes.get_xticklabels()
                 if low <= label.get_position()[0] <= high]
        assert len(boxes) >= 3 or axes is not figure.axes[-1]
        assert all(left.x1 + 3 < right.x0 for left, right in zip(boxes, boxes[1:]))


@pytest.mark.parametrize("flags", ["--history --field dt,mass", "--probes", "--wall", "",
                                   "--cut y=0.002"])
def test_labels_along_x_stay_apart(small_run, flags):
    assert_labels_apart(figure_of([str(small_run), *flags.split()]))


@pytest.mark.parametrize("cells, angle", [("100,1000,1200", 90), ("100,200,400", 0)])
def test_close_grids_have_upright_labels(tmp_path, cells, angle):
    study = tmp_path / "study.json"
    study.write_text(command("converge", "sod", "--cells", cells, "--json").stdout)
    labels = figure_of([str(study)]).axes[0].get_xticklabels()
    assert [label.get_rotation() for label in labels] == [angle] * 3

"""The series in each of ParaView's three XDMF readers."""

import importlib.util
import json
import math
import pickle
import sys
from pathlib import Path

import numpy as np
import pytest
from cases import gas, grid
from harness import RELEASES, Output, Runner, command, datasets, program_of, skip_without

READERS = ["XDMFReader", "Xdmf3ReaderS", "Xdmf3ReaderT"]
# The fields start linear, on cells of 0.05 by 0.04. The gas turns about the origin.
SLOPE = np.array([1, 0.5, 0])
PLANE = [gas(40, 25, 0.02, density="4 + x + y/2", velocity_x="0.3*y", velocity_y="-0.2*x",
             pressure="3 + x*y/10"), "grid.xmin=-1", "grid.xmax=1", "output.times=1/150"]
LINE = [gas(40, None, 0.02, density="4 + x", velocity_x=0.1), "grid.xmin=-1", "output.times=1/150"]
AXISYMMETRIC = "problem.geometry=axisymmetric"
DISC = "solid.where=(x - 0.1)^2 + (y - 0.45)^2 < 0.09"
CELL_RISE = 0.05 + 0.04 / 2  # of the density, across a cell
# Each has its settings and the fluid's area.
LINEAR = {
    "planar": (PLANE, 2),
    "disc": ([*PLANE, DISC], 2 - 0.09 * math.pi),
    "floats": ([*PLANE, DISC, "output.precision=single", "output.compress=on"], 2 - 0.09 * math.pi),
    "block": ([*PLANE, "solid.where=abs(x) < 0.2 && y < 0.6"], 2 - 0.24),
    "axisymmetric": ([*PLANE, AXISYMMETRIC], 2),
    "sphere": ([*PLANE, AXISYMMETRIC, "solid.where=x^2 + y^2 < 0.36"], 2 - 0.18 * math.pi),
    "line": (LINE, 2),
    "line with a solid": ([*LINE, "solid.where=abs(x - 0.5) < 0.1"], 1.8)}
OTHERS = {
    "shifted": [*PLANE, "grid.ymin=3", "grid.ymax=3.7"],
    "vortex": ["vortex", *grid(64, 48), "time.end=0.1", "output.fields=vorticity"],
    "wedge": ["wedge", "time.end=1"],
    "plate": [gas(30, 20, 0.01, pressure="y < 0.213 + 0.6*x ? 5 : 1"),
              "solid.where=abs(y - 0.213 - 0.6*x) < 0.05*dy"],
    "sod": ["sod", "grid.nx=50", "output.fields=mach"]}
WITH_WALLS = ["disc", "block", "sphere", "wedge", "resumed"]
PLANAR = [name for name in LINEAR if not name.startswith("line")]
# Release 1.1 makes whole cells of this speck.
SPECK = f"{DISC} || (x + 0.725)^2 + (y - 0.5)^2 < 1e-4"

each_reader = pytest.mark.parametrize("reader", READERS)


def resumed_from_1_1(run):
    old = run(*PLANE, SPECK, "time.end=0.01", program=program_of("1.1"))
    command("resume", old.folder, "time.end=0.02", "output.fields=mach")
    return Output(old.folder)


@pytest.fixture(scope="module")
def outputs(tmp_path_factory):
    run = Runner(tmp_path_factory.mktemp("viewers"))
    found = {**{name: run(*case) for name, (case, _) in LINEAR.items()},
             **{name: run(*case) for name, case in OTHERS.items()},
             **({"resumed": resumed_from_1_1(run)} if RELEASES else {})}
    found["disc"].folder = found["disc"].folder.rename(run.folder / "déplacé ici")
    return found


@pytest.fixture(scope="module")
def seen(outputs, tmp_path_factory):
    """By the case's name, the reader and the file. ParaView is slow to start, so it starts once."""
    skip_without(importlib.util.find_spec("paraview"), "python3-paraview")
    keys = [(name, reader, file) for name in outputs for reader in READERS
            for file in ["series"] + ["wall"] * (name in WITH_WALLS)]
    tasks, results = (tmp_path_factory.mktemp("paraview") / name for name in ("tasks", "results"))
    tasks.write_text(json.dumps([(str(outputs[name].folder / f"{file}.xmf"), reader)
                                 for name, reader, file in keys]))
    result = command(Path(__file__).with_name("paraview_probe.py"), tasks, results,
                     program=sys.executable, cwd="/")
    assert "ERR|" not in result.stderr and "WARN|" not in result.stderr, result.stderr
    found = dict(zip(keys, pickle.loads(results.read_bytes())))
    return lambda name, reader, file="series": found[name, reader, file]


def true_density(places):
    return 4 + places @ SLOPE


def inner_cells(fields):
    """Those whose neighbours are all whole fluid cells."""
    fractions = fields.get("fluid_fraction", fields.get("solid", 0 * fields["density"]) == 0)
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(fractions == 1, 1),
                                                       (3,) * fractions.ndim)
    return windows.reshape(fractions.size, -1).all(axis=1)


def fluid_points(results, name):
    """Hidden cells shrink to the last points, sixteen to each."""
    places, values = results[name]["places"], results[name]["points"]
    count = len(places) - math.ceil(np.sum(results["reader"]["cells"].get("vtkGhostType", 0)) / 16)
    return places[:count], {key: column[:count] for key, column in values.items()}


@each_reader
@pytest.mark.parametrize("name", [*LINEAR, *OTHERS])
def test_every_time_has_its_snapshots_values(outputs, seen, name, reader):
    snapshots = [datasets(path) for path in outputs[name].snapshots]
    assert seen(name, reader)["times"] == pytest.approx([fields["time"] for fields in snapshots],
                                                        abs=1e-15)
    for step, fields in zip(seen(name, reader)["steps"], snapshots):
        stored = {key for key in fields if "/" not in key} - {"x", "y", "t", "time", "component"}
        assert stored <= step["cells"].keys()
        for key in stored:
            assert np.array_equal(step["cells"][key].ravel(), fields[key].ravel()), key


@each_reader
@pytest.mark.parametrize("name, bounds, hidden", [
    ("planar", [-1, 1, 0, 1], 0), ("block", [-1, 1, 0, 1], 8 * 15), ("line", [-1, 1, 0, 0], 0),
    ("shifted", [-1, 1, 3, 3.7], 0)])
def test_the_mesh_is_in_its_place(seen, name, bounds, hidden, reader):
    for step in seen(name, reader)["steps"]:
        extremes = np.c_[step["places"].min(axis=0), step["places"].max(axis=0)].ravel()
        assert extremes == pytest.approx([*bounds, 0, 0])
        assert np.sum(step["cells"].get("vtkGhostType", 0)) == hidden


@each_reader
@pytest.mark.parametrize("name", LINEAR)
def test_gradient(outputs, seen, name, reader):
    """Averaging over rings moves the values nearest to the axis by a sixth of a cell."""
    first, inner = seen(name, reader)["first"], inner_cells(outputs[name].first)
    slope = SLOPE if name in PLANAR else [1, 0, 0]
    tolerance = 0.04 if name in ("axisymmetric", "sphere") else 1e-4
    gradient = first["gradient"]["cells"]["Gradient"]
    assert inner.sum() > 30 and abs(gradient[inner] - slope).max() < tolerance
    assert abs(gradient).max() < 3, "small cut cells must not take over the colour scale"
    at_points = fluid_points(first, "point_gradient")[1]["Gradient"]
    assert np.isfinite(at_points).all()
    assert np.median(at_points, axis=0) == pytest.approx(slope, abs=tolerance)
    if name in PLANAR:
        assert abs(first["vorticity"]["cells"]["Vorticity"][inner] - [0, 0, -0.5]).max() < tolerance


@each_reader
def test_the_vorticity_of_a_vortex(outputs, seen, reader):
    """It is 5/2π (2 - r²) exp((1 - r²)/2), from -0.355 to 2.62, and the cells smooth its peak."""
    found = seen("vortex", reader)["last"]["vorticity"]["cells"]["Vorticity"][:, 2]
    x, y = np.meshgrid(outputs["vortex"]["x"] - 0.1, outputs["vortex"]["y"] - 0.1)
    squares = (x**2 + y**2).ravel()
    exact = 2.5 / math.pi * (2 - squares) * np.exp((1 - squares) / 2)
    for values in (found, outputs["vortex"]["vorticity"].ravel()):
        assert abs(values - exact).max() < 0.1 * exact.max()
        assert values.min() == pytest.approx(-0.35, abs=0.03)


@each_reader
@pytest.mark.parametrize("name", LINEAR)
def test_cell_data_to_point_data(seen, name, reader):
    places, values = fluid_points(seen(name, reader)["first"], "at_points")
    errors = abs(values["density"] - true_density(places))
    assert errors.max() < 0.7 * CELL_RISE and np.median(errors) < 1e-3


@each_reader
def test_the_points_on_a_wedge_have_the_pressure_behind_its_shock(seen, reader):
    places, values = fluid_points(seen("wedge", reader)["last"], "at_points")
    heights = places[:, 1] - (places[:, 0] - 0.25) * math.tan(math.pi / 12)
    on_wall = (abs(heights) < 1e-7) & (places[:, 0] > 0.5)
    assert heights.min() > -1e-7 and on_wall.sum() > 60
    assert values["pressure"][on_wall] == pytest.approx(2.8216, rel=0.005)


@each_reader
def test_the_two_sides_of_a_thin_plate_do_not_mix(seen, reader):
    first = seen("plate", reader)["first"]
    places, values = fluid_points(first, "at_points")
    below = places[:, 1] < 0.213 + 0.6 * places[:, 0]
    assert values["pressure"] == pytest.approx(np.where(below, 5, 1))
    assert first["integral"]["cells"]["Area"] == pytest.approx(1 - 0.1 / 20)


@each_reader
def test_a_disc_has_its_outline(seen, reader):
    """A curve keeps to within 0.02 cells of its chords."""
    places = fluid_points(seen("disc", reader)["first"], "reader")[0]
    offsets = (places[:, 0] - 0.1) + 1j * (places[:, 1] - 0.45)
    angles = np.sort(np.angle(offsets[abs(abs(offsets) - 0.3) < 0.001]))
    assert abs(offsets).min() > 0.3 - 0.001
    assert np.diff(np.r_[angles, angles[0] + 2 * math.pi]).max() * 0.3 < math.hypot(0.05, 0.04)


@each_reader
@pytest.mark.parametrize("name", LINEAR)
def test_contour(seen, name, reader):
    first = seen(name, reader)["first"]
    contour = first["contour"]
    assert contour["kinds"] == {1 if name in PLANAR else 0}
    assert true_density(contour["places"]) == pytest.approx(contour["points"]["density"],
                                                            abs=0.7 * CELL_RISE)
    assert name not in PLANAR or contour["places"][:, 1].max() == pytest.approx(1)


@each_reader
@pytest.mark.parametrize("name", LINEAR)
def test_plot_over_line(seen, name, reader):
    """Its line starts as the diagonal, which in 1D is the x axis."""
    line = seen(name, reader)["first"]["line"]
    (x, y, _), density = line["places"].T, line["points"]["density"]
    depth = {"disc": 0.3 - np.hypot(x - 0.1, y - 0.45), "floats": 0.3 - np.hypot(x - 0.1, y - 0.45),
             "block": np.minimum(0.2 - abs(x), 0.6 - y), "sphere": 0.6 - np.hypot(x, y),
             "line with a solid": 0.1 - abs(x - 0.5)}.get(name, 0 * x - 1)
    assert (x[0], x[-1]) == (-1, 1) and np.isnan(density[depth > 0.002]).all()
    fluid = depth < -0.002
    assert density[fluid] == pytest.approx(true_density(line["places"][fluid]), abs=0.7 * CELL_RISE)


@each_reader
def test_a_1d_run_is_a_curve_over_x(outputs, seen, reader):
    line, output = seen("sod", reader)["last"]["line"], outputs["sod"]
    assert line["points"]["arc_length"] == pytest.approx(line["places"][:, 0], abs=1e-5)
    cells = np.searchsorted(output["x"], line["points"]["x"])
    assert abs(line["points"]["x"] - line["places"][:, 0]).max() < 0.0101
    for field in ("density", "velocity", "exact_pressure", "mach"):
        assert np.array_equal(line["points"][field], output[field][cells])


@each_reader
@pytest.mark.parametrize("name", PLANAR)
@pytest.mark.parametrize("source", ["streamline", "point_streamline"])
def test_stream_tracer(seen, name, source, reader):
    x, y, _ = seen(name, reader)["first"][source]["places"].T
    assert np.ptp(x) > 0.5
    assert np.sqrt(y**2 + x**2 / 1.5) == pytest.approx(math.sqrt(0.85**2 + 0.7**2 / 1.5), abs=0.01)


@each_reader
@pytest.mark.parametrize("name", LINEAR)
def test_integrate_variables(outputs, seen, name, reader):
    last, mass = seen(name, reader)["last"], outputs[name].history["mass"][-1]
    totals = last["integral"]["cells"]
    size = totals["Area" if name in PLANAR else "Length"]
    assert size == pytest.approx(LINEAR[name][1], rel=5e-4)
    if name in ("axisymmetric", "sphere"):
        assert last["revolved"]["points"]["Result"] == pytest.approx(mass, rel=1e-3)
    else:
        assert totals["density"] == pytest.approx(mass, rel=1e-7 if name == "floats" else 1e-12)


def assert_wall_is_that_of_the_snapshots(output, found):
    assert found["times"] == pytest.approx([datasets(path)["time"] for path in output.snapshots])
    for step, fields in zip(found["steps"], map(datasets, output.snapshots)):
        assert step["kinds"] == {1}
        for key in ("pressure", "mach", "x", "y"):
            assert np.array_equal(step["cells"][key], fields[f"wall/{key}"])
        assert np.array_equal(step["cells"]["normal"][:, 1], fields["wall/normal_y"])


@each_reader
@pytest.mark.parametrize("name, length, ends", [
    ("disc", 0.6 * math.pi, 0), ("block", 1.6, 1), ("sphere", 0.6 * math.pi, 1),
    ("wedge", 1.25 / math.cos(math.pi / 12), 1)])
def test_the_wall_is_one_line_with_its_values(outputs, seen, name, length, ends, reader):
    found = seen(name, reader, "wall")
    assert_wall_is_that_of_the_snapshots(outputs[name], found)
    last = found["last"]
    assert last["integral"]["cells"]["Length"] == pytest.approx(length, rel=1e-3)
    assert len(last["reader"]["places"]) == len(last["reader"]["cells"]["pressure"]) + ends
    along = last["sorted"]["points"]
    assert along["arc_length"][-1] == pytest.approx(length, rel=1e-3) and "pressure" in along
    if name == "wedge":
        force = last["integral"]["cells"]["pressure"] * math.sin(math.pi / 12)
        assert force == pytest.approx(outputs[name].history["force_x"][-1], rel=1e-9)


@each_reader
def test_a_resumed_run_of_1_1(outputs, seen, reader):
    program_of("1.1")
    output, found = outputs["resumed"], seen("resumed", reader)
    assert output.first["solid"].sum() > output["solid"].sum() and "t" not in output.first
    assert ["mach" in step["cells"] for step in found["steps"]] == [False, False, False, True]
    places, values = fluid_points(found["first"], "at_points")
    assert values["density"] == pytest.approx(true_density(places), abs=CELL_RISE)
    gradient = found["first"]["gradient"]["cells"]["Gradient"]
    assert abs(gradient[inner_cells(output.first)] - SLOPE).max() < 1e-4
    assert found["last"]["integral"]["cells"]["density"] == pytest.approx(
        output.history["mass"][-1], rel=2e-4)  # the speck is not drawn
    assert_wall_is_that_of_the_snapshots(output, seen("resumed", reader, "wall"))

"""The force on solids, and the snapshots' group `wall`."""

import cmath
import math
import random

import numpy as np
import pytest
from cases import OBSTACLES, PERIODIC, WALLS, gas
from shapes import random_solid
from theory import turned

AXIAL = "problem.geometry=axisymmetric"
both_walls = pytest.mark.parametrize("walls", ["solid.walls=smooth", "solid.walls=steps"])


def force(output, row=-1):
    return np.array([output.history["force_x"][row], output.history["force_y"][row]])


def double_wedge_force(mach, thickness, incidence):
    half_angle, along, across = math.atan(thickness), 0, 0
    for side in (1, -1):
        behind, front = turned(mach, 1, half_angle - side * incidence)
        back = turned(behind, front, -2 * half_angle)[1]
        along += (front - back) * thickness / 2
        across -= side * (front + back) / 2
    cosine, sine = math.cos(incidence), math.sin(incidence)
    return [along * cosine + across * sine, across * cosine - along * sine]


@pytest.mark.crossed
@pytest.mark.study
@pytest.mark.parametrize("scheme", ["hancock", "ult1"])
@pytest.mark.parametrize("thickness, degrees, cells, nose", [
    *((0.1, 5, 100, nose) for nose in ((0, 0), (0.9, 0.53), (0.2, 0.34), (0.5, 0.5), (0.3, 0.05),
                                       (0, 0.17), (0.05, 0.25), (0.25, 0.17))),
    (0.1, 5, 200, (0.9, 0.53)), (0.05, 4, 200, (0.2, 0.34))])
def test_a_thin_double_wedge_has_the_lift_and_drag_of_theory(run, scheme, thickness, degrees,
                                                             cells, nose):
    # `cells` span the chord, and `nose` is in cells. Reflections from the boundaries miss the body.
    output = run(gas(1.06 * cells, 0.74 * cells, 1.5, density=1.4, velocity_x=2), "grid.xmin=-0.03",
                 "grid.xmax=1.03", "grid.ymin=-0.44", "grid.ymax=0.3", "boundary.left=gas",
                 f"solid.points=0 0, 0.5 {thickness / 2}, 1 0, 0.5 {-thickness / 2}",
                 f"solid.angle={-degrees}", f"solid.x={nose[0]}*dx", f"solid.y={nose[1]}*dy",
                 scheme=scheme)
    assert force(output) == pytest.approx(
        double_wedge_force(2, thickness, math.radians(degrees)), rel=0.02)


@pytest.mark.crossed
@pytest.mark.parametrize("scheme", ["hancock", "ult1"])
@pytest.mark.parametrize("nose", [(0, 0), (0.3, 0.4), (0.8, 0.97)])
def test_a_plate_a_tenth_of_a_cell_thick_has_the_pressures_of_theory(run, scheme, nose):
    output = run(gas(72, 48, 1, density=1.4, velocity_x=3), "grid.xmin=-0.1", "grid.xmax=1.1",
                 "grid.ymin=-0.5", "grid.ymax=0.3", "boundary.left=gas", "solid.angle=-8",
                 "solid.points=0 0, 1 0, 1 0.001667, 0 0.001667", f"solid.x={nose[0]}*dx",
                 f"solid.y={nose[1]}*dy", scheme=scheme)
    wall = output.wall
    for side in (1, -1):
        facing = (abs(wall["x"] - 0.6) < 0.3) & (side * wall["normal_y"] > 0.9)
        assert wall["length"][facing].sum() == pytest.approx(0.6, abs=0.03)
        assert wall["pressure"][facing] == pytest.approx(
            turned(3, 1, -side * math.radians(8))[1], rel=0.02)


def test_a_tip_has_its_own_pressure_on_each_side_within_its_cell(run):
    """The upper side lies along the stream, and the lower one turns it by 10°."""
    slope = math.tan(math.radians(10))
    wall = run(gas(30, 20, 0.5, density=1.4, velocity_x=2), "grid.xmax=1.5", "boundary.left=gas",
               f"solid.where=y < 0.51 && y > 0.51 - {slope}*(x - 0.2001)").wall
    at_tip = wall["x"] < 0.25
    assert wall["pressure"][at_tip & (wall["normal_y"] > 0)] == pytest.approx(1, abs=0.05)
    assert wall["pressure"][at_tip & (wall["normal_y"] < 0)] == pytest.approx(
        turned(2, 1, math.radians(10))[1], rel=0.1)


@pytest.mark.parametrize("degrees", [0, 7, 45, 100])
def test_the_wall_segments_are_the_true_outline_even_of_a_thin_tip(run, degrees):
    output = run(gas(50, 41, 0), "solid.points=-0.4 0, 0.4 -0.03, 0.4 0.03", "solid.x=0.503",
                 "solid.y=0.507", f"solid.angle={degrees}")
    wall, turn = output.wall, np.exp(-1j * math.radians(degrees))
    place = (wall["x"] - 0.503 + 1j * (wall["y"] - 0.507)) * turn
    normal = (wall["normal_x"] + 1j * wall["normal_y"]) * turn
    on_side = abs(abs(place.imag) - 0.0375 * (place.real + 0.4)) < 1e-9
    assert (on_side | (abs(place.real - 0.4) < 1e-9)).all()
    flank = (-0.0375 + 1j * np.sign(place.imag)) / math.hypot(1, 0.0375)
    assert normal == pytest.approx(np.where(on_side, flank, 1), abs=1e-6)
    assert wall["length"].sum() == pytest.approx(0.06 + 2 * math.hypot(0.8, 0.03), rel=1e-6)


@both_walls
@pytest.mark.parametrize("solid", [*map(random_solid, range(8)), OBSTACLES])
def test_a_uniform_pressure_gives_no_force_on_any_shape(run, walls, solid):
    output = run(gas(67, 43, 0, pressure=3), solid, walls, *PERIODIC)
    assert output.wall["pressure"] == pytest.approx(3, rel=1e-14)
    assert abs(force(output)).max() < 1e-13


@both_walls
@pytest.mark.parametrize("geometry, expected", [
    ("problem.geometry=planar", [-2 * 0.09 * math.pi, -0.09 * math.pi]),
    (AXIAL, [-2 * 0.09 * math.pi * math.pi, 0])])
def test_a_gradient_of_pressure_gives_the_force_of_archimedes(run, walls, geometry, expected):
    output = run(gas(300, 280, 0, pressure="1 + 2*x + y"), walls, geometry,
                 "solid.where=(x - 0.45)^2 + (y - 0.5)^2 < 0.09")
    assert force(output) == pytest.approx(expected, rel=0.01)


@both_walls
@pytest.mark.parametrize("scheme", ["hancock", "ult1"])
def test_the_force_is_the_momentum_that_the_gas_loses(run, walls, scheme):
    output = run(gas(80, 80, 0.3, velocity_x=0.8, velocity_y=-0.5), walls, *PERIODIC,
                 "solid.where=(x - 0.5)^2 + (y - 0.5)^2 < 0.05", "output.history_steps=1",
                 scheme=scheme)
    history = output.history
    for axis in "xy":
        push, momentum = history[f"force_{axis}"], history[f"momentum_{axis}"]
        impulse = ((push[1:] + push[:-1]) / 2 * np.diff(history["time"])).sum()
        assert impulse == pytest.approx(momentum[0] - momentum[-1], rel=0.03)


@both_walls
@pytest.mark.parametrize("geometry", ["problem.geometry=planar", AXIAL])
def test_the_wall_segments_add_up_to_the_force(run, walls, geometry):
    output = run(gas(40, 47, 0.1, velocity_x=1), random_solid(2), walls, geometry, *WALLS)
    wall = output.wall
    push = wall["pressure"] * wall["length"] * (2 * math.pi * wall["y"] if geometry == AXIAL else 1)
    across = 0 if geometry == AXIAL else -push @ wall["normal_y"]
    assert force(output) == pytest.approx([-push @ wall["normal_x"], across], rel=1e-12)


def test_a_wall_in_quasi_1d_flow_bears_the_pressure_on_its_area(run):
    output = run(gas(10, 0, 0, pressure=3), "solid.where=x > 0.8", "problem.area=1 + x")
    assert force(output) == pytest.approx([3 * 1.8, 0])
    assert (output.wall["x"], output.wall["normal_x"]) == ([0.8], [-1])


def test_there_is_no_wall_without_a_solid_in_a_gas(run):
    for output in (run(gas(8, 8, 0)), run("advection", "solid.where=x > 0.8", "time.end=0")):
        assert not output.wall and "force_x" not in output.history


@pytest.mark.parametrize("cells", [3, 8, 21])
def test_the_wall_segments_close_round_detail_that_the_grid_cannot_hold(run, cells):
    draw = random.Random(cells).uniform
    star = [0.5 + 0.5j + cmath.rect(draw(0.05, 0.3), i * math.pi / 40) for i in range(80)]
    output = run(gas(cells, cells + 1, 0), *PERIODIC,
                 "solid.points=" + ", ".join(f"{point.real} {point.imag}" for point in star))
    assert len(output.wall["x"]) >= 3 and abs(force(output)).max() < 1e-13


@pytest.mark.parametrize("solid, change, volume", [
    ("abs(x - 0.5) < 0.25 && abs(y - 0.5) < 0.05", ["solid.walls=steps"], 0.05),
    ("abs(x - 0.5) < 0.25 && abs(y - 0.5) < 0.05", [], 0.05),
    ("abs(x - 0.5) < 0.26 && abs(y - 0.5) < 0.06", [], 0.0624),
    ("(x - 0.51)^2 + (y - 0.5)^2 < 0.04", [], 0.04 * math.pi),
    ("(x - 0.51)^2 + y^2 < 0.04", [AXIAL], 4 / 3 * math.pi * 0.008)])
def test_buoyancy_is_the_weight_of_the_displaced_gas(run, solid, change, volume):
    axis = "x" if AXIAL in change else "y"
    output = run(gas(40, 40, 0.3, pressure=f"10 - 0.1*{axis}"), f"solid.where={solid}", *change,
                 f"problem.gravity_{axis}=-0.1", *WALLS)
    assert output.history[f"force_{axis}"][[0, -1]] == pytest.approx(0.1 * volume, rel=0.01)


def test_cold_gas_under_a_ceiling_keeps_a_positive_pressure(run):
    output = run(gas(10, 0, 0, pressure=1e-6), "solid.where=x > 0.8", "problem.gravity_x=-1")
    assert 0 < output.wall["pressure"][0] < 1e-6

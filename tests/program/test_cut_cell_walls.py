"""Cut cells, against theory."""

import math

import numpy as np
import pytest
from cases import PERIODIC, STORM, WALLS, gas, grid, thorough
from harness import SCHEMES
from shapes import random_solid

AXIAL, ENDS_ONLY = "problem.geometry=axisymmetric", "output.interval=0"
main_schemes = pytest.mark.parametrize("scheme", ["hancock", "ult1"])
slow_schemes = pytest.mark.parametrize("scheme", ["hancock", thorough("ult1")])
every_scheme = pytest.mark.parametrize("scheme", SCHEMES)
both_geometries = pytest.mark.parametrize("geometry", ["problem.geometry=planar", AXIAL])


def fields(output):
    """The pressure, the Mach number, and which cells are cut."""
    mach = np.linalg.norm(output["velocity"], axis=-1) / np.sqrt(
        1.4 * output["pressure"] / output["density"])
    return output["pressure"], mach, abs(output["fluid_fraction"] - 0.5) < 0.5


def turned_wedge(turns):
    along, across = [("x", "y"), ("y", "(1 - x)"), ("(1.5 - x)", "(1 - y)"),
                     ("(1.5 - y)", "x")][turns]
    inlet, floor = [("left", "bottom"), ("bottom", "right"), ("right", "top"),
                    ("top", "left")][turns]
    speeds = [(3, 0), (0, 3), (-3, 0), (0, -3)][turns]
    return [gas(*((100, 150) if turns % 2 else (150, 100)), 1.5, 1.4, *speeds),
            f"grid.{'xy'[turns % 2]}max=1.5", f"boundary.{inlet}=gas", f"boundary.{floor}=wall",
            f"solid.where={across} < ({along} - 0.25)*tan(pi/12)"]


@pytest.mark.study
@pytest.mark.crossed
@main_schemes
@pytest.mark.parametrize("turns", range(4))
def test_the_wedge_has_the_shock_and_wall_of_theory(run, scheme, turns):
    output = run(*turned_wedge(turns), scheme=scheme)
    pressure, mach, cut = (np.rot90(field, turns) for field in fields(output))
    columns = np.arange(70, 140)
    on_wall = cut[:, columns]
    assert pressure[:, columns][on_wall] == pytest.approx(2.8216, rel=0.005)
    assert mach[:, columns][on_wall] == pytest.approx(2.255, rel=0.03)
    wall = output.wall
    along = [wall["x"], wall["y"], 1.5 - wall["x"], 1.5 - wall["y"]][turns]
    assert wall["pressure"][along > 0.5] == pytest.approx(2.8216, rel=0.005)
    assert wall["mach"][along > 0.7] == pytest.approx(2.255, rel=0.03)
    shock = [np.argmax(cut[:, i]) + (pressure[np.argmax(cut[:, i]):, i] - 1).sum() / 1.8216
             for i in columns]
    slope = np.polyfit(columns, shock, 1)[0]
    assert math.degrees(math.atan(slope)) == pytest.approx(32.24, abs=0.3)


@pytest.mark.crossed
@main_schemes
@pytest.mark.parametrize("corner", [(0.152, 0.0573), (0.1509, 0.0511), (0.1561, 0.0616)])
@pytest.mark.parametrize("mach, degrees, wall_mach, wall_pressure",
                         [(4, 30, 1.849, 9.240), (10, 25, 3.378, 32.58)])
def test_a_corner_within_a_cell_does_not_drain_the_gas_ahead(run, scheme, corner, mach, degrees,
                                                             wall_mach, wall_pressure):
    """The wall's values are those behind an oblique shock."""
    ramp = f"solid.where=y < {corner[1]} + max(0, x - {corner[0]})*tan({degrees}*pi/180)"
    output = run(gas(60, 40, 2 / mach, 1.4, mach), "grid.xmax=0.75", "grid.ymax=0.5",
                 "boundary.left=gas", ramp, scheme=scheme)
    far = output.wall["x"] > 0.5
    assert output.wall["mach"][far].mean() == pytest.approx(wall_mach, rel=0.06)
    assert output.wall["pressure"][far].mean() == pytest.approx(wall_pressure, rel=0.02)
    assert output["pressure"].min() > 0.95 and output.summary["retried_steps"] < 5


@pytest.mark.few_schemes
@every_scheme
def test_every_scheme_slips_along_the_wedge(run, scheme):
    output = run("wedge", *grid(75, 50), scheme=scheme)
    pressure, mach, cut = fields(output)
    on_wall = cut & (output["x"] > 0.8)
    assert pressure[on_wall].mean() == pytest.approx(2.8216, rel=0.01)
    assert pressure[on_wall].std() < 0.05, "no waves grow along the wall"
    assert mach[on_wall].mean() == pytest.approx(2.255, rel=0.1)


@pytest.mark.study
@main_schemes
def test_a_steep_hypersonic_wedge_has_a_smooth_wall(run, scheme):
    # Mach 6 turned by 35° has its shock at 48.06°, by the θ-β-M relation.
    output = run("wedge", *grid(60, 60), "grid.xmax=1", "constants.mach=6", "constants.degrees=35",
                 "time.end=0.7", scheme=scheme)
    pressure, _, cut = fields(output)
    expected = 1 + 7 / 6 * ((6 * math.sin(math.radians(48.06))) ** 2 - 1)
    assert pressure[cut & (output["x"] > 0.6)] == pytest.approx(expected, rel=0.03)


@pytest.mark.study
@slow_schemes
def test_the_cone_has_the_wall_pressure_of_taylor_and_maccoll(run, scheme):
    output = run("cone", *grid(260, 150), "grid.xmin=0.2", "grid.ymax=0.75", "time.end=0.9",
                 scheme=scheme)
    pressure, mach, cut = fields(output)
    on_wall = cut & (output["x"] > 0.8)
    assert pressure[on_wall].mean() == pytest.approx(2.791, rel=0.01)
    assert mach[on_wall].mean() == pytest.approx(2.290, rel=0.03)
    wall = output.wall
    assert wall["pressure"][wall["x"] > 0.8] == pytest.approx(2.791, rel=0.01)
    assert wall["mach"][wall["x"] > 0.8] == pytest.approx(2.290, rel=0.03)
    base = math.pi * (1.25 * math.tan(math.radians(20)))**2
    assert output.history["force_x"][-1] == pytest.approx(2.791 * base, rel=0.01)


@pytest.mark.study
@pytest.mark.study
@pytest.mark.crossed
@main_schemes
@pytest.mark.parametrize("body", ["cylinder", "sphere"])
@pytest.mark.parametrize("cells", [20, 40])
def test_a_blunt_nose_has_the_pitot_pressure_and_no_carbuncle(run, scheme, body, cells):
    output = run(body, *grid(5 * cells // 2, 3 * cells), "grid.xmax=0", "grid.ymax=3",
                 scheme=scheme)
    pressure, mach, cut = fields(output)
    # The last cell is a sliver, so this is the gas within a cell of the nose. It still moves.
    nose = np.s_[0, np.argmax(cut[0]) - 1:]
    pitot = pressure[nose] * (1 + 0.2 * mach[nose]**2)**3.5
    mean = np.average(pitot, weights=output["fluid_fraction"][nose])
    assert mean == pytest.approx(12.061, rel=0.03)
    wall = output.wall
    assert wall["pressure"][wall["y"].argmin()] == pytest.approx(12.061, rel=0.03)
    front = np.argmax(pressure[:cells] > 4, axis=1)
    assert (np.diff(front) >= 0).all(), "the bow shock leans back steadily from the axis"


def triple_point(output, place):
    """Where the Mach stem meets the incident shock, in the frame of the built-in problem."""
    pressure, cell = output["pressure"], output["y"][1] - output["y"][0]
    # In each row, the foremost point at which the pressure passes 60.
    last = pressure.shape[1] - 1 - np.argmax(pressure[:, ::-1] > 60, axis=1)
    rows = np.flatnonzero(last + 1 < pressure.shape[1])
    high, low = pressure[rows, last[rows]], pressure[rows, last[rows] + 1]
    front = place(output["x"][last[rows]] + cell * (high - 60) / (high - low)
                  + 1j * output["y"][rows])
    stem, incident = (np.polyfit(front.imag[part], front.real[part], 1) for part in (
        abs(front.imag - 0.3) < 0.08, abs(front.imag - 0.55) < 0.06))
    height = np.roots(stem - incident)[0]
    return np.array([np.polyval(incident, height), height])


@pytest.mark.study
@slow_schemes
def test_a_real_ramp_has_the_triple_point_of_the_double_mach_reflection(run, scheme):
    flat = run("double_mach", *grid(360, 84), "grid.xmax=3", "grid.ymax=0.7", ENDS_ONLY,
               scheme=scheme)
    ramp = run("double_mach", *grid(312, 228), "grid.xmax=2.6", "grid.ymax=1.9", ENDS_ONLY,
               "state.behind.velocity_x=8.25", "state.behind.velocity_y=0", "boundary.top=wall",
               "initial.state=x < x0 ? behind : ahead", "boundary.bottom=wall",
               "solid.where=y < (x - x0)*tan(pi/6)", scheme=scheme)
    expected = triple_point(flat, lambda point: point - 1 / 6)
    found = triple_point(ramp, lambda point: (point - 1 / 6) * np.exp(-1j * math.pi / 6))
    assert np.linalg.norm(found - expected) < 0.01 * np.linalg.norm(expected)


@pytest.mark.study
@slow_schemes
def test_the_supersonic_vortex_converges(run, scheme):
    coarse, fine = (run("supersonic_vortex", *grid(cells, cells), scheme=scheme).error()
                    for cells in (64, 128))
    assert fine < {"hancock": 4e-4, "ult1": 6e-4}[scheme] and math.log2(coarse / fine) > 1.8


def drift(output):
    return max(abs(output.history[name] / output.history[name][0] - 1).max()
               for name in ("mass", "energy"))


@pytest.mark.crossed
@main_schemes
@both_geometries
@pytest.mark.parametrize("seed", range(12))
def test_a_closed_vessel_keeps_its_mass_and_energy(run, scheme, geometry, seed):
    ratio = (10, 1e3, 1e6)[seed % 3]
    boundaries = PERIODIC if seed % 2 and geometry != AXIAL else WALLS
    output = run(gas(40, 47, 1.5 / math.sqrt(ratio), pressure=f"x + 0.3*y < 0.5 ? {ratio} : 1"),
                 random_solid(seed), geometry, *boundaries, scheme=scheme)
    assert drift(output) < 1e-12
    assert geometry == AXIAL or output.drift() < 1e-12
    assert output.summary["retried_steps"] < output.summary["steps"] / 2


def blast_among(run, seed, *settings):
    return run(gas(40, 47, 0.0474, pressure="x + 0.3*y < 0.5 ? 1e3 : 1"), random_solid(seed),
               *settings)


@both_geometries
def test_a_sliver_at_a_tip_is_not_blown_empty(run, geometry):
    """The hottest gas has a sound speed of 37, and no shock can make it ten times as fast."""
    history = blast_among(run, 10, geometry, *WALLS, "output.history_steps=1").history
    assert np.median(history["dt"]) > 0.9 / 47 / 370


@pytest.mark.few_schemes
@every_scheme
@both_geometries
def test_gas_at_rest_stays_at_rest(run, scheme, geometry):
    output = run(gas(30, 33, 1, density=1.3, pressure=0.7), random_solid(1), geometry, *WALLS,
                 scheme=scheme)
    assert abs(output["velocity"]).max() < 1e-13


@pytest.mark.crossed
@every_scheme
@pytest.mark.parametrize("slope, height", [(0.37, 0.213), (1, 0.25), (0.5, 0.125), (-2.1, 0.91)])
def test_a_stream_along_a_sloping_wall_stays_uniform(run, scheme, slope, height):
    output = run(gas(32, 32, 0.3, velocity_x=2, velocity_y=2 * slope),
                 f"solid.where=y < {height} + {slope}*x",
                 *(f"boundary.{side}=gas" for side in ("left", "right", "bottom", "top")),
                 scheme=scheme)
    assert abs(output["pressure"] - 1).max() < 1e-11


@pytest.mark.parametrize("solid", ["x + y < 1 + dx*(1 - 1.5e-6)", "y < 0.5 - 1e-6*dy",
                                   "abs(y - 0.5) > 0.3*x", "x + y < 1"])
def test_slivers_grooves_and_walls_through_nodes_run(run, solid):
    output = run(gas(32, 32, 0.3, velocity_x=-1, pressure="x > 0.7 ? 100 : 1"),
                 f"solid.where={solid}", *WALLS)
    assert drift(output) < 1e-12
    assert output.summary["retried_steps"] < output.summary["steps"] / 2


@pytest.mark.parametrize("inside", ["x - 0.3*y - 0.4", "sqrt((x - 0.5)^2 + (y - 0.5)^2) - 0.3",
                                    "x - 0.5", "x - 0.51"])
def test_a_sheet_thinner_than_a_cell_does_not_leak(run, inside):
    output = run(gas(32, 32, 0.5, pressure=f"{inside} < -3*dx ? 100 : 1"),
                 f"solid.where=abs({inside}) < 1e-3*dx", *WALLS)
    x, y = np.meshgrid(output["x"], output["y"])
    outside = eval(inside.replace("^", "**"), {"x": x, "y": y, "sqrt": np.sqrt}) > 1 / 32
    assert output["pressure"][outside] == pytest.approx(1, abs=1e-12)
    assert output.warning_ids == []


def set_up(run, solid, *settings):
    return run(gas(50, 50, 0), f"solid.where={solid}", *settings)


@pytest.mark.parametrize("solid", [
    "(x - 0.55)^2 + (y - 0.4)^2 < 0.04", "(x - 0.4)^2 + (y - 0.553)^2 < 0.2001^2",
    "y < 0.2 + 0.1*sin(2*pi*x)", "y > 0.2 + 0.1*sin(2*pi*x)"])
def test_a_wall_that_grazes_a_face_is_not_thin(run, solid):
    assert set_up(run, solid).warning_ids == []


def test_the_fluid_fractions_add_up_to_the_area(run):
    output = run(gas(100, 80, 0), "solid.where=(x - 0.4)^2 + (y - 0.5)^2 < 0.09")
    assert output["fluid_fraction"].mean() == pytest.approx(1 - 0.09 * math.pi, abs=1e-4)
    assert ((output["fluid_fraction"] == 0) == output["solid"]).all()


@main_schemes
def test_solids_on_faces_give_exactly_the_staircase_result(run, scheme):
    case = [STORM, *WALLS, "solid.where=abs(x - 40.5*dx) < dx/2 && y < 30*dy || "
            "abs(abs(y - 10.5*dy) - dy) < dy/2 && x < 20*dx || x >= 60*dx && y >= 35*dy"]
    run(*case, scheme=scheme).assert_same_results(run(*case, "solid.walls=steps", scheme=scheme))


@pytest.mark.crossed
@both_geometries
@pytest.mark.parametrize("scheme", ["hancock", "ult1", "weno5"])
@pytest.mark.parametrize("precision", ["double", "single"])
def test_results_are_bitwise_reproducible(run, geometry, scheme, precision):
    run.assert_reproducible(
        gas(150, 140, 1, velocity_x=0.5, pressure="x < 0.1 ? 30 : 1"), random_solid(4), geometry,
        *PERIODIC[:2], f"scheme.name={scheme}", f"scheme.precision={precision}", steps=30)


def test_a_central_scheme_has_cut_cell_walls(run):
    output = run("wedge", "scheme.name=stg2", "time.max_steps=1")
    assert "fluid_fraction" in output.last and output.warning_ids == []

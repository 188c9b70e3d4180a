"""Cut cells, against theory."""

import math
import random

import numpy as np
import pytest
from cases import PERIODIC, STORM, WALLS, gas, grid
from harness import command, simd_levels

AXIAL, ENDS_ONLY = "problem.geometry=axisymmetric", "output.interval=0"
CUTTING = ("hancock weno5 ppm osmp7 roe lw hybrid ult1 ult1c ult2 muscl osher_chakravarthy tven2 "
           "tven4 tventoro").split()
main_schemes = pytest.mark.parametrize("scheme", ["hancock", "ult1"])
every_scheme = pytest.mark.parametrize("scheme", CUTTING)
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


@main_schemes
@pytest.mark.parametrize("turns", range(4))
def test_the_wedge_has_the_shock_and_wall_of_theory(run, scheme, turns):
    output = run(*turned_wedge(turns), scheme=scheme)
    pressure, mach, cut = (np.rot90(field, turns) for field in fields(output))
    columns = np.arange(70, 140)
    on_wall = cut[:, columns]
    assert pressure[:, columns][on_wall] == pytest.approx(2.8216, rel=0.005)
    assert mach[:, columns][on_wall] == pytest.approx(2.255, rel=0.03)
    shock = [np.argmax(cut[:, i]) + (pressure[np.argmax(cut[:, i]):, i] - 1).sum() / 1.8216
             for i in columns]
    slope = np.polyfit(columns, shock, 1)[0]
    assert math.degrees(math.atan(slope)) == pytest.approx(32.24, abs=0.3)


@every_scheme
def test_every_scheme_slips_along_the_wedge(run, scheme):
    output = run("wedge", *grid(75, 50), scheme=scheme)
    pressure, mach, cut = fields(output)
    on_wall = cut & (output["x"] > 0.8)
    assert pressure[on_wall].mean() == pytest.approx(2.8216, rel=0.01)
    assert pressure[on_wall].std() < 0.05, "no waves grow along the wall"
    assert mach[on_wall].mean() == pytest.approx(2.255, rel=0.1)


@main_schemes
def test_a_steep_hypersonic_wedge_has_a_smooth_wall(run, scheme):
    # Mach 6 turned by 35° has its shock at 48.06°, by the θ-β-M relation.
    output = run("wedge", *grid(60, 60), "grid.xmax=1", "constants.mach=6", "constants.degrees=35",
                 "time.end=0.7", scheme=scheme)
    pressure, _, cut = fields(output)
    expected = 1 + 7 / 6 * ((6 * math.sin(math.radians(48.06))) ** 2 - 1)
    assert pressure[cut & (output["x"] > 0.6)] == pytest.approx(expected, rel=0.03)


@main_schemes
def test_the_cone_has_the_wall_pressure_of_taylor_and_maccoll(run, scheme):
    output = run("cone", scheme=scheme)
    pressure, mach, cut = fields(output)
    on_wall = cut & (output["x"] > 0.8)
    assert pressure[on_wall].mean() == pytest.approx(2.791, rel=0.01)
    assert mach[on_wall].mean() == pytest.approx(2.290, rel=0.03)


@main_schemes
@pytest.mark.parametrize("body", ["cylinder", "sphere"])
@pytest.mark.parametrize("cells", [20, 40])
def test_a_blunt_nose_has_the_pitot_pressure_and_no_carbuncle(run, scheme, body, cells):
    output = run(body, *grid(5 * cells // 2, 3 * cells), "grid.xmax=0", "grid.ymax=3",
                 scheme=scheme)
    pressure, _, cut = fields(output)
    # The last cell is a sliver, so this is the gas within a cell of the nose.
    nose = np.s_[0, np.argmax(cut[0]) - 1:]
    mean = np.average(pressure[nose], weights=output["fluid_fraction"][nose])
    assert mean == pytest.approx(12.061, rel=0.03)
    front = np.argmax(pressure[:cells] > 4, axis=1)
    assert (np.diff(front) >= 0).all(), "the bow shock leans back steadily from the axis"


@main_schemes
def test_the_supersonic_vortex_converges(run, scheme):
    coarse, fine = (run("supersonic_vortex", *grid(cells, cells), scheme=scheme).error()
                    for cells in (64, 128))
    assert fine < 0.004 and math.log2(coarse / fine) > 1.4


def random_solid(seed):
    """Discs, and triangles that may be very sharp. Some cross the sides."""
    draw = random.Random(seed).uniform
    shapes = [f"(x - {draw(0, 1)})^2 + (y - {draw(0, 1)})^2 < {draw(0.01, 0.2)**2}"
              for _ in range(3)]
    for _ in range(3):
        x, y, first = draw(0, 1), draw(0, 1), draw(0, 2 * math.pi)
        last = first + draw(0.05, 2)
        shapes.append(" && ".join(
            f"({math.cos(angle)})*(x - {x}) + ({math.sin(angle)})*(y - {y}) < {reach}"
            for angle, reach in ((first - math.pi / 2, 0), (last + math.pi / 2, 0),
                                 ((first + last) / 2, draw(0.1, 0.3)))))
    return "solid.where=" + " || ".join(shapes)


def drift(output):
    return max(abs(output.history[name] / output.history[name][0] - 1).max()
               for name in ("mass", "energy"))


@main_schemes
@both_geometries
@pytest.mark.parametrize("seed", range(12))
def test_a_closed_vessel_keeps_its_mass_and_energy(run, scheme, geometry, seed):
    ratio = (10, 1e3, 1e6)[seed % 3]
    sides = PERIODIC if seed % 2 and geometry != AXIAL else WALLS
    output = run(gas(40, 47, 1.5 / math.sqrt(ratio), pressure=f"x + 0.3*y < 0.5 ? {ratio} : 1"),
                 random_solid(seed), geometry, *sides, scheme=scheme)
    assert drift(output) < 1e-12
    assert geometry == AXIAL or output.drift() < 1e-12
    assert output.summary["retried_steps"] < output.summary["steps"] / 2


@every_scheme
@both_geometries
def test_gas_at_rest_stays_at_rest(run, scheme, geometry):
    output = run(gas(30, 33, 1, density=1.3, pressure=0.7), random_solid(1), geometry, *WALLS,
                 scheme=scheme)
    assert abs(output["velocity"]).max() < 1e-13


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
    if inside != "x - 0.5":  # which the cells on its two sides resolve
        assert "thinner than a cell" in " ".join(output.summary["warnings"])


def test_the_fluid_fractions_add_up_to_the_area(run):
    output = run(gas(100, 80, 0), "solid.where=(x - 0.4)^2 + (y - 0.5)^2 < 0.09")
    assert output["fluid_fraction"].mean() == pytest.approx(1 - 0.09 * math.pi, abs=1e-4)
    assert ((output["fluid_fraction"] == 0) == output["solid"]).all()


@main_schemes
def test_solids_on_faces_give_the_bits_of_steps(run, scheme):
    case = [STORM, *WALLS, "solid.where=abs(x - 40.5*dx) < dx/2 && y < 30*dy || "
            "abs(abs(y - 10.5*dy) - dy) < dy/2 && x < 20*dx || x >= 60*dx && y >= 35*dy"]
    run(*case, scheme=scheme).assert_same_results(run(*case, "solid.walls=steps", scheme=scheme))


@both_geometries
@pytest.mark.parametrize("scheme", ["hancock", "ult1", "weno5"])
@pytest.mark.parametrize("precision", ["double", "single"])
def test_same_bits_for_threads_simd_skipping_and_restarts(run, geometry, scheme, precision):
    case = [gas(150, 140, 1, velocity_x=0.5, pressure="x < 0.1 ? 30 : 1"), random_solid(4),
            geometry, *PERIODIC[:2], f"scheme.name={scheme}", f"scheme.precision={precision}",
            "time.max_steps=30"]
    expected = run(*case, "--no-skip")
    for level in simd_levels():
        run(*case, "--simd", level, "--threads", 3).assert_same_results(expected)
    resumed = run(*case, "time.max_steps=11")
    command("resume", resumed.folder, "time.max_steps=30")
    resumed.assert_same_results(expected)


def test_a_central_scheme_has_steps_and_says_so(run):
    case = ["wedge", "scheme.name=stg2", "time.max_steps=1"]
    output = run(*case)
    assert "fluid_fraction" not in output.last
    assert "whole cells" in " ".join(output.summary["warnings"])
    assert "central" in run(*case, "solid.walls=smooth", status=2).result.stderr

"""Results are bitwise reproducible: they depend on nothing but the input."""

import numpy as np
import pytest
from cases import CENTRES, OBSTACLES, PERIODIC, STORM, WALLS, gas, grid
from harness import MAIN_SCHEMES, SCHEMES, simd_levels

LEVELS = simd_levels()
# Threads change the tiles too.
WAYS = [["--simd", level, "--threads", threads, *skip] for level, threads, skip in zip(
    LEVELS * 3, (3, 2, 7), (["--no-skip"], [], []))]


def assert_reproducible(run, *case, scheme):
    plain = run(*case, scheme=scheme)
    for way in WAYS:
        run(*case, *way, scheme=scheme).assert_same_results(plain)
    return plain


@pytest.mark.parametrize("scheme", SCHEMES)
def test_2d_with_solids_repairs_and_several_tiles(run, scheme):
    sampling = [] if scheme in MAIN_SCHEMES else [CENTRES]
    assert_reproducible(run, STORM, *grid(139, 67), OBSTACLES, "time.max_steps=9", *WALLS[:2],
                        *PERIODIC[2:], *sampling, scheme=scheme)


@pytest.mark.few_schemes
@pytest.mark.parametrize("scheme", SCHEMES)
def test_1d_with_a_solid_and_several_tiles(run, scheme):
    torn = gas(4203, None, 0.002, density="1 + 0.5*sin(900*x)", velocity_x="5*sign(sin(60*x))",
               pressure=0.1)
    assert_reproducible(run, torn, "solid.where=abs(x - 0.3) < 1.2*dx", *PERIODIC[:2],
                        scheme=scheme)


@pytest.mark.crossed
@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("equations", ["burgers", "advection"])
def test_scalar_laws_in_2d_with_solids(run, scheme, equations):
    output = assert_reproducible(
        run, "advection", *grid(131, 21), f"problem.equations={equations}", "problem.speed_y=-0.6",
        "state.wave.u=x < 0.5 ? sin(9*x + 5*y) : 0.3", OBSTACLES, "exact.state=wave",
        "initial.sampling=center", "time.end=0.05", scheme=scheme)
    assert np.abs(output["u"]).max() < 1.5


@pytest.mark.crossed
@pytest.mark.parametrize("scheme", MAIN_SCHEMES + ["weno5"])
@pytest.mark.parametrize("nx, ny", [(67, 43), (9, 7), (3, 200), (200, 1), (1, 1)])
@pytest.mark.parametrize("boundaries", [WALLS, PERIODIC, []], ids=["walls", "periodic", "outflow"])
def test_odd_grids(run, scheme, nx, ny, boundaries):
    output = assert_reproducible(run, STORM, *grid(nx, ny), *boundaries, "time.max_steps=8",
                                 *([] if scheme == "hancock" else [CENTRES]), scheme=scheme)
    assert not boundaries or output.drift() < 1e-13


@pytest.mark.parametrize("scheme", MAIN_SCHEMES)
def test_inactive_tiles_become_active_for_a_moving_boundary(run, scheme):
    late_jet = ("[state.jet]\ndensity = 2\nvelocity_y = -3\npressure = 1\n"
                "[boundary]\ntop = t > 0.03 && abs(x - 0.8) < 0.1 ? jet : outflow\n")
    output = assert_reproducible(run, gas(280, 140, 0.05, pressure="x + y < 0.1 ? 3 : 1")
                                 + late_jet, scheme=scheme)
    assert output.summary["computed_fraction"] < 0.2 and output["density"][-1].max() > 2


@pytest.mark.parametrize("scheme", ["hancock", "ult1", "ord", "mnt"])
def test_retries_in_quasi_1d_flow_with_a_solid(run, scheme):
    output = assert_reproducible(
        run, gas(203, None, 0.05, velocity_x=4, pressure=1e-3), "problem.area=x^2",
        "solid.where=abs(x - 0.3) < dx/2", *WALLS[:2], scheme=scheme)
    assert output.summary["retried_steps"] > 0


def test_skipping_changes_only_the_computed_fraction(run):
    case = ["double_mach", *grid(400, 100), "time.end=0.06"]
    skipped, whole = run(*case), run(*case, "--no-skip")
    skipped.assert_same_results(whole)
    assert whole.summary["computed_fraction"] == 1 and skipped.summary["computed_fraction"] < 0.4


@pytest.mark.parametrize("scheme", MAIN_SCHEMES)
@pytest.mark.parametrize("cells", [100, 101])
def test_centred_blast_is_its_own_mirror_image(run, scheme, cells):
    blast = "(x - 0.5)^2 + (y - 0.5)^2 < 0.0123 ? 100 : 0.01"
    output = run(gas(cells, cells, 0.2, pressure=blast), *WALLS, "initial.sampling=center",
                 scheme=scheme)
    for axis, signs in ((1, [-1, 1, 1]), (0, [1, -1, 1])):
        assert (np.flip(output["density"], axis) == output["density"]).all()
        assert (np.flip(output["pressure"], axis) == output["pressure"]).all()
        assert (np.flip(output["velocity"], axis) * signs == output["velocity"]).all()


def obstacle_course(x, y):
    """With x and y exchanged, the arguments give the transposed problem."""
    low, high = ("left", "right") if y == "x" else ("bottom", "top")
    inlet = "left" if x == "x" else "bottom"
    return f"""
        [grid]
        n{x} = 141
        n{y} = 37
        {x}max = 2
        [time]
        end = 0.06
        first_sweep = {x}
        [state.gas]
        density = 1 + 0.5*sin(7*{x} + 3*{y})
        velocity_{y} = {x} < 1 ? 3 : -1
        pressure = {x} + {y} < 0.7 ? 20 : 0.1
        [state.jet]
        density = 2 + sin(40*t)
        velocity_{x} = 5
        pressure = inside_pressure
        [initial]
        state = gas
        [solid]
        where = ({x} - 0.8)^2 + ({y} - 0.5)^2 < 0.03
        [boundary]
        {inlet} = {y} < 0.5 ? jet : wall
        {low} = wall
        {high} = {x} < 10*t ? wall : outflow
        """


@pytest.mark.few_schemes
@pytest.mark.parametrize("scheme", SCHEMES)
def test_exchanging_x_and_y_transposes_the_result(run, scheme):
    # The areas of cut cells are symmetric only up to rounding.
    plain, turned = (run(obstacle_course(*axes), "time.max_steps=25", "solid.walls=steps",
                         scheme=scheme) for axes in ("xy", "yx"))
    assert (turned["density"].T == plain["density"]).all()
    assert (turned["pressure"].T == plain["pressure"]).all()
    assert (turned["velocity"].transpose(1, 0, 2)[..., [1, 0, 2]] == plain["velocity"]).all()


@pytest.mark.few_schemes
@pytest.mark.parametrize("scheme", [scheme for scheme in SCHEMES if scheme not in ("mnt", "stgc")])
def test_a_2d_run_that_is_uniform_along_y_is_the_1d_run(run, scheme):
    line = run("sod", scheme=scheme)
    plane = run("sod", "grid.ny=3", scheme=scheme)
    assert (plane["density"] == line["density"]).all()


def test_the_length_of_a_retried_step_does_not_depend_on_which_strip_failed(run):
    # The only step is short, and fails in the thin layer. The fastest gas is in another tile.
    fast, thin = "y > 24 && x < 16", "x > 24 && y > 8 && y < 8.5"
    case = [gas(40, 128, 0.034, density=f"{thin} ? 4e-9 : 1", velocity_y=f"{thin} ? 2 : 0",
                velocity_x=f"{fast} ? (x < 8 ? 10 : -10) : 0",
                pressure=f"{fast} ? 0.7 : {thin} ? 4e-11 : 0.004"), "grid.xmax=40", "grid.ymax=32"]
    assert assert_reproducible(run, *case, scheme="osmp7").summary["retried_steps"] > 0

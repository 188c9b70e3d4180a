"""The three 2D shock problems, against theory."""

import math

import numpy as np
import pytest
from cases import grid, thorough
from harness import MAIN_SCHEMES, SCHEMES

ENDS_ONLY = "output.interval=0"
CHECKED = MAIN_SCHEMES + ["ppm", "osmp7"]
slow_schemes = pytest.mark.parametrize("scheme",
                                       [*MAIN_SCHEMES, thorough("ppm"), thorough("osmp7")])
both_precisions = pytest.mark.parametrize("precision", ["scheme.precision=double",
                                                        "scheme.precision=single"])


def shock_positions(output, level):
    """In each row, where the density last falls through a level."""
    density, x = output["density"], output["x"]
    last = density.shape[1] - 1 - np.argmax(density[:, ::-1] > level, axis=1)
    rows = np.arange(len(last))
    above, below = density[rows, last], density[rows, last + 1]
    return x[last] + (x[1] - x[0]) * (above - level) / (above - below)


@pytest.mark.study
@pytest.mark.crossed
@both_precisions
@slow_schemes
def test_oblique_reflection_reaches_the_plateau_of_theory(run, scheme, precision):
    output = run("oblique_shock", precision, scheme=scheme)
    x, y = np.meshgrid(output["x"], output["y"])
    plateau = y < (x - 1.80405) * math.tan(math.radians(23.279)) - 0.2
    assert plateau.sum() > 2000
    assert output["pressure"][plateau] == pytest.approx(2.93398, rel=0.005)
    wall = output["pressure"][0]
    assert output["x"][np.argmax(wall > (wall[0] + wall[-1]) / 2)] == pytest.approx(1.804, abs=0.04)


@pytest.mark.study
@pytest.mark.crossed
@both_precisions
@slow_schemes
def test_step_has_the_pitot_pressure_at_its_foot_and_no_carbuncle(run, scheme, precision):
    mach, gamma = 3, 1.4
    pitot = (((gamma + 1) * mach**2 / 2) ** (gamma / (gamma - 1))
             / ((2 * gamma * mach**2 - gamma + 1) / (gamma + 1)) ** (1 / (gamma - 1)))
    output = run("forward_step", ENDS_ONLY, precision, scheme=scheme)
    assert output["solid"].sum() == 192 * 16
    assert output["pressure"][0, 47] == pytest.approx(pitot, rel=0.04)
    front = np.argmax(output["pressure"][:40] > 5, axis=1)
    assert (np.diff(front) >= 0).all(), "the bow shock leans back steadily from the wall"


@pytest.mark.study
@pytest.mark.crossed
@both_precisions
@slow_schemes
def test_double_mach_shock_is_in_place_and_its_stem_is_not_kinked(run, scheme, precision):
    output = run("double_mach", *grid(640, 160), ENDS_ONLY, precision, scheme=scheme)
    y, cell = output["y"], 1 / 160
    front = shock_positions(output, (1.4 + 8) / 2)
    incident = y > 0.55
    assert front[incident] == pytest.approx(1 / 6 + (y[incident] + 4) / math.sqrt(3), abs=2 * cell)
    stem = y < 0.38
    smooth = np.polyval(np.polyfit(y[stem], front[stem], 2), y[stem])
    assert front[stem] == pytest.approx(smooth, abs=cell)
    assert abs(front[0] - front[8]) < cell, "the stem meets the wall at a right angle"


def error_behind_the_incident_shock(output, density=8):
    """Above y = 0.6, and beyond the six cells in which the shock itself ends."""
    x, y = np.meshgrid(output["x"], output["y"])
    behind = (y > 0.6) & (x < 1 / 6 + (y + 4) / math.sqrt(3) - 6 * (x[0, 1] - x[0, 0]))
    return abs(output["density"][behind] / density - 1).max()


@pytest.mark.study
@pytest.mark.parametrize("cells", [grid(240, 60), thorough([])], ids=str)
def test_the_top_of_double_mach_sheds_no_streak(run, cells):
    assert error_behind_the_incident_shock(run("double_mach", *cells, ENDS_ONLY)) < 0.01


def test_the_top_of_double_mach_follows_its_states(run):
    output = run("double_mach", *grid(240, 60), ENDS_ONLY, "state.ahead.density=14",
                 "state.ahead.pressure=10", "state.behind.density=80", "state.behind.pressure=1165")
    assert error_behind_the_incident_shock(output, 80) < 0.01


def test_a_constant_brings_back_the_sharp_top_of_double_mach(run):
    case = ["double_mach", *grid(240, 60), ENDS_ONLY]
    sharp = run(*case, "constants.top_width=0")
    sharp.assert_same_results(
        run(*case, "boundary.top=x < x0 + (y + 20*t)/sqrt(3) ? behind : ahead"))
    assert error_behind_the_incident_shock(sharp) > 0.03


@pytest.mark.few_schemes
@pytest.mark.crossed
@both_precisions
@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("problem, nx, ny", [
    ("double_mach", 120, 30), ("forward_step", 30, 10), ("forward_step", 75, 25),
    ("oblique_shock", 60, 20)])
def test_every_scheme_finishes(run, scheme, problem, nx, ny, precision):
    output = run(problem, *grid(nx, ny), ENDS_ONLY, precision, scheme=scheme)
    assert output.summary["reason"] == "end_time"
    output.assert_positive()


@pytest.mark.study
@pytest.mark.parametrize("scheme", CHECKED)
def test_vortex_converges_at_second_order(run, scheme):
    results = run.converge("vortex", [128, 256], scheme, "initial.sampling=center", "time.end=1")
    assert results[-1]["errors"]["density"]["order"] > 1.8
    assert results[-1]["errors"]["velocity"]["order"] > 1.8


@pytest.mark.study
def test_godunov_splitting_is_first_order(run):
    results = run.converge("vortex", [192, 384], "hancock", "initial.sampling=center",
                           "time.end=0.5", "time.splitting=godunov")
    assert 0.8 < results[-1]["errors"]["density"]["order"] < 1.3


@pytest.mark.study
def test_sedov_shock_is_round_and_at_the_similarity_radius(run):
    output = run("sedov", *grid(120, 120), ENDS_ONLY)
    along, diagonal = output["density"][60, 60:], np.diagonal(output["density"])[60:]
    radii = output["x"][60:]
    assert radii[along.argmax()] == pytest.approx(1, abs=0.04)
    assert radii[diagonal.argmax()] * math.sqrt(2) == pytest.approx(1, abs=0.04)

"""Quasi-1D flow."""

import math

import numpy as np
import pytest
from cases import WALLS, gas
from harness import MAIN_SCHEMES, SCHEMES

every_scheme = pytest.mark.parametrize("scheme", SCHEMES)


def shock_position(output, name="pressure"):
    face = np.diff(output[name]).argmax()
    return (output["x"][face] + output["x"][face + 1]) / 2


@pytest.mark.parametrize("scheme", MAIN_SCHEMES + ["roe", "ult2", "stg"])
@pytest.mark.parametrize("problem, position", [("nozzle_divergent", 5), ("nozzle_laval", 7.5)])
def test_nozzle_settles_with_its_shock_in_place(run, scheme, problem, position):
    output = run(problem, scheme=scheme)
    assert output.summary["reason"] == "steady" and output.history["residual"][-1] < 1e-7
    assert shock_position(output) == pytest.approx(position, abs=2 * 0.05)
    assert shock_position(output, "exact_pressure") == pytest.approx(position)
    assert output.error("pressure") < 0.01


@pytest.mark.few_schemes
@pytest.mark.study
@every_scheme
def test_every_scheme_places_the_nozzle_shocks(run, scheme):
    for problem, position in (("nozzle_divergent", 5), ("nozzle_laval", 7.5)):
        output = run(problem, "time.end=250", scheme=scheme)
        assert shock_position(output) == pytest.approx(position, abs=2.001 * 0.05)


def test_exact_laval_flow_has_the_inlet_mach_number_and_one_mass_flow(run):
    output = run("nozzle_laval", "grid.nx=20000", "time.max_steps=0")
    density, velocity, pressure = (output[f"exact_{name}"]
                                   for name in ("density", "velocity", "pressure"))
    mach = velocity[0] / math.sqrt(1.4 * pressure[0] / density[0])
    assert mach == pytest.approx(0.43026, abs=5e-5)
    assert pressure[-1] == pytest.approx(0.826067, abs=1e-4)
    choked = 1.4 * (2 / 2.4) ** 3  # ρ₀c₀(2/(γ + 1))³ through a throat of 1
    assert density * velocity * (1 + 0.5 * (1 - output["x"] / 5) ** 2) == pytest.approx(choked)


@pytest.mark.parametrize("exit_pressure", [0.95, 0.1])
def test_smooth_nozzle_flow_converges(run, exit_pressure):
    outlet = ["boundary.right=outflow", "initial.state=x < 5 ? rest : low", "state.low.density=0.2",
              "state.low.pressure=0.1"] if exit_pressure < 0.5 else []
    coarse, fine = (run("nozzle_laval", f"constants.exit_pressure={exit_pressure}",
                        f"grid.nx={cells}", *outlet).error("velocity") for cells in (50, 100))
    assert fine < 0.3 * coarse and fine < 0.01


@pytest.mark.few_schemes
@every_scheme
@pytest.mark.parametrize("area", ["x", "x^2"])
def test_a_blast_reflects_from_the_centre_and_conserves(run, scheme, area):
    output = run(gas(100, None, 0.6, pressure="x < 0.3 ? 10 : 1"), f"problem.area={area}",
                 "solid.where=abs(x - 0.905) < dx/2", *WALLS[:2], scheme=scheme)
    output.assert_positive()
    # The mean of x or x² over a cell; the unstaggered central schemes use that of its two faces.
    excess = 0 if area == "x" else 1e-4 / (4 if scheme in ("lxf", "ord") else 12)
    assert output.drift(weight=output["x"] ** (1 if area == "x" else 2) + excess) < 1e-13
    assert output.history["mass"] == pytest.approx(output.history["mass"][0], rel=1e-13)


@pytest.mark.parametrize("scheme", MAIN_SCHEMES + ["mnt", "weno5"])
def test_uniform_spherical_expansion_converges_at_second_order(run, scheme):
    # u = x/(1 + t) has no pressure gradient, and thins the gas as (1 + t)^-3.
    case = gas(1, None, 0.5, density="(1 + t)^-3", velocity_x="x/(1 + t)",
               pressure="0.1*(1 + t)^(-3*gamma)")
    results = run.converge(case, [100, 200], scheme, "problem.area=x^2", "boundary.left=wall",
                           "boundary.right=gas", "exact.state=gas")
    assert results[-1]["errors"]["density"]["order"] > 1.7


def test_spherical_sedov_shock_has_the_similarity_radius(run):
    energy = "x < 0.03 ? 0.851072/(4/3*pi*0.03^3) : 1e-6"  # radius 1 at t = 1
    output = run(gas(400, None, 1, pressure=f"0.4*({energy})"), "grid.xmax=1.2",
                 "problem.area=x^2", "boundary.left=wall")
    assert output["x"][output["density"].argmax()] == pytest.approx(1, abs=0.01)


def test_a_2d_run_stops_at_its_steady_state(run):
    output = run("oblique_shock", "grid.nx=60", "grid.ny=20", "time.end=100", "time.steady=1e-8",
                 scheme="ult1")
    assert output.summary["reason"] == "steady" and output.summary["time"] < 20
    assert output["time"] == output.summary["time"]


def test_an_area_that_is_not_positive_is_refused(run):
    assert "x = 0.5" in run("sod", "problem.area=0.5 - x", status=2).result.stderr
    assert "1D" in run("double_mach", "problem.area=1", status=2).result.stderr


@pytest.mark.few_schemes
@every_scheme
@pytest.mark.parametrize("area, velocity", [("x^2", "4"), ("0.01 + x^2", "x < 0.5 ? -4 : 4")])
def test_a_vacuum_stays_positive_and_conserves(run, scheme, area, velocity):
    output = run(gas(60, None, 0.1, velocity_x=velocity, pressure=1e-3), f"problem.area={area}",
                 *WALLS[:2], "time.max_steps=20000", scheme=scheme)
    assert output.summary["reason"] == "end_time"
    output.assert_positive()
    for total in ("mass", "energy"):
        assert output.history[total] == pytest.approx(output.history[total][0], rel=1e-12)


@pytest.mark.parametrize("scheme", ["hancock", "lxf", "ord"])
def test_a_point_blast_at_the_centre_finishes(run, scheme):
    run(gas(100, None, 0.05, pressure="x < dx ? 1e6 : 1e-5"), "problem.area=x^2",
        "boundary.left=wall", scheme=scheme).assert_positive()

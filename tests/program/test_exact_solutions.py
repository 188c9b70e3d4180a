"""The exact solutions, against published values and closed forms."""

import numpy as np
import pytest
from cases import VACUUM, tube


# The star states of tests 1 to 5 in Toro's "Riemann Solvers and Numerical Methods", chapter 4.
@pytest.mark.parametrize("left, right, end, pressure, velocity, densities", [
    ((1, 0, 1), (0.125, 0, 0.1), 0.25, 0.30313, 0.92745, (0.42632, 0.26557)),
    ((1, -2, 0.4), (1, 2, 0.4), 0.15, 0.00189, 0, (0.02185, 0.02185)),
    ((1, 0, 1000), (1, 0, 0.01), 0.012, 460.894, 19.5975, (0.57506, 5.99924)),
    ((1, 0, 0.01), (1, 0, 100), 0.035, 46.0950, -6.19633, (5.99242, 0.57511)),
    ((5.99924, 19.5975, 460.894), (5.99242, -6.19633, 46.0950), 0.035, 1691.64, 8.68975,
     (14.2823, 31.0426))])
def test_riemann_star_states(run, left, right, end, pressure, velocity, densities):
    output = run(tube(left, right, end), scheme="lxf")
    contact = np.searchsorted(output["x"], 0.5 + velocity * end)
    beside = [contact - 2, contact + 1]
    for name, value in (("pressure", pressure), ("velocity", velocity), ("density", densities)):
        assert output[f"exact_{name}"][beside] == pytest.approx(value, rel=1e-5, abs=1e-5)


def test_riemann_vacuum(run):
    output = run(VACUUM)
    speed = (output["x"] - 0.5) / 0.08
    sound = np.sqrt(1.4 * 0.4)
    fan = np.clip((2 * sound + 0.4 * (np.abs(speed) - 4)) / 2.4, 0, sound)
    assert (fan == 0).sum() > 4
    assert output["exact_density"] == pytest.approx((fan / sound) ** 5, abs=1e-12)
    assert output["exact_pressure"] == pytest.approx(0.4 * (fan / sound) ** 7, abs=1e-12)


def test_riemann_problem_along_y(run):
    line = run("sod", "grid.nx=50")
    plane = run("sod", "grid.nx=2", "grid.ny=50", "initial.state=y < 0.5 ? left : right")
    assert (plane["exact_velocity"][:, 1, 1] == line["exact_velocity"]).all()
    assert plane.error() == pytest.approx(line.error())


@pytest.mark.parametrize("end", [0.15, 0.4, 3])
def test_burgers_sine_before_and_after_the_shock(run, end):
    output = run("burgers_sine", f"time.end={end}")
    # By symmetry the shock stands at x = ±1, and each half is a monotone map of its feet.
    feet = np.linspace(0, 1, 400001)
    reached = feet + end * np.sin(np.pi * feet)
    alive = slice(np.argmax(reached >= 1) + 1)
    expected = np.interp(np.abs(output["x"]), reached[alive], np.sin(np.pi * feet[alive]))
    assert output["exact_u"] == pytest.approx(np.sign(output["x"]) * expected, abs=1e-8)


def test_burgers_pulse_after_its_fan_has_caught_its_shock(run):
    output = run("burgers_step", "state.step.u=x > -0.8 && x < -0.6 ? 1 : 0", "time.end=2",
                 "initial.sampling=center")
    distance = output["x"] + 0.8
    expected = np.where((distance > 0) & (distance < np.sqrt(2 * 0.2 * 2)), distance / 2, 0)
    assert output["exact_u"] == pytest.approx(expected, abs=1e-12)


def test_burgers_in_2d_runs_along_the_diagonal(run):
    output = run("burgers_sine", "grid.nx=40", "grid.ny=40", "grid.ymin=-1", "time.end=0.1",
                 "state.wave.u=sin(pi*(x + y))", "boundary.bottom=periodic",
                 "boundary.top=periodic")
    x, y = np.meshgrid(output["x"], output["y"])
    u = output["exact_u"]
    assert u == pytest.approx(np.sin(np.pi * (x + y - 0.2 * u)), abs=1e-12)
    assert output.error("u") < 0.005


def test_a_formula_is_averaged_as_the_initial_data_are(run):
    output = run("density_wave", "grid.nx=20", "time.end=0.3")
    phase = 2 * np.pi * (output["x"] - 0.3)
    averages = 1 + 0.2 * np.sin(phase) * np.sinc(1 / 20)
    assert output["exact_density"] == pytest.approx(averages, abs=1e-12)
    centred = run("density_wave", "grid.nx=20", "time.end=0.3", "initial.sampling=center")
    assert centred["exact_density"] == pytest.approx(1 + 0.2 * np.sin(phase), abs=1e-14)


def test_summary_errors_are_those_of_the_snapshot(run):
    output = run("lax")
    for name in ("density", "velocity", "pressure"):
        error = np.abs(output[name] - output[f"exact_{name}"])
        assert output.summary["errors"][name] == pytest.approx(
            {"l1": error.mean(), "linf": error.max(),
             "relative_l1": error.sum() / np.abs(output[f"exact_{name}"]).sum()})


@pytest.mark.parametrize("problem, solver, cause", [
    ("shu_osher", "riemann", "two constant states"), ("blast_waves", "riemann", "two constant"),
    ("sod", "nozzle", "problem.area"), ("sod", "characteristics", "scalar laws")])
def test_a_solver_that_does_not_fit_is_refused(run, problem, solver, cause):
    assert cause in run(problem, f"exact.solver={solver}", status=2).result.stderr


def test_characteristics_come_in_through_the_boundaries(run):
    output = run("advection", "state.wave.u=sqrt(x)", "state.in.u=2 + t", "boundary.left=in",
                 "boundary.right=outflow", "time.end=0.5", "initial.sampling=center")
    x = output["x"]
    assert output["exact_u"] == pytest.approx(np.where(x < 0.5, 2.5 - x, np.sqrt(abs(x - 0.5))))
    held = run("advection", "state.wave.u=1 + sqrt(x)", "boundary.left=outflow",
               "boundary.right=outflow", "time.end=0.5", "initial.sampling=center")
    assert held["exact_u"] == pytest.approx(1 + np.sqrt(np.maximum(x - 0.5, 0)))
    shock = run("burgers_step", "state.step.u=0", "state.in.u=1", "boundary.left=in", "time.end=1")
    assert shock["exact_u"] == pytest.approx(1.0 * (shock["x"] < -0.5), abs=1e-12)


@pytest.mark.parametrize("settings, warning", [
    (["problem.area=1 + x"], "planar tube"), (["solid.where=x > 0.6"], "planar tube"),
    (["time.steady=1e-8", "boundary.left=t < 0.1 ? left : right"], "depends on time")])
def test_choices_that_would_mislead_get_a_warning(run, settings, warning):
    assert warning in run("sod", *settings).result.stderr

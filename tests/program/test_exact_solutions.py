"""Exact solutions in snapshots and summaries. tests/unit/core checks the solvers themselves."""

import numpy as np
import pytest


def test_riemann_problem_along_y(run):
    line = run("sod", "grid.nx=50")
    plane = run("sod", "grid.nx=2", "grid.ny=50", "initial.state=y < 0.5 ? left : right")
    assert (plane["exact_velocity"][:, 1, 1] == line["exact_velocity"]).all()
    assert plane.error() == pytest.approx(line.error())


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


def test_a_solver_that_does_not_fit_is_refused(run):
    assert "two constant states" in run("shu_osher", "exact.solver=riemann", status=2).result.stderr


@pytest.mark.parametrize("settings, warning", [
    (["problem.area=1 + x"], "planar tube"), (["solid.where=x > 0.6"], "planar tube"),
    (["time.steady=1e-8", "boundary.left=t < 0.1 ? left : right"], "depends on time")])
def test_choices_that_would_mislead_get_a_warning(run, settings, warning):
    assert warning in run("sod", *settings).result.stderr

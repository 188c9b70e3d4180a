"""Initial data hold the mass and energy that their formulas do."""

import math

import numpy as np
import pytest
from cases import gas, grid
from harness import SCHEMES

NO_STEPS = "time.max_steps=0"


def spot(where, nx=40, ny=40):
    """Unit energy density in a cold gas."""
    return (gas(nx, ny, 1, pressure=1e-30).replace("state = gas", f"state = {where} ? hot : gas")
            + "[state.hot]\ndensity = 1\nenergy = 1\n")


def energy(output):
    return output.history["energy"][0]


@pytest.mark.crossed
@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("cells", [0.3, 1, 2.5])
def test_a_charge_in_a_sphere_holds_its_energy(run, scheme, cells):
    output = run(spot(f"x < {cells}*dx", ny=None), "problem.area=4*pi*x^2", NO_STEPS, scheme=scheme)
    assert energy(output) == pytest.approx(4 / 3 * math.pi * (cells / 40) ** 3, rel=0.01)


@pytest.mark.parametrize("radius", [0.01, 0.2, 0.7, 3.3])
@pytest.mark.parametrize("x, y", [(20, 20), (20.5, 20.5), (20.31, 20.67), (20.5, 20.08)])
def test_a_disc_holds_its_energy_wherever_it_lies(run, radius, x, y):
    output = run(spot(f"(x/dx - {x})^2 + (y/dy - {y})^2 < {radius}^2"), NO_STEPS)
    assert energy(output) == pytest.approx(math.pi * (radius / 40) ** 2, rel=0.02)
    assert output.summary["warnings"] == [] and (output["density"] == 1).all()


@pytest.mark.parametrize("where, area", [
    ("x > 0.1234 && x < 0.1251 && y > 0.3 && y < 0.4321", 0.0017 * 0.1321),
    ("abs(x - 0.51) < 1e-5", 2e-5)])
def test_edges_along_the_grid_are_exact(run, where, area):
    assert energy(run(spot(where), NO_STEPS)) == pytest.approx(area, rel=1e-3)


@pytest.mark.parametrize("width", [0.02, 0.3, 1, 5])
def test_a_bell_holds_its_energy_however_narrow(run, width):
    bell = f"1 + 1e6*exp(-((x - 0.507)^2 + (y - 0.49)^2)/({width}*dx)^2)"
    total = energy(run(gas(64, 64, 1, pressure=f"0.4*({bell})"), NO_STEPS))
    assert total - 1 == pytest.approx(1e6 * math.pi * (width / 64) ** 2, rel=2e-3)


def test_smooth_averages_are_of_fourth_order(run):
    output = run(gas(90, 70, 1, density="2 + sin(6*x)*cos(5*y)"), NO_STEPS)
    x, y = np.meshgrid(output["x"], output["y"])
    exact = 2 + np.sin(6 * x) * np.cos(5 * y) * np.sinc(3 / 90 / np.pi) * np.sinc(2.5 / 70 / np.pi)
    assert np.abs(output["density"] - exact).max() < 2e-7  # central values are 4e-4 away


def test_a_symmetric_formula_gives_symmetric_bits(run):
    case = gas(1, 1, 1, density="x^2 + y^2 < 0.1 ? 3 : 2 + cos(3*(x^2 + y^2))")
    density = run(case, *grid(150, 150), "grid.xmin=-1", "grid.ymin=-1", NO_STEPS)["density"]
    assert (density == density[::-1]).all() and (density == density.T).all()


def test_noise_is_sampled_and_not_chased(run):
    noise = "1 + 0.1*mod(43758.5*sin(12.9*x + 78.2*y), 1)"
    density = run(gas(100, 100, 1, density=noise), NO_STEPS)["density"]
    assert density.mean() == pytest.approx(1.05, abs=1e-3) and density.std() > 0.005


@pytest.mark.parametrize("where, settings, words", [
    ("x > 2", [], "no cell received the state 'hot'"),
    ("x < 0.1", ["solid.where=x < 0.2"], "no cell received the state 'hot'"),
    ("(x - 0.5)^2 + (y - 0.5)^2 < (0.2*dx)^2", ["initial.sampling=center"], "state 'hot'; check"),
    ("(x/dx - 9.5)^2 + (y/dy - 9.5)^2 < 0.04", ["initial.sampling=center"], "'hot' fills only")])
def test_a_state_that_the_cells_miss_is_named(run, where, settings, words):
    output = run(spot(where), *settings, NO_STEPS)
    warning, = output.summary["warnings"]
    assert words in warning and output.result.stderr.count(warning) == 1

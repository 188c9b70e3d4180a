"""Initial averages in a run. tests/unit/core checks the averages themselves."""

import math

import pytest
from cases import gas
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


def test_a_state_that_the_cells_miss_is_named(run):
    output = run(spot("x > 2"), NO_STEPS)
    warning, = output.summary["warnings"]
    assert "no cell received the state 'hot'" in warning
    assert output.result.stderr.count(warning) == 1

"""The central schemes stay bounded over long runs, whatever their options."""

import numpy as np
import pytest

SQUARE_WAVE = ["advection", "grid.nx=96", "initial.sampling=center", "time.end=40",
               "state.wave.u=x < 0.2 ? -1 : x < 0.21 ? 0 : x < 0.6 ? 1 : -1"]

# A steady spherical wind, in which density*velocity*x² is 1.
WIND = """
[problem]
gamma = 5/3
area = x^2
[grid]
nx = 400
xmin = 1
xmax = 10
[time]
end = 30
[constants]
mach = 80
[state.wind]
density = 1/x^2
velocity_x = 1
pressure = x^(-2*gamma)/(gamma*mach^2)
[state.source]
density = 1
velocity_x = 1
pressure = 1/(gamma*mach^2)
[initial]
state = wind
[boundary]
left = source
"""


@pytest.mark.parametrize("cfl", [0.4, 0.9])
@pytest.mark.parametrize("scheme, options", [
    ("ord", "alpha=4 uno=on flux_slope=limited"), ("stg", "alpha=4"), ("stgu", "alpha=4"),
    ("stg2", "slopes=contact_acm flux_slope=limited"),
    ("stgu", "alpha=4 slopes=contact_acm flux_slope=limited"), ("stgc", "epsilon=1 start=0"),
    ("mnt", "weighting=none linearised=on")])
def test_the_steepest_slopes_keep_a_square_wave_bounded(run, scheme, options, cfl):
    settings = [f"scheme.{option}" for option in options.split()]
    u = run(*SQUARE_WAVE, f"time.cfl={cfl}", *settings, scheme=scheme)["u"]
    assert np.abs(u).max() < 2  # these are not TVD, and overshoot


@pytest.mark.parametrize("scheme", ["stg", "stgu"])
def test_a_compressed_contact_does_not_overshoot(run, scheme):
    output = run(*SQUARE_WAVE, "time.cfl=0.5", "scheme.alpha=4", "scheme.slopes=contact_acm",
                 scheme=scheme)
    assert np.abs(output["u"]).max() < 1.01


def test_a_compressed_contact_has_one_flux_slope_in_a_linear_law(run):
    # With f = au, the limited differences of f are a times those of u.
    jacobian, limited = (run(*SQUARE_WAVE, "time.end=0.5", "scheme.slopes=contact_acm",
                             f"scheme.flux_slope={kind}", "problem.speed_x=-2", scheme="stg")["u"]
                         for kind in ("jacobian", "limited"))
    assert limited == pytest.approx(jacobian, abs=1e-10)


@pytest.mark.parametrize("setting", ["scheme.alpha=1", "scheme.weighting=none",
                                     "constants.mach=20", "constants.mach=300", "grid.nx=100"])
def test_mnt_keeps_a_hypersonic_wind_smooth(run, setting):
    output = run(WIND, setting, scheme="mnt")
    assert output["density"] * output["velocity"] * output["x"] ** 2 == pytest.approx(1, abs=0.02)
    assert output.summary["retried_steps"] == 0

"""The two one-step schemes of high order: against their formulas, and what they are for."""

import numpy as np
import pytest
from cases import PERIODIC, WALLS, gas

both_schemes = pytest.mark.parametrize("scheme", ["ppm", "osmp7"])
SQUARE_WAVE = "state.wave.u=abs(x - 0.5) < 0.2 ? 1 : 0"


def one_step(run, scheme, wave, courant, *settings):
    """An advected wave before and after a step."""
    output = run("advection", "grid.nx=40", f"state.wave.u={wave}", "initial.sampling=center",
                 f"problem.speed_x={np.sign(courant)}", f"time.dt={abs(courant)}*dx",
                 "time.max_steps=1", *settings, scheme=scheme)
    return output.first["u"], output["u"]


@pytest.mark.parametrize("courant", [0.3, 0.9, -0.6])
def test_osmp7_interpolates_a_smooth_wave_through_eight_cells(run, courant):
    before, after = one_step(run, "osmp7", "sin(2*pi*x) + 0.2*cos(4*pi*x + 1)", courant)
    offsets = np.arange(-4, 4) * int(np.sign(courant))
    lagrange = sum(np.roll(before, -offset)
                   * np.prod([(-courant - other) / (offset - other)
                              for other in offsets if other != offset]) for offset in offsets)
    assert after == pytest.approx(lagrange, abs=1e-14)


def colella_woodward(a, courant, steepening):
    """A step to the right, as their section 1 has it."""
    before, after = np.roll(a, 1), np.roll(a, -1)
    slope = np.sign(after - before) * ((after - a) * (a - before) > 0) * np.minimum(
        abs(after - before) / 2, 2 * np.minimum(abs(a - before), abs(after - a)))
    right = (a + after) / 2 - (np.roll(slope, -1) - slope) / 6
    left = np.roll(right, 1)
    second = (after - 2 * a + before) / 6
    contact = ((np.roll(second, 1) * np.roll(second, -1) < 0) & steepening
               & (abs(after - before) > 0.01 * np.minimum(abs(after), abs(before))))
    eta = contact * np.clip(
        20 * ((np.roll(second, 1) - np.roll(second, -1)) / (after - before) - 0.05), 0, 1)
    left += eta * (np.roll(a + slope / 2, 1) - left)
    right += eta * (np.roll(a - slope / 2, -1) - right)
    rise, bulge = right - left, 6 * a - 3 * (left + right)
    extremum = (right - a) * (a - left) <= 0
    left, right = (np.select([extremum, rise * bulge > rise**2], [a, 3 * a - 2 * right], left),
                   np.select([extremum, rise * bulge < -rise**2], [a, 3 * a - 2 * left], right))
    rise, bulge = right - left, 6 * a - 3 * (left + right)
    flux = courant * (right - courant / 2 * (rise - (1 - 2 * courant / 3) * bulge))
    return a - (flux - np.roll(flux, 1))


@pytest.mark.parametrize("steepening", ["on", "off"])
@pytest.mark.parametrize("courant", [0.3, -0.8])
def test_ppm_follows_the_papers_formulas(run, steepening, courant):
    before, after = one_step(run, "ppm", "2 + tanh(4*sin(4*pi*x + 1)) + 0.1*sin(97*x^2)", courant,
                             f"scheme.steepening={steepening}")
    way = int(np.sign(courant))
    expected = colella_woodward(before[::way], abs(courant), steepening == "on")[::way]
    assert after == pytest.approx(expected, abs=1e-14)


@both_schemes
@pytest.mark.parametrize("cfl", [0.2, 0.9, 1])
def test_a_square_wave_gains_no_extrema(run, scheme, cfl):
    u = run("advection", SQUARE_WAVE, f"time.cfl={cfl}", "time.end=5", scheme=scheme)["u"]
    assert u.min() > -1e-12 and u.max() < 1 + 1e-12


@pytest.mark.parametrize("problem, field", [("density_wave", "density"), ("burgers_step", "u")])
def test_steepening_leaves_smooth_waves_and_scalar_shocks_alone(run, problem, field):
    assert (run(problem, scheme="ppm")[field]
            == run(problem, "scheme.steepening=off", scheme="ppm")[field]).all()


@both_schemes
def test_a_shear_wave_is_carried_like_a_scalar(run, scheme):
    # It is so weak that the heat which it leaves moves nothing.
    steps = ["time.dt=0.3*dx", "initial.sampling=center"]
    sheared = run(gas(40, 2, 0.3, velocity_x=1, velocity_y="1e-6*sin(2*pi*x)"), *PERIODIC, *steps,
                  scheme=scheme)
    scalar = run("advection", "grid.nx=40", "time.end=0.3", *steps, scheme=scheme)
    assert 1e6 * sheared["velocity"][0, :, 1] == pytest.approx(scalar["u"], abs=1e-9)


@pytest.mark.study
@pytest.mark.parametrize("problem, cells, scheme", [("shu_osher", 400, "osmp7"),
                                                    ("blast_waves", 400, "ppm")])
def test_each_beats_weno5_on_its_kind_of_flow(run, problem, cells, scheme):
    fine = run(problem, f"grid.nx={16 * cells}")["density"].reshape(cells, 16).mean(axis=1)
    ours, weno5 = (np.abs(run(problem, f"grid.nx={cells}", scheme=name)["density"] - fine).mean()
                   for name in (scheme, "weno5"))
    assert ours < 0.8 * weno5


@both_schemes
@pytest.mark.parametrize("cells", [40, 41])
def test_a_centred_blast_is_its_own_mirror_image(run, scheme, cells):
    inside = "x^2 + 2*y^2 < 0.1"
    output = run(gas(cells, cells, 0.3, density=f"{inside} ? 5 : 1", pressure=f"{inside} ? 50 : 1"),
                 "grid.xmin=-1", "grid.ymin=-1", *WALLS, scheme=scheme)
    for name in ("density", "pressure"):
        assert (output[name] == output[name][::-1]).all()
        assert (output[name] == output[name][:, ::-1]).all()

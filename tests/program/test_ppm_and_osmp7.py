"""The two one-step schemes of high order: what they are for."""

import numpy as np
import pytest
from cases import PERIODIC, WALLS, gas

both_schemes = pytest.mark.parametrize("scheme", ["ppm", "osmp7"])
SQUARE_WAVE = "state.wave.u=abs(x - 0.5) < 0.2 ? 1 : 0"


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

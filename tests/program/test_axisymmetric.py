"""Flow about an axis."""

import math

import numpy as np
import pytest
from cases import OBSTACLES, STORM, WALLS, gas, grid, thorough
from harness import MAIN_SCHEMES, SCHEMES

AXIAL = "problem.geometry=axisymmetric"
every_scheme = pytest.mark.parametrize("scheme", SCHEMES)
both_precisions = pytest.mark.parametrize("precision", ["scheme.precision=double",
                                                        "scheme.precision=single"])


@pytest.mark.few_schemes
@pytest.mark.crossed
@every_scheme
@both_precisions
@pytest.mark.parametrize("speed", [0, 0.7])
def test_a_stream_along_the_axis_stays_exactly_uniform(run, scheme, precision, speed):
    case = gas(20, 30, 0.3, density=1.3, velocity_x=speed, pressure=0.9)
    output = run(case, AXIAL, precision, "solid.where=y > 0.8", "--no-skip", scheme=scheme)
    for name in ("density", "velocity", "pressure"):
        assert (output[name] == output.first[name]).all(), name


@pytest.mark.few_schemes
@pytest.mark.crossed
@every_scheme
@pytest.mark.parametrize("inner_radius", [0, 0.25])
def test_a_closed_vessel_keeps_its_mass_and_energy(run, scheme, inner_radius):
    case = gas(67, 43, 2e-3, pressure="(x - 0.5)^2 + (y - 0.3)^2 < 0.01 ? 1e6 : 1")
    output = run(case, AXIAL, OBSTACLES, "solid.walls=steps", *WALLS, f"grid.ymin={inner_radius}",
                 scheme=scheme)
    output.assert_positive()
    assert output.drift(weight=output["y"][:, None]) < 1e-12


def test_totals_are_over_the_whole_revolution(run):
    history = run(gas(8, 16, 0, density="1 + y^2"), AXIAL, "grid.ymax=2").history
    assert history["mass"][0] == pytest.approx(12 * math.pi, rel=1e-13)


@pytest.mark.study
@pytest.mark.parametrize("scheme", MAIN_SCHEMES + ["weno5", "ppm", "osmp7"])
def test_a_standing_wave_in_a_pipe_converges_at_second_order(run, scheme):
    # The mode J₀(kr)·cos(πx) of linear acoustics, with J₁(k) = 0, has changed sign at π/ω.
    wavenumber, amplitude = 3.8317059702075, 1e-6
    bessel = " + ".join(f"({(-wavenumber**2 / 4) ** n / math.factorial(n) ** 2!r})*y^{2 * n}"
                        for n in range(16))
    mode = f"{amplitude}*({bessel})*cos(pi*x)"
    errors = []
    for cells in (32, 64):
        case = gas(cells, cells, math.pi / math.hypot(wavenumber, math.pi), density=f"1 + {mode}",
                   pressure=f"1/gamma + {mode}")
        output = run(case, AXIAL, *WALLS, scheme=scheme)
        errors.append(np.abs(output["pressure"] + output.first["pressure"] - 2 / 1.4).mean())
    assert errors[1] < 2e-3 * amplitude and math.log2(errors[0] / errors[1]) > 1.7


@pytest.mark.study
@pytest.mark.parametrize("scheme", ["hancock", thorough("ult1"), thorough("ppm")])
def test_sedovs_sphere_has_its_radius_in_every_direction(run, scheme):
    # One half of it, against a mirror.
    output = run("sedov_sphere", *grid(180, 180), "grid.xmin=0", "boundary.left=wall",
                 "output.interval=0", scheme=scheme)
    density, radii = output["density"], output["y"]
    for ray, stretch in ((density[0], 1), (density[:, 0], 1), (np.diagonal(density), math.sqrt(2))):
        # The peak lags a cell behind the shock, which is halfway up it.
        peak = ray.argmax()
        front = np.interp(-(ray[peak] + 1) / 2, -ray[peak:], radii[peak:])
        assert front * stretch == pytest.approx(1, abs=0.02)


@pytest.mark.study
def test_the_round_jet_has_its_mach_disc_where_experiments_do(run):
    # Crist, Sherman and Glass (1966): the distance is √(p₀/2.4p) diameters.
    output = run("round_jet", "output.interval=0")
    sound = np.sqrt(1.4 * output["pressure"][0] / output["density"][0])
    mach = output["velocity"][0, :, 0] / sound
    disc = output["x"][np.argmax((mach < 1) & (np.maximum.accumulate(mach) > 2))]
    assert disc == pytest.approx(math.sqrt(10 / 2.4), rel=0.1)


@pytest.mark.few_schemes
@pytest.mark.crossed
@pytest.mark.parametrize("scheme, precision", [
    *((scheme, "scheme.precision=double") for scheme in SCHEMES),
    *((scheme, "scheme.precision=single") for scheme in MAIN_SCHEMES)])
@pytest.mark.parametrize("case", [
    [STORM, OBSTACLES, *WALLS],
    [gas(150, 140, 0.1, velocity_x=0.3, pressure="(x - 0.2)^2 + y^2 < 0.005 ? 9 : 1")],
    [gas(20, 300, 0.1, velocity_y="y > 0.9 ? 0.2 : 0"), "grid.ymin=0.5"]],
    ids=["storm", "blast", "annulus"])
def test_bitwise_reproducible_for_threads_simd_skipping_and_restarts(run, scheme, precision, case):
    run.assert_reproducible(*case, AXIAL, precision, f"scheme.name={scheme}", steps=12)


def test_gas_that_cannot_change_is_skipped(run):
    summary = run("sedov_sphere", *grid(240, 120), "time.max_steps=20").summary
    assert summary["computed_fraction"] < 0.2


@pytest.mark.parametrize("case, cause", [
    ([gas(8, 0, 1)], "needs grid.ny"),
    ([gas(8, 8, 1), "grid.ymin=-1"], "radius"),
    ([gas(8, 8, 1), "boundary.bottom=periodic", "boundary.top=periodic"], "periodic"),
    ([gas(8, 8, 1), "exact.solver=nozzle"], "nozzle")])
def test_what_has_no_axis_is_refused(run, case, cause):
    assert cause in run(*case, AXIAL, status=2).result.stderr


def test_the_axis_is_a_mirror_whatever_its_key_says(run):
    expected = run(STORM, AXIAL, "time.max_steps=5")
    output = run(STORM, AXIAL, "time.max_steps=5", "boundary.bottom=outflow")
    output.assert_same_results(expected)
    assert "axis" in output.warning("no_effect")
    assert not expected.has_warning("no_effect")

"""Blasts, vortices and sonic points, where an amount per step can ruin an upwind scheme."""

import numpy as np
import pytest
from cases import PERIODIC, gas, grid
from harness import SCHEMES

FIXED = "roe ult1 ult1c ult2 muscl osher_chakravarthy tven2 tven4 tventoro".split()
with_entropy_fix = pytest.mark.parametrize("scheme", FIXED)

# Sedov's spherical blast: at t = 1 its only shock is at radius 1, with density 6 behind it.
BLAST = [gas(240, None, 1, pressure="x < 2*dx ? 0.4*0.851072/(4/3*pi*(2*dx)^3) : 1e-8"),
         "grid.xmax=1.2", "problem.area=x^2", "boundary.left=wall"]

RADIUS = "sqrt(x^2 + y^2)"
TURNING = f"max(0, min(5, 2/{RADIUS} - 5))"
RING = f"min(max({RADIUS}, 0.2), 0.4)"
# Gresho's steady vortex at Mach 0.1.
GRESHO = [gas(40, 40, 1, velocity_x=f"-y*{TURNING}", velocity_y=f"x*{TURNING}",
              pressure=f"100/1.4 + 12.5*min({RADIUS}, 0.4)^2 + 4*(1 - 5*{RING} + ln(5*{RING}))"),
          *PERIODIC, "grid.xmin=-0.5", "grid.xmax=0.5", "grid.ymin=-0.5", "grid.ymax=0.5"]


@pytest.mark.few_schemes
@with_entropy_fix
def test_a_point_blast_has_its_front_in_place_and_no_holes(run, scheme):
    output = run(*BLAST, scheme=scheme)
    density, peak = output["density"], output["density"].argmax()
    assert output["x"][density > 1.5][-1] == pytest.approx(1, abs=0.03)
    assert 3.5 < density[peak] < 6 and density[peak:].min() > 0.98
    assert (np.maximum.accumulate(density) - density)[:peak].max() < 0.01
    if scheme == "ult1c":
        assert output.summary["steps"] < 2 * run(*BLAST).summary["steps"]


def test_short_steps_smear_only_with_hartens_own_width(run):
    usual = run("sod", "time.cfl=0.8", scheme="roe").error()
    assert run("sod", "time.cfl=0.01", scheme="roe").error() < 2 * usual
    assert run("sod", "time.cfl=0.01", "scheme.entropy_width=step",
               scheme="roe").error() > 4 * usual


@with_entropy_fix
@pytest.mark.parametrize("case, field", [
    (["expansion_shock"], "density"),
    (["burgers_step", "state.step.u=x < 0 ? -1 : 1", "time.end=0.5"], "u")], ids=["gas", "burgers"])
def test_the_local_fix_opens_an_expansion_shock_as_well_as_hartens(run, scheme, case, field):
    harten = run(*case, "scheme.entropy_width=step", scheme=scheme)
    assert run(*case, scheme=scheme).error(field) <= harten.error(field)


@pytest.mark.study
def test_ult1c_takes_a_2d_blast_in_its_stride(run):
    case = ["sedov", *grid(120, 120), "output.interval=0", "time.max_steps=1000"]
    output = run(*case, scheme="ult1c")
    assert output.summary["reason"] == "end_time" and output["density"].max() < 6
    assert output.summary["steps"] <= 2 * run(*case).summary["steps"]


@pytest.mark.parametrize("problem", ["sod", "lax"])
def test_ult1c_keeps_contacts_as_sharp_as_hartens_compression(run, problem):
    harten = run(problem, "scheme.compression=linear", scheme="ult1c")
    assert run(problem, scheme="ult1c").error() < 1.03 * harten.error()


def energy_ratio(output):
    last, first = ((fields["density"] * (fields["velocity"] ** 2).sum(axis=-1)).sum()
                   for fields in (output.last, output.first))
    return last / first


@pytest.mark.few_schemes
@pytest.mark.parametrize("scheme, cells", [(scheme, 40) for scheme in SCHEMES] + [("ult1c", 80)])
def test_a_steady_vortex_gains_no_energy(run, scheme, cells):
    assert energy_ratio(run(*GRESHO, *grid(cells, cells), scheme=scheme)) < 1


@pytest.mark.parametrize("compression", ["linear", "all"])
def test_compressed_shear_feeds_a_vortex_and_says_so(run, compression):
    output = run(*GRESHO, f"scheme.compression={compression}", scheme="ult1c")
    assert energy_ratio(output) > 1 and "gain energy" in output.result.stderr


@pytest.mark.parametrize("speed", [-3.1, 3.1])
def test_not_even_rounding_goes_up_a_supersonic_stream(run, speed):
    behind = f"(x - 0.5)*{speed} > 0"
    output = run(gas(200, None, 0.1, velocity_x=speed, pressure=f"{behind} ? 1.2 + sin(9*x)/9 : 1"),
                 "initial.sampling=center")
    upstream = (output["x"] - 0.5) * speed < 0
    assert (output["density"][upstream] == 1).all() and np.ptp(output["pressure"][upstream]) == 0


@pytest.mark.parametrize("scheme", ["hancock", "ppm"])
def test_rounding_in_the_velocity_does_not_pass_for_a_shock(run, scheme):
    closing, opening = (run(gas(40, None, 0.05, pressure="3 + 2*tanh((x - 0.5)/0.05)",
                                velocity_x=f"{sign}1e-16*x"), scheme=scheme) for sign in "-+")
    assert closing["pressure"] == pytest.approx(opening["pressure"], rel=1e-12)

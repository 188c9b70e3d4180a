"""scheme.flux: each reconstruction with each Riemann solver."""

import numpy as np
import pytest
from cases import OBSTACLES, QUIRK, STORM, VACUUM, WALLS, grid
from harness import command

every_pair = pytest.mark.parametrize("scheme, flux", [
    (scheme, f"scheme.flux={flux}") for scheme in ("hancock", "ppm", "weno5")
    for flux in ("hll", "rusanov", "roe")])


def density_error(output):
    return output.summary["errors"]["density"]["l1"]


@every_pair
def test_smooth_flow_stays_of_second_order(run, scheme, flux):
    for problem, field in (("density_wave", "density"), ("advection", "u")):
        results = run.converge(problem, [100, 200], scheme, flux)
        assert results[-1]["errors"][field]["order"] > 1.8


# A solver that misses an entropy fix or positivity does not converge at all.
@every_pair
@pytest.mark.parametrize("problem", ["sod", "expansion_shock", VACUUM],
                         ids=["sod", "expansion_shock", "vacuum"])
def test_riemann_problems_converge(run, scheme, flux, problem):
    results = run.converge(problem, [100, 400], scheme, flux)
    assert results[-1]["errors"]["density"]["order"] > 0.6


def test_only_the_complete_solvers_hold_a_contact_at_rest(run):
    contact = ["sod", "state.right.pressure=1"]
    errors = {flux: density_error(run(*contact, f"scheme.flux={flux}"))
              for flux in ("hllc", "roe", "hll", "rusanov")}
    assert max(errors["hllc"], errors["roe"]) < 1e-13 < 1e-3 < min(errors["hll"], errors["rusanov"])


# Sedov's density is least at the centre. A predictor's overshoot can drain cells further out.
@pytest.mark.parametrize("scheme", ["hancock", "ppm"])
@pytest.mark.parametrize("flux", ["hll", "rusanov"])
def test_no_hole_opens_in_a_blasts_cavity(run, scheme, flux):
    case = ["sedov_sphere", *grid(80, 40), "time.end=0.3", "time.max_steps=1000"]
    upwind, damped = run(*case, scheme=scheme), run(*case, f"scheme.flux={flux}", scheme=scheme)
    assert damped["density"].min() > 0.5 * upwind["density"].min()


@every_pair
def test_a_storm_among_solids_is_conserved_and_reproducible(run, scheme, flux):
    case = [STORM, OBSTACLES, *WALLS, flux]
    output = run(*case, "--threads=1", scheme=scheme)
    output.assert_same_results(run(*case, "--threads=3", "--simd=baseline", "--no-skip",
                                   scheme=scheme))
    for total in ("mass", "energy"):
        assert output.history[total][-1] == pytest.approx(output.history[total][0], rel=1e-13)


def test_the_shock_fix_serves_roes_solver(run):
    assert np.ptp(run(QUIRK, "scheme.flux=roe")["density"], axis=0).max() < 0.01


def test_what_does_not_apply_is_named(run):
    assert "ult1 has no option 'flux'" in command("check", "sod", "scheme.name=ult1",
                                                  "scheme.flux=hll", status=2).stderr
    assert run("sod", "scheme.flux=hll", "scheme.shock_fix=off").has_warning("no_effect")

"""Every option of every scheme does something, and the special ones do what they are for."""

import json

import numpy as np
import pytest
from cases import gas
from harness import SCHEMES, command

OTHER_VALUES = {
    "viscosity": ["quadratic"], "entropy_fix": ["0.4"], "average": ["arithmetic"],
    "shock_fix": ["off"], "compression": ["all"], "staggered": ["on"], "alpha": ["1.5"],
    "flux_slope": ["limited"], "slopes": ["characteristic", "contact", "contact_acm"],
    "entropy_limiter": ["on"], "epsilon": ["0.3"], "start": ["0.5"], "kappa": ["0", "1"],
    "weighting": ["minmod", "none"], "integrator": ["euler"], "q": ["1"],
    "entropy_width": ["step"], "uno": ["on"], "linearised": ["on"],
}
LISTING = json.loads(command("list", "--json").stdout)
OPTIONS = [(scheme["name"], key, OTHER_VALUES.get(key) or default.split("|")[1:])
           for scheme in LISTING["schemes"]
           for key, default in (option.split("=") for option in scheme["options"].split())]


def test_the_tests_know_every_scheme():
    assert [scheme["name"] for scheme in LISTING["schemes"]] == SCHEMES


@pytest.mark.parametrize("scheme, key, values", OPTIONS, ids=[f"{s}-{k}" for s, k, _ in OPTIONS])
def test_each_value_gives_its_own_result(run, scheme, key, values):
    case, field = ["sonic_rarefaction"], "density"
    if key == "entropy_limiter":
        case, field = ["burgers_step", "state.step.u=x < 0 ? -1 : 1"], "u"
    if scheme == "ord":  # a jump on a face would leave it without slopes
        case += ["initial.state=x < 0.305 ? left : right"]
    if key == "shock_fix":
        case = [gas(24, 24, 0.1, density="2 + sin(9*y)", pressure="x + y/9 < 0.4 ? 30 : 1")]
    results = [run(*case, "time.cfl=0.4", *setting, scheme=scheme)[field]
               for setting in [[]] + [[f"scheme.{key}={value}"] for value in values]]
    for index, result in enumerate(results):
        assert all(np.abs(result - other).max() > 1e-6 for other in results[:index])


@pytest.mark.parametrize("scheme, key, values", OPTIONS, ids=[f"{s}-{k}" for s, k, _ in OPTIONS])
def test_each_value_still_solves_the_equations(run, scheme, key, values):
    for value in values:
        # Second order, or at least first with forward Euler, the staggered lxf or compression.
        problem, field = (("burgers_sine", "u") if key == "entropy_limiter"
                          else ("density_wave", "density"))
        extra = ["scheme.start=1"] if scheme == "stgc" and key != "start" else []
        results = run.converge(problem, [200, 400], scheme, "time.end=0.1", *extra,
                               f"scheme.{key}={value}")
        first_order = scheme in ("roe", "lxf") or key in ("integrator", "start")
        assert results[-1]["errors"][field]["order"] > (0.7 if first_order else 1.6)


def test_an_option_that_the_scheme_lacks_is_refused(run):
    assert "lxf has no option 'alpha'" in run("sod", "scheme.alpha=1", scheme="lxf",
                                              status=2).result.stderr
    assert "minmod|none" in run("sod", "scheme.limiter=mc", scheme="muscl", status=2).result.stderr
    assert "scalar" in run("sod", "scheme.entropy_limiter=on", scheme="stg", status=2).result.stderr


def test_quadratic_viscosity_lowers_the_limit(run):
    output = run("sod", "scheme.viscosity=quadratic", "time.cfl=0.9", scheme="ult1", status=2)
    assert "0.866" in output.result.stderr


def test_stg2_is_stg_with_alpha_two(run):
    assert (run("lax", "scheme.alpha=2", scheme="stg")["density"]
            == run("lax", scheme="stg2")["density"]).all()


@pytest.mark.parametrize("scheme, setting", [
    ("hancock", "shock_fix=off"), ("ult1", "shock_fix=off"), ("weno5", "shock_fix=off"),
    ("stgc", "start=0.9")])
def test_settings_without_effect_on_a_short_1d_run(run, scheme, setting):
    assert (run("sod", f"scheme.{setting}", scheme=scheme)["density"]
            == run("sod", scheme=scheme)["density"]).all()


@pytest.mark.parametrize("plain, sharper", [
    (["scheme.name=ult1"], ["scheme.name=ult1c"]),
    (["scheme.name=ult1"], ["scheme.name=ult1", "scheme.limiter=superbee"]),
    (["scheme.name=stg"], ["scheme.name=stgc"]),
    (["scheme.name=lxf"], ["scheme.name=lxf", "scheme.staggered=on"]),
    (["scheme.name=stg", "scheme.slopes=contact"],
     ["scheme.name=stg", "scheme.slopes=contact_acm"])])
def test_compression_sharpens_a_contact(run, plain, sharper):
    contact = ["sod", "state.right.pressure=1", "state.left.velocity_x=1",
               "state.right.velocity_x=1"]
    assert run(*contact, *sharper).error() < 0.85 * run(*contact, *plain).error()


def test_stgc_does_not_turn_a_long_run_into_noise(run):
    case = ["density_wave", "grid.nx=800"]
    assert run(*case, scheme="stgc").error() < 0.005
    assert run("oblique_shock", scheme="stgc").error() < run("oblique_shock", scheme="stg").error()


def transition_cells(output):
    low, high = output["exact_pressure"].min(), output["exact_pressure"].max()
    share = (output["pressure"] - low) / (high - low)
    return ((share > 0.05) & (share < 0.95)).sum()


@pytest.mark.parametrize("scheme", ["hancock", "roe", "ult1", "ult1c", "ult2", "muscl", "weno5"])
@pytest.mark.parametrize("mach", [4, 10])
def test_stationary_shock_stays_sharp_and_in_place(run, scheme, mach):
    output = run("stationary_shock", f"constants.mach={mach}", scheme=scheme)
    assert output["exact_pressure"].max() == pytest.approx({4: 18.5, 10: 116.5}[mach])
    assert transition_cells(output) <= 2
    assert np.diff(output["pressure"]).argmax() == 49


ROE_BASED = ["roe", "ult1", "ult1c", "ult2", "muscl", "osher_chakravarthy", "tven4"]


@pytest.mark.parametrize("scheme", ROE_BASED)
def test_expansion_shock_opens_with_the_entropy_fix_and_stays_without(run, scheme):
    opened = run("expansion_shock", scheme=scheme)
    assert np.abs(np.diff(opened["pressure"])).max() < 0.1 * 17.5
    assert opened.error() < 0.1
    # It is unstable, and over their many stages the Runge-Kutta schemes let rounding open it.
    steps = 15 if "rk3" in opened.text("input.ini") or scheme == "tven4" else 50
    kept = run("expansion_shock", "scheme.entropy_fix=0", f"time.max_steps={steps}", scheme=scheme)
    assert kept["pressure"] == pytest.approx(kept.first["pressure"], rel=1e-6)


def test_ord_on_a_jump_at_a_face_is_lxf_and_says_so(run):
    paired = run("sod", scheme="ord")
    assert "lxf" in paired.result.stderr
    assert paired["density"] == pytest.approx(run("sod", scheme="lxf")["density"], abs=1e-12)
    moved = run("sod", "initial.state=x < 0.5 + dx/2 ? left : right", scheme="ord")
    assert "warning" not in moved.result.stderr

"""Every option of every scheme does something, and the special ones do what they are for."""

import json

import numpy as np
import pytest
from cases import PERIODIC, gas
from harness import SCHEMES, assert_identical, command

OTHER_VALUES = {
    "viscosity": ["quadratic"], "entropy_fix": ["0.4"], "average": ["arithmetic"],
    "shock_fix": ["off"], "staggered": ["on"], "alpha": ["1.5"],
    "flux_slope": ["limited"], "slopes": ["characteristic", "contact", "contact_acm"],
    "entropy_limiter": ["on"], "epsilon": ["0.3"], "start": ["0.5"], "kappa": ["0", "1"],
    "weighting": ["minmod", "none"], "integrator": ["euler"], "q": ["1"],
    "compression": ["all", "linear", "converging"], "linear_fix": ["0.4"], "omega": ["-0.9"],
    "eno": ["third", "off"], "coefficients": ["printed"],
    "entropy_width": ["step"], "uno": ["on"], "linearised": ["on"], "steepening": ["off"],
}
LISTING = json.loads(command("list", "--json").stdout)
OPTIONS = [(scheme["name"], key, OTHER_VALUES.get(key) or default.split("|")[1:])
           for scheme in LISTING["schemes"]
           for key, default in (option.split("=") for option in scheme["options"].split())]


def enabling(scheme, key):
    """The other settings that an option needs to be of use."""
    if key == "integrator" and scheme.startswith("tven"):  # with ENO it is unstable
        return ["scheme.eno=off"]
    if key == "omega":
        return ["scheme.coefficients=printed"]
    return ["scheme.entropy_fix=0.1"] if key == "entropy_width" else []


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
    results = [run(*case, "time.cfl=0.4", *enabling(scheme, key), *setting, scheme=scheme)[field]
               for setting in [[]] + [[f"scheme.{key}={value}"] for value in values]]
    for index, result in enumerate(results):
        assert all(np.abs(result - other).max() > 1e-6 for other in results[:index])


# A simple sound wave through a sonic point, before it breaks. With γ = 3 the speed u - c obeys
# Burgers' equation, so that u - c = 0.2 sin 2π(x - (u - c)t), while u + c = 2 and ρ = c.
def sound_wave(x, time):
    speed = 0 * x
    for _ in range(60):
        speed = 0.2 * np.sin(2 * np.pi * (x - speed * time))
    return 1 - speed / 2


SOUND = "(1 - 0.1*sin(2*pi*x))"
SOUND_WAVE = [gas(1, None, 0.3, density=SOUND, pressure=f"{SOUND}^3/3"),
              "problem.gamma=3", *PERIODIC[:2]]


def smooth_results(run, key, cells, *settings, scheme):
    """The solution and its error, on a smooth flow with the kind of wave that the key acts on."""
    if key == "entropy_limiter":
        output = run("burgers_sine", f"grid.nx={cells}", "time.end=0.1", *settings, scheme=scheme)
        return output["u"], output.error("u")
    if key == "linear_fix":  # a contact wave, slower than the fix's floor
        output = run(gas(cells, None, 0.3, density="2 + sin(2*pi*x)", velocity_x=0.2),
                     *PERIODIC[:2], *settings, scheme=scheme)
        exact = 2 + np.sin(2 * np.pi * (output["x"] - 0.06)) * np.sinc(1 / cells)
    else:
        drift = 0 if key.startswith("entropy") else 2  # only the fix needs the sonic point
        output = run(*SOUND_WAVE, f"state.gas.velocity_x={2 + drift} - {SOUND}", f"grid.nx={cells}",
                     *settings, scheme=scheme)
        nodes, weights = np.polynomial.legendre.leggauss(3)
        x = output["x"][:, None] + nodes / (2 * cells) - 0.3 * drift
        exact = sound_wave(x, 0.3) @ weights / 2
    return output["density"], np.abs(output["density"] - exact).mean()


# docs/schemes.md names these as noisy on the sound wave. Their order is that on a contact wave.
NOISY = {("muscl", "kappa"), ("muscl", "integrator"), ("stgu", "alpha"), ("mnt", "weighting"),
         ("stgc", "start"), ("ord", "flux_slope"), ("stg", "flux_slope"), ("stgu", "flux_slope")}


# The shock fix and steepening leave smooth flow alone.
@pytest.mark.few_schemes
@pytest.mark.study
@pytest.mark.parametrize("scheme, key, values", [
    pytest.param(*option, id="-".join(option[:2])) for option in OPTIONS
    if option[1] not in ("shock_fix", "steepening")])
def test_each_value_acts_on_smooth_flow_and_still_converges(run, scheme, key, values):
    usual, _ = smooth_results(run, key, 100, *enabling(scheme, key), scheme=scheme)
    for value in values:
        settings = [*enabling(scheme, key), f"scheme.{key}={value}"]
        coarse, coarse_error = smooth_results(run, key, 100, *settings, scheme=scheme)
        assert np.abs(coarse - usual).max() > 1e-13, value
        if (scheme, key) in NOISY:
            results = run.converge("density_wave", [200, 400], scheme, "time.end=0.1", *settings)
            order = results[-1]["errors"]["density"]["order"]
        else:
            order = np.log2(coarse_error
                            / smooth_results(run, key, 200, *settings, scheme=scheme)[1])
        # Nothing takes the entropy fix back out of lw and hybrid. Without ENO, D is that of a
        # one-step scheme, and too small for RK3.
        first_order = (scheme in ("roe", "lxf", "stgc") or key == "integrator"
                       or scheme in ("lw", "hybrid") and key.startswith("entropy")
                       or (key, value) == ("eno", "off"))
        # 7.15 steepens smooth waves too: its θ is of order 1 round every extremum.
        least = 0.7 if first_order else 1.5 if value == "all" else 1.6
        assert order > least, value


@pytest.mark.parametrize("problem, scheme, others, setting", [
    ("sod", "ult1", ["scheme.viscosity=quadratic"], "entropy_fix=0.2"),
    ("sod", "ult2", ["scheme.viscosity=quadratic"], "entropy_width=step"),
    ("sod", "ult1c", ["scheme.compression=all"], "entropy_fix=0.1"),
    ("sod", "lw", [], "entropy_width=step"),
    ("sod", "tven4", [], "omega=0"),
    ("advection", "muscl", [], "entropy_fix=0.2"),
    ("advection", "roe", [], "linear_fix=0.2"),
    ("burgers_step", "roe", [], "linear_fix=0.2")])
def test_an_ignored_option_gets_a_warning(run, problem, scheme, others, setting):
    plain = run(problem, *others, scheme=scheme)
    assert "warning" not in plain.result.stderr + run(plain.folder / "input.ini").result.stderr
    output = run(problem, *others, f"scheme.{setting}", scheme=scheme)
    assert "has no effect" in output.result.stderr and setting.split("=")[0] in output.result.stderr
    assert_identical(output.last, plain.last)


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
    (["scheme.name=ppm", "scheme.steepening=off"], ["scheme.name=ppm"]),
    (["scheme.name=stg"], ["scheme.name=stgc"]),
    (["scheme.name=lxf"], ["scheme.name=lxf", "scheme.staggered=on"]),
    (["scheme.name=stg", "scheme.slopes=contact"],
     ["scheme.name=stg", "scheme.slopes=contact_acm"])])
def test_compression_sharpens_a_contact(run, plain, sharper):
    contact = ["sod", "state.right.pressure=1", "state.left.velocity_x=1",
               "state.right.velocity_x=1"]
    assert run(*contact, *sharper).error() < 0.85 * run(*contact, *plain).error()


@pytest.mark.study
def test_stgc_does_not_turn_a_long_run_into_noise(run):
    case = ["density_wave", "grid.nx=800"]
    assert run(*case, scheme="stgc").error() < 0.005
    assert run("oblique_shock", scheme="stgc").error() < run("oblique_shock", scheme="stg").error()


def transition_cells(output):
    low, high = output["exact_pressure"].min(), output["exact_pressure"].max()
    share = (output["pressure"] - low) / (high - low)
    return ((share > 0.05) & (share < 0.95)).sum()


@pytest.mark.parametrize("scheme", ["hancock", "roe", "ult1", "ult1c", "ult2", "muscl", "weno5",
                                    "ppm", "osmp7"])
@pytest.mark.parametrize("mach", [4, 10])
def test_stationary_shock_stays_sharp_and_in_place(run, scheme, mach):
    output = run("stationary_shock", f"constants.mach={mach}", scheme=scheme)
    assert output["exact_pressure"].max() == pytest.approx({4: 18.5, 10: 116.5}[mach])
    assert transition_cells(output) <= 2
    assert np.diff(output["pressure"]).argmax() == 49


ROE_BASED = ["roe", "ult1", "ult1c", "ult2", "muscl", "osher_chakravarthy", "tven4", "osmp7"]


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

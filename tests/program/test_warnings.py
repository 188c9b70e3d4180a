"""A run whose answer may be wrong prints a warning once, and keeps it in the summary."""

import json

import numpy as np
import pytest
from cases import WALLS, cylinder_in_a_stream, gas, grid, thorough, tube
from harness import MAIN_SCHEMES, ROOT, SCHEMES, Output, command

every_scheme = pytest.mark.parametrize("scheme", SCHEMES)


def warned_once(output, identifier):
    """Whether the run has this warning. If so, it must be kept once and printed once."""
    found = output.has_warning(identifier)
    assert not found or output.result.stderr.count(output.warning(identifier)) == 1
    return found


def built_in(path):
    is_quick = "\nny" not in path.read_text() or path.stem in ("forward_step", "wedge")
    return path.stem if is_quick else thorough(path.stem)


@pytest.mark.study
@pytest.mark.parametrize("name", [built_in(path) for path in sorted(ROOT.glob("inputs/*.ini"))])
def test_the_built_in_problems_raise_none(run, name):
    output = run(name, "output.interval=0")
    assert output.summary["warnings"] == [] and "warning" not in output.result.stderr


# The warning, and the limit in docs/schemes.md on the error of the shock's radius.
MISPLACED_BLASTS = {"lw": ("oscillation", 0.1), "lxf": ("oscillation", 0.2),
                    "ord": ("oscillation", 0.2),
                    **dict.fromkeys("hybrid stg stg2 stgu stgc mnt".split(), ("smearing", 0.1))}


@pytest.mark.parametrize("scheme", [
    scheme if scheme in (*MISPLACED_BLASTS, *MAIN_SCHEMES) else thorough(scheme)
    for scheme in SCHEMES])
def test_only_the_schemes_that_misplace_a_point_blast_warn(run, scheme):
    charge = "0.4*(x < 2*dx ? 0.851072/(4/3*pi*(2*dx)^3) : 2.5e-8)"  # radius 1 at t = 1
    output = run(gas(240, None, 1, pressure=charge), "grid.xmax=2.4", "problem.area=x^2", WALLS[0],
                 scheme=scheme)
    front = output["x"][output["density"] > (1 + output["density"].max()) / 2][-1]
    identifier, limit = MISPLACED_BLASTS.get(scheme, (None, 0.03))
    assert abs(front - 1) < limit
    assert output.history["energy"] == pytest.approx(output.history["energy"][0], rel=1e-11)
    if identifier:
        assert warned_once(output, identifier)
    else:
        assert output.summary["warnings"] == []


NOH = (gas(40, 40, 2, density="1 + t/sqrt(x^2 + y^2)", velocity_x="-x/sqrt(x^2 + y^2)",
           velocity_y="-y/sqrt(x^2 + y^2)", pressure=1e-6)
       + "sampling = center\n[problem]\ngamma = 5/3\n"
       "[boundary]\nleft = wall\nbottom = wall\nright = gas\ntop = gas\n")


@pytest.mark.few_schemes
@every_scheme
def test_nohs_implosion_is_bounded_and_warned_of_where_steps_fail(run, scheme):
    """Noh's shock is at r = 2/3, with a pressure of 16/3. The limits are in docs/schemes.md."""
    output = run(NOH, scheme=scheme)
    radius = np.hypot(*np.meshgrid(output["x"], output["y"]))
    inflow_error = np.abs(output["density"] / (1 + 2 / radius) - 1)[radius > 0.8]
    copes = scheme in ("hancock", "ppm", "roe", "lxf")
    assert copes or "hancock, which copes" in output.warning("frequent_retries")
    assert warned_once(output, "frequent_retries") == (not copes)
    is_close = copes or scheme in ("lw", "stg", "stg2", "stgu", "stgc", "mnt")
    assert inflow_error.max() < (0.1 if is_close else 0.8) and inflow_error.mean() < 0.12
    assert output["pressure"][radius < 0.55].mean() == pytest.approx(
        16 / 3, rel=0.1 if scheme in ("lxf", "ord") else 0.05)


@pytest.mark.parametrize("settings", [["scheme.name=stg"], ["scheme.name=mnt"],
                                      ["scheme.name=roe", "scheme.entropy_width=step"]])
def test_viscosity_per_step_is_warned_of_when_the_steps_are_short(run, settings):
    assert warned_once(run("sod", "time.cfl=0.02", *settings), "smearing")
    assert run("sod", *settings).summary["warnings"] == []


def test_lax_friedrichs_says_that_it_has_erased_a_shear_layer(run):
    output = run("kelvin_helmholtz", *grid(40, 40), "output.interval=0", scheme="lxf")
    assert warned_once(output, "spreading")


def test_a_collapsing_step(run):
    jet = "[state.in]\ndensity = exp(-40*t)\nvelocity_x = 2*exp(20*t)\npressure = 1\n"
    assert warned_once(run(gas(400, None, 1) + jet, "boundary.left=in", "time.max_steps=30000"),
                       "time_step_collapse")


def test_a_fixed_step_may_pass_its_limit_by_one_per_cent(run):
    assert warned_once(run("advection", "time.dt=1.005*dx", "time.end=0.201"),
                       "fixed_step_over_limit")
    assert run("advection", "time.dt=dx").summary["warnings"] == []
    assert "above the limit" in run("advection", "time.dt=1.02*dx", status=2).result.stderr


def wind(density, length, speed):
    """A spherical wind that blows into thin gas at rest."""
    return (gas(100, None, 1000 * length / speed, density=0.01 * density,
                pressure=1e-4 * density * speed**2)
            + f"[problem]\narea = x^2\n[state.wind]\ndensity = {density}*({length}/x)^2\n"
            f"velocity_x = {speed}\npressure = {1e-4 * density * speed**2}*({length}/x)^2.8\n"
            "[boundary]\nleft = wind\n", f"grid.xmin={length}", f"grid.xmax={10 * length}")


def test_steady_in_small_units_is_warned_of_and_its_relative_form_has_none(run):
    cgs = wind(1e-22, 1e17, 1e8)
    output = run(*cgs, "time.steady=1e-8")
    assert warned_once(output, "not_steady")
    assert "time.steady_relative" in output.warning("not_steady")
    outputs = [run(*case, "time.steady_relative=1e-6") for case in (cgs, wind(1, 1, 1))]
    assert len({(output.summary["reason"], output.summary["steps"]) for output in outputs}) == 1
    assert outputs[1]["density"] * outputs[1]["x"] ** 2 == pytest.approx(1, abs=0.05)
    assert outputs[0].summary["warnings"] == [] and outputs[0].summary["reason"] == "steady"


def test_either_form_of_steady_displaces_the_files(run):
    assert run("nozzle_divergent", "time.steady=0").summary["reason"] == "end_time"
    both = run("nozzle_divergent", "time.steady=0", "time.steady_relative=1e-3")
    assert both.summary["reason"] == "steady" and both.summary["time"] < 100


def test_a_resumed_run_keeps_its_warnings_once(run):
    case = ["sod", "scheme.name=stg", "time.cfl=0.05", "initial.state=x < 0.5 ? left : x < 2 ? "
            "right : lost", "state.lost.density=1", "state.lost.pressure=1", "problem.speed_x=2"]
    whole, broken = run(*case), run(*case, "time.max_steps=100")
    result = command("resume", broken.folder, "time.max_steps=none", "--json")
    assert sorted(whole.warning_ids) == ["no_effect", "smearing", "unused_state"]
    assert json.loads(result.stdout)["warning_ids"] == whole.warning_ids
    assert json.loads(result.stdout)["warnings"] == whole.summary["warnings"]
    Output(broken.folder).assert_same_results(whole)


@pytest.mark.parametrize("mach, settings, is_too_slow", [
    (0.1, [], True), (0.03, ["time.end=250", "scheme.precision=single"], True),
    (0.1, ["solid.where=abs(x) < 0.96 && abs(y) < 0.96"], True), (0.3, [], False),
    (0.1, ["solid.where=y < -3.03"], False), (0, ["time.end=250"], False)])
def test_a_low_mach_number_round_a_body_is_warned_of(run, mach, settings, is_too_slow):
    output = run(cylinder_in_a_stream(mach), *settings)
    assert warned_once(output, "low_mach_number") == is_too_slow


@pytest.mark.parametrize("mach, settings, is_dragged", [
    (0.3, [], True), (0.4, ["scheme.name=ult1", "scheme.precision=single"], True),
    (0.6, ["solid.where=x^2 + (y/0.3)^2 < 1", "boundary.right=outflow"], True), (2, [], False),
    (0.8, ["solid.where=x^2 + (y/0.3)^2 < 1"], True),
    (0.3, ["solid.where=y < -3.03"], False), (0.4, WALLS, False)])
def test_the_false_drag_of_a_subsonic_stream_is_warned_of(run, mach, settings, is_dragged):
    assert warned_once(run(cylinder_in_a_stream(mach), *settings), "subsonic_drag") == is_dragged


def test_a_weak_shock_on_a_body_is_no_low_mach_stream(run):
    output = run(tube((1.24, 0, 1.35), (1, 0, 1), 0.4, cells=1200), "grid.ny=24", "grid.ymax=0.02",
                 "solid.where=(x - 0.7)^2 + (y - 0.01)^2 < 0.004^2", *WALLS)
    assert np.abs(output["velocity"]).max() * 0.4 * 1200 > 40
    assert not output.has_warning("low_mach_number") and not output.has_warning("subsonic_drag")

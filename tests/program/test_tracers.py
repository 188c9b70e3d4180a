"""Tracers: conserved, bounded, second order, and of no effect on the flow."""

import math
import random

import numpy as np
import pytest
from cases import OBSTACLES, PERIODIC, STORM, WALLS, gas, grid
from harness import SCHEMES, command, datasets, simd_levels

DYES = ["problem.tracers=Sharp, smooth, even", "state.gas.tracer_sharp=sin(23*x + 17*y) > 0",
        "state.gas.tracer_smooth=0.5 + 0.3*sin(2*pi*(x - y))", "state.gas.tracer_even=0.3"]
LINE_DYES = [dye.replace(" + 17*y", "").replace(" - y", "") for dye in DYES]
# Within a heavy gas's front, more than a cell's whole mass crosses a face in a step.
HEAVY = gas(90, None, 0.1, density="abs(x - 0.5) < 0.2 ? 1000 : 1", velocity_x=3,
            pressure="x < 0.2 ? 30 : 0.1")


def assert_conserved_and_bounded(output):
    history, first = output.history, output.first
    fluid = first.get("solid", np.zeros(first["density"].shape)) == 0
    for name in ("tracer_Sharp", "tracer_smooth", "tracer_even"):
        assert history[name] == pytest.approx(history[name][0], rel=1e-12)
        for fields in map(datasets, output.snapshots):
            assert fields[name][fluid].min() >= first[name][fluid].min() - 1e-13
            assert fields[name][fluid].max() <= first[name][fluid].max() + 1e-13
    assert (output["tracer_even"][fluid] == 0.3).all()
    assert np.abs(output["tracer_Sharp"] - first["tracer_Sharp"]).max() > 0.5


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("case, dyes", [
    ([STORM, *grid(41, 29), OBSTACLES, *WALLS[:2], *PERIODIC[2:], "output.interval=0.01"], DYES),
    ([HEAVY, *WALLS[:2], "problem.area=x^2", "problem.gravity_x=-1"], LINE_DYES)],
    ids=["storm", "quasi-1d"])
def test_tracers_are_conserved_and_bounded_and_leave_the_flow_alone(run, scheme, case, dyes):
    plain, dyed = run(*case, scheme=scheme), run(*case, *dyes, scheme=scheme)
    assert_conserved_and_bounded(dyed)
    for name in ("density", "velocity", "pressure"):
        assert dyed[name].tobytes() == plain[name].tobytes()


@pytest.mark.parametrize("precision, rounding", [("double", 1e-13), ("single", 1e-5)])
def test_a_slice_through_a_whole_cell_keeps_the_bounds(run, precision, rounding):
    """Lax-Wendroff empties the cells beside a jump, and then passes more than they hold."""
    output = run(gas(24, 24, 0.03, "x > 0.6 + 0.2*y ? 1 : 8", 1.4, 0,
                     "y > 0.6 + 0.17*x ? 0.4 : 1e-4"), *PERIODIC, *DYES, "initial.sampling=center",
                 f"scheme.precision={precision}", scheme="lw")
    assert abs(output["tracer_Sharp"] - 0.5).max() <= 0.5 + rounding


def test_a_slice_from_beyond_the_halo_shortens_the_step(run):
    case = [gas(61, 43, 10, "0.446*(x - 0.73) < -0.984*(y - 0.801) ? 17.21 : 1", 0, 2.971,
                "0.335*(x - 0.233) < -0.123*(y - 0.266) ? 0.02184 : 0.01"), *PERIODIC,
            "initial.sampling=center", "time.max_steps=2"]
    plain, dyed = run(*case, scheme="lw"), run(*case, *DYES, scheme="lw")
    assert dyed.summary["retried_steps"] > plain.summary["retried_steps"]
    assert abs(dyed["tracer_Sharp"] - 0.5).max() <= 0.5 + 1e-13


@pytest.mark.parametrize("seed", range(8))
def test_tracers_pass_cut_cells(run, seed):
    dice = random.Random(seed)
    shapes = " || ".join(
        f"(x - {dice.random():.3f})^2 + {dice.uniform(0.3, 3):.2f}*(y - {dice.random():.3f})^2"
        " < 0.02" for _ in range(4))
    output = run(gas(36, 36, 0.15, velocity_x=4, velocity_y=dice.uniform(-4, 4)), *WALLS, *DYES,
                 f"solid.where={shapes} || y > 0.77*x + 0.6", "output.interval=0.01",
                 "problem.geometry=" + ("planar", "axisymmetric")[seed % 2],
                 scheme=("hancock", "ult1")[seed // 2 % 2])
    assert_conserved_and_bounded(output)


def test_the_history_has_the_mass_of_the_snapshots_tracer(run):
    output = run(STORM, OBSTACLES, *DYES, "time.max_steps=5")
    mass = output["tracer_Sharp"] * output["density"] * output["fluid_fraction"]
    assert output.history["tracer_Sharp"][-1] == pytest.approx(mass.mean(), rel=1e-13)


def test_a_cell_starts_with_the_mean_by_mass(run):
    output = run(gas(10, None, 0, density="x < 0.55 ? 3 : 1"), "problem.tracers=a",
                 "state.gas.tracer_a=x < 0.55")
    assert output["tracer_a"] == pytest.approx([1] * 5 + [0.75] + [0] * 4, abs=1e-7)


@pytest.mark.parametrize("scheme", [name for name in SCHEMES if name not in ("roe", "lxf", "stgc")])
def test_tracers_are_second_order(run, scheme):
    def error(cells):
        output = run(gas(cells, None, 1, density="1 + 0.3*sin(2*pi*x)", velocity_x=1),
                     *PERIODIC[:2], "problem.tracers=a", "state.gas.tracer_a=sin(pi*x)^2",
                     scheme=scheme)
        return np.abs(output["tracer_a"] - output.first["tracer_a"]).mean()
    assert math.log2(error(100) / error(200)) > 1.8


def test_a_tracer_does_not_cross_a_thin_plate(run):
    output = run(gas(40, 40, 0.3, velocity_x=2, velocity_y=1.5), *WALLS, "problem.tracers=a",
                 "solid.where=abs(y - 0.6*x - 0.2) < 0.2*dy", "initial.sampling=center",
                 "state.gas.tracer_a=y > 0.6*x + 0.2 + 2*dy")
    x, y = np.meshgrid(output["x"], output["y"])
    assert output["tracer_a"][y < 0.6 * x + 0.17].max() == 0


@pytest.mark.parametrize("precision", ["double", "single"])
@pytest.mark.parametrize("case", [
    [STORM, *grid(139, 67), OBSTACLES, *PERIODIC, *DYES],
    [STORM, *grid(67, 139), OBSTACLES, *DYES, "problem.geometry=axisymmetric", "scheme.name=weno5"],
    [HEAVY, "grid.nx=4203", *LINE_DYES, "boundary.left=gas", "scheme.name=stg2"],
    # Only the tracer is not uniform, and it comes late.
    [gas(270, 140, 1, velocity_x=2, velocity_y=1), "boundary.left=gas", "problem.tracers=a",
     "state.gas.tracer_a=t > 0.003 && abs(y - 0.5) < 0.1 || abs(x - 0.47) + abs(y - 0.2) < 0.02"]],
    ids=["periodic", "axisymmetric", "1D", "inactive"])
def test_results_are_bitwise_reproducible(run, case, precision):
    case = [*case, f"scheme.precision={precision}"]
    whole = run(*case, "time.max_steps=9")
    for threads, level in enumerate(simd_levels(), 2):
        run(*case, "time.max_steps=9", "--simd", level, "--threads", threads,
            *["--no-skip"][threads % 2:]).assert_same_results(whole)
    resumed = run(*case, "time.max_steps=4")
    command("resume", resumed.folder, "time.max_steps=9")
    resumed.assert_same_results(whole)


@pytest.mark.parametrize("settings, status, words", [
    (["state.gas.tracer_b=1"], 2, "'b' is not among the names"),
    (["problem.tracers=a, A"], 2, "named twice"),
    (["problem.tracers=a,b,c,d,e,f,g,h,i"], 2, "limit of 8"),
    (["problem.tracers=a/b"], 2, "cannot be called"),
    (["state.gas.tracer_a=sqrt(x - 0.5)"], 2, "tracer_a is"),
    (["state.gas.tracer_a=sqrt(0.1 - t)", "boundary.left=gas"], 1, "a tracer")])
def test_bad_tracers_are_refused(run, settings, status, words):
    output = run(gas(20, None, 1, velocity_x=1), "problem.tracers=a", *settings, status=status)
    assert words in output.result.stderr


def test_the_bubble_keeps_its_mass(run):
    output = run("shock_bubble", *grid(80, 16))
    assert output.history["tracer_bubble"] == pytest.approx(0.182 * 4 / 3 * math.pi, rel=2e-3)


@pytest.mark.parametrize("given", ["density = 1.2", "pressure = 1.2*287*300*(1 + x)"])
def test_a_temperature_stands_for_density_or_pressure(run, given):
    output = run("[problem]\ngas_constant = 287\n[grid]\nnx = 4\n[time]\nend = 0\n[state.air]\n"
                 f"temperature = 300*(1 + x)\n{given}\n[initial]\nstate = air\n")
    assert output["density"] == pytest.approx(1.2, rel=1e-14)
    assert output["pressure"] == pytest.approx(1.2 * 287 * 300 * (1 + output["x"]), rel=1e-14)


def test_a_temperature_beside_both_is_refused(run):
    assert "not both" in run("sod", "state.left.temperature=1", status=2).result.stderr

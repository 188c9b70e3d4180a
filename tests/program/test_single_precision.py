"""Single precision has the guarantees of double, and says when floats are not enough."""

import numpy as np
import pytest
from cases import CENTRES, OBSTACLES, PERIODIC, STORM, WALLS, gas, grid, tube
from harness import MAIN_SCHEMES, SCHEMES, Output, command, simd_levels

SINGLE = "scheme.precision=single"
every_scheme = pytest.mark.parametrize("scheme", SCHEMES)


@pytest.mark.crossed
@every_scheme
@pytest.mark.parametrize("case", [
    [STORM, *grid(139, 67), OBSTACLES, *WALLS[:2], *PERIODIC[2:], CENTRES],
    ["nozzle_laval", "grid.nx=203"]], ids=["2d", "quasi-1d"])
def test_bitwise_reproducible_for_threads_simd_skipping_and_restarts(run, scheme, case):
    whole = run(*case, SINGLE, "time.max_steps=9", scheme=scheme)
    broken = run(*case, SINGLE, "time.max_steps=3", "--threads", 3, "--no-skip", scheme=scheme)
    for steps, level in zip((6, 9), simd_levels()[::-1] * 2):
        command("resume", broken.folder, f"time.max_steps={steps}", "--simd", level)
    Output(broken.folder).assert_same_results(whole)
    assert whole["density"].dtype == np.float32


@every_scheme
def test_it_is_the_double_result_up_to_rounding(run, scheme):
    case = ["sonic_rarefaction", "initial.state=x < 0.305 ? left : right"]
    single, double = run(*case, SINGLE, scheme=scheme), run(*case, scheme=scheme)
    fraction = 0.1 if scheme.startswith("tven") else 0.01  # rounding flips the choices of ENO
    assert 0 < np.abs(single["density"] - double["density"]).mean() < fraction * double.error()
    assert single.summary["warnings"] == double.summary["warnings"]


@pytest.mark.parametrize("scheme", MAIN_SCHEMES + ["weno5"])
@pytest.mark.parametrize("density, speed", [(2.0**-80, 2.0**27), (2.0**140, 2.0**-60)])
def test_units_change_no_digit(run, scheme, density, speed):
    def sod(density, speed):
        pressure = density * speed**2
        return run(tube((density, 0, pressure), (density / 8, 0, pressure / 8), 0.2 / speed),
                   SINGLE, "output.precision=double", "boundary.left=a", scheme=scheme)
    assert (sod(density, speed)["density"] / density == sod(1, 1)["density"]).all()


@pytest.mark.parametrize("scheme", MAIN_SCHEMES)
def test_a_closed_box_keeps_its_mass_and_energy(run, scheme):
    blast = gas(67, 43, 3, pressure="(x - 0.7)^2 + (y - 0.3)^2 < 0.02 ? 60 : 1")
    output = run(blast, OBSTACLES, *WALLS, SINGLE, scheme=scheme)
    assert output.summary["steps"] > 500
    for total in ("mass", "energy"):
        assert output.history[total] == pytest.approx(output.history[total][0], rel=1e-6)


@pytest.mark.parametrize("case, status", [
    (gas(50, None, 0.1, density="1 + x", velocity_x=1, pressure=1e-9), 2),
    (gas(50, None, 0.1, density="1 + x", velocity_x=1, pressure=1e-5), 0),
    (gas(50, None, 0.1, pressure="1 + 1e-6*sin(9*x)"), 0),
    (gas(50, None, 0.1, density="x < 0.5 ? 1 : 1e-30"), 2),
    (gas(50, None, 0.1) + "[state.jet]\ndensity = 1e30\npressure = 1e31\nvelocity_x = 9\n"
     "[boundary]\nleft = jet\n", 1)], ids=["frozen", "cold", "faint", "thin", "dense inflow"])
def test_what_floats_cannot_hold_names_double_precision(run, case, status):
    assert "scheme.precision = double" in run(case, SINGLE, status=status).result.stderr
    assert run(case, "time.max_steps=20").summary["warnings"] == []


def test_scalar_laws_are_refused(run):
    assert "Euler" in run("advection", SINGLE, status=2).result.stderr


def stream(speed, density=0, tracer=0):
    """Sine waves of these relative amplitudes, advected by 0.02, which is four cells."""
    return [gas(200, None, 0.02 / speed, density=f"1.2*(1 + {density}*sin(2*pi*x))",
                velocity_x=speed), *PERIODIC[:2], "problem.tracers=a",
            f"state.gas.tracer_a=0.21*(1 + {tracer}*sin(2*pi*x))"]


@pytest.mark.parametrize("speed, density, tracer, field, stagnates", [
    (3e-4, 3e-3, 0, "density", True), (0.02, 5e-5, 0, "density", True),
    (0.02, 0.1, 5e-5, "tracer_a", True),
    (3e-3, 0.1, 0.1, "density", False), (0.5, 1e-3, 1e-3, "density", False)])
def test_a_stream_carries_a_wave_or_says_so(run, speed, density, tracer, field, stagnates):
    """Round-off may hold a wave back, but must not reverse, damp or distort it."""
    output = run(*stream(speed, density, tracer), SINGLE)
    assert output.warning_ids == ["roundoff_stagnation"] * stagnates
    first, last = output.first[field].astype(float), output[field].astype(float)
    ratio = np.fft.rfft(first)[1] / np.fft.rfft(last)[1]
    travelled = np.angle(ratio) / (2 * np.pi) / 0.02  # as a fraction of the exact distance
    assert abs(ratio) == pytest.approx(1, abs=1e-3)
    # A wave that stands still is wrong by 2π × 0.02 = 0.126 of its amplitude.
    error = np.abs(last - np.roll(first, 4)).max() / (np.ptp(first) / 2)
    if stagnates:
        assert -0.02 < travelled < 0.98 and error < 0.13
        named = "the density" if field == "density" else field
        assert f"the stream changes {named} so little" in output.result.stderr
    else:
        assert travelled == pytest.approx(1, rel=0.02) and error < 0.02 * 0.13


@pytest.mark.parametrize("case", [
    stream(0.003),
    [gas(40, 30, 9, velocity_x=0.02, velocity_y=0.008), "solid.where=y < 0.4*x - 0.1"],
    [gas(30, 30, 9, density="1 + x*y"), OBSTACLES, *WALLS],
    [gas(8, 50, 9, density="1 + y", velocity_x=0.02), *PERIODIC[:2]],
    [gas(300, None, 90, density="exp(-x)", pressure="exp(-x)"), "problem.gravity_x=-1", *WALLS[:2]],
    [gas(200, None, 60, density="1 + 0.01*x", velocity_x="1e-3*sin(pi*x)"), *WALLS[:2]],
    [gas(100, None, 90, density="1 + 0.1*exp(-99*(x - 0.5)^2)", velocity_x=0.02)]],
    ids=["uniform", "along a wall", "at rest", "layers", "atmosphere", "sound", "flushed out"])
def test_a_flow_with_nothing_to_advect_has_no_roundoff_stagnation(run, case):
    assert run(*case, SINGLE).summary["warnings"] == []


@pytest.mark.parametrize("change, is_warned", [
    ([], True), (["time.steady_relative=0", "time.steady=1e-9"], True),
    (["time.steady_relative=1e-4"], False), (["time.max_steps=50"], False),
    (["time.steady_relative=0"], False), (["scheme.precision=double"], False)], ids=str)
def test_a_steady_tolerance_below_rounding_says_so(run, change, is_warned):
    output = run("nozzle_laval", SINGLE, "time.end=600", *change)
    assert output.warning_ids == ["steady_below_roundoff"] * is_warned

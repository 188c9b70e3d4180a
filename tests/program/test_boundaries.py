"""Boundaries that vary in time or space: their order, and that no step passes over them."""

import numpy as np
import pytest
from cases import gas, grid
from harness import MAIN_SCHEMES, SCHEMES

every_scheme = pytest.mark.parametrize("scheme", SCHEMES)
second_order = pytest.mark.parametrize("scheme", MAIN_SCHEMES + ["mnt", "weno5", "muscl", "stg"])


def order(run, case, cells, scheme, *settings, field="density"):
    return run.converge(case, cells, scheme, *settings)[-1]["errors"][field]["order"]


@pytest.mark.few_schemes
@pytest.mark.study
@pytest.mark.parametrize("scheme", MAIN_SCHEMES + ["mnt"])
def test_a_vortex_crosses_exact_boundaries_at_second_order(run, scheme):
    box = [f"grid.{name}={2 if 'max' in name else -2}" for name in ("xmin", "xmax", "ymin", "ymax")]
    boundaries = [f"boundary.{side}=vortex" for side in ("left", "right", "bottom", "top")]
    assert order(run, "vortex", [64, 128], scheme, *box, *boundaries, "time.end=1") > 1.8


def stream(velocity, ny=None, across=0):
    """A density wave that comes in at the left, from a state that knows nothing of x."""
    phase = f"+ y - {across}*t" if ny else ""
    return (gas(10, ny, 0.6, density=f"2 + sin(2*pi*(x/{velocity} - t {phase}))",
                velocity_x=velocity, velocity_y=across)
            + f"[state.in]\ndensity = 2 + sin(2*pi*(-t {phase}))\nvelocity_x = {velocity}\n"
            f"velocity_y = {across}\npressure = 1\n[exact]\nstate = gas\n"
            "[boundary]\nleft = in\nright = gas\n")


@second_order
@pytest.mark.parametrize("velocity", [0.5, 3])
def test_an_inlet_that_varies_in_time_is_second_order(run, scheme, velocity):
    assert order(run, stream(velocity), [200, 400], scheme) > 1.8


@pytest.mark.few_schemes
@pytest.mark.study
@pytest.mark.parametrize("scheme", MAIN_SCHEMES)
def test_an_inlet_that_varies_in_space_too(run, scheme):
    assert order(run, stream(2, 10, 0.7), [80, 160], scheme, "boundary.bottom=periodic",
                 "boundary.top=periodic") > 1.8


def test_a_solution_at_the_ends_keeps_a_high_order_in_1d(run):
    assert order(run, "density_wave", [40, 80], "weno5", "boundary.left=wave",
                 "boundary.right=wave", "time.dt=0.2*dx*(40*dx)^(2/3)", "time.end=0.3") > 4


WIND = (gas(100, None, 12, density="1/x^2", velocity_x=1, pressure="1/(gamma*80^2)/x^(2*gamma)")
        + "[problem]\ngamma = 5/3\narea = x^2\n[boundary]\nleft = gas\n"
        "[state.inlet]\ndensity = 1\nvelocity_x = 1\npressure = 1/(gamma*80^2)\n")


@pytest.mark.study
@pytest.mark.parametrize("scheme", MAIN_SCHEMES)
@pytest.mark.parametrize("left", ["gas", "inlet"])
def test_the_mass_flux_of_a_wind_converges_at_second_order(run, scheme, left):
    def excess(cells):
        output = run(WIND, f"grid.nx={cells}", "grid.xmin=1", "grid.xmax=10",
                     f"boundary.left={left}", scheme=scheme)
        return np.abs(output["density"] * output["velocity"] * output["x"] ** 2 - 1).mean()
    coarse, fine = excess(400), excess(800)
    assert coarse < 2e-3 and fine < 0.3 * coarse


@pytest.mark.few_schemes
@pytest.mark.study
@every_scheme
def test_a_hypersonic_wind_is_smooth(run, scheme):
    output = run(WIND, "grid.nx=400", "grid.xmin=1", "grid.xmax=10", "boundary.left=inlet",
                 "time.end=30", *(["scheme.start=1"] if scheme == "stgc" else []), scheme=scheme)
    flux = (output["density"] * output["velocity"] * output["x"] ** 2)[:-2]
    assert flux == pytest.approx(1, rel=0.05 if scheme in ("roe", "lxf") else 0.02)


PULSE = (gas(200, None, 2e-3, density=1.2, pressure=1e5)
         + "[constants]\nt0 = 1e-3\nw = 5e-6\n"
         "[state.puff]\ndensity = 2.4\nvelocity_x = 500\npressure = 2e5\n"
         "[boundary]\nleft = t >= t0 && t < t0 + w ? puff : gas\n")
PER_STEP = "lw hybrid lxf ord stg stg2 stgu stgc mnt".split()


def gained(output):
    return output.history["mass"][-1] - output.history["mass"][0]


@pytest.mark.few_schemes
@every_scheme
def test_a_brief_pulse_enters(run, scheme):
    output = run(PULSE, "output.history_steps=1", scheme=scheme)
    assert {1e-3, 1e-3 + 5e-6} <= set(output.history["time"])
    # It is one cell long. Viscosity per step lets some of that back out, or draws more in.
    resolved = gained(run(PULSE, "grid.nx=1600"))
    if scheme in PER_STEP:
        assert gained(output) == pytest.approx(resolved, rel=0.15)
    else:
        assert gained(output) == pytest.approx(gained(run(PULSE, "time.dt=5e-7", scheme=scheme)),
                                               rel=0.05)
        assert gained(output) == pytest.approx(resolved, rel=0.05)


def burgers(inflow, ny=None):
    rows = f"ny = {ny}\n" if ny else ""
    return (f"[problem]\nequations = burgers\n[grid]\nnx = 100\n{rows}[time]\nend = 1\n"
            f"[state.still]\nu = 0\n[state.in]\nu = {inflow}\n[initial]\nstate = still\n"
            "[boundary]\nleft = in\n")


def test_a_shock_that_travels_along_a_boundary_does_not_shorten_the_steps(run):
    output = run("double_mach", *grid(120, 30), "output.interval=0", "output.history_steps=1")
    dt = output.history["dt"][1:-2]
    assert (dt[1:] > 0.8 * dt[:-1]).all()

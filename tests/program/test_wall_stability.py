"""Small waves do not grow along cut cells."""

import numpy as np
import pytest
from cases import PERIODIC, WALLS, cylinder_in_a_stream, gas

NOISE = "1 + 1e-9*sin(1e4*x*y)"


@pytest.mark.parametrize("scheme, cfl", [("hancock", 0.7), ("hancock", 0.9), ("hancock", 1),
                                         ("ult1", 0.9), ("ppm", 0.9), ("osmp7", 0.9)])
@pytest.mark.parametrize("shape", ["(x - 0.48)^2 + (y - 0.503)^2 > 0.21",
                                   "y < x - 0.257 || y > 0.07*x + 0.83"])
def test_sound_dies_away_in_a_vessel(run, shape, scheme, cfl):
    output = run(gas(24, 24, 100, pressure=NOISE), *WALLS, f"solid.where={shape}",
                 "initial.sampling=center", "time.max_steps=600", f"time.cfl={cfl}", scheme=scheme)
    assert np.abs(output["velocity"]).max() < 1e-9


def channel(run, slope, mach, *settings):
    """Returns the largest change of the pressure, and the output."""
    speed = mach / np.hypot(1, slope)
    output = run(gas(int(20 / slope), 20, 100, 1.4, speed, speed * slope, NOISE), *PERIODIC,
                 f"grid.xmax={1 / slope}", f"solid.where=mod(y - {slope}*x + 2.013, 1) < 0.35",
                 "initial.sampling=center", *settings)
    return np.abs(output["pressure"][output["solid"] == 0] - 1).max(), output


@pytest.mark.parametrize("mach", [0.3, 1, 1.5, 3, 8])
@pytest.mark.parametrize("slope", [0.5, 1])
def test_noise_does_not_grow_on_a_long_wall(run, slope, mach):
    assert channel(run, slope, mach, "time.max_steps=800")[0] < 1e-9


@pytest.mark.parametrize("scheme", ["hancock", "ult1"])
@pytest.mark.parametrize("mach, x, y", [(0.2, 0.031, 0.047), (0.2, 0.071, 0.013), (0.03, 0, 0)])
def test_slow_flow_keeps_its_entropy_in_cut_cells(run, mach, x, y, scheme):
    """Even a wall that turned all the motion into heat would lower the density only by
    (γ - 1)/2 M², and round a cylinder M is at most twice the stream's."""
    output = run(cylinder_in_a_stream(mach, x, y), scheme=scheme)
    fluid = output["fluid_fraction"] > 0
    isentropic = 1.4 * output["pressure"][fluid] ** (1 / 1.4)
    assert np.abs(output["density"][fluid] / isentropic - 1).max() < 0.2 * (2 * mach) ** 2 + 1e-3


def test_a_stream_round_a_ring_raises_no_waves(run):
    """The exact pressure is the same all along each wall."""
    output = run("supersonic_vortex", "grid.xmin=-1.43", "grid.ymin=-1.43", "grid.nx=96",
                 "grid.ny=96", "boundary.left=wall", "time.end=24")
    outer = output.wall["pressure"][np.hypot(output.wall["x"], output.wall["y"]) > 1.2]
    assert outer.std() < 0.01 * outer.mean()


def test_a_periodic_diagonal_stream_is_told_to_take_shorter_steps(run):
    assert "time.cfl = 0.8" in channel(run, 1, 1.5, "time.max_steps=1100")[1].warning("wall_waves")
    change, output = channel(run, 1, 1.5, "time.max_steps=2000", "time.cfl=0.8", "scheme.name=ppm")
    assert change < 1e-9 and output.warning_ids == []

"""Small waves do not grow along cut cells."""

import random

import numpy as np
import pytest
from cases import PERIODIC, WALLS, cylinder_in_a_stream, gas, thorough
from harness import SCHEMES
from shapes import random_solid, random_thin_solid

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


@pytest.mark.study
@pytest.mark.parametrize("mach", [0.3, 1, 1.5, 3, 8])
@pytest.mark.parametrize("slope", [0.5, 1])
def test_noise_does_not_grow_on_a_long_wall(run, slope, mach):
    assert channel(run, slope, mach, "time.max_steps=800")[0] < 1e-9


@pytest.mark.study
@pytest.mark.parametrize("scheme", ["hancock", "ult1"])
@pytest.mark.parametrize("mach, x, y", [(0.2, 0.031, 0.047), (0.2, 0.071, 0.013), (0.03, 0, 0)])
def test_slow_flow_keeps_its_entropy_in_cut_cells(run, mach, x, y, scheme):
    """Even a wall that turned all the motion into heat would lower the density only by
    (γ - 1)/2 M², and round a cylinder M is at most twice the stream's."""
    output = run(cylinder_in_a_stream(mach, x, y), scheme=scheme)
    fluid = output["fluid_fraction"] > 0
    isentropic = 1.4 * output["pressure"][fluid] ** (1 / 1.4)
    assert np.abs(output["density"][fluid] / isentropic - 1).max() < 0.2 * (2 * mach) ** 2 + 1e-3


@pytest.mark.study
def test_a_stream_round_a_ring_raises_no_waves(run):
    """The exact pressure is the same all along each wall."""
    output = run("supersonic_vortex", "grid.xmin=-1.43", "grid.ymin=-1.43", "grid.nx=96",
                 "grid.ny=96", "boundary.left=wall", "time.end=24")
    outer = output.wall["pressure"][np.hypot(output.wall["x"], output.wall["y"]) > 1.2]
    assert outer.std() < 0.01 * outer.mean()


@pytest.mark.study
@pytest.mark.crossed
@pytest.mark.few_schemes
@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("slope, mach", [(1, 1.5), (0.5, 0.3), (1, 8)])
def test_noise_does_not_grow_where_any_scheme_meets_the_band(run, scheme, slope, mach):
    assert channel(run, slope, mach, "time.max_steps=2000", f"scheme.name={scheme}")[0] < 1e-9


@pytest.mark.parametrize("seed", [3, 6, 13, 31, 110, 121, 213, 259, 397,
                                  *map(thorough, range(300, 330))])
def test_sound_dies_away_among_thin_parts_and_in_gaps(run, seed):
    dice = random.Random(seed)
    solids = [random_thin_solid(dice) for _ in range(dice.randrange(1, 3))]
    solids += [random_solid(seed).partition("=")[2]] * (seed % 2)
    output = run(gas(dice.randrange(14, 26), dice.randrange(14, 26), 1e4, pressure=NOISE), *WALLS,
                 "problem.geometry=" + dice.choice(["planar", "axisymmetric"]), "time.cfl=1",
                 "solid.where=" + " || ".join(solids), "initial.sampling=center",
                 "time.max_steps=1500")
    assert np.abs(output["velocity"]).max() < 1e-9

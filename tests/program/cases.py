"""Inputs that several tests use."""

import pytest

WALLS = [f"boundary.{side}=wall" for side in ("left", "right", "bottom", "top")]
PERIODIC = [f"boundary.{side}=periodic" for side in ("left", "right", "bottom", "top")]
# Averaging a cell that holds a jump can take longer than a short run's steps.
CENTRES = "initial.sampling=center"


def thorough(*values):
    """A case of `parametrize` that the usual run leaves out."""
    return pytest.param(*values, marks=pytest.mark.thorough)


def tube(left, right, end, cells=200, jump=0.5):
    """A Riemann problem, with states as (density, velocity, pressure)."""
    states = "".join(f"[state.{name}]\ndensity = {density}\nvelocity_x = {velocity}\n"
                     f"pressure = {pressure}\n"
                     for name, (density, velocity, pressure) in (("a", left), ("b", right)))
    return (f"[grid]\nnx = {cells}\n[time]\nend = {end}\n{states}"
            f"[initial]\nstate = x < {jump} ? a : b\n[exact]\nsolver = riemann\n")


def gas(nx, ny, end, density=1, velocity_x=0, velocity_y=0, pressure=1):
    """One state, given by expressions. Without ny the problem is 1D."""
    rows = f"ny = {ny}\n" if ny else ""
    return (f"[grid]\nnx = {nx}\n{rows}[time]\nend = {end}\n[state.gas]\ndensity = {density}\n"
            f"velocity_x = {velocity_x}\nvelocity_y = {velocity_y}\npressure = {pressure}\n"
            "[initial]\nstate = gas\n")


def grid(nx, ny):
    return [f"grid.nx={nx}", f"grid.ny={ny}"]


def cylinder_in_a_stream(mach, x=0, y=0):
    """With about eight cells a radius."""
    boundaries = "".join(f"{side} = gas\n" for side in ("left", "right", "bottom", "top"))
    return (gas(100, 100, 60, 1.4, mach).replace("[time]", "xmin = -6\nxmax = 6\nymin = -6\n"
                                                 "ymax = 6\n[time]")
            + f"[solid]\nwhere = (x - {x})^2 + (y - {y})^2 < 1\n[boundary]\n{boundaries}")


NEAR_VACUUM = tube((1, -2, 0.4), (1, 2, 0.4), 0.15)
VACUUM = tube((1, -4, 0.4), (1, 4, 0.4), 0.08)

# A blast, a shear and streams that tear apart, so that the repair and the shock fix both act.
STORM = gas(67, 43, 0.04, density="1 + 0.5*sin(7*x + 3*y)", velocity_x="x < 0.45 ? -5 : 5",
            velocity_y="y < 0.6 ? 4*sin(9*x) - 4 : 4",
            pressure="(x - 0.7)^2 + (y - 0.3)^2 < 0.02 ? 60 : 0.05")

# A disc, a plate one cell thick, a slit one cell wide and a lone cell, for a 67 × 43 grid.
OBSTACLES = ("solid.where=(x - 0.25)^2 + (y - 0.7)^2 < 0.015"
             " || abs(x - 40.5*dx) < dx/2 && y < 0.7"
             " || abs(abs(y - 10.5*dy) - dy) < dy/2 && x < 0.4"
             " || abs(x - 55.5*dx) < dx/2 && abs(y - 35.5*dy) < dy/2")

# Quirk's test: a Mach 6 shock runs down a duct, past one column with an odd-even ripple.
QUIRK = """
[grid]
nx = 800
ny = 20
xmax = 800
ymax = 20
[time]
end = 100
[state.behind]
density = 7.3756
velocity_x = 4.8611
pressure = 41.833
[state.ahead]
density = 1.4 + (abs(x - 25.5) < 0.5 ? (mod(y, 2) < 1 ? 1e-3 : -1e-3) : 0)
pressure = 1
[initial]
state = x < 20 ? behind : ahead
[boundary]
left = behind
bottom = wall
top = wall
"""

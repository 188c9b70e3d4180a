"""Seeded random combinations of walls with every other feature keep the guarantees.

MACHSTEM_TEST_SEEDS, such as 0:1000, chooses other seeds than the extent's.
"""

import math
import os
import random

import numpy as np
import pytest
from cases import gas
from conftest import EXTENT
from harness import SCHEMES, command, datasets, simd_levels
from shapes import random_solid, random_thin_solid

SEEDS = {"brief": "0:24", "usual": "0:48", "thorough": "0:400"}[EXTENT]
FIRST, END = map(int, os.environ.get("MACHSTEM_TEST_SEEDS", SEEDS).split(":"))
STEPS = 40
# Rare events: gas that cools beyond what floats hold, and a cold cell on the seam under gravity.
RARE_SEEDS = [146, 604, 634, 996]


def random_state(dice, is_single):
    """Blasts, streams of up to Mach 30, heavy gas and cold gas. Floats hold less."""
    def jump(decades):
        side = (f"{dice.uniform(-1, 1):.3f}*(x - {dice.random():.3f}) < "
                f"{dice.uniform(-1, 1):.3f}*(y - {dice.random():.3f})")
        return f"({side} ? {10**dice.uniform(0, dice.choice([1, decades])):.4g} : 1)"

    def speed():
        return f"{dice.uniform(-3, 3):.3f}" + dice.choice(
            ["", "*0", f"*sin({dice.randrange(3, 30)}*(x + y))"])

    heat = dice.choice([1, 1, 0.01] + [1e-4] * (not is_single))
    return {"density": jump(2 if is_single else 3), "velocity_x": speed(), "velocity_y": speed(),
            "pressure": f"{heat}*{jump(3 if is_single else 6)}"}


class Case:
    def __init__(self, seed):
        dice = random.Random(seed)
        self.is_single, self.is_axial = dice.random() < 0.25, dice.random() < 0.3
        self.gravity = [dice.choice([0, round(dice.uniform(-3, 3), 2)]) if seed % 3 == 0 else 0
                        for _ in "xy"]
        self.has_tracers = dice.random() < 0.5
        solids = [random_thin_solid(dice) for _ in range(dice.randrange(4))]
        if not solids or dice.random() < 0.5:
            solids.append(random_solid(seed).partition("=")[2])
        self.settings = [
            gas(dice.randrange(9, 72), dice.randrange(9, 72), 10,
                **random_state(dice, self.is_single)),
            "solid.where=" + " || ".join(solids), "output.history_steps=1",
            f"scheme.name={dice.choice(['hancock', dice.choice(SCHEMES)])}",
            f"scheme.precision={'single' if self.is_single else 'double'}",
            f"problem.geometry={'axisymmetric' if self.is_axial else 'planar'}",
            f"initial.sampling={dice.choice(['center', 'center', 'average'])}",
            *(f"problem.gravity_{axis}={g}" for axis, g in zip("xy", self.gravity) if g)]
        self.is_closed = dice.random() < 0.8
        self.kinds = [dice.choice(["wall", "periodic"] if self.is_closed else ["outflow", "gas"])
                      for _ in "xy"]
        if self.is_axial:
            self.kinds[1] = "wall"
        for kind, sides in zip(self.kinds, (("left", "right"), ("bottom", "top"))):
            self.settings += [f"boundary.{side}={kind}" for side in sides]
        if self.has_tracers:
            self.settings += ["problem.tracers=sharp, even", "state.gas.tracer_even=0.3",
                              f"state.gas.tracer_sharp=sin({dice.randrange(3, 40)}*x + 11*y) > 0"]
        self.rounding = 2e-5 if self.is_single else 1e-12


def assert_bounded(case, output):
    for fields in map(datasets, output.snapshots):
        fluid = fields.get("solid", np.zeros(fields["density"].shape)) == 0
        assert fields["density"][fluid].min() > 0 and fields["pressure"][fluid].min() > 0
        assert np.isfinite(fields["velocity"]).all()
        assert (fields.get("wall/pressure", np.ones(1)) > 0).all()
        if case.has_tracers:
            assert abs(fields["tracer_sharp"][fluid] - 0.5).max() <= 0.5 + case.rounding / 10
            assert np.ptp(fields["tracer_even"][fluid]) <= case.rounding / 1000
    assert output.history["min_density"].min() > 0 and output.history["min_pressure"].min() > 0


def potential_energy(case, fields, mass):
    x, y = np.meshgrid(fields["x"], fields["y"])
    masses = fields["density"] * fields.get("fluid_fraction", fields.get("solid", 0) == 0)
    return -mass * np.average(case.gravity[0] * x + case.gravity[1] * y, weights=masses)


def assert_conserved(case, output):
    history = output.history
    for name in ["mass"] + ["tracer_sharp"] * case.has_tracers:
        assert abs(history[name] - history[name][0]).max() <= case.rounding * history["mass"][0]
    energy = history["energy"][[0, -1]]
    if any(case.gravity):
        # A periodic potential does not exist, and snapshots lack a cut cell's mean radius.
        if (case.is_axial or output.has_warning("nonconservative_gravity")
                or any(g and kind == "periodic" for g, kind in zip(case.gravity, case.kinds))):
            return
        energy += [potential_energy(case, fields, history["mass"][0])
                   for fields in (output.first, output.last)]
    assert abs(energy[1] - energy[0]) <= case.rounding * (
        history["energy"].max() + math.hypot(*case.gravity) * history["mass"][0])


@pytest.mark.parametrize("seed", sorted({*range(FIRST, END), *RARE_SEEDS}))
def test_a_random_problem_keeps_the_guarantees(run, seed):
    case = Case(seed)
    output = run(*case.settings, f"time.max_steps={STEPS}", "--no-skip", status=None)
    if output.result.returncode != 0:
        staircase = run(*case.settings, f"time.max_steps={STEPS}", "solid.walls=steps", status=None)
        assert staircase.result.returncode == output.result.returncode, output.result.stderr
        return
    assert_bounded(case, output)
    if case.is_closed:
        assert_conserved(case, output)
    relay = run(*case.settings, f"time.max_steps={seed % STEPS}", "--threads", 2)
    command("resume", relay.folder, f"time.max_steps={STEPS}", "--threads", 3, "--simd",
            simd_levels()[seed % len(simd_levels())])
    relay.assert_same_results(output)

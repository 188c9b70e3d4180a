"""Seeded random combinations of walls with every other feature keep the guarantees.

MACHSTEM_TEST_SEEDS, such as 0:1000, chooses other seeds than the extent's.
"""

import math
import os

import numpy as np
import pytest
from conftest import EXTENT
from harness import command, datasets, simd_levels
from random_cases import Case

SEEDS = {"brief": "0:24", "usual": "0:48", "thorough": "0:400"}[EXTENT]
FIRST, END = map(int, os.environ.get("MACHSTEM_TEST_SEEDS", SEEDS).split(":"))
STEPS = 40
# Rare events: gas that cools beyond what floats hold, and a cold cell on the seam under gravity.
RARE_SEEDS = [146, 604, 634, 996]


def assert_bounded(case, output):
    for fields in map(datasets, output.snapshots):
        fluid = fields.get("solid", np.zeros(fields["density"].shape)) == 0
        assert fields["density"][fluid].min() > 0 and fields["pressure"][fluid].min() > 0
        assert all(np.isfinite(values).all() for values in fields.values())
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

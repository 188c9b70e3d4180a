"""Seeded fronts and spots that cross tiles, where skipping must change no bit."""

import os
import random

import pytest
from cases import CENTRES, gas
from harness import SCHEMES

FIRST, END = map(int, os.environ.get("MACHSTEM_TEST_SEEDS", "0:12").split(":"))


def disturbance(dice):
    x, y = (f"({name} - {dice.choice([0, 1, dice.random(), dice.random()]):.3f})" for name in "xy")
    return dice.choice([f"{x}^2 + {y}^2 < {dice.uniform(0.01, 0.3):.3f}^2",
                        f"{dice.uniform(-1, 1):.3f}*{x} < {dice.uniform(-1, 1):.3f}*{y}"])


def settings_of(seed):
    """The fastest signal may lie in a disturbance, or in the uniform gas round it."""
    dice = random.Random(seed)
    pressure = f"{disturbance(dice)} ? {dice.choice([0.3, 8])} : 1"
    density = f"{disturbance(dice)} ? {dice.choice([0.5, 3])} : 1"
    settings = [gas(dice.randrange(20, 400), dice.randrange(20, 300), 10, density,
                    dice.choice([0, 0.5, -3]), dice.choice([0, 0, 2]), pressure),
                CENTRES, "time.max_steps=14", "output.history_steps=1",
                f"scheme.name={dice.choice(['hancock', 'ult1', dice.choice(SCHEMES)])}",
                f"scheme.precision={dice.choice(['double', 'double', 'single'])}"]
    is_axial = dice.random() < 0.15
    for sides in (("left", "right"), ("bottom", "top")):
        kind = "wall" if is_axial else dice.choice(["wall", "periodic", "outflow"])
        settings += [f"boundary.{side}={kind}" for side in sides]
    if is_axial:
        settings.append("problem.geometry=axisymmetric")
    if dice.random() < 0.3:
        settings += ["problem.tracers=a", f"state.gas.tracer_a={disturbance(dice)}"]
    if dice.random() < 0.3:
        settings.append(f"solid.where=abs(x - {dice.random():.3f}) + abs(y - 0.5) < 0.1")
    return settings, f"--threads={dice.randrange(1, 5)}"


@pytest.mark.parametrize("seed", range(FIRST, END))
def test_skipping_and_threads_change_nothing(run, seed):
    settings, threads = settings_of(seed)
    run(*settings, threads).assert_same_results(run(*settings, "--no-skip", "--threads=1"))

"""Seeded random problems, with walls among every other feature."""

import random

from cases import gas
from harness import SCHEMES
from shapes import random_solid, random_thin_solid

FLUXES = ["hll", "rusanov", "roe"]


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
        if dice.random() < 0.1:
            self.settings.append("solid.walls=steps")
        if any(f"scheme.name={name}" in self.settings for name in ("hancock", "ppm", "weno5")):
            self.settings.append(f"scheme.flux={dice.choice(['hllc'] * 3 + FLUXES)}")
        if dice.random() < 0.3:
            self.settings.append("output.fields=mach,temperature,vorticity,schlieren")
        self.rounding = 2e-5 if self.is_single else 1e-12

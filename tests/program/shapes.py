"""Solids that several tests use."""

import math
import random


def random_solid(seed):
    """Discs, and triangles that may be very sharp. Some cross the boundaries."""
    draw = random.Random(seed).uniform
    shapes = [f"(x - {draw(0, 1)})^2 + (y - {draw(0, 1)})^2 < {draw(0.01, 0.2)**2}"
              for _ in range(3)]
    for _ in range(3):
        x, y, first = draw(0, 1), draw(0, 1), draw(0, 2 * math.pi)
        last = first + draw(0.05, 2)
        shapes.append(" && ".join(
            f"({math.cos(angle)})*(x - {x}) + ({math.sin(angle)})*(y - {y}) < {reach}"
            for angle, reach in ((first - math.pi / 2, 0), (last + math.pi / 2, 0),
                                 ((first + last) / 2, draw(0.1, 0.3)))))
    return "solid.where=" + " || ".join(shapes)


def random_thin_solid(dice):
    """A plate, a shell, a gap, a film or a speck, from 0.001 to 2 cells thick."""
    x, y, angle = dice.uniform(0, 1), dice.uniform(0, 1), dice.uniform(0, math.pi)
    if dice.random() < 0.3:  # along the grid or its diagonals, through nodes
        x, y = f"dx*{dice.randrange(17)}", f"dy*{dice.randrange(17)}"
        angle = dice.randrange(4) * math.pi / 4
    half = f"{10**dice.uniform(-3.3, 0):.6g}*dx"
    along = f"({math.cos(angle)}*(x - {x}) + {math.sin(angle)}*(y - {y}))"
    across = f"({math.cos(angle)}*(y - {y}) - {math.sin(angle)}*(x - {x}))"
    radius, length = f"sqrt((x - {x})^2 + (y - {y})^2)", dice.uniform(0.05, 0.5)
    return dice.choice([
        f"abs({across}) < {half} && abs({along}) < {length}",
        f"abs({across}) < {half}",
        f"abs({radius} - {length}) < {half}",
        f"abs({across}) > {half} && abs({along}) < {length / 2}",
        f"abs({radius} - {length / 2}) > {half} && {radius} < {length / 2 + 0.08}",
        f"abs({across}) > {dice.uniform(0.01, 0.3)}*{along} && {radius} < {length}",
        f"y > {half} && y < 0.2 + {half} && abs(x - {x}) < {length}",
        f"{radius} < {half}",
        f"{radius} < dy*{dice.randrange(1, 6)}"])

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

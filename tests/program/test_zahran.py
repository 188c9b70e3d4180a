"""One step of Zahran's schemes on advection, against the same step worked out here."""

import numpy as np
import pytest
from test_stability_limits import ROUGH

COURANT = 0.25


def at(values, offset):
    return np.roll(values, -offset)


def printed(c, omega):
    """3.4, as the weights of the jumps from two faces upwind to two downwind."""
    return np.array([-6 + 6 * c**2 + 6 * omega - 6 * c**2 * omega,
                     176 + 24 * c - 36 * omega + 12 * c**2 * omega,
                     59 + 96 * omega + 48 * c + 8 * c**2 - 48 * c**2 * omega,
                     24 + 24 * c - 8 * c**2 - 24 * c * omega,
                     6 - 6 * c**2 - 6 * omega + 6 * c**2 * omega]) / 192


def exact_for_cubics(c):
    """The mean, over what crosses the face at 0, of the cubic that has the cells' averages."""
    faces = np.arange(-2, 3)
    weights = []
    for jump in (-1, 0, 1):  # a unit step at this face, less the upwind cell's value
        primitive = np.polyfit(faces, np.maximum(faces - jump, 0), 4)
        weights.append((np.polyval(primitive, 0) - np.polyval(primitive, -c)) / c - (jump < 0))
    return [0, *weights, 0]


def theorem_omega(c):
    return (64 * c**3 - 32 * c**2 - 256 * c + 157) / (384 - 192 * c**2)


def eno(u, order):
    """The value on each cell's right face, from the polynomial through the chosen stencil."""
    values = []
    for j in range(len(u)):
        cells, first = at(u, j - 4)[:9], 4
        for size in range(1, order):
            left, right = (abs(np.diff(cells[start:start + size + 1], size)[0])
                           for start in (first - 1, first))
            left_is_favoured = first > 4 - size + 1 if size == 3 else first == 4
            bias = 1 if size == 1 else 2 if left_is_favoured else 0.5
            first -= left < bias * right
        primitive = np.cumsum([0, *cells[first:first + order]])
        values.append(np.polyfit(np.arange(first, first + order + 1) - 5, primitive, order)[-2])
    return np.array(values)


def minmod(a, b):
    return np.where(a * b > 0, np.where(abs(a) < abs(b), a, b), 0)


def euler_step(u, weights, order, q, c=COURANT):
    left, right = eno(u, order), at(eno(u[::-1], order)[::-1], 1)
    jump = right - left
    d = sum(weight * at(jump, offset) for offset, weight in zip(range(-2, 3), weights))
    r = at(jump, -1) / np.where(jump == 0, np.inf, jump)
    phi = np.maximum(0, np.maximum(np.minimum(q * r, 1), np.minimum(r, q)))  # 5.8d
    flux = c * (left + minmod(phi * d, (1 - c) * minmod(jump, at(jump, -1))))
    return u - (flux - at(flux, -1))


@pytest.mark.crossed
@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize("name, order", [("off", 1), ("third", 3), ("fourth", 4)])
@pytest.mark.parametrize("scheme, options, weights", [
    ("tven2", [], [0, -(1 + COURANT) / 8, 1 / 2 - COURANT / 4, (1 - COURANT) / 8, 0]),  # 3.6b
    ("tventoro", [], [0, 0, (1 - COURANT) / 2, 0, 0]),
    ("tven4", [], exact_for_cubics(COURANT)),
    ("tven4", ["coefficients=printed"], printed(COURANT, theorem_omega(COURANT))),
    ("tven4", ["coefficients=printed", "omega=-0.9"], printed(COURANT, -0.9))],
    ids=["tven2", "tventoro", "derived", "printed", "omega"])
def test_a_step_follows_the_formulas(run, scheme, options, weights, name, order, direction):
    # The printed D is so large that the cap hides it, unless the limiter is minmod.
    q = 1 if options else 2
    case = [ROUGH, "problem.equations=advection", f"problem.speed_x={direction}", "grid.nx=96",
            "state.rough.u=sin(997*x^2) + 60*x", f"time.cfl={COURANT}", "time.max_steps=1",
            f"scheme.eno={name}", f"scheme.q={q}", *[f"scheme.{option}" for option in options]]
    output = run(*case, "scheme.integrator=euler", scheme=scheme)
    u = output.first["u"][::direction]
    first = euler_step(u, weights, order, q)
    assert output["u"][::direction] == pytest.approx(first, abs=1e-9)
    second = 3 / 4 * u + euler_step(first, weights, order, q) / 4  # 7.2
    assert run(*case, scheme=scheme)["u"][::direction] == pytest.approx(
        u / 3 + 2 / 3 * euler_step(second, weights, order, q), abs=1e-9)
    assert np.abs(euler_step(u, 0.9 * np.array(weights), order, q) - first).max() > 1e-4

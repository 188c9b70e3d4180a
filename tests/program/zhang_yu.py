"""Zhang and Yu's modified Nessyahu-Tadmor scheme for the 1D Euler equations, in plain NumPy.

It follows their paper, whose equation numbers these are, and shares no code with the solver. An
array has a row each for density, momentum and energy. A slope is the change across one cell.
"""

import numpy as np

GAMMA = 1.4


def conserved(density, velocity, pressure):
    return np.array([density, density * velocity,
                     pressure / (GAMMA - 1) + density * velocity**2 / 2])


def flux(u):
    density, momentum, energy = u
    velocity = momentum / density
    pressure = (GAMMA - 1) * (energy - momentum * velocity / 2)
    return np.array([momentum, momentum * velocity + pressure, (energy + pressure) * velocity])


def jacobian_times(u, vector):
    """A(u)·vector. A step along the imaginary axis differentiates the flux to rounding."""
    return flux(u + 1e-30j * vector).imag / 1e-30


def mean(minus, plus):
    """3.4"""
    return (minus + plus) / 2


def weighted(alpha):
    """3.5"""
    def slope(minus, plus):
        of_minus, of_plus = np.abs(plus)**alpha, np.abs(minus)**alpha
        total = of_minus + of_plus
        return (of_minus * minus + of_plus * plus) / np.where(total > 0, total, 1)
    return slope


def minmod(minus, plus):
    """3.6"""
    return (np.sign(minus) + np.sign(plus)) / 2 * np.minimum(np.abs(minus), np.abs(plus))


def staggered_step(u, slopes, ratio, combine, linearised):
    """The values and slopes midway between the given ones, after a time of ratio × Δx."""
    change = -ratio * jacobian_times(u, slopes)  # Δt·uₜ, from 2.7
    midway = u + change / 2  # 2.10
    f = jacobian_times(u, midway) if linearised else flux(midway)  # 2.11
    left, right = np.s_[:, :-1], np.s_[:, 1:]
    new = ((u[left] + u[right]) / 2 + (slopes[left] - slopes[right]) / 8
           + ratio * (f[left] - f[right]))  # 2.9
    advanced = u + change  # u′, from the previous level
    return new, combine(2 * (new - advanced[left]), 2 * (advanced[right] - new))


def solve(u, ratio, steps, combine, linearised=False):
    """On a periodic grid. Each step of ratio × Δx is two staggered ones, and ends on the cells.

    The paper gives no initial slopes, so they combine the differences between neighbouring cells.
    """
    slopes = combine(u - np.roll(u, 1, axis=1), np.roll(u, -1, axis=1) - u)
    for _ in range(steps):
        u, slopes = (np.pad(values, [(0, 0), (1, 1)], "wrap") for values in (u, slopes))
        for _ in range(2):
            u, slopes = staggered_step(u, slopes, ratio / 2, combine, linearised)
    return u, slopes

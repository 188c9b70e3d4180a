"""Domains too long or too tall to be legible at their true scale."""

import itertools

from .options import Options

LONGEST_TRUE = 8  # times the short side; the usual wide panel is then an inch high
LONGEST_STRETCHED = 6
# Enough for a single row of as many cells as memory holds.
FACTORS = [digit * 10.0**power for power, digit in itertools.product(range(10), (1, 2, 5))]


def of_y(shape: float, options: Options) -> float:
    """The length on paper of a unit of y over that of x, given the true height over the width."""
    if options.aspect is not None:
        return options.aspect
    ratio = max(shape, 1 / shape)
    if ratio <= LONGEST_TRUE * (1 + 1e-9):  # the grid's edges are rounded
        return 1
    factor = next((factor for factor in FACTORS
                   if ratio / factor <= LONGEST_STRETCHED * (1 + 1e-9)), FACTORS[-1])
    return factor if shape < 1 else 1 / factor


def caption(aspect: float) -> str:
    if aspect == 1:
        return ""
    return f"\n{'y' if aspect > 1 else 'x'} is stretched {max(aspect, 1 / aspect):g} times"

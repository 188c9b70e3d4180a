"""Steady supersonic flow of air."""

import math


def root(function, low, high):
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (low, middle) if function(middle) > 0 else (middle, high)
    return low


def turned(mach, pressure, angle):
    """Through an oblique shock or, for a negative angle, a Prandtl-Meyer fan (NACA Report 1135)."""
    def fan(number):
        slope = math.sqrt(number**2 - 1)
        return math.sqrt(6) * math.atan(slope / math.sqrt(6)) - math.atan(slope)

    def deflection(shock):
        return math.atan(2 / math.tan(shock) * ((mach * math.sin(shock))**2 - 1)
                         / (mach**2 * (1.4 + math.cos(2 * shock)) + 2))

    if angle < 0:
        after = root(lambda number: fan(number) - fan(mach) + angle, 1, 20)
        return after, pressure * ((5 + mach**2) / (5 + after**2))**3.5
    shock = root(lambda guess: deflection(guess) - angle, math.asin(1 / mach), 1.1)
    normal = (mach * math.sin(shock))**2
    return (math.sqrt((5 + normal) / (7 * normal - 1)) / math.sin(shock - angle),
            pressure * (7 * normal - 1) / 6)

"""Ticks whose labels stay apart, however many digits they have. Lengths are in points."""

import math
from dataclasses import dataclass
from typing import Iterator, Sequence

import numpy as np
from matplotlib.axis import Axis
from matplotlib.ticker import FixedFormatter, FixedLocator, MaxNLocator, NullFormatter

from .fields import Array
from .lettering import em, width

MOST_INTERVALS = 9
# The gap between labels in ems, and the fewest ticks: first as is wished, then as will do.
STANDARDS = ((1.3, 3), (0.5, 2))
PLAIN_POWERS = range(-3, 5)  # 0.001 and 10000 are no longer than their powers of ten
MOST_DIGITS = 5  # beyond these, the digits that all ticks share move to the axis's label
SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass
class Ticks:
    values: Array
    labels: list[str]
    offset: float = 0  # a label is (value − offset) / 10^power
    power: int = 0

    def quantity(self, name: str) -> str:
        """What the labels measure. matplotlib would put this in a corner, over other text."""
        if name and self.offset:
            digits = repr(abs(self.offset)).removesuffix(".0")
            name = f"{name} {'−' if self.offset > 0 else '+'} {digits}"
            name = f"({name})" if self.power else name
        return f"{name} / {power_of_ten(self.power)}" if name and self.power else name


def power_of_ten(power: int) -> str:
    return f"10{str(power).translate(SUPERSCRIPTS)}"


def exponent(value: float) -> int:
    return int(f"{value:e}".partition("e")[2])


def roundest(low: float, high: float) -> float:
    """The number between them that has the fewest digits."""
    rounded = (float(f"{(low + high) / 2:.{digits}e}") for digits in range(17))
    return next(value for value in rounded if low <= value <= high)


def evenly_spaced(values: Array) -> Ticks:
    step, largest = values[1] - values[0], np.abs(values).max()
    has_offset = exponent(largest) - exponent(step) >= MOST_DIGITS
    offset = roundest(values[0], values[-1]) if has_offset else 0.0
    power = exponent(np.abs(values - offset).max())
    power = 0 if power in PLAIN_POWERS else power
    shown, unit = (values - offset) / 10.0**power, step / 10.0**power
    # A double has 17 digits. A hundredth of a step is rounding error; a 2.5 is not.
    decimals = next((count for count in range(17)
                     if np.abs(shown.round(count) - shown).max() < unit / 100), 17)
    return Ticks(values, [f"{value + 0:.{decimals}f}".replace("-", "−")
                          for value in shown.round(decimals)], offset, power)


def linear_choices(low: float, high: float) -> Iterator[Ticks]:
    slack = 1e-9 * (high - low)  # the grid's edges are sums of rounded numbers
    for intervals in range(MOST_INTERVALS, 0, -1):
        values = np.unique(MaxNLocator(intervals, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high))
        values = values[(values >= low - slack) & (values <= high + slack)]
        if len(values) > 1:
            yield evenly_spaced(values)


def logarithmic(values: list[float]) -> Ticks:
    if all(exponent(value) in PLAIN_POWERS for value in values):
        return Ticks(np.array(values), [f"{value:g}" for value in values])
    return Ticks(np.array(values), [
        f"{f'{value:e}'[0]}×{power_of_ten(exponent(value))}".removeprefix("1×")
        for value in values])


def logarithmic_choices(low: float, high: float) -> Iterator[Ticks]:
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    for digits, stride in [("125", 1), *(("1", n) for n in range(1, len(powers)))]:
        values = [float(f"{digit}e{power}") for power in powers if power % stride == 0
                  for digit in digits]
        values = [value for value in values if low <= value <= high]
        if 1 < len(values) <= MOST_INTERVALS + 1:
            yield logarithmic(values)
    yield from linear_choices(low, high)


def places(axis: Axis, values: Array, length: float) -> Array:
    low, high, *scaled = axis.get_transform().transform(np.r_[axis.get_view_interval(), values])
    return np.asarray((np.array(scaled) - low) / (high - low) * length)


def are_apart(centres: Array, sizes: Array, gap: float) -> bool:
    return bool((np.abs(np.diff(centres)) - (sizes[1:] + sizes[:-1]) / 2 >= gap * em()).all())


def outermost(ticks: Ticks) -> Ticks:
    return Ticks(ticks.values[[0, -1]], [ticks.labels[0], ticks.labels[-1]], ticks.offset,
                 ticks.power)


def choose(axis: Axis, length: float) -> Ticks:
    """The most ticks that have room. One alone gives no scale, so two uneven ones come first."""
    low, high = sorted(axis.get_view_interval())
    is_logarithmic = axis.get_scale() == "log"
    choices = list((logarithmic_choices if is_logarithmic else linear_choices)(low, high))
    ticks = Ticks(np.array([low]), [f"{low:g}"])
    for gap, fewest in STANDARDS:
        for ticks in choices + [outermost(choice) for choice in reversed(choices)]:
            sizes = [width(label) if axis.axis_name == "x" else em() for label in ticks.labels]
            if len(sizes) >= fewest and are_apart(places(axis, ticks.values, length),
                                                  np.array(sizes), gap):
                return ticks
    return Ticks(ticks.values[:1], ticks.labels[:1], ticks.offset, ticks.power)


def label_given(axis: Axis, length: float, names: Sequence[str]) -> Ticks:
    """For ticks along x that stand for runs. Labels turn upright before any is left out."""
    values, gap = np.array(axis.get_majorticklocs()), STANDARDS[-1][0]
    labels = list(names) or [f"{value:.0f}" for value in values]
    centres = places(axis, values, length)
    is_level = are_apart(centres, np.array([width(label) for label in labels]), gap)
    axis.set_tick_params(labelrotation=0 if is_level else 90)
    last = -math.inf
    for index, centre in enumerate(centres):
        if is_level or centre - last >= 1.15 * em():  # the height of a line
            last = centre
        else:
            labels[index] = ""
    return Ticks(values, labels)


def apply(axis: Axis, ticks: Ticks) -> None:
    axis.set_major_locator(FixedLocator(ticks.values))
    axis.set_major_formatter(FixedFormatter(ticks.labels))
    axis.set_minor_formatter(NullFormatter())

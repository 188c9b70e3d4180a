"""Ticks along x whose labels stay apart, however many digits they have."""

from matplotlib.figure import Figure
from matplotlib.ticker import AutoLocator

from .fields import Array

DIGIT_WIDTH = 0.64  # in units of the font's size
MOST_INTERVALS = 9


class RoomyLocator(AutoLocator):  # type: ignore[misc]  # matplotlib has no stubs here
    """matplotlib's own locator assumes that every label is three times as wide as it is high."""

    def tick_values(self, vmin: float, vmax: float) -> Array:
        for intervals in ("auto", *range(MOST_INTERVALS, 0, -1)):
            self.set_params(nbins=intervals)
            ticks: Array = super().tick_values(vmin, vmax)
            if len(ticks) < 2 or self.has_room(ticks, abs(vmax - vmin)):
                break
        return ticks

    def has_room(self, ticks: Array, span: float) -> bool:
        axes = self.axis.axes
        points = axes.bbox.width * 72 / axes.figure.dpi
        longest = max(map(len, self.axis.get_major_formatter().format_ticks(ticks)))
        size = self.axis.get_major_ticks(1)[0].label1.get_size()
        return bool(abs(ticks[1] - ticks[0]) * points >= span * size * DIGIT_WIDTH * (longest + 1))


def make_room(figure: Figure) -> Figure:
    for axes in figure.axes:
        if isinstance(axes.xaxis.get_major_locator(), AutoLocator):
            axes.xaxis.set_major_locator(RoomyLocator())
    return figure

"""Fitting a panel's text, and legends, to the room that they have. Lengths are in points."""

import math
from typing import Union

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.ticker import FixedFormatter, FixedLocator
from matplotlib.transforms import Bbox

from . import ticks
from .lettering import em, width, wrap

SHORTEST_LINE = 7  # ems; an upright label may overhang a low panel, rather than lie a word a line
HANDLE, HANDLE_GAP, COLUMN_GAP = 1.5, 0.5, 1.2  # of a legend, in ems
ROUNDING = 1e-13  # a curve that varies by less, relative to its size, is drawn as a level line


def widen_level_scale(axes: Axes) -> None:
    """matplotlib would give a constant a scale on which it has 13 digits."""
    low, high = axes.dataLim.intervaly
    if 0 < high - low < ROUNDING * abs(high):
        axes.set_ylim(low - 0.05 * abs(low), high + 0.05 * abs(high))


class AxisLabels:
    """Keeps what the axis first had, since it is fitted to one length after another."""

    def __init__(self, axis: Axis) -> None:
        self.axis = axis
        self.name, _, self.caption = axis.get_label_text().partition("\n")
        self.has_given_ticks = isinstance(axis.get_major_locator(), FixedLocator)
        formatter = axis.get_major_formatter()
        self.tick_names = list(formatter.seq) if isinstance(formatter, FixedFormatter) else []

    def fit(self, length: float, room: float) -> None:
        is_level, name = self.axis.axis_name == "x", self.name
        if not self.has_given_ticks:
            chosen = ticks.choose(self.axis, length)
            ticks.apply(self.axis, chosen)
            name = chosen.quantity(name)
        elif is_level:
            ticks.apply(self.axis, ticks.label_given(self.axis, length, self.tick_names))
        self.axis.label.set_text(wrap(f"{name}\n{self.caption}".strip(), room, is_level))


class PanelLabels:
    """Of a panel, or of a colour bar."""

    def __init__(self, axes: Axes) -> None:
        self.axes = axes
        self.title = axes.get_title()
        self.x, self.y = AxisLabels(axes.xaxis), AxisLabels(axes.yaxis)

    def fit(self, across: float, up: float, room: float) -> None:
        """Level text may take all the room of a column, which a tall panel does not fill."""
        if len(self.axes.get_xticks()):
            self.x.fit(across, room)
        self.y.fit(up, max(up, SHORTEST_LINE * em()))
        self.axes.title.set_text(wrap(self.title, room))


def add_legend(owner: Union[Axes, Figure], source: Axes, room: float, **place: object) -> Legend:
    """In as few rows as fit. It goes outside the panels, where it cannot hide a curve."""
    handles, names = source.get_legend_handles_labels()
    names = [wrap(name, room - (HANDLE + HANDLE_GAP) * em()) for name in names]
    column = max(map(width, names), default=0) + (HANDLE + HANDLE_GAP + COLUMN_GAP) * em()
    rows = math.ceil(len(names) / max(1, (room + COLUMN_GAP * em()) // column))
    return owner.legend(handles, names, ncol=math.ceil(len(names) / rows) if rows else 1,
                        frameon=False, handlelength=HANDLE, handletextpad=HANDLE_GAP,
                        columnspacing=COLUMN_GAP, labelspacing=0.3, borderpad=0, **place)


def hide_crowded_notes(axes: Axes, renderer: RendererBase) -> None:
    """Names of points that would touch an earlier one, or leave the panel."""
    kept: list[Bbox] = []
    for note in axes.texts:
        box = note.get_window_extent(renderer)
        if all(axes.bbox.contains(*corner) for corner in box.corners()) and not any(
                map(box.overlaps, kept)):
            kept.append(box)
        else:
            note.set_visible(False)

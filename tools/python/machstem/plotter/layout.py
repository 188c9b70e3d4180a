"""Places a sheet's panels so that all their text fits. Lengths are in points.

matplotlib's own layouts neither wrap text nor find a figure's height, and they clip the labels of
panels that have a fixed aspect. Here the panels are placed, their text is fitted and measured, and
the margins grow until they hold it.
"""

from dataclasses import dataclass
from typing import Optional

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from . import BadInput, labels
from .fields import Array
from .lettering import POINTS_PER_INCH, em, wrap
from .options import Options
from .sheets import Sheet

MEASURING_DPI = 288  # some releases of matplotlib round the size of text to pixels
PIXELS_PER_POINT = MEASURING_DPI / POINTS_PER_INCH
# In ems:
PAD = 0.4  # round each panel's text
BAR_GAP, BAR_WIDTH, SHORTEST_BAR = 0.7, 1.0, 4.0
SMALLEST_PANEL = 3.0  # room for two ticks
LOWEST_GRAPH = 9.0  # if the height is ours to choose
FIRST_MARGINS = (2.0, 0.4, 0.4, 0.4)  # no panel needs less
PAGE_HEIGHT = 8 * POINTS_PER_INCH  # a tall map gets narrower rather than outgrow a page
THINNEST = 1e-9  # a thinner panel is lost in the rounding of its place
MOST_PASSES = 12  # two or three are usual
LEFT, BOTTOM, RIGHT, TOP = range(4)


@dataclass
class Frame:
    """What an animation's pictures share, so that their panels stand still."""

    size: tuple[float, float]
    margins: Array  # by row, column and side
    header: float


def too_small(how: str) -> BadInput:
    return BadInput(f"the figure is too {how} for its text at {em():g} points; "
                    "give a larger --size, a smaller --font-size, or fewer panels")


class Layout:
    def __init__(self, sheet: Sheet, options: Options, like: Optional[Frame]) -> None:
        self.sheet, self.figure = sheet, sheet.figure
        self.figure.set_dpi(MEASURING_DPI)
        self.renderer = RendererAgg(1, 1, MEASURING_DPI)
        self.asked = like.size if like else [
            inches and inches * POINTS_PER_INCH for inches in (options.width, options.height)]
        self.margins = like.margins.copy() if like else em() * np.tile(
            FIRST_MARGINS, (sheet.rows, sheet.columns, 1))
        self.header = like.header if like else 0.0
        self.size = (0.0, 0.0)
        self.text = {axes: labels.PanelLabels(axes) for panel in self.figure.axes
                     for axes in (panel, *panel.child_axes)}
        self.title = sheet.title if options.title is None else options.title
        self.heading = self.figure.text(0, 0, "", ha="center", va="top")
        self.is_map = self.figure.axes[0].get_aspect() != "auto"
        if not self.is_map:
            self.figure.align_ylabels()
        if not (self.is_map or options.value_range or options.y_range):
            for axes in self.figure.axes:
                labels.widen_level_scale(axes)

    def side(self, which: int) -> Array:
        """The margin on that side of each column or row."""
        return np.asarray(self.margins[..., which].max(axis=0 if which in (LEFT, RIGHT) else 1))

    def widths(self) -> tuple[float, float]:
        """Of the figure and of a panel."""
        taken = self.side(LEFT).sum() + self.side(RIGHT).sum()
        usual = max(self.sheet.panel_size[0] * POINTS_PER_INCH, LOWEST_GRAPH * em())
        whole = self.asked[0] or taken + self.sheet.columns * usual
        panel = (whole - taken) / self.sheet.columns
        if panel < SMALLEST_PANEL * em():
            raise too_small("narrow")
        return whole, panel

    def heights(self, panel_width: float) -> tuple[float, float, float]:
        """Of the figure and of a panel, and what is to spare."""
        taken = self.header + self.side(TOP).sum() + self.side(BOTTOM).sum()
        panel = panel_width * self.sheet.panel_size[1] / self.sheet.panel_size[0]
        if not self.asked[1]:
            panel = min(panel, max(PAGE_HEIGHT, panel_width)) if self.is_map else max(
                panel, max(LOWEST_GRAPH, self.sheet.fewest_lines) * em())
            return taken + self.sheet.rows * panel, panel, 0
        room = (self.asked[1] - taken) / self.sheet.rows
        least = max(SMALLEST_PANEL, self.sheet.fewest_lines) * em()
        # The half point is for an animation's later pictures, whose room is exactly the first's.
        if room <= 0 or room + 0.5 < (min(least, panel) if self.is_map else least):
            raise too_small("low")
        panel = min(panel, room) if self.is_map else room
        return self.asked[1], panel, (room - panel) * self.sheet.rows

    def fit_header(self, width: float) -> float:
        """The title and the shared legend. Returns the title's height."""
        room = width - 2 * PAD * em()
        self.heading.set_text(wrap(self.title, room))
        self.figure.legends.clear()
        if len(self.sheet.legend_of) == 1:
            labels.add_legend(self.figure, self.sheet.legend_of[0], room, loc="upper center",
                              borderaxespad=0)
        heights = [part.get_window_extent(self.renderer).height / PIXELS_PER_POINT + PAD * em()
                   for part in (self.heading, *self.figure.legends)]
        heights[0] *= bool(self.title)
        self.header = max(self.header, sum(heights))
        return float(heights[0])

    def place_header(self, top: float, title_height: float) -> None:
        """Over the middle of the panels, or as near to it as the figure's edges allow."""
        width, height = self.size
        middle = (self.side(LEFT)[0] + width - self.side(RIGHT)[-1]) / 2

        def centre(box: Bbox) -> float:
            half = box.width / PIXELS_PER_POINT / 2 + PAD * em()
            return float(min(max(middle, half), width - half) / width)

        top -= PAD * em()
        self.heading.set_position((centre(self.heading.get_window_extent(self.renderer)),
                                   top / height))
        for legend in self.figure.legends:
            legend.set_bbox_to_anchor((centre(legend.get_window_extent(self.renderer)),
                                       (top - title_height) / height))

    def put(self, axes: Axes, bounds: tuple[float, ...], room: float) -> Array:
        """Returns the extent that the axes take, which their aspect may make smaller."""
        axes.set_axes_locator(None)
        axes.set_position(np.divide(bounds, self.size * 2))
        extent = np.asarray(axes.get_position().extents * (self.size * 2))
        across, up = extent[2:] - extent[:2]
        if min(across, up) < THINNEST:
            raise ValueError("a panel has no width or no height")
        self.text[axes].fit(across, up, room)
        return extent

    def place_panel(self, axes: Axes, bounds: tuple[float, ...]) -> None:
        room = bounds[2]
        left, bottom, right, top = self.put(axes, bounds, room)
        for bar in axes.child_axes:
            length = max(top - bottom, SHORTEST_BAR * em())
            self.put(bar, (right + BAR_GAP * em(), (bottom + top - length) / 2, BAR_WIDTH * em(),
                           length), room)
        if len(self.sheet.legend_of) > 1 and axes in self.sheet.legend_of:
            labels.add_legend(axes, axes, room, loc="lower center", bbox_to_anchor=(0.5, 1),
                              borderaxespad=PAD)

    def margins_needed(self, axes: Axes) -> Array:
        extras = [*axes.child_axes, *filter(None, [axes.get_legend()])]
        # This leaves out the lengths of the title and labels. Only upright ones can overhang.
        box = axes.get_tightbbox(self.renderer, bbox_extra_artists=extras, for_layout_only=True)
        box = Bbox.union([box, *(part.yaxis.label.get_window_extent(self.renderer)
                                 for part in (axes, *axes.child_axes) if part.get_ylabel())])
        overhang = (box.extents - axes.bbox.extents) * (-1, -1, 1, 1) / PIXELS_PER_POINT
        return np.asarray(overhang + PAD * em())

    def place(self) -> Array:
        """One pass. Returns the margins that the panels need."""
        width, across = self.widths()
        title_height = self.fit_header(width)
        height, up, spare = self.heights(across)
        self.size = width, height
        self.figure.set_size_inches(np.divide(self.size, POINTS_PER_INCH))
        self.place_header(height - spare / 2, title_height)
        lefts = np.cumsum(self.side(LEFT) + across + self.side(RIGHT)) - self.side(RIGHT) - across
        bottoms = (height - spare / 2 - self.header + self.side(BOTTOM)
                   - np.cumsum(self.side(TOP) + up + self.side(BOTTOM)))
        for index, axes in enumerate(self.figure.axes):
            row, column = divmod(index, self.sheet.columns)
            self.place_panel(axes, (lefts[column], bottoms[row], across, up))
        needs = np.zeros_like(self.margins)
        for index, axes in enumerate(self.figure.axes):  # only now, as labels align with others
            needs[divmod(index, self.sheet.columns)] = self.margins_needed(axes)
        return needs

    def settle(self) -> Frame:
        """Margins never shrink, so that two choices of ticks cannot take turns."""
        for _ in range(MOST_PASSES):
            needs = self.place()
            if (needs - self.margins).max() < PAD * em() / 4:
                break
            self.margins = np.maximum(self.margins, needs)
        else:  # an upright label overhangs the more, the lower its panel gets
            raise too_small("low")
        for axes in self.figure.axes:
            labels.hide_crowded_notes(axes, self.renderer)
        return Frame(self.size, self.margins, self.header)


def arrange(sheet: Sheet, options: Options, like: Optional[Frame] = None) -> Frame:
    return Layout(sheet, options, like).settle()


def use_whole_pixels(figure: Figure, dpi: float) -> None:
    """matplotlib rounds down, and 4.1 inches at 100 dpi come to 409.99… pixels."""
    figure.set_dpi(dpi)
    figure.set_size_inches((np.maximum(np.round(figure.get_size_inches() * dpi), 1) + 1e-6) / dpi)

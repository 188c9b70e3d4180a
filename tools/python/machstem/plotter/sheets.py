"""A figure's contents, before the layout gives them their places."""

import math
from dataclasses import dataclass, field

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .lettering import POINTS_PER_INCH, em
from .options import Options

NARROWEST_COLUMN = 15  # ems, with the labels; two fit a journal's column at 8 points


@dataclass
class Sheet:
    """A grid of panels of one size, under a title and a legend."""

    columns: int
    panel_size: tuple[float, float]  # in inches, unless --size says otherwise
    title: str = ""
    fewest_lines: float = 0  # of text, that a panel must be as high as
    legend_of: list[Axes] = field(default_factory=list)  # one stands for all; several for each own
    figure: Figure = field(default_factory=Figure)

    def add_panels(self, count: int, **sharing: object) -> list[Axes]:
        grid = self.figure.subplots(math.ceil(count / self.columns), self.columns, squeeze=False,
                                    **sharing)
        for spare in grid.flat[count:]:
            spare.remove()
        return list(self.figure.axes)

    @property
    def rows(self) -> int:
        return math.ceil(len(self.figure.axes) / self.columns)


def stack(count: int) -> Sheet:
    """For graphs above one another. A lone one is the highest."""
    return Sheet(1, (6.4, 1.8 + 1.4 / count))


def columns_that_fit(wanted: int, options: Options, narrowest: float = NARROWEST_COLUMN) -> int:
    if options.width is None:
        return wanted
    most = max(1, min(wanted, int(options.width * POINTS_PER_INCH / (narrowest * em()))))
    return math.ceil(wanted / math.ceil(wanted / most))  # four make two rows of two

"""The pressure and the Mach number on the solids' walls, against x and against distance."""

from typing import Optional

import numpy as np
from matplotlib.axes import Axes

from . import BadInput, outlines
from .fields import label
from .maps import heading
from .options import Interval, Options
from .outlines import Wall
from .sheets import Sheet
from .snapshots import ON_WALLS, Snapshot, labels

MOST_IN_LEGEND = 12


def wall_of(snapshot: Snapshot) -> Wall:
    if snapshot.wall is None:
        raise BadInput(f"{snapshot.path} has no walls; --wall needs a gas in 2D with a solid, "
                       "from a machstem that writes them")
    return snapshot.wall


def fields_of(options: Options) -> list[str]:
    if not set(options.fields) <= set(ON_WALLS):
        raise BadInput(f"a wall has only {' and '.join(ON_WALLS)}")
    return options.fields or list(ON_WALLS)


def value_range(snapshots: list[Snapshot], field: str) -> Interval:
    values = np.concatenate([wall_of(snapshot).values[field] for snapshot in snapshots])
    return float(values.min()), float(values.max())


def draw_walls(by_x: Axes, by_distance: Axes, snapshot: Snapshot, field: str, name: str) -> None:
    wall = wall_of(snapshot)
    for chain in outlines.chains(wall, snapshot.cell_size):
        values, lengths = wall.values[field][chain], wall.lengths[chain]
        x, y = (wall.ends[chain[0], 0] / snapshot.cell_size).round(6) * snapshot.cell_size + 0
        by_x.plot(wall.middles[chain, 0], values, linewidth=1)
        by_distance.plot(np.cumsum(lengths) - lengths / 2, values, linewidth=1,
                         label=f"{name}from ({x:.3g}, {y:.3g})")


def sheet(snapshots: list[Snapshot], options: Options,
          ranges: Optional[dict[str, Interval]] = None) -> Sheet:
    fields = fields_of(options)
    names = [f"{name}, " for name in labels(snapshots)] if len(snapshots) > 1 else [""]
    result = Sheet(2, (4.5, 2.5), heading(snapshots[0]) if len(snapshots) == 1 else
                   snapshots[0].title)
    panels = result.add_panels(2 * len(fields), sharex="col", sharey="row")
    for by_x, by_distance, field in zip(panels[::2], panels[1::2], fields):
        for snapshot, name in zip(snapshots, names):
            draw_walls(by_x, by_distance, snapshot, field, name)
        if ranges:
            by_x.update_datalim([(by_x.dataLim.x0, limit) for limit in ranges[field]])
            by_x.autoscale_view()
        by_x.set(ylabel=label(field), xlim=options.x_range,
                 ylim=options.value_range or options.y_range)
    panels[-2].set_xlabel("x")
    panels[-1].set_xlabel("distance along the wall, clockwise round the solid")
    if len(panels[1].lines) <= MOST_IN_LEGEND:
        result.legend_of = [panels[1]]
    return result

"""1D runs, and cuts through 2D ones: symbols over the exact solution's line."""

from typing import Optional

import numpy as np
from matplotlib.axes import Axes

from . import BadInput
from .fields import Array, label
from .lettering import em
from .maps import extent, heading
from .options import Interval, Options
from .sheets import Sheet, stack
from .snapshots import Snapshot, labels

MARKERS = "os^Dv<>p"
MOST_SYMBOLS = 1000  # more would merge into a thick line


def profile(snapshot: Snapshot, field: str, options: Options,
            exact: bool = False) -> tuple[Array, Array]:
    """Coordinates and values. A cut takes the line of cells that it passes through."""
    values = snapshot.field(field, exact)
    if snapshot.y is None or options.cut is None:
        return snapshot.x, values
    axis, position = options.cut
    low, high = extent(snapshot)[:2] if axis == "x" else extent(snapshot)[2:]
    if not low - 1e-9 * (high - low) <= position <= high + 1e-9 * (high - low):
        raise BadInput(f"--cut {axis}={position:g} is outside {snapshot.path}, "
                       f"which spans {low:g} to {high:g}")
    if axis == "x":
        return snapshot.y, values[:, np.abs(snapshot.x - position).argmin()]
    return snapshot.x, values[np.abs(snapshot.y - position).argmin(), :]


def fields_of(snapshots: list[Snapshot], options: Options) -> list[str]:
    if options.fields or options.cut or options.value_range or snapshots[0].default_field == "u":
        return options.fields or [snapshots[0].default_field]
    return ["density", "velocity", "pressure"]


def value_range(snapshots: list[Snapshot], field: str, options: Options) -> Interval:
    values = np.concatenate([profile(snapshot, field, options)[1] for snapshot in snapshots])
    if np.isnan(values).all():
        raise BadInput(f"--cut meets no fluid cell of {snapshots[0].path}")
    return float(np.nanmin(values)), float(np.nanmax(values))


def draw_exact(axes: Axes, snapshots: list[Snapshot], field: str, options: Options) -> None:
    """One line for each problem and time, from its finest run."""
    finest = {(snapshot.title, snapshot.time): snapshot
              for snapshot in sorted(snapshots, key=lambda snapshot: len(snapshot.x))
              if snapshot.has_exact(field)}
    for index, snapshot in enumerate(finest.values()):
        axes.plot(*profile(snapshot, field, options, exact=True), color="black", linewidth=0.9,
                  label=None if index else "exact")


def draw_panel(axes: Axes, snapshots: list[Snapshot], field: str, options: Options) -> None:
    draw_exact(axes, snapshots, field, options)
    for index, (snapshot, name) in enumerate(zip(snapshots, labels(snapshots))):
        coordinates, values = profile(snapshot, field, options)
        if options.x_range:  # so that the scale fits what is in view
            shown = (coordinates >= options.x_range[0]) & (coordinates <= options.x_range[1])
            coordinates, values = coordinates[shown], values[shown]
        dense = len(coordinates) > MOST_SYMBOLS
        axes.plot(coordinates, values, label=name, linestyle="-" if dense else "none",
                  marker=None if dense else MARKERS[index % len(MARKERS)], linewidth=1,
                  markersize=0.32 * em(), markerfacecolor="none", markeredgewidth=0.07 * em())
    axes.set_ylabel(label(field))


def sheet(snapshots: list[Snapshot], options: Options,
          ranges: Optional[dict[str, Interval]] = None) -> Sheet:
    fields = fields_of(snapshots, options)
    result = stack(len(fields))
    panels = result.add_panels(len(fields), sharex=True)
    for axes, field in zip(panels, fields):
        draw_panel(axes, snapshots, field, options)
        if ranges:
            axes.update_datalim([(axes.dataLim.x0, limit) for limit in ranges[field]])
            axes.autoscale_view()
        axes.set(xlim=options.x_range, ylim=options.value_range or options.y_range)
    first = snapshots[0]
    result.title = heading(first) if len(snapshots) == 1 else first.title
    if options.cut and first.y is not None:
        result.title += f", along {options.cut[0]} = {options.cut[1]:g}"
    result.legend_of = panels[:1]
    panels[-1].set_xlabel("y" if options.cut and options.cut[0] == "x" else "x")
    return result

"""2D fields, as colour maps, contours or numerical schlieren."""

import math
from typing import Optional

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from . import BadInput
from .options import Interval, Options
from .snapshots import LABELS, Array, Snapshot

SOLID_COLOUR = "#9a9a9a"
SCHLIEREN_CONTRAST = 25  # the image is exp(-contrast · |∇f| / max |∇f|)


def extent(snapshot: Snapshot) -> tuple[float, float, float, float]:
    return (*snapshot.edges("x"), *snapshot.edges("y"))


def view(snapshot: Snapshot, options: Options) -> tuple[Interval, Interval]:
    left, right, bottom, top = extent(snapshot)
    return options.x_range or (left, right), options.y_range or (bottom, top)


def visible_values(snapshot: Snapshot, field: str, options: Options) -> Array:
    assert snapshot.y is not None
    (left, right), (bottom, top) = view(snapshot, options)
    inside = np.outer((snapshot.y >= bottom) & (snapshot.y <= top),
                      (snapshot.x >= left) & (snapshot.x <= right))
    values = snapshot.field(field)[inside & ~snapshot.solid]
    if values.size == 0:
        raise BadInput(f"--zoom leaves no fluid cell of {snapshot.path} in view")
    return np.asarray(values)


def value_range(snapshots: list[Snapshot], field: str, options: Options) -> Interval:
    if options.value_range:
        return options.value_range
    values = np.concatenate([visible_values(snapshot, field, options) for snapshot in snapshots])
    if field == "vorticity":  # shear layers would take the whole scale
        size = float(np.percentile(np.abs(values), 99.5))
        return -size, size
    return float(values.min()), float(values.max())


def show(axes: Axes, snapshot: Snapshot, values: Array, **style: object) -> object:
    # Smoothing would spread the solids' NaN into a white fringe.
    return axes.imshow(values, origin="lower", extent=extent(snapshot),
                       interpolation="nearest" if snapshot.solid.any() else "antialiased", **style)


def draw_contours(axes: Axes, snapshot: Snapshot, values: Array, limits: Interval,
                  count: int) -> None:
    if limits[1] > limits[0] and min(values.shape) > 1:
        levels = np.linspace(limits[0], limits[1], count + 2)[1:-1]
        axes.contour(snapshot.x, snapshot.y, values, levels, colors="black", linewidths=0.45,
                     linestyles="solid")


def schlieren(snapshot: Snapshot, values: Array) -> Array:
    steepness = np.hypot(*snapshot.gradient(values))
    return np.asarray(np.exp(-SCHLIEREN_CONTRAST * steepness / (steepness.max() or 1)))


def draw_solids(axes: Axes, snapshot: Snapshot) -> None:
    if snapshot.solid.any():
        show(axes, snapshot, np.where(snapshot.solid, 1, np.nan),
             cmap=ListedColormap([SOLID_COLOUR]), zorder=3)
    if snapshot.y is not None and "fluid_fraction" in snapshot.datasets:
        # A smooth wall runs where the fraction passes one half.
        left, right, bottom, top = extent(snapshot)
        axes.contourf(np.r_[left, snapshot.x, right], np.r_[bottom, snapshot.y, top],
                      np.pad(snapshot.datasets["fluid_fraction"], 1, mode="edge"), [-1, 0.5],
                      colors=[SOLID_COLOUR], antialiased=True, zorder=3)


def draw_panel(axes: Axes, snapshot: Snapshot, field: str, limits: Interval,
               options: Options) -> None:
    values = snapshot.field(field)
    if options.style == "contours":
        draw_contours(axes, snapshot, values, limits, options.levels)
        axes.set_xlabel(f"x\n{options.levels} contours of {LABELS[field]}, "
                        f"between {limits[0]:.4g} and {limits[1]:.4g}")
    elif options.style == "schlieren":
        show(axes, snapshot, schlieren(snapshot, values), cmap=options.colormap or "gray",
             vmin=0, vmax=1)
        axes.set_xlabel(f"x\nnumerical schlieren of {LABELS[field]}")
    else:
        colormap = options.colormap or ("RdBu_r" if field == "vorticity" else "viridis")
        image = show(axes, snapshot, values, cmap=colormap, vmin=limits[0], vmax=limits[1])
        (left, right), (bottom, top) = view(snapshot, options)
        width = 0.03 * math.sqrt((top - bottom) / (right - left))
        axes.figure.colorbar(image, cax=axes.inset_axes([1.02, 0, width, 1]), label=LABELS[field])
        axes.set_xlabel("x")
    draw_solids(axes, snapshot)
    x_range, y_range = view(snapshot, options)
    axes.set(xlim=x_range, ylim=y_range, ylabel="y", aspect="equal")


def heading(snapshot: Snapshot) -> str:
    return f"{snapshot.title}: {snapshot.scheme}, {snapshot.size}, t = {snapshot.time:g}"


def figure(snapshots: list[Snapshot], options: Options,
           ranges: Optional[dict[str, Interval]] = None) -> Figure:
    """A panel for each field of each snapshot. Runs of one problem share their scales."""
    panels = [(snapshot, field) for snapshot in snapshots
              for field in options.fields or [snapshot.default_field]]
    (left, right), (bottom, top) = view(snapshots[0], options)
    aspect = min(max((top - bottom) / (right - left), 0.1), 2.5)
    columns = 1 if aspect < 0.55 else min(len(panels), 2 if len(panels) == 4 else 3)
    rows = math.ceil(len(panels) / columns)
    width = 8.0 if aspect < 0.55 else 4.4 / max(aspect, 1) ** 0.5
    result = Figure(figsize=(columns * (width + 1.7), rows * (width * aspect + 1.1)),
                    constrained_layout=True)
    for index, (snapshot, field) in enumerate(panels):
        alike = [other for other in snapshots if other.title == snapshot.title]
        axes = result.add_subplot(rows, columns, index + 1)
        draw_panel(axes, snapshot, field,
                   ranges[field] if ranges else value_range(alike, field, options), options)
        if options.title is None or len(snapshots) > 1:
            axes.set_title(heading(snapshot), fontsize="medium")
    return result

"""2D fields, as colour maps, contours or numerical schlieren."""

import math
from typing import Optional

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap, LogNorm
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from . import BadInput, outlines, stretch
from .fields import Array, label
from .lettering import POINTS_PER_INCH, em
from .options import Interval, Options
from .sheets import Sheet, columns_that_fit
from .snapshots import Snapshot, mirrored

SOLID_COLOUR = "#9a9a9a"
# Its many hues tell apart states that differ by a tenth of the range, and none of them is grey.
COLOUR_MAP = "turbo"
SCHLIEREN_CONTRAST = 25  # the image is exp(-contrast · |∇f| / max |∇f|)
# In inches:
WIDE_PANEL, SQUARE_PANEL, TALLEST_PANEL, NARROWEST_PANEL = 8.0, 4.4, 6.5, 2.0
WIDE_SHAPE = 0.55  # panels lower than this share of their width go above one another
TEXT_ROUND_PANEL = (9, 5)  # roughly, in ems across and up


def extent(snapshot: Snapshot) -> tuple[float, float, float, float]:
    return (*snapshot.edges("x"), *snapshot.edges("y"))


def parts(snapshot: Snapshot, options: Options) -> list[Snapshot]:
    return mirrored(snapshot) if options.mirror else [snapshot]


def view(snapshot: Snapshot, options: Options) -> tuple[Interval, Interval]:
    left, right, bottom, top = extent(snapshot)
    return (options.x_range or (left, right),
            options.y_range or (-top if options.mirror else bottom, top))


def visible_values(snapshot: Snapshot, field: str, options: Options) -> Array:
    (left, right), (bottom, top) = view(snapshot, options)
    values = []
    for part in parts(snapshot, options):
        assert part.y is not None
        inside = np.outer((part.y >= bottom) & (part.y <= top),
                          (part.x >= left) & (part.x <= right))
        values.append(part.field(field)[inside & ~part.solid])
    if not any(map(len, values)):
        raise BadInput(f"--zoom leaves no fluid cell of {snapshot.path} in view")
    return np.concatenate(values)


def value_range(snapshots: list[Snapshot], field: str, options: Options) -> Interval:
    if options.value_range:
        return options.value_range
    values = np.concatenate([visible_values(snapshot, field, options) for snapshot in snapshots])
    if field == "vorticity":  # shear layers would take the whole scale
        size = float(np.percentile(np.abs(values), 99.5))
        return -size, size
    return float(values.min()), float(values.max())


def show(axes: Axes, snapshot: Snapshot, values: Array, **style: object) -> None:
    # Smoothing would spread the solids' NaN into a white fringe.
    axes.imshow(values, origin="lower", extent=extent(snapshot),
                interpolation="nearest" if snapshot.solid.any() else "antialiased", **style)


def draw_contours(axes: Axes, snapshot: Snapshot, values: Array, limits: Interval,
                  options: Options) -> None:
    if limits[1] > limits[0] and min(values.shape) > 1:
        count = options.levels + 2  # with the two limits
        levels = np.geomspace(*limits, count) if options.log else np.linspace(*limits, count)
        axes.contour(snapshot.x, snapshot.y, values, levels[1:-1], colors="black",
                     linewidths=0.045 * em(), linestyles="solid")


def schlieren(snapshot: Snapshot, values: Array) -> Array:
    steepness = np.hypot(*snapshot.gradient(values))
    return np.asarray(np.exp(-SCHLIEREN_CONTRAST * steepness / (steepness.max() or 1)))


def solid_rectangles(snapshot: Snapshot, corner: Array) -> list[Array]:
    """Each row's runs of solid cells, anticlockwise."""
    rows, columns = np.nonzero(np.diff(snapshot.solid, prepend=False, append=False))
    return [corner + snapshot.cell_size * [(first, row), (end, row), (end, row + 1),
                                           (first, row + 1)]
            for row, first, end in zip(rows[::2], columns[::2], columns[1::2])]


def draw_outlines(axes: Axes, snapshot: Snapshot, wall: outlines.Wall) -> None:
    """The parts make one path, since separate ones would show their seams."""
    corner = np.array(extent(snapshot)[::2])
    polygons = [*solid_rectangles(snapshot, corner),
                *outlines.solid_polygons(wall, corner, snapshot.cell_size)]
    if polygons:
        path = Path.make_compound_path(*(Path(np.r_[polygon, polygon[:1]], closed=True)
                                         for polygon in polygons))
        axes.add_artist(PathPatch(path, facecolor=SOLID_COLOUR, linewidth=0, snap=False, zorder=3))
    # A plate may be thinner than a pixel.
    axes.add_collection(LineCollection(wall.ends, colors=SOLID_COLOUR, linewidths=0.6, zorder=3,
                                       capstyle="round", snap=False), autolim=False)


def draw_solids(axes: Axes, snapshot: Snapshot) -> None:
    if snapshot.solid.any():
        show(axes, snapshot, np.where(snapshot.solid, 1, np.nan),
             cmap=ListedColormap([SOLID_COLOUR]), zorder=3)
    if snapshot.wall:
        draw_outlines(axes, snapshot, snapshot.wall)
    elif snapshot.y is not None and "fluid_fraction" in snapshot.datasets:
        # Without its segments, a cut-cell wall is drawn where the fluid fraction is one half.
        left, right, bottom, top = extent(snapshot)
        axes.contourf(np.r_[left, snapshot.x, right], np.r_[bottom, snapshot.y, top],
                      np.pad(snapshot.datasets["fluid_fraction"], 1, mode="edge"), [-1, 0.5],
                      colors=[SOLID_COLOUR], antialiased=True, zorder=3)


def draw_field(axes: Axes, snapshot: Snapshot, field: str, limits: Interval,
               options: Options) -> None:
    values = snapshot.field(field)
    if options.log and limits[0] <= 0:
        raise BadInput(f"--log needs positive values, and the scale of {field} starts at "
                       f"{limits[0]:g}; give a --range above 0")
    if options.style == "contours":
        draw_contours(axes, snapshot, values, limits, options)
    elif options.style == "schlieren":
        show(axes, snapshot, schlieren(snapshot, values), cmap=options.colormap or "gray",
             vmin=0, vmax=1)
    else:
        colormap = options.colormap or ("RdBu_r" if field == "vorticity" else COLOUR_MAP)
        if options.log:  # values that have no logarithm would be left blank
            show(axes, snapshot, np.maximum(values, limits[0]), cmap=colormap,
                 norm=LogNorm(*limits))
        else:
            show(axes, snapshot, values, cmap=colormap, vmin=limits[0], vmax=limits[1])


def draw_panel(axes: Axes, snapshot: Snapshot, field: str, limits: Interval,
               options: Options) -> None:
    for part in parts(snapshot, options):
        draw_field(axes, part, field, limits, options)
        draw_solids(axes, part)
    (left, right), (bottom, top) = view(snapshot, options)
    if options.style == "map":
        # The layout places the bar.
        axes.figure.colorbar(axes.images[0], cax=axes.inset_axes([1, 0, 1, 1]), label=label(field))
    spacing = "logarithmic " if options.log else ""
    caption = {"map": "", "schlieren": f"\nnumerical schlieren of {label(field)}",
               "contours": f"\n{options.levels} {spacing}contours of {label(field)}, "
                           f"between {limits[0]:.4g} and {limits[1]:.4g}"}[options.style]
    aspect = stretch.of_y((top - bottom) / (right - left), options)
    axes.set(xlim=(left, right), ylim=(bottom, top), aspect=aspect,
             xlabel=f"x{caption}{stretch.caption(aspect)}", ylabel="y")


def particulars(snapshot: Snapshot) -> str:
    return f"{snapshot.scheme}, {snapshot.size}, t = {snapshot.time:g}"


def heading(snapshot: Snapshot) -> str:
    return f"{snapshot.title}: {particulars(snapshot)}"


def shape_of(snapshot: Snapshot, options: Options) -> float:
    """A panel's height over its width."""
    (left, right), (bottom, top) = view(snapshot, options)
    shape = (top - bottom) / (right - left)
    return shape * stretch.of_y(shape, options)


def columns_for(count: int, shape: float, options: Options) -> int:
    """In a figure of a given width and height, those that make the panels largest."""
    if options.width is None or options.height is None:
        return 1 if shape < WIDE_SHAPE else columns_that_fit(2 if count == 4 else min(count, 3),
                                                             options, 2 * TEXT_ROUND_PANEL[0])
    room = np.array([options.width, options.height]) * POINTS_PER_INCH / em()
    return max(range(1, count + 1), key=lambda columns: float(min(
        (room / (columns, math.ceil(count / columns)) - TEXT_ROUND_PANEL) / (1, shape))))


def panel_size(shape: float) -> tuple[float, float]:
    """The room for a panel. A tall one does not fill it, but its caption does."""
    width = WIDE_PANEL if shape < WIDE_SHAPE else min(SQUARE_PANEL, TALLEST_PANEL / shape)
    return max(width, NARROWEST_PANEL), width * shape


def sheet(snapshots: list[Snapshot], options: Options,
          ranges: Optional[dict[str, Interval]] = None) -> Sheet:
    """A panel for each field of each snapshot. Runs of one problem share their scales."""
    panels = [(snapshot, field) for snapshot in snapshots
              for field in options.fields or [snapshot.default_field]]
    shape = max(shape_of(snapshot, options) for snapshot in snapshots)
    result = Sheet(columns_for(len(panels), shape, options), panel_size(shape))
    if len({snapshot.title for snapshot in snapshots}) == 1:
        result.title = heading(snapshots[0]) if len(snapshots) == 1 else snapshots[0].title
    for axes, (snapshot, field) in zip(result.add_panels(len(panels)), panels):
        alike = [other for other in snapshots if other.title == snapshot.title]
        draw_panel(axes, snapshot, field,
                   ranges[field] if ranges else value_range(alike, field, options), options)
        if len(snapshots) > 1:
            axes.set_title(particulars(snapshot) if result.title else heading(snapshot))
    return result

"""The columns of history.csv against time, or against another column."""

import math
from pathlib import Path

from . import BadInput, literal, tables
from .options import Options
from .sheets import Sheet, columns_that_fit

PANEL_SIZE = (4.2, 1.8)  # in inches


def columns_for(count: int, options: Options) -> int:
    """Two, or more if a given height would leave the panels flatter than usual."""
    wanted = 2
    if options.width and options.height:
        stretch = options.width / options.height * PANEL_SIZE[1] / PANEL_SIZE[0]
        wanted = max(wanted, math.ceil(math.sqrt(count * stretch)))
    return columns_that_fit(min(count, wanted), options)


def sheet(paths: list[Path], options: Options) -> Sheet:
    files = [path / "history.csv" if path.is_dir() else path for path in paths]
    headers = [tables.header(file) for file in files]
    shared = [name for name in headers[0] if all(name in other for other in headers)]
    x = options.x_column or "time"
    names = options.fields or [name for name in shared if name not in ("step", "time", x)]
    if not names or not {*names, options.x_column or names[0]} <= set(shared):
        raise BadInput(f"the history's columns are {', '.join(shared) or 'missing'}")
    histories = [tables.read(file, [x, *names]) for file in files]
    result = Sheet(columns_for(len(names), options), PANEL_SIZE)
    panels = result.add_panels(len(names))
    for axes, name in zip(panels, names):
        first = 1 if {name, x} & {"dt", "residual"} else 0  # step 0 has neither
        for file, history in zip(files, histories):
            axes.plot(history[x][first:], history[name][first:], linewidth=1,
                      label=literal(file.resolve().parent.name))
        if name == "residual" and any((history[name] > 0).any() for history in histories):
            axes.set_yscale("log")
        axes.set(xlabel=x, ylabel=name, xlim=options.x_range, ylim=options.value_range)
    result.legend_of = panels[:1]
    return result

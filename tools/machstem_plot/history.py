"""The columns of history.csv against time."""

import math
from pathlib import Path

from matplotlib.figure import Figure

from . import BadInput, literal, tables
from .options import Options


def figure(paths: list[Path], options: Options) -> Figure:
    files = [path / "history.csv" if path.is_dir() else path for path in paths]
    headers = [tables.header(file) for file in files]
    shared = [name for name in headers[0] if all(name in other for other in headers)]
    names = options.fields or [name for name in shared if name not in ("step", "time")]
    if not names or not set(names) <= set(shared):
        raise BadInput(f"the history's columns are {', '.join(shared) or 'missing'}")
    histories = [tables.read(file, names) for file in files]
    columns = min(len(names), 2)
    rows = math.ceil(len(names) / columns)
    result = Figure(figsize=(5 * columns, 1 + 2 * rows), constrained_layout=True)
    for index, name in enumerate(names):
        axes = result.add_subplot(rows, columns, index + 1)
        first = 1 if name in ("dt", "residual") else 0  # step 0 has neither
        for file, history in zip(files, histories):
            axes.plot(history["time"][first:], history[name][first:], linewidth=1,
                      label=literal(file.resolve().parent.name))
        if name == "residual" and any((history[name] > 0).any() for history in histories):
            axes.set_yscale("log")
        axes.set(xlabel="time", ylabel=name, xlim=options.x_range, ylim=options.value_range)
    result.axes[0].legend(frameon=False)
    return result

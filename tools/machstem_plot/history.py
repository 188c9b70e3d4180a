"""The columns of history.csv against time."""

import csv
import math
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from . import BadInput, literal
from .options import Options
from .snapshots import Array


def read(path: Path) -> dict[str, Array]:
    try:
        with path.open(newline="", encoding="utf-8-sig") as file:
            header, *rows = csv.reader(file)
        columns = dict(zip(header, np.array(rows, dtype=float).T))
    except (OSError, ValueError) as error:
        raise BadInput(f"cannot read {path} as a history: {error}") from error
    if "time" not in columns:
        raise BadInput(f"{path} has no rows with a time")
    return columns


def figure(paths: list[Path], options: Options) -> Figure:
    files = [path / "history.csv" if path.is_dir() else path for path in paths]
    histories = [read(file) for file in files]
    shared = [name for name in histories[0] if all(name in other for other in histories)]
    names = options.fields or [name for name in shared if name not in ("step", "time")]
    if not set(names) <= set(shared):
        raise BadInput(f"the history's columns are {', '.join(shared)}")
    columns = min(len(names), 2)
    rows = math.ceil(len(names) / columns)
    result = Figure(figsize=(5 * columns, 1 + 2 * rows), constrained_layout=True)
    for index, name in enumerate(names):
        axes = result.add_subplot(rows, columns, index + 1)
        first = 1 if name in ("dt", "residual") else 0  # step 0 has neither
        for file, history in zip(files, histories):
            axes.plot(history["time"][first:], history[name][first:], linewidth=1,
                      label=literal(file.resolve().parent.name))
        if name == "residual" and any(history[name].max() > 0 for history in histories):
            axes.set_yscale("log")
        axes.set(xlabel="time", ylabel=name, xlim=options.x_range, ylim=options.value_range)
    result.axes[0].legend(frameon=False)
    return result

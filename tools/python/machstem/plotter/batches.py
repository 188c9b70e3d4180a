"""A batch's results.csv: some columns against one, with a line for each value of the other keys."""

import math
import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.ticker import FixedFormatter

from . import BadInput, literal, tables, warn
from .options import Options
from .profiles import MARKERS
from .sheets import Sheet, columns_that_fit, stack

Row = dict[str, str]
# What a study is most likely to be about. The first pattern that fits a column is taken.
DEFAULT_FIELDS = (r"force_[xy]", r"\w+_(pressure|u)_peak", r"errors\.\w+\.l1",
                  r"mass|energy|min_density|min_pressure|total_u|min_u|max_u")
MOST_DEFAULT_FIELDS = 6
MOST_IN_LEGEND = 24
COLOURS = 10  # in matplotlib's cycle
SOURCE = ""  # the name under which a row keeps its batch's; no column has it


@dataclass
class Results:
    columns: list[str]
    varied: list[str]  # the keys, which have a dot, and the user's labels
    rows: list[Row]  # of the finished cases


def file_of(path: Path) -> Path:
    return path / "results.csv" if path.is_dir() else path


def is_batch(path: Path) -> bool:
    file = file_of(path)
    if path.is_dir():
        return file.exists() and (path / "batch.json").exists()
    return file.suffix == ".csv" and {"folder", "status"} <= set(tables.header(file))


def read_one(path: Path) -> Results:
    file = file_of(path)
    with tables.rows_of(file) as lines:
        # An apostrophe keeps a spreadsheet from taking text for a formula.
        columns, *cells = [[re.sub(r"^'(?= *[-=+@\t\r])", "", cell) for cell in line]
                           for line in lines if line] or [[]]
    if not {"folder", "status"} <= set(columns) or any(len(line) != len(columns) for line in cells):
        raise BadInput(f"{file} is incomplete or altered")
    rows = [{SOURCE: file.resolve().parent.name, **dict(zip(columns, line))} for line in cells]
    others = Counter(row["status"] for row in rows if row["status"] != "finished")
    if others:
        warn(f"{file}: cases that have not finished are left out: "
             + ", ".join(f"{count} {status}" for status, count in others.items()))
    return Results(columns, columns[:columns.index("folder")],
                   [row for row in rows if row["status"] == "finished"])


def read(paths: list[Path]) -> Results:
    parts = [read_one(path) for path in paths]
    columns = list(dict.fromkeys(name for part in parts for name in part.columns))
    rows = [{**dict.fromkeys(columns, ""), **row} for part in parts for row in part.rows]
    if not rows:
        raise BadInput(f"no case of {paths[0]} has finished")
    return Results(columns, list(dict.fromkeys(name for part in parts for name in part.varied)),
                   rows)


def number(text: str) -> float:
    """NaN for text. A fraction such as 5/3 is a number."""
    above, slash, below = text.partition("/")
    try:
        value = float(above) / (float(below) if slash else 1)
    except (ValueError, ZeroDivisionError):
        return math.nan
    return value if math.isfinite(value) else math.nan


def values_of(rows: list[Row], name: str) -> list[str]:
    return list(dict.fromkeys(row[name] for row in rows if row[name]))


def is_numeric(rows: list[Row], name: str) -> bool:
    return not any(math.isnan(number(value)) for value in values_of(rows, name))


def main_key(results: Results) -> str:
    """A key before a label, one with numbers before one with text, and then the most values."""
    def merit(name: str) -> tuple[bool, bool, bool, int]:
        count = len(values_of(results.rows, name))
        return count > 1, "." in name, is_numeric(results.rows, name), count
    return max(results.varied or ["folder"], key=merit)


def column_named(results: Results, name: str) -> str:
    """A varied key may go without its section."""
    matches = [key for key in results.varied if key.endswith(f".{name}")]
    if name not in results.columns and len(matches) != 1:
        hint = "".join(f"; the nearest is {near}"
                       for near in get_close_matches(name, results.columns, 1))
        raise BadInput(f"the batch has no column {name}{hint}. Its columns are "
                       + ", ".join(results.columns))
    name = name if name in results.columns else matches[0]
    if not values_of(results.rows, name):
        raise BadInput(f"no finished case has a value of {name}")
    return name


def fields_for(results: Results, options: Options) -> list[str]:
    fields = [column_named(results, name) for name in options.fields]
    for pattern in DEFAULT_FIELDS:
        fields = fields or [name for name in results.columns if re.fullmatch(pattern, name)
                            and values_of(results.rows, name)][:MOST_DEFAULT_FIELDS]
    for name in fields:
        if not is_numeric(results.rows, name):
            raise BadInput(f"the column {name} holds text, which can only go along --x")
    return fields or [column_named(results, "steps")]


def lines_of(results: Results, along: str) -> dict[str, list[Row]]:
    """The rows of each line, by its name. A key that follows from `along` makes no new lines."""
    rows = results.rows
    places = len({row[along] for row in rows})
    keys = [SOURCE] if len(values_of(rows, SOURCE)) > 1 else []
    keys += [name for name in results.varied
             if "." in name and len({(row[along], row[name]) for row in rows}) > places]
    lines = defaultdict(list)
    for row in rows:
        label = ", ".join(f"{name} = {row[name]}" if name else row[name] for name in keys)
        lines[label].append(row)
    return lines


def draw_panel(axes: Axes, lines: dict[str, list[Row]], x: str, y: str, names: list[str]) -> None:
    """`names` are the values of an x that is text. Nothing lies between those, so no line does."""
    places = {name: float(place) for place, name in enumerate(names)}
    for index, (label, rows) in enumerate(lines.items()):
        points = [(places[row[x]] if names else number(row[x]), number(row[y]))
                  for row in rows if row[x] and row[y]]
        axes.plot([point[0] for point in points], [point[1] for point in points],
                  label=literal(label), linestyle="none" if names else "-", linewidth=1,
                  marker=MARKERS[index % len(MARKERS)], markersize=4, color=f"C{index % COLOURS}")
    if names:
        axes.set(xticks=range(len(names)), xlim=(-0.5, len(names) - 0.5))
        axes.xaxis.set_major_formatter(FixedFormatter([literal(name) for name in names]))
    axes.set(xlabel=literal(x), ylabel=literal(y))
    axes.grid(alpha=0.3)


def use_logarithms(axes: Axes, rows: list[Row], x: str, y: str) -> None:
    def is_positive(name: str) -> bool:
        return all(number(value) > 0 for value in values_of(rows, name))
    if not is_positive(y):
        raise BadInput(f"--log needs values above 0, and {y} has others")
    axes.set_yscale("log")
    if is_positive(x):
        axes.set_xscale("log")


def sheet(paths: list[Path], options: Options) -> Sheet:
    results = read(paths)
    x = column_named(results, options.x_column or main_key(results))
    fields = fields_for(results, options)
    # Where x is a result, as in error against time, the lines still follow a varied key.
    along = x if x in (*results.varied, "folder") else main_key(results)
    if is_numeric(results.rows, along):
        results.rows.sort(key=lambda row: number(row[along] or "0"))
    lines = lines_of(results, along)
    names = [] if is_numeric(results.rows, x) else values_of(results.rows, x)
    result = stack(1) if len(fields) == 1 else Sheet(columns_that_fit(2, options), (4, 2.8))
    panels = result.add_panels(len(fields))
    for axes, y in zip(panels, fields):
        if missing := sum(not (row[x] and row[y]) for row in results.rows):
            warn(f"cases that lack {x} or {y} are left out: {missing}")
        draw_panel(axes, lines, x, y, names)
        if options.log:
            use_logarithms(axes, results.rows, x, y)
        axes.set(xlim=options.x_range, ylim=options.value_range or options.y_range)
    if len(lines) > MOST_IN_LEGEND:
        warn(f"there are {len(lines)} lines, which is too many for a legend")
    elif len(lines) > 1:
        result.legend_of = panels[:1]
    return result

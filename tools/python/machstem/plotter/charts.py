"""The JSON of `machstem converge` and `machstem bench`."""

import json
from collections import defaultdict
from operator import itemgetter
from pathlib import Path
from typing import Any, Callable

import numpy as np
from matplotlib.axes import Axes

from . import BadInput, literal
from .options import Options
from .profiles import MARKERS
from .sheets import Sheet, columns_that_fit

Row = dict[str, Any]
NARROWEST_BENCHMARK = 24  # ems; the schemes' names take up to half
LINES_PER_BAR = 1.2  # the least room for a scheme's name, in ems


def read(path: Path) -> Row:
    try:
        document = json.loads(path.read_bytes())
    except (OSError, ValueError) as error:
        raise BadInput(f"cannot read {path} as JSON: {error}") from error
    if not isinstance(document, dict) or document.get("kind") not in ("convergence", "benchmark"):
        raise BadInput(f"{path} is not the JSON of `machstem converge` or `machstem bench`")
    return document


def group(rows: list[Row], name: Callable[[Row], str]) -> dict[str, list[Row]]:
    """Rows by their name, with their file's if there are several files."""
    groups = defaultdict(list)
    for row in rows:
        groups[name(row) + row["source"]].append(row)
    return groups


def draw_lines(axes: Axes, groups: dict[str, list[Row]], x: Callable[[Row], float],
               y: Callable[[Row], float]) -> None:
    """A timing's bar spans its spread."""
    for index, (label, rows) in enumerate(groups.items()):
        bars = [y(row) * row["spread"] / 2 for row in rows] if "spread" in rows[0] else None
        axes.errorbar([x(row) for row in rows], [y(row) for row in rows], bars, label=label,
                      markersize=4, marker=MARKERS[index % len(MARKERS)], linewidth=1, capsize=2)
    axes.grid(alpha=0.3)


def tick_at(axes: Axes, values: list[int]) -> None:
    axes.set_xticks(sorted(set(values)))
    axes.set_xticks([], minor=True)


def convergence(document: Row, rows: list[Row], options: Options) -> Sheet:
    field = options.fields[0] if options.fields else next(iter(rows[0]["errors"]))
    if any(field not in row["errors"] for row in rows):
        raise BadInput(f"the study has errors of {', '.join(rows[0]['errors'])}")
    if not any(row["errors"][field]["l1"] for row in rows):
        raise BadInput(f"every error of {field} is zero, which a logarithmic scale cannot show")

    def label(scheme: str, runs: list[Row]) -> str:
        order = runs[-1]["errors"][field]["order"]
        return scheme if order is None else f"{scheme}, order {order:.2f}"

    groups = {label(scheme, runs): runs
              for scheme, runs in group(rows, lambda row: str(row["scheme"])).items()}
    result = Sheet(2, (4, 3.6),
                   f"{literal(document['problem'])}, against the {document['reference']}")
    panels = result.add_panels(2, sharey=True)
    for axes, key, name in zip(panels, ("nx", "seconds"),
                               ("cells along x", "stepping time, s")):
        draw_lines(axes, groups, itemgetter(key), lambda row: float(row["errors"][field]["l1"]))
        axes.set(xscale="log", yscale="log", xlabel=name)
    tick_at(panels[0], [row["nx"] for row in rows])
    panels[0].set_ylabel(f"mean error of {field}")
    result.legend_of = panels[:1]
    return result


def draw_steps(axes: Axes, rows: list[Row]) -> None:
    schemes = list(dict.fromkeys(row["scheme"] for row in rows))
    groups = group(rows, lambda row: str(row["simd"]))
    height = 0.8 / len(groups)
    for index, (label, members) in enumerate(groups.items()):
        rates = np.array([row["median"] for row in members]) / 1e6
        axes.barh([schemes.index(row["scheme"]) - 0.4 + (index + 0.5) * height for row in members],
                  rates, height, xerr=rates * [row["spread"] / 2 for row in members], label=label,
                  error_kw={"linewidth": 0.7})
    axes.set_yticks(range(len(schemes)), schemes)
    axes.invert_yaxis()
    axes.set_xlabel("million cell updates per second, whole step")


def draw_scaling(axes: Axes, rows: list[Row]) -> None:
    by_threads = rows[0]["part"] == "threads"
    key = "threads" if by_threads else "nx"
    draw_lines(axes, group(rows, lambda row: f"{row['scheme']}, {row['simd']}"),
               itemgetter(key), lambda row: float(row["median"]) / 1e6)
    axes.set(xscale="linear" if by_threads else "log", ylabel="million cell updates per second",
             ylim=(0, 1.1e-6 * max(row["median"] * (1 + row["spread"] / 2) for row in rows)),
             xlabel="threads" if by_threads else "cells along each side")
    tick_at(axes, [row[key] for row in rows])


def operations_of(row: Row) -> float:
    """In an update; zero if they were not counted."""
    counts = row.get("per_update", {})
    return float(sum(counts.get(name) or 0 for name in ("operations", "divisions", "roots")))


def draw_roofline(axes: Axes, rows: list[Row], ceilings: Row) -> None:
    """Whole steps on one core, under the rates of its memory and of each level's arithmetic."""
    intensities = [operations_of(row) / row["per_update"]["bytes"] for row in rows]
    span = np.geomspace(min(intensities) / 4, max(intensities) * 2, 200)
    for index, (label, members) in enumerate(group(rows, itemgetter("simd")).items()):
        x = [operations_of(row) / row["per_update"]["bytes"] for row in members]
        y = [operations_of(row) * row["median"] / 1e9 for row in members]
        colour = f"C{index}"
        axes.plot(x, y, MARKERS[index % len(MARKERS)], markersize=4, color=colour, label=label)
        if members[0]["simd"] in ceilings:
            roof = np.minimum(span * ceilings["memory_bytes_per_second"],
                              ceilings[members[0]["simd"]]["operations_per_second"])
            axes.plot(span, roof / 1e9, color=colour, linewidth=1)
        for place, height, row in sorted(zip(x, y, members), key=itemgetter(0)):
            if index == 0:  # the layout leaves out names that would touch
                axes.annotate(row["scheme"], (place, height), (0, -5), textcoords="offset points",
                              rotation=90, ha="center", va="top", fontsize="x-small")
    axes.set(xscale="log", yscale="log", xlabel="operations per byte to and from memory",
             ylabel="billion operations per second")
    axes.grid(alpha=0.3)


def benchmark(document: Row, rows: list[Row], options: Options) -> Sheet:
    parts = defaultdict(list)
    for row in rows:
        if row["measure"] == "step" and (row["part"] != "sizes" or row["nx"] == row["ny"]):
            parts[row["part"]].append(row)
    if counted := [row for row in parts.get("kernels", []) if operations_of(row)]:
        parts["roofline"] = counted
    schemes = len({row["scheme"] for row in rows})
    result = Sheet(columns_that_fit(len(parts), options, NARROWEST_BENCHMARK),
                   (4, max(3, 0.3 * schemes)),
                   literal(f"{document['machine']['cpu']}, {document['machine']['compiler']}"),
                   fewest_lines=LINES_PER_BAR * schemes if "kernels" in parts else 0)
    result.legend_of = result.add_panels(len(parts))
    for axes, (part, members) in zip(result.legend_of, parts.items()):
        if part == "roofline":
            draw_roofline(axes, members, document["ceilings"])
        else:
            (draw_steps if part == "kernels" else draw_scaling)(axes, members)
    return result


def sheet(paths: list[Path], options: Options) -> Sheet:
    documents = [read(path) for path in paths]
    if len({document["kind"] for document in documents}) > 1:
        raise BadInput("a convergence study and a benchmark cannot share a figure")
    try:
        rows = [{**row, "source": f" ({literal(path.stem)})" if len(paths) > 1 else ""}
                for path, document in zip(paths, documents) for row in document["results"]]
        if documents[0]["kind"] == "convergence":
            return convergence(documents[0], rows, options)
        return benchmark(documents[0], rows, options)
    except (KeyError, IndexError, TypeError, ValueError) as error:
        raise BadInput(f"{paths[0]} is incomplete or altered: {error!r}") from error

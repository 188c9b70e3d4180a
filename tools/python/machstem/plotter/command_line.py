"""The command line of machstem-plot. Its exit statuses are machstem's."""

import argparse
import io
import math
import os
import re
import sys
from pathlib import Path
from typing import BinaryIO, Callable, Optional

import matplotlib
from matplotlib.figure import Figure
from numpy.linalg import LinAlgError

from . import (BadInput, batches, charts, fields, flows, history, layout, lettering, literal,
               probes, snapshots, tables)
from .options import Interval, Options

FORMATS = ("png", "pdf", "svg", "gif")
STYLES = ("map", "contours", "schlieren")
SIGNED_FLAGS = ("--zoom", "--range", "--time")
LARGEST = 1e150  # matplotlib multiplies coordinates
INCHES = (0.5, 50)  # a larger number is likely to be millimetres or pixels


def between(low: float, high: float) -> Callable[[str], float]:
    def number(text: str) -> float:
        if not low <= float(text) <= high:
            raise argparse.ArgumentTypeError(f"expected a number from {low:g} to {high:g}")
        return float(text)
    return number


def positive(text: str) -> float:
    if not 0 < float(text) <= 2000:
        raise argparse.ArgumentTypeError("expected a number above 0 and up to 2000")
    return float(text)


def intervals(text: str) -> list[Interval]:
    numbers = [float(part) for part in text.split(",")]
    pairs = list(zip(numbers[::2], numbers[1::2]))
    if len(numbers) not in (2, 4) or not all(-math.inf < a < b < math.inf for a, b in pairs):
        raise argparse.ArgumentTypeError("expected rising pairs of numbers, such as 0,1")
    if not all(max(-a, b) < LARGEST and b - a > 1 / LARGEST for a, b in pairs):
        raise argparse.ArgumentTypeError(f"expected sizes from {1 / LARGEST:g} to {LARGEST:g}")
    return pairs


def size(text: str) -> list[float]:
    try:
        inches = [float(part) for part in re.split("[,xX]", text)]
    except ValueError:
        inches = []
    if len(inches) not in (1, 2) or not all(INCHES[0] <= side <= INCHES[1] for side in inches):
        raise argparse.ArgumentTypeError(
            f"expected WIDTH or WIDTH,HEIGHT in inches, each from {INCHES[0]} to {INCHES[1]}")
    return inches


def aspect(text: str) -> Optional[float]:
    if text in ("auto", "equal"):
        return None if text == "auto" else 1
    try:
        return between(1e-9, 1e9)(text)
    except ValueError:
        raise argparse.ArgumentTypeError("expected auto, equal or a number") from None


def cut(text: str) -> tuple[str, float]:
    axis, _, position = text.partition("=")
    if axis not in ("x", "y") or not position:
        raise argparse.ArgumentTypeError("expected x=NUMBER or y=NUMBER")
    return axis, float(position)


def parser() -> argparse.ArgumentParser:
    result = argparse.ArgumentParser(
        prog="machstem-plot", description="Draws machstem's results. It needs no display.",
        epilog="Example: machstem-plot out/double_mach --style contours --zoom 0,3 -o mach.pdf")
    add = result.add_argument
    add("paths", metavar="PATH", nargs="+", type=Path,
        help="folders of runs or batches, snapshots, CSV files, or the JSON of converge or bench")
    add("-o", "--output", metavar="FILE", type=Path,
        help="a .png, .pdf or .svg, or a .gif of the whole series (default: NAME.png)")
    add("--field", metavar="A,B", default="",
        help=f"any of {', '.join(fields.NAMES)}; or columns of a history or a batch")
    add("--x", metavar="COLUMN",
        help="the column of a history or a batch along x (default: the time, or a varied key)")
    add("--y", metavar="A,B", dest="field", default=argparse.SUPPRESS, help="the same as --field")
    add("--style", choices=STYLES, default="map", help="how 2D fields are drawn")
    add("--time", type=between(-math.inf, math.inf),
        help="take the snapshot nearest to this time (default: the last)")
    add("--zoom", metavar="X0,X1[,Y0,Y1]", type=intervals, default=[], help="show only this part")
    add("--range", metavar="LOW,HIGH", type=intervals, default=[],
        help="the range of the field's values")
    add("--cut", metavar="x=X|y=Y", type=cut, help="draw a 2D field along this line")
    add("--mirror", action="store_true", help="add a 2D field's image in the axis, y = 0")
    add("--aspect", metavar="auto|equal|N", type=aspect,
        help="stretch a 2D field's y N times; equal is true scale, and auto, the default, "
             "stretches only a very long or tall domain")
    instead = result.add_mutually_exclusive_group().add_argument
    instead("--history", action="store_true", help="draw the runs' histories")
    instead("--probes", action="store_true", help="draw the traces of the runs' probes")
    instead("--wall", action="store_true",
            help="draw the pressure and the Mach number along the solids' walls")
    add("--levels", metavar="N", type=positive, default=30,
        help="the number of contours (default: 30)")
    add("--colormap", metavar="NAME", help="one of matplotlib's colour maps (default: turbo)")
    add("--log", action="store_true",
        help="space a 2D field's colours or contours, or a batch's axes, logarithmically")
    add("--title", help="a title in place of the usual one; may be empty")
    add("--size", metavar="WIDTH[,HEIGHT]", type=size, default=[],
        help="the figure's size in inches; without a height, that follows from the content")
    add("--font-size", metavar="POINTS", type=between(2, 72), default=10,
        help="the size of the text (default: 10)")
    add("--dpi", type=between(5, 2000), help="default: 150, or 80 for a GIF")
    # A GIF counts a frame's time in hundredths of a second, in 16 bits.
    add("--fps", type=between(0.00153, 2000), default=5,
        help="a GIF's frames per second (default: 5)")
    # Released abbreviations, which other flags would make ambiguous.
    add("--s", dest="style", choices=STYLES, default=argparse.SUPPRESS, help=argparse.SUPPRESS)
    add("--l", dest="levels", type=positive, default=argparse.SUPPRESS, help=argparse.SUPPRESS)
    return result


def join_negative_values(words: list[str]) -> list[str]:
    """argparse would take the value of `--zoom -1,1` for a flag."""
    joined: list[str] = []
    for word in words:
        if joined and joined[-1] in SIGNED_FLAGS:
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def options_of(arguments: argparse.Namespace) -> Options:
    if arguments.colormap and arguments.colormap not in matplotlib.colormaps:
        raise BadInput(f"matplotlib has no colour map '{arguments.colormap}'")
    x_range, y_range = (arguments.zoom + [None, None])[:2]
    width, height = (arguments.size + [None, None])[:2]
    return Options(
        fields=[field.strip() for field in arguments.field.split(",") if field],
        style=arguments.style, mirror=arguments.mirror, wall=arguments.wall, x_range=x_range,
        y_range=y_range, value_range=next(iter(arguments.range), None), cut=arguments.cut,
        aspect=arguments.aspect, levels=math.ceil(arguments.levels), colormap=arguments.colormap,
        log=arguments.log, title=arguments.title and literal(arguments.title), width=width,
        height=height, font_size=arguments.font_size, x_column=arguments.x)


def kind_of_path(path: Path, arguments: argparse.Namespace) -> str:
    if not path.exists():
        raise BadInput(f"there is no file or folder {path}")
    suffix = path.suffix if path.is_file() else ""
    if suffix == ".json":
        return "chart"
    if batches.is_batch(path):
        if arguments.history or arguments.probes or arguments.wall:
            raise BadInput(f"{path} is a batch; for that figure, name its cases' folders")
        return "batch"
    if arguments.probes or (suffix == ".csv" and probes.names_in(tables.header(path))):
        return "probes"
    return "history" if arguments.history or suffix == ".csv" else "flow"


def kind_of(arguments: argparse.Namespace) -> str:
    kinds = {kind_of_path(path, arguments) for path in arguments.paths}
    if len(kinds) > 1:
        raise BadInput("snapshots, histories, probes, batches and JSON cannot share a figure")
    if arguments.x and not kinds <= {"batch", "history"}:
        raise BadInput("--x is for a batch, or for a run's --history")
    return kinds.pop()


def draw(arguments: argparse.Namespace, options: Options) -> Figure:
    lettering.use_font_size(options.font_size)
    kind = kind_of(arguments)
    if kind == "flow":
        sheet = flows.sheet([snapshots.choose(path, arguments.time) for path in arguments.paths],
                            options)
    elif options.log and kind != "batch":
        raise BadInput(flows.LOG_IS_FOR_MAPS)
    else:
        sheets = {"batch": batches.sheet, "chart": charts.sheet, "history": history.sheet,
                  "probes": probes.sheet}
        sheet = sheets[kind](arguments.paths, options)
    layout.arrange(sheet, options)
    return sheet.figure


def render(arguments: argparse.Namespace, file_format: str, out: BinaryIO) -> Optional[Figure]:
    options = options_of(arguments)
    if file_format == "gif":
        if kind_of(arguments) != "flow":
            raise BadInput("only snapshots can be animated")
        flows.animate(arguments.paths, options, arguments.dpi or 80, arguments.fps, out)
        return None
    figure, dpi = draw(arguments, options), arguments.dpi or 150
    if file_format == "png":
        layout.use_whole_pixels(figure, dpi)
    figure.savefig(out, format=file_format, dpi=dpi)
    return figure


def render_or_refuse(arguments: argparse.Namespace, file_format: str,
                     out: BinaryIO) -> Optional[Figure]:
    """Flags that are each in range may still add up to more than matplotlib can do."""
    try:
        return render(arguments, file_format, out)
    except (ValueError, ArithmeticError, RuntimeError, MemoryError, LinAlgError) as error:
        raise BadInput(f"cannot draw this: {str(error) or 'out of memory'}; "
                       "check --dpi, --size, --zoom and --range") from error


def format_of(output: Path) -> str:
    file_format = output.suffix.lower().lstrip(".")
    if file_format not in FORMATS:
        raise BadInput(f"{output}: the name must end in one of .{', .'.join(FORMATS)}")
    return file_format


def save(contents: bytes, path: Path) -> None:
    """A failure leaves any earlier figure of that name as it was."""
    temporary = path.with_name(f".{path.name}.tmp")
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        temporary.write_bytes(contents)
        os.replace(temporary, path)
    finally:
        temporary.unlink(missing_ok=True)


def main(words: list[str]) -> int:
    arguments = parser().parse_intermixed_args(join_negative_values(words))
    first = arguments.paths[0].resolve()
    output = arguments.output or Path(f"{first.name if first.is_dir() else first.stem}.png")
    try:
        contents = io.BytesIO()
        render_or_refuse(arguments, format_of(output), contents)
        save(contents.getvalue(), output)
    except BadInput as error:
        print(f"machstem-plot: {error}", file=sys.stderr)
        return 2
    except OSError as error:
        print(f"machstem-plot: cannot write {output}: {error}", file=sys.stderr)
        return 1
    print(output)
    return 0

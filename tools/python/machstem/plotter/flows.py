"""Figures and animations of snapshots: as maps, as profiles or along their walls."""

from pathlib import Path
from typing import BinaryIO, Iterator, Optional

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from . import BadInput, layout, lettering, maps, profiles, snapshots, walls
from .fields import label
from .options import Interval, Options
from .sheets import Sheet
from .snapshots import Snapshot

SHORTEST_FRAME = 10  # that a GIF can hold, in milliseconds
LOG_IS_FOR_MAPS = "--log is for the colours or contours of whole 2D fields"


def wants_profiles(frame: list[Snapshot], options: Options) -> bool:
    for field in options.fields:
        label(field)  # refuses an unknown one
    if options.wall and (options.cut or options.mirror or options.style != "map"):
        raise BadInput("--wall does not go with --cut, --mirror or --style")
    lines = [snapshot.y is None or options.cut is not None for snapshot in frame]
    if any(lines) != all(lines):
        raise BadInput("1D and 2D runs share a figure only with --cut")
    if lines[0] and options.style != "map":
        raise BadInput(f"--style {options.style} is for whole 2D fields")
    if lines[0] and options.mirror:
        raise BadInput("--mirror is for whole 2D fields")
    if options.log and (lines[0] or options.wall or options.style == "schlieren"):
        raise BadInput(LOG_IS_FOR_MAPS)
    return lines[0]


def sheet(frame: list[Snapshot], options: Options,
          ranges: Optional[dict[str, Interval]] = None) -> Sheet:
    draw = profiles.sheet if wants_profiles(frame, options) else maps.sheet
    return (walls.sheet if options.wall else draw)(frame, options, ranges)


def frames(paths: list[Path]) -> Iterator[list[Snapshot]]:
    """Several runs advance side by side. Several snapshots are one run's frames."""
    runs = [snapshots.series(path) for path in paths]
    if all(run == [path] for run, path in zip(runs, paths)):
        runs = [paths]
    for index in range(max(map(len, runs))):
        yield [snapshots.read(run[min(index, len(run) - 1)]) for run in runs]


def ranges_of(frame: list[Snapshot], options: Options) -> dict[str, Interval]:
    lines = wants_profiles(frame, options)
    if options.wall:
        return {field: walls.value_range(frame, field) for field in walls.fields_of(options)}
    if lines:
        return {field: profiles.value_range(frame, field, options)
                for field in profiles.fields_of(frame, options)}
    return {field: maps.value_range(frame, field, options)
            for field in options.fields or [snapshot.default_field for snapshot in frame]}


def shared_ranges(paths: list[Path], options: Options) -> dict[str, Interval]:
    """Scales that hold for every frame."""
    ranges: dict[str, Interval] = {}
    for frame in frames(paths):
        for field, (low, high) in ranges_of(frame, options).items():
            before = ranges.get(field, (low, high))
            ranges[field] = min(low, before[0]), max(high, before[1])
    return ranges


def animate(paths: list[Path], options: Options, dpi: float, rate: float, out: BinaryIO) -> None:
    ranges = shared_ranges(paths, options)
    for path in paths:
        snapshots.warn_if_run_got_further(path)
    lettering.use_font_size(options.font_size)
    wordiest = max(frames(paths), key=lambda frame: sum(len(maps.heading(one)) for one in frame))
    shared = layout.arrange(sheet(wordiest, options, ranges), options)
    images = []
    for frame in frames(paths):
        drawn = sheet(frame, options, ranges)
        layout.arrange(drawn, options, shared)
        layout.use_whole_pixels(drawn.figure, dpi)
        canvas = FigureCanvasAgg(drawn.figure)
        canvas.draw()
        images.append(Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB").quantize())
    images[0].save(out, "GIF", save_all=True, append_images=images[1:], loop=0,
                   duration=max(1000 / rate, SHORTEST_FRAME))

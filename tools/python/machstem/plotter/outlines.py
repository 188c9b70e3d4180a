"""The straight segments of a snapshot's walls: their order, and the solid behind them."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import product
from typing import Iterator, Optional

import numpy as np

from .fields import Array


@dataclass
class Wall:
    """A row for each segment, in any order. The normals point into the fluid."""
    middles: Array
    normals: Array
    lengths: Array
    values: dict[str, Array]

    @property
    def ends(self) -> Array:
        """Each segment's start and end, with the fluid on the left: clockwise round a body."""
        half = self.normals[:, ::-1] * [0.5, -0.5] * self.lengths[:, None]
        return np.stack([self.middles - half, self.middles + half], axis=1)

    def reflected(self) -> "Wall":
        return Wall(self.middles * [1, -1], self.normals * [1, -1], self.lengths, self.values)

    def joined(self, other: "Wall") -> "Wall":
        return Wall(np.r_[self.middles, other.middles], np.r_[self.normals, other.normals],
                    np.r_[self.lengths, other.lengths],
                    {name: np.r_[self.values[name], other.values[name]] for name in self.values})


def _successors(ends: Array) -> dict[int, int]:
    """The nearest ends and starts pair first. A gap may be a cell, at a thickened tip."""
    starts = defaultdict(list)
    for segment, start in enumerate(np.floor(ends[:, 0]).tolist()):
        starts[tuple(start)].append(segment)
    pairs = [(segment, other) for segment, (x, y) in enumerate(np.floor(ends[:, 1]).tolist())
             for near in product((x - 1, x, x + 1), (y - 1, y, y + 1))
             for other in starts.get(near, ()) if other != segment]
    first, second = np.array(pairs, dtype=int).reshape(-1, 2).T
    gaps = np.hypot(*(ends[first, 1] - ends[second, 0]).T)
    following: dict[int, int] = {}
    taken = set()
    for pair in np.argsort(gaps, kind="stable"):
        segment, other = pairs[pair]
        if gaps[pair] < 1 and segment not in following and other not in taken:
            following[segment] = other
            taken.add(other)
    return following


def chains(wall: Wall, spacing: Array) -> Iterator[list[int]]:
    """The segments of each wall in order. A closed one starts at its least x."""
    ends = wall.ends / spacing
    following = _successors(ends)
    has_predecessor = np.isin(np.arange(len(ends)), list(following.values()))
    done = set()
    for start in np.lexsort((ends[:, 0, 1], ends[:, 0, 0].round(6), has_predecessor)).tolist():
        chain = []
        segment: Optional[int] = start
        while segment is not None and segment not in done:
            chain.append(segment)
            done.add(segment)
            segment = following.get(segment)
        if chain:
            yield chain


def _behind(polygon: list[Array], middle: Array, normal: Array) -> list[Array]:
    """The part of a convex polygon on the solid side of a segment's line."""
    heights = [float((corner - middle) @ normal) for corner in polygon]
    part = []
    for index, (corner, height) in enumerate(zip(polygon, heights)):
        before = heights[index - 1]
        if (before < 0) != (height < 0):
            part.append(corner + (polygon[index - 1] - corner) * (height / (height - before)))
        if height < 0:
            part.append(corner)
    return part


def solid_polygons(wall: Wall, corner: Array, spacing: Array) -> Iterator[Array]:
    """The solid parts of the cells that the segments cross, anticlockwise."""
    cells = defaultdict(list)
    places = (wall.middles - corner) / spacing
    crosses = (np.abs(places - places.round()) > 1e-9).all(axis=1)  # or else it lies on a face
    for segment in np.flatnonzero(crosses):
        cells[tuple(np.floor(places[segment]))].append(segment)
    for cell, segments in cells.items():
        square = list(corner + spacing * (np.array([(0, 0), (1, 0), (1, 1), (0, 1)]) + cell))
        # The two sides of a thin plate stand back to back, and bound one polygon.
        groups = {tuple(other for other in segments
                        if (wall.middles[segment] - wall.middles[other]) @ wall.normals[other] <= 0)
                  for segment in segments}
        for group in groups:
            polygon = square
            for segment in group:
                polygon = _behind(polygon, wall.middles[segment], wall.normals[segment])
            if len(polygon) > 2:
                yield np.array(polygon)

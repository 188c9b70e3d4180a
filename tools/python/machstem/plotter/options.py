"""What the user may choose about a figure."""

from dataclasses import dataclass
from typing import Optional

Interval = tuple[float, float]


@dataclass
class Options:
    fields: list[str]  # empty for the default
    style: str
    mirror: bool
    wall: bool
    x_range: Optional[Interval]
    y_range: Optional[Interval]
    value_range: Optional[Interval]
    cut: Optional[tuple[str, float]]
    aspect: Optional[float]  # None to stretch only what would be a sliver
    levels: int
    colormap: Optional[str]
    log: bool
    title: Optional[str]
    width: Optional[float]  # in inches
    height: Optional[float]
    font_size: float  # in points
    x_column: Optional[str] = None  # of a table

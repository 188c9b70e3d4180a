"""The size of text, and its breaking into lines. Lengths are in points."""

import re
from functools import lru_cache

import matplotlib
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

POINTS_PER_INCH = 72
# Not the spaces in "t = 0.2", "60 × 20" or before a power of ten.
BREAKS = re.compile(r"(?<![=×/−]) (?![=×])")


def use_font_size(size: float) -> None:
    """Also overrides those settings of a matplotlibrc that would undo the layout."""
    matplotlib.rcParams.update({
        "font.size": size, "axes.titlesize": "medium", "axes.labelsize": "medium",
        "xtick.labelsize": "medium", "ytick.labelsize": "medium", "legend.fontsize": "medium",
        "axes.titlepad": 0.8 * size,  # a wide title must clear the top tick's label
        # matplotlib's own proportions, at its 10 points
        "axes.labelpad": 0.4 * size, "axes.linewidth": 0.08 * size,
        **{f"{axis}tick.{key}": share * size for axis in "xy" for key, share in (
            ("major.size", 0.35), ("major.pad", 0.35), ("major.width", 0.08), ("minor.size", 0.2))},
        "text.hinting": "no_hinting",  # so that text has one size in every format and at any dpi
        "pdf.fonttype": 42,  # TrueType; journals refuse the default, Type 3
        "savefig.bbox": "standard", "figure.autolayout": False,
        "figure.constrained_layout.use": False})


def em() -> float:
    """The font's size."""
    return float(matplotlib.rcParams["font.size"])


@lru_cache(maxsize=None)
def _width_in_ems(line: str) -> float:
    return float(text_to_path.get_text_width_height_descent(line, FontProperties(size=1), False)[0])


def width(text: str) -> float:
    return em() * max(map(_width_in_ems, text.split("\n")))


def _fill(pieces: list[str], joint: str, room: float) -> list[str]:
    lines = pieces[:1]
    for piece in pieces[1:]:
        if width(lines[-1] + joint + piece) <= room:
            lines[-1] += joint + piece
        else:
            lines.append(piece)
    return lines


def _wrap_line(line: str, room: float, breaks_words: bool) -> list[str]:
    if width(line) <= room:
        return [line]
    words = []
    for word in BREAKS.split(line):
        is_broken = breaks_words and width(word) > room
        words += _fill(re.findall(r"\\\$|.", word), "", room) if is_broken else [word]
    lines = _fill(words, " ", room)
    # Lines of even length read better than a full one and a stray word.
    narrower = (_fill(words, " ", room * tenths / 10) for tenths in range(5, 10))
    return next((even for even in narrower if len(even) == len(lines)), lines)


def wrap(text: str, room: float, breaks_words: bool = True) -> str:
    return "\n".join(part for line in text.split("\n")
                     for part in _wrap_line(line, room, breaks_words))

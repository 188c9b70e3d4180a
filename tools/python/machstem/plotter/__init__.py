"""The code behind machstem-plot."""

import sys


class BadInput(Exception):
    """Something that the user asked for cannot be drawn. The message says why."""


def warn(text: str) -> None:
    print(f"machstem-plot: warning: {text}", file=sys.stderr)


def literal(text: object) -> str:
    """A user's text, kept from matplotlib's reading of $...$ as mathematics."""
    return str(text).replace("$", r"\$")

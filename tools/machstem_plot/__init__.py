"""The code behind machstem-plot."""


class BadInput(Exception):
    """Something that the user asked for cannot be drawn. The message says why."""


def literal(text: object) -> str:
    """A user's text, kept from matplotlib's reading of $...$ as mathematics."""
    return str(text).replace("$", r"\$")

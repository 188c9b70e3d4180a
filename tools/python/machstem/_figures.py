"""machstem-plot as a function."""

import io
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn, Optional

from ._errors import InputError
from ._values import PathName, as_path, as_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def _refuse(message: str) -> NoReturn:
    raise InputError(message)


def _flag_words(flags: dict[str, Any]) -> list[str]:
    return [f"--{name.replace('_', '-')}" + ("" if value is True else f"={as_text(value)}")
            for name, value in flags.items() if value is not None and value is not False]


def plot(*paths: PathName, output: Optional[PathName] = None, **flags: Any) -> "Optional[Figure]":
    """Draws what `machstem-plot` does, and returns matplotlib's figure, or None for a GIF.

    The keywords are its flags, as in plot("out/sod", field="pressure", zoom=(0.4, 0.9)). With
    `output` the figure is also written to that file.
    """
    import matplotlib  # these take a while to import

    from .plotter import BadInput, command_line
    parser = command_line.parser()
    setattr(parser, "error", _refuse)  # it would print and exit
    arguments = parser.parse_args([*_flag_words(flags), "--", *map(as_path, paths)])
    try:
        with matplotlib.rc_context():
            if output is None:
                return command_line.draw(arguments, command_line.options_of(arguments))
            contents, file = io.BytesIO(), Path(as_path(output))
            figure = command_line.render_or_refuse(arguments, command_line.format_of(file),
                                                   contents)
    except BadInput as error:
        raise InputError(str(error)) from error
    command_line.save(contents.getvalue(), file)
    return figure

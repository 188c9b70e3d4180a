"""The two ways to fail, which are the command's exit statuses 2 and 1."""


class InputError(ValueError):
    """Something that was given is wrong. Nothing has changed."""

    __module__ = "machstem"


class RunError(RuntimeError):
    """A step has failed, or the machine has: it is out of memory, or cannot write a file."""

    __module__ = "machstem"

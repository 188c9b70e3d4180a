"""The declarations of machstem.h. ctypes releases the GIL during every call."""

import ctypes
import os
from ctypes import POINTER, c_char, c_char_p, c_double, c_int, c_int64, c_size_t, c_void_p
from functools import cache
from pathlib import Path
from typing import Any, Callable

from ._errors import InputError, RunError

SONAME = "libmachstem.so.1"
BAD_INPUT = 2
Message = c_char * 2048


class Field(ctypes.Structure):
    _fields_ = [("name", c_char_p), ("values", c_void_p), ("count", c_size_t)]


CREATION = (c_int, c_char_p, POINTER(c_char_p), c_int, POINTER(c_void_p), Message)
# The result's type, and then the arguments'.
FUNCTIONS: dict[str, tuple[Any, ...]] = {
    "version": (c_char_p,),
    "create": CREATION,
    "create_from_text": CREATION,
    "free": (None, c_void_p),
    "cells": (c_size_t, c_void_p, c_int),
    "field_name": (c_char_p, c_void_p, c_int),
    "get": (c_int, c_void_p, c_char_p, c_void_p, c_size_t, Message),
    "set": (c_int, c_void_p, POINTER(Field), c_size_t, Message),
    "advance": (c_int, c_void_p, c_double, c_int64, Message),
    "time": (c_double, c_void_p),
    "steps": (c_int64, c_void_p),
    "ending": (c_char_p, c_void_p),
    "warning": (c_char_p, c_void_p, c_int, POINTER(c_char_p)),
    "table": (c_int, c_void_p, c_char_p, POINTER(c_char_p), Message),
    "save": (c_int, c_void_p, c_char_p, c_int, Message),
}


def _library_path() -> Path:
    """An installed package has it beside this file, and a checkout in its build folder."""
    if chosen := os.environ.get("MACHSTEM_LIBRARY"):
        return Path(chosen).absolute()
    here = Path(__file__).resolve().parent
    is_checkout = (here / ".." / ".." / ".." / "CMakeLists.txt").exists()
    return here.parents[2] / "build" / SONAME if is_checkout else here / SONAME


@cache
def library() -> ctypes.CDLL:
    try:
        loaded = ctypes.CDLL(str(_library_path()))
    except OSError as error:
        raise ImportError(f"machstem cannot load its library: {error}. Build it with "
                          "tools/quickstart, or install the package again with pip.") from error
    for name, (result, *arguments) in FUNCTIONS.items():
        function = getattr(loaded, f"machstem_{name}")
        function.restype, function.argtypes = result, arguments
    return loaded


def call(function: Callable[..., int], *arguments: object) -> None:
    """For a function that ends in an error and returns a status."""
    message = Message()
    if status := function(*arguments, message):
        raise (InputError if status == BAD_INPUT else RunError)(decoded(message.value))


def encoded(text: str) -> bytes:
    if "\0" in text:  # C would stop reading there
        raise InputError(f"{text[:60]!r} holds a zero character")
    return text.encode(errors="surrogateescape")


def decoded(text: bytes) -> str:
    return text.decode(errors="replace")


def version() -> str:
    return decoded(library().machstem_version())

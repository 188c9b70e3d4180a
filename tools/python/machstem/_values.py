"""Python's values as the library takes them: overrides as text, and fields as whole arrays."""

import os
from collections.abc import Iterable, Mapping
from typing import Any, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError

Array = NDArray[np.float64]
Overrides = Union[Mapping[str, Any], Iterable[str]]
PathName = Union[str, "os.PathLike[str]"]


def as_path(path: PathName) -> str:
    """No shell has expanded a ~ in it."""
    return os.path.expanduser(os.fsdecode(path))


def as_text(value: Any) -> str:
    """As it is written in an input or on a command line. A number keeps all its digits."""
    if isinstance(value, (np.ndarray, np.generic)):
        value = value.tolist()
    if isinstance(value, bool):
        return "on" if value else "off"
    if isinstance(value, (list, tuple, range)):
        return ",".join(map(as_text, value))
    return "none" if value is None else str(value)


def override_words(overrides: Overrides) -> list[str]:
    if isinstance(overrides, Mapping):
        return [f"{key}={as_text(value)}" for key, value in overrides.items()]
    return [overrides] if isinstance(overrides, str) else list(map(str, overrides))


def as_numbers(name: str, value: Any) -> Array:
    """Labelled axes go by their labels, and masked values become NaN."""
    if {"x", "y"} <= set(getattr(value, "dims", ())):
        value = value.transpose("y", "x", ...)
    try:
        array = np.asanyarray(value)
    except ValueError as error:
        raise InputError(f"{name} is not an array: {error}") from error
    if array.dtype.kind not in "biuf":
        raise InputError(f"{name} must hold real numbers, not {array.dtype}")
    array = array.astype(np.float64, copy=False)
    return np.asarray(array.filled(np.nan) if hasattr(array, "filled") else array)


def on_grid(name: str, value: ArrayLike, shape: tuple[int, ...]) -> Array:
    """A 1D array never stands for a plane: on a square grid, it could lie along either axis."""
    array = as_numbers(name, value)
    is_row_or_column = len(shape) == 2 and array.shape in ((1, shape[1]), (shape[0], 1))
    if array.shape not in ((), shape) and not is_row_or_column:
        advice = "; write a formula in sim.x[None, :] and sim.y[:, None]" * (array.ndim == 1)
        raise InputError(f"{name} has the shape {array.shape}, but this grid needs {shape}"
                         + (advice if len(shape) == 2 else ""))
    return np.ascontiguousarray(np.broadcast_to(array, shape))


def velocity_parts(value: ArrayLike, shape: tuple[int, ...]) -> list[tuple[str, ArrayLike]]:
    """Of a pair of components, of zero, or of an array whose last axis holds them."""
    if len(shape) == 1:
        return [("velocity_x", on_grid("velocity", value, shape))]
    if isinstance(value, tuple) and len(value) == 2:
        return [("velocity_x", value[0]), ("velocity_y", value[1])]
    array = as_numbers("velocity", value)
    array = np.zeros(2) if array.shape == () and array == 0 else array
    if array.shape not in ((*shape, 2), (*shape, 3), (2,)):
        raise InputError(f"velocity has the shape {array.shape}, but this grid needs "
                         f"{(*shape, 2)} or {(*shape, 3)}")
    return [("velocity_x", array[..., 0]), ("velocity_y", array[..., 1])]

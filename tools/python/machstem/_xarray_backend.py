"""Joins a run's snapshots along time, through xarray's interface for lazy reading."""

from contextlib import contextmanager
from pathlib import Path
from typing import Any, Iterator, Optional

import h5py
import numpy as np
import xarray
from numpy.typing import NDArray
from xarray.backends import BackendArray, BackendEntrypoint
from xarray.core import indexing

from ._errors import InputError
from .plotter.snapshots import FORMAT_VERSION, series

ATTRIBUTES = ("title", "scheme", "gamma", "gas_constant", "input", "program_version")
SCALES = ("x", "y", "t", "component")


class SnapshotFile:
    """What a snapshot holds, without the values of its fields."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.identity: Optional[tuple[int, int]] = None
        with self.opened() as file:
            if file.attrs["format_version"] > FORMAT_VERSION:
                raise ValueError("it was written by a newer machstem")
            self.time, self.step = float(file["time"][()]), int(file.attrs["step"])
            self.axes = {"x": file["x"][()]}
            if "y" in file:
                self.axes = {"y": file["y"][()], **self.axes}
            self.attributes = {name: file.attrs[name] for name in ATTRIBUTES if name in file.attrs}
            grid = tuple(map(len, self.axes.values()))
            self.fields = {name: (item.shape, item.dtype) for name, item in file.items()
                           if name not in SCALES and getattr(item, "shape", ())[:len(grid)] == grid}

    @contextmanager
    def opened(self) -> Iterator[h5py.File]:
        try:
            status = self.path.stat()
            if self.identity not in (None, (status.st_ino, status.st_mtime_ns)):
                raise ValueError("it has been replaced since it was loaded")
            self.identity = (status.st_ino, status.st_mtime_ns)
            # Some file systems have no locks, and a file object needs none.
            with self.path.open("rb") as stream, h5py.File(stream, "r") as file:
                yield file
        except (OSError, LookupError, TypeError, ValueError) as error:
            raise InputError(f"cannot read {self.path} as a snapshot: {error}") from error


class FieldOverTime(BackendArray):  # type: ignore[misc]
    """It is NaN at times that lack it, since a resume may change output.fields."""

    def __init__(self, name: str, files: list[SnapshotFile]) -> None:
        self.name, self.files = name, files
        shapes, types = zip(*(file.fields[name] for file in files if name in file.fields))
        self.shape = (len(files), *shapes[0])
        self.dtype = np.result_type(*types, *[np.float32] * (len(types) < len(files)))

    def __getitem__(self, key: Any) -> Any:
        return indexing.explicit_indexing_adapter(key, self.shape, indexing.IndexingSupport.BASIC,
                                                  self.read)

    def read(self, key: tuple[Any, ...]) -> NDArray[Any]:
        times = np.arange(len(self.files))[key[0]]
        values = np.empty(np.broadcast_to(0, self.shape)[key].shape, self.dtype)
        for place, index in np.ndenumerate(times):
            with self.files[index].opened() as file:
                values[place] = file[self.name][key[1:]] if self.name in file else np.nan
        return values


class Backend(BackendEntrypoint):  # type: ignore[misc]
    def open_dataset(self, filename_or_obj: Path, *, drop_variables: Any = None) -> xarray.Dataset:
        files = [SnapshotFile(path) for path in series(Path(filename_or_obj))]
        axes = files[-1].axes
        for file in files:
            if not all(np.array_equal(file.axes.get(k, ()), axes.get(k, ())) for k in "xy"):
                raise InputError(f"{file.path} and {files[-1].path} have different grids")
        fields = [FieldOverTime(name, files)
                  for name in dict.fromkeys(name for file in files for name in file.fields)]
        dimensions = ("time", *axes, "component")
        variables = {field.name: xarray.Variable(dimensions[:len(field.shape)],
                                                 indexing.LazilyIndexedArray(field))
                     for field in fields}
        coordinates = {"time": [file.time for file in files], **axes,
                       "step": ("time", [file.step for file in files])}
        if any(len(field.shape) == len(dimensions) for field in fields):
            coordinates["component"] = [0, 1, 2]
        return xarray.Dataset(variables, coordinates, files[-1].attributes)

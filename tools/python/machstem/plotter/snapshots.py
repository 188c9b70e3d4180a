"""Finding and reading snapshots, and the fields that derive from them."""

import math
import re
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Iterator, Optional

import h5py
import numpy as np

from . import BadInput, literal, warn
from .fields import TRACER, Array, Gas
from .outlines import Wall

FORMAT_VERSION = 1
STORED = ("density", "velocity", "pressure", "u", "fluid_fraction")
ON_WALLS = ("pressure", "mach")


@dataclass
class Snapshot:
    path: Path
    title: str
    scheme: str
    time: float
    gas: Gas
    x: Array
    y: Optional[Array]
    solid: Array
    datasets: dict[str, Array]
    spacing: dict[str, float]
    wall: Optional[Wall]

    @property
    def cell_size(self) -> Array:
        return np.array(list(self.spacing.values()))

    @property
    def default_field(self) -> str:
        return "u" if "u" in self.datasets else "density"

    @property
    def size(self) -> str:
        return f"{len(self.x)}" if self.y is None else f"{len(self.x)} × {len(self.y)}"

    def has_exact(self, field: str) -> bool:
        return f"exact_{field if field.startswith(TRACER) else self.default_field}" in self.datasets

    def edges(self, axis: str) -> tuple[float, float]:
        centres = self.x if axis == "x" else self.y
        assert centres is not None
        half = self.spacing[axis] / 2
        return centres[0] - half, centres[-1] + half

    def field(self, name: str, exact: bool = False) -> Array:
        """A stored or derived field, with NaN in solids."""
        prefix = "exact_" if exact else ""
        if name.startswith(TRACER) and name not in self.datasets:
            tracers = [stored for stored in self.datasets if stored.startswith(TRACER)]
            raise BadInput(f"{self.path} has no {name}; it has {', '.join(tracers) or 'no tracer'}")
        if (name == "u") != (self.default_field == "u"):
            offered = "only u" if name != "u" else "no u; try velocity_x"
            raise BadInput(f"{self.path} has {offered}")
        is_stored = name in ("u", "density", "pressure") or name.startswith(TRACER)
        values = self.datasets[prefix + name] if is_stored else self._derive(name, prefix)
        return np.where(self.solid, np.nan, values)

    def _derive(self, name: str, prefix: str) -> Array:
        density, velocity, pressure = (
            self.datasets[prefix + stored] for stored in ("density", "velocity", "pressure"))
        if self.y is None and name in ("velocity_y", "vorticity"):
            raise BadInput(f"{self.path} is 1D, and has no {name}")
        u, v = (velocity, 0 * velocity) if self.y is None else (velocity[..., 0], velocity[..., 1])
        if name == "vorticity":
            return np.asarray(self.gradient(v)[0] - self.gradient(u)[1])
        if name == "velocity":
            name = "velocity_x" if self.y is None else "speed"
        return self.gas.derive(name, density, u, v, pressure)

    def gradient(self, values: Array) -> tuple[Array, Array]:
        """Along x and y, from the fluid neighbours that a cell has."""
        assert self.y is not None
        values = np.where(self.solid, np.nan, values)
        return _derivative(values, self.x), _derivative(values.T, self.y).T


def _derivative(values: Array, centres: Array) -> Array:
    faces = np.pad(np.diff(values) / np.diff(centres), ((0, 0), (1, 1)), constant_values=np.nan)
    sides = np.stack([faces[:, :-1], faces[:, 1:]])
    return np.asarray(np.nansum(sides, axis=0) / np.maximum(np.isfinite(sides).sum(axis=0), 1))


def mirrored(snapshot: Snapshot) -> list[Snapshot]:
    """With its image in y = 0: as one grid if the two touch, so that contours run through."""
    assert snapshot.y is not None
    gap = snapshot.edges("y")[0] / snapshot.spacing["y"]
    if gap < -1e-6:
        raise BadInput(f"--mirror reflects in y = 0, and {snapshot.path} reaches below that")
    wall = snapshot.wall
    image = replace(snapshot, y=-snapshot.y[::-1], solid=snapshot.solid[::-1],
                    wall=wall and wall.reflected(),
                    datasets={name: values[::-1] * ([1, -1, 1] if values.ndim == 3 else 1)
                              for name, values in snapshot.datasets.items()})
    if gap > 1e-6:
        return [image, snapshot]
    return [replace(snapshot, y=np.r_[image.y, snapshot.y],
                    solid=np.concatenate([image.solid, snapshot.solid]),
                    wall=wall and wall.joined(wall.reflected()),
                    datasets={name: np.concatenate([image.datasets[name], values])
                              for name, values in snapshot.datasets.items()})]


def _spacing(file: h5py.File, axis: str) -> float:
    centres = file[axis]
    if len(centres) > 1:
        return float(centres[1] - centres[0])
    # Only the input knows the size of a lone cell.
    found = re.search(rf"^{axis}min = (-?[\d.]+(e[-+]?\d+)?)$", str(file.attrs.get("input")), re.M)
    return 2 * (float(centres[0]) - float(found[1])) if found else 1


def _contents(path: Path, file: h5py.File) -> Snapshot:
    if file.attrs.get("format_version", FORMAT_VERSION) > FORMAT_VERSION:
        raise BadInput(f"{path} was written by a newer machstem")
    axes = {axis: file[axis][()] for axis in ("x", "y") if axis == "x" or axis in file}
    shape = tuple(len(centres) for centres in reversed(axes.values()))
    datasets = {name: np.asarray(file[name], dtype=float) for name in file
                if name.removeprefix("exact_") in STORED or name.startswith(TRACER)}
    needed = ["u"] if "u" in datasets else ["density", "velocity", "pressure"]
    if any(datasets[name].shape[:len(shape)] != shape for name in [*needed, *datasets]):
        raise ValueError("a field does not have the grid's shape")
    return Snapshot(
        path, literal(file.attrs.get("title", path.resolve().parent.name)),
        str(file.attrs.get("scheme", "")), float(file["time"][()]), _gas(file), axes["x"],
        axes.get("y"), file["solid"][()] != 0 if "solid" in file else np.zeros(shape, bool),
        datasets, {axis: _spacing(file, axis) for axis in axes},
        _wall(file["wall"]) if "wall" in file and "y" in file else None)


def _wall(group: h5py.Group) -> Optional[Wall]:
    table = np.stack([np.asarray(group[name], dtype=float)
                      for name in ("x", "y", "normal_x", "normal_y", "length", *ON_WALLS)], axis=1)
    wall = Wall(table[:, :2], table[:, 2:4], table[:, 4], dict(zip(ON_WALLS, table[:, 5:].T)))
    return wall if len(table) else None


def _gas(file: h5py.File) -> Gas:
    return Gas(float(file.attrs.get("gamma", 1.4)), float(file.attrs.get("gas_constant", 1)))


@contextmanager
def opened(path: Path) -> Iterator[h5py.File]:
    try:
        with h5py.File(path, "r") as file:
            yield file
    except (OSError, LookupError, TypeError, ValueError) as error:
        raise BadInput(f"cannot read {path} as a snapshot: {error}") from error


def read(path: Path) -> Snapshot:
    with opened(path) as file:
        return _contents(path, file)


def series(path: Path) -> list[Path]:
    """The snapshots that a path stands for: itself, or those of a run's folder."""
    if path.is_file() and path.suffix != ".xmf":
        return [path]
    folder = path if path.is_dir() else path.parent
    found = [file for file in folder.iterdir() if re.fullmatch(r"snapshot_\d+\.h5", file.name)]
    if not found:
        raise BadInput(f"there are no snapshots in {folder}")
    return sorted(found, key=lambda file: (len(file.name), file.name))


def gas_of(folder: Path) -> Gas:
    with opened(series(folder)[0]) as file:
        return _gas(file)


def time_of(path: Path) -> float:
    with opened(path) as file:
        return float(file["time"][()])


def time_reached(folder: Path) -> float:
    """From a stopped run's checkpoint, or a live or killed run's history."""
    times = [-math.inf]
    with suppress(BadInput), opened(folder / "checkpoint.h5") as file:
        times.append(float(file.attrs["time"]))
    with suppress(OSError, LookupError, ValueError):
        times.append(float((folder / "history.csv").read_bytes().splitlines()[-1].split(b",")[1]))
    return max(times)


def warn_if_run_got_further(path: Path) -> None:
    last = series(path)[-1]
    if last != path and (reached := time_reached(last.parent)) > (time := time_of(last)):
        warn(f"the run in {last.parent} got further, to t = {reached:g}, than its last snapshot, "
             f"at t = {time:g}; it is unfinished, and `machstem resume` continues a stopped run")


def choose(path: Path, time: Optional[float]) -> Snapshot:
    """The last snapshot, or the one nearest to a time."""
    files = series(path)
    if time is None or time > time_of(files[-1]):
        warn_if_run_got_further(path)
        return read(files[-1])
    wanted = max(time, 0)
    return read(min(files, key=lambda file: abs(time_of(file) - wanted)))


def labels(snapshots: list[Snapshot]) -> list[str]:
    """A name for each snapshot, from what tells it from the others."""
    aspects = [[snapshot.scheme for snapshot in snapshots],
               [f"{snapshot.size} cells" for snapshot in snapshots],
               [f"t = {snapshot.time:g}" for snapshot in snapshots]]
    telling = [aspect for aspect in aspects if len(set(aspect)) > 1] or aspects[:1]
    if len(set(zip(*telling))) < len(snapshots):
        telling.append([literal(snapshot.path.resolve().parent.name) for snapshot in snapshots])
    return [", ".join(parts) for parts in zip(*telling)]

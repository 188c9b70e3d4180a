"""Finding and reading snapshots, and the fields that derive from them."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Optional

import h5py
import numpy as np
from numpy.typing import NDArray

from . import BadInput, literal

Array = NDArray[Any]

FORMAT_VERSION = 1
LABELS = {
    "density": "density", "pressure": "pressure", "velocity": "velocity",
    "velocity_x": "x velocity", "velocity_y": "y velocity", "speed": "speed",
    "mach": "Mach number", "entropy": "entropy, ln(p/ρ^γ)", "vorticity": "vorticity", "u": "u",
}
STORED = ("density", "velocity", "pressure", "u", "fluid_fraction")


@dataclass
class Snapshot:
    path: Path
    title: str
    scheme: str
    time: float
    gamma: float
    x: Array
    y: Optional[Array]
    solid: Array
    datasets: dict[str, Array]
    input_text: str

    @property
    def default_field(self) -> str:
        return "u" if "u" in self.datasets else "density"

    @property
    def size(self) -> str:
        return f"{len(self.x)}" if self.y is None else f"{len(self.x)} × {len(self.y)}"

    @property
    def has_exact(self) -> bool:
        return f"exact_{self.default_field}" in self.datasets

    def edges(self, axis: str) -> tuple[float, float]:
        centres = self.x if axis == "x" else self.y
        assert centres is not None
        if len(centres) > 1:
            half = float(centres[1] - centres[0]) / 2
        else:  # only the input knows the size of a lone cell
            found = re.search(rf"^{axis}min = (-?[\d.]+(e[-+]?\d+)?)$", self.input_text, re.M)
            half = float(centres[0]) - float(found[1]) if found else 0.5
        return centres[0] - half, centres[-1] + half

    def field(self, name: str, exact: bool = False) -> Array:
        """A stored or derived field, with NaN in solids."""
        prefix = "exact_" if exact else ""
        if (name == "u") != (self.default_field == "u"):
            offered = "only u" if name != "u" else "no u; try velocity_x"
            raise BadInput(f"{self.path} has {offered}")
        if name in ("u", "density", "pressure"):
            values = self.datasets[prefix + name]
        else:
            with np.errstate(divide="ignore", invalid="ignore"):  # an exact vacuum
                values = self._derive(name, prefix)
        return np.where(self.solid, np.nan, values)

    def _derive(self, name: str, prefix: str) -> Array:
        density, velocity, pressure = (
            self.datasets[prefix + stored] for stored in ("density", "velocity", "pressure"))
        if self.y is None and name in ("velocity_y", "vorticity"):
            raise BadInput(f"{self.path} is 1D, and has no {name}")
        u, v = (velocity, 0 * velocity) if self.y is None else (velocity[..., 0], velocity[..., 1])
        speed: Array = np.hypot(u, v)
        if name == "vorticity":
            return np.asarray(self.gradient(v)[0] - self.gradient(u)[1])
        if name == "mach":
            return np.asarray(speed / np.sqrt(self.gamma * pressure / density))
        if name == "entropy":
            return np.asarray(np.log(pressure) - self.gamma * np.log(density))
        return {"velocity": u if self.y is None else speed, "speed": speed,
                "velocity_x": u, "velocity_y": v}[name]

    def gradient(self, values: Array) -> tuple[Array, Array]:
        """Along x and y, from the fluid neighbours that a cell has."""
        assert self.y is not None
        values = np.where(self.solid, np.nan, values)
        return _derivative(values, self.x), _derivative(values.T, self.y).T


def _derivative(values: Array, centres: Array) -> Array:
    faces = np.pad(np.diff(values) / np.diff(centres), ((0, 0), (1, 1)), constant_values=np.nan)
    sides = np.stack([faces[:, :-1], faces[:, 1:]])
    return np.asarray(np.nansum(sides, axis=0) / np.maximum(np.isfinite(sides).sum(axis=0), 1))


def read(path: Path) -> Snapshot:
    try:
        with h5py.File(path, "r") as file:
            if file.attrs.get("format_version", FORMAT_VERSION) > FORMAT_VERSION:
                raise BadInput(f"{path} was written by a newer machstem")
            x = file["x"][()]
            datasets = {name: np.asarray(file[name], dtype=float) for name in file
                        if name.removeprefix("exact_") in STORED}
            shape = datasets["u" if "u" in datasets else "density"].shape
            return Snapshot(
                path, literal(file.attrs.get("title", path.resolve().parent.name)),
                str(file.attrs.get("scheme", "")), float(file["time"][()]),
                float(file.attrs.get("gamma", 1.4)), x, file["y"][()] if "y" in file else None,
                file["solid"][()] != 0 if "solid" in file else np.zeros(shape, bool), datasets,
                str(file.attrs.get("input", "")))
    except (OSError, KeyError) as error:
        raise BadInput(f"cannot read {path} as a snapshot: {error}") from error


def series(path: Path) -> list[Path]:
    """The snapshots that a path stands for: itself, or those of a run's folder."""
    if path.is_file() and path.suffix != ".xmf":
        return [path]
    folder = path if path.is_dir() else path.parent
    found = [file for file in folder.iterdir() if re.fullmatch(r"snapshot_\d+\.h5", file.name)]
    if not found:
        raise BadInput(f"there are no snapshots in {folder}")
    return sorted(found, key=lambda file: (len(file.name), file.name))


def time_of(path: Path) -> float:
    try:
        with h5py.File(path, "r") as file:
            return float(file["time"][()])
    except (OSError, KeyError) as error:
        raise BadInput(f"cannot read {path} as a snapshot: {error}") from error


def choose(path: Path, time: Optional[float]) -> Snapshot:
    """The last snapshot, or the one nearest to a time."""
    files = series(path)
    if time is None:
        return read(files[-1])
    wanted = time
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

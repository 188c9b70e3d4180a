"""The names of the fields, and those that follow from a gas's state at one point."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import BadInput, literal

Array = NDArray[Any]

LABELS = {
    "density": "density", "pressure": "pressure", "velocity": "velocity",
    "velocity_x": "x velocity", "velocity_y": "y velocity", "speed": "speed",
    "mach": "Mach number", "temperature": "temperature",
    "internal_energy": "internal energy per mass", "entropy": "entropy, ln(p/ρ^γ)",
    "vorticity": "vorticity", "u": "u",
}
TRACER = "tracer_"
NAMES = [*LABELS, f"{TRACER}NAME"]


def label(field: str) -> str:
    if field.startswith(TRACER):
        return f"mass fraction of {literal(field.removeprefix(TRACER))}"
    if field not in LABELS:
        raise BadInput(f"there is no field '{field}'; choose from {', '.join(NAMES)}")
    return LABELS[field]


@dataclass
class Gas:
    gamma: float
    gas_constant: float

    def derive(self, field: str, density: Array, u: Array, v: Array, pressure: Array) -> Array:
        formulas = {
            "velocity_x": lambda: u, "velocity_y": lambda: v, "speed": lambda: np.hypot(u, v),
            "mach": lambda: np.hypot(u, v) / np.sqrt(self.gamma * pressure / density),
            "temperature": lambda: pressure / (density * self.gas_constant),
            "internal_energy": lambda: pressure / (density * (self.gamma - 1)),
            "entropy": lambda: np.log(pressure) - self.gamma * np.log(density)}
        with np.errstate(divide="ignore", invalid="ignore"):  # an exact vacuum
            return np.asarray(formulas[field]())  # type: ignore[no-untyped-call]

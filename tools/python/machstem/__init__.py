"""A solver for the 1D and 2D Euler equations: arrays in, arrays out.

    sim = machstem.Simulation("sod", {"grid.nx": 400})
    sim.advance(until=0.1)
    sim["pressure"]

`load` reads a run's folder as an xarray Dataset, and `plot` draws one.
"""

from ._errors import InputError, RunError
from ._figures import plot
from ._library import version
from ._simulation import Simulation
from ._snapshots import load

__all__ = ["InputError", "RunError", "Simulation", "load", "plot"]


def __getattr__(name: str) -> str:
    """The version is the library's, which the plotter does not need."""
    if name == "__version__":
        return version()
    raise AttributeError(f"module 'machstem' has no attribute '{name}'")

"""A run's snapshots as an xarray Dataset."""

from pathlib import Path
from typing import TYPE_CHECKING

from ._errors import InputError
from ._values import PathName, as_path

if TYPE_CHECKING:
    import xarray

# A smaller run is read at once, and so no longer needs its files.
LAZY_BYTES = 256e6


def load(path: PathName) -> "xarray.Dataset":
    """The snapshots of a run's folder, or one snapshot, over time, y and x.

    The variables are the snapshots' own. A run above 256 MB is read only as it is used.
    """
    import xarray  # these take a while to import

    from ._xarray_backend import Backend
    from .plotter import BadInput
    path = Path(as_path(path))
    if not path.exists():
        raise InputError(f"there is no file or folder {path}")
    try:
        data = xarray.open_dataset(path.absolute(), engine=Backend)
    except BadInput as error:
        raise InputError(str(error)) from error
    return data.load() if data.nbytes < LAZY_BYTES else data

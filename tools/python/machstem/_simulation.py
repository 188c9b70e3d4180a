"""A run in memory."""

import itertools
import math
import operator
import threading
import time
from ctypes import byref, c_char_p, c_void_p
from typing import Any, Iterator, NoReturn, Optional

import numpy as np
from numpy.typing import ArrayLike

from ._errors import InputError
from ._library import Field, call, decoded, encoded, library
from ._values import Array, Overrides, PathName, as_path, on_grid, override_words, velocity_parts

# Python handles Ctrl-C only between calls, so each is kept about this short. The first is of so
# many cell updates, which the slowest scheme makes in less time.
CALL_SECONDS = 0.05
FIRST_CALL_UPDATES = 50_000


def _whole_number(name: str, value: Any, least: int, most: int) -> int:
    if not hasattr(value, "__index__") or not least <= operator.index(value) <= most:
        raise InputError(f"{name}: {value!r} is not a whole number from {least} to {most}")
    return operator.index(value)


class Simulation:
    """A problem and its present state. Its results are bitwise those of `machstem run`.

    `source` is a built-in problem's name or an input file's path, and `text` is an input itself.
    `overrides` is such as {"grid.nx": 400}. `threads` defaults to OMP_NUM_THREADS, or else to the
    usable cores. Different simulations may run on different threads at once.
    """

    __module__ = "machstem"

    def __init__(self, source: Optional[PathName] = None, overrides: Optional[Overrides] = None, *,
                 text: Optional[str] = None, threads: Optional[int] = None) -> None:
        self._pointer = c_void_p()
        self._lock = threading.RLock()
        self._library = library()
        if text is not None and source is None:
            create, given = self._library.machstem_create_from_text, text
        elif text is None and source is not None:
            create, given = self._library.machstem_create, as_path(source)
        else:
            raise InputError("give either a built-in name or a path, or text=...")
        words = [encoded(word) for word in override_words(() if overrides is None else overrides)]
        count = 0 if threads is None else _whole_number("threads", threads, 1, 1024)
        call(create, encoded(given), (c_char_p * (len(words) + 1))(*words), count,
             byref(self._pointer))
        cells = (self._library.machstem_cells(self._pointer, axis) for axis in (1, 0))
        self._shape: tuple[int, ...] = tuple(filter(None, cells))

    def close(self) -> None:
        """Frees the memory now, rather than when the simulation is collected."""
        with self._lock:
            pointer, self._pointer = self._pointer, c_void_p()
            if pointer:
                self._library.machstem_free(pointer)

    def __del__(self) -> None:
        if getattr(self, "_pointer", None):
            self.close()

    def __enter__(self) -> "Simulation":
        return self

    def __exit__(self, *details: object) -> None:
        self.close()

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Simulation cannot be copied or pickled; create one in each process")

    def __repr__(self) -> str:
        if not self._pointer:
            return "<machstem.Simulation, closed>"
        cells = " x ".join(map(str, reversed(self.shape)))
        return f"<machstem.Simulation of {cells} cells, at step {self.steps}, t = {self.time:g}>"

    @property
    def _handle(self) -> c_void_p:
        """The lock must be held for as long as it is in use."""
        if not self._pointer:
            raise InputError("this simulation has been closed")
        return self._pointer

    @property
    def shape(self) -> tuple[int, ...]:
        """Of a field: (nx,) or (ny, nx)."""
        return self._shape

    @property
    def x(self) -> Array:
        """The cells' centres, of the shape (nx,)."""
        return self["x"]

    @property
    def y(self) -> Optional[Array]:
        """The cells' centres, of the shape (ny,); None in 1D."""
        return self["y"] if len(self.shape) == 2 else None

    @property
    def time(self) -> float:
        with self._lock:
            return float(self._library.machstem_time(self._handle))

    @property
    def steps(self) -> int:
        with self._lock:
            return int(self._library.machstem_steps(self._handle))

    @property
    def ending(self) -> Optional[str]:
        """"end_time", "max_steps", "steady" or "numerics"; None while the run can go on."""
        with self._lock:
            name = self._library.machstem_ending(self._handle)
        return None if name is None else decoded(name)

    @property
    def fields(self) -> list[str]:
        """The names that indexing takes."""
        with self._lock:
            found = (self._library.machstem_field_name(self._handle, i) for i in itertools.count())
            names = [decoded(name) for name in itertools.takewhile(bool, found)]
        return names + ["velocity"] * ("velocity_x" in names)

    def __iter__(self) -> Iterator[str]:
        return iter(self.fields)

    def __getitem__(self, name: str) -> Array:
        """A copy of a field, as a snapshot in double precision would hold it."""
        with self._lock:
            if name == "velocity" and len(self.shape) == 2:
                return np.stack([self["velocity_x"], self["velocity_y"], np.zeros(self.shape)], -1)
            values = np.empty({"x": self.shape[-1:], "y": self.shape[:1]}.get(name, self.shape))
            call(self._library.machstem_get, self._handle,
                 encoded("velocity_x" if name == "velocity" else str(name)), values.ctypes.data,
                 values.size)
        return values

    def __setitem__(self, name: str, value: ArrayLike) -> None:
        self.set(**{name: value})

    def set(self, **fields: ArrayLike) -> None:
        """Replaces any of density, velocity, velocity_x, velocity_y, pressure, tracer_NAME and u.

        Each is a number or an array of the grid's shape. The other fields stay, and values in
        solid cells are ignored. After an error nothing has changed.
        """
        given = [item for item in fields.items() if item[0] != "velocity"]
        if "velocity" in fields:
            given += velocity_parts(fields["velocity"], self.shape)
        arrays = [(encoded(name), on_grid(name, value, self.shape)) for name, value in given]
        items = [Field(name, array.ctypes.data, array.size) for name, array in arrays]
        with self._lock:
            call(self._library.machstem_set, self._handle, (Field * len(items))(*items), len(items))

    def advance(self, until: Optional[float] = None, *, steps: Optional[int] = None) -> None:
        """Steps to the time `until`, or by so many `steps`, or else to the end of the run.

        The input's time.max_steps or steady state may end the run sooner; see `ending`. An `until`
        beyond time.end raises that key, but `steps` stop there. After Ctrl-C the simulation is at
        a whole step, and can go on.
        """
        goal = math.inf if until is None else float(until)
        left = 2**63 - 1 if steps is None else _whole_number("steps", steps, 0, 2**63 - 1)
        at_a_time = max(1, FIRST_CALL_UPDATES // max(math.prod(self.shape), 100))
        while True:
            asked, start = min(at_a_time, left), time.perf_counter()
            with self._lock:
                before = self.steps
                call(self._library.machstem_advance, self._handle, goal, asked)
                taken = self.steps - before
            left -= taken
            if taken < asked or left == 0:
                return
            growth = CALL_SECONDS / max(time.perf_counter() - start, CALL_SECONDS / 4)
            at_a_time = max(1, int(at_a_time * growth))

    def _warnings(self) -> list[tuple[str, str]]:
        found: list[tuple[str, str]] = []
        identifier = c_char_p()
        with self._lock:
            while text := self._library.machstem_warning(self._handle, len(found), identifier):
                found.append((decoded(identifier.value or b""), decoded(text)))
        return found

    @property
    def warnings(self) -> list[str]:
        """Those that the command would give if the run ended now."""
        return [text for _, text in self._warnings()]

    @property
    def warning_ids(self) -> list[str]:
        """Their identifiers, which unlike the texts never change."""
        return [identifier for identifier, _ in self._warnings()]

    def _table(self, name: bytes) -> dict[str, Array]:
        text = c_char_p()
        with self._lock:
            call(self._library.machstem_table, self._handle, name, byref(text))
            header, *lines = decoded(text.value or b"").splitlines()
        names = header.split(",")
        rows = np.loadtxt(lines, delimiter=",", ndmin=2) if lines else np.empty((0, len(names)))
        return dict(zip(names, rows.T))

    @property
    def history(self) -> dict[str, Array]:
        """The columns of history.csv, such as mass and force_x. The last row is the present."""
        return self._table(b"history.csv")

    @property
    def probes(self) -> dict[str, Array]:
        """The columns of probes.csv."""
        return self._table(b"probes.csv")

    def save(self, folder: PathName, *, force: bool = False) -> None:
        """Writes a run folder, which `load` reads and the commands can plot and resume.

        Saving again to the same folder adds a snapshot, or replaces one of the same time.
        `force` replaces the files of another series.
        """
        with self._lock:
            call(self._library.machstem_save, self._handle, encoded(as_path(folder)), bool(force))

"""Reading a run's CSV files."""

import csv
from array import array
from contextlib import contextmanager
from pathlib import Path
from typing import Iterator, Sequence

import numpy as np

from . import BadInput
from .fields import Array


@contextmanager
def rows_of(path: Path) -> Iterator[Iterator[list[str]]]:
    try:
        with path.open(newline="", encoding="utf-8-sig") as file:
            # A live or killed run may be in the middle of a row of its probes.
            yield csv.reader(line for line in file
                             if line.endswith("\n") or path.name != "probes.csv")
    except (OSError, ValueError, csv.Error) as error:
        raise BadInput(f"cannot read {path} as a table: {error}") from error


def header(path: Path) -> list[str]:
    with rows_of(path) as rows:
        return next(rows, [])


def read(path: Path, names: Sequence[str]) -> dict[str, Array]:
    """The time and some other columns. The rest may be too many to hold."""
    columns = {name: array("d") for name in ("time", *names)}
    with rows_of(path) as rows:
        places = {name: place for place, name in enumerate(next(rows, []))}
        if missing := columns.keys() - places.keys():
            raise BadInput(f"{path} has no column {min(missing)}")
        for number, row in enumerate(rows, 2):
            if len(row) < len(places):
                raise ValueError(f"line {number} is short")
            for name, column in columns.items():
                column.append(float(row[places[name]]))
    if not columns["time"]:
        raise BadInput(f"{path} has no rows")
    return {name: np.asarray(column) for name, column in columns.items()}

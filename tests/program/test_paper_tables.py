"""The papers' tables, through the command that prints them."""

import json
import sys

import pytest
from harness import PROGRAM, ROOT, command


@pytest.fixture(scope="module")
def rows():
    result = command(ROOT / "tools" / "paper-tables", "--program", PROGRAM, "--json",
                     program=sys.executable)
    return json.loads(result.stdout)


@pytest.mark.parametrize("table, count, bound", [("5.2", 40, 1.15), ("3.1", 3, 1.3)])
def test_errors_are_within_the_bound_of_the_published_ones(rows, table, count, bound):
    # The coarser grids of 3.1 take so few steps that the length of the last two decides.
    entries = [row for row in rows if row["table"] == table
               and (table == "5.2" or row["cells"] == 320)]
    assert len(entries) == count
    assert [row for row in entries if not 0.5 < row["ours"] / row["theirs"] <= bound] == []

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


@pytest.mark.parametrize("table, count, bound", [("5.2", 40, 1.15), ("3.1", 12, 1.3)])
def test_errors_are_within_the_bound_of_the_published_ones(rows, table, count, bound):
    entries = [row for row in rows if row["table"] == table]
    assert len(entries) == count
    assert [row for row in entries if not 0.5 < row["ours"] / row["theirs"] <= bound] == []

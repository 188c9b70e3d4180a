"""The papers' tables, through the command that prints them, and the scheme that has none."""

import json
import sys

import pytest
import zhang_yu
from cases import PERIODIC, thorough
from harness import PROGRAM, ROOT, command, datasets

# How far ours / theirs may lie from 1, either way. docs/verification.md explains the wider bands.
BURGERS_BAND, TUBE_BAND = 0.03, 0.05
WIDER_BANDS = {("sod", "velocity", "ult1"): 0.09, ("sod", "velocity", "ult1c"): 0.09,
               ("lax", "velocity", "ult1"): 0.06, ("lax", "pressure", "ult1"): 0.06,
               ("sod", "velocity", "stgc"): 0.1, ("lax", "density", "stgc"): 0.23,
               ("lax", "velocity", "stgc"): 0.28, ("lax", "pressure", "stgc"): 0.36}
# One digit of each seems misread or misprinted: the figures that their neighbours suggest.
AMENDED = {("sod", "velocity", "ult1", 100): .01777, ("lax", "density", "ult1", 100): .02572}


def tables(*arguments):
    return json.loads(command(ROOT / "tools" / "paper-tables", "--program", PROGRAM, "--json",
                              *arguments, program=sys.executable).stdout)


def is_outside(entry):
    row = (entry["problem"], entry["field"], entry["scheme"])
    band = WIDER_BANDS.get(row, TUBE_BAND) if entry["table"] == "5.2" else BURGERS_BAND
    theirs = AMENDED.get((*row, entry["cells"]), entry["theirs"])
    return abs(entry["ours"] / theirs - 1) > band


@pytest.mark.study
def test_every_legible_figure_is_matched_both_ways():
    entries = [entry for entry in tables() if entry["theirs"]]
    assert [sum(entry["table"] == table for entry in entries)
            for table in ("3.1", "3.2", "3.3", "5.2")] == [12, 12, 12, 160]
    assert list(filter(is_outside, entries)) == []


@pytest.mark.study
@pytest.mark.parametrize("row, scheme", [
    ("stg2", "stgu"), thorough("stg", "hancock"), thorough("stgc", "stg"),
    thorough("ult1", "hancock")])
def test_another_scheme_fails_each_table_of_a_row(row, scheme):
    entries = tables("--swap", row, scheme)
    assert ({(entry["table"], entry["problem"]) for entry in filter(is_outside, entries)}
            == {(entry["table"], entry["problem"]) for entry in entries} != set())


# Zhang and Yu print no table. The steps have Courant numbers of 0.7 to 0.9.
@pytest.mark.parametrize("problem, ratio", [("sod", 0.4), ("lax", 0.18), ("density_wave", 0.3)])
@pytest.mark.parametrize("option, combine", [
    ("alpha=1", zhang_yu.weighted(1)), ("alpha=1.5", zhang_yu.weighted(1.5)),
    ("alpha=2", zhang_yu.weighted(2)), ("weighting=minmod", zhang_yu.minmod),
    ("weighting=none", zhang_yu.mean), ("linearised=on", zhang_yu.weighted(1))])
def test_mnt_agrees_with_an_independent_implementation(run, problem, ratio, option, combine):
    steps = 60
    output = run(problem, "grid.nx=100", *PERIODIC[:2], f"time.dt={ratio}*dx", "time.end=10",
                 f"time.max_steps={steps}", f"scheme.{option}", scheme="mnt")
    start = zhang_yu.conserved(*map(output.first.get, ("density", "velocity", "pressure")))
    values, slopes = zhang_yu.solve(start, ratio, steps, combine, option == "linearised=on")
    checkpoint = datasets(output.folder / "checkpoint.h5")
    for name, value, slope in zip(("density", "momentum_x", "energy"), values, slopes):
        assert checkpoint[name] == pytest.approx(value, rel=0, abs=1e-12), name
        assert checkpoint[f"slope_{name}"] == pytest.approx(slope, rel=0, abs=1e-12), name

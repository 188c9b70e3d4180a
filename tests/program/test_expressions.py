"""Expressions reach the cells. tests/unit/io/test_expression.c checks their values in detail."""

import math
import re
from pathlib import Path


def values_of(run, texts):
    """Each text is the state of one cell, which lies at x = 1, 2, ..."""
    states = "".join(f"[state.s{i}]\nu = {text}\n" for i, text in enumerate(texts))
    choice = "".join(f"x < {i + 1.5} ? s{i} : " for i in range(len(texts))) + "s0"
    return run(f"[problem]\nequations = advection\n[grid]\nnx = {len(texts)}\nxmin = 0.5\n"
               f"xmax = 0.5 + nx\n[time]\nend = 0\n{states}"
               f"[initial]\nsampling = center\nstate = {choice}\n")["u"].ravel()


def test_a_run_does_the_arithmetic_as_it_is_written(run):
    found = values_of(run, ["(x - 1 - 1e-17)*3", "x + 1e17 - 1e17", "(x - 3)*1e300*1e300",
                            "(x - 3.9999999)*3", "mod(x - 4, 0.1)", "pi", "log(exp(2))"])
    assert found.tolist() == [-1e-17 * 3, 0, 0, (4 - 3.9999999) * 3, 0, math.pi, 2]


def test_the_manual_lists_every_function_and_only_real_operators(run):
    root = Path(__file__).parents[2]
    manual = (root / "docs/input.md").read_text(encoding="utf-8")
    table = (root / "src/io/input/expression/functions.c").read_text(encoding="utf-8")
    names = re.search(r"\| Functions \| `(.*?)`", manual)[1].split()
    assert set(names) == set(re.findall(r'\{"(\w+)",', table))
    rows = "".join(re.findall(r"\| (?:Arithmetic|Conditions) \|(.*)", manual)).replace("\\", "")
    symbols = " ".join(re.findall("`(.*?)`", rows)).replace("condition ? a : b", "").split()
    values = {"+": 5, "-": 1, "*": 6, "/": 1.5, "^": 9, "**": 9, "<": 0, "<=": 0, ">": 1, ">=": 1,
              "==": 0, "!=": 1, "&&": 1, "and": 1, "||": 1, "or": 1}
    assert dict(zip(symbols, values_of(run, [f"3 {symbol} 2" for symbol in symbols]))) == values

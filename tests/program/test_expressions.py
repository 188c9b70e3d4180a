"""Every function and operator gives the value that Python gives for the same text."""

import math
import operator
import re
from pathlib import Path

import numpy as np
import pytest

EXTREMES = [0.0, 0.5, 1.0, 2.0, 3.0, 1e-300, 1e-17, 1e-8, 1 - 2**-53, 1 + 2**-52, 700.0, 1e7,
            2.0**29, 2.0**31, 1e17, 1e150, 1e300]
SEEDED = np.random.default_rng(5).uniform(-4, 4, 16).tolist()
VALUES = EXTREMES + [-value for value in EXTREMES[1:]] + SEEDED
PAIRS = [(VALUES[i], VALUES[j]) for i, j in
         np.random.default_rng(6).integers(len(VALUES), size=(80, 2))]
PAIRS += [(0.5, 0.5), (0.5, 0.0), (0.0, 0.5), (0.0, 0.0), (1e17, 3.0), (-1e17, 7.0), (5.0, -3.0)]

OF_ONE = {name: getattr(math, name) for name in
          "sqrt exp log log10 log2 floor ceil sin cos tan asin acos atan sinh cosh tanh asinh "
          "acosh atanh erf".split()}
OF_ONE.update(ln=math.log, abs=abs, sign=np.sign)
OF_TWO = {"pow": math.pow, "min": min, "max": max, "mod": operator.mod, "atan2": math.atan2}
FORMS = {f"{name}(A)": function for name, function in OF_ONE.items()}
FORMS.update({f"{name}(A, B)": function for name, function in OF_TWO.items()})
FORMS.update({
    "A + B": operator.add, "A - B": operator.sub, "A * B": operator.mul, "A / B": operator.truediv,
    "A ^ B": math.pow, "A ** B": math.pow, "A < B": operator.lt, "A <= B": operator.le,
    "A > B": operator.gt, "A >= B": operator.ge, "A == B": operator.eq, "A != B": operator.ne,
    "A && B": lambda a, b: bool(a and b), "A and B": lambda a, b: bool(a and b),
    "A || B": lambda a, b: bool(a or b), "A or B": lambda a, b: bool(a or b),
    "A ? B : 7": lambda a, b: b if a else 7,
    "min(A, 1, B)": lambda a, b: min(a, 1, b),
    "max(A)": lambda a: a,
    "A^2": lambda a: a * a,
    "-A^3": lambda a: -math.pow(a, 3),
    "2^-A^2": lambda a: 2**-(a * a),
    "atan2(-A, -1)": lambda a: math.atan2(-a, -1),
    "ceil(log2(A))": lambda a: math.ceil(math.log2(a)),
    # An optimiser that regroups these cancels or overflows.
    "(A - 1e17)*3": lambda a: (a - 1e17) * 3,
    "(A - 1)/3": lambda a: (a - 1) / 3,
    "A*1e160*1e160": lambda a: a * 1e160 * 1e160,
    "A/1e160/1e160": lambda a: a / 1e160 / 1e160,
    "A + 1e17 - 1e17": lambda a: a + 1e17 - 1e17,
})


def cases_of(form):
    for arguments in PAIRS if "B" in form else [(value,) for value in VALUES]:
        try:
            expected = float(FORMS[form](*arguments))
        except (ArithmeticError, ValueError):
            continue
        if expected == 0 or 1e-305 < abs(expected) < 1e305:
            yield arguments, expected


def values_of(run, texts):
    """Each text is the state of one cell, which lies at x = 1, 2, ..."""
    states = "".join(f"[state.s{i}]\nu = {text}\n" for i, text in enumerate(texts))
    choice = "".join(f"x < {i + 1.5} ? s{i} : " for i in range(len(texts))) + "s0"
    return run(f"[problem]\nequations = advection\n[grid]\nnx = {len(texts)}\nxmin = 0.5\n"
               f"xmax = 0.5 + nx\n[time]\nend = 0\n{states}"
               f"[initial]\nsampling = center\nstate = {choice}\n")["u"].ravel()


@pytest.mark.parametrize("form", FORMS)
def test_constants_and_variables_give_pythons_values(run, form):
    texts, expected, slack = [], [], []
    for arguments, value in cases_of(form):
        for operand in "({!r})", "({!r}*(x > 0))":
            operands = dict(zip("AB", map(operand.format, arguments)))
            texts.append(re.sub("[AB]", lambda letter: operands[letter[0]], form))
            expected.append(value)
            # Short of 2^32 turns, mod is as good as the last bit of its argument, round the period.
            is_plain = form.startswith("mod") and abs(arguments[0]) < 2**32 * abs(arguments[1])
            slack.append((math.ulp(arguments[0]), abs(arguments[1])) if is_plain else (0, math.inf))
    assert len(texts) >= 8
    for text, found, value, (error, period) in zip(texts, values_of(run, texts), expected, slack):
        assert min(abs(found - value), abs(abs(found - value) - period)) <= error, text


def test_a_plain_variable_is_not_regrouped(run):
    found = values_of(run, ["(x - 1 - 1e-17)*3", "x + 1e17 - 1e17", "(x - 3)*1e300*1e300",
                            "(x - 3.9999999)*3", "mod(x - 4, 0.1)"])
    assert found.tolist() == [-1e-17 * 3, 0, 0, (4 - 3.9999999) * 3, 0]


def test_every_documented_function_is_tried():
    manual = (Path(__file__).parents[2] / "docs/input.md").read_text(encoding="utf-8")
    assert set(re.search(r"\| Functions \| `(.*?)`", manual)[1].split()) == {*OF_ONE, *OF_TWO}

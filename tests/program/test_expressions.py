"""Every function and operator gives the value that Python and the C library give."""

import ctypes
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


C_NAMES = {"ln": "log", "abs": "fabs", "min": "fmin", "max": "fmax", "^": "pow", "**": "pow"}
OPERATORS = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "<": np.less,
             "<=": np.less_equal, ">": np.greater, ">=": np.greater_equal, "==": np.equal,
             "!=": np.not_equal, "&&": np.logical_and, "and": np.logical_and, "||": np.logical_or,
             "or": np.logical_or}
# Input and output refuse what is not finite, so such values go in as sums and come out as codes.
BEYOND = {"1e300*1e300*(x > 0)": math.inf, "-1e300*1e300*(x > 0)": -math.inf, "sqrt(-x)": math.nan}
CODES = {"nan": 12345.0, "posinf": 23456.0, "neginf": 34567.0}


def reference(name, *arguments):
    if name in OPERATORS:
        return OPERATORS[name](*arguments).astype(float)
    # C lacks these two. NaN is neither positive nor negative.
    if name == "sign":
        return np.nan_to_num(np.sign(*arguments))
    if name == "mod":
        return np.mod(*arguments)
    function = getattr(ctypes.CDLL("libm.so.6"), C_NAMES.get(name, name))
    function.restype, function.argtypes = ctypes.c_double, [ctypes.c_double] * len(arguments)
    values = np.vectorize(function)(*arguments)
    # Unlike C's, these two keep a first argument that is NaN, as they did in version 1.0.
    return np.where(np.isnan(arguments[0]), np.nan, values) if name in ("min", "max") else values


def table_of(run, text, operands):
    """Of a text in a and b, with a row for each value of b."""
    a, b = ("".join(f"{axis} < {i + 1} ? {operand} : " for i, operand in enumerate(operands)) + "0"
            for axis in "xy")
    coded = "r != r ? {nan} : r == 0 || r/2 != r ? r : r > 0 ? {posinf} : {neginf}".format(**CODES)
    return run(f"[problem]\nequations = advection\n[grid]\nnx = {len(operands)}\nny = nx\n"
               f"xmax = nx\nymax = nx\n[time]\nend = 0\n[define]\na = {a}\nb = {b}\nr = {text}\n"
               f"[state.s]\nu = {coded}\n[initial]\nsampling = center\nstate = s\n")["u"]


@pytest.mark.parametrize("name", [*OF_ONE, *OF_TWO, *OPERATORS, "^", "**"])
def test_every_pair_of_values_gives_what_c_gives(run, name):
    a, b = np.meshgrid(*[[*VALUES, *BEYOND.values()]] * 2)
    text = f"{name}(a)" if name in OF_ONE else f"{name}(a, b)" if name in OF_TWO else f"a {name} b"
    found = table_of(run, text, [*map(repr, VALUES), *BEYOND])
    with np.errstate(all="ignore"):
        expected = np.nan_to_num(reference(name, a) if name in OF_ONE else reference(name, a, b),
                                 **CODES)
        wrong = (found != expected) & ~((found == 0) & (abs(expected) < np.finfo(float).tiny))
        if name == "mod":  # as above
            error = np.minimum(abs(found - expected), abs(abs(found - expected) - abs(b)))
            wrong &= ~((abs(a) < 2**32 * abs(b)) & (error <= np.spacing(abs(a))))
    assert not wrong.any(), list(zip(a[wrong], b[wrong], found[wrong], expected[wrong]))[:6]


def test_a_plain_variable_is_not_regrouped(run):
    found = values_of(run, ["(x - 1 - 1e-17)*3", "x + 1e17 - 1e17", "(x - 3)*1e300*1e300",
                            "(x - 3.9999999)*3", "mod(x - 4, 0.1)"])
    assert found.tolist() == [-1e-17 * 3, 0, 0, (4 - 3.9999999) * 3, 0]


def test_every_documented_function_is_tried():
    manual = (Path(__file__).parents[2] / "docs/input.md").read_text(encoding="utf-8")
    assert set(re.search(r"\| Functions \| `(.*?)`", manual)[1].split()) == {*OF_ONE, *OF_TWO}
    rows = "".join(re.findall(r"\| (?:Arithmetic|Conditions) \|(.*)", manual)).replace("\\", "")
    symbols = " ".join(re.findall("`(.*?)`", rows)).replace("condition ? a : b", "").split()
    assert set(symbols) == {*OPERATORS, "^", "**"}

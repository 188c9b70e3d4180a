"""A define stands for its text, wherever that could stand."""

import numpy as np
import pytest
from harness import assert_identical, command, datasets

PLANE = """[grid]
nx = 24
ny = 16
[time]
end = 0.05
[state.a]
density = 1 + {bump}
pressure = {edge} ? 2 : 1
[state.b]
density = 0.5
pressure = 1
[state.out]
density = {rho}
velocity_x = inside_velocity_x
velocity_y = inside_velocity_y
pressure = {held}
[state.same]
density = {rho}
velocity_x = inside_velocity_x
velocity_y = inside_velocity_y
pressure = inside_pressure
[initial]
state = {r} < 0.3 ? a : b
[boundary]
left = {late} ? a : wall
right = out
top = same
[solid]
where = {r} > 0.65
[exact]
state = {r} < 0.3 + t ? a : b
"""
PARTS = {"bump": "exp(-{r}^2)", "edge": "{r} < 0.11", "late": "t > 0.0123", "rho": "inside_density",
         "held": "0.5 + inside_pressure/2", "r": "sqrt((x - 0.5)^2 + (y - 0.5)^2)"}

LINE = """[problem]
equations = advection
[grid]
nx = 8
[time]
end = 0
[constants]
k = 2
[state.a]
u = f
[initial]
state = a
sampling = center
[define]
"""
X = (np.arange(8) + 0.5) / 8


def test_defines_give_the_bits_of_their_text(run):
    names = {name: name for name in PARTS}
    texts = {name: text.format(r=PARTS["r"]) for name, text in PARTS.items()}
    texts = {name: text if name == "rho" else f"({text})" for name, text in texts.items()}
    defines = "".join(f"{name} = {text.format(**names)}\n" for name, text in PARTS.items())
    named, plain = run(PLANE.format(**names) + "[define]\n" + defines), run(PLANE.format(**texts))
    assert_identical(datasets(named.snapshots[-1]), datasets(plain.snapshots[-1]))


def test_an_area_may_use_one(run):
    named = run("nozzle_laval", "time.max_steps=5", "define.s=1 - x/5", "problem.area=1 + 0.5*s^2")
    assert (named["density"] == run("nozzle_laval", "time.max_steps=5")["density"]).all()


def test_one_without_variables_is_a_constant(run):
    output = run(LINE + "f = n*x + m\nn = 2*k\n", "constants.m=n + 1", "grid.nx=2*n")
    assert (output["u"].ravel() == 4 * X + 5).all()


def test_case_matters_only_where_it_must(run):
    assert (run(LINE + "F = R - r + K\nR = 3*x\nr = x\n")["u"].ravel() == 2 * X + 2).all()


def test_an_override_is_kept_and_cannot_change_on_resume(run):
    output = run(LINE + "f = x\n", "define.f=3*x")
    assert (output["u"].ravel() == 3 * X).all()
    assert "[define]\nf = 3*x\n" in (output.folder / "input.ini").read_text()
    command("resume", output.folder, "define.f=3*x")
    assert "cannot change" in command("resume", output.folder, "define.f=x", status=2).stderr


def test_an_override_that_nothing_uses_is_warned_of(run):
    assert "no expression uses this define" in run(LINE + "f = x\n", "define.g=x").result.stderr


def test_a_long_chain_that_doubles_is_evaluated_once_a_link(run):
    chain = "d0 = x\n" + "".join(f"d{i + 1} = (d{i} + d{i})/2\n" for i in range(900))
    output = run(LINE + chain + "f = d900\n", "initial.sampling=average")
    assert output["u"].ravel() == pytest.approx(X, abs=1e-15)


REFUSALS = {
    "circle": ("f = g\ng = x + f\n", [], "case.ini:15: define.f: it is defined in terms of itself"),
    "unused circle": ("f = x\ng = g\n", [], "case.ini:16: define.g: it is defined in terms"),
    "through a constant": ("f = k\n", ["constants.k=f"], "in terms of itself"),
    "constant": ("f = x\nk = x\n", [], "case.ini:16: define.k: 'k' is also a constant ("),
    "state": ("f = x\nA = x\n", [], "'A' is also a state"),
    "variable": ("f = 1\nt = x\n", [], "'t' is a variable or a function"),
    "function": ("f = 1\nsin = x\n", [], "'sin' is a variable or a function"),
    "misspelt": ("f = radios\nradius = x\n", [], "the nearest is 'radius'"),
    "y in 1D": ("f = g\ng = 2*y\n", [], "define.f: y has no meaning in 1D"),
    "t in a solid": ("f = g\ng = x + t\n", ["solid.where=f > 1"], "cannot depend on t"),
    "t in an area": ("f = 1 + t\n", ["problem.area=f"], "cannot depend on t"),
    "inside": ("f = 2*inside_u\n", [], "only a boundary can choose it"),
    "number": ("f = x\n", ["time.end=f"], "this must be a number"),
    "chosen": ("f = x\n", ["initial.state=f"], "unknown state 'f'"),
    "deep": ("f = d0\n" + "".join(f"d{i} = d{i + 1}\n" for i in range(3000)), [], "limit of 100"),
    "many": ("f = x\n" + "".join(f"d{i} = 2*x\n" for i in range(1000)), [], "limit of 1000"),
}


@pytest.mark.parametrize("name", REFUSALS)
def test_refusals(run, name):
    defines, overrides, message = REFUSALS[name]
    assert message in run(LINE + defines, *overrides, status=2).result.stderr

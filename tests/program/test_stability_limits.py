"""Whatever the options, a Courant number that gets neither refusal nor warning is stable."""

import itertools
import re

import numpy as np
import pytest
from harness import command

# A square wave beside noise, which holds every wavelength. For Burgers it has sonic points too.
ROUGH = """
[grid]
nx = 48
[time]
end = 1e6
max_steps = 1000
[state.rough]
u = (abs(x - 0.3) < 0.15 ? 1 : -0.2) + (x > 0.6 ? 0.3*sin(997*x^2) : 0)
[initial]
state = rough
sampling = center
[boundary]
left = periodic
right = periodic
"""
LIMITERS = ["minmod", "mc", "vanleer", "superbee"]
FIXES = ["entropy_fix=0.5", "entropy_fix=0.5 entropy_width=step"]


def combinations(schemes, *choices):
    return [(scheme, " ".join(options))
            for scheme in schemes.split() for options in itertools.product(*choices)]


def each(key, values):
    return [f"{key}={value}" for value in values]


CHOICES = [
    *combinations("hancock", each("limiter", LIMITERS)),
    *combinations("weno5", [""]),
    *combinations("ppm", each("steepening", ["on", "off"])),
    *combinations("osmp7", ["", *FIXES]),
    *combinations("roe ult2", [*FIXES, "viscosity=quadratic"]),
    *combinations("hybrid", FIXES),
    *combinations("ult1", each("limiter", LIMITERS), [*FIXES, "viscosity=quadratic"]),
    *combinations("ult1c", each("compression", ["contact", "all", "linear", "converging"]), FIXES),
    *combinations("muscl osher_chakravarthy", each("kappa", [-1, -0.5, 0, 0.7]),
                  ["limiter=minmod", "limiter=none", "integrator=euler"], FIXES[:1]),
    *combinations("muscl osher_chakravarthy", ["kappa=-1"], ["limiter=none", "integrator=euler"],
                  FIXES[1:]),
    *combinations("tven2 tven4 tventoro", ["q=1", "eno=third", "eno=off integrator=euler"], FIXES),
    *combinations("tven4", ["coefficients=printed"], ["omega=1", "eno=off integrator=euler"]),
]


def settings(options):
    return [f"scheme.{option}" for option in options.split()]


def largest_silent_cfl(*arguments):
    """Follows the program's own advice, down from 1."""
    cfl = 1
    while True:
        said = command("check", *arguments, f"time.cfl={cfl}", status=None).stderr
        advice = re.search(r"(?:limit of|lower it to) (\d\.\d{1,3})", said)
        if not advice:
            assert "unstable" not in said
            return cfl
        assert float(advice[1]) < cfl
        cfl = float(advice[1])


@pytest.mark.few_schemes
@pytest.mark.parametrize("scheme, options", CHOICES)
def test_the_largest_silent_courant_number_is_stable(run, scheme, options):
    chosen = [f"scheme.name={scheme}", *settings(options)]
    cfl = largest_silent_cfl("advection", *chosen)
    for law in ("advection", "burgers"):
        output = run(ROUGH, *chosen, f"problem.equations={law}", f"time.cfl={cfl}")
        assert output.summary["steps"] == 1000
        # Unlimited schemes overshoot at a jump, but not by a quarter of it.
        assert np.abs(output["u"]).max() < 1.3, law


@pytest.mark.parametrize("scheme", ["muscl", "osher_chakravarthy"])
@pytest.mark.parametrize("kappa", [-1, 0, 1 / 3, 0.7])
def test_forward_euler_is_tvd_at_its_default_step(run, scheme, kappa):
    output = run(ROUGH, "problem.equations=advection", "scheme.integrator=euler",
                 f"scheme.kappa={kappa}", scheme=scheme)
    assert "warning" not in output.result.stderr
    assert output["u"].max() <= 1 + 1e-12 and output["u"].min() >= -0.5


@pytest.mark.parametrize("scheme, options, cfl, advice", [
    ("muscl", "integrator=euler", 0.66, "lower it to 0.4"),
    ("muscl", "kappa=-1 limiter=none", 0.7, "lower it to 0.625"),
    ("muscl", "integrator=euler limiter=none", 0.4, "integrator = rk3"),
    ("osher_chakravarthy", "integrator=euler kappa=1", 0.4, "integrator = rk3"),
    ("ult1c", "compression=all", 0.866, "lower it to 0.75"),
    ("tven4", "integrator=euler", 0.1, "integrator = rk3")])
def test_an_unstable_choice_is_warned_of(run, scheme, options, cfl, advice):
    output = run(ROUGH, "problem.equations=advection", *settings(options), f"time.cfl={cfl}",
                 "time.max_steps=6000" if cfl < 0.2 else "time.max_steps=1000", scheme=scheme)
    assert advice in output.result.stderr
    assert np.abs(output["u"]).max() > 1.3

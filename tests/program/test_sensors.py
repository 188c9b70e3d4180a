"""The shock tunnel's gauges, and the open boundaries of docs/sensors.md."""

import re

import numpy as np
import pytest
from cases import grid
from harness import ROOT, command
from test_probes import traces

PAGE = (ROOT / "docs" / "sensors.md").read_text(encoding="utf-8")
OPEN = re.search(r"```ini\n(# open.ini.*?)```", PAGE, re.DOTALL)[1]


def shock_mach(driver_ratio):
    """From the shock tube's equation, for air at one temperature on both sides."""
    low, high = 1, 6
    for _ in range(60):
        mach = (low + high) / 2
        ratio = (7 * mach**2 - 1) / 6 / (1 - (mach - 1 / mach) / 6) ** 7
        low, high = (mach, high) if ratio < driver_ratio else (low, mach)
    return mach


def test_the_gauges_of_the_shock_tunnel_agree_with_theory(run):
    mach, sound = shock_mach(10), np.sqrt(1.4 * 287.05 * 293.15)
    ahead, incident = 1e5, 1e5 * (7 * mach**2 - 1) / 6
    reflected = incident * (4 * mach**2 - 1) / (0.5 * mach**2 + 2.5)
    speed, return_speed = mach * sound, sound * (mach**2 + 2) / (3 * mach)
    found = traces(run("shock_tunnel"))
    time = found["time"]
    assert found["end_density"][0] == pytest.approx(ahead / (287.05 * 293.15))
    for name, arrival, before, after in (
            ("middle", 2 / speed, ahead, incident), ("near_end", 3.5 / speed, ahead, incident),
            ("end", 4 / speed, ahead, reflected),
            ("near_end", 4 / speed + 0.5 / return_speed, incident, reflected)):
        pressure = found[f"{name}_pressure"]
        assert time[np.argmax(pressure > (before + after) / 2)] == pytest.approx(arrival, rel=0.01)
        plateau = pressure[(time > arrival + 2e-4) & (time < arrival + 1e-3)]
        assert len(plateau) > 20 and plateau == pytest.approx(after, rel=0.01), name


@pytest.mark.study
def test_open_boundaries_reflect_what_the_docs_say(run):
    def pressures(*arguments):
        found = traces(run(OPEN, "time.dt=0.0125", *arguments))
        return np.array([found["side_pressure"], found["corner_pressure"]]) - 1

    free = pressures(*grid(220, 220), *(f"grid.{axis}{end}2.2" for axis in "xy"
                                        for end in ("min=-", "max=")))
    echoes, left = {}, {}
    for kind in ("outflow", "far", "radiating"):
        boundaries = [f"boundary.{side}={kind}" for side in ("left", "right", "bottom", "top")]
        echoes[kind] = np.abs(pressures(*boundaries) - free).max(axis=1) / free.max(axis=1)
        blast = run(OPEN, *boundaries, *grid(50, 50), "constants.height=2", "time.end=40")
        left[kind] = np.abs(blast["pressure"] - 1).max()
    assert echoes["far"][1] == pytest.approx((1 - 0.5**0.5) / (1 + 0.5**0.5), rel=0.05)
    assert echoes["radiating"].max() < echoes["outflow"].max() < echoes["far"].max()
    assert max(left["far"], left["radiating"]) < left["outflow"] / 20
    rows = [f"| `{kind}` | {echoes[kind][0]:.1%} | {echoes[kind][1]:.1%} | {left[kind]:.3%} |"
            for kind in echoes]
    assert "\n".join(rows) in PAGE, rows


@pytest.mark.parametrize("words, key", [
    (["sod", "constants.gamma=5/3"], "gamma"), (["sod", "define.gamma=5/3"], "gamma"),
    (["sod", "constants.gamma=7/5"], None), (["sod", "constants.Gamma=5"], None),
    (["sod", "constants.gamma=5/3", "problem.gamma=gamma"], None),
    (["advection", "constants.gamma=2"], None), (["sod", "constants.gas_constant=287"], None),
    (["shock_tunnel", "constants.gas_constant=287.05"], None),
    (["shock_tunnel", "constants.gas_constant=2077"], "gas_constant")])
def test_a_constant_that_contradicts_the_gas_gets_a_warning(run, words, key):
    assert run(*words, "time.max_steps=0").has_warning("shadowed_gas_property") == bool(key)
    found = re.findall(r"the gas has problem\.(\w+)", command("check", *words).stderr)
    assert found == ([key] if key else [])


def test_a_key_that_is_cut_short_is_recognised(run):
    result = run("sod", "state.left.temp=1", status=2).result
    assert "the nearest is 'temperature'" in result.stderr

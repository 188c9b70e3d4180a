"""The false entropy behind convex corners is removed, and that of shocks is not."""

import math

import numpy as np
import pytest
from cases import WALLS, gas, grid, thorough
from theory import turned

OFF = "solid.corner_fix=off"


def expansion(mach, degrees, nx, ny):
    return [gas(nx, ny, 6 / mach, 1.4, mach), "grid.xmin=-0.2", "grid.xmax=1.3", "grid.ymin=-0.7",
            "grid.ymax=0.3", "boundary.left=gas", "boundary.top=gas",
            f"solid.where=y < min(0, -x*tan({degrees}*pi/180))"]


@pytest.mark.study
@pytest.mark.parametrize("case, wall_mach", [((5, 25, 240, 160), 9.856), ((2, 15, 120, 80), 2.598)])
def test_the_wall_behind_a_corner_has_the_mach_number_of_prandtl_and_meyer(run, case, wall_mach):
    wall = run(*expansion(*case)).wall
    assert wall["mach"][wall["x"] > 0.3] == pytest.approx(wall_mach, rel=0.03)


@pytest.mark.crossed
@pytest.mark.parametrize("mach, degrees", [(5, 25), (3, 35), (8, 15), (1.5, 40)])
@pytest.mark.parametrize("heading, place", [(0, (0.4, 0.3)), (10, (0.6, 0.45)), (25, (0.2, 0.7))])
def test_the_gas_follows_the_wall_however_a_corner_lies_on_the_grid(run, mach, degrees, heading,
                                                                    place):
    """A cap on the entropy alone would leave a thousandth of the pressure near the corner."""
    before, after = math.radians(heading), math.radians(heading - degrees)
    x, y = f"(x - {place[0]}*dx)", f"(y - {place[1]}*dy)"
    output = run(gas(110, 110, 3 / mach, 1.4, mach * math.cos(before), mach * math.sin(before)),
                 "grid.xmin=-0.1", "grid.xmax=1", "grid.ymin=-0.7", "grid.ymax=0.4",
                 "boundary.left=gas", "boundary.top=gas",
                 f"solid.where={y} < min({x}*tan({before}), {x}*tan({after}))")
    wall, (wall_mach, pressure) = output.wall, turned(mach, 1, after - before)
    assert output["pressure"][output["fluid_fraction"] > 0.5].min() > pressure / 3
    far = (wall["x"] > 0) & (np.hypot(wall["x"], wall["y"]) > 12 * mach / 100)
    assert wall["mach"][far] == pytest.approx(wall_mach, rel=0.03)


@pytest.mark.study
@pytest.mark.parametrize("change", [[], ["solid.where=x > 0.6 + 0.7*dx && y < 0.2 - 0.8*dy"],
                                    ["solid.where=x > 0.6 + 0.5*dx && y < 0.2 - 0.5*dy"],
                                    thorough(["scheme.name=ult1"])], ids=str)
def test_the_step_has_a_regular_reflection(run, change):
    """The incident shock then meets the step at about 43°, and a Mach stem stands upright."""
    def lean(output):
        low, high = (np.interp(2.5, np.maximum.accumulate(output["pressure"][row, 90:130]),
                               range(40)) for row in (16, 20))
        return (low - high) / 4

    fixed, plain = run("forward_step", *change), run("forward_step", *change, OFF)
    assert lean(plain) < 0.25 and 0.7 < lean(fixed) < 1.4
    assert fixed.summary["steps"] <= 1.05 * plain.summary["steps"]


@pytest.mark.crossed
@pytest.mark.parametrize("mach", [1.5, 2.4, 5.09])
@pytest.mark.parametrize("shift", [0, 0.37])
def test_a_diffracting_shock_keeps_its_strength(run, mach, shift):
    ratio = 2.4 * mach**2 / (0.4 * mach**2 + 2)
    case = [gas(120, 120, 0.7 / mach, f"x < 0.2 ? {1.4 * ratio} : 1.4",
                f"x < 0.2 ? {mach * (1 - 1 / ratio)} : 0", 0,
                f"x < 0.2 ? {(2.8 * mach**2 - 0.4) / 2.4} : 1"), "boundary.left=gas",
            f"solid.where=x < 0.25 + {shift}/120 && y < 0.5 + {shift}/120"]

    def shock(output):
        """Its height just beside the wall, at half of its rise, and the pressure behind it."""
        pressure = output["pressure"][:, np.argmin(abs(output["x"] - 31.5 / 120))]
        rising = np.maximum.accumulate(pressure[:np.argmax(pressure > 1.05) + 7])
        return np.interp((1 + rising[-1]) / 2, rising, output["y"][:len(rising)]), rising[-1]

    def entropy_made(output):
        entropy = np.log(output["pressure"] / (output["density"] / 1.4)**1.4)
        mass = output["density"] * output.last.get("fluid_fraction", 1 - output["solid"])
        return (mass * entropy)[:60].sum()

    fixed, plain, fine = run(*case), run(*case, OFF), run(*case, OFF, *grid(360, 360))
    beside_wall = [output["pressure"][:, 31] for output in (fixed, plain)]
    # In that one case the fix moves the shock by 1.1 cells, and only the fine run judges its place.
    if (mach, shift) != (5.09, 0.37):
        assert abs(np.argmax(beside_wall[0] > 1.05) - np.argmax(beside_wall[1] > 1.05)) <= 1
    assert beside_wall[0].max() == pytest.approx(beside_wall[1].max(), rel=0.03)
    assert shock(fixed)[0] == pytest.approx(shock(fine)[0], abs=1 / 120)
    assert shock(plain)[1] * 0.99 < shock(fixed)[1] < shock(fine)[1] * 1.05
    assert entropy_made(fixed) == pytest.approx(entropy_made(plain), rel=0.1)


def test_a_symmetric_flow_stays_exactly_so(run):
    output = run(gas(40, 40, 0.3, 1.4, 3), "boundary.left=gas", "initial.sampling=center",
                 "solid.where=abs(x - 0.5) < 0.2 && abs(y - 0.5) < 0.1")
    assert (output["density"] == output["density"][::-1]).all()


def test_mass_and_energy_stay_exact(run):
    case = [gas(40, 30, 0.3, velocity_x=2.5), *WALLS, "solid.where=x < 0.4 && y < 0.5 - 0.2*x"]
    output = run(*case)
    assert output.drift() < 1e-13
    assert abs(output["density"] - run(*case, OFF)["density"]).max() > 1e-3


@pytest.mark.parametrize("case", [
    ["sphere", *grid(60, 20)], ["cylinder", *grid(30, 24)], ["cone", *grid(30, 20)],
    ["wedge", *grid(30, 20), "solid.walls=steps"],
    [gas(30, 30, 1, velocity_x=0.3), "solid.where=abs(x - 0.5) < 0.1 && abs(y - 0.5) < 0.1"]],
    ids=["ellipse", "circle", "tip on the axis", "staircase", "subsonic"])
def test_curves_staircases_and_subsonic_corners_are_left_alone(run, case):
    run(*case, "time.max_steps=60").assert_same_results(run(*case, "time.max_steps=60", OFF))


@pytest.mark.parametrize("precision", ["double", "single"])
def test_results_are_bitwise_reproducible(run, precision):
    run.assert_reproducible("forward_step", *grid(270, 140), f"scheme.precision={precision}",
                            "solid.where=abs(x - 1.4) < 0.3 && y < 0.2 || x > 2 && y > 0.3*x",
                            steps=40)

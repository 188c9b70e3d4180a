"""Slivers, thin parts, narrow gaps and cold gas beside cut-cell walls."""

import math

import numpy as np
import pytest
from cases import PERIODIC, WALLS, gas, thorough
from harness import datasets

DISC = "solid.where=(x - 0.5)^2 + (y - 0.5)^2 < "


def mach_of(fields):
    return np.linalg.norm(fields["velocity"], axis=-1) / np.sqrt(
        1.4 * fields["pressure"] / fields["density"])


@pytest.mark.parametrize("cells", [100, 200, thorough(600)])
def test_no_sliver_loses_entropy_as_a_shock_passes_a_cylinder(run, cells):
    """The tutorial's. A linear profile may miss the least entropy by the square of its steps."""
    output = run(gas(cells, cells // 2, 0.4, "x < 0.4 ? 5.4 : 1.4", "x < 0.4 ? 20/9 : 0", 0,
                     "x < 0.4 ? 31/3 : 1"), "grid.xmax=2", "boundary.left=gas", *WALLS[2:],
                 "solid.where=(x - 0.7)^2 + (y - 0.5)^2 < 0.12^2", "output.interval=0.05")
    least = [np.log(fields["pressure"] / (fields["density"] / 1.4)**1.4)[fields["solid"] == 0].min()
             for fields in map(datasets, output.snapshots)]
    assert min(least) > -2e-3 and least[-1] > -1e-12


@pytest.mark.parametrize("overlap", [0, 1e-6, -1e-6, 1e-3, 0.03])
@pytest.mark.parametrize("shift", [0, 0.5, 0.83])
def test_a_wall_that_touches_a_grid_line_has_no_odd_cell(run, overlap, shift):
    output = run(gas(60, 40, 4, 1.4, 2), "grid.xmin=-1.5", "grid.xmax=1.5", "grid.ymax=2",
                 "boundary.left=gas", "boundary.bottom=wall",
                 f"solid.where=(x - {shift}*dx)^2/2 + y^2 < (0.5 + {overlap}*dy)^2")
    wall = output.wall
    top = abs(wall["x"]) < 0.15
    trend = np.polyval(np.polyfit(wall["x"][top], wall["mach"][top], 1), wall["x"][top])
    assert wall["mach"][top] == pytest.approx(trend, rel=0.05)
    cut = (abs(output["fluid_fraction"] - 0.5) < 0.5) & (abs(output["x"]) < 0.15)
    assert mach_of(output.last)[cut] == pytest.approx(trend.mean(), rel=0.2)


@pytest.mark.parametrize("steps", [1, 2, "none"])
def test_very_cold_gas_under_gravity_stays_positive(run, steps):
    output = run(gas(16, 16, 2, "1 + 0.9*sin(38*(x+y))", 0, 2.2, "1.7e-05*exp(-6*y)"),
                 "problem.gravity_y=-1", DISC + "0.05", f"time.max_steps={steps}",
                 "output.history_steps=1")
    assert output.history["min_pressure"].min() > 0
    output.assert_positive()


@pytest.mark.parametrize("precision", ["double", "single"])
def test_cold_gas_falls_past_a_cylinder(run, precision):
    output = run(gas(16, 16, 1, pressure=1e-3), "problem.gravity_y=-1", DISC + "0.036",
                 f"scheme.precision={precision}")
    assert output["time"] == 1
    output.assert_positive()


@pytest.mark.parametrize("precision", ["double", "single"])
@pytest.mark.parametrize("scheme", ["hancock", "stg2"])
@pytest.mark.parametrize("wall", ["0.6 + 0.1*y", "0.3 + 0.6*y"])
def test_gas_may_leave_a_sloping_wall_at_mach_25(run, precision, scheme, wall):
    output = run(gas(40, 40, 6, velocity_x=-3, pressure=0.01), f"solid.where=x > {wall}",
                 f"scheme.precision={precision}", "output.history_steps=1", scheme=scheme)
    assert output["density"].min() < 1e-3 and output.history["min_pressure"].min() > 0


@pytest.mark.parametrize("precision, end", [("single", 10), ("double", 100)])
def test_a_pocket_drains_through_an_outflow_until_numbers_cannot_hold_it(run, precision, end):
    output = run(gas(12, 12, end, pressure=0.01), "problem.gravity_x=-3",
                 f"scheme.precision={precision}", "solid.where=x + abs(y - 0.54) > 2.5*dx",
                 "output.history_steps=1")
    assert output["density"].min() < {"single": 1e-14, "double": 1e-140}[precision]
    assert output.history["min_pressure"].min() > 0


@pytest.mark.parametrize("steps", [1, 30])
def test_a_dense_dyed_stream_keeps_its_bounds_at_a_cylinder(run, steps):
    heavy = "x < 0.3 ? 1000 : 1"
    output = run(gas(20, 20, 1, heavy, "x < 0.3 ? 3 : 0", 0, heavy), DISC + "0.19^2",
                 "problem.tracers=dye", "state.gas.tracer_dye=x < 0.3", f"time.max_steps={steps}")
    assert abs(output["tracer_dye"] - 0.5).max() <= 0.5 + 1e-15


@pytest.mark.parametrize("scheme", ["hancock", "stg2", "lxf"])
@pytest.mark.parametrize("speed", [-1.5, -0.3, 0, 0.3])
def test_dye_that_diffuses_in_beside_a_body_keeps_its_bounds(run, scheme, speed):
    """A central scheme lets a dense boundary state in even against the flow."""
    output = run(gas(24, 24, 0.3, 1, -1, speed, 0.2), "problem.tracers=dye", "boundary.bottom=dyed",
                 "state.dyed.density=6", "state.dyed.pressure=0.2", "state.dyed.tracer_dye=1",
                 "state.dyed.velocity_x=-1", f"state.dyed.velocity_y={speed}",
                 "solid.where=(x - 0.7)^2 + y^2 < 0.02", "output.interval=0.02", scheme=scheme)
    for fields in map(datasets, output.snapshots):
        assert abs(fields["tracer_dye"] - 0.5).max() <= 0.5 + 1e-15


@pytest.mark.crossed
@pytest.mark.parametrize("slope", [0, 0.3, -1, 2.7])
@pytest.mark.parametrize("width", [0.002, 0.2, 0.73])
def test_a_gap_narrower_than_a_cell_is_a_shock_tube(run, slope, width):
    """Sod's states, with their exact pressure and speed between the fan and the shock."""
    along = f"(x - 0.5 + {slope}*(y - 0.503))/{math.hypot(1, slope)}"
    across = f"(y - 0.503 - {slope}*(x - 0.5))/{math.hypot(1, slope)}"
    output = run(gas(80, 80, 0.2, f"{along} < 0 ? 1 : 0.125", 0, 0, f"{along} < 0 ? 1 : 0.1"),
                 f"solid.where=abs({across}) > {width}*dx/2", "initial.sampling=center")
    x, y = np.meshgrid(output["x"] - 0.5, output["y"] - 0.503)
    plateau = (abs((x + slope * y) / math.hypot(1, slope) - 0.17) < 0.1) & (output["solid"] == 0)
    assert output["pressure"][plateau] == pytest.approx(0.30313, rel=0.03)
    assert np.linalg.norm(output["velocity"], axis=-1)[plateau] == pytest.approx(0.92745, rel=0.03)
    assert output.summary["retried_steps"] <= 2 and output.warning_ids == []


def test_gas_between_two_sheets_in_one_cell_is_its_own(run):
    across = "abs(y - 0.37*x - 0.31)"
    output = run(gas(20, 20, 1, pressure=f"{across} < 0.2*dy ? 7 : 1"), *WALLS,
                 f"solid.where=abs({across} - 0.2*dy) < 0.01*dy", "probe.p.x=0.5",
                 "probe.p.y=0.495")
    assert sorted(set(output.wall["pressure"].round(9))) == [1, 7]
    assert abs(output["velocity"]).max() < 1e-13
    assert float(output.text("probes.csv").split(",")[-1]) == pytest.approx(7, rel=1e-12)


@pytest.mark.parametrize("film", [1e-4, 0.01, 0.3])
@pytest.mark.parametrize("boundary", ["wall", "outflow", "gas"])
def test_a_film_along_a_boundary_runs_at_the_full_step(run, film, boundary):
    output = run(gas(24, 24, 0.3, velocity_x=1, pressure="x < 0.5 ? 3 : 1"),
                 f"solid.where=y > {film}*dy && y < 0.5", f"boundary.bottom={boundary}")
    assert output.summary["retried_steps"] == 0 and output.summary["steps"] < 40


@pytest.mark.parametrize("cells", [(1, 9), (2, 2), (9, 3)])
def test_a_grid_narrower_than_the_band_conserves(run, cells):
    output = run(gas(*cells, 1, velocity_x=1, velocity_y=0.3), *PERIODIC, DISC + "0.04")
    assert output.drift() < 1e-13


@pytest.mark.parametrize("solid, area", [
    ("abs(y - 0.203 - 0.6*x) < 0.05*dy && abs(x - 0.5) < 0.307", 0.614 * 0.002),
    ("abs(x - 0.51) < 0.3*(0.401 - y) && y > 0.113", 0.3 * 0.288**2),
    ("abs(x - 0.511) < 0.0031 && abs(y - 0.5) < 0.207", 0.0062 * 0.414)])
def test_thin_parts_and_tips_keep_their_area(run, solid, area):
    output = run(gas(50, 50, 0), f"solid.where={solid}")
    assert 1 - output["fluid_fraction"].mean() == pytest.approx(area, abs=2e-3 / 50**2)
    assert output.warning_ids == []


def test_more_gaps_than_a_face_holds_get_a_warning(run):
    output = run(gas(10, 10, 0.1, velocity_x=1), *WALLS,
                 "solid.where=abs(x - 0.5) < 0.07 && abs(y - 0.55) < 0.04 && sin(700*y) > 0")
    assert "first in cell (" in output.warning("unresolved_solid") and output.drift() < 1e-13

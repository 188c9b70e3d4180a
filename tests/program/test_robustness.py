"""Robustness: vacuum, strong shocks, thin solids, extreme scales and time step control."""

import numpy as np
import pytest
from cases import (NEAR_VACUUM, OBSTACLES, PERIODIC, QUIRK, STORM, VACUUM, WALLS, gas, grid, tube)
from harness import MAIN_SCHEMES, SCHEMES, datasets

every_scheme = pytest.mark.parametrize("scheme", SCHEMES)
main_schemes = pytest.mark.parametrize("scheme", MAIN_SCHEMES)


@every_scheme
@pytest.mark.parametrize("problem", [NEAR_VACUUM, VACUUM, "slow_contact", "blast_waves"],
                         ids=["near_vacuum", "vacuum", "slow_contact", "blast_waves"])
def test_finishes_with_positive_density_and_pressure(run, scheme, problem):
    output = run(problem, "output.history_steps=1", scheme=scheme)
    output.assert_positive()
    assert output.history["min_density"].min() > 0 and output.history["min_pressure"].min() > 0


@pytest.mark.crossed
@pytest.mark.parametrize("scheme", ["ult1", "stg2", "roe", "lw", "osher_chakravarthy", "tven4",
                                    "osmp7"])
@pytest.mark.parametrize("tearing", [
    "velocity_x = x < 0.5 ? -4 : 4", "velocity_x = x < 0.5 ? 4 : -4",
    "velocity_y = y < 0.5 ? -4 : 4", "velocity_y = y < 0.5 ? 4 : -4"])
def test_repair_on_a_tile_border_or_periodic_seam_conserves(run, scheme, tearing):
    cells = grid(256, 8) if "_x" in tearing else grid(8, 256)
    output = run(gas(1, 1, 0.05, pressure="0.4 + 0.39*sin(40*(x + y))"), *cells, *PERIODIC,
                 f"state.gas.{tearing}", scheme=scheme)
    assert output.summary["fallback_faces"] > 0
    assert output.drift() < 1e-13


@pytest.mark.few_schemes
@every_scheme
def test_closed_box_with_plates_and_slits_conserves(run, scheme):
    output = run(STORM, OBSTACLES, *WALLS, scheme=scheme)
    assert output["solid"][9, :26].all() and not output["solid"][10, :26].any()
    assert output.drift() < 1e-12
    for total in ("mass", "energy"):
        assert output.history[total] == pytest.approx(output.history[total][0], rel=1e-12)


@every_scheme
def test_a_plate_one_cell_thick_lets_nothing_through(run, scheme):
    output = run(gas(41, 6, 0.5, pressure="x < 0.2 ? 100 : 1"), "solid.where=abs(x - 0.5) < dx/2",
                 *WALLS, scheme=scheme)
    for name in ("density", "velocity", "pressure"):
        assert (output[name][:, 21:] == output.first[name][:, 21:]).all()
    assert output["pressure"][:, 19].min() > 10


@pytest.mark.crossed
@every_scheme
@pytest.mark.parametrize("width", [1, 2, 13])
def test_a_gap_between_solids_is_a_duct_between_walls(run, scheme, width):
    def duct(rows, ymin):
        return [gas(40, rows, 0.1, velocity_y="0.5*sin(9*x + 20*y)", pressure="x < 0.4 ? 9 : 1"),
                f"grid.ymin={ymin}/16", f"grid.ymax={ymin + rows}/16", "initial.sampling=center"]
    walled = run(*duct(width, 0), *WALLS, scheme=scheme)
    carved = run(*duct(width + 4, -1), *WALLS[:2], f"solid.where=y < 0 || y > {width}/16",
                 scheme=scheme)
    for name in ("density", "velocity", "pressure"):
        assert (carved[name][1:width + 1] == walled[name]).all()


@pytest.mark.study
@pytest.mark.parametrize("scheme", MAIN_SCHEMES + ["ppm", "osmp7"])
def test_leblanc_error_falls_with_the_grid(run, scheme):
    results = run.converge(tube((1, 0, 0.0667), (1e-3, 0, 6.67e-11), 6, jump=3), [180, 360, 720],
                           scheme, "grid.xmax=9", "problem.gamma=5/3")
    assert all(result["errors"]["density"]["order"] > 0.5 for result in results[1:])


@every_scheme
def test_gas_at_rest_stays_at_rest(run, scheme):
    output = run(gas(20, 12, 0.2, density=1.3, pressure=0.7), *WALLS, "--no-skip", scheme=scheme)
    assert output.summary["steps"] > 3 and not output["velocity"].any()
    assert (output["density"] == 1.3).all()
    assert (output["pressure"] == output.first["pressure"]).all()


@pytest.mark.few_schemes
@every_scheme
def test_scaling_by_a_power_of_four_is_exact(run, scheme):
    plain = run(tube((1, 0, 1), (0.125, 0, 0.1), 0.2), scheme=scheme)
    for scale in (2.0**-80, 2.0**66):
        scaled = run(tube((scale, 0, scale), (0.125 * scale, 0, 0.1 * scale), 0.2), scheme=scheme)
        # Only values within rounding of the smallest normal number may differ.
        assert scaled["velocity"] == pytest.approx(plain["velocity"], rel=0, abs=1e-200)
        assert (scaled["density"] / scale == plain["density"]).all()


@main_schemes
@pytest.mark.parametrize("scale", [1e-24, 1e20])
def test_no_absolute_epsilons(run, scheme, scale):
    plain = run(tube((1, 0, 1), (0.125, 0, 0.1), 0.2), scheme=scheme)
    scaled = run(tube((scale, 0, scale), (0.125 * scale, 0, 0.1 * scale), 0.2), scheme=scheme)
    for name in ("density", "pressure"):
        assert scaled[name] / scale == pytest.approx(plain[name], rel=1e-12)


@main_schemes
def test_no_accepted_sweep_passes_the_stability_limit(run, scheme):
    blast = "abs(x - 0.5) < dx && abs(y - 0.5) < dy ? 1e5 : 1e-5"
    output = run(gas(64, 64, 0.003, pressure=blast), "time.cfl=1", scheme=scheme)
    assert output.summary["max_courant"] <= 1 + 1e-11
    output.assert_positive()


@main_schemes
def test_a_step_whose_first_sweep_speeds_up_the_second_is_retried(run, scheme):
    # Cold streams collide along x. That heats the gas, and the y cells are very flat.
    case = [gas(32, 4, 1, velocity_x="x < 0.5 ? 1 : -1", pressure=1e-6), "grid.ymax=0.001",
            "time.max_steps=1"]
    output = run(*case, scheme=scheme)
    assert output.summary["retried_steps"] == 1
    # Nothing varies along y, so the result is also what the y sweep started from.
    sound = np.sqrt(1.4 * output["pressure"] / output["density"]).max()
    courant = sound * output.history["dt"][-1] / (0.001 / 4)
    assert courant <= 1 and output.summary["max_courant"] == pytest.approx(courant)


@main_schemes
def test_first_time_step_counts_the_ghost_cells(run, scheme):
    jet = "[state.jet]\ndensity = 1.4\nvelocity_x = 99\npressure = 1\n[boundary]\nleft = jet\n"
    output = run(gas(100, None, 0.005, density=1.4) + jet, "output.history_steps=1", scheme=scheme)
    assert output.history["dt"][1] == pytest.approx(0.9 * 0.01 / (99 + 1))


def quirk_front_and_velocity(output):
    front = np.argmax(output["pressure"] < 20, axis=1)
    return front, np.abs(output["velocity"][..., 1]).max()


@pytest.mark.study
@pytest.mark.parametrize("scheme", MAIN_SCHEMES + ["roe", "ult2", "ult1c", "ppm", "osmp7"])
def test_grid_aligned_shock_stays_straight(run, scheme):
    front, velocity = quirk_front_and_velocity(run(QUIRK, scheme=scheme))
    assert np.ptp(front) <= 1 and velocity < 1e-2
    assert front[0] == pytest.approx(20 + 6 * 100, abs=2)


@pytest.mark.study
@pytest.mark.parametrize("scheme", ["hancock", "ult1", "roe"])
def test_grid_aligned_shock_breaks_up_without_the_fix(run, scheme):
    _, velocity = quirk_front_and_velocity(run(QUIRK, "scheme.shock_fix=off", scheme=scheme))
    assert velocity > 0.1


@main_schemes
def test_no_sliver_of_a_step_before_an_output(run, scheme):
    dt = 0.9 * 0.01 / 1  # sound speed 1, at rest
    output = run(gas(100, None, 5.0001 * dt, density=1.4), f"output.times={2.0001 * dt}",
                 "output.history_steps=1", scheme=scheme)
    expected = np.array([1, 0.50005, 0.50005, 1, 1, 1]) * dt
    assert output.history["dt"][1:4] == pytest.approx(expected[:3])
    assert output.history["dt"][1:].min() >= 0.4999 * dt
    assert datasets(output.snapshots[1])["time"] == 2.0001 * dt


@pytest.mark.parametrize("scheme", ["osher_chakravarthy", "stg2", "lw"])
def test_retries_do_not_shrink_the_steps_before_an_output_time(run, scheme):
    output = run(STORM, OBSTACLES, *WALLS, "output.interval=0.005", "output.history_steps=1",
                 "time.max_steps=2000", scheme=scheme)
    assert output.summary["reason"] == "end_time" and output.summary["retried_steps"] > 20
    dt = output.history["dt"][1:]
    assert (dt[1:] > dt[:-1] / 8).all()


def test_fixed_steps_and_intervals_come_out_even(run):
    output = run(gas(50, None, 2), "time.dt=0.005", "output.history_steps=1")
    assert output.summary["steps"] == 400 and output.summary["time"] == 2
    assert (output.history["dt"][1:] == 0.005).all()
    output = run(gas(50, None, 1), "output.interval=0.1")
    assert [datasets(path)["time"] for path in output.snapshots] == [k / 10 for k in range(11)]


@pytest.mark.parametrize("inflow, total", [("sin(pi*t)", 1 / 4), ("t > 0.1 ? 1 : 0", 0.9 / 2)])
def test_a_still_flow_does_not_step_over_a_later_inflow(run, inflow, total):
    # The total is the integral of the flux u²/2 over time.
    output = run("burgers_step", "state.step.u=0", f"state.in.u={inflow}", "boundary.left=in",
                 "time.end=1", "grid.nx=400")
    assert output.history["total_u"][-1] == pytest.approx(total, rel=0.02)


def test_cold_gas_does_not_step_over_a_piston_that_starts_from_rest(run):
    piston = "[state.in]\ndensity = 1\nvelocity_x = t\npressure = 1e-10\n[boundary]\nleft = in\n"
    output = run(gas(400, None, 0.5, pressure=1e-10) + piston)
    assert output.summary["steps"] > 30 and output.history["mass"][-1] > 1.05


def test_boundary_follows_time_and_position(run):
    wave = ("[problem]\nequations = advection\nspeed_x = 1\nspeed_y = 0\n[grid]\nnx = 200\nny = 9\n"
            "[time]\nend = 1.5\n[state.wave]\nu = (1 + y)*sin(2*pi*(x - t))\n[initial]\n"
            "state = wave\n[boundary]\nleft = wave\nright = wave\n[exact]\nstate = wave\n")
    assert run(wave).error("u") < 3e-4


@main_schemes
def test_a_state_made_of_the_inside_values_is_an_outflow(run, scheme):
    copy = "[state.copy]\n" + "".join(f"{name} = inside_{name}\n" for name in (
        "density", "velocity_x", "velocity_y", "pressure"))
    blast = gas(40, 30, 0.3, pressure="(x - 0.6)^2 + (y - 0.4)^2 < 0.05 ? 5 : 1") + copy
    copied = run(blast, *[side.replace("wall", "copy") for side in WALLS], scheme=scheme)
    assert copied["density"] == pytest.approx(run(blast, scheme=scheme)["density"], abs=1e-11)

"""Probes: what they read, and probes.csv through stops, kills and failures."""

import os
import random
import time

import numpy as np
import pytest
from cases import CENTRES, OBSTACLES, STORM, gas, grid
from harness import Output, command, simd_levels
from interruptions import (assert_one_message_about, checkpoint_step, contents, limit_file_size,
                           resume, started, wait_for)

VALUES = ("density", "velocity_x", "velocity_y", "pressure")


def probes(*places):
    return [f"probe.p{index}.{axis}={value}" for index, place in enumerate(places)
            for axis, value in zip("xy", place)]


def traces(output):
    header, *rows = output.text("probes.csv").splitlines()
    return dict(zip(header.split(","), np.array([row.split(",") for row in rows], dtype=float).T))


def readings(output, value="density"):
    """The last of each probe."""
    return [trace[-1] for name, trace in traces(output).items() if name.endswith(f"_{value}")]


GAUGED = ["forward_step", *grid(45, 15), "time.end=1e3", "output.interval=0",
          *probes((0.6, 0.1), (0.71, 0.63), (3, 1))]


def test_a_probe_is_exact_for_linear_data_and_reads_the_last_cell_on_a_side(run):
    case = gas(10, 8, 0, density="1 + x + 2*y", velocity_x="x*y", velocity_y="-y", pressure="3 - x")
    x, y = 0.437, 0.291
    output = run(case, CENTRES, "problem.tracers=dye", "state.gas.tracer_dye=x/2",
                 *probes((x, y), (1, y), (0, 0)))
    assert list(traces(output))[:8] == ["step", "time", *(f"p0_{value}" for value in VALUES),
                                        "p0_tracer_dye", "p1_density"]
    x, y = np.array([x, 0.95, 0.05]), np.array([y, y, 1 / 16])
    for value, expected in zip([*VALUES, "tracer_dye"], [1 + x + 2 * y, x * y, -y, 3 - x, x / 2]):
        assert readings(output, value) == pytest.approx(expected, rel=1e-13), value


@pytest.mark.parametrize("problem, value, field", [
    (["sod"], "pressure", "pressure"), (["sod", "scheme.name=mnt"], "velocity_x", "velocity"),
    (["sod", "scheme.precision=single", "output.precision=double"], "density", "density"),
    (["burgers_sine", "grid.xmin=0", "grid.xmax=1", "time.end=9"], "u", "u")])
def test_rows_are_on_schedule_and_agree_with_the_snapshots(run, problem, value, field):
    output = run(*problem, "grid.nx=50", "time.max_steps=17", "output.probe_steps=5",
                 "output.history_steps=5", *probes([0.537]))
    found = traces(output)
    assert list(found["step"]) == [0, 5, 10, 15, 17]
    assert list(found["time"]) == list(output.history["time"])
    assert found[f"p0_{value}"][[0, -1]] == pytest.approx(
        [np.interp(0.537, data["x"], data[field]) for data in (output.first, output.last)], 1e-13)


def test_numbers_have_fifteen_digits_at_any_size(run):
    formula = "(mod(x, 2) < 1 ? 1 : -1)*10^(x < 600 ? x*0.9991 - 300 : mod(floor(x), 30) - 9)"
    output = run("advection", "grid.nx=660", "grid.xmin=0", "grid.xmax=660", "time.end=0", CENTRES,
                 f"state.wave.u={formula}", *probes(*[[cell + 0.5] for cell in range(660)]))
    texts = output.text("probes.csv").split()[1].split(",")[2:]
    assert texts == [f"{float(text):.15g}" for text in texts]
    assert np.abs(np.array(texts, dtype=float) / output["u"] - 1).max() < 6e-15


@pytest.mark.parametrize("walls, thickness, slope", [
    ("smooth", 0.1, 0), ("smooth", 0.1, 0.37), ("smooth", 0.01, 1), ("smooth", 1.2, 0.6),
    ("steps", 1.01, 0), ("steps", 1.01, 0.37), ("steps", 1.01, 1)])
def test_a_probe_on_a_plate_reads_its_own_side(run, walls, thickness, slope):
    """The thickness is along y, in cells. The sides settle at pressures far apart, since the gas
    in each is sealed, so a share of the other side would show."""
    line, half = f"0.5128 + {slope}*(x - 0.5)", thickness / 40
    places = [(x, 0.5128 + slope * (x - 0.5) + side * half)
              for side in (1, -1) for x in np.linspace(0.2, 0.8, 41)]
    output = run(gas(20, 20, 0, pressure=f"y > {line} ? 1000 : 1"), f"solid.walls={walls}",
                 f"solid.where=abs(y - ({line})) < {half}", *probes(*places), "time.end=20",
                 *(f"boundary.{side}=wall" for side in ("left", "right", "bottom", "top")),
                 "time.max_steps=300", "output.probe_steps=1000")
    found = np.array(readings(output, "pressure"))
    # A cell that the plate parts shows the average of both sides.
    fluid = output["pressure"][output.last.get("fluid_fraction", 1 - output["solid"]) == 1]
    high, low = fluid[fluid > 500], fluid[fluid <= 500]
    assert high.min() > 800 and low.max() < 200
    assert found[:41].min() >= high.min() * (1 - 1e-13)
    assert found[41:].max() <= low.max() * (1 + 1e-13)


@pytest.mark.parametrize("walls", ["smooth", "steps"])
def test_probes_all_round_a_body_read_the_gas_beside_it(run, walls):
    angles = np.arange(72) * np.pi / 36
    x, y = 0.5 + 0.3 * np.cos(angles), 0.5 + 0.3 * np.sin(angles)
    output = run(gas(40, 40, 0, density="1 + x", pressure="1 + y"), f"solid.walls={walls}",
                 "solid.where=(x - 0.5)^2 + (y - 0.5)^2 < 0.09", *probes(*zip(x, y)))
    assert readings(output) == pytest.approx(1 + x, abs=1 / 40)
    assert readings(output, "pressure") == pytest.approx(1 + y, abs=1 / 40)


def test_a_probe_on_a_wedge_reads_the_pressure_behind_the_oblique_shock(run):
    output = run("wedge", *grid(75, 50), *probes((1.25, "tan(degrees*pi/180)")))
    assert readings(output, "pressure") == pytest.approx([2.8216], rel=0.01)


@pytest.mark.parametrize("walls", ["smooth", "steps"])
@pytest.mark.parametrize("place, cause", [((3.001, 0.5), "outside"), ((1, -1e300), "outside"),
                                          ((2, 0.1), "deep in a solid")])
def test_a_probe_without_gas_is_refused_and_nothing_is_written(run, walls, place, cause):
    output = run(*GAUGED, f"solid.walls={walls}", *probes(place), status=2)
    assert_one_message_about(output.result, "p0", cause)
    assert not output.folder.exists()
    assert cause in command("check", *GAUGED, f"solid.walls={walls}", *probes(place),
                            status=2).stderr


def test_a_solid_from_a_file_counts(run):
    case = [gas(20, None, 0, density="1 + x"), CENTRES]
    source = f"initial.file={run(*case, 'solid.where=x > 0.5').snapshots[0]}"
    assert readings(run(*case, source, *probes([0.5]))) == pytest.approx([1.475])
    assert "deep" in run(*case, source, *probes([0.7]), status=2).result.stderr


@pytest.mark.parametrize("precision", ["double", "single"])
def test_the_same_bytes_for_threads_instructions_and_restarts(run, precision):
    case = [STORM, OBSTACLES, f"scheme.precision={precision}", "output.probe_steps=3",
            *probes((0.25, 0.7 - 0.015**0.5), ("40*dx", 0.3), (0.7, 0.3), (1, 1))]
    whole = run(*case, "time.max_steps=31")
    broken = run(*case, "time.max_steps=0")
    for steps, flags in ((7, ["--threads", 2]), (9, ["--no-skip"]), (9, []),
                         (31, ["--simd", simd_levels()[-1]])):
        resume(broken, f"time.max_steps={steps}", *flags)
    assert broken.text("probes.csv") == whole.text("probes.csv")
    assert len(traces(whole)["step"]) == 12


def test_kills_and_stops_leave_the_bytes_of_an_unbroken_run(run):
    folder, chance = run.new_folder(), random.Random(14)
    words = ["run", *GAUGED, "-o", folder]
    for turn in range(12):
        # A checkpoint after every step, or rows far beyond the last one.
        with started(*words, f"output.checkpoint_minutes={1e-9 if turn % 2 else 10}") as child:
            wait_for((folder / "probes.csv").exists, child)
            before = checkpoint_step(folder), (folder / "probes.csv").stat().st_size
            if turn % 4 < 3:  # the others are killed while they start
                wait_for(lambda: checkpoint_step(folder) > before[0]
                         or (folder / "probes.csv").stat().st_size > before[1] + 50000, child)
            time.sleep(chance.uniform(0, 0.02))
            if turn % 4 == 2:
                child.terminate()
                assert child.wait() == 3
        words = ["resume", folder]
    with open(folder / "probes.csv", "ab") as file:  # as a crash of the machine may leave it
        file.write(b"1,0.5\0\0\0\n99")
    limit = f"time.max_steps={checkpoint_step(folder) + 20}"
    assert "warning" not in command("resume", folder, limit, "output.checkpoint_minutes=0").stderr
    assert (folder / "probes.csv").read_text() == run(*GAUGED, limit).text("probes.csv")


@pytest.mark.parametrize("kept_rows", [None, 0, 4.5])
def test_a_missing_or_short_file_gets_a_warning_and_goes_on(run, kept_rows):
    output = run(*GAUGED, "time.max_steps=9")
    lines = run(*GAUGED, "time.max_steps=12").text("probes.csv").splitlines(True)
    first_lost = int(kept_rows or 0)
    kept = "".join(lines[:1 + first_lost])
    os.truncate(output.folder / "probes.csv", len(kept) + 9 if kept_rows else 5)
    if kept_rows is None:
        os.remove(output.folder / "probes.csv")
    warning, = resume(output, "time.max_steps=12").summary["warnings"]
    assert "probes.csv" in warning and f"from step {first_lost} to 8" in warning
    assert output.text("probes.csv") == kept + "".join(lines[10:])


def test_a_failed_write_leaves_whole_rows_and_can_be_resumed(run):
    case = [*GAUGED, "time.max_steps=1500", "output.history_steps=0"]
    output = run(*case, "--quiet", status=1, preexec_fn=limit_file_size(200000))
    assert_one_message_about(output.result, "probes.csv", "File too large")
    assert output.summary["reason"] == "output"
    whole, part = run(*case).text("probes.csv"), output.text("probes.csv")
    assert whole.startswith(part) and part.endswith("\n") and 50000 < len(part) < len(whole)
    assert resume(output).text("probes.csv") == whole


def test_force_replaces_a_runs_traces_and_spares_the_users(run):
    case = [*GAUGED, "time.max_steps=3"]
    output = run(*case)
    command("run", "sod", "-o", output.folder, "--force")
    assert not (output.folder / "probes.csv").exists()
    command("run", *case, "-o", output.folder, "--force")
    (output.folder / "probes.csv").write_text("seconds,volts\n")
    before = contents(output.folder)
    assert "columns" in resume(output, status=2).result.stderr
    assert "not written by a run" in command("run", *case, "-o", output.folder, "--force",
                                             status=2).stderr
    assert contents(output.folder) == before
    command("run", "sod", "-o", output.folder, "--force")
    assert output.text("probes.csv") == "seconds,volts\n"


@pytest.mark.parametrize("closed, status", [((0, 2), 0), ((1, 2), 1), ((0, 1, 2), 1)])
def test_no_message_lands_in_the_file_when_standard_streams_are_closed(run, closed, status):
    case = ["sod", *probes([0.5])]
    output = run(*case, status=status, preexec_fn=lambda: [os.close(number) for number in closed])
    assert output.text("probes.csv") == run(*case).text("probes.csv")


@pytest.mark.parametrize("is_replaced", [False, True])
def test_a_file_that_loses_its_name_gets_a_warning_and_costs_no_checkpoint(run, is_replaced):
    output = Output(run.new_folder())
    path, moved = output.folder / "probes.csv", output.folder / "moved.csv"
    with started("run", *GAUGED, "-o", output.folder) as child:
        wait_for(lambda: path.exists() and path.read_text().count("\n") > 2, child)
        path.rename(moved)
        if is_replaced:
            path.write_text(moved.read_text())
        child.terminate()
        assert child.wait() == 3
    warning, = output.summary["warnings"]
    assert "probes.csv was moved" in warning
    last_row = moved.read_text().splitlines()[-1]
    assert int(last_row.split(",")[0]) == checkpoint_step(output.folder) == output.summary["steps"]


def test_all_probes_with_a_y_in_1d_share_one_warning(run):
    warning, = run("sod", "time.max_steps=1", *probes(*[(0.5, 0.5)] * 40)).summary["warnings"]
    assert "probe.p0.y has no effect in 1D" in warning and "other probe" in warning


@pytest.mark.parametrize("pause", [25, 26])
def test_a_changed_interval_is_not_taken_for_lost_rows(run, pause):
    output = run("sod", *probes([0.5]), "output.probe_steps=10", "time.max_steps=25")
    resume(output, "output.probe_steps=3", f"time.max_steps={pause}")
    assert resume(output, "time.max_steps=30").summary["warnings"] == []
    assert list(traces(output)["step"]) == [0, 10, 20, 27, 30]

"""machstem.Simulation gives the command's results, alone and with every feature."""

import os
import random
import shutil

import h5py
import numpy as np
import pytest
from cases import CENTRES, PERIODIC, WALLS, gas, grid
from harness import SCHEMES, Output, assert_identical, command, datasets
from interruptions import NO_LIMIT, STEP, resume
from package import machstem, simulation, state
from random_cases import Case

SEEDS = range(*map(int, os.environ.get("MACHSTEM_TEST_SEEDS", "0:16").split(":")))
PROBE = ["probe.a.x=0.3", "probe.a.y=0.5", "output.probe_steps=3"]


def assert_has_snapshot(sim, snapshot):
    assert sim.time == snapshot["time"]
    for name in {"x", "y", *sim.fields} & snapshot.keys():
        assert sim[name].astype(snapshot[name].dtype).tobytes() == snapshot[name].tobytes(), name


def saved(run, sim):
    sim.save(folder := run.new_folder())
    return Output(folder)


def primary_fields(sim):
    return [name for name in sim.fields
            if name.startswith(("density", "velocity_", "pressure", "tracer_")) or name == "u"]


@pytest.mark.parametrize("case", [
    ["sod"], ["burgers_sine"], STEP, ["double_mach", *grid(120, 30)], ["nozzle_laval"],
    ["oblique_shock", *grid(30, 10), "time.end=20", "time.steady=1e-3"],
    ["lax", "scheme.name=lw", "time.max_steps=40"], ["sod", "scheme.name=lxf", "grid.nx=12"]],
    ids=str)
@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.crossed
def test_a_whole_run_is_the_commands(run, case, threads):
    expected, sim = run(*case), simulation(*case, threads=threads)
    sim.advance()
    assert_has_snapshot(sim, expected.last)
    assert (sim.steps, sim.ending) == (expected.summary["steps"], expected.summary["reason"])
    assert sim.warnings == expected.summary["warnings"] and sim.warning_ids == expected.warning_ids
    assert_identical(sim.history, expected.history)
    assert saved(run, sim).summary.get("errors") == expected.summary.get("errors")


@pytest.mark.few_schemes
@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_time_is_reached_as_an_output_time_is(run, scheme):
    sim = simulation("lax", f"scheme.name={scheme}", "output.times=0.03")
    sim.advance(until=0.1)
    expected = run("lax", "output.times=0.03,0.1", scheme=scheme)
    assert_has_snapshot(sim, datasets(expected.snapshots[2]))


def test_a_time_is_reached_as_an_end_time_is(run):
    sim = simulation("double_mach", *grid(120, 30))
    sim.advance(until=0.07)
    assert_has_snapshot(sim, run("double_mach", *grid(120, 30), "time.end=0.07").last)


@pytest.mark.parametrize("seed", SEEDS)
def test_random_problems_through_every_call_are_the_commands(run, seed):
    case, dice = Case(seed).settings, random.Random(seed)
    case += ["output.snapshots=last", "output.history_steps=4"]
    expected, sim = run(*case, "time.max_steps=14"), simulation(*case, threads=1 + seed % 2)
    while sim.steps < 9:
        sim.advance(steps=min(dice.randrange(4), 9 - sim.steps))
        sim.set(**{name: sim[name] for name in dice.sample(primary_fields(sim), 2)})
        with pytest.raises(machstem.InputError):
            sim.set(density=2, pressure=-1)
        assert sim.history["step"][-1] == sim.steps and len(sim.warnings) == len(sim.warning_ids)
    resumed = resume(saved(run, sim), "time.max_steps=14")
    assert_identical(resumed.last, expected.last)
    assert resumed.text("history.csv") == expected.text("history.csv")
    sim.advance(steps=5)
    assert_has_snapshot(sim, expected.last)
    assert sim.warning_ids == expected.warning_ids


@pytest.mark.parametrize("seed", SEEDS)
def test_new_fields_at_the_start_are_an_initial_files(run, seed):
    case, dice = Case(seed).settings, np.random.default_rng(seed)
    sim = simulation(*case)
    fields = {name: dice.uniform(0.5, 1, sim.shape) for name in primary_fields(sim)}
    sim.set(**fields)
    sim.advance(steps=6)
    with h5py.File(run.folder / "start.h5", "w") as file:
        file["velocity"] = np.stack([fields.pop("velocity_x"), fields.pop("velocity_y")], -1)
        file.update(fields)
    expected = run(*case, f"initial.file={run.folder / 'start.h5'}", "time.max_steps=6")
    assert_has_snapshot(sim, expected.last)


@pytest.mark.parametrize("seed", SEEDS)
def test_after_new_fields_a_run_goes_on_as_its_checkpoint_does(run, seed):
    """The command's solver is new, and skips nothing, so it has nothing of the old fields."""
    sim = simulation(*Case(seed).settings, "time.steady=1e-12")
    sim.advance(steps=3 + seed % 2)
    before = sim["pressure"]
    patch = (sim.x[None, :] < 0.4) & (sim.y[:, None] > 0.3)
    sim.set(pressure=np.where(patch, 3 * before, before))
    assert np.allclose(sim["pressure"][~patch], before[~patch], rtol=1e-4, atol=0)
    expected = resume(saved(run, sim), f"time.max_steps={sim.steps + 5}", "--no-skip")
    sim.advance(steps=5)
    assert_has_snapshot(sim, expected.last)
    assert_identical(sim.history, expected.history)


def test_a_pulse_that_is_set_in_undisturbed_gas_spreads_and_keeps_its_energy():
    sim = simulation(gas(150, 150, 1), *PERIODIC)
    sim.advance(steps=6)
    sim["pressure"] += 9 * ((sim.x[None, :] - 0.8)**2 + (sim.y[:, None] - 0.2)**2 < 0.003)
    energy = sim["pressure"].mean() / 0.4
    sim.advance(steps=20)
    assert sim["pressure"].max() < 5 and sim["pressure"][30, 105] > 1.5
    assert sim.history["energy"][-1] == pytest.approx(energy, rel=1e-13)


@pytest.mark.parametrize("scheme", ["hancock", "mnt"])
def test_setting_fields_at_every_step_keeps_second_order(scheme):
    def error(cells):
        sim = simulation(gas(cells, 0, 0.5, velocity_x=1), *PERIODIC[:2], CENTRES,
                         f"scheme.name={scheme}")
        sim.set(density=2 + np.sin(2 * np.pi * sim.x))
        while not sim.ending:
            sim.advance(steps=1)
            sim["density"] *= 1 + 1e-13
        return np.abs(sim["density"] - 2 + np.sin(2 * np.pi * sim.x)).mean()
    assert error(50) / error(100) > 3.3


def divided_box():
    """Pressure and tracer lie on one side of a sheet."""
    above = "(y > 0.3 + 0.37*x)"
    return simulation(gas(20, 20, 9, pressure=f"1 + {above}*(3 + sin(9*x))"), *WALLS,
                      "solid.where=abs(y - 0.3 - 0.37*x) < 0.002", "problem.tracers=a",
                      f"state.gas.tracer_a={above}", CENTRES)


def test_setting_a_tracer_leaves_the_gas_and_the_two_sides_of_a_sheet_alone():
    decaying, left = divided_box(), divided_box()
    for _ in range(10):
        decaying["tracer_a"] *= 0.5
        for sim in decaying, left:
            sim.advance(steps=1)
    assert np.array_equal(decaying["pressure"], left["pressure"])
    assert np.allclose(decaying["tracer_a"] * 2**10, left["tracer_a"], rtol=0, atol=1e-12)


def test_heating_beside_a_sheet_keeps_the_mass_and_moves_nothing_across():
    sim = divided_box()
    below = sim.y[:, None] < 0.2 + 0.37 * sim.x[None, :]
    for _ in range(10):
        sim.advance(steps=1)
        sim["pressure"] *= 1.01
    assert sim.history["mass"][-1] == pytest.approx(sim.history["mass"][0], rel=1e-13)
    assert np.allclose(sim["pressure"][below], 1.01**10, rtol=1e-12, atol=0)


def test_new_fields_clear_the_warnings_of_the_old_ones():
    sim = simulation("sod", "problem.gravity_x=1", "scheme.name=ord")
    assert {"exact_without_gravity", "paired_cells"} <= set(sim.warning_ids)
    sim.set(density=1 + sim.x)
    assert not {"exact_without_gravity", "paired_cells"} & set(sim.warning_ids)


def test_a_scheme_that_acts_at_the_end_refuses_a_second_end(run):
    sim = simulation("sod", "scheme.name=stgc")
    sim.advance(until=0.2)
    assert_has_snapshot(sim, run("sod", "time.end=0.2", scheme="stgc").last)
    with pytest.raises(machstem.InputError, match="set time.end from the start"):
        sim.advance(until=0.21)


def test_new_fields_end_a_steady_state():
    sim = simulation(gas(20, 20, 100), *PERIODIC, "time.steady=1e-9")
    sim.advance()
    assert sim.ending == "steady"
    steps = sim.steps
    sim.set(pressure=1 + sim.x[None, :])
    sim.advance(steps=10)
    assert (sim.steps, sim.ending) == (steps + 10, None)


def test_saves_at_the_output_times_make_the_commands_folder(run):
    expected, sim, folder = run(*STEP, *PROBE), simulation(*STEP, *PROBE), run.new_folder()
    for time in np.arange(5) / 4:
        sim.advance(until=time)
        sim.save(folder)
    Output(folder).assert_same_results(expected)
    assert Output(folder).text("probes.csv") == expected.text("probes.csv")
    table = np.genfromtxt(expected.folder / "probes.csv", delimiter=",", names=True)
    assert_identical(sim.probes, {name: table[name] for name in table.dtype.names})


def test_a_saved_run_resumes_with_its_probes_and_keeps_its_snapshot(run):
    sim = simulation(*STEP, *PROBE, "output.checkpoint=off")
    sim.advance(steps=31)
    output, expected = saved(run, sim), run(*STEP, *PROBE)
    assert (output.summary["status"], output.summary["reason"]) == ("stopped", "paused")
    resumed = resume(output, NO_LIMIT)
    assert_has_snapshot(sim, resumed.first)
    assert_identical(resumed.last, expected.last)
    assert resumed.text("probes.csv") == expected.text("probes.csv")
    with pytest.raises(machstem.InputError, match="already holds a run"):
        sim.save(output.folder)


def test_probes_outgrow_a_batch_and_follow_new_fields():
    sim = simulation("sod", "grid.nx=20", "probe.a.x=0.1", "time.end=1e3")
    sim.advance(steps=3000)
    sim.set(pressure=7)
    assert list(sim.probes["step"]) == list(range(3001))
    assert sim.probes["a_pressure"][-1] == pytest.approx(7)


def test_a_failed_save_loses_nothing(run):
    sim, folder = simulation("sod"), run.new_folder()
    sim.save(folder)
    sim.advance(steps=3)
    (folder / ".checkpoint.h5.tmp").mkdir()
    with pytest.raises(machstem.RunError, match="checkpoint.h5"):
        sim.save(folder)
    shutil.rmtree(folder / ".checkpoint.h5.tmp", ignore_errors=True)
    sim.advance(steps=3)
    sim.save(folder)
    assert [datasets(path)["time"] for path in Output(folder).snapshots] == [0, sim.time]


def test_errors_have_the_commands_messages(run):
    with pytest.raises(machstem.InputError) as refusal:
        machstem.Simulation("sod", {"grid.nz": 4})
    assert isinstance(refusal.value, ValueError)
    assert command("run", "sod", "grid.nz=4", status=2).stderr == f"machstem: {refusal.value}\n"
    case = ["sod", "time.dt=0.004"]
    sim, expected = simulation(*case), run(*case, status=1)
    with pytest.raises(machstem.RunError) as failure:
        sim.advance()
    assert expected.summary["message"].startswith(str(failure.value))
    assert_has_snapshot(sim, expected.last)
    assert saved(run, sim).summary["message"] == str(failure.value)


@pytest.mark.parametrize("fields, words", [
    ({"density": np.ones((12, 8))}, "shape"), ({"density": np.ones(96)}, "shape"),
    ({"density": np.ones(12)}, r"x\[None"), ({"density": np.ones((1, 1))}, "shape"),
    ({"velocity": np.ones((8, 12))}, "shape"), ({"density": [[1], [1, 2]]}, "density"),
    ({"density": "1"}, "real"), ({"density": 1j}, "real"), ({"density": None}, "real"),
    ({"density": np.nan}, "NaN"), ({"density": np.ma.masked_all((8, 12))}, "NaN"),
    ({"density": 2, "pressure": np.arange(96).reshape(8, 12)[::-1] - 0.5}, "pressure must"),
    ({"velocity_y": np.inf}, "velocity"), ({"density": -1, "pressure": -1}, "density must"),
    ({"velocity": (1, 2), "velocity_x": 1}, "twice"), ({"temperature": 1}, "cannot be set"),
    ({"presure": 1}, "has density"), ({"solid": 1}, "cannot be set"),
    ({"velocity_x": 1e4}, "scheme.precision")])
@pytest.mark.filterwarnings("ignore:Creating an ndarray from ragged")
def test_bad_fields_are_refused_and_change_nothing(fields, words):
    tried, left = (simulation("vortex", *grid(12, 8), "scheme.precision=single") for _ in "ab")
    with pytest.raises(machstem.InputError, match=words):
        tried.set(**fields)
    for sim in tried, left:
        sim.advance(steps=2)
    assert state(tried) == state(left)


def test_fields_may_have_any_layout_and_anything_in_solids():
    sim = simulation(*STEP)
    values = np.asfortranarray(1 + np.arange(15 * 45, dtype=">f4").reshape(15, 45))
    solid = sim["solid"] == 1
    sim.set(density=np.where(solid, np.nan, values), velocity=(2, -1), pressure=3)
    assert solid.any() and np.array_equal(sim["solid"], solid)
    assert np.array_equal(sim["density"][~solid], values[~solid])
    assert np.allclose(sim["velocity"][~solid], [2, -1, 0])
    sim.set(velocity=(values, 0))
    assert np.allclose(sim["velocity_x"][~solid], values[~solid])
    sim.set(velocity=0)
    assert not sim["velocity"].any()


def test_overrides_take_pythons_values(run):
    sim = machstem.Simulation("sod", {
        "grid.nx": np.int64(10), "grid.xmax": np.float64(1) / 3, "output.compress": True,
        "output.times": np.array([0.01, 0.02]), "time.max_steps": None})
    text = saved(run, sim).text("input.ini")
    for line in ("nx = 10", f"xmax = {1 / 3}", "compress = on", "times = 0.01,0.02"):
        assert f"\n{line}\n" in text


@pytest.mark.parametrize("mistake", [
    lambda sim: machstem.Simulation(), lambda sim: machstem.Simulation("sod", text="[grid]"),
    lambda sim: machstem.Simulation("sod\0x"),
    lambda sim: machstem.Simulation("sod", threads=2**32 + 1),
    lambda sim: sim.advance(steps=-1), lambda sim: sim.advance(steps=1.5),
    lambda sim: sim.advance(until=-1), lambda sim: sim.advance(until=np.nan),
    lambda sim: sim["velocity_y"], lambda sim: (sim.close(), sim.time)])
def test_bad_arguments_are_refused(mistake):
    with pytest.raises(machstem.InputError):
        mistake(simulation("sod"))

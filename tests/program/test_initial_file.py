"""Initial data from an HDF5 file."""

import h5py
import numpy as np
import pytest
from cases import gas, grid
from harness import ENVIRONMENT, command

FROM_FILE = "[grid]\nnx = 6\nny = 4\n[time]\nend = 0.01\n[initial]\nfile = data.h5\n"
NO_PLUGINS = {**ENVIRONMENT, "HDF5_PLUGIN_PRELOAD": "::"}


def write_data(run, dtype=float, **changes):
    random = np.random.default_rng(1)
    fields = {"density": 1 + random.random((4, 6)), "pressure": 1 + random.random((4, 6)),
              "velocity": random.random((4, 6, 3)) * [1, 1, 0], **changes}
    with h5py.File(run.folder / "data.h5", "w") as file:
        for name, values in fields.items():
            if values is not None:
                file[name] = values.astype(dtype) if values.dtype == float else values
    return fields


@pytest.mark.parametrize("dtype", ["f8", "f4", ">f8"])
def test_a_file_from_h5py_is_found_beside_the_input(run, dtype):
    fields = write_data(run, dtype)
    output = run(FROM_FILE, cwd="/")
    for name, values in fields.items():
        assert output.first[name] == pytest.approx(values.astype(dtype), rel=1e-14)
    run(output.folder / "input.ini", cwd="/").assert_same_results(output)


def test_velocity_may_have_two_components(run):
    write_data(run, velocity=np.ones((4, 6, 2)) * [2, 3])
    assert run(FROM_FILE).first["velocity"][1, 1] == pytest.approx([2, 3, 0])


@pytest.mark.parametrize("case", [["forward_step", *grid(30, 10)], ["blast_waves"], ["advection"]])
def test_a_snapshot_starts_a_run(run, case):
    first = run(*case)
    second = run(*case, f"initial.file={first.snapshots[-1]}", "time.end=0")
    for name in first.last.keys() & {"density", "velocity", "pressure", "u", "solid"}:
        fluid = first.last.get("solid", np.zeros(len(first["x"]))) == 0
        assert second[name][fluid] == pytest.approx(first[name][fluid], rel=1e-13)


def test_the_files_solid_is_kept(run):
    solid = np.arange(24).reshape(4, 6) == 8
    write_data(run, solid=solid, density=np.where(solid, np.nan, 1))
    assert (run(FROM_FILE)["solid"] == solid).all()


@pytest.mark.parametrize("changes, cause", [
    ({"pressure": None}, "missing the dataset /pressure"),
    ({"density": np.ones((6, 4))}, "/density has the shape (6, 4), but this grid needs (4, 6)"),
    ({"velocity": np.ones((4, 6))},
     "/velocity has the shape (4, 6), but this grid needs (4, 6, 3)"),
    ({"density": np.full((4, 6), b"a")}, "/density does not hold numbers"),
    ({"density": np.where(np.arange(24).reshape(4, 6) == 8, np.nan, 1)}, "cell (2, 1)"),
    ({"pressure": -np.ones((4, 6))}, "pressure must be positive")])
def test_a_fault_is_named(run, changes, cause):
    write_data(run, **changes)
    output = run(FROM_FILE, status=2)
    assert cause in output.result.stderr and "case.ini:7" in output.result.stderr
    assert not output.folder.exists()


def test_a_missing_or_foreign_file_is_named(run):
    assert "data.h5: No such file" in run(FROM_FILE, status=2).result.stderr
    (run.folder / "data.h5").write_text("not HDF5")
    message = command("check", run.folder / "case.ini", status=2).stderr
    assert "not an HDF5 file" in message and message.count("\n") == 1
    assert "it is a folder" in run(FROM_FILE, f"initial.file={run.folder}", status=2).result.stderr


def both_messages(run, *case, **options):
    """What `run` and `check` say."""
    return [run(*case, "--quiet", **options).result.stderr,
            command("check", run.input(case[0]), *case[1:], **options).stderr]


@pytest.mark.parametrize("name", ["density", "velocity", "solid"])
@pytest.mark.parametrize("number, words", [(32000, "lzf (number 32000)"), (399, "(number 399)")])
def test_a_missing_filter_is_named(run, name, number, words):
    shape = write_data(run, solid=np.zeros((4, 6)))[name].shape
    with h5py.File(run.folder / "data.h5", "a") as file:
        del file[name]
        dataset = file.create_dataset(name, shape, float, chunks=shape, compression=number,
                                      allow_unknown_filter=True)
        dataset.id.write_direct_chunk((0,) * len(shape), b"packed")
    for message in both_messages(run, FROM_FILE, status=2, env=NO_PLUGINS):
        assert f"/{name} needs the filter" in message and words in message
        assert message.count("\n") == 1


def test_a_missing_filter_that_no_chunk_went_through_is_not_needed(run):
    density = write_data(run)["density"]
    with h5py.File(run.folder / "data.h5", "a") as file:
        del file["density"]
        dataset = file.create_dataset("density", (4, 6), float, chunks=(4, 6), compression="lzf")
        dataset.id.write_direct_chunk((0, 0), density.tobytes(), filter_mask=1)
    assert (run(FROM_FILE, env=NO_PLUGINS).first["density"] == density).all()


@pytest.mark.parametrize("made_with, read_with, words", [
    ([], ["grid.xmax=2"], "covers x from 0 to 1, and this grid from 0 to 2"),
    (["grid.ymin=-3"], [], "covers y from -3 to 1, and this grid from 0 to 1"),
    (["problem.gamma=5/3"], [], "gamma = 1.6666667, and this input 1.4"),
    (["problem.geometry=axisymmetric"], [], "geometry = axisymmetric, and this input planar"),
    (["solid.where=x + y < 0.4"], [], "has cut-cell walls, and this input none")])
def test_a_snapshot_of_another_problem_gets_a_warning(run, made_with, read_with, words):
    case = gas(6, 4, 0)
    source = f"initial.file={run(case, *made_with).snapshots[0]}"
    for message in both_messages(run, case, source, *read_with, status=0):
        assert "warning" in message and words in message and message.count("initial.file") == 1
    assert "initial.file" not in run(case, source, *made_with).result.stderr


def test_a_snapshot_whose_solid_covers_open_cells_gets_a_warning(run):
    case, ramp = gas(6, 4, 0), "solid.where=y < x - 0.1"
    first = run(case, ramp)
    source, floor = f"initial.file={first.snapshots[0]}", "solid.where=y < 0.3"
    count = first["solid"][1:].sum()
    for message in both_messages(run, case, source, floor, status=0):
        assert f"covers {count} of the cells" in message and "first cell (4, 1)" in message
    assert (run(case, source, floor)["solid"] >= first["solid"]).all()
    for covering in (ramp, "solid.where=y < x + 0.1"):
        assert both_messages(run, case, source, covering, status=0) == ["", ""]


def test_a_users_mask_adds_to_the_solid_without_a_warning(run):
    write_data(run, solid=np.arange(24).reshape(4, 6) == 8)
    assert both_messages(run, FROM_FILE, "solid.where=x > 0.8", status=0) == ["", ""]


def test_a_snapshot_of_another_area_gets_a_warning(run):
    source = f"initial.file={run('sod', 'problem.area=1 + x', 'time.end=0').snapshots[0]}"
    assert "area = 1 + x, and this input none" in command("check", "sod", source).stderr
    assert "initial.file" not in command("check", "sod", source, "problem.area=1+x").stderr


@pytest.mark.parametrize("x, gamma", [(np.float32(np.arange(0.5, 6) / 6), np.float32(1.4)),
                                      (np.arange(7), "air"), (np.full(6, b"a"), [1, 2])])
def test_rounded_or_foreign_records_get_no_warning(run, x, gamma):
    write_data(run, x=x)
    with h5py.File(run.folder / "data.h5", "a") as file:
        file.attrs.update(gamma=gamma, input=gamma)
    assert both_messages(run, FROM_FILE, status=0) == ["", ""]


def test_tracers_come_from_the_file_and_are_zero_in_any_solid(run):
    fractions, solid = np.random.default_rng(2).random((4, 6)), np.arange(24).reshape(4, 6) == 8
    blocked = solid | (np.arange(6) == 5)
    write_data(run, solid=solid, tracer_dye=np.where(blocked, np.nan, fractions))
    case = [FROM_FILE, "problem.tracers=ash, dye", "solid.where=x > 5/6", "solid.walls=steps"]
    first = run(*case).first
    assert (first["tracer_dye"] == np.where(blocked, 0, fractions)).all()
    assert not first["tracer_ash"].any()
    for message in both_messages(run, *case, status=0):
        assert "no /tracer_ash" in message and "tracer_dye" not in message


@pytest.mark.parametrize("fractions, cause", [
    (np.where(np.arange(24).reshape(4, 6) == 8, np.nan, 1), "tracer_dye is nan"),
    (np.full((4, 6), -np.inf), "tracer_dye is -inf"), (np.ones(6), "/tracer_dye has the shape")])
def test_a_fault_in_a_tracer_is_named(run, fractions, cause):
    write_data(run, tracer_dye=fractions)
    output = run(FROM_FILE, "problem.tracers=dye", status=2)
    assert cause in output.result.stderr and not output.folder.exists()


def test_force_does_not_replace_the_runs_own_initial_data(run):
    first = run("blast_waves")
    message = command("run", "blast_waves", f"initial.file={first.snapshots[-1]}", "-o",
                      first.folder, "--force", status=2).stderr
    assert "initial data" in message and len(first.snapshots) == 2

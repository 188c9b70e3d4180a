"""Initial data from an HDF5 file."""

import h5py
import numpy as np
import pytest
from cases import grid
from harness import command

FROM_FILE = "[grid]\nnx = 6\nny = 4\n[time]\nend = 0.01\n[initial]\nfile = data.h5\n"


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


def test_force_does_not_replace_the_runs_own_initial_data(run):
    first = run("blast_waves")
    message = command("run", "blast_waves", f"initial.file={first.snapshots[-1]}", "-o",
                      first.folder, "--force", status=2).stderr
    assert "initial data" in message and len(first.snapshots) == 2

"""Asynchronous output: the files do not depend on which thread writes them, or when."""

import resource

import h5py
import numpy as np
import pytest
from cases import OBSTACLES, STORM, gas, grid
from harness import assert_identical, command, datasets
from interruptions import (ENDLESS, WITH_FAULTS, assert_every_file_is_whole,
                           assert_one_message_about, contents, resume)

SLOW_DISK = {**WITH_FAULTS, "SLOW_SYNC": "1"}


def files(output):
    return {name: data for name, data in contents(output.folder).items() if name != "summary.json"}


@pytest.mark.parametrize("case", [
    ["vortex", *grid(150, 130), "time.end=0.3", "output.interval=0.03", "output.compress=on"],
    ["sod", "scheme.name=mnt", "output.interval=0.02", "output.checkpoint_minutes=1e-9",
     "grid.nx=30"]], ids=["2d", "1d"])
def test_threads_and_a_slow_disk_change_no_byte(run, case):
    expected, slowed = run(*case), run(*case, "--threads", "4", env=SLOW_DISK)
    assert len(expected.snapshots) >= 10
    assert [path.read_bytes() for path in slowed.snapshots] == [
        path.read_bytes() for path in expected.snapshots]
    slowed.assert_same_results(expected)


def test_a_run_with_no_memory_to_spare_writes_the_same_bytes(run):
    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (250 * 10**6,) * 2)
    if command("--version", status=None, preexec_fn=limit).returncode != 0:
        pytest.skip("this build needs more address space to start")
    case = ["forward_step", *grid(60, 20), "time.end=1", "output.interval=0.25"]
    assert files(run(*case, preexec_fn=limit)) == files(run(*case))


@pytest.mark.parametrize("cells", [(300, 250), (8200, 9), (70000, 2), (140000, None)], ids=str)
@pytest.mark.parametrize("precision", ["double", "single"])
def test_hdf5s_own_filters_undo_the_compression(run, cells, precision):
    """The grids end inside chunks and blocks, and have rows longer than either."""
    case = [gas(*cells, 1, density="1 + x", velocity_x="x*x", pressure="2 - x"), "time.max_steps=0",
            "solid.where=x > 0.9", f"output.precision={precision}"]
    packed = run(*case, "output.compress=on", "--threads", "3")
    assert_identical(packed.first, run(*case).first)
    with h5py.File(packed.snapshots[0]) as file:
        assert file["velocity"].compression == "gzip" and file["velocity"].shuffle
        assert file["velocity"].id.get_storage_size() < 0.9 * file["velocity"].nbytes


@pytest.mark.parametrize("name", ["input.ini", "mesh.h5", "snapshot_0002.h5", "series.xmf"])
def test_a_failed_asynchronous_write_ends_the_run_and_nothing_later_is_written(run, name):
    case = [*ENDLESS, "time.end=1e3", "output.interval=0.1"]
    output = run(*case, "output.checkpoint_minutes=1e-5", "--quiet", status=1,
                 env={**SLOW_DISK, "FULL_DISK_AT": name})
    assert_one_message_about(output.result, name, "No space left")
    assert len(output.snapshots) <= 2 and not list(output.folder.glob(".*"))
    assert_every_file_is_whole(output.folder)
    resume(output, "time.end=0.5").assert_same_results(run(*case, "time.end=0.5"))


def test_the_summary_accounts_for_the_wall_time(run):
    summary = run(STORM, OBSTACLES).summary
    seconds = summary["seconds"]
    assert seconds.keys() == {"setup", "stepping", "output"} and min(seconds.values()) > 0
    assert sum(seconds.values()) <= summary["wall_seconds"]
    assert summary["precision"] == "double"


def test_a_run_tells_the_threads_that_it_has_work_for(run):
    output = run("sod", "grid.nx=8", "--threads", "2")
    assert output.summary["threads"] == 1 and "1 thread," in output.result.stderr


def test_the_errors_are_those_of_the_last_snapshot(run):
    output = run("vortex", *grid(300, 250), "time.max_steps=2")
    error = np.abs(output["density"] - output["exact_density"])
    assert output.error() == pytest.approx(error.mean(), rel=1e-12)
    assert output.summary["errors"]["density"]["linf"] == error.max()


def test_the_exact_solution_at_the_start_is_the_initial_data_only_if_its_formula_is(run):
    case = ["vortex", *grid(40, 40), "time.max_steps=1"]
    same = run(*case)
    reworded = run(*case, "exact.state=(vortex)")
    assert all((same.first[name] == values).all() for name, values in reworded.first.items())
    other = run(*case, "exact.state=calm", "state.calm.density=2", "state.calm.pressure=1")
    assert (other.first["exact_density"] == 2).all()
    loaded = run(*case, f"initial.file={same.snapshots[-1]}")
    assert (loaded.first["exact_density"] == same.first["density"]).all()
    resume(run(*case, "time.max_steps=0"), "time.max_steps=1").assert_same_results(same)


@pytest.mark.parametrize("state", [{"density": 1e-46, "pressure": 1e-30}, {"pressure": 1e-46}])
def test_a_value_too_small_for_a_float_is_not_written_as_zero(run, state):
    output = run(gas(8, None, 1e-9, **state), "output.precision=single", "--quiet", status=1)
    assert_one_message_about(output.result, "snapshot_0000.h5", "too small")
    assert not output.snapshots
    resumed = resume(output, "output.precision=double")
    assert all(resumed[name] == pytest.approx(state[name], rel=1e-12, abs=0) for name in state)


@pytest.mark.parametrize("state, size", [({"density": 1e-40, "pressure": 1e-30}, 8),
                                         ({"density": 1e30, "pressure": 1e51}, 8),
                                         ({"density": 1e-20, "pressure": 1e-10}, 4)])
def test_a_run_in_single_precision_writes_doubles_where_floats_would_not_do(run, state, size):
    case = [gas(8, 8, 1, **state), "scheme.precision=single"]
    output = resume(run(*case, "time.max_steps=1"), "time.max_steps=2")
    assert output.summary["precision"] == "single"
    for fields in map(datasets, output.snapshots):
        for name, value in state.items():
            assert fields[name].itemsize == size
            assert fields[name] == pytest.approx(value, rel=1e-6, abs=0)
    assert output.text("series.xmf").count('"Float" Precision="4"') == (6 if size == 4 else 0)

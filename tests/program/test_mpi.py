"""The MPI build against the default one. All ranks run on this machine, over shared memory."""

import os
import resource
import signal
import subprocess
import time
from pathlib import Path

import pytest
from cases import OBSTACLES, PERIODIC, STORM, WALLS, gas, grid
from examples import run_examples
from harness import ENVIRONMENT, PROGRAM, REFERENCE, ROOT, TIMEOUT, Output, command
from random_cases import Case

pytestmark = pytest.mark.skipif(not (REFERENCE and "MACHSTEM_IS_MPI" in os.environ),
                                reason="needs the MPI build, and MACHSTEM_REFERENCE")


# Open MPI's settings, as variables so that they reach the docs' commands too.
SETTINGS = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
            "OMPI_MCA_rmaps_base_oversubscribe": "1", "OMPI_MCA_hwloc_base_binding_policy": "none",
            "OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": "self,vader",
            "OMPI_MCA_mpi_yield_when_idle": "1", "OMPI_MCA_odls_base_sigkill_timeout": "0",
            "OMPI_MCA_orte_execute_quiet": "1",
            # From version 5 on.
            "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
            "PRTE_MCA_hwloc_default_binding_policy": "none",
            "OMPI_MCA_btl_sm_segment_size": str(4 * 2**20)}


def mpirun(ranks):
    return ["env", *map("=".join, SETTINGS.items()), "mpirun", "-n", str(ranks)]


def messages(result):
    return [line for line in result.stderr.splitlines() if line.startswith("machstem")]


STEP = ["forward_step", *grid(60, 20), "time.end=1"]
# Rows 30 and 20 or 40 are borders with two and three ranks.
TORN = gas(24, 60, 0.05, velocity_y="y < 1/3 || (y > 0.5 && y < 2/3) ? -4 : 4", pressure=0.4)
FIELDS = "output.fields=mach,temperature,vorticity,schlieren"
CASES = {
    "double_mach": ["double_mach", *grid(240, 60), "output.interval=0.1"],
    "forward_step": ["forward_step", *grid(120, 40), "time.end=1"],
    "oblique_shock": ["oblique_shock", *grid(60, 20), "time.steady=1e-6", "scheme.name=ult1"],
    "periodic": ["vortex", *grid(40, 41), FIELDS],
    "tall, with inner bands": [STORM, *grid(20, 1200), *PERIODIC, "time.max_steps=30"],
    "solid across a border": [STORM, OBSTACLES, *WALLS],
    "repair on a border": [TORN, *PERIODIC, "scheme.name=ult1"],
    "inside values": [*STEP, "boundary.right=back", "state.back.density=inside_density",
                      "state.back.velocity_x=inside_velocity_x", "state.back.pressure=1 + t"],
    "scalar": ["advection", *grid(30, 33), "problem.speed_y=1", "state.wave.u=x*y"],
    "compressed": [STORM, *grid(300, 500), "time.max_steps=2", "output.compress=on",
                   "output.precision=single"],
    "cut cells on a seam": [STORM, *PERIODIC, "solid.where=abs(y - 0.3*sin(9*x)) < 0.4*x", FIELDS],
    "thin parts and corners on a border": [
        STORM, *grid(50, 60), *WALLS, "problem.tracers=a", "state.gas.tracer_a=x > y", FIELDS,
        "solid.where=abs(y - 0.3 - 0.4*x) < 0.02*dy && x > 0.1 || x > 0.7 && y < 1/3 || "
        "y > 0.66 && x < 0.3 && abs(x - 0.1*y - 0.1) > 0.1*dx"],
    "about an axis": [STORM, OBSTACLES, *WALLS, "problem.geometry=axisymmetric"],
    "gravity and tracers": [STORM, *grid(67, 62), OBSTACLES, *PERIODIC, "problem.gravity_x=5*y",
                            "problem.gravity_y=-9*x", "problem.tracers=a",
                            "state.gas.tracer_a=sin(23*x + 17*y) > 0"],
    "single precision": [STORM, *grid(67, 60), OBSTACLES, *PERIODIC, "scheme.precision=single"],
    **{scheme: [STORM, *grid(67, 60), OBSTACLES, *PERIODIC[2:], f"scheme.name={scheme}"]
       for scheme in ("ult1c", "ord", "stg2", "mnt", "muscl", "tven4", "weno5", "ppm", "osmp7")},
}


@pytest.mark.parametrize("name", CASES)
def test_bitwise_reproducible_on_any_number_of_ranks(run, name):
    expected = run(*CASES[name], program=REFERENCE)
    assert "repair" not in name or expected.summary["fallback_faces"] > 0
    for ranks in (1, 2, 3):
        output = run(*CASES[name], "--threads", 2 if ranks == 2 else 1, launcher=mpirun(ranks))
        assert output.summary["ranks"] == ranks
        output.assert_same_results(expected)


@pytest.mark.parametrize("seed", range(16))
def test_random_walls_are_bitwise_reproducible_over_ranks(run, seed):
    # Each of three ranks needs rows for the widest halo.
    case = [*Case(seed).settings, f"grid.ny={72 + seed}", "time.max_steps=20"]
    run(*case, launcher=mpirun(2 + seed % 2)).assert_same_results(run(*case, program=REFERENCE))


def test_a_checkpoint_resumes_on_any_number_of_ranks_or_without_mpi(run):
    output = run(*STEP, "time.max_steps=10", launcher=mpirun(2))
    command("resume", output.folder, "time.max_steps=21", launcher=mpirun(3))
    command("resume", output.folder, "time.max_steps=30", program=REFERENCE)
    command("resume", output.folder, "time.max_steps=none", launcher=mpirun(2))
    output.assert_same_results(run(*STEP, program=REFERENCE))


def test_initial_data_from_a_file(run):
    case = [*STEP, f"initial.file={run(*STEP, program=REFERENCE).snapshots[-1]}"]
    run(*case, launcher=mpirun(3)).assert_same_results(run(*case, program=REFERENCE))


@pytest.mark.parametrize("status, case", [
    (2, [*STEP, "state.stream.density=0.95 - y"]),
    (2, [*STEP, "grid.nz=1"]),
    (1, [*STEP, "boundary.top=drain", "state.drain.density=1", "state.drain.pressure=0.2 - t"]),
    (1, [gas(8, 30, 1, density=1e-20, pressure="y > 0.9 ? 1e300 : 1"), "time.max_steps=9"]),
    (1, [gas(8, 30, 1, pressure="y > 0.9 ? 9 : 1"), "time.dt=0.008"])])
def test_a_failure_on_the_last_rank_gives_the_same_one_message(run, status, case):
    alone = run(*case, status=status, program=REFERENCE)
    shared = run(*case, status=status, launcher=mpirun(3))
    assert messages(alone.result) == [line.replace(str(shared.folder), str(alone.folder))
                                      for line in messages(shared.result)]
    assert shared.folder.exists() == (status == 1)


def test_a_file_size_limit_gives_one_message_and_no_hang(run):
    output = run("forward_step", *grid(900, 600), "time.max_steps=1", program=REFERENCE)
    size = 8 * 2**20  # room for MPI's own shared memory, but not for a snapshot
    result = command("resume", output.folder, "time.max_steps=2", status=1, launcher=mpirun(2),
                     preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size)))
    assert len(messages(result)) == 1 and "snapshot_0001.h5" in messages(result)[0]
    assert not (output.folder / "snapshot_0001.h5").exists()


@pytest.mark.parametrize("case, cause",
                         [(["sod"], "1D"), ([*STEP, "scheme.name=tven4"], "at most 1")])
def test_what_ranks_cannot_share_is_refused(run, case, cause):
    output = run(*case, status=2, launcher=mpirun(2))
    assert len(messages(output.result)) == 1 and cause in output.result.stderr
    assert not output.folder.exists()


def test_a_signal_to_one_rank_stops_all(run):
    endless = ["forward_step", *grid(60, 20), "time.end=1e6", "output.interval=0"]
    folder = run.new_folder()
    with subprocess.Popen([*mpirun(2), PROGRAM, "run", *endless, "-o", folder], env=ENVIRONMENT,
                          stderr=subprocess.PIPE, text=True) as launcher:
        try:
            deadline = time.monotonic() + TIMEOUT
            while not (folder / "series.xmf").exists():
                assert launcher.poll() is None and time.monotonic() < deadline
                time.sleep(0.01)
            ranks = Path(f"/proc/{launcher.pid}/task/{launcher.pid}/children").read_text().split()
            os.kill(int(ranks[-1]), signal.SIGUSR1)
            assert launcher.wait(TIMEOUT) == 3
            assert launcher.stderr.read().count("machstem: stopped by a signal") == 1
        finally:
            launcher.terminate()
    limit = f"time.max_steps={Output(folder).summary['steps'] + 3}"
    command("resume", folder, limit, program=REFERENCE)
    Output(folder).assert_same_results(run(*endless, limit, program=REFERENCE))


def test_ranks_on_one_machine_divide_its_cores(run):
    environment = {name: value for name, value in ENVIRONMENT.items() if name != "OMP_NUM_THREADS"}
    # With a tile for every thread, so that all are used.
    case = ["forward_step", *grid(128 * len(os.sched_getaffinity(0)), 40), "time.max_steps=1"]
    alone, shared = (run(*case, launcher=mpirun(ranks), env=environment).summary["threads"]
                     for ranks in (1, 2))
    assert shared == max(1, alone // 2)


def test_the_default_build_refuses_to_be_one_of_several_ranks(run):
    output = run("sod", status=2, program=REFERENCE, launcher=mpirun(2))
    assert "built without MPI" in output.result.stderr and not output.folder.exists()
    run("sod", program=REFERENCE, launcher=mpirun(1))


def test_the_docs_examples_run(run):
    run_examples(ROOT / "docs" / "mpi.md", run.folder, {**ENVIRONMENT, **SETTINGS})
    summary = Output(run.folder / "out" / "forward_step").summary
    assert (summary["ranks"], summary["time"]) == (3, 2)

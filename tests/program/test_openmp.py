"""The OMP_ variables govern the steps, as the standard says. CI runs this with GCC and Clang."""

import os
import re
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

import pytest
from cases import OBSTACLES, STORM, WALLS, gas, grid
from harness import ENVIRONMENT, PROGRAM, SCHEMES, TIMEOUT, simd_levels

CORES = os.sched_getaffinity(0)
CASE = ["forward_step", *grid(120, 40)]
needs_two_cores = pytest.mark.skipif(len(CORES) < 2, reason="needs two cores")


def environment(settings):
    """From text such as "THREAD_LIMIT=1 PROC_BIND=close"."""
    plain = {name: value for name, value in ENVIRONMENT.items() if not name.startswith("OMP_")}
    return {**plain, **dict(f"OMP_{item}".split("=") for item in settings.split())}


@contextmanager
def stepping(run, settings, *flags):
    """The folder in /proc of a run that is in the middle of its steps."""
    folder = run.new_folder()
    arguments = [PROGRAM, "run", *CASE, "time.end=1e5", "output.times=0.01,0.02", "-o", folder]
    with subprocess.Popen([*arguments, *flags, "--quiet"], env=environment(settings)) as process:
        try:
            deadline = time.monotonic() + TIMEOUT
            while not (folder / "snapshot_0002.h5").exists():
                assert process.poll() is None and time.monotonic() < deadline
                time.sleep(0.01)
            yield Path(f"/proc/{process.pid}")
        finally:
            process.kill()


def cores_of(process, is_writer):
    """For each thread of the writer, or each of the others, the cores that it may use."""
    return [os.sched_getaffinity(int(task.name)) for task in (process / "task").iterdir()
            if ((task / "comm").read_text() == "writer\n") == is_writer]


@pytest.mark.parametrize("settings, flags, threads", [
    ("THREAD_LIMIT=1", [], 1), ("THREAD_LIMIT=1 PROC_BIND=close", [], 1),
    ("THREAD_LIMIT=1", ["--threads=3"], 1), ("THREAD_LIMIT=2 NUM_THREADS=3", [], 2),
    ("MAX_ACTIVE_LEVELS=0 NUM_THREADS=2", [], 1), ("NUM_THREADS=3,2", [], 3),
    ("NUM_THREADS=1", ["--threads=2"], 2)], ids=str)
def test_a_run_has_the_team_that_openmp_gives_and_no_other_threads(run, settings, flags, threads):
    with stepping(run, settings, *flags) as process:
        assert len(cores_of(process, is_writer=False)) == threads
    summary = run(*CASE, "time.max_steps=2", *flags, env=environment(settings)).summary
    assert summary["threads"] == threads
    assert ("too_many_threads" in summary["warning_ids"]) == (threads > len(CORES))


@needs_two_cores
@pytest.mark.parametrize("settings", ["PLACES=threads", "PLACES=cores PROC_BIND=spread",
                                      "PROC_BIND=close"])
def test_pinned_threads_get_their_own_places_and_the_writer_gets_them_all(run, settings):
    with stepping(run, settings, "--threads=2") as process:
        first, second = cores_of(process, is_writer=False)
        assert cores_of(process, is_writer=True) == [CORES, CORES]
        runtimes = set(re.findall(r"/(libg?omp)[^/]*\.so", (process / "maps").read_text()))
    assert len(runtimes) == 1
    # Two hardware threads may be all that a machine has of one core.
    assert not first & second or "cores" in settings and first == CORES


@needs_two_cores
def test_pinning_leaves_the_default_number_of_threads_alone(run):
    free, pinned = (run(*CASE, *grid(960, 640), "time.max_steps=0", env=environment(settings))
                    for settings in ("", "PLACES=cores"))
    assert pinned.summary["threads"] == free.summary["threads"]


@pytest.mark.parametrize("settings", [
    "DYNAMIC=true", "WAIT_POLICY=active", "WAIT_POLICY=passive", "PROC_BIND=master",
    "MAX_ACTIVE_LEVELS=2", "THREAD_LIMIT=2"])
def test_no_setting_changes_a_result(run, settings):
    case = [*CASE, "time.end=0.1", "output.interval=0.03", "output.compress=on"]
    run(*case, "--threads", 3, env=environment(settings)).assert_same_results(run(*case))


# These stacks are three quarters of musl's.
@pytest.mark.parametrize("precision", ["double", "single"])
@pytest.mark.parametrize("scheme", SCHEMES)
def test_small_stacks_suffice_for_every_scheme_with_every_module(run, scheme, precision):
    case = [STORM, *grid(139, 131), OBSTACLES, *WALLS[2:], "boundary.left=gas", "time.max_steps=2",
            "problem.geometry=axisymmetric", "problem.gravity_x=x*y", "problem.tracers=a",
            "state.gas.tracer_a=x*(1 + t)", "initial.sampling=center",
            f"scheme.precision={precision}", "--threads", 3, "--simd", simd_levels()[0]]
    assert run(*case, scheme=scheme, env=environment("STACKSIZE=96K")).summary["threads"] == 3


@pytest.mark.parametrize("problem", ["vortex", "double_mach", "cylinder", "sedov", "burgers_sine"])
def test_small_stacks_suffice_for_set_up_and_output(run, problem):
    case = [problem, *grid(200, 130), "time.max_steps=2", "output.compress=on"]
    small = run(*case, "--threads", 3, env=environment("STACKSIZE=96K"))
    small.assert_same_results(run(*case))


def test_musls_stacks_suffice_for_deep_formulas_with_jumps(run):
    def nested(inner):
        return "abs(1e-3*x + " * 90 + inner + ")" * 90
    case = gas(140, 70, 1, density=nested("x^2 + y^2 < 0.3 ? 2 : 1"), velocity_x=1)
    output = run(case, "problem.tracers=a", f"state.gas.tracer_a={nested('t < 1e-3 || x < y')}",
                 f"solid.where={nested('(x - 0.7)^2 + (y - 0.5)^2')} < 0.08", "boundary.left=gas",
                 "exact.state=gas", "time.max_steps=2", "--threads", 3,
                 env=environment("STACKSIZE=128K"))
    assert output.summary["threads"] == 3 and 0 < output["solid"].mean() < 0.2

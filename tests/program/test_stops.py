"""A run that is stopped, killed or failing says why, and loses nothing."""

import random
import signal
import time

import pytest
from cases import gas, grid
from harness import LEAKY_ENVIRONMENT, Output, command
from interruptions import (ENDLESS, STEP, WITH_FAULTS, assert_every_file_is_whole,
                           assert_one_message_about, checkpoint_step, contents, limit_file_size,
                           resume, started, wait_for)


def assert_stopped_run_resumes(run, stopped):
    steps = stopped.summary["steps"]
    assert stopped.summary["status"] == "stopped"
    limit = f"time.max_steps={steps + 5}"
    resume(stopped, limit).assert_same_results(run(*ENDLESS, limit))


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT, signal.SIGUSR1])
def test_a_signal_leaves_a_checkpoint_and_status_3(run, number):
    folder = run.new_folder()
    with started("run", *ENDLESS, "-o", folder) as child:
        wait_for((folder / "series.xmf").exists, child)
        child.send_signal(number)
        assert child.wait() == 3 and "machstem resume" in child.stderr.read()
    assert_stopped_run_resumes(run, Output(folder))


def test_wall_time_leaves_a_checkpoint_and_status_3(run):
    stopped = run(*ENDLESS, "--wall-time", "00:00:01", status=3)
    assert stopped.summary["reason"] == "wall_time"
    assert_stopped_run_resumes(run, stopped)


def test_fifty_kills_at_random_moments_lose_nothing(run):
    # A checkpoint after every step keeps the run writing, so most kills land inside a write.
    case = ["forward_step", *grid(45, 15), "time.end=1e3", "output.interval=0.05",
            "output.history_steps=3"]
    folder, chance = run.new_folder(), random.Random(2026)
    words = ["run", *case, "output.checkpoint_minutes=1e-9", "-o", folder]
    for kill in range(50):
        with started(*words) as child:
            if kill == 0:
                wait_for((folder / "checkpoint.h5").exists, child)
            elif kill % 3:  # the others are killed while they start
                before = checkpoint_step(folder)
                wait_for(lambda: checkpoint_step(folder) > before, child)
            time.sleep(chance.uniform(0, 0.04))
            assert child.poll() is None
        assert_every_file_is_whole(folder)
        words = ["resume", folder]
    limit = f"time.max_steps={checkpoint_step(folder) + 20}"
    resumed = resume(Output(folder), limit, "output.checkpoint_minutes=10")
    resumed.assert_same_results(run(*case, limit))


@pytest.mark.parametrize("size, name", [(0, "input.ini"), (2000, "series.xmf"),
                                        (20000, "snapshot_0002.h5")])
def test_a_file_size_limit_fails_cleanly_and_can_be_resumed(run, size, name):
    output = run(*STEP, "time.end=0.25")
    before = contents(output.folder)
    failed = resume(output, "time.end=1", "--quiet", status=1, preexec_fn=limit_file_size(size))
    assert_one_message_about(failed.result, name, "File too large")
    after = contents(output.folder)
    assert all(after[name] == before[name] for name in before if name.endswith(".h5"))
    assert not [name for name in after if name.startswith(".")]
    resume(output, "time.end=1").assert_same_results(run(*STEP))


@pytest.mark.parametrize("name", ["snapshot_0001.h5", "checkpoint.h5", "history.csv", "series.xmf",
                                  "summary.json"])
def test_a_full_disk_fails_cleanly_and_can_be_resumed(run, name):
    folder = run.new_folder()
    with started("run", *ENDLESS, "-o", folder, "--quiet") as child:
        wait_for((folder / "series.xmf").exists, child)
        child.terminate()
        assert child.wait() == 3
    limit = f"time.max_steps={Output(folder).summary['steps'] + 3}"
    full_disk = {**WITH_FAULTS, "FULL_DISK_AT": name}
    result = command("resume", folder, limit, "--quiet", status=1, env=full_disk)
    assert_one_message_about(result, name, "No space left")
    assert_every_file_is_whole(folder)
    resume(Output(folder)).assert_same_results(run(*ENDLESS, limit))


UNSAVEABLE = {
    "overflow": [gas(40, None, 1, density=1e-20, pressure="x < 0.5 ? 1e300 : 1"),
                 "time.max_steps=9"],
    "fixed step outgrown": ["sod", "time.dt=0.003"],
    "runaway inflow": [gas(40, None, 2) + "[state.jet]\ndensity = 1\nvelocity_x = 1/(1 - t)\n"
                       "pressure = 1/(1 - t)^2\n[boundary]\nleft = jet\n"],
    "boundary turns negative": [gas(40, 4, 2) + "[state.drain]\ndensity = 1\npressure = 1 - t\n"
                                "[boundary]\ntop = drain\n"],
}


@pytest.mark.parametrize("name", UNSAVEABLE)
def test_a_run_that_cannot_be_saved_says_where_and_keeps_the_last_good_state(run, name):
    output = run(*UNSAVEABLE[name], "--quiet", status=1)
    *warnings, message = output.result.stderr.splitlines()
    assert warnings == [f"machstem: warning: {text}" for text in output.summary["warnings"]]
    for part in (output.snapshots[-1].name, "cell", "x = ", "t = ", "density", "pressure"):
        assert part in message
    assert output.summary["status"] == "failed" and output["time"] == output.summary["time"]
    output.assert_positive()


def test_a_resume_with_nothing_to_do_loses_nothing_if_it_cannot_write(run):
    output = run("sod", "grid.nx=2000", "time.max_steps=5")
    before = contents(output.folder)
    resume(output, status=1, preexec_fn=limit_file_size(20000), env=LEAKY_ENVIRONMENT)
    after = contents(output.folder)
    for name in ("snapshot_0001.h5", "series.xmf", "history.csv", "checkpoint.h5"):
        assert after.get(name) == before[name], name

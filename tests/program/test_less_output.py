"""output.snapshots and output.checkpoint leave files out, and change no result."""

import os
import signal

import pytest
from harness import Output, assert_identical, command
from interruptions import ENDLESS, NO_LIMIT, STEP, resume, started, wait_for

ALWAYS = ["history.csv", "input.ini", "summary.json"]
FOR_VIEWERS = ["mesh.h5", "series.xmf", "wall.xmf"]
FAILING = ["sod", "time.dt=0.0025", "boundary.left=t < 0.05 ? left : fast", "state.fast.density=1",
           "state.fast.velocity_x=100", "state.fast.pressure=1"]


def files(output):
    return sorted(os.listdir(output.folder))


@pytest.mark.parametrize("checkpoint", ["on", "off"])
@pytest.mark.parametrize("snapshots", ["last", "none"])
def test_only_the_files_that_are_asked_for_are_written(run, snapshots, checkpoint):
    case = [*STEP, "probe.a.x=0.3", "probe.a.y=0.5"]
    full = run(*case)
    less = run(*case, f"output.snapshots={snapshots}", f"output.checkpoint={checkpoint}",
               "output.checkpoint_minutes=1e-9")
    assert files(less) == sorted(ALWAYS + ["probes.csv"] + ["checkpoint.h5"] * (checkpoint == "on")
                                 + [*FOR_VIEWERS, "snapshot_0000.h5"] * (snapshots == "last"))
    assert all(less.text(name) == full.text(name) for name in ("history.csv", "probes.csv"))
    assert less.warning_ids == full.warning_ids
    if snapshots == "last":
        assert_identical(less.last, full.last)


@pytest.mark.parametrize("snapshots", ["last", "none"])
def test_the_errors_need_no_snapshot(run, snapshots):
    assert run("sod", f"output.snapshots={snapshots}").error() == run("sod").error()


def test_a_resume_replaces_the_last_snapshot(run):
    case = [*STEP, "output.snapshots=last"]
    resume(run(*case, "time.max_steps=31"), NO_LIMIT).assert_same_results(run(*case))


def test_a_finished_run_can_be_asked_for_its_last_snapshot(run):
    later = resume(run(*STEP, "output.snapshots=none"), "output.snapshots=last")
    later.assert_same_results(run(*STEP, "output.snapshots=last"))


def test_a_resume_without_snapshots_keeps_the_earlier_ones_listed(run):
    output = resume(run(*STEP), "time.end=1.5", "output.snapshots=none")
    assert len(output.snapshots) == output.text("series.xmf").count("<Time ") == 5


@pytest.mark.parametrize("snapshots", ["last", "all"])
def test_a_finished_run_keeps_its_last_snapshot_listed(run, snapshots):
    output = run(*STEP, "time.max_steps=31", f"output.snapshots={snapshots}")
    series, before = output.text("series.xmf"), files(output)
    later = resume(output, "output.snapshots=none")
    assert files(later) == before and later.text("series.xmf") == series


def test_a_stopped_run_has_a_checkpoint_until_it_finishes(run):
    folder, case = run.new_folder(), [*ENDLESS, "output.checkpoint=off"]
    with started("run", *case, "-o", folder) as child:
        wait_for((folder / "snapshot_0000.h5").exists, child)
        assert not (folder / "checkpoint.h5").exists()
        child.send_signal(signal.SIGTERM)
        assert child.wait() == 3
    limit = f"time.max_steps={Output(folder).summary['steps'] + 5}"
    resume(Output(folder), limit).assert_same_results(run(*case, limit))
    assert "output.checkpoint = off" in command("resume", folder, status=2).stderr


def test_the_wall_time_leaves_a_checkpoint_only_if_it_stops_the_run(run):
    less = ["output.checkpoint=off", "output.snapshots=none"]
    assert files(run(*STEP, *less, "--wall-time", "1:00:00")) == ALWAYS
    stopped = run(*STEP, *less, "--wall-time", "0:00:00", status=3)
    assert resume(stopped).text("history.csv") == run(*STEP).text("history.csv")


def test_a_failure_names_a_snapshot_only_if_there_is_one(run):
    assert "snapshot_0000.h5" in run(*FAILING, "output.snapshots=last", status=1).result.stderr
    failed = run(*FAILING, "output.snapshots=none", "output.checkpoint=off", status=1)
    assert "snapshot_" not in failed.result.stderr and files(failed) == ALWAYS

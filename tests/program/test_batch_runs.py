"""A run finishes or says why not, and can be resumed. Tests signal only their own children."""

import fcntl
import io
import os
import random
import resource
import shutil
import signal
import subprocess
import time
from contextlib import contextmanager
from functools import cache
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest
from cases import CENTRES, OBSTACLES, STORM, WALLS, gas, grid
from harness import (ENVIRONMENT, LEAKY_ENVIRONMENT, PROGRAM, ROOT, SCHEMES, TIMEOUT, Output,
                     command, datasets, simd_levels)

STEP = ["forward_step", *grid(45, 15), "time.end=1", "output.interval=0.25"]
ENDLESS = ["forward_step", *grid(45, 15), "time.end=1e6", "output.interval=0"]
NO_LIMIT = "time.max_steps=none"
WITH_FAULTS = {**ENVIRONMENT, "ASAN_OPTIONS": "verify_asan_link_order=0",
               "LD_PRELOAD": os.path.join(os.path.dirname(PROGRAM), "tests", "libfile_faults.so")}


def resume(output, *arguments, **options):
    return Output(output.folder, command("resume", output.folder, *arguments, **options))


def wait_for(condition, child):
    deadline = time.monotonic() + TIMEOUT
    while not condition():
        assert child.poll() is None and time.monotonic() < deadline
        time.sleep(0.002)


@contextmanager
def started(*arguments):
    child = subprocess.Popen([PROGRAM, *map(str, arguments)], env=ENVIRONMENT, text=True,
                             stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    try:
        yield child
    finally:
        child.kill()
        child.communicate()


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.few_schemes
@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("case", [
    [STORM, OBSTACLES, *WALLS[:2], CENTRES, "time.end=0.08"], ["nozzle_laval", "time.end=3"]],
    ids=["2d", "1d"])
def test_a_resume_is_bitwise_reproducible(run, scheme, case):
    whole = run(*case, scheme=scheme)
    broken = run(*case, "time.max_steps=37", scheme=scheme)
    assert broken.summary["reason"] == "max_steps" and broken["time"] == broken.summary["time"]
    resume(broken, "time.max_steps=38", "--threads", "3", "--no-skip")
    resume(broken, NO_LIMIT, "--simd", simd_levels()[-1]).assert_same_results(whole)


def test_resume_just_after_an_output(run):
    whole = run(*STEP)
    with h5py.File(whole.snapshots[1]) as file:
        step = file.attrs["step"]
    for steps in (0, step, step + 1):
        resume(run(*STEP, f"time.max_steps={steps}"), NO_LIMIT).assert_same_results(whole)


def test_a_finished_run_can_be_extended_and_is_otherwise_left_as_it_is(run):
    whole = run(*STEP, "output.interval=0.1")
    short = run(*STEP, "output.interval=0.1", "time.end=0.3")
    assert "already past" in resume(short, "time.end=0.2", status=2).result.stderr
    resume(short, "time.end=1").assert_same_results(whole)
    assert "has finished" in resume(short).result.stderr
    short.assert_same_results(whole)


def test_a_steady_run_resumes_to_the_same_step(run):
    case = ["oblique_shock", *grid(30, 10), "time.steady=1e-6", "time.end=100", "scheme.name=roe"]
    whole = run(*case)
    assert whole.summary["reason"] == "steady"
    broken = run(*case, f"time.max_steps={whole.summary['steps'] - 1}")
    resume(broken, NO_LIMIT).assert_same_results(whole)
    resume(broken).assert_same_results(whole)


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


@cache
def has_datasets(contents):
    return bool(datasets(io.BytesIO(contents)))


def assert_every_file_is_whole(folder):
    for path in folder.glob("*.h5"):
        assert has_datasets(path.read_bytes()), path
    if (folder / "series.xmf").exists():
        for item in ElementTree.parse(folder / "series.xmf").iter("DataItem"):
            assert (folder / item.text.split(":")[0]).exists()
    saved = datasets(folder / "checkpoint.h5")["history"]
    if (folder / "history.csv").exists():
        assert (Output(folder).history["step"][:len(saved)] == saved[:, 0]).all()


def checkpoint_step(folder):
    with h5py.File(folder / "checkpoint.h5", "r", locking=False) as file:
        return file.attrs["step"]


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


def limit_file_size(size):
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


def assert_one_message_about(result, name, cause):
    lines = result.stderr.splitlines()
    assert len(lines) == 1 and name in lines[0] and cause in lines[0], result.stderr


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


def test_the_run_goes_on_where_the_file_system_has_no_locks(run):
    no_locks = {**WITH_FAULTS, "NO_LOCKS": "1"}
    output = run(*STEP, "time.max_steps=9", env=no_locks)
    resume(output, NO_LIMIT, env=no_locks).assert_same_results(run(*STEP))


def test_the_run_goes_on_while_a_viewer_holds_its_files(run):
    output = run(*STEP, "time.max_steps=9")
    with h5py.File(output.snapshots[-1]) as held, open(output.folder / "checkpoint.h5") as locked:
        fcntl.flock(locked, fcntl.LOCK_EX)
        shown = held["density"][()]
        resume(output, NO_LIMIT)
        assert (held["density"][()] == shown).all()
    output.assert_same_results(run(*STEP))


def truncate(path):
    os.truncate(path, path.stat().st_size // 2)


def altering(name):
    def alter(path):
        with h5py.File(path, "r+") as file:
            values = file[name][()]
            values.flat[-1] += 1
            file[name][...] = values
    return alter


def swap_rows(path):
    with h5py.File(path, "r+") as file:
        file["energy"][...] = file["energy"][()][::-1]


def make_newer(path):
    with h5py.File(path, "r+") as file:
        file.attrs["format_version"] = 2


@pytest.mark.parametrize("damage, cause", [
    (truncate, "truncated"), (lambda path: path.write_bytes(b""), "truncated"),
    (make_newer, "format version 2"), (swap_rows, "checksum"),
    *[(altering(name), "checksum")
      for name in ("energy", "clock", "input", "history", "snapshots")]])
def test_a_damaged_checkpoint_is_refused_and_nothing_is_changed(run, damage, cause):
    output = run(*STEP, "time.max_steps=9")
    damage(output.folder / "checkpoint.h5")
    before = contents(output.folder)
    assert_one_message_about(resume(output, NO_LIMIT, status=2).result, "checkpoint.h5", cause)
    assert contents(output.folder) == before


def test_no_flipped_byte_in_a_checkpoint_changes_a_result_unnoticed(run):
    case = ["sod", "grid.nx=40"]
    whole, saved = run(*case), run(*case, "time.max_steps=5")
    good = (saved.folder / "checkpoint.h5").read_bytes()
    chance, refused = random.Random(5), 0
    for place in chance.sample(range(len(good)), 40):
        copy = Output(shutil.copytree(saved.folder, run.new_folder()))
        (copy.folder / "checkpoint.h5").write_bytes(
            good[:place] + bytes([good[place] ^ 0x55]) + good[place + 1:])
        # HDF5 leaks an object header that fails its checksum.
        status = resume(copy, NO_LIMIT, status=None, env=LEAKY_ENVIRONMENT).result.returncode
        refused += status == 2
        if status != 2:
            assert status == 0
            copy.assert_same_results(whole)
    assert refused > 10


@pytest.mark.parametrize("change",
                         ["grid.nx=90", "scheme.name=roe", "time.cfl=0.5", "constants.a=1"])
def test_only_the_end_and_the_output_may_change_on_resume(run, change):
    output = run(*STEP, "time.max_steps=9")
    before = contents(output.folder)
    assert_one_message_about(resume(output, change, status=2).result, change.split("=")[0],
                             "cannot change")
    assert contents(output.folder) == before


def test_edits_to_the_folders_input_count_as_overrides(run):
    output = run(*STEP, "time.max_steps=9")
    text = output.text("input.ini")
    (output.folder / "input.ini").write_text(text.replace("nx = 45", "nx = 90"))
    assert "grid.nx cannot change" in resume(output, status=2).result.stderr
    (output.folder / "input.ini").write_text(text.replace("max_steps = 9", "max_steps = none"))
    resume(output, "grid.nx=45").assert_same_results(run(*STEP))


def test_a_deleted_key_goes_back_to_its_default_or_the_run_says_that_it_does_not(run):
    def delete(*lines):
        text = output.text("input.ini")
        assert all(f"\n{line}\n" in text for line in lines)
        (output.folder / "input.ini").write_text(
            "".join(line for line in text.splitlines(True) if line.strip() not in lines))

    case = [*STEP, "time.cfl=0.7"]
    output = run(*case, "time.max_steps=0", "output.history_steps=3", "output.precision=single")
    delete("max_steps = 0", "history_steps = 3", "precision = single", "gamma = 1.4")
    assert resume(output).summary["warnings"] == []
    whole = run(*case)
    assert output.text("history.csv") == whole.text("history.csv")
    assert output.text("input.ini") == whole.text("input.ini")
    for line, key in (("cfl = 0.7", "time.cfl"), ("end = 1", "time.end")):
        delete(line)
        assert resume(output).warning_ids == ["deleted_key"]
        warning = output.warning("deleted_key")
        assert f"{key} was deleted" in warning and "keeps its value" in warning
        assert output.text("input.ini") == whole.text("input.ini")


def test_force_replaces_only_an_earlier_runs_own_files(run):
    output = run(*STEP)
    mine = {"notes.txt": b"a", "snapshot_0001.png": b"b", "snapshot_best.h5": b"c",
            "snapshot_7.h5": b"d"}
    for name, data in mine.items():
        (output.folder / name).write_bytes(data)
    before = contents(output.folder)
    assert "--force" in command("run", "sod", "-o", output.folder, status=2).stderr
    command("run", "sod", "grid.nx=0", "-o", output.folder, "--force", status=2)
    assert contents(output.folder) == before
    command("run", "sod", "-o", output.folder, "--force")
    after = contents(output.folder)
    assert mine.items() <= after.items() and "snapshot_0002.h5" not in after


def test_force_spares_an_input_that_the_user_wrote(run):
    own = run.folder / "input.ini"
    own.write_text(command("show", "sod").stdout)
    assert "not written by a run" in command("run", own, "-o", run.folder, "--force",
                                             status=2).stderr
    assert own.read_text() == command("show", "sod").stdout


def test_a_live_runs_folder_is_locked_and_a_dead_ones_is_not(run):
    folder = run.new_folder()
    with started("run", *ENDLESS, "-o", folder) as child:
        wait_for((folder / "series.xmf").exists, child)
        for words in (["run", "sod", "-o", folder], ["run", "sod", "-o", folder, "--force"],
                      ["resume", folder]):
            assert "another run" in command(*words, status=2).stderr
        assert child.poll() is None
    assert (folder / ".lock").exists()
    assert resume(Output(folder), "time.max_steps=3").summary["steps"] == 3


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


def test_files_of_format_version_1_still_open(run):
    """The fixtures are step 20 of tests/data/format_1/input.ini."""
    fixtures = ROOT / "tests" / "data" / "format_1"
    old = Output(run.new_folder())
    old.folder.mkdir()
    shutil.copy(fixtures / "checkpoint.h5", old.folder)
    snapshot = datasets(fixtures / "snapshot_0001.h5")
    assert resume(old)["time"] == snapshot["time"]
    for name, values in snapshot.items():
        assert (old[name] == values).all(), name
    fluid = snapshot["solid"] == 0
    assert snapshot["density"][fluid].mean() == pytest.approx(1, rel=1e-14), "the box is closed"
    extended = resume(old, "time.max_steps=30")
    assert extended.history["mass"] == pytest.approx(fluid.mean(), rel=1e-14)
    restarted = run(fixtures / "input.ini", f"initial.file={fixtures / 'snapshot_0001.h5'}")
    assert np.allclose(restarted.first["pressure"][fluid], snapshot["pressure"][fluid], rtol=1e-14)


def test_a_failed_step_leaves_no_false_residual(run):
    case = ["sod", "problem.tracers=a", "state.in.density=1", "state.in.pressure=1",
            "state.in.velocity_x=0.5", "state.in.tracer_a=sqrt(0.05-t)", "boundary.left=in"]
    output = run(*case, "output.history_steps=0", status=1)
    assert np.isnan(output.history["residual"][-1])
    assert resume(output, "time.steady=1e-3", status=1).summary["reason"] == "numerics"
    assert run(*case, "output.history_steps=1", status=1).history["residual"][-1] > 0.1


def test_a_resume_does_not_judge_steadiness_by_an_older_step(run):
    output = run("sod", "state.right.density=1", "state.right.pressure=1", "state.hi.density=3",
                 "state.hi.pressure=5", "boundary.left=t>0.05?hi:left", "time.steady_relative=1e-6")
    assert output.summary["reason"] == "steady"
    steps = resume(output, "time.steady_relative=0").summary["steps"]
    resume(output, "time.steady_relative=1e-6", "time.end=5", f"time.max_steps={steps + 3}")
    assert output.summary["reason"] == "max_steps"


@pytest.mark.parametrize("pauses", [False, True])
def test_asking_for_a_steady_state_at_an_odd_step_gives_true_residuals(run, pauses):
    case, steady = [*ENDLESS, "output.history_steps=1"], "time.steady=1e-9"
    output = run(*case, "time.max_steps=11")
    if pauses:
        resume(output, steady)
    found = resume(output, steady, "time.max_steps=14").history["residual"]
    assert found[12] == run(*case, "time.max_steps=12").history["residual"][12]
    assert found[14] == run(*case, steady, "time.max_steps=14").history["residual"][14]


def test_warnings_about_the_input_do_not_crowd_out_those_of_the_run(run):
    case = ["sod", "scheme.name=stg", "time.cfl=0.05", *(f"constants.c{i}=1" for i in range(70))]
    whole = run(*case)
    assert whole.warning_ids == ["unused_override"] * 32 + ["smearing"]
    # converge writes no summary.
    assert "smears" in command("converge", *case, "--cells", "50,100").stderr
    for steps in (1, 100):
        broken = run(*case, f"time.max_steps={steps}", "--threads", os.cpu_count() + 1)
        assert broken.has_warning("too_many_threads")
        assert resume(broken, NO_LIMIT).summary["warnings"] == whole.summary["warnings"]
        assert broken.warning_ids == whole.warning_ids


def test_a_resume_with_nothing_to_do_loses_nothing_if_it_cannot_write(run):
    output = run("sod", "grid.nx=2000", "time.max_steps=5")
    before = contents(output.folder)
    resume(output, status=1, preexec_fn=limit_file_size(20000), env=LEAKY_ENVIRONMENT)
    after = contents(output.folder)
    for name in ("snapshot_0001.h5", "series.xmf", "history.csv", "checkpoint.h5"):
        assert after.get(name) == before[name], name


def test_a_warning_goes_when_a_resume_removes_its_cause(run):
    output = run("sod", "output.times=0.1,0.2", "problem.speed_x=2")
    assert output.warning_ids == ["no_effect", "late_output_times"]
    lasting, late = output.summary["warnings"]
    assert resume(output, "output.times=0.1,0.2").summary["warnings"] == [lasting, late]
    first, second = resume(output, "time.end=0.18").summary["warnings"]
    assert first == lasting and "after the end, 0.18," in second
    assert resume(output, "time.end=0.3").summary["warnings"] == [lasting]

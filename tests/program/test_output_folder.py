"""An output folder's lock, and the files that --force may replace."""

import fcntl

import h5py
from harness import Output, command
from interruptions import ENDLESS, NO_LIMIT, STEP, WITH_FAULTS, contents, resume, started, wait_for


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

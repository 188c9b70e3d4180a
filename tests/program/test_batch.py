"""machstem batch. Its tests signal only processes that they or their batches have started."""

import csv
import json
import os
import random
import shutil
import signal
import subprocess
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
import pytest
from harness import ENVIRONMENT, PROGRAM, TIMEOUT, Output, command
from interruptions import checkpoint_step, limit_file_size, wait_for

TUBE = ["sod", "grid.nx=40", "probe.mid.x=0.6"]
# The inflow has no state after the time `last`.
FAILING = ["state.in.density=1", "state.in.pressure=1+sqrt(last-t)", "boundary.left=in"]
ENDLESS = ["sod", "time.end=1e9", "output.history_steps=0", "--vary", "grid.nx=40,41,42",
           "--jobs", 2]


def batch(folder, *arguments, **options):
    return command("batch", *arguments, "-o", folder, **options)


def cases_run(folder, *arguments, **options):
    return json.loads(batch(folder, *arguments, "--json", **options).stdout)["ran"]


def table(folder):
    with (folder / "results.csv").open(newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def column(folder, name):
    return [row[name] for row in table(folder)]


def untimed(folder):
    return [[item for item in row.items() if "second" not in item[0]] for row in table(folder)]


def files(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@contextmanager
def started(folder, *arguments):
    child = subprocess.Popen([PROGRAM, "batch", *map(str, arguments), "-o", folder], text=True,
                             env=ENVIRONMENT, start_new_session=True, stdout=subprocess.DEVNULL,
                             stderr=subprocess.PIPE)
    try:
        yield child
    finally:
        if child.poll() is None:
            os.killpg(child.pid, signal.SIGKILL)
        child.communicate()


def wait_until_running(folder, child, *numbers):
    wait_for(lambda: all((folder / f"case_{number:04}/history.csv").exists() for number in numbers),
             child)


def children_of(child):
    return list(map(int, Path(f"/proc/{child.pid}/task/{child.pid}/children").read_text().split()))


def test_each_row_has_the_results_of_a_single_run(run):
    folder = run.new_folder()
    result = batch(folder, *TUBE, "--vary", "scheme.name=roe,stg2",
                   "--vary", "state.left.pressure=1.1:0.1:1.3")
    assert "6/6" in result.stderr and "Finished 6 of 6" in result.stdout
    assert [list(row.values())[:4] for row in table(folder)][2:4] == [
        ["roe", "1.3", "case_0003", "finished"], ["stg2", "1.1", "case_0004", "finished"]]
    alone, row = run(*TUBE, "scheme.name=stg2", "state.left.pressure=1.2"), table(folder)[4]
    own = Output(folder / row["folder"])
    own.assert_same_results(alone)
    assert own.text("input.ini") == alone.text("input.ini")
    assert float(row["errors.density.l1"]) == alone.error()
    assert all(float(row[name]) == values[-1] for name, values in alone.history.items())
    trace = np.genfromtxt(alone.folder / "probes.csv", delimiter=",", names=True)["mid_density"]
    assert [float(row[f"mid_density_{end}"]) for end in ("last", "peak", "min")] == [
        trace[-1], trace.max(), trace.min()]


def test_the_same_command_does_only_what_is_unfinished(run):
    folder, study = run.new_folder(), [*TUBE, "--vary", "time.cfl=0.5:0.1:0.8"]
    batch(folder, *study)
    before, expected = files(folder), untimed(folder)
    assert cases_run(folder, *study, "--jobs", 3, "--threads", 2, "--simd", "baseline") == 0
    assert files(folder) == before
    shutil.rmtree(folder / "case_0001")
    (folder / "case_0002/probes.csv").unlink()
    (folder / "case_0003/summary.json").unlink()
    assert cases_run(folder, *study) == 3 and untimed(folder) == expected
    command("resume", folder / "case_0004", "time.end=0.2")
    assert "case_0004 has been changed by hand" in batch(folder, *study, status=2).stderr
    assert untimed(folder) == expected


def test_a_failed_case_is_a_row_and_is_final(run):
    folder = run.new_folder()
    study = [*TUBE, *FAILING, "--vary", "constants.last=0.05,1", "--quiet"]
    result = batch(folder, *study, status=1)
    assert "case_0001 (constants.last=0.05) failed" in result.stderr and not result.stdout
    assert column(folder, "reason") == ["numerics", "end_time"]
    assert cases_run(folder, *study, status=1) == 0
    read = np.genfromtxt(folder / "results.csv", delimiter=",", names=True, encoding="utf-8-sig")
    assert np.isnan(read["mass"]).tolist() == [True, False]


def test_a_case_without_room_is_tried_again(run):
    folder, study = run.new_folder(), ["sod", "time.max_steps=2", "--vary", "grid.nx=9000,40"]
    batch(folder, *study, status=1, preexec_fn=limit_file_size(50_000))
    assert column(folder, "status") == ["failed", "finished"]
    assert "File too large" in column(folder, "message")[0]
    assert cases_run(folder, *study) == 1


@pytest.mark.parametrize("words, message", [
    (["--cases", "t.csv"], "case 2 (t.csv:4, state.left.density=-1)"),
    (["--vary", "grid.nxx=1,2"], "--vary: grid.nxx: unknown key"),
    (["--vary", "probe.a.x=0.5,7"], "case 2 (probe.a.x=7)"),
    (["--vary", "grid.nx=10,1e9", "grid.ny=1e6"], "memory"),
    (["--vary", "grid.nx=10", "grid.nx=20"], "given twice"),
    (["--vary", "grid.nx=10", "--jobs", "0"], "--jobs"),
    (["--cases", "t.csv", "--cases", "t.csv"], "one table")])
def test_bad_input_writes_nothing(run, words, message):
    (run.folder / "t.csv").write_text("state.left.density\n1\n\n-1\n")
    assert message in command("batch", "sod", *words, cwd=run.folder, status=2).stderr
    assert os.listdir(run.folder) == ["t.csv"]


def test_a_spreadsheets_table_comes_back_as_text(run):
    (run.folder / "t.csv").write_text(
        'Label\tproblem.gamma\tproblem.tracers\r\n=été\t1,5\t\r\n"a, ""b"""\t\tdye\r\n', "utf-16")
    result = command("batch", *TUBE, "--cases", "t.csv", "--vary", "constants.typo=-pi,-1",
                     cwd=run.folder)
    assert result.stderr.count("no expression uses") == 1
    rows = table(run.folder / "out/sod_batch")
    assert [list(row.values())[:4] for row in rows[::3]] == [
        ["'=été", "1.5", "", "'-pi"], ['a, "b"', "1.4", "dye", "-1"]]
    assert [row["tracer_dye"] for row in rows[::3]] == ["", "0"]
    assert {row["warning_ids"] for row in rows} == {"unused_override"}


def test_a_changed_override_or_initial_file_is_refused(run):
    folder, data = run.new_folder(), run.folder / "data.h5"
    first, last = run(*TUBE).snapshots
    shutil.copy(first, data)
    study = [*TUBE, f"initial.file={data}", "--vary", "time.end=0.01,0.02"]
    batch(folder, *study)
    before = files(folder)
    assert "is now 'cfl = 0.5'" in batch(folder, *study, "time.cfl=0.5", status=2).stderr
    shutil.copy(last, data)
    assert "the initial file differs" in batch(folder, *study, status=2).stderr
    own = f"initial.file={folder}/case_0001/snapshot_0001.h5"
    assert "folder of this batch" in batch(folder, *study, own, "--force", status=2).stderr
    assert files(folder) == before
    assert cases_run(folder, *study, "--force") == 2


def test_an_edit_while_it_runs_reaches_no_case(run):
    text = command("show", "sod").stdout
    folder, path = run.new_folder(), run.input(text)
    study = [path, "time.end=1e9", "output.history_steps=0", "--vary", "time.max_steps=none,3",
             "--jobs", 1]
    with started(folder, *study) as child:
        wait_until_running(folder, child, 1)
        run.input(text + "[probe.late]\nx = 0.5\n")
        os.kill(children_of(child)[0], signal.SIGKILL)
        assert "has changed while the batch ran" in child.communicate(timeout=TIMEOUT)[1]
    assert child.returncode == 1 and column(folder, "reason") == ["crash", "max_steps"]
    assert not (folder / "case_0002/probes.csv").exists()
    assert "the input has changed" in batch(folder, *study, status=2).stderr


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGUSR1])
def test_a_signal_stops_the_running_cases_with_checkpoints(run, number):
    folder = run.new_folder()
    with started(folder, *ENDLESS, "output.checkpoint=off") as child:
        wait_until_running(folder, child, 1, 2)
        (os.killpg if number == signal.SIGINT else os.kill)(child.pid, number)
        assert child.wait(TIMEOUT) == 3
    assert column(folder, "status") == ["stopped", "stopped", "pending"]
    assert checkpoint_step(folder / "case_0002") == int(column(folder, "steps")[1])


def test_cases_stop_when_their_batch_is_killed_and_only_one_batch_runs(run):
    folder = run.new_folder()
    with started(folder, *ENDLESS) as child:
        wait_until_running(folder, child, 1, 2)
        assert "another batch is using it" in batch(folder, *ENDLESS, "--force", status=2).stderr
        child.kill()
        with started(folder, *ENDLESS) as second:
            wait_for(lambda: len(children_of(second)) == 2, second)
    assert column(folder, "status") == ["stopped", "stopped", "pending"]


def test_the_wall_time_stops_it(run):
    folder = run.new_folder()
    assert "3 of 3 cases to go" in batch(folder, *ENDLESS, "--wall-time=0:0:0.4", status=3).stderr
    assert set(column(folder, "reason")) <= {"wall_time", ""}
    assert column(folder, "status")[2] == "pending"


def kill_at_random(child, generator):
    victims = [child.pid, -child.pid, *children_of(child)[:1]]
    with suppress(ProcessLookupError):  # a case may have just ended
        os.kill(generator.choice(victims), generator.choice([signal.SIGKILL] * 3 + [signal.SIGINT]))
    child.terminate()


@pytest.mark.parametrize("settings, count", [
    (["output.checkpoint_minutes=1e-5"], 6),
    (["output.checkpoint=off", "output.snapshots=none"], 6),
    pytest.param(["output.checkpoint_minutes=1e-5"], 20, marks=pytest.mark.thorough)])
def test_a_batch_that_is_killed_at_random_ends_with_the_same_table(run, settings, count):
    study = ["sod", "grid.nx=300", "probe.mid.x=0.6", *FAILING, *settings, "--jobs", 2,
             "--vary", "scheme.name=lxf,weno5", "--vary", f"constants.last=0.1:0.1:{count / 10}"]
    unbroken, folder, generator = run.new_folder(), run.new_folder(), random.Random(count)
    batch(unbroken, *study, status=1)
    for _ in range(2 * count):
        with started(folder, *study) as child:
            try:
                child.wait(generator.uniform(0, 0.08))
            except subprocess.TimeoutExpired:
                kill_at_random(child, generator)
                child.wait(TIMEOUT)
    batch(folder, *study, status=1)
    assert untimed(folder) == untimed(unbroken)


def test_released_abbreviations_keep_their_meanings():
    assert command("--v").stdout == command("--version").stdout
    study = json.loads(command("converge", "sod", "--c", "8,16", "--j").stdout)
    assert [row["nx"] for row in study["results"]] == [8, 16]

"""A resumed run gives the same results, and takes only the changes that it may."""

import os

import h5py
import numpy as np
import pytest
from cases import CENTRES, OBSTACLES, STORM, WALLS, grid
from harness import SCHEMES, command, simd_levels
from interruptions import ENDLESS, NO_LIMIT, STEP, assert_one_message_about, contents, resume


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


def test_a_warning_goes_when_a_resume_removes_its_cause(run):
    output = run("sod", "output.times=0.1,0.2", "problem.speed_x=2")
    assert output.warning_ids == ["no_effect", "late_output_times"]
    lasting, late = output.summary["warnings"]
    assert resume(output, "output.times=0.1,0.2").summary["warnings"] == [lasting, late]
    first, second = resume(output, "time.end=0.18").summary["warnings"]
    assert first == lasting and "after the end, 0.18," in second
    assert resume(output, "time.end=0.3").summary["warnings"] == [lasting]

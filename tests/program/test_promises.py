"""Inputs, scripts and files of the last release keep working.

MACHSTEM_RELEASE names that release's program, as .ci/build-release leaves it. Without it, the
tests have only the fixtures that it once wrote.
"""

import json
import os
import shutil
from pathlib import Path

import numpy as np
import pytest
from cases import grid
from harness import PLOT, PROGRAM, ROOT, Output, command, datasets, skip_without
from released import END, RUNS, STOP, names_in, names_offered, write_fixtures

RELEASE = os.environ.get("MACHSTEM_RELEASE")
FIXTURES = ROOT / "tests" / "data" / "release_1.0"


def names(folder):
    return json.loads((folder / "names.json").read_text())


@pytest.fixture(scope="module", params=["kept", "written now"])
def released(request, tmp_path_factory):
    if request.param == "kept":
        return FIXTURES
    skip_without(RELEASE, "the release: see .ci/build-release")
    folder = tmp_path_factory.mktemp("release")
    write_fixtures(RELEASE, folder)
    return folder


def assert_none_is_lost(old, new):
    for kind in old:
        assert set(old[kind]) - set(new[kind]) == set(), kind


def test_commands_flags_and_keys_are_all_still_there(released):
    assert_none_is_lost(names(released)["offered"], names_offered(PROGRAM))


@pytest.mark.parametrize("name", RUNS)
def test_outputs_keep_their_names_and_the_history_its_order(run, released, name):
    old, new = names(released)[name], names_in(run(*RUNS[name], f"time.max_steps={END}"))
    assert_none_is_lost(old, new)
    assert new["history"][:len(old["history"])] == old["history"]


@pytest.mark.parametrize("name", RUNS)
def test_a_checkpoint_resumes_and_goes_where_the_release_went(run, released, name):
    output = Output(run.new_folder())
    output.folder.mkdir()
    saved = datasets(shutil.copy(released / name / "checkpoint.h5", output.folder))
    command("resume", output.folder)
    assert output.summary["steps"] == STOP
    again = datasets(output.folder / "checkpoint.h5")
    for field in saved.keys() - {"input", "checksums"}:
        assert np.array_equal(again[field], saved[field], equal_nan=True), field
    command("resume", output.folder, f"time.max_steps={END}")
    assert output.history["step"].tolist() == [0, 10, END]
    for field, values in datasets(released / name / "continued.h5").items():
        if field.startswith("exact_"):  # the release misjudged averages across a jump
            assert output[field] == pytest.approx(values, rel=0.1, abs=0.05), field
        else:
            assert output[field] == pytest.approx(values, rel=1e-11, abs=1e-12), field


@pytest.mark.parametrize("name", RUNS)
def test_a_snapshot_starts_a_run_and_is_drawn(run, released, name):
    path = released / name / "continued.h5"
    old = datasets(path)
    new = run(*RUNS[name], f"initial.file={path}", "time.max_steps=0").first
    fluid = np.broadcast_to(old.get("solid", 0) == 0, old.get("u", old.get("density")).shape)
    for field in old.keys() & {"density", "velocity", "pressure", "u"}:
        assert new[field][fluid] == pytest.approx(old[field][fluid], rel=1e-13, abs=1e-15)
    if name in ("plane_with_a_disc", "scalar"):
        command(path, "-o", run.folder / "old.png", program=PLOT)
        assert (run.folder / "old.png").stat().st_size > 1000


@pytest.mark.parametrize("problem", names(FIXTURES)["offered"]["problems"])
def test_the_releases_own_inputs_still_run(run, problem):
    skip_without(RELEASE, "the release: see .ci/build-release")
    source = Path(RELEASE).parent / "source" / "inputs" / f"{problem}.ini"
    coarse = grid(60, 20) if "\nny" in source.read_text() else []
    old, new = run(source, *coarse, program=RELEASE), run(source, *coarse)
    assert new.summary["reason"] == old.summary["reason"]
    assert_none_is_lost(names_in(old), names_in(new))
    # Corrections may move a result, but no further than a scheme's own error.
    field = "u" if "u" in old.last else "density"
    assert np.abs(new[field] - old[field]).mean() < 0.02 * np.abs(old[field]).mean()

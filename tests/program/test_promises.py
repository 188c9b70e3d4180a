"""Inputs, scripts and files of every release keep working.

MACHSTEM_RELEASES names the folder in which .ci/build-release leaves the releases. Without it, the
tests have only the fixtures that each release once wrote.
"""

import json
from functools import cache

import numpy as np
import pytest
from cases import WALLS, gas, grid
from harness import PLOT, PROGRAM, ROOT, Output, command, datasets, program_of
from released import (RUNS, copy_checkpoint, flags_offered, names_in, names_offered, run_script,
                      write_fixtures)

EVERY_RUN = [(version, name) for version in RUNS for name in RUNS[version]]
# Release 1.0 has no probes and stores no warnings, and its fixtures hold no history.
LATER_RUNS = [(version, name) for version, name in EVERY_RUN if version != "1.0"]
CUT_RUNS = [(version, name) for version, name in EVERY_RUN if name.startswith("cut_cells")]
DRAWN = ("plane_with_a_disc", "scalar", "cut_cells_with_everything")


def kept(version):
    return ROOT / "tests" / "data" / f"release_{version}"


def recorded(folder, name):
    return json.loads((folder / f"{name}.json").read_text())


@pytest.fixture(scope="module", params=["kept", "written now"])
def released(request, tmp_path_factory):
    """Gives the folder of a version's fixtures."""
    @cache
    def written_now(version):
        program, folder = program_of(version), tmp_path_factory.mktemp("release")
        write_fixtures(version, program, folder)
        return folder
    return kept if request.param == "kept" else written_now


@pytest.fixture(scope="module")
def interface(tmp_path_factory):
    return {"flags": flags_offered(PROGRAM, PLOT),
            "script": run_script(PROGRAM, PLOT, tmp_path_factory.mktemp("script"))}


def assert_none_is_lost(old, new):
    assert old
    for kind in old:
        assert set(old[kind]) - set(new[kind]) == set(), kind


def assert_close(new, old, label):
    """For every value that a resumed run computes."""
    assert new == pytest.approx(old, rel=1e-11, abs=1e-12, nan_ok=True), label


def assert_same_table(new_path, old_path):
    """The old columns come first, in their order."""
    new, old = (np.genfromtxt(path, delimiter=",", names=True) for path in (new_path, old_path))
    assert new.dtype.names[:len(old.dtype.names)] == old.dtype.names
    assert new["step"].tolist() == old["step"].tolist()
    for column in old.dtype.names:
        assert_close(new[column], old[column], column)


def resumed(run, fixture, *settings):
    folder = run.new_folder()
    folder.mkdir()
    copy_checkpoint(fixture, folder)
    return Output(folder, command("resume", folder, *settings))


def stored_warnings(fixture):
    return datasets(fixture / "checkpoint.h5")["warnings"].tobytes().decode().split("\0")[:-1]


@pytest.mark.parametrize("version", RUNS)
def test_commands_flags_and_keys_are_all_still_there(released, version):
    assert_none_is_lost(recorded(released(version), "names")["offered"], names_offered(PROGRAM))


@pytest.mark.parametrize("version", RUNS)
def test_each_command_and_the_plotter_keep_their_flags(released, interface, version):
    assert_none_is_lost(recorded(released(version), "interface")["flags"], interface["flags"])


@pytest.mark.parametrize("version", RUNS)
def test_a_script_gets_the_same_exit_statuses_and_json_names(released, interface, version):
    """`run_script` holds both programs to the same statuses."""
    assert_none_is_lost(recorded(released(version), "interface")["script"], interface["script"])


@pytest.mark.parametrize("version, name", EVERY_RUN)
def test_outputs_keep_their_names_and_tables_their_order(run, released, version, name):
    plan = RUNS[version][name]
    old = recorded(released(version), "names")[name]
    new = names_in(run(*plan.case, f"time.max_steps={plan.end}"))
    assert_none_is_lost(old, new)
    for table in old.keys() & {"history", "probes"}:
        assert new[table][:len(old[table])] == old[table]


@pytest.mark.parametrize("version, name", EVERY_RUN)
def test_a_checkpoint_opens_whole(run, released, version, name):
    """A resume with no step left to take writes the same checkpoint again."""
    fixture = released(version) / name
    output = resumed(run, fixture)
    assert output.summary["steps"] == RUNS[version][name].stop
    saved, again = (datasets(folder / "checkpoint.h5") for folder in (fixture, output.folder))
    for field in saved.keys() - {"input", "checksums"}:
        assert np.array_equal(again[field], saved[field], equal_nan=True), field


@pytest.mark.parametrize("version, name", [pair for pair in EVERY_RUN if pair not in CUT_RUNS])
def test_a_checkpoint_goes_where_the_release_went(run, released, version, name):
    fixture, end = released(version) / name, RUNS[version][name].end
    output = resumed(run, fixture, f"time.max_steps={end}")
    continued = datasets(fixture / "continued.h5")
    assert "fluid_fraction" not in continued
    for field, values in continued.items():
        if version == "1.0" and field.startswith("exact_"):  # it misjudged averages across a jump
            assert output[field] == pytest.approx(values, rel=0.1, abs=0.05), field
        else:
            assert_close(output[field], values, field)
    if version == "1.0":
        assert output.history["step"].tolist() == [0, 10, end]
    else:
        assert_same_table(output.folder / "history.csv", fixture / "continued_history.csv")
    if "probes" in recorded(released(version), "names")[name]:
        assert_same_table(output.folder / "probes.csv", fixture / "continued_probes.csv")
        # The last row before the resume may be off the schedule, and is then replaced.
        *earlier, _ = (fixture / "probes.csv").read_text().splitlines()
        assert output.text("probes.csv").splitlines()[:len(earlier)] == earlier


@pytest.mark.parametrize("version, name", CUT_RUNS)
def test_split_cut_cells_go_on_as_the_band(run, released, version, name):
    """The walls differ, so the flow may too, by as much as so coarse a grid errs."""
    fixture, end = released(version) / name, RUNS[version][name].end
    output = resumed(run, fixture, f"time.max_steps={end}")
    continued, saved = datasets(fixture / "continued.h5"), datasets(fixture / "checkpoint.h5")
    assert output.history["mass"][:2].tolist() == saved["history"][:2, 3].tolist()
    assert output["fluid_fraction"] == pytest.approx(continued["fluid_fraction"], abs=0.15)
    whole = continued["fluid_fraction"] == 1
    for field in ("density", "pressure"):
        assert abs(output[field] - continued[field])[whole].mean() < 0.1 * continued[field].mean()


def resumed_from_1_1(run, *case):
    old = run(*case, "time.max_steps=5", program=program_of("1.1"))
    solid = old["solid"]
    return solid, Output(old.folder, command("resume", old.folder, "time.max_steps=15"))


def test_cells_that_version_1_1_made_solid_get_the_gas_beside_them(run):
    solid, output = resumed_from_1_1(
        run, gas(20, 20, 1, pressure="x + 0.4*y < 0.6 ? 5 : 1"), *WALLS, "problem.tracers=a",
        "state.gas.tracer_a=0.25", "initial.sampling=center",
        "solid.where=abs(x + 0.4*y - 0.81) < 0.01*dx || (x - 0.875)^2 + (y - 0.525)^2 < 1e-4")
    assert solid[10, 17] and not output["solid"].any()
    assert output["fluid_fraction"][10, 17] == pytest.approx(1 - np.pi / 25, abs=0.005)
    assert output["pressure"][:, 17:] == pytest.approx(1, abs=1e-12)
    assert (output["tracer_a"] == 0.25).all()


def test_a_central_scheme_of_version_1_1_keeps_its_staircase(run):
    case = ["wedge", *grid(30, 20), "scheme.name=stg2"]
    output = resumed_from_1_1(run, *case)[1]
    command("resume", output.folder, "time.max_steps=20")
    expected = run(*case, "time.max_steps=20", program=program_of("1.1"))
    assert_close(output["density"], expected["density"], "density")


@pytest.mark.parametrize("version, name", LATER_RUNS)
def test_stored_warnings_are_kept_and_none_is_raised_again(run, released, version, name):
    fixture, plan = released(version) / name, RUNS[version][name]
    output = resumed(run, fixture, f"time.max_steps={plan.end}")
    stored, warnings = stored_warnings(fixture), output.summary["warnings"]
    assert (len(stored), len(warnings)) == plan.warnings
    assert warnings[:len(stored)] == stored
    assert output.result.stderr.count("warning:") == len(warnings)
    command("resume", output.folder, f"time.max_steps={plan.end + 1}")
    assert output.summary["warnings"] == warnings


def test_a_stored_warning_goes_when_a_later_end_removes_its_cause(run, released):
    fixture = released("1.1") / "warned"
    stored = stored_warnings(fixture)
    late, = (text for text in stored if "output.times" in text)
    output = resumed(run, fixture, "time.end=0.6", f"time.max_steps={RUNS['1.1']['warned'].end}")
    assert output.summary["warnings"] == [text for text in stored if text != late]
    assert output.warning_ids == ["from_version_1_1"] * (len(stored) - 1)


@pytest.mark.parametrize("version, name", EVERY_RUN)
def test_a_snapshot_starts_a_run_and_is_drawn(run, released, version, name):
    path = released(version) / name / "continued.h5"
    old = datasets(path)
    new = run(*RUNS[version][name].case, f"initial.file={path}", "time.max_steps=0").first
    main = old.get("u", old.get("density"))
    fluid = np.broadcast_to(old.get("solid", 0) == 0, main.shape)
    is_single = main.dtype == np.float32
    # The conversion to conserved variables and back rounds a few times.
    rounding = 8 * np.finfo(np.float32).eps if is_single else 1e-13
    for field in old:
        if field in ("density", "velocity", "pressure", "u") or field.startswith("tracer_"):
            floor = 1e-15
            if is_single and field == "pressure":  # it is what the kinetic energy leaves over
                floor = rounding * (main.max() * (old["velocity"]**2).max() / 2)
            assert new[field][fluid] == pytest.approx(old[field][fluid], rel=rounding,
                                                      abs=floor), field
    if name in DRAWN:
        command(path, "-o", run.folder / "old.png", program=PLOT)
        assert (run.folder / "old.png").stat().st_size > 1000


@pytest.mark.study
@pytest.mark.parametrize("version, problem", [
    (version, problem) for version in RUNS
    for problem in recorded(kept(version), "names")["offered"]["problems"]])
def test_a_releases_own_inputs_still_run(run, version, problem):
    program = program_of(version)
    source = program.parent / "source" / "inputs" / f"{problem}.ini"
    coarse = grid(60, 20) if "\nny" in source.read_text() else []
    old, new = run(source, *coarse, program=program), run(source, *coarse)
    assert new.summary["reason"] == old.summary["reason"]
    assert_none_is_lost(names_in(old), names_in(new))
    if problem == "forward_step":  # the release has no corner fix
        new = run(source, *coarse, "solid.corner_fix=off")
    # Corrections may move a result, but no further than a scheme's own error. A cut cell's value
    # is that at its fluid's centroid, which the release did not resolve.
    field = "u" if "u" in old.last else "density"
    whole = old.last.get("fluid_fraction", np.ones(old[field].shape)) == 1
    assert np.abs(new[field] - old[field])[whole].mean() < 0.02 * np.abs(old[field]).mean()

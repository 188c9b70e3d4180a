"""machstem.load and machstem.plot, and the examples of docs/python.md."""

import importlib.util
import shutil

import matplotlib
import numpy as np
import pytest
from cases import gas, grid
from examples import run_examples
from harness import ROOT, datasets, skip_without
from interruptions import STEP, resume
from package import machstem, simulation
from PIL import Image


@pytest.fixture
def load():
    skip_without(importlib.util.find_spec("xarray"), "python3-xarray")
    return machstem.load


@pytest.mark.parametrize("is_lazy", [False, True])
@pytest.mark.parametrize("case, axes", [
    ([*STEP, "problem.tracers=a", "output.compress=on"], ("time", "y", "x")),
    (["sod", "grid.nx=3", "output.precision=single"], ("time", "x")),
    (["burgers_sine", *grid(3, 1)], ("time", "y", "x"))])
def test_a_run_is_a_dataset_over_time_and_space(run, load, monkeypatch, case, axes, is_lazy):
    monkeypatch.setattr(machstem._snapshots, "LAZY_BYTES", 0 if is_lazy else 1e9)
    output = run(*case)
    data, snapshots = load(output.folder), list(map(datasets, output.snapshots))
    fields = {name for name in output.last if "/" not in name} - {"t", "component", *axes}
    assert set(data.data_vars) == fields and data.scheme == "hancock"
    assert list(data.time) == [snapshot["time"] for snapshot in snapshots]
    assert data.step[-1] == output.summary["steps"] and np.array_equal(data.x, output["x"])
    for name in fields:
        expected = np.stack([snapshot[name] for snapshot in snapshots])
        assert data[name].dims[:len(axes)] == axes and data[name].dtype == expected.dtype
        for key in (np.s_[-1], np.s_[::-1, ..., 1], np.s_[[1, 0], :0], np.s_[0, ::-1], ...):
            assert np.array_equal(data[name][key], expected[key])


def test_a_field_is_nan_at_times_that_lack_it(run, load):
    data = load(resume(run("sod"), "time.end=0.2", "output.fields=mach").folder)
    assert list(data.mach.isnull().all("x")) == [True, True, False]


def test_a_released_snapshot_loads(load):
    path = ROOT / "tests" / "data" / "format_1" / "snapshot_0001.h5"
    assert np.array_equal(load(path).density[0], datasets(path)["density"])


def test_data_never_come_from_a_later_run(run, load, monkeypatch):
    output = run("sod")
    small = load(output.folder)
    monkeypatch.setattr(machstem._snapshots, "LAZY_BYTES", 0)
    large = load(output.folder)
    shutil.copy(run("lax").snapshots[0], output.snapshots[0])
    assert small.density[0, 0] == 1
    with pytest.raises(machstem.InputError, match="replaced"):
        large.density.values


def test_labelled_axes_are_set_by_their_labels(run, load):
    case = [gas(10, 10, 0.01, density="1 + y")]
    density, sim = load(run(*case).folder).density[-1], simulation(*case)
    sim.set(density=density.T)
    assert np.array_equal(sim["density"], density) and not np.array_equal(density.values.T, density)


def test_what_is_no_run_is_refused(run, load):
    output = run("sod")
    shutil.copy(run("sod", "grid.nx=7").snapshots[0], output.snapshots[0])
    for path, words in ((run.folder / "none", "there is no"), (run.folder, "no snapshots"),
                        (output.folder / "checkpoint.h5", "as a snapshot"),
                        (output.folder / "input.ini", "as a snapshot"),
                        (output.folder, "different grids")):
        with pytest.raises(machstem.InputError, match=words):
            load(path)


def test_plot_takes_the_commands_flags_and_leaves_matplotlibs_settings(run):
    output, before = run("sod"), dict(matplotlib.rcParams)
    figure = machstem.plot(output.folder, field="pressure", zoom=(-0.25, 0.5), font_size=7,
                           size=(4, 3), dpi=50, history=False, output=run.folder / "sod.png")
    assert figure.axes[0].get_xlim() == (-0.25, 0.5) and dict(matplotlib.rcParams) == before
    assert Image.open(run.folder / "sod.png").size == (200, 150)
    assert machstem.plot(output.folder, history=True).axes[-1].lines
    for flags in ({"style": "dots"}, {"colour": "red"}, {"field": "u"}, {"output": "sod.txt"}):
        with pytest.raises(machstem.InputError):
            machstem.plot(output.folder, **flags)


def test_the_examples_run(run, load):
    skip_without(importlib.util.find_spec("scipy"), "python3-scipy")
    run_examples(ROOT / "docs" / "python.md", run.folder)

"""Snapshots in xarray, and the recipes of docs/viewers.md for xarray, PyVista and yt.

PyVista needs a Python of its own, which MACHSTEM_PYVISTA_PYTHON names.
"""

import importlib.util
import math
import os
import sys

import numpy as np
import pytest
from cases import grid
from examples import blocks
from harness import ROOT, Output, command, datasets, program_of, skip_without

(_, RUN), *RECIPES = blocks(ROOT / "docs" / "viewers.md")
SMALL = [*grid(30, 24), "time.end=0.2", "output.interval=0.1"]
CASES = {
    "planar": ["vortex", *SMALL],
    "a body": ["cylinder", *SMALL, "output.fields=mach,vorticity", "problem.tracers=dye"],
    "axisymmetric": ["sedov_sphere", *grid(20, 20), "time.max_steps=5"],
    "a body on the axis": ["sphere", *SMALL, "output.compress=on", "output.precision=single"],
    "1D": ["sod", "grid.nx=20"],
    "1D with a solid": ["blast_waves", "grid.nx=20", "solid.where=abs(x - 0.5) < 0.1"],
    "scalar": ["burgers_sine", "grid.nx=20"]}

each_engine = pytest.mark.parametrize("engine", ["netcdf4", "h5netcdf"])


def need(*modules):
    for module in modules:
        skip_without(importlib.util.find_spec(module), f"python3-{module.lower()}")


@pytest.fixture
def xarray():
    need("xarray", "netCDF4", "h5netcdf", "dask")
    return importlib.import_module("xarray")


@each_engine
@pytest.mark.parametrize("name", CASES)
def test_every_dataset_is_right_in_xarray(run, xarray, name, engine):
    output = run(*CASES[name])
    axes = ("y", "x") if "y" in output.last else ("x",)
    with xarray.open_dataset(output.snapshots[-1], engine=engine) as data:
        for key in output.last.keys() & {"u", "density", "exact_density", "pressure", "solid"}:
            assert data[key].dims == axes
        if name != "scalar":
            assert data.velocity.dims == axes + ("component",) * (len(axes) == 2)
        assert data.time == output.summary["time"]
        assert "time" in data.coords and data.attrs["scheme"] == "hancock"
        for key in (key for key in output.last if "/" not in key):
            assert np.array_equal(data[key], output[key]), key
    if output.wall:
        with xarray.open_dataset(output.snapshots[-1], engine=engine, group="wall") as data:
            assert data.piece.values.tolist() == list(range(len(output["wall/x"])))
            for key, values in output.wall.items():
                assert data[key].dims == ("piece",) and np.array_equal(data[key], values), key


@each_engine
def test_the_wall_gives_the_historys_force(run, xarray, engine):
    output = run(*CASES["a body"])
    with xarray.open_dataset(output.snapshots[-1], engine=engine, group="wall") as wall:
        force = -(wall.pressure * wall.normal_x * wall.length).sum()
    assert float(force) == pytest.approx(output.history["force_x"][-1], rel=1e-12)


@each_engine
@pytest.mark.parametrize("name", CASES)
def test_snapshots_join_in_time(run, xarray, name, engine):
    output, field = run(*CASES[name]), "u" if name == "scalar" else "density"
    stored = [datasets(path) for path in output.snapshots]
    for paths, options in ((output.snapshots[::-1], {}),
                           (output.snapshots, {"combine": "nested", "concat_dim": "time"})):
        with xarray.open_mfdataset(paths, engine=engine, **options) as data:
            assert data[field].dims[0] == options.get("concat_dim", "t")
            assert data.time.values.tolist() == [fields["time"] for fields in stored]
            assert np.array_equal(data[field], [fields[field] for fields in stored])


@each_engine
def test_a_resumed_run_of_1_1_joins_along_time(run, xarray, engine):
    output = run(*CASES["planar"], program=program_of("1.1"))
    command("resume", output.folder, "time.end=0.3")
    with xarray.open_mfdataset(output.snapshots, engine=engine, combine="nested",
                               concat_dim="time") as data:
        assert data.time.values == pytest.approx([0, 0.1, 0.2, 0.3])
        assert np.array_equal(data.density[-1], output["density"])


@pytest.fixture(scope="module")
def wedge(tmp_path_factory):
    folder = tmp_path_factory.mktemp("recipes")
    command(*RUN.split()[1:], cwd=folder)
    return Output(folder / "out" / "wedge")


def printed_by(module, wedge, python=sys.executable):
    recipe, = (body for _, body in RECIPES if f"import {module}\n" in body)
    result = command("-c", recipe, program=python, cwd=wedge.folder.parents[1])
    return [float(line) for line in result.stdout.split()]


def test_the_recipe_for_xarray(wedge, xarray):
    pressure, drag = printed_by("xarray", wedge)
    assert pressure == pytest.approx(2.8216, rel=0.005)
    assert drag == pytest.approx(wedge.history["force_x"][-1], rel=1e-12)


def test_the_recipe_for_pyvista(wedge):
    python = os.environ.get("MACHSTEM_PYVISTA_PYTHON")
    skip_without(python, "PyVista: see .ci/run")
    mass, height = printed_by("pyvista", wedge, python)
    assert mass == pytest.approx(wedge.history["mass"][-1], rel=1e-12)
    assert height == pytest.approx(1.25 * math.tan(math.radians(32.24)), abs=0.01)


def test_the_recipe_for_yt(wedge):
    need("yt")
    mass, pressure = printed_by("yt", wedge)
    assert mass == pytest.approx(wedge.history["mass"][-1], rel=1e-12)
    assert pressure == pytest.approx(2.8216, rel=0.005)
    assert (wedge.folder.parents[1] / "wedge.png").stat().st_size > 10000

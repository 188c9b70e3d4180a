"""The output in real ParaView and in xarray."""

import importlib.util
import json
import sys
from pathlib import Path

import pytest
from cases import gas
from harness import command, datasets, skip_without

READERS = ["XDMFReader", "Xdmf3ReaderS", "Xdmf3ReaderT"]
# Off the origin, with cells of 0.25 by 0.1 and a solid of 4 by 3 of them.
PLANE = [gas(12, 7, 0.1, density="4 + x + y/2", velocity_x="0.3*y", velocity_y="-0.2*x",
             pressure="3 + x*y/10"), "grid.xmin=-1", "grid.xmax=2", "grid.ymin=3", "grid.ymax=3.7",
         "solid.where=x > 1 && y < 3.3", "output.times=1/30"]


def in_paraview(output, reader, points):
    skip_without(importlib.util.find_spec("paraview"), "python3-paraview")
    result = command(Path(__file__).with_name("paraview_probe.py"), output.folder / "series.xmf",
                     reader, json.dumps(points), program=sys.executable, cwd="/")
    return json.loads(result.stdout.splitlines()[-1])


@pytest.mark.parametrize("reader, settings", [
    *[(reader, []) for reader in READERS],
    *[(reader, ["output.precision=single", "output.compress=on"]) for reader in READERS[:2]]])
def test_2d_series_in_paraview(run, reader, settings):
    output = run(*PLANE, *settings)
    output.folder = output.folder.rename(run.folder / "déplacé ici")
    cells = [(0, 0), (5, 2), (11, 6)]
    seen = in_paraview(output, reader, [[output["x"][i], output["y"][j]] for i, j in cells])
    assert seen["times"] == pytest.approx([0, 1 / 30, 0.1], abs=1e-15)
    for step, path in zip(seen["steps"], output.snapshots):
        assert step["bounds"] == pytest.approx([-1, 2, 3, 3.7, 0, 0])
        assert (step["cells"], step["visible"]) == (84, 84 - 12)
        fields = datasets(path)
        for (i, j), probe in zip(cells, step["probes"]):
            assert probe["density"] == pytest.approx([fields["density"][j, i]])
            assert probe["pressure"] == pytest.approx([fields["pressure"][j, i]])
            assert probe["velocity"] == pytest.approx(fields["velocity"][j, i])
    assert seen["steps"][0]["probes"][0]["density"] == pytest.approx([4 - 0.875 + 3.05 / 2])


@pytest.mark.parametrize("reader", READERS[:2])
def test_1d_series_in_paraview(run, reader):
    output = run("sod", "grid.nx=20", "grid.xmin=-1")
    seen = in_paraview(output, reader, [[output["x"][15], 0.1]])
    assert seen["times"] == [0, 0.1644]
    last = seen["steps"][-1]
    assert last["cells"] == 20 and last["bounds"] == pytest.approx([-1, 1, 0, 0.2, 0, 0])
    for name in ("density", "velocity", "exact_pressure"):
        assert last["probes"][0][name] == pytest.approx([output[name][15]])


def test_snapshots_in_xarray(run):
    skip_without(importlib.util.find_spec("xarray"), "python3-xarray and python3-netcdf4")
    import xarray
    output = run(*PLANE, "output.compress=on")
    with xarray.open_dataset(output.snapshots[-1]) as data:
        assert data.density.dims == ("y", "x") and data.velocity.dims == ("y", "x", "component")
        assert data.pressure.sel(x=0.4, y=3.26, method="nearest") == output["pressure"][2, 5]
        assert data.time == 0.1 and data.attrs["scheme"] == "hancock"
    with xarray.open_dataset(output.snapshots[-1], group="wall") as data:
        assert data.pressure.dims == data.x.dims and data.length.sum() == pytest.approx(1.3)
    with xarray.open_dataset(run("sod").snapshots[0]) as data:
        assert data.velocity.dims == data.exact_density.dims == ("x",)

"""The XDMF files and mesh.h5, read without a viewer."""

import math
from xml.etree import ElementTree

import numpy as np
import pytest
from cases import gas, grid
from conftest import EXTENT
from harness import Output, command, program_of
from meshes import areas_of, cells_of, nodes_of, read_item, steps_of
from random_cases import Case

SHORT = ["time.max_steps=2", "output.fields=schlieren"]


def assert_visit_accepts(path):
    """The rules of VisIt's reader, avtXdmfFileFormat, and of the XDMF 2 library under it."""
    root, steps = ElementTree.parse(path).getroot(), steps_of(path)
    collection, = root.findall("./Domain/Grid")
    assert (collection.get("GridType"), collection.get("CollectionType")) == ("Collection",
                                                                              "Temporal")
    assert len({step.get("Name") for step in steps}) == 1
    assert (np.diff([float(step.find("Time").get("Value")) for step in steps]) > 0).all()
    for step in steps:
        topology, cells = step.find("Topology"), cells_of(path.parent, step)
        assert topology.get("TopologyType") in ("Quadrilateral", "Polyline", "Mixed")
        assert int(topology.get("NumberOfElements")) == len(cells) and all(cells)
        assert step.find("Geometry").get("GeometryType") == "XY"  # or else it is drawn in 3D
        for item in step.iter("DataItem"):
            values = read_item(path.parent, item)
            assert item.text.startswith("./") and values.itemsize == int(item.get("Precision"))
            assert item.get("NumberType") == {"f": "Float", "i": "Int", "u": "UChar"}[
                values.dtype.kind]
        for field in step.findall("Attribute"):  # it drops one that does not divide into the cells
            sizes = map(int, field.find("DataItem").get("Dimensions").split())
            assert math.prod(sizes) == len(cells) * {"Scalar": 1, "Vector": 3}[
                field.get("AttributeType")]
    names = {tuple(field.get("Name") for field in step.findall("Attribute")) for step in steps}
    assert (len(names) > 1) == (root.find("Information[@Name='TimeVaryingMetaData']") is not None)


@pytest.mark.parametrize("case, files", [
    (["vortex", *grid(9, 7)], 1), (["sphere", *grid(20, 16), "output.precision=single"], 2),
    (["forward_step", *grid(15, 5)], 2), (["sod", "grid.nx=9"], 1), (["burgers_sine"], 1),
    (["blast_waves", "grid.nx=20", "solid.where=abs(x - 0.5) < 0.1"], 1),
    (["vortex", *grid(1, 1)], 1), (["advection", *grid(9, 9), "solid.where=x + y < 0.7"], 1)],
    ids=str)
def test_the_files_keep_to_visits_rules(run, case, files):
    paths = list(run(*case, *SHORT).folder.glob("*.xmf"))
    assert len(paths) == files
    for path in paths:
        assert_visit_accepts(path)


def test_each_time_lists_the_fields_that_it_has(run):
    folder = run("sod", "grid.nx=20", "output.interval=0.05", "time.end=0.05").folder
    for end, fields in ((0.1, "mach"), (0.15, "none")):
        command("resume", folder, f"time.end={end}", f"output.fields={fields}")
    assert [step.find("Attribute[@Name='mach']") is not None
            for step in steps_of(folder / "series.xmf")] == [False, False, True, False]
    assert_visit_accepts(folder / "series.xmf")


def test_a_damaged_snapshot_does_not_stop_a_resume(run):
    output = run("wedge", *grid(30, 20), "output.interval=0.1", "time.end=0.2")
    output.snapshots[0].write_bytes(b"lost")
    output.snapshots[1].unlink()
    command("resume", output.folder, "time.end=0.3")
    assert len(steps_of(output.folder / "wall.xmf")) == 2


def test_a_resume_writes_the_mesh_only_if_it_has_to(run):
    folder = run("wedge", *grid(30, 20), "time.end=0.1").folder
    mesh = folder / "mesh.h5"
    contents, inode = mesh.read_bytes(), mesh.stat().st_ino
    command("resume", folder, "time.end=0.2")
    assert mesh.stat().st_ino == inode
    mesh.write_bytes(contents[:-100])
    command("resume", folder)
    assert mesh.read_bytes() == contents


@pytest.mark.parametrize("version, walls", [("1.0", 1), ("1.1", 3)])
def test_a_resume_upgrades_the_folder_of_a_finished_run(run, version, walls):
    """Version 1.0 stored no walls. Either version's last snapshot is off the schedule."""
    old = run("forward_step", *grid(30, 10), "solid.where=x + y > 2.77", "output.interval=0.1",
              "time.max_steps=8", program=program_of(version))
    command("resume", old.folder)
    output = Output(old.folder, command("resume", old.folder))  # which keeps the new mesh
    assert len(steps_of(output.folder / "series.xmf")) == len(output.snapshots) == 3
    assert len(steps_of(output.folder / "wall.xmf")) == walls
    for name in ("series.xmf", "wall.xmf"):
        assert_visit_accepts(output.folder / name)


@pytest.mark.parametrize("seed", range({"brief": 12, "usual": 30, "thorough": 110}[EXTENT]))
def test_the_mesh_of_random_solids_covers_the_fluid(run, seed):
    """A speck is drawn as fluid, and a part between two thin solids may be left out."""
    output = run(*Case(seed).settings, "time.max_steps=0")
    step, = steps_of(output.folder / "series.xmf")
    nodes, cells = nodes_of(output.folder, step), cells_of(output.folder, step)
    fractions = output.last.get("fluid_fraction", output.last.get("solid", 0) == 0)
    fractions = np.broadcast_to(fractions, output["density"].shape).ravel()
    areas = areas_of(nodes, cells) * len(cells)
    assert {node for cell in cells for node in cell} == set(range(len(nodes)))
    assert areas.min() >= 0 and not areas[fractions == 0].any()
    assert all(len(set(cell)) in (1, len(cell)) for cell in cells)
    assert np.bincount([node for cell in cells for node in set(cell)]).max() <= 16
    cut_cells = ((fractions > 0) & (fractions < 1)).sum()
    assert -0.02 * cut_cells - 1e-9 < areas.sum() - fractions.sum() < 0.5


def test_a_thin_staircase_keeps_its_two_sides_apart(run):
    output = run(gas(12, 12, 1, pressure="x < y ? 2 : 1"), "solid.where=abs(x - y) < dx/2",
                 "solid.walls=steps", "time.max_steps=0")
    step, = steps_of(output.folder / "series.xmf")
    pressures = np.where(output["solid"], 0, output["pressure"].round()).ravel()
    sides = [{node for cell, pressure in zip(cells_of(output.folder, step), pressures)
              for node in cell if pressure == side} for side in (1, 2)]
    assert all(sides) and not sides[0] & sides[1]

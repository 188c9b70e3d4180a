"""Reads the meshes of an XDMF file without a viewer."""

from xml.etree import ElementTree

import h5py
import numpy as np

QUADRILATERAL = 5


def steps_of(path):
    return ElementTree.parse(path).findall("./Domain/Grid/Grid")


def read_item(folder, item):
    name, dataset = item.text.split(":")
    with h5py.File(folder / name, "r") as file:
        return file[dataset][()].reshape([int(size) for size in item.get("Dimensions").split()])


def cells_of(folder, step):
    """The numbers of each cell's nodes."""
    topology = step.find("Topology")
    entries = read_item(folder, topology.find("DataItem")).tolist()
    if topology.get("TopologyType") != "Mixed":
        return entries
    cells, place = [], 0
    while place < len(entries):
        is_quadrilateral = entries[place] == QUADRILATERAL
        first = place + (1 if is_quadrilateral else 2)
        place = first + (4 if is_quadrilateral else entries[place + 1])
        cells.append(entries[first:place])
    return cells


def nodes_of(folder, step):
    return read_item(folder, step.find("Geometry/DataItem"))


def areas_of(nodes, cells):
    owners, *corners = np.array([(index, cell[0], *pair) for index, cell in enumerate(cells)
                                 for pair in zip(cell[1:], cell[2:])]).T
    first, second = (nodes[corner] - nodes[corners[0]] for corner in corners[1:])
    areas = (first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]) / 2
    return np.bincount(owners, areas, len(cells))

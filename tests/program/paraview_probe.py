"""Applies ParaView's everyday filters to series, and pickles what they give. It needs no display.

Arguments: a JSON file with a list of tasks, each a file and a reader; and the file for the results.
"""

import json
import pickle
import sys
from pathlib import Path

import numpy as np
from paraview import servermanager, simple
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonDataModel import vtkCellTypes


def arrays_in(table):
    return {table.GetArrayName(i): vtk_to_numpy(table.GetArray(i)).copy()
            for i in range(table.GetNumberOfArrays())}


def fetch(source, time):
    source.UpdatePipeline(time)
    data = servermanager.Fetch(source)
    while data.IsA("vtkMultiBlockDataSet"):
        data = data.GetBlock(0)
    points = data.GetPoints() and vtk_to_numpy(data.GetPoints().GetData()).copy()
    kinds = {data.GetCellType(i) for i in range(data.GetNumberOfCells())}
    return {"cells": arrays_in(data.GetCellData()), "points": arrays_in(data.GetPointData()),
            "places": points, "kinds": set(map(vtkCellTypes.GetDimension, kinds))}


def streamline(source, association, bounds):
    tracer = simple.StreamTracer(Input=source, SeedType="Point Cloud",
                                 Vectors=[association, "velocity"])
    tracer.SeedType.Center = [0.85 * bounds[0] + 0.15 * bounds[1],
                              0.15 * bounds[2] + 0.85 * bounds[3], 0]
    tracer.SeedType.NumberOfPoints, tracer.SeedType.Radius = 1, 0
    return tracer


def filters_of(reader, field):
    bounds = reader.GetDataInformation().GetBounds()
    at_points = simple.CellDatatoPointData(Input=reader)
    at_points.UpdatePipeline()  # the length of a streamline comes from its bounds
    filters = {
        "reader": reader, "at_points": at_points, "line": simple.PlotOverLine(Input=reader),
        "integral": simple.IntegrateVariables(Input=reader),
        "gradient": simple.Gradient(Input=reader, ScalarArray=["CELLS", field]),
        "point_gradient": simple.Gradient(Input=at_points, ScalarArray=["POINTS", field]),
        "contour": simple.Contour(Input=at_points, ContourBy=["POINTS", field],
                                  Isosurfaces=[np.mean(reader.CellData[field].GetRange())])}
    if "velocity" in reader.CellData.keys() and bounds[3] > bounds[2]:
        filters.update(
            vorticity=simple.Gradient(Input=reader, ScalarArray=["CELLS", "velocity"],
                                      ComputeVorticity=True),
            streamline=streamline(reader, "CELLS", bounds),
            point_streamline=streamline(at_points, "POINTS", bounds),
            revolved=simple.IntegrateVariables(Input=simple.Calculator(
                Input=at_points, Function="6.283185307*coordsY*density")))
    if field == "pressure":
        filters["sorted"] = simple.PlotOnSortedLines(
            Input=simple.CellDatatoPointData(Input=simple.ExtractSurface(Input=reader)))
    return filters


def look(path, name):
    reader = (simple.XDMFReader(FileNames=[path]) if name == "XDMFReader"
              else getattr(simple, name)(FileName=[path]))
    reader.UpdatePipelineInformation()
    times = list(reader.TimestepValues)
    reader.UpdatePipeline(times[0])
    filters = filters_of(reader, "pressure" if path.endswith("wall.xmf") else "density")
    return {"times": times, "steps": [fetch(reader, time) for time in times],
            **{end: {key: fetch(source, time) for key, source in filters.items()}
               for end, time in (("first", times[0]), ("last", times[-1]))}}


tasks, results = map(Path, sys.argv[1:])
results.write_bytes(pickle.dumps([look(*task) for task in json.loads(tasks.read_text())]))

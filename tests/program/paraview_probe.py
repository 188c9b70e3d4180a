"""Loads a series in ParaView, and prints what it sees as JSON. It needs no display.

Arguments: the series, the reader, and the points to probe as JSON.
"""

import json
import sys

from paraview import servermanager, simple


def leaf(data):
    return leaf(data.GetBlock(0)) if data.IsA("vtkMultiBlockDataSet") else data


def look(reader, time, points):
    reader.UpdatePipeline(time)
    data = leaf(servermanager.Fetch(reader))
    surface = simple.ExtractSurface(Input=reader)
    surface.UpdatePipeline(time)
    probes = []
    for point in points:
        probe = simple.ProbeLocation(Input=reader)
        probe.ProbeType.Center = [*point, 0]
        probe.UpdatePipeline(time)
        values = servermanager.Fetch(probe).GetPointData()
        probes.append({values.GetArrayName(i): values.GetArray(i).GetTuple(0)
                       for i in range(values.GetNumberOfArrays())})
    shown = leaf(servermanager.Fetch(surface))
    hidden = shown.GetCellGhostArray()
    return {"bounds": data.GetBounds(), "cells": data.GetNumberOfCells(), "probes": probes,
            "visible": sum(not hidden or not hidden.GetValue(i)
                           for i in range(shown.GetNumberOfCells()))}


path, name, points = sys.argv[1:]
reader = (simple.XDMFReader(FileNames=[path]) if name == "XDMFReader"
          else getattr(simple, name)(FileName=[path]))
reader.UpdatePipelineInformation()
times = list(reader.TimestepValues)
print(json.dumps({"times": times, "steps": [look(reader, t, json.loads(points)) for t in times]}))

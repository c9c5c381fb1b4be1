"""Run by pvbatch: prints as JSON what ParaView finds in a run's series."""

import json
import sys
from pathlib import Path

import numpy as np
from paraview import servermanager, simple
from vtkmodules.util.numpy_support import vtk_to_numpy

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "examples"))
from render import open_cracks, open_series  # noqa: E402


def fetch(source, time):
    source.UpdatePipeline(time)
    return servermanager.Fetch(source)


def describe_cracks(output):
    """Their length or area, and the integral of the opening, at each time."""
    reader = open_cracks(output)
    found = []
    for time in np.atleast_1d(reader.TimestepValues):
        sums = fetch(simple.IntegrateVariables(Input=reader), time)
        size = sums.GetCellData().GetArray("Area") or sums.GetCellData().GetArray("Length")
        opening = sums.GetPointData().GetArray("opening")
        found.append([time, *(array.GetValue(0) if size else 0 for array in (size, opening))])
    return found


def describe(output):
    if output.name == "cracks.pvd":
        return describe_cracks(output)
    reader = open_series(output)
    times = np.atleast_1d(reader.TimestepValues).tolist()
    body = fetch(simple.MergeBlocks(Input=reader, MergePoints=0), times[-1])
    section = simple.Slice(Input=reader)
    section.SliceType.Origin, section.SliceType.Normal = [1.02, 0, 0], [1, 0, 0]
    cut = fetch(simple.IntegrateVariables(Input=section), times[-1]).GetCellData()
    warped = simple.WarpByVector(Input=reader, Vectors=["POINTS", "displacement"])
    sizes = fetch(simple.IntegrateVariables(Input=warped), times[-1]).GetCellData()
    return {
        "warped_size": (sizes.GetArray("Area") or sizes.GetArray("Volume")).GetValue(0),
        "warped_top": warped.GetDataInformation().GetBounds()[3],
        "times": times,
        "cells": body.GetNumberOfCells(),
        "nodes": vtk_to_numpy(body.GetPoints().GetData()).tolist(),
        "displacement": vtk_to_numpy(body.GetPointData().GetArray("displacement")).tolist(),
        "stress": vtk_to_numpy(body.GetPointData().GetArray("stress")).tolist(),
        "section": (cut.GetArray("Area") or cut.GetArray("Length")).GetValue(0),
    }


Path(sys.argv[1]).write_text(json.dumps([describe(Path(output)) for output in sys.argv[2:]]))

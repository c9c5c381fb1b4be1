"""Writes the meshes in this folder as other programs save them.

The tests do not run it. It needs gmsh, meshio and ParaView: `pvpython make_meshes.py`.
"""

import os
import subprocess
from pathlib import Path

import meshio
from paraview import simple
from vtkmodules.vtkCommonCore import vtkBitArray, vtkFloatArray, vtkStringArray
from vtkmodules.vtkIOLegacy import vtkUnstructuredGridWriter
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridWriter


def gmsh(name, options=""):
    shape = name.split("-")[0].split(".")[0]
    dimension = "-2" if shape == "plate" else "-3"
    command = ["gmsh", f"{shape}.geo", dimension, "-v", "2", "-o", name, *options.split()]
    subprocess.run(command, check=True)


def with_other_arrays(grid):
    """Adds arrays that a reader must pass over, and metadata."""
    notes, bits, flow = vtkStringArray(), vtkBitArray(), vtkFloatArray()
    flow.SetNumberOfComponents(3)
    flow.SetComponentName(1, "across")
    for cell in range(grid.GetNumberOfCells()):
        notes.InsertNextValue("a b " * (20 if cell == 1 else cell % 2))
        bits.InsertNextValue(cell % 2)
        flow.InsertNextTuple3(1, 2, 3)
    flow.GetRange(-1)
    for name, array in ("notes", notes), ("bits", bits), ("flow", flow):
        array.SetName(name)
        grid.GetCellData().AddArray(array)
    return grid


os.chdir(Path(__file__).parent)
gmsh("plate-2.2.msh", "-format msh22")
gmsh("plate-4.0.msh", "-format msh40")
gmsh("plate-4.1-partitioned.msh", "-format msh41 -part 2 -save_parametric")
gmsh("plate.inp")
gmsh("plate.unv")
gmsh("plate-gmsh.vtk")
gmsh("arch-2.2-binary.msh", "-format msh22 -bin")
gmsh("arch-4.1-binary.msh", "-format msh41 -bin")
gmsh("arch-gmsh-binary.vtk", "-bin")
gmsh("arch.inp", "-setnumber pyramids 0")
gmsh("arch.unv", "-setnumber pyramids 0")

plate = meshio.read("plate-2.2.msh")
meshio.write("plate-meshio.vtu", plate)
meshio.write("plate-meshio-binary.vtk", plate)

source = simple.OpenDataFile("plate-gmsh.vtk")
simple.SaveData("plate-paraview.vtu", source)
simple.SaveData("plate-paraview-ascii.vtu", source, DataMode="Ascii")
simple.SaveData("plate-paraview-lzma.vtu", source, DataMode="Binary", CompressorType="LZMA")

grid = with_other_arrays(simple.servermanager.Fetch(source))
for name, file_type in ("plate-5.1.vtk", 1), ("plate-5.1-binary.vtk", 2):
    writer = vtkUnstructuredGridWriter()
    writer.SetInputData(grid)
    writer.SetFileType(file_type)
    writer.SetFileName(name)
    writer.Write()
writer = vtkXMLUnstructuredGridWriter()
writer.SetInputData(grid)
writer.SetByteOrderToBigEndian()
writer.SetCompressorTypeToLZ4()
writer.SetBlockSize(512)
writer.SetFileName("plate-big-endian-lz4.vtu")
writer.Write()

#!/usr/bin/env pvbatch
"""Draws a field of a run's last state on the deformed body, with ParaView.

    pvbatch examples/render.py output/glass_plate picture.png

Without a screen, put xvfb-run in front.
"""

import argparse
from pathlib import Path

from paraview import simple


def open_series(output: Path) -> object:
    if (output / "solution.pvd").is_file():
        return simple.PVDReader(FileName=str(output / "solution.pvd"))
    if (output / "solution.xdmf").is_file():
        return simple.XDMFReader(FileNames=[str(output / "solution.xdmf")])
    raise SystemExit(f"render: {output} holds no solution.pvd or solution.xdmf")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("output", type=Path, help="the output directory of a run")
    parser.add_argument("picture", type=Path)
    parser.add_argument("--field", default="damage")
    parser.add_argument("--magnify", type=float, default=1, help="the factor on the displacement")
    arguments = parser.parse_args()

    body = simple.WarpByVector(
        Input=open_series(arguments.output),
        Vectors=["POINTS", "displacement"],
        ScaleFactor=arguments.magnify,
    )
    scene = simple.GetAnimationScene()
    scene.UpdateAnimationUsingDataTimeSteps()
    view = simple.CreateRenderView(
        OrientationAxesVisibility=0,
        CameraParallelProjection=1,
        UseColorPaletteForBackground=0,
        Background=[1, 1, 1],
    )
    scene.GoToLast()
    display = simple.Show(body, view)
    simple.ColorBy(display, ("POINTS", arguments.field))
    display.RescaleTransferFunctionToDataRange()
    display.SetScalarBarVisibility(view, True)
    colours = simple.GetColorTransferFunction(arguments.field)
    colours.ApplyPreset("Viridis (matplotlib)", True)
    bar = simple.GetScalarBar(colours, view)
    bar.TitleColor = bar.LabelColor = [0, 0, 0]
    bar.ScalarBarLength = 0.7
    bar.RangeLabelFormat = "%.2g"

    left, right, bottom, top, back, front = body.GetDataInformation().GetBounds()
    width = right - left
    height = max(top - bottom, width / 4)
    view.ViewSize = [1000, round(1000 * 1.05 * height / (1.2 * width))]
    simple.Render(view)  # the first picture moves the camera
    view.CameraFocalPoint = [left + 0.58 * width, (bottom + top) / 2, (back + front) / 2]
    view.CameraPosition = [left + 0.58 * width, (bottom + top) / 2, front + 2 * width]
    view.CameraParallelScale = 1.05 * height / 2
    simple.SaveScreenshot(str(arguments.picture), view)


if __name__ == "__main__":
    main()

#!/usr/bin/env pvbatch
"""Draws a field of a run on the deformed body, with ParaView.

    pvbatch examples/render.py output/glass_plate picture.png
    pvbatch examples/render.py output/glass_plate film.avi
    pvbatch examples/render.py output/glass_plate cracks.png --cracks

A .png or .jpg shows the last state, and an .avi or .ogv all of them. Without a screen, put
xvfb-run -a -s '-screen 0 1280x1024x24 -noreset' in front.
"""

import argparse
from pathlib import Path
from typing import Any

import numpy as np
from paraview import simple

PICTURES = (".png", ".jpg")
FILMS = (".avi", ".ogv")
WIDTH = 1000


def open_series(output: Path) -> Any:
    if (output / "solution.pvd").is_file():
        return simple.PVDReader(FileName=str(output / "solution.pvd"))
    if (output / "solution.xdmf").is_file():
        return simple.XDMFReader(FileNames=[str(output / "solution.xdmf")])
    if output.is_file():
        return simple.OpenDataFile(str(output))
    raise SystemExit(f"render: {output} holds no solution.pvd or solution.xdmf")


def open_cracks(output: Path) -> Any:
    index = (output if output.is_dir() else output.parent) / "cracks.pvd"
    if not index.is_file():
        raise SystemExit(f"render: there is no {index}. A run writes it once it has a crack.")
    return simple.PVDReader(FileName=str(index))


def fields_of(reader: Any) -> list[str]:
    """Those of the last state, since the first may have no crack to carry any."""
    reader.UpdatePipeline(np.max(reader.TimestepValues, initial=0))
    return list(reader.PointData.keys())


def deformed(source: Any, magnify: float, level: float | None) -> Any:
    """Cuts it at z = level, if that is given, and moves it by its displacement."""
    can_move = "displacement" in fields_of(source)
    if level is not None:
        source = simple.Slice(Input=source)
        source.SliceType.Origin, source.SliceType.Normal = [0, 0, level], [0, 0, 1]
    if not can_move:
        return source
    vectors = ["POINTS", "displacement"]
    return simple.WarpByVector(Input=source, Vectors=vectors, ScaleFactor=magnify)


def veil(body: Any, view: Any) -> None:
    """Shows the body so faintly that the cracks in it can be seen."""
    display = simple.Show(body, view)
    display.ColorArrayName = ["POINTS", ""]
    display.DiffuseColor, display.Opacity = [0.5, 0.5, 0.5], 0.15


def colour(source: Any, view: Any, field: str) -> None:
    """With the range of the state that is shown now."""
    display = simple.Show(source, view)
    display.LineWidth = 4
    simple.ColorBy(display, ("POINTS", field))
    display.RescaleTransferFunctionToDataRange()
    display.SetScalarBarVisibility(view, True)
    colours = simple.GetColorTransferFunction(field)
    colours.ApplyPreset("Viridis (matplotlib)", True)
    bar = simple.GetScalarBar(colours, view)
    bar.TitleColor = bar.LabelColor = [0, 0, 0]
    bar.ScalarBarLength = 0.7
    bar.RangeLabelFormat = "%.3g"


def frame(body: Any, view: Any) -> None:
    """Looks down on the body, and leaves room for the colour bar on its right."""
    left, right, bottom, top, back, front = body.GetDataInformation().GetBounds()
    height = 1.05 * max(top - bottom, (right - left) / 4)
    width = max(1.2 * (right - left), 1.4 * height)
    view.ViewSize = [WIDTH, 4 * round(WIDTH * height / width / 4)]  # codecs want even sizes
    simple.Render(view)  # the first picture moves the camera
    centre = [(left + right) / 2 + width / 15, (bottom + top) / 2]
    view.CameraFocalPoint = [*centre, (back + front) / 2]
    view.CameraPosition = [*centre, front + 2 * width]
    view.CameraParallelScale = height / 2


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("output", type=Path, help="the output directory of a run, or one file")
    parser.add_argument("picture", type=Path, help="ends in " + ", ".join(PICTURES + FILMS))
    parser.add_argument("--field", help="by default damage, or the opening of cracks")
    parser.add_argument("--cracks", action="store_true", help="draws the cracks inside the body")
    parser.add_argument("--magnify", type=float, default=1, help="the factor on the displacement")
    parser.add_argument("--slice", type=float, metavar="Z", help="shows a 3D body's inside at Z")
    arguments = parser.parse_args()
    if arguments.picture.suffix not in PICTURES + FILMS:
        parser.error("the picture must end in " + ", ".join(PICTURES + FILMS))

    body = open_series(arguments.output)
    shown = open_cracks(arguments.output) if arguments.cracks else body
    field = arguments.field or ("opening" if arguments.cracks else "damage")
    fields = fields_of(shown)
    if field not in fields:
        parser.error(f"there is no field '{field}'. Choose from: {', '.join(fields)}")
    body = deformed(body, arguments.magnify, arguments.slice)
    shown = deformed(shown, arguments.magnify, arguments.slice) if arguments.cracks else body

    scene = simple.GetAnimationScene()
    scene.UpdateAnimationUsingDataTimeSteps()
    view = simple.CreateRenderView(
        OrientationAxesVisibility=0,
        CameraParallelProjection=1,
        UseColorPaletteForBackground=0,
        Background=[1, 1, 1],
    )
    scene.GoToLast()
    if arguments.cracks:
        veil(body, view)
    colour(shown, view, field)
    frame(body, view)
    if arguments.picture.suffix in FILMS:
        simple.SaveAnimation(str(arguments.picture), view, FrameRate=10)
    else:
        simple.SaveScreenshot(str(arguments.picture), view)


if __name__ == "__main__":
    main()

"""Runs a step on the part in a geometry file."""

import itertools
import sys

import numpy as np

from harness import DECKS, ROOT, run, table

sys.path.insert(0, str(ROOT / "examples"))
from make_geometry import write_binary_stl  # noqa: E402, F401

PART = DECKS / "part.prm"
CORNERS = np.array(list(itertools.product([0, 1], repeat=3)))
SIDES = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]
SECOND = ["Materials/second/Elastic modulus=2", "Materials/second/Density=1"]


def box(lower, upper):
    corners = np.array(lower) + CORNERS * (np.array(upper) - lower)
    return corners[[t for a, b, c, d in SIDES for t in ((a, b, c), (a, c, d))]].astype(float)


def centres(*counts):
    return list(itertools.product(*(np.arange(count) + 0.5 for count in counts)))


def report_of(file, *options, **how):
    return run(PART, file.parent / "out", f"Geometry/File={file}", "--overwrite", *options, **how)


def points_of(file, *options, **how):
    """The material of each point, by its position."""
    report_of(file, *options, **how)
    points = table(file.parent / "out" / "points.csv")
    return dict(zip(zip(*(points[a].round(9) for a in "xyz" if a in points)), points["material"]))


def refusal_of(file, *options):
    error = run(PART, file.parent / "out", f"Geometry/File={file}", *options, status=2).stderr
    assert error.count("\n") == 1 and not (file.parent / "out").exists()
    return error

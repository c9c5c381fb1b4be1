"""Describes a program and its results in the form in which tests/released/ stores them."""

import re
import subprocess
from pathlib import Path

import h5py
import numpy as np

from harness import PROGRAM, ROOT, fields, series, summary, table

RELEASED = ROOT / "tests" / "released"
Points = dict[str, np.ndarray]


def deck_of(case: str) -> Path:
    return RELEASED / "decks" / f"{case}.prm"


def flags() -> list[str]:
    """The options that the program's help lists."""
    text = subprocess.check_output([PROGRAM, "--help"], text=True)
    return sorted(set(re.findall(r"(?<= )(?:--[a-z-]+|-[a-z]\b)", text)))


def entries() -> dict[str, list[str]]:
    """The path of each entry of a deck, with the choices that its description lists."""
    listing = subprocess.check_output([PROGRAM, "--print-parameters"], text=True)
    found = {}
    sections: list[str] = []
    description = ""
    for line in listing.splitlines():
        word, _, rest = line.strip().partition(" ")
        if word == "#":
            description += " " + rest
        elif word == "subsection":
            sections.append(rest)
        elif word == "end":
            sections.pop()
        elif word == "set":
            choices = re.search(r"One of: (.*?)\.", description)
            path = "/".join([*sections, rest.partition("=")[0].strip()])
            found[path] = choices[1].split(", ") if choices else []
            description = ""
    return found


def names_in(output: Path) -> dict[str, list[str]]:
    """All names in an output directory that a user's script may rely on, by where they occur."""
    names = {"files": sorted(path.name for path in output.iterdir())}
    for path in sorted(output.glob("*.csv")):
        names[path.name] = list(table(path))
    report = summary(output)
    names["summary.json"] = list(report) + [
        f"{key}/{inner}" for key in ("seconds", "peak_forces") for inner in report[key]
    ]
    if list(output.glob("solution.*")):
        names["fields"] = sorted(fields(series(output)[-1][1]))
    return names


def point_state(output: Path) -> Points:
    """The positions, displacements, velocities and damage in points.csv, with x running fastest."""
    points = table(output / "points.csv")
    order = np.lexsort([points[axis] for axis in "xyz" if axis in points])
    kept = [name for name in points if re.fullmatch("[uv]?[xyz]|damage", name)]
    return {name: points[name][order] for name in kept}


def notes_of(checkpoint: Path) -> dict[str, str]:
    with h5py.File(checkpoint) as file:
        lines = file["notes"][()].tobytes().decode().split("\n")
    return dict(zip(lines[::2], lines[1::2]))


def options_to_stay_at(checkpoint: Path) -> list[str]:
    """Ends a resumed run where its checkpoint is, so that points.csv shows what was loaded."""
    notes = notes_of(checkpoint)
    if "solving" not in notes:
        return [f"Solver/Steps={notes['step']}"]
    # A load step cannot be left half done, but so wide a tolerance takes it as solved.
    steps = int(notes["step"]) + int(notes["solving"])
    end = steps * float(notes["step_length"])
    return [f"Solver/Steps={steps}", f"Solver/End time={end}", "Solver/Tolerance=0.99"]

"""Runs decks and judges their results. fracture_cases.py and contact_cases.py import it."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable

import matplotlib.pyplot as plt
import numpy as np

from run_tables import Table, print_head, print_row, read_table

ROOT = Path(__file__).resolve().parents[1]
PROGRAM = os.environ.get("PERIDEAL", str(ROOT / "build" / "perideal"))


@dataclass
class Result:
    name: str
    error: float
    tolerance: float
    unit: str = "%"

    def holds(self) -> bool:
        return abs(self.error) <= self.tolerance


def percent_off(name: str, value: float, wanted: float, tolerance: float) -> Result:
    return Result(name, 100 * (value / wanted - 1), tolerance)


class Run:
    """A deck with some entries overridden, which can be taken further load step by load step."""

    def __init__(self, deck: str, *settings: str):
        self.scratch = tempfile.TemporaryDirectory()
        self.output = Path(self.scratch.name)
        self.command = [PROGRAM, str(ROOT / "prm" / deck), "--quiet", "--output", str(self.output)]
        self.command += [f"--set={setting}" for setting in ["Output/Format=none", *settings]]

    def go(self, *settings: str) -> "Run":
        resume = ["--resume"] if (self.output / "checkpoint.h5").exists() else []
        subprocess.run(self.command + resume + [f"--set={s}" for s in settings], check=True)
        return self

    def go_to(self, step: int, step_length: float) -> "Run":
        return self.go(
            f"Solver/Steps={step}",
            f"Solver/End time={step * step_length}",
            "Output/Checkpoint interval=1000000",
        )

    def history(self) -> Table:
        return read_table(self.output / "history.csv")

    def points(self) -> Table:
        return read_table(self.output / "points.csv")

    def summary(self) -> dict[str, Any]:
        return json.loads((self.output / "summary.json").read_text())

    def peak(self, constraint: str) -> float:
        return float(np.linalg.norm(self.summary()["peak_forces"]["Constraints/" + constraint]))


Case = Callable[[], list[Result]]


def measure(case: Case, images: Path) -> bool:
    """Runs a case, prints its table, saves its plot, and tells whether all its results hold."""
    figure = plt.figure(figsize=(6, 3.6), layout="constrained")
    results = case()
    print_head(str(case.__doc__), "Case", "Off by", "Allowed")
    for result in results:
        unit = result.unit
        print_row(result.name, f"{result.error:+.2f}{unit}", f"{result.tolerance}{unit}")
    if figure.axes:
        if figure.axes[0].get_legend_handles_labels()[0]:
            figure.axes[0].legend(fontsize="small")
        images.mkdir(parents=True, exist_ok=True)
        figure.savefig(images / f"{case.__name__}.png", dpi=90)
    plt.close(figure)
    return all(result.holds() for result in results)


def main(cases: dict[str, Case], description: str) -> None:
    """Measures the cases that the command line names, and exits with 1 if one misses."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("cases", nargs="*", help="by default all of: " + ", ".join(cases))
    parser.add_argument("--images", type=Path, default=ROOT / "doc" / "images")
    arguments = parser.parse_args()
    for name in set(arguments.cases) - set(cases):
        parser.error(f"there is no case '{name}'")
    held = [measure(cases[name], arguments.images) for name in arguments.cases or cases]
    sys.exit(0 if all(held) else 1)

"""The cases of tests/released/, and the form in which it stores their results."""

import os
import re
import subprocess
from pathlib import Path

import h5py
import numpy as np

from harness import MPI_ENVIRONMENT, PROGRAM, ROOT, table

RELEASED = ROOT / "tests" / "released"
Points = dict[str, np.ndarray]

VERSION_1 = ["verlet_impact", "verlet_state_based", "verlet_finite", "adr", "cg"]
# The decks with checkpoints of version 2, and the step at whose end each has one.
VERSION_2 = {
    "contact_dynamic": 80,
    "contact_static": 2,
    "heat_dynamic": 40,
    "heat_static": 2,
    "plastic_dynamic": 100,
    "plastic_static": 2,
    "brittle_static": 3,
    "cohesive_dynamic": 60,
    "cohesive_static": 2,
    "slanted_slit": 50,
}
# The cases without a deck, whose problems are in checkpoint_host.cc.
HOSTS = ("host", "host_slit")


def is_static(case: str) -> bool:
    return case in ("adr", "cg") or case.endswith("_static")


def deck_of(case: str) -> Path:
    return RELEASED / "decks" / f"{case}.prm"


def run_host(action: str, case: str, output: Path) -> None:
    host = Path(PROGRAM).with_name("perideal_checkpoint_host")
    command = [str(host), action, str(output), case if case in HOSTS else str(deck_of(case))]
    subprocess.run(command, check=True, env={**os.environ, **MPI_ENVIRONMENT}, timeout=400)


def point_state(output: Path) -> Points:
    """The positions and the state in points.csv, with x running fastest."""
    points = table(output / "points.csv")
    order = np.lexsort([points[axis] for axis in "xyz" if axis in points])
    state = "[uv]?[xyz]|damage|temperature|plastic_strain"
    return {name: points[name][order] for name in points if re.fullmatch(state, name)}


def notes_of(checkpoint: Path) -> dict[str, str]:
    with h5py.File(checkpoint) as file:
        lines = file["notes"][()].tobytes().decode().split("\n")
    return dict(zip(lines[::2], lines[1::2]))


def options_of_stage(case: str, checkpoint: Path) -> list[str]:
    """Makes a deck of version 2 go on from its checkpoint as a stage, for half as long again."""
    notes = notes_of(checkpoint)
    step, length = int(notes["step"]), float(notes["step_length"])
    options = [f"Initial conditions/Checkpoint={checkpoint}", f"Constants=start={step * length}"]
    options.append(f"Solver/Steps={step // 2}")
    return options + ([f"Solver/End time={step // 2 * length}"] if is_static(case) else [])

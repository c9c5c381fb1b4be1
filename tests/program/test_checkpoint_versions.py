"""A checkpoint has today's format, and remembers under which its run began."""

import h5py

from harness import run
from released import deck_of, notes_of
from test_released import unpack

CASE = "verlet_finite"


def versions_of(output):
    with h5py.File(output / "checkpoint.h5") as file:
        return file["header"][0, 0], notes_of(output / "checkpoint.h5")["first_version"]


def test_new_run_begins_under_version_2(tmp_path):
    run(deck_of(CASE), tmp_path, "Solver/Steps=1", "Output/Checkpoint interval=1")
    assert versions_of(tmp_path) == (2, "2")


def test_run_that_began_under_version_1_remembers_it_through_restarts(tmp_path):
    output = unpack(CASE, "after_step", tmp_path / "run")
    step = int(notes_of(output / "checkpoint.h5")["step"])
    for end in step + 1, step + 2:
        run(deck_of(CASE), output, f"Solver/Steps={end}", "--resume")
        assert versions_of(output) == (2, "1")
        assert notes_of(output / "checkpoint.h5")["step"] == str(end)

"""What release 0.1.0 wrote and accepted still works. See tests/released/README.md."""

import json
import subprocess
import tarfile

import h5py
import numpy as np
import pytest

from harness import PROGRAM, ROOT, assert_same_results, run, series, summary, table
from released import (
    RELEASED,
    deck_of,
    entries,
    flags,
    names_in,
    notes_of,
    options_to_stay_at,
    point_state,
)

INTERFACE = json.loads((RELEASED / "interface.json").read_text())
CHECKPOINTS = [
    *((case, "after_step") for case in INTERFACE["outputs"]),
    ("adr", "within_step"),
    ("cg", "within_step"),
]
STATIC = ("adr", "cg")

# Each tolerance is a share of the change from the checkpoint to the end, so that a run that loses
# its state or stands still cannot pass.
TOLERANCES = {
    # Other rounding is all that may differ, and these runs are too short to amplify it.
    "verlet_state_based": 1e-9,
    "verlet_finite": 1e-9,
    # Another algorithm for the contact may pass on a few percent more or less momentum.
    "verlet_impact": 0.05,
    # The residual is 1e-8, and the condition number of these small bodies is some thousands.
    "adr": 1e-4,
    "cg": 1e-4,
}
# Bonds within 0.1% of the most stretched one break with it, so a peak force moves by that much
# when the load steps are cut in another way.
PEAK_TOLERANCE = 2e-3


def unpack(case, what, directory):
    with tarfile.open(RELEASED / "data" / f"{case}.{what}.tar.xz") as archive:
        directory.mkdir()
        for member in archive:
            (directory / member.name).write_bytes(archive.extractfile(member).read())
    return directory


def stored_state(output):
    """The state of the points, read from checkpoint.h5 as the manual describes version 1."""
    loaded = np.load(output / "loaded.npy")
    state = {name: loaded[name] for name in loaded.dtype.names}
    notes = notes_of(output / "checkpoint.h5")
    corner = [float(number) for number in notes["deck/Grid/Lower corner"].split(",")]
    axes = "xyz"[: len(corner)]
    # All stored decks have a spacing of 1.
    cells = [np.floor(state[axis] - start) for axis, start in zip(axes, corner)]
    tiles = [cell // int(side) for cell, side in zip(cells, notes["tile_shape"].split())]
    places = np.argsort(np.lexsort(cells + tiles))
    with h5py.File(output / "checkpoint.h5") as file:
        assert file["header"][0] == 1
        for letter, name in ("u", "displacement"), ("v", "velocity"):
            if name in file:
                for axis, values in zip(axes, file[name][()].reshape(len(axes), -1)):
                    state[letter + axis] = values[places]
    return state


def vector(state, letter):
    return np.array([state[letter + axis] for axis in "xyz" if letter + axis in state])


def robust_columns(case, history):
    """The groups of columns of history.csv that do not hinge on the details of an algorithm."""
    if case == "verlet_impact":
        return [["disc_vx", "disc_vy"]]
    energies = ["strain_energy"]
    if case not in STATIC:
        energies += ["kinetic_energy", "external_work"]
    groups = [[name for name in history if mark in name] for mark in ("_f", "_load_", "probe")]
    return [energies] + [group for group in groups if group]


@pytest.mark.parametrize("ranks", [1, 2])
@pytest.mark.parametrize("case, moment", CHECKPOINTS)
def test_checkpoint_loads_to_the_bit(tmp_path, case, moment, ranks):
    output = unpack(case, moment, tmp_path / "run")
    stored = stored_state(output)
    stay = options_to_stay_at(output / "checkpoint.h5")
    run(deck_of(case), output, *stay, "--resume", ranks=ranks)
    loaded = point_state(output)
    assert summary(output)["broken_bonds"] > 0 and vector(stored, "u").any()
    for name, values in stored.items():
        assert np.array_equal(loaded[name], values), name


@pytest.mark.parametrize("ranks", [1, 2])
@pytest.mark.parametrize("case, moment", CHECKPOINTS)
def test_checkpoint_resumes_to_the_released_result(tmp_path, case, moment, ranks):
    output = unpack(case, moment, tmp_path / "run")
    expected = unpack(case, "result", tmp_path / "expected")
    stored = stored_state(output)
    last_step = int(notes_of(output / "checkpoint.h5")["step"])
    run(deck_of(case), output, "--resume", ranks=ranks)
    tolerance = TOLERANCES[case]

    report, released_report = summary(output), summary(expected)
    for key in "status", "points", "bonds", "precut_bonds", "broken_bonds", "steps", "time_step":
        assert report[key] == released_report[key], key
    if case not in STATIC:
        # Version 1 booked a broken bond without its dilatation, and with its extension linearized.
        # So fracture_energy is held to the account, which opens at the checkpoint.
        assert max(report["energy_gain"], report["energy_loss"]) < 0.001
    for name, peak in released_report["peak_forces"].items():
        error = np.linalg.norm(np.subtract(report["peak_forces"][name], peak))
        assert error <= PEAK_TOLERANCE * np.linalg.norm(peak), name

    points = point_state(output)
    released_table = np.load(expected / "points.npy")
    released = {name: released_table[name] for name in released_table.dtype.names}
    # One bond more or less would change the damage of its ends by over 0.001.
    assert points["damage"] == pytest.approx(released["damage"], abs=1e-6)
    # An impact excites short waves, which make the velocities of single points erratic.
    for letter in "u" if case in (*STATIC, "verlet_impact") else "uv":
        change = np.linalg.norm(vector(released, letter) - vector(stored, letter))
        error = np.linalg.norm(vector(points, letter) - vector(released, letter))
        assert error <= tolerance * change, letter

    history, released_history = table(output / "history.csv"), table(expected / "history.csv")
    assert list(history) == list(released_history), "a resumed table keeps its columns"
    assert history["time"] == pytest.approx(released_history["time"], rel=1e-12)
    assert np.array_equal(history["broken_bonds"], released_history["broken_bonds"])
    later = released_history["step"] >= last_step
    for group in robust_columns(case, history):
        found, wanted = (
            np.array([rows[name][later] for name in group]) for rows in (history, released_history)
        )
        change = np.abs(wanted - wanted[:, :1]).max()
        assert np.abs(found - wanted).max() <= tolerance * change + 1e-14, group

    if list(expected.glob("solution.*")):
        times = [[time for time, _ in series(directory)] for directory in (output, expected)]
        assert times[0] == pytest.approx(times[1], rel=1e-12)


@pytest.mark.parametrize("case", INTERFACE["outputs"])
def test_new_run_has_the_released_files_columns_keys_and_fields(tmp_path, case):
    run(deck_of(case), tmp_path, "Output/Checkpoint interval=1000000")
    found = names_in(tmp_path)
    for place, names in INTERFACE["outputs"][case].items():
        assert set(names) <= set(found[place]), place


def test_released_entries_and_flags_are_listed():
    assert set(INTERFACE["entries"]) <= set(entries())
    assert set(INTERFACE["flags"]) <= set(flags())


def test_released_flags_are_accepted(tmp_path):
    run(deck_of("plain"), tmp_path, "Solver/Steps=1", "--check", "--quiet", "--overwrite")
    for flag in "-h", "--version":
        assert "perideal" in subprocess.check_output([PROGRAM, flag], text=True)


def deck_that_allows(entry, choice):
    """A deck, and the options with which the choice makes sense in it."""
    if entry == "Geometry/Format" and choice != "auto":
        name = {"stl": "dogbone", "npy": "concrete", "mesh": "bracket"}[choice]
        return [ROOT / "prm" / "geometry" / f"{name}.prm"]
    if entry == "Loads/NAME/Face":
        return [deck_of("verlet_state_based"), "Loads/NAME/Traction=1e-3; 0; 0"]
    if entry == "Impactors/NAME/Shape":
        values = ["Center=0, 50", "Radius=1", "Mass=1", "Velocity=0, -1"]
        values += ["Axis=0, 1", "Length=1"] if choice == "cylinder" else []
        return [deck_of("verlet_impact"), *(f"Impactors/NAME/{value}" for value in values)]
    if choice in ("3", "state-based"):
        return [deck_of("cg")]
    return [deck_of("verlet_impact" if choice == "finite" else "plain")]


@pytest.mark.parametrize("entry", [key for key, choices in INTERFACE["entries"].items() if choices])
def test_released_choices_are_accepted_in_any_letter_case(tmp_path, entry):
    for choice in INTERFACE["entries"][entry]:
        deck, *options = deck_that_allows(entry, choice)
        options += ["Solver/End time="] if choice == "verlet" else []
        run(deck, tmp_path, *options, f"{entry}={choice.upper()}", "--check")


def striker(shape, *values):
    keys = "Center", "Radius", "Axis", "Length", "Mass", "Velocity"
    return [
        "Solver/End time=",
        f"Impactors/ball/Shape={shape}",
        *(f"Impactors/ball/{key}={value}" for key, value in zip(keys, values)),
    ]


@pytest.mark.parametrize(
    "plain, unusual",
    [
        ([], []),
        (
            ["Solver/Type=verlet", "Solver/Time step=0.25"]
            + striker("sphere", "6, 8.5", "3", "", "", "8", "0, -0.125"),
            ["solver/type=VERLET", "SOLVER/TIMESTEP=1/4"]
            + striker("Sphere", "side, 17/2", "side/2", "", "", "2^3", "0, -1/8"),
        ),
    ],
    ids=["static", "dynamic"],
)
def test_expressions_empty_values_and_any_letter_case_mean_what_they_did(tmp_path, plain, unusual):
    run(deck_of("plain"), tmp_path / "plain", *plain)
    run(deck_of("spellings"), tmp_path / "unusual", *unusual)
    assert vector(point_state(tmp_path / "plain"), "u").any()
    assert_same_results(tmp_path / "unusual", tmp_path / "plain")

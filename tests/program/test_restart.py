"""Checkpoints: a resumed run ends as an unbroken one does, whatever ended the first."""

import os
import random
import resource
import shutil
import signal
import time
from pathlib import Path

import h5py
import pytest

from harness import (
    BRITTLE,
    COHESIVE,
    DECKS,
    HEAT,
    INLAY,
    STATE_BASED,
    assert_same_results,
    finish,
    run,
    series,
    start,
    summary,
    table,
    wait_for,
)

PLATE = DECKS / "busy_2d.prm"
LONG = ["Solver/Steps=600", "Output/Interval=200"]


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    output = tmp_path_factory.mktemp("unbroken")
    run(PLATE, output, *LONG)
    return output


@pytest.fixture(scope="module")
def halfway(tmp_path_factory):
    output = tmp_path_factory.mktemp("halfway")
    run(PLATE, output, *LONG, "Solver/Steps=233", "Output/Checkpoint interval=100")
    return output


@pytest.fixture
def resumable(halfway, tmp_path):
    return Path(shutil.copytree(halfway, tmp_path / "run"))


def contents(output):
    return {path.name: path.read_bytes() for path in output.iterdir()}


def rows_written(output):
    path = output / "history.csv"
    return path.read_text().count("\n") if path.exists() else 0


@pytest.mark.parametrize(
    "deck, model",
    [
        ("busy_2d.prm", ["Output/Format=hdf5"]),
        ("small_3d.prm", []),
        ("busy_2d.prm", ["Model/Kinematics=finite", "Solver/Precision=mixed"]),
        pytest.param("small_3d.prm", [*STATE_BASED, *HEAT], marks=pytest.mark.long),
        ("busy_2d.prm", [*STATE_BASED, "Model/Surface correction=volume", "Solver/Operator=fft"]),
        pytest.param(
            "busy_2d.prm", ["Model/Kinematics=finite", *INLAY, *HEAT], marks=pytest.mark.long
        ),
        ("small_3d.prm", [*BRITTLE, *STATE_BASED, *HEAT]),
        ("busy_2d.prm", [*BRITTLE, *STATE_BASED, "Model/Kinematics=finite"]),
        ("busy_2d.prm", [*COHESIVE, *INLAY, "Model/Kinematics=finite"]),
    ],
)
def test_run_extended_on_other_ranks_has_the_same_bits(tmp_path, deck, model):
    options = [*model, "Output/Checkpoint interval=16", "Output/History interval=5"]
    run(DECKS / deck, tmp_path / "whole", *options, "Solver/End time=30")
    run(DECKS / deck, tmp_path / "parts", *options, "Solver/End time=9.1", ranks=2)
    run(DECKS / deck, tmp_path / "parts", *options, "Solver/Steps=19", "--resume")
    run(DECKS / deck, tmp_path / "parts", *options, "Solver/End time=30", "--resume", ranks=3)
    history = table(tmp_path / "whole" / "history.csv")
    early = history["broken_bonds"][history["step"] <= 19].max()
    assert 0 < early < history["broken_bonds"][-1], "bonds break before and after a checkpoint"
    assert_same_results(tmp_path / "parts", tmp_path / "whole")


def test_static_run_resumes_within_a_load_step_and_is_extended(tmp_path):
    deck = DECKS / "bar.prm"
    steps = ["Solver/Steps=3", "Solver/End time=3", "Output/Checkpoint interval=50"]
    run(deck, tmp_path / "whole", *steps)
    run(deck, tmp_path / "parts", *steps, "Solver/Maximum iterations=120", status=1)
    run(
        deck, tmp_path / "parts", *steps, "Solver/Steps=2", "Solver/End time=2", "--resume", ranks=2
    )
    assert (
        "load steps are 1 long"
        in run(deck, tmp_path / "parts", "Solver/Steps=3", "--resume", status=2).stderr
    )
    run(deck, tmp_path / "parts", *steps, "--resume")
    assert_same_results(tmp_path / "parts", tmp_path / "whole")


def test_kills_at_random_moments_lose_nothing(tmp_path, unbroken):
    chance = random.Random(4)
    options = [*LONG, "Output/Checkpoint interval=7"]
    for attempt in range(5):
        process = start(PLATE, tmp_path, *options, *(["--resume"] if attempt else []))
        rows = rows_written(tmp_path)
        wait_for(process, lambda: rows_written(tmp_path) > rows + 3)
        time.sleep(chance.uniform(0, 0.02))
        process.kill()
        finish(process, -signal.SIGKILL)
        assert all(path.exists() for _, path in series(tmp_path))
    run(PLATE, tmp_path, *options, "--resume", ranks=2)
    assert_same_results(tmp_path, unbroken)


def test_kill_in_the_middle_of_a_checkpoint_keeps_the_last_good_one(resumable, unbroken):
    draft = resumable / "checkpoint.h5.tmp"
    process = start(PLATE, resumable, *LONG, "Output/Checkpoint interval=1", "--resume")

    def frozen_while_writing():
        if not draft.exists():
            return False
        process.send_signal(signal.SIGSTOP)
        os.waitid(os.P_PID, process.pid, os.WSTOPPED)
        return draft.exists() or process.send_signal(signal.SIGCONT)

    wait_for(process, frozen_while_writing)
    process.kill()
    finish(process, -signal.SIGKILL)
    assert draft.exists()
    run(PLATE, resumable, *LONG, "--resume")
    assert_same_results(resumable, unbroken)


@pytest.mark.parametrize(
    "stop, ranks", [(signal.SIGINT, 1), (signal.SIGTERM, 1), (signal.SIGTERM, 2)]
)
def test_signal_stops_the_run_at_a_checkpoint_that_no_new_run_overwrites(
    tmp_path, unbroken, stop, ranks
):
    process = start(PLATE, tmp_path, *LONG, "Solver/Steps=100000", ranks=ranks)
    wait_for(process, lambda: rows_written(tmp_path) > 2)
    children = Path(f"/proc/{process.pid}/task/{process.pid}/children")
    os.kill(int(children.read_text().split()[-1]) if ranks > 1 else process.pid, stop)
    assert "--resume" in finish(process).stderr and summary(tmp_path)["status"] == "stopped"
    assert len(table(tmp_path / "points.csv")["ux"]) == summary(tmp_path)["points"]

    before = contents(tmp_path)
    assert "--overwrite" in run(PLATE, tmp_path, status=2).stderr
    assert contents(tmp_path) == before
    shutil.copytree(tmp_path, tmp_path / "copy")
    run(PLATE, tmp_path / "copy", "--overwrite")
    assert not (tmp_path / "copy" / "checkpoint.h5").exists()
    run(PLATE, tmp_path, *LONG, "--resume")
    assert_same_results(tmp_path, unbroken)


def test_failing_write_keeps_the_last_good_checkpoint(resumable, unbroken):
    good = (resumable / "checkpoint.h5").read_bytes()
    options = [*LONG, "Output/Checkpoint interval=10", "--resume"]
    error = run(
        PLATE,
        resumable,
        *options,
        status=1,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (len(good) // 2,) * 2),
    ).stderr
    assert "cannot write" in error and "checkpoint.h5" in error
    assert (resumable / "checkpoint.h5").read_bytes() == good
    run(PLATE, resumable, *options)
    assert_same_results(resumable, unbroken)


@pytest.mark.parametrize(
    "change",
    [
        "Grid/Points=600, 240",
        "Model/Horizon in spacings=4",
        "Materials/brittle/Density=2",
        "Solver/Time step=0.1",
        "Impactors/ball/Mass=1",
        "Cracks/new/Vertices=0, 9; 9, 9",
    ],
)
def test_changed_problem_is_refused_by_name(resumable, change):
    before = contents(resumable)
    error = run(PLATE, resumable, *LONG, change, "--resume", status=2).stderr
    assert change.split("/")[0] in error and "when the checkpoint was written" in error
    assert contents(resumable) == before


@pytest.mark.parametrize("damage", ["cut", "empty", "header", "notes", "velocity", "broken_bonds"])
def test_damaged_checkpoint_is_refused_by_name(resumable, damage):
    path = resumable / "checkpoint.h5"
    data = bytearray(path.read_bytes())
    if damage in ("cut", "empty"):
        data = data[: len(data) // 2] if damage == "cut" else b""
    else:
        with h5py.File(path) as file:
            data[file[damage].id.get_offset() + (0 if damage == "header" else 56)] ^= 2
    path.write_bytes(data)
    before = contents(resumable)
    error = run(PLATE, resumable, *LONG, "--resume", ranks=2, status=2).stderr
    assert error.count("checkpoint.h5") == 1 and "damaged" in error and "HDF5-DIAG" not in error
    assert contents(resumable) == before


def test_checkpoint_does_not_depend_on_the_ranks(tmp_path, halfway):
    run(PLATE, tmp_path, *LONG, "Solver/Steps=233", "Output/Checkpoint interval=100", ranks=3)
    with h5py.File(tmp_path / "checkpoint.h5") as shared, h5py.File(
        halfway / "checkpoint.h5"
    ) as serial:
        for name in "displacement", "velocity", "broken_bonds":
            assert (shared[name][()] == serial[name][()]).all()
    assert table(tmp_path / "history.csv")["step"][-1] == 233

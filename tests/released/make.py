"""Makes the data in this folder, from the program that the variable PERIDEAL names.

That program must be the release 0.1.0. README.md says how to build it.
"""

import io
import json
import shutil
import sys
import tarfile
import tempfile
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "program"))
from harness import finish, run, start, summary, wait_for  # noqa: E402
from released import (  # noqa: E402
    RELEASED,
    deck_of,
    entries,
    flags,
    names_in,
    notes_of,
    options_to_stay_at,
    point_state,
)

# The step at whose end each deck has a checkpoint. Bonds have broken by then.
STEPS = {"verlet_impact": 70, "verlet_state_based": 85, "verlet_finite": 45, "adr": 3, "cg": 5}
ONLY_AT_THE_END = "Output/Checkpoint interval=1000000"


def store(archive: str, files: dict[str, bytes]) -> None:
    """Writes an archive that names no dates or owners."""
    with tarfile.open(RELEASED / "data" / f"{archive}.tar.xz", "w:xz") as tar:
        for name, content in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            tar.addfile(member, io.BytesIO(content))


def contents(output: Path, *names: str) -> dict[str, bytes]:
    return {name: (output / name).read_bytes() for name in names if (output / name).exists()}


def as_npy(arrays: dict[str, np.ndarray]) -> bytes:
    file = io.BytesIO()
    np.save(file, np.rec.fromarrays(list(arrays.values()), dtype=[(name, "f8") for name in arrays]))
    return file.getvalue()


def store_checkpoint(case: str, moment: str, output: Path) -> None:
    """Stores what a resumed run needs, and the damage that the release loads from it."""
    files = contents(output, "checkpoint.h5", "history.csv", "convergence.csv")
    broken = summary(output)["broken_bonds"]
    run(deck_of(case), output, *options_to_stay_at(output / "checkpoint.h5"), "--resume")
    assert summary(output)["broken_bonds"] == broken > 0
    loaded = {name: v for name, v in point_state(output).items() if name[0] not in "uv"}
    store(f"{case}.{moment}", {**files, "loaded.npy": as_npy(loaded)})


def fail_within_adr_step(output: Path) -> None:
    """Leaves a checkpoint from the relaxation that follows the last break of a load step."""
    process = start(deck_of("adr"), output, "Output/Checkpoint interval=200")
    wait_for(process, (output / "history.csv").exists)
    # A folder in the place of the step's field file ends the run before its next checkpoint.
    (output / f"solution-{STEPS['adr'] + 1:06}.vtu.tmp").mkdir()
    finish(process, status=1)
    assert int(notes_of(output / "checkpoint.h5")["rounds"]) > 0


def fail_within_cg_step(output: Path) -> None:
    """Leaves a checkpoint from the middle of a solve, by allowing too few iterations."""
    run(deck_of("cg"), output, ONLY_AT_THE_END, *options_to_end_after("cg"))
    options = ["Output/Checkpoint interval=1", "Solver/Maximum iterations=10", "--resume"]
    run(deck_of("cg"), output, *options, status=1)


def options_to_end_after(case: str) -> list[str]:
    step = STEPS[case]
    end_times = {"adr": [f"Solver/End time={step}"], "cg": [f"Solver/End time={step / 2}"]}
    return [f"Solver/Steps={step}", *end_times.get(case, [])]


def make_case(case: str, scratch: Path) -> dict[str, list[str]]:
    """Stores a deck's results and checkpoints, and returns the names in its output."""
    whole, part, failed = scratch / "whole", scratch / "part", scratch / "failed"
    run(deck_of(case), whole, ONLY_AT_THE_END)
    results = contents(whole, "history.csv", "summary.json", "solution.pvd", "solution.xdmf")
    store(f"{case}.result", {**results, "points.npy": as_npy(point_state(whole))})

    # A checkpoint records the path of its geometry file, which should not be that of a checkout.
    decks = Path(shutil.copytree(RELEASED / "decks", scratch / "decks"))
    run(decks / deck_of(case).name, part, ONLY_AT_THE_END, *options_to_end_after(case))
    store_checkpoint(case, "after_step", part)
    if fail := {"adr": fail_within_adr_step, "cg": fail_within_cg_step}.get(case):
        fail(failed)
        assert notes_of(failed / "checkpoint.h5")["solving"] == "1"
        store_checkpoint(case, "within_step", failed)
    return names_in(whole)


def main() -> None:
    (RELEASED / "data").mkdir(exist_ok=True)
    outputs = {}
    for case in STEPS:
        with tempfile.TemporaryDirectory() as scratch:
            outputs[case] = make_case(case, Path(scratch))
    interface = {"flags": flags(), "entries": entries(), "outputs": outputs}
    (RELEASED / "interface.json").write_text(json.dumps(interface, indent=1) + "\n")


if __name__ == "__main__":
    main()

"""Makes the data of version 2 in this folder, from the program that the variable PERIDEAL names.

That program must be the release 0.2.0. README.md says how to build it.
"""

import io
import shutil
import sys
import tarfile
import tempfile
import time
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "program"))
from harness import finish, run, start  # noqa: E402
from released import (  # noqa: E402
    HOSTS,
    RELEASED,
    VERSION_2,
    is_static,
    notes_of,
    options_of_stage,
    point_state,
    run_host,
)

ONLY_AT_THE_END = "Output/Checkpoint interval=1000000"


def store(archive: str, files: dict[str, bytes]) -> None:
    """Writes an archive that names no dates or owners."""
    with tarfile.open(RELEASED / "data" / f"{archive}.tar.xz", "w:xz") as tar:
        for name, content in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            tar.addfile(member, io.BytesIO(content))


def store_result(archive: str, output: Path) -> None:
    points, file = point_state(output), io.BytesIO()
    np.save(file, np.rec.fromarrays(list(points.values()), dtype=[(name, "f8") for name in points]))
    files = {name: (output / name).read_bytes() for name in ("history.csv", "summary.json")}
    store(archive, {**files, "points.npy": file.getvalue()})


def store_checkpoint(archive: str, checkpoint: Path, output: Path) -> None:
    """Stores a checkpoint, and the tables of its run as long as they were then."""
    files = {"checkpoint.h5": checkpoint.read_bytes()}
    for name in "history", "convergence":
        if size := int(notes_of(checkpoint)[f"{name}_bytes"]):
            files[f"{name}.csv"] = (output / f"{name}.csv").read_bytes()[:size]
    store(archive, files)


def checkpoint_within_step(deck: Path, step: int, output: Path) -> Path:
    """Catches the checkpoints of a run as they come, and picks one from the middle of a step."""
    interval = 50 if "adr" in deck.read_text() else 1
    process = start(deck, output, f"Output/Checkpoint interval={interval}")
    caught: list[bytes] = []
    while process.poll() is None:
        if (output / "checkpoint.h5").exists():
            if (content := (output / "checkpoint.h5").read_bytes()) not in caught[-1:]:
                caught.append(content)
        time.sleep(0.001)
    finish(process)
    within = []
    for number, content in enumerate(caught):
        (path := output / f"{number}.h5").write_bytes(content)
        if (notes_of(path)["step"], notes_of(path)["solving"]) == (str(step), "1"):
            within.append(path)
    return within[len(within) // 2]


def make_case(case: str, step: int, scratch: Path) -> None:
    # A checkpoint records the paths of its files, which should not be those of a checkout.
    deck = Path(shutil.copytree(RELEASED / "decks", scratch / "decks")) / f"{case}.prm"
    body = ["Geometry/Diagonal contacts=keep"] if case == "slanted_slit" else []
    whole, part, stage, busy = (scratch / name for name in ("whole", "part", "stage", "busy"))
    run(deck, whole, *body, ONLY_AT_THE_END)
    store_result(f"{case}.result", whole)

    end = [f"Solver/Steps={step}"]
    if is_static(case):
        length = float(notes_of(whole / "checkpoint.h5")["step_length"])
        end.append(f"Solver/End time={step * length}")
        store_checkpoint(f"{case}.within_step", checkpoint_within_step(deck, step, busy), busy)
    run(deck, part, *body, *end, ONLY_AT_THE_END)
    store_checkpoint(f"{case}.after_step", part / "checkpoint.h5", part)
    run(deck, stage, *body, *options_of_stage(case, part / "checkpoint.h5"))
    store_result(f"{case}.stage", stage)


def make_case_of_host(case: str, output: Path) -> None:
    run_host("begin", case, output)
    store_checkpoint(f"{case}.after_step", output / "checkpoint.h5", output)
    run_host("finish", case, output)
    store_result(f"{case}.result", output)


def main() -> None:
    for case, step in VERSION_2.items():
        with tempfile.TemporaryDirectory() as scratch:
            make_case(case, step, Path(scratch))
    for case in HOSTS:
        with tempfile.TemporaryDirectory() as scratch:
            make_case_of_host(case, Path(scratch))


if __name__ == "__main__":
    main()

"""Runs decks with this build and with another, and compares their results and their speed.

A dynamic deck must give the same bits. A static one may differ by its Solver/Tolerance, relative to
the largest value of each quantity. The exit status is 1 if a deck fails or differs by more. The
builds should come from the same machine and compiler.

Each program has one thread. Given two cores they run at the same time, so that noise on the machine
meets both.
"""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

from runs import DECKS, HERE, ROUNDS, print_head, print_row

sys.path.insert(0, str(HERE.parent / "program"))
from harness import fields, series, table  # noqa: E402

Arrays = dict[str, np.ndarray]

# Unless rounds are asked for, a deck that has taken this many seconds gets no further one.
LONG_ENOUGH = 10
# The resolved deck and the checkpoint list the entries of a build, and the rest differs by the run.
NO_RESULTS = {"parameters.prm", "checkpoint.h5", "version", "seconds", "peak_memory_bytes"}
# A static solver may take another way to the same equilibrium.
WAY_TO_EQUILIBRIUM = "convergence.csv", "summary.json: iterations"


def flattened(entries: dict[str, Any]) -> Arrays:
    """The values of a JSON object, and of those within it, as arrays."""
    arrays = {}
    for key, value in entries.items():
        if isinstance(value, dict) and key not in NO_RESULTS:
            arrays.update({f"{key} {name}": inner for name, inner in flattened(value).items()})
        elif key not in NO_RESULTS:
            arrays[key] = np.array(value, str if isinstance(value, str) else float)
    return arrays


def arrays_of(path: Path) -> Arrays:
    """What a result file holds, by name."""
    if path.suffix == ".csv":
        return table(path)
    if path.suffix == ".json":
        return flattened(json.loads(path.read_text()))
    if path.suffix in (".pvd", ".xdmf"):
        return {"times": np.array([moment for moment, _ in series(path.parent)])}
    if path.suffix in (".vtu", ".h5"):
        return fields(path)
    return {"content": np.array(undated(path))}


def undated(path: Path) -> bytes:
    return re.sub(rb"<!--.*?-->", b"", path.read_bytes(), flags=re.DOTALL)


def quantity_of(name: str) -> str:
    """Components share a scale, and so do energies, since one of them may be only rounding."""
    if name.endswith(("_energy", "_work")):
        return "energy"
    return re.sub(r"[xyz]{1,2}$|(?<=_K)[12]$", "", name)


def relative_difference(name: str, ours: Arrays, theirs: Arrays) -> float:
    """Infinite if the arrays cannot be compared."""
    if name not in ours or name not in theirs:
        return np.inf
    found, wanted = ours[name], theirs[name]
    if found.shape != wanted.shape or {found.dtype.kind, wanted.dtype.kind} != {"f"}:
        return np.inf
    if (np.isfinite(found) != np.isfinite(wanted)).any():
        return np.inf
    # Values that agree in double precision may still round to neighbours in a field file.
    gaps = np.abs(found - wanted) - np.spacing(np.abs(wanted))
    gap = float(np.nanmax(gaps, initial=0))
    kin = (values for other, values in theirs.items() if quantity_of(other) == quantity_of(name))
    scale = max(float(np.nanmax(np.abs(values), initial=0)) for values in kin)
    return gap / scale if scale > 0 else np.inf if gap > 0 else 0


def differences(ours: Path, theirs: Path) -> dict[str, float]:
    """The relative difference of each array whose bits differ between two output directories."""
    found = {}
    files = {path.name for output in (ours, theirs) for path in output.iterdir()}
    for file in sorted(files - NO_RESULTS):
        if not ((ours / file).exists() and (theirs / file).exists()):
            found[file] = np.inf
        elif undated(ours / file) != undated(theirs / file):
            both = arrays_of(ours / file), arrays_of(theirs / file)
            for name in sorted(both[0].keys() | both[1].keys()):
                bits = [arrays[name].tobytes() if name in arrays else None for arrays in both]
                if bits[0] != bits[1]:
                    found[f"{file}: {name}"] = relative_difference(name, *both)
    return found


def judge(ours: Path, theirs: Path) -> tuple[bool, str]:
    """Whether two runs of a deck agree, and the words for the table."""
    found = differences(ours, theirs)
    if not found:
        return True, "same bits"
    resolved = (ours / "parameters.prm").read_text()
    section = resolved.split("\nsubsection Solver\n")[1].split("\nend\n")[0]
    solver = dict(re.findall(r"set (\S+) += (.*)", section))
    if solver["Type"] == "verlet":
        worst = max(found, key=found.__getitem__)
        return False, f"**other bits** in {len(found)} arrays, up to {found[worst]:.2g} ({worst})"
    found = {name: gap for name, gap in found.items() if not name.startswith(WAY_TO_EQUILIBRIUM)}
    if not found:
        return True, "same bits, by other iterations"
    worst, tolerance = max(found, key=found.__getitem__), float(solver["Tolerance"])
    agrees = found[worst] <= tolerance
    relation = "within" if agrees else "**beyond**"
    return agrees, f"{found[worst]:.2g} ({worst}), {relation} the tolerance of {tolerance:g}"


def loop_seconds(program: Path, deck: Path, output: Path) -> float:
    """Runs the deck with a point table, since the field files have only single precision."""
    options = ["--quiet", "--overwrite", "--threads=1", "--set=Output/Point table=true"]
    command = [str(program), str(deck), f"--output={output}", *options]
    subprocess.run(command, check=True, stderr=subprocess.PIPE, text=True)
    return json.loads((output / "summary.json").read_text())["seconds"]["loop"]


def compare(program: Path, other: Path, deck: Path, rounds: int | None) -> bool:
    """Prints the deck's row, and returns whether the results agree."""
    cores = min(2, len(os.sched_getaffinity(0)))
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(cores) as pool:
        outputs = Path(scratch, "ours"), Path(scratch, "theirs")
        turns: list[list[float]] = []
        deadline = time.monotonic() + (np.inf if rounds else LONG_ENOUGH)
        try:
            while len(turns) < (rounds or ROUNDS) and time.monotonic() < deadline:
                turns.append(list(pool.map(loop_seconds, (program, other), (deck, deck), outputs)))
        except subprocess.CalledProcessError as error:
            message = " ".join(error.stderr.splitlines()[-1:])
            print_row(f"`{deck.stem}`", f"**{error.cmd[0]} failed:** {message}", "", "", "")
            return False
        agrees, words = judge(*outputs)
    our_time, their_time = (min(times) for times in zip(*turns))
    print_row(f"`{deck.stem}`", words, our_time, their_time, our_time / their_time)
    return agrees


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, usage="./run benchmark beside OTHER [DECK ...] [--rounds N]"
    )
    parser.add_argument("program", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("other", type=Path, metavar="OTHER", help="the other program perideal")
    parser.add_argument("decks", type=Path, nargs="*", metavar="DECK", help="default: all in prm/")
    parser.add_argument(
        "--rounds",
        type=int,
        metavar="N",
        help=f"the fastest of N runs counts; default: {ROUNDS}, or what starts in {LONG_ENOUGH} s",
    )
    arguments = parser.parse_intermixed_args()
    for path in arguments.program, arguments.other, *arguments.decks:
        if not path.is_file():
            parser.error(f"there is no file {path}")
    if arguments.rounds is not None and arguments.rounds < 1:
        parser.error("--rounds must be at least 1")

    print_head(
        f"This build beside {arguments.other}", "Deck", "Results", "Loop, s", "Other, s", "Ratio"
    )
    agree = [
        compare(arguments.program.resolve(), arguments.other.resolve(), deck, arguments.rounds)
        for deck in arguments.decks or sorted(DECKS.rglob("*.prm"))
    ]
    sys.exit(0 if all(agree) else 1)


if __name__ == "__main__":
    main()

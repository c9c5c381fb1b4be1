"""Runs decks with this build and with another, and compares their results and their speed.

For each deck it prints whether all result files have the same bits, and the ratio of the times of
the two loops, on one thread. The exit status is 1 if any result differs. The builds should come
from the same machine and compiler.
"""

import argparse
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import h5py

from runs import DECKS, ROUNDS, print_head, print_row, race


def content_of(path: Path) -> object:
    """What a result file holds, without the dates and costs that differ from run to run."""
    if path.name == "summary.json":
        summary = json.loads(path.read_text())
        return {key: summary[key] for key in summary.keys() - {"seconds", "peak_memory_bytes"}}
    if path.suffix == ".h5":
        with h5py.File(path) as file:
            return {name: file[name][()].tobytes() for name in file}
    return re.sub(rb"<!--.*?-->", b"", path.read_bytes(), flags=re.DOTALL)


def differing_files(ours: Path, theirs: Path) -> list[str]:
    """The names of the result files that differ, or that only one of the directories has."""
    # The resolved deck and the checkpoint list the entries of a build, and are no results.
    names = {path.name for output in (ours, theirs) for path in output.iterdir()}
    return [
        name
        for name in sorted(names - {"parameters.prm", "checkpoint.h5"})
        if not ((ours / name).exists() and (theirs / name).exists())
        or content_of(ours / name) != content_of(theirs / name)
    ]


def loop_seconds(program: Path, deck: Path, output: Path) -> float:
    """Runs the deck with a point table, since the field files have only single precision."""
    options = ["--quiet", "--threads=1", f"--output={output}", "--set=Output/Point table=true"]
    if subprocess.run([program, deck, *options]).returncode != 0:
        sys.exit(f"beside: {program} failed on {deck}")
    return json.loads((output / "summary.json").read_text())["seconds"]["loop"]


def compare(program: Path, other: Path, deck: Path, rounds: int) -> bool:
    """Prints the deck's row, and returns whether the results are the same."""
    with tempfile.TemporaryDirectory() as scratch:
        ours, theirs = Path(scratch, "ours"), Path(scratch, "theirs")
        our_time, their_time = race(
            lambda: loop_seconds(program, deck, ours),
            lambda: loop_seconds(other, deck, theirs),
            rounds=rounds,
        )
        differing = differing_files(ours, theirs)
    listed = ", ".join(differing[:4] + ["…"] * (len(differing) > 4))
    verdict = f"no: {listed}" if differing else "yes"
    print_row(f"`{deck.stem}`", verdict, our_time, their_time, our_time / their_time)
    return not differing


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, usage="./run benchmark beside OTHER [DECK ...] [--rounds N]"
    )
    parser.add_argument("program", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("other", type=Path, metavar="OTHER", help="the other program perideal")
    parser.add_argument("decks", type=Path, nargs="*", metavar="DECK", help="default: all in prm/")
    parser.add_argument(
        "--rounds", type=int, default=ROUNDS, metavar="N", help="the fastest of N runs counts"
    )
    arguments = parser.parse_intermixed_args()
    for path in arguments.program, arguments.other, *arguments.decks:
        if not path.is_file():
            parser.error(f"there is no file {path}")
    if arguments.rounds < 1:
        parser.error("--rounds must be at least 1")

    print_head(
        f"This build beside {arguments.other}", "Deck", "Same bits", "Loop, s", "Other, s", "Ratio"
    )
    same = [
        compare(arguments.program.resolve(), arguments.other.resolve(), deck, arguments.rounds)
        for deck in arguments.decks or sorted(DECKS.rglob("*.prm"))
    ]
    sys.exit(0 if all(same) else 1)


if __name__ == "__main__":
    main()
